//! The Play view: the pedalboard, and the stage that is open.

mod face;
mod graphs;
mod panel;
mod pedalboard;
mod stages;
mod voicings;

use egui::{Rect, Ui};

use super::instance::Instance;
use super::widgets::{Cut, card};
use crate::engine::StageId;
use stages::Faces;

pub(super) struct PlayView {
    pub open: StageId,
    faces: Faces,
}

impl Default for PlayView {
    fn default() -> Self {
        Self { open: StageId::Partials, faces: stages::faces() }
    }
}

impl PlayView {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        self.faces.iter_mut().for_each(|face| face.update(instance));
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let board = rect.cut_top((0.14 * rect.height()).clamp(72.0, 104.0));
        pedalboard::show(ui, board, &mut instance.edits, &self.faces, &mut self.open);
        let (mut rect, face) = (card(ui, rect), &mut self.faces[self.open as usize]);
        panel::heading(ui, rect.cut_top(28.0), &mut instance.edits, self.open);
        if face.has_knob_row() {
            let knobs = rect.cut_bottom((0.22 * rect.height()).clamp(96.0, 108.0));
            panel::knobs(ui, knobs.with_min_y(knobs.top() + 6.0), &mut instance.edits, self.open);
        }
        face.show(ui, rect, instance);
    }
}
