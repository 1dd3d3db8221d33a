//! The dissonance curve: which intervals stay sweet at a stretch.

use egui::{Rect, Ui};

use super::theme;
use super::widgets::{Axis, Graph, signed};
use crate::analysis::tone::dissonance::{Curve, Dyad, Point};

const WIDEST_SEMITONES: f32 = 13.6;
const SHORT_NAMES: [&str; 14] = ["", "m2", "M2", "m3", "M3", "P4", "TT", "P5", "m6", "M6", "m7", "M7", "P8", "m9"];

/// Keeps the curve of the last dyad.
#[derive(Default)]
pub(super) struct Intervals(Option<(Dyad, Curve)>);

impl Intervals {
    /// Of two notes with the same stretch.
    pub(super) fn curve(&mut self, lower_hz: f64, stretch: f64) -> &Curve {
        let dyad = Dyad { lower_hz, lower_b: stretch, upper_b: stretch, partials: Dyad::USUAL_PARTIALS };
        self.0.take_if(|(kept, _)| *kept != dyad);
        &self.0.get_or_insert_with(|| (dyad, dyad.curve())).1
    }

    pub(super) fn show_small(&mut self, ui: &Ui, rect: Rect, title: &str, lower_hz: f64, stretch: f64) {
        let curve = self.curve(lower_hz, stretch);
        let across = semitones(|step| [3, 5, 7, 9, 12].contains(&step));
        let lowest = curve.best.iter().map(|dip| dip.dissonance as f32).fold(0.5, f32::min);
        let graph = Graph::new(ui, rect, title, across, Axis::bare(lowest - 0.1..1.03));
        plot(&graph, curve);
        if let Some(sweetest) = curve.best.iter().min_by(|a, b| a.dissonance.total_cmp(&b.dissonance)) {
            let name = SHORT_NAMES.get((sweetest.cents / 100.0).round() as usize).unwrap_or(&"M9");
            graph.remark(ui, &format!("{name} {}¢", signed(sweetest.tempered().1, 0)), theme::GOOD);
        }
    }

    pub(super) fn show_large(&mut self, ui: &Ui, rect: Rect, title: &str, lower_hz: f64, stretch: f64) {
        let curve = self.curve(lower_hz, stretch);
        let graph = Graph::new(ui, rect, title, semitones(|_| true), Axis::linear(0.0..1.1, ""));
        let most_pairs = curve.points.iter().map(|point| point.close_pairs).max().unwrap_or(0).max(1);
        let pairs = trace(curve, |point| point.close_pairs as f32 / most_pairs as f32);
        graph.line(&pairs, 1.0, theme::CONTRAST.gamma_multiply(0.7));
        plot(&graph, curve);
        let pairs = format!("Close pairs, of {most_pairs}");
        graph.legend(ui, &[("Roughness", theme::BRAND), (&pairs, theme::CONTRAST), ("Sweet", theme::GOOD)]);
    }
}

fn semitones(is_named: fn(usize) -> bool) -> Axis {
    let name =
        move |step: f32| SHORT_NAMES.get(step as usize).filter(|_| is_named(step as usize)).unwrap_or(&"").to_string();
    Axis::bare(0.0..WIDEST_SEMITONES).marked(name).every(1.0)
}

fn trace(curve: &Curve, height: impl Fn(&Point) -> f32) -> Vec<[f32; 2]> {
    curve.points.iter().step_by(3).map(|point| [point.cents as f32 / 100.0, height(point)]).collect()
}

fn plot(graph: &Graph, curve: &Curve) {
    graph.curve(&trace(curve, |point| point.dissonance as f32), 0.0, theme::BRAND);
    for dip in &curve.best {
        graph.dot(dip.cents as f32 / 100.0, dip.dissonance as f32, theme::GOOD);
    }
}
