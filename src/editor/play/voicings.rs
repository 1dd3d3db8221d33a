//! The cabinets and rooms to choose from, and the user's own response.

use egui::{Align2, Rect, Ui};

use super::file_row::{FileKind, FileRow};
use crate::editor::edits::param;
use crate::editor::file_dialog::{FileRequest, Goal};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Cut, ROW, chips, label, sentence};
use crate::effects::response::Response;
use crate::engine::ResponseStage;
use crate::response_file;

/// By `ResponseStage`.
pub(super) const RESPONSES: [FileKind<Response>; 2] = [
    response_kind("Load a cabinet's impulse response", "editor.cab_file"),
    response_kind("Load a room's impulse response", "editor.room_file"),
];

const fn response_kind(title: &'static str, path_field: &'static str) -> FileKind<Response> {
    FileKind {
        noun: "response",
        help: "Loads an impulse response of up to 10 s as Custom.",
        request: FileRequest { title, goal: Goal::ReadAudio },
        path_field,
        load: |path| Ok(response_file::load(path)?),
    }
}

#[derive(Default)]
pub(super) struct Voicings {
    files: FileRow<Response>,
}

impl Voicings {
    pub(super) fn update(&mut self, instance: &mut Instance, stage: ResponseStage) {
        let playing = instance.params.stored.responses()[stage as usize].take();
        if let Some(response) = self.files.update(instance, &RESPONSES[stage as usize], playing) {
            instance.play_response(stage, response);
        }
    }

    /// On a piece cut from `rect`. Returns the user's response.
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        rect: &mut Rect,
        instance: &mut Instance,
        stage: ResponseStage,
    ) -> Option<Response> {
        let (mut column, voicing) = (rect.cut_left(244.0), param(&format!("{}.voicing", stage.id().id())));
        let (status, buttons) = (column.cut_bottom(46.0), column.cut_bottom(ROW));
        instance.edits.bind(ui, column, voicing, chips);

        let response = instance.params.stored.responses()[stage as usize].take();
        if self.files.show(ui, buttons, instance, &RESPONSES[stage as usize], response.as_ref().map(Response::name)) {
            instance.params.stored.set_response(stage, None);
            if stage.is_custom(instance.edits.settings()) {
                let mut values = instance.edits.values().clone();
                values.set(voicing, voicing.default);
                instance.edits.set_all(&values);
            }
        }
        if !self.files.show_status(ui, status) {
            let (text, color) = match &response {
                Some(response) => (describe(response), theme::MUTED),
                None if stage.is_custom(instance.edits.settings()) => {
                    ("No response is loaded, so Custom plays the first voicing.".to_owned(), theme::WARNING)
                }
                None => {
                    ("A response that you load is saved with the project and with presets.".to_owned(), theme::FAINT)
                }
            };
            label(ui, status, Align2::LEFT_TOP, &text, theme::CAPTION.colored(color));
        }
        response
    }
}

fn describe(response: &Response) -> String {
    let remarks: Vec<String> = response.remarks().map(|remark| format!(" {}", sentence(remark))).collect();
    let kind = if response.is_true_stereo() && remarks.is_empty() { ", true stereo" } else { "" };
    format!("Custom is “{}”, {:.2} s{kind}.{}", response.name(), response.seconds(), remarks.concat())
}

/// Keeps what takes milliseconds to work out, beside what it was worked out from.
pub(super) struct Cached<Key>(Option<(Key, Option<Response>, Vec<f32>)>);

impl<Key> Default for Cached<Key> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Key: PartialEq> Cached<Key> {
    pub(super) fn get(
        &mut self,
        key: Key,
        custom: Option<Response>,
        work: impl FnOnce(Option<&Response>) -> Vec<f32>,
    ) -> &[f32] {
        // Clones of a response share their name, so its address tells them apart without a look at the samples.
        let address = |response: &Option<Response>| response.as_ref().map(|response| response.name().as_ptr());
        self.0.take_if(|(cached, response, _)| *cached != key || address(response) != address(&custom));
        let (.., values) = self.0.get_or_insert_with(|| {
            let values = work(custom.as_ref());
            (key, custom, values)
        });
        values
    }
}
