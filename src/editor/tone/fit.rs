//! How well the model fits: partial by partial, and moment by moment.

use egui::{Color32, Rect, Ui};

use super::measurement::Measured;
use crate::analysis::tone::{Frame, Tone};
use crate::dsp::pitch::cents;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, GAP, Graph, scientific};

/// The glide of so many of the lowest partials is drawn.
const GLIDING_PARTIALS: usize = 8;

pub(super) fn show(ui: &Ui, mut rect: Rect, measured: &Measured, compared: Option<&Tone>) {
    let (tone, frames) = (&measured.tone, &measured.frames);
    sharpness(ui, rect.cut_left(0.55 * rect.width()), tone, compared);
    let times = || Axis::around(frames.iter().map(|frame| frame.time_s as f32), 0.2, " s");
    let track = |value: &dyn Fn(&Frame) -> Option<f64>| -> Vec<[f32; 2]> {
        frames.iter().filter_map(|frame| Some([frame.time_s as f32, value(frame)? as f32])).collect()
    };

    let pitch = track(&|frame| Some(cents(frame.f0_hz, tone.model.f0_hz)));
    let up = Axis::around(pitch.iter().map(|point| point[1]), 4.0, "¢");
    let glide = Graph::new(ui, rect.cell(0, 1, 2, GAP), "Glide", times(), up);
    for overall in tone.partials.iter().take(GLIDING_PARTIALS) {
        let own = |frame: &Frame| Some(cents(frame.partials.iter().find(|now| now.n == overall.n)?.hz, overall.hz));
        glide.line(&track(&own), 1.0, theme::FAINT.gamma_multiply(0.6));
    }
    glide.line(&pitch, 1.8, theme::BRAND);
    glide.legend(ui, &[("f0", theme::BRAND), ("Lowest partials", theme::FAINT)]);

    let power = tone.model.b.max(1e-6).log10().floor();
    let b = |doubts: f64| track(&|frame| frame.b.map(|(b, doubt)| (b + doubts * doubt) / 10_f64.powf(power)));
    let overall = (tone.model.b / 10_f64.powf(power)) as f32;
    let up = Axis::around(b(0.0).iter().map(|point| point[1]).chain([overall]), 0.1 * overall.max(1.0), "");
    let unit = scientific(10_f64.powf(power)).replace("1.00 ", "");
    let stiffness = Graph::new(ui, rect.cell(1, 1, 2, GAP), &format!("B over time, {unit}"), times(), up);
    stiffness.dashed([stiffness.x.min, overall], [stiffness.x.max, overall], theme::MUTED);
    [-1.0, 1.0].into_iter().for_each(|side| stiffness.line(&b(side), 1.0, theme::FAINT.gamma_multiply(0.6)));
    stiffness.line(&b(0.0), 1.8, theme::BRAND);
    stiffness.legend(ui, &[("B", theme::BRAND), ("95% interval", theme::FAINT)]);
    for graph in [glide, stiffness].iter().filter(|_| frames.len() < 2) {
        graph.hint(ui, "The note is too short to follow over time.");
    }
}

fn sharpness(ui: &Ui, rect: Rect, tone: &Tone, compared: Option<&Tone>) {
    let curve = |tone: &Tone, n: f32| 600.0 * (1.0 + tone.model.b as f32 * n * n).log2();
    let last = tone.count as f32 + 1.0;
    let heights = tone.partials.iter().map(|partial| partial.sharp_cents(tone.model) as f32);
    let up = Axis::around(heights.chain([0.0, curve(tone, last)]), 5.0, "¢");
    let graph = Graph::new(ui, rect, "Sharpness of each partial", Axis::linear(0.0..last, ""), up);
    let plot = |tone: &Tone, color: Color32| {
        graph.line(&graph.sample(|n| curve(tone, n)), 1.5, color.gamma_multiply(0.6));
        for partial in &tone.partials {
            let (n, sharp) = (partial.n as f32, partial.sharp_cents(tone.model) as f32);
            if partial.used { graph.dot(n, sharp, color) } else { graph.ring(n, sharp, theme::MUTED) }
        }
    };
    graph.fill(&graph.sample(|n| curve(tone, n)), 0.0, theme::BRAND.gamma_multiply(0.5));
    compared.into_iter().for_each(|other| plot(other, theme::CONTRAST));
    plot(tone, theme::BRAND);
    for phantom in &tone.phantoms {
        graph.dot(phantom.n as f32, cents(phantom.hz, phantom.n as f64 * tone.model.f0_hz) as f32, theme::VIOLET);
    }
    graph.legend(ui, &[("Fitted", theme::BRAND), ("Left out", theme::MUTED), ("Phantom", theme::VIOLET)]);
}
