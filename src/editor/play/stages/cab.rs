//! Cab: the cabinets to choose from, and the response of the chosen one.

use egui::{Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen};
use crate::editor::play::graphs::{AUDIBLE_HZ, response_graph};
use crate::editor::play::voicings::{Cached, Voicings};
use crate::editor::theme;
use crate::editor::widgets::Axis;
use crate::effects::cab::CabSettings;
use crate::engine::{ResponseStage, StageId};

#[derive(Default)]
pub(super) struct Cab {
    voicings: Voicings,
    gains_db: Cached<CabSettings>,
}

impl Face for Cab {
    fn emblem(&self, pen: &Pen) {
        let Pen { painter, rect, color } = *pen;
        painter.circle_stroke(rect.center(), 0.55 * rect.height(), pen.stroke());
        painter.circle_stroke(rect.center(), 0.33 * rect.height(), pen.faint_stroke());
        painter.circle_filled(rect.center(), 0.14 * rect.height(), color);
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let custom = self.voicings.show(ui, &mut rect, instance, ResponseStage::Cab);
        let (live, cab) = (&mut instance.live, &instance.edits.settings().cab);
        let frequencies: Vec<f32> = (0..=400).map(|step| Axis::hertz(AUDIBLE_HZ).at(step as f32 / 400.0)).collect();
        let gains_db = self.gains_db.get(*cab, custom, |custom| cab.spectrum_db(custom, &frequencies, live.rate()));
        let graph = response_graph(ui, rect, "Frequency response", live, -42.0..18.0);
        let points: Vec<_> = frequencies.into_iter().zip(gains_db).map(|(hz, &db)| [hz, db]).collect();
        // In the bass, several frequencies share one bin of the transform, which would draw as steps.
        let smooth = |five: &[[f32; 2]]| [five[2][0], five.iter().map(|point| point[1]).sum::<f32>() / 5.0];
        graph.curve(&points.windows(5).map(smooth).collect::<Vec<_>>(), -42.0, theme::accent(StageId::Cab));
    }

    fn update(&mut self, instance: &mut Instance) {
        self.voicings.update(instance, ResponseStage::Cab);
    }
}
