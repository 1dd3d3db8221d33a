//! Gate: the input's level, and what is let through.

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::live::HISTORY_SECONDS;
use crate::editor::play::face::{Face, Pen};
use crate::editor::play::graphs::{history, history_graph};
use crate::editor::theme;
use crate::engine::StageId;

#[derive(Default)]
pub(super) struct Gate;

impl Face for Gate {
    fn emblem(&self, pen: &Pen) {
        pen.wave(|x| (30.0 * (0.24 - (x - 0.5).abs())).clamp(-0.9, 0.9));
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (live, gate) = (&instance.live, &instance.edits.settings().gate);
        let (accent, graph) = (theme::accent(StageId::Gate), history_graph(ui, rect, live, -96.0));
        graph.curve(&history(live, |moment| moment.input_db + moment.gate_db), -96.0, accent);
        for (db, color) in [(gate.closing_db(), theme::WARNING), (gate.threshold_db, theme::GOOD)] {
            graph.dashed([-HISTORY_SECONDS, db], [0.0, db], color);
        }
        graph.legend(
            ui,
            &[("Input", theme::FAINT), ("Let through", accent), ("Opens", theme::GOOD), ("Closes", theme::WARNING)],
        );
    }
}
