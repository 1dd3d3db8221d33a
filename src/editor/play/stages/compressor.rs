//! Compressor: its curve, and the gain over time.

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen};
use crate::editor::play::graphs::{history, history_graph};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph, signed};
use crate::engine::StageId;

#[derive(Default)]
pub(super) struct Compressor;

impl Face for Compressor {
    fn emblem(&self, pen: &Pen) {
        pen.faint_wave(|x| (3.2 * x - 1.0).min(1.0));
        pen.wave(|x| (3.2 * x - 1.0).min(0.5 * x));
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let (live, compressor) = (&instance.live, &instance.edits.settings().compressor);
        let (accent, span) = (theme::accent(StageId::Compressor), || Axis::linear(-60.0..0.0, " dB"));
        let graph = Graph::new(ui, rect.cut_left(0.36 * rect.width()), "Level out against level in", span(), span());
        graph.dashed([-60.0, -60.0], [0.0, 0.0], theme::HOVERED);
        graph.curve(&graph.sample(|db| compressor.output_db(db)), -60.0, accent);
        if live.input_db > -60.0 {
            graph.dot(live.input_db, compressor.output_db(live.input_db), theme::TEXT);
        }
        let graph = history_graph(ui, rect, live, -60.0);
        graph.curve(&history(live, |moment| moment.compressor_db), 0.0, accent);
        let now_db = live.history.front().map_or(0.0, |moment| moment.compressor_db);
        graph.legend(ui, &[("Input", theme::FAINT), (&format!("Gain {} dB", signed(now_db.into(), 0)), accent)]);
    }
}
