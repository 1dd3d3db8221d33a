//! The Play view: the pedalboard, and the stage that is open.

mod capture_card;
mod face;
mod file_row;
mod graphs;
mod motion;
mod panel;
mod pedalboard;
mod stages;
mod voicings;

use egui::{Rect, Ui};

use super::file_dialog::FileRequest;
use super::instance::Instance;
use super::widgets::{Cut, card};
use crate::engine::{Settings, StageId};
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
    /// What the stages can do with a file.
    pub(super) fn file_requests() -> Vec<FileRequest> {
        voicings::RESPONSES.iter().map(|kind| kind.request).chain([capture_card::CAPTURE.request]).collect()
    }

    pub(super) fn update(&mut self, instance: &mut Instance) {
        self.faces.iter_mut().for_each(|face| face.update(instance));
        if let Some(stage) = instance.wanted_stage.take() {
            (self.open, self.is_motion_open) = (stage, false);
        }
        if std::mem::take(&mut instance.wants_stage_in_use) {
            self.open = stage_to_show(instance.edits.settings(), self.open);
            self.is_motion_open &= instance.edits.values().targets.iter().any(|target| target.param().is_some());
        }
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

/// The open one if it is on. Otherwise the first that gives the sound its character, before those that finish it.
fn stage_to_show(settings: &Settings, open: StageId) -> StageId {
    use StageId::{Cab, Compressor, Eq, Gate, Room};
    let in_use = settings.order().into_iter().filter(|&stage| settings.on[stage as usize]);
    let rank = |&stage: &StageId| (stage != open, stage == Gate, matches!(stage, Compressor | Eq | Cab | Room));
    in_use.min_by_key(rank).unwrap_or(open)
}
