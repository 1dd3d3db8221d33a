//! The drawing on each pedal.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Rect, Stroke, vec2};

use crate::engine::StageId;

/// Shapes run from 0 to 1 across, and from −1 to 1 upwards.
pub(super) fn paint(painter: &Painter, rect: Rect, stage: StageId, color: Color32) {
    let at = |x: f32, y: f32| rect.lerp_inside(vec2(x, 0.5 - 0.5 * y));
    let (stroke, faint) = (Stroke::new(1.6, color), Stroke::new(1.2, color.gamma_multiply(0.5)));
    let wave = |stroke: Stroke, shape: &dyn Fn(f32) -> f32| {
        painter.line((0..=60).map(|step| step as f32 / 60.0).map(|x| at(x, shape(x))).collect(), stroke);
    };
    let bars = |count: usize, bar: &dyn Fn(f32) -> (f32, f32, f32)| {
        for (x, from, to) in (0..count).map(|index| bar(index as f32 / (count - 1) as f32)) {
            painter.line_segment([at(x, from), at(x, to)], Stroke::new(2.0, color));
        }
    };
    let sine = |turns: f32| (TAU * turns).sin();
    let bell = |x: f32, middle: f32, width: f32| (-((x - middle) / width).powi(2)).exp();
    match stage {
        StageId::Gate => wave(stroke, &|x| (30.0 * (0.24 - (x - 0.5).abs())).clamp(-0.9, 0.9)),
        StageId::Partials => bars(6, &|x| (0.05 + 0.6 * x + 0.3 * x * x, -1.0, 1.0 - 1.5 * x.sqrt())),
        StageId::Compressor => {
            wave(faint, &|x| (3.2 * x - 1.0).min(1.0));
            wave(stroke, &|x| (3.2 * x - 1.0).min(0.5 * x));
        }
        StageId::Octave => {
            wave(faint, &|x| 0.6 * sine(2.0 * x));
            wave(stroke, &sine);
        }
        StageId::Filter => {
            wave(stroke, &|x| bell(x, 0.62, 0.13) * 1.1 - (4.0 * (x - 0.7)).max(0.0).powi(2) * 0.6 - 0.1)
        }
        StageId::Drive => wave(stroke, &|x| 0.85 * (3.0 * sine(1.5 * x)).clamp(-1.0, 1.0)),
        StageId::Eq => wave(stroke, &|x| bell(x, 0.3, 0.14) - 0.9 * bell(x, 0.72, 0.12)),
        StageId::Cab => {
            painter.circle_stroke(rect.center(), 0.55 * rect.height(), stroke);
            painter.circle_stroke(rect.center(), 0.33 * rect.height(), faint);
            painter.circle_filled(rect.center(), 0.14 * rect.height(), color);
        }
        StageId::Tremolo => bars(9, &|x| {
            let height = 0.6 - 0.4 * sine(2.0 * x + 0.25);
            (x, -height, height)
        }),
        StageId::Modulation => {
            wave(faint, &|x| 0.9 * sine(1.5 * x - 0.2));
            wave(stroke, &|x| 0.9 * sine(1.5 * x));
        }
        StageId::Delay => bars(4, &|x| (0.1 + 0.8 * x, -(0.2_f32.powf(x)), 0.2_f32.powf(x))),
        StageId::Room => bars(11, &|x| (x, -1.0, (2.0 - 0.5 * sine(3.3 * x).abs()) * 0.12_f32.powf(x) - 1.0)),
    }
}
