//! What a stage adds to the editor: the drawing on its pedal, and the picture in its panel.

use std::f32::consts::TAU;

use egui::{Color32, Painter, Rect, Stroke, Ui, vec2};

use crate::editor::instance::Instance;

pub(super) trait Face {
    fn emblem(&self, pen: &Pen);

    /// Fills the panel between the heading and the knobs.
    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance);

    /// Called in every frame, whether or not the panel is open.
    fn update(&mut self, _: &mut Instance) {}

    /// Without one, `show` gets that room too, and lays the knobs out itself.
    fn has_knob_row(&self) -> bool {
        true
    }
}

/// Shapes run from 0 to 1 across, and from −1 to 1 upwards.
pub(super) struct Pen<'a> {
    pub painter: &'a Painter,
    pub rect: Rect,
    pub color: Color32,
}

impl Pen<'_> {
    pub(super) fn stroke(&self) -> Stroke {
        Stroke::new(1.6, self.color)
    }

    pub(super) fn faint_stroke(&self) -> Stroke {
        Stroke::new(1.2, self.color.gamma_multiply(0.5))
    }

    pub(super) fn wave(&self, shape: impl Fn(f32) -> f32) {
        self.trace(self.stroke(), &shape);
    }

    pub(super) fn faint_wave(&self, shape: impl Fn(f32) -> f32) {
        self.trace(self.faint_stroke(), &shape);
    }

    /// `bar` turns a share of the count into a place across, a bottom and a top.
    pub(super) fn bars(&self, count: usize, bar: impl Fn(f32) -> (f32, f32, f32)) {
        for (x, from, to) in (0..count).map(|index| bar(index as f32 / (count - 1) as f32)) {
            self.painter.line_segment([self.at(x, from), self.at(x, to)], Stroke::new(2.0, self.color));
        }
    }

    fn trace(&self, stroke: Stroke, shape: &dyn Fn(f32) -> f32) {
        self.painter.line((0..=60).map(|step| step as f32 / 60.0).map(|x| self.at(x, shape(x))).collect(), stroke);
    }

    fn at(&self, x: f32, y: f32) -> egui::Pos2 {
        self.rect.lerp_inside(vec2(x, 0.5 - 0.5 * y))
    }
}

pub(super) fn sine(turns: f32) -> f32 {
    (TAU * turns).sin()
}

pub(super) fn bell(x: f32, middle: f32, width: f32) -> f32 {
    (-((x - middle) / width).powi(2)).exp()
}
