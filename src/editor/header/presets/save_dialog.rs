//! Naming a preset.

use egui::{Align2, Key, Ui, vec2};

use super::catalogue::Entry;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, dialog, focus_and_select, label, sentence, text_field};
use crate::presets::{Library, Preset, PresetError};

pub(super) struct SaveDialog {
    /// Only its words count.
    heading: Preset,
    problem: Option<String>,
    /// The player has been told that this name is taken.
    is_warned: bool,
    wants_focus: bool,
}

impl SaveDialog {
    /// A factory preset's description would not fit what the player has made of it.
    pub(super) fn new(name: &str, loaded: Option<&Entry>) -> Self {
        let category = loaded.map(|entry| entry.category.clone()).unwrap_or_default();
        let about = loaded.filter(|entry| entry.path().is_some()).map(|entry| entry.about.clone()).unwrap_or_default();
        let heading = Preset { name: name.to_owned(), category, about, ..Preset::default() };
        Self { heading, problem: None, is_warned: false, wants_focus: true }
    }

    /// Returns whether it is over.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        library: Result<Library, PresetError>,
        save: impl FnOnce(&Library, Preset) -> Result<(), PresetError>,
    ) -> bool {
        let (mut is_confirmed, mut is_cancelled) = (false, false);
        let is_dismissed = dialog(ui, "Save a preset", vec2(460.0, 226.0), |ui, mut rect| {
            let Preset { name, category, about, .. } = &mut self.heading;
            focus_and_select(ui, "Preset name", name, &mut self.wants_focus);
            for (caption, text) in [("Name", name), ("Category", category), ("Description", about)] {
                let mut row = rect.cut_top(30.0);
                label(ui, row.cut_left(72.0), Align2::LEFT_CENTER, caption, theme::CAPTION);
                let field = text_field(ui, row, &format!("Preset {}", caption.to_lowercase()), text);
                if field.changed() {
                    (self.problem, self.is_warned) = (None, false);
                }
                is_confirmed |= field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            }
            let mut foot = rect.cut_bottom(28.0);
            let verb = Button::new(if self.is_warned { "Replace" } else { "Save preset" }, "").filled(theme::BRAND);
            is_confirmed |= verb.show(ui, foot.cut_right(104.0));
            is_cancelled = Button::new("Cancel", "").show(ui, foot.cut_right(76.0));
            let (text, color) = match &self.problem {
                Some(problem) => (problem.as_str(), theme::WARNING),
                None => ("It keeps every stage, their order, and any response in use.", theme::MUTED),
            };
            label(ui, rect, Align2::LEFT_TOP, text, theme::CAPTION.colored(color));
        });
        if is_confirmed {
            let name = self.heading.name.trim();
            self.wants_focus = true;
            if !self.is_warned && library.as_ref().is_ok_and(|library| library.path_for(name).exists()) {
                self.is_warned = true;
                self.problem = Some(format!("You have a preset called “{name}” already. Replace it?"));
            } else {
                self.problem = library.and_then(|library| save(&library, self.heading.clone())).err().map(sentence);
                return self.problem.is_none();
            }
        }
        is_dismissed || is_cancelled
    }
}
