//! Delay: the echoes on each side.

use egui::{Rect, Ui};

use crate::dsp::level::db_from_gain;
use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen};
use crate::editor::play::graphs::{playing, time_axis};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph};
use crate::effects::delay::Repeat;
use crate::engine::StageId;

const MOST_REPEATS: usize = 48;
const DEPTH_DB: f32 = 60.0;

#[derive(Default)]
pub(super) struct Delay;

impl Face for Delay {
    fn emblem(&self, pen: &Pen) {
        pen.bars(4, |x| (0.1 + 0.8 * x, -(0.2_f32.powf(x)), 0.2_f32.powf(x)));
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (live, delay) = (&instance.live, &instance.edits.settings().delay);
        let (accent, spacing) = (theme::accent(StageId::Delay), delay.seconds(live.bpm()));
        let repeats: Vec<Repeat> = delay.repeats(live.bpm()).take(MOST_REPEATS).collect();
        let (across, per_second) = time_axis(spacing * (repeats.len().max(4) as f32 + 0.6));
        let across = Axis::linear(-0.02 * across.max..across.max, if per_second > 1.0 { " ms" } else { " s" });
        let up =
            Axis::bare(-1.08..1.08).marked(|side| ["Right", "", "Left"][(side + 1.0) as usize].to_owned()).every(1.0);
        let graph = Graph::new(ui, rect, "Echoes", across, up);
        let height = |db: f32| (1.0 + db / DEPTH_DB).max(0.0);
        [1.0, -1.0].into_iter().for_each(|side| playing(&graph, live, per_second, |db| side * height(db)));
        let dry = Repeat { seconds: 0.0, gain: delay.dry_and_wet()[0], pan: 0.0 };
        for (index, repeat) in [dry].iter().chain(&repeats).enumerate() {
            let color = if index == 0 {
                theme::TEXT
            } else if repeat.gain < 0.0 {
                theme::VIOLET
            } else {
                accent
            };
            for side in [1.0_f32, -1.0] {
                let gain = repeat.gain.abs() * (1.0 - side * repeat.pan).min(1.0);
                let level = height(db_from_gain(gain));
                if level > 0.0 {
                    let time = repeat.seconds * per_second;
                    graph.line(&[[time, 0.0], [time, side * level]], 9.0, color.gamma_multiply(0.16));
                    graph.stem(time, 0.0, side * level, color);
                }
            }
        }
        let every = format!("Every {:.*} ms", usize::from(spacing < 0.1), 1e3 * spacing);
        let legend = [("Dry", theme::TEXT), (every.as_str(), accent), ("Inverted", theme::VIOLET)];
        graph.legend(ui, &legend[..2 + usize::from(delay.feedback < 0.0)]);
    }
}
