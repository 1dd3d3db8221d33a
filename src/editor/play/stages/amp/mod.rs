//! Amp: the curve of its tone controls, beside what is playing.

mod valves;

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::play::capture_card::CaptureCard;
use crate::editor::play::face::{Face, Pen};
use crate::editor::play::graphs::{below_nyquist, response_graph};
use crate::editor::theme;
use crate::editor::widgets::Cut;
use crate::engine::StageId;

const GAINS_DB: std::ops::Range<f32> = -30.0..20.0;

#[derive(Default)]
pub(super) struct Amp {
    capture: CaptureCard,
}

impl Face for Amp {
    fn emblem(&self, pen: &Pen) {
        for across in [0.24, 0.76] {
            let centre = pen.rect.lerp_inside(egui::vec2(across, 0.5));
            valves::outline(pen.painter, centre, pen.rect.height(), pen.stroke());
        }
    }

    fn update(&mut self, instance: &mut Instance) {
        self.capture.update(instance);
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let is_capture = instance.edits.settings().amp.plays_capture();
        if is_capture {
            self.capture.show(ui, &mut rect, instance);
        } else {
            valves::show(ui, rect.cut_left(0.38 * rect.width()), instance);
        }
        let (amp, rate) = (instance.edits.settings().amp, instance.live.rate());
        let title = if is_capture { "EQ after the capture" } else { "Tone stack and presence" };
        let (graph, accent) =
            (response_graph(ui, rect, title, &mut instance.live, GAINS_DB), theme::accent(StageId::Amp));
        let [noon, now] = [amp.at_noon(), amp].map(|amp| {
            let curve = amp.tone_curve(rate);
            graph.sample(|hz| curve(below_nyquist(hz, rate)))
        });
        graph.line(&noon, 1.0, theme::FAINT);
        graph.curve(&now, GAINS_DB.start, accent);
        graph.legend(ui, &[("All at 5", theme::FAINT), ("Now", accent)]);
    }
}
