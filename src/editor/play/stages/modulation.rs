//! Modulation: the delay of each voice.

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen, sine};
use crate::editor::play::graphs::{scrolled, time_axis};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph};
use crate::effects::modulation::ModulationSettings;
use crate::engine::StageId;

const CYCLES: f32 = 3.0;

#[derive(Default)]
pub(super) struct Modulation;

impl Face for Modulation {
    fn emblem(&self, pen: &Pen) {
        pen.faint_wave(|x| 0.9 * sine(1.5 * x - 0.2));
        pen.wave(|x| 0.9 * sine(1.5 * x));
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (live, modulation) = (&instance.live, &instance.edits.settings().modulation);
        let (accent, hz) = (theme::accent(StageId::Modulation), modulation.pace.hz(live.bpm()));
        let ((across, per_second), start) = (time_axis(CYCLES / hz), scrolled(ui, live, hz));
        // The scale holds the deepest sweep, so that Depth shows.
        let deepest = ModulationSettings { depth: 1.0, ..*modulation };
        let voices = 0..modulation.voice_count();
        let sweep = |voice| (0..160).map(move |step| deepest.delay_ms(voice, 0, step as f32 / 16.0));
        let up = Axis::around(voices.clone().flat_map(sweep), 0.5, " ms");
        let graph = Graph::new(ui, rect, "Delay of each voice", across, up);
        for (side, width, color) in [(1, 1.0, theme::FAINT), (0, 1.8, accent)] {
            for voice in voices.clone() {
                graph.line(
                    &graph.sample(|time| modulation.delay_ms(voice, side, start + hz * time / per_second)),
                    width,
                    color,
                );
            }
        }
        graph.legend(ui, &[("Left", accent), ("Right", theme::FAINT)]);
    }
}
