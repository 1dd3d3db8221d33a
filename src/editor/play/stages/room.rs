//! Room: the rooms to choose from, and the decay of the chosen one.

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen, sine};
use crate::editor::play::graphs::{playing, time_axis};
use crate::editor::play::voicings::{Cached, Voicings};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph};
use crate::engine::{ResponseStage, StageId};

const STEP_SECONDS: f32 = 0.004;
const FLOOR_DB: f32 = -60.0;

#[derive(Default)]
pub(super) struct Room {
    voicings: Voicings,
    envelope_db: Cached<Option<usize>>,
}

impl Face for Room {
    fn emblem(&self, pen: &Pen) {
        pen.bars(11, |x| (x, -1.0, (2.0 - 0.5 * sine(3.3 * x).abs()) * 0.12_f32.powf(x) - 1.0));
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let custom = self.voicings.show(ui, &mut rect, instance, ResponseStage::Room);
        let (live, room) = (&instance.live, &instance.edits.settings().room);
        let envelope_db = self.envelope_db.get(room.voicing, custom, |custom| room.envelope_db(custom, STEP_SECONDS));
        let (accent, pre_delay) = (theme::accent(StageId::Room), room.pre_delay_seconds(live.bpm()));
        let audible = envelope_db.iter().rposition(|&db| db > FLOOR_DB).map_or(0, |last| last + 1);
        let (across, per_second) = time_axis((1.08 * (pre_delay + audible as f32 * STEP_SECONDS)).max(0.1));
        let graph = Graph::new(ui, rect, "Decay", across, Axis::linear(FLOOR_DB..3.0, " dB"));
        playing(&graph, live, per_second, |db| db.max(FLOOR_DB));
        let heights: Vec<f32> = envelope_db.iter().map(|db| (db - FLOOR_DB).max(0.0)).collect();
        let peaks = graph.peaks(&heights, STEP_SECONDS * per_second).into_iter();
        let delayed = peaks.map(|[time, height]| [time + pre_delay * per_second, height + FLOOR_DB]);
        let points: Vec<_> = [[pre_delay * per_second, FLOOR_DB]].into_iter().chain(delayed).collect();
        graph.fill(&points, FLOOR_DB, accent);
        graph.line(&points, 1.2, accent);
        graph.legend(
            ui,
            &[("Your playing", theme::FAINT), (&format!("The room, after {:.0} ms", 1e3 * pre_delay), accent)],
        );
    }

    fn update(&mut self, instance: &mut Instance) {
        self.voicings.update(instance, ResponseStage::Room);
    }
}
