//! The Play view: the pedalboard, and the stage that is open.

mod face;
mod graphs;
mod motion;
mod panel;
mod pedalboard;
mod stages;
mod voicings;

use egui::{Rect, Ui};

use super::instance::Instance;
use super::widgets::{Cut, card};
use crate::engine::StageId;
use motion::MotionPage;
use stages::Faces;

pub(super) struct PlayView {
    pub open: StageId,
    /// Its page then stands in the open stage's place.
    pub is_motion_open: bool,
    faces: Faces,
    motion: MotionPage,
}

impl Default for PlayView {
    fn default() -> Self {
        Self { open: StageId::Partials, is_motion_open: false, faces: stages::faces(), motion: MotionPage::default() }
    }
}

impl PlayView {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        self.faces.iter_mut().for_each(|face| face.update(instance));
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let mut board = rect.cut_top((0.14 * rect.height()).clamp(72.0, 104.0));
        self.is_motion_open |=
            motion::tile::show(ui, board.cut_right(motion::tile::WIDTH), &instance.edits, self.is_motion_open);
        let mut open = Some(self.open).filter(|_| !self.is_motion_open);
        pedalboard::show(ui, board, &mut instance.edits, &self.faces, &mut open);
        let Some(open) = open else { return self.motion.show(ui, card(ui, rect), instance) };
        (self.open, self.is_motion_open) = (open, false);
        let (mut rect, face) = (card(ui, rect), &mut self.faces[self.open as usize]);
        panel::heading(ui, rect.cut_top(28.0), &mut instance.edits, self.open);
        if face.has_knob_row() {
            let knobs = rect.cut_bottom((0.22 * rect.height()).clamp(96.0, 108.0));
            panel::knobs(ui, knobs.with_min_y(knobs.top() + 6.0), &mut instance.edits, self.open);
        }
        face.show(ui, rect, instance);
    }

    /// The output level has the menu too, so it is shown in every view. Returns whether it has opened Motion's page.
    pub(super) fn show_motion_menu(&mut self, ui: &Ui, instance: &mut Instance) -> bool {
        let wants_page = motion::menu::show(ui, &mut instance.edits);
        self.is_motion_open |= wants_page;
        wants_page
    }
}
