//! Drive: its curve, a sine through it, and its filters.

use std::f32::consts::TAU;

use egui::{Rect, Ui};

use crate::dsp::level::gain_from_db;
use crate::editor::instance::Instance;
use crate::editor::live::EXPECTED_PEAK_DB;
use crate::editor::play::face::{Face, Pen, sine};
use crate::editor::play::graphs::response_graph;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph};
use crate::engine::StageId;

const REACH: f32 = 0.5;

#[derive(Default)]
pub(super) struct Drive;

impl Face for Drive {
    fn emblem(&self, pen: &Pen) {
        pen.wave(|x| 0.85 * (3.0 * sine(1.5 * x)).clamp(-1.0, 1.0));
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (live, drive) = (&mut instance.live, &instance.edits.settings().drive);
        let (accent, [curve, wave, tone]) = (theme::accent(StageId::Drive), rect.columns());
        let peak = gain_from_db(live.playing_db()).min(REACH);
        let height = 1.25 * drive.transfer(REACH).abs().max(drive.transfer(-REACH).abs()).max(0.05);
        let axes = |graph: &Graph| graph.dashed([graph.x.min, 0.0], [graph.x.max, 0.0], theme::HOVERED);

        let graph = Graph::new(ui, curve, "Transfer curve", Axis::bare(-REACH..REACH), Axis::bare(-height..height));
        graph.band(-peak, peak, theme::TEXT.gamma_multiply(0.035));
        axes(&graph);
        graph.upright(0.0, theme::HOVERED);
        graph.curve(&graph.sample(|input| drive.transfer(input)), 0.0, accent);
        [-peak, peak].into_iter().for_each(|input| graph.dot(input, drive.transfer(input), theme::TEXT));

        let height = height.max(1.1 * gain_from_db(EXPECTED_PEAK_DB));
        let graph = Graph::new(ui, wave, "A sine at your level", Axis::bare(0.0..2.0), Axis::bare(-height..height));
        axes(&graph);
        graph.line(&graph.sample(|turns| peak * (TAU * turns).sin()), 1.0, theme::FAINT);
        graph.curve(&graph.sample(|turns| drive.transfer(peak * (TAU * turns).sin())), 0.0, accent);
        graph.legend(ui, &[("In", theme::FAINT), ("Out", accent)]);

        let graph = response_graph(ui, tone, "Low cut and tone", live, -24.0..18.0);
        graph.curve(&graph.sample(|hz| drive.response_db(hz)), -24.0, accent);
    }
}
