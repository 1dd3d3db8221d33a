//! Filter: its response and sweep, beside the pattern of steps.

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen, bell};
use crate::editor::play::graphs::{below_nyquist, response_graph};
use crate::editor::play::panel;
use crate::editor::theme;
use crate::effects::filter::FilterMode;
use crate::engine::StageId;

#[derive(Default)]
pub(super) struct Filter;

impl Face for Filter {
    fn emblem(&self, pen: &Pen) {
        pen.wave(|x| bell(x, 0.62, 0.13) * 1.1 - (4.0 * (x - 0.7)).max(0.0).powi(2) * 0.6 - 0.1);
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        panel::faders(ui, &mut rect, &mut instance.edits, StageId::Filter, "Steps");
        let (live, filter) = (&mut instance.live, &instance.edits.settings().filter);
        let (accent, rate) = (theme::accent(StageId::Filter), live.rate());
        let graph = response_graph(ui, rect, "Frequency response", live, -36.0..24.0);
        let response = |cutoff_hz: f32| graph.sample(|hz| filter.db_at(below_nyquist(hz, rate), cutoff_hz, rate));
        let [heel, toe] = [0.0, 1.0].map(|position| filter.cutoff_at(position));
        graph.band(heel.min(toe), heel.max(toe), accent.gamma_multiply(0.045));
        [heel, toe].into_iter().for_each(|end| graph.line(&response(end), 1.0, accent.gamma_multiply(0.3)));
        let at_rest = filter.cutoff_at(if filter.mode == FilterMode::Pedal { filter.pedal } else { 0.0 });
        let cutoff_hz = live.snapshot.filter_cutoff_hz.filter(|_| live.is_running).unwrap_or(at_rest);
        graph.curve(&response(cutoff_hz), -36.0, accent);
        graph.remark(ui, &format!("At {cutoff_hz:.0} Hz, in a sweep from {heel:.0} to {toe:.0} Hz"), theme::MUTED);
    }
}
