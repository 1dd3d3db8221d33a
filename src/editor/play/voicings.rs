//! The cabinets and rooms to choose from, and the user's own response.

use egui::{Align2, Rect, Ui};

use crate::editor::edits::param;
use crate::editor::file_dialog::{FileRequest, Goal};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, Icon, ROW, chips, label};
use crate::editor::worker::Task;
use crate::effects::response::Response;
use crate::engine::{ResponseStage, StageId};
use crate::response_file;

/// By `ResponseStage`.
const REQUESTS: [FileRequest; 2] = [
    FileRequest { title: "Load a cabinet's impulse response", goal: Goal::ReadAudio },
    FileRequest { title: "Load a room's impulse response", goal: Goal::ReadAudio },
];

#[derive(Default)]
pub(super) struct Voicings {
    loading: [Task<Response>; 2],
}

impl Voicings {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        for (stage, task) in ResponseStage::ALL.into_iter().zip(&mut self.loading) {
            if let Some(path) = instance.files.answer(REQUESTS[stage as usize]) {
                task.start(&mut instance.worker, "Loading", move |_| Ok(response_file::load(&path)?));
            }
            if let Some(response) = task.finished() {
                instance.play_response(stage, response);
            }
        }
    }

    /// On a piece cut from `rect`, if the stage has voicings.
    pub(super) fn show(&mut self, ui: &mut Ui, rect: &mut Rect, instance: &mut Instance, open: StageId) {
        let Some(stage) = ResponseStage::ALL.into_iter().find(|stage| stage.id() == open) else { return };
        let (mut column, task) = (rect.cut_left(244.0), &mut self.loading[stage as usize]);
        let (status, mut buttons) = (column.cut_bottom(46.0), column.cut_bottom(ROW));
        instance.edits.bind(ui, column, param(&format!("{}.voicing", open.id())), chips);

        let response = instance.params.stored.responses()[stage as usize].take();
        let remove = Button::new("", "Removes the response from this project.").named("Remove response");
        if response.is_some() && remove.icon(Icon::Cross).show(ui, buttons.cut_right(ROW)) {
            instance.params.stored.set_response(stage, None);
            if stage.is_custom(instance.edits.settings()) {
                let (mut values, voicing) = (instance.edits.values().clone(), param(&format!("{}.voicing", open.id())));
                values.set(voicing, voicing.default);
                instance.edits.set_all(&values);
            }
        }
        if Button::new("Load response…", "Loads an impulse response of up to 10 s as Custom.").show(ui, buttons) {
            instance.files.ask(REQUESTS[stage as usize]);
        }
        if !task.show(ui, status) {
            let (text, color) = match response {
                Some(response) => {
                    (format!("Custom is “{}”, {:.2} s.", response.name(), response.seconds()), theme::MUTED)
                }
                None if stage.is_custom(instance.edits.settings()) => {
                    ("No response is loaded, so Custom plays the first voicing.".to_owned(), theme::WARNING)
                }
                None => {
                    ("A response that you load is saved with the project and with presets.".to_owned(), theme::FAINT)
                }
            };
            label(ui, status, Align2::LEFT_TOP, &text, theme::CAPTION.colored(color));
        }
    }
}
