//! The Play view: the pedalboard, and the stage that is open.

mod emblems;
mod panel;
mod partials;
mod pedalboard;
mod pictures;
mod voicings;

use egui::{Rect, Ui};
use partials::PartialsPanel;
use pictures::Pictures;
use voicings::Voicings;

use super::instance::Instance;
use super::widgets::{Cut, card};
use crate::engine::StageId;

pub(super) struct PlayView {
    pub open: StageId,
    partials: PartialsPanel,
    pictures: Pictures,
    voicings: Voicings,
}

impl Default for PlayView {
    fn default() -> Self {
        let (partials, pictures, voicings) = Default::default();
        Self { open: StageId::Partials, partials, pictures, voicings }
    }
}

impl PlayView {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        self.voicings.update(instance);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let board = rect.cut_top((0.14 * rect.height()).clamp(72.0, 104.0));
        pedalboard::show(ui, board, &mut instance.edits, &mut self.open);
        let mut rect = card(ui, rect);
        panel::heading(ui, rect.cut_top(28.0), &mut instance.edits, self.open);
        if self.open == StageId::Partials {
            return self.partials.show(ui, rect, instance);
        }
        let knobs = rect.cut_bottom((0.22 * rect.height()).clamp(96.0, 108.0));
        panel::knobs(ui, knobs.with_min_y(knobs.top() + 6.0), &mut instance.edits, self.open);
        self.voicings.show(ui, &mut rect, instance, self.open);
        panel::steps(ui, &mut rect, &mut instance.edits, self.open);
        self.pictures.show(ui, rect, instance, self.open);
    }
}
