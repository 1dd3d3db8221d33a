//! Amp's capture: what it is, and the ways to another.

use egui::{Align2, Rect, Ui};

use super::file_row::{FileKind, FileRow};
use crate::capture::{self, Capture};
use crate::editor::file_dialog::{FileRequest, Goal};
use crate::editor::instance::Instance;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{Cut, GAP, ROW, label, well};
use crate::engine::StageId;

pub(super) const CAPTURE: FileKind<Capture> = FileKind {
    noun: "capture",
    help: "Loads a Neural Amp Modeler capture, which is a .nam file.",
    request: FileRequest { title: "Load an amplifier's capture", goal: Goal::ReadCapture },
    path_field: "editor.amp_file",
    load: |path| Ok(capture::load(path)?),
};

const WIDTH: f32 = 340.0;

#[derive(Default)]
pub(super) struct CaptureCard {
    files: FileRow<Capture>,
}

impl CaptureCard {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        let playing = instance.params.stored.capture();
        if let Some(capture) = self.files.update(instance, &CAPTURE, playing) {
            instance.play_capture(capture);
        }
    }

    /// On a piece cut from `rect`.
    pub(super) fn show(&mut self, ui: &mut Ui, rect: &mut Rect, instance: &mut Instance) {
        let (mut card, capture) = (rect.cut_left(WIDTH), instance.params.stored.capture());
        let (status, buttons) = (card.cut_bottom(46.0), card.cut_bottom(ROW));
        well(ui, card);
        let mut room = card.shrink(1.5 * GAP);
        let mut write = |text: &str, style: Type, most_lines: f32| {
            let place = room.with_max_y(room.bottom().min(room.top() + most_lines * 1.3 * style.size));
            if !text.is_empty() && place.height() >= style.size {
                room.min.y = label(ui, place, Align2::LEFT_TOP, text, style).bottom() + 0.5 * GAP;
            }
        };
        if let Some(capture) = &capture {
            write(capture.name(), theme::TITLE, 2.0);
            write(capture.gear(), theme::BODY, 2.0);
            if capture.file_name() != capture.name() {
                write(&format!("{}.{}", capture.file_name(), capture::EXTENSION), theme::CAPTION, 2.0);
            }
            write(&capture.summary(), theme::CAPTION, 1.0);
        } else {
            write("No capture is loaded", theme::TITLE, 1.0);
            write("Load a Neural Amp Modeler file (.nam) to play through a real amplifier.", theme::BODY, 3.0);
            write("Until then, Amp only sets the level and the tone.", theme::CAPTION, 2.0);
        }
        if self.files.show(ui, buttons, instance, &CAPTURE, capture.as_ref().map(Capture::file_name)) {
            instance.history.name_step("removing the capture");
            instance.params.stored.set_capture(None);
        }
        if !self.files.show_status(ui, status) {
            let has_cabinet = capture.as_ref().is_some_and(Capture::includes_cabinet);
            let (text, color) = match (has_cabinet, instance.edits.settings().on[StageId::Cab as usize]) {
                (true, true) => {
                    ("This capture includes a cabinet, and Cab adds a second one. Switch Cab off.", theme::WARNING)
                }
                (true, false) => ("This capture includes a cabinet, so it needs no Cab.", theme::MUTED),
                (false, _) => ("A capture that you load is saved with the project and with presets.", theme::FAINT),
            };
            label(ui, status, Align2::LEFT_TOP, text, theme::CAPTION.colored(color));
        }
    }
}
