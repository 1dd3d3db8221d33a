//! Tremolo: its gain over three cycles.

use egui::{Rect, Ui};

use crate::dsp::level::gain_from_db;
use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen, sine};
use crate::editor::play::graphs::{scrolled, time_axis};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph};
use crate::effects::tremolo::TremoloMode;
use crate::engine::StageId;

#[derive(Default)]
pub(super) struct Tremolo;

impl Face for Tremolo {
    fn emblem(&self, pen: &Pen) {
        pen.bars(9, |x| {
            let height = 0.6 - 0.4 * sine(2.0 * x + 0.25);
            (x, -height, height)
        });
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (live, tremolo) = (&instance.live, &instance.edits.settings().tremolo);
        let (accent, hz) = (theme::accent(StageId::Tremolo), tremolo.pace.hz(live.bpm()));
        let ((across, per_second), start) = (time_axis(3.0 / hz), scrolled(ui, live, hz));
        let top = 1.12 * gain_from_db(tremolo.level_db).max(1.0);
        let bottom = if tremolo.mode == TremoloMode::Ring { -1.3 * top } else { 0.0 };
        let title = if tremolo.mode == TremoloMode::Harmonic {
            "Gain of the bass; the treble does the opposite"
        } else {
            "Gain"
        };
        let graph = Graph::new(ui, rect, title, across, Axis::linear(bottom..top.max(-bottom), ""));
        let side =
            |side| graph.sample(|time| tremolo.gain_at(side, (start + hz * time / per_second).fract(), live.bpm()));
        if tremolo.width > 0.0 {
            graph.line(&side(1), 1.4, theme::MUTED);
            graph.legend(ui, &[("Left", accent), ("Right", theme::MUTED)]);
        }
        graph.curve(&side(0), 0.0, accent);
    }
}
