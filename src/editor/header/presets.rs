//! The preset that is loaded, and the ways to another.

use egui::{Align2, Rect, Role, Ui, vec2};

use super::preset_dialogs::{SaveDialog, browse};
use super::preset_entry::{Entry, Source};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, Icon, describe, label, sense_click, sentence, well};
use crate::engine::ResponseStage;
use crate::params::{self, Values};
use crate::presets::{Library, Preset, PresetError, factory};

/// The name of the preset that was last loaded or saved.
const NAME_FIELD: &str = "editor.preset";

#[derive(Default)]
pub(crate) struct Presets {
    /// The user's own, unless this names another.
    pub library: Option<Library>,
    /// The factory's, and then the user's.
    entries: Vec<Entry>,
    /// The entry that the arrows step on from.
    place: Option<usize>,
    name: Option<String>,
    /// What the named preset holds, if that is known.
    saved: Option<Values>,
    is_browsing: bool,
    saving: Option<SaveDialog>,
}

impl Presets {
    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        if instance.is_freshly_loaded {
            self.name = instance.params.stored.field(NAME_FIELD);
            self.find_place();
            self.saved = self.place.and_then(|place| self.entries[place].read().ok()).map(|preset| preset.values);
        }
        if Button::new("Save", "Saves this sound as a preset of your own.").show(ui, rect.cut_right(50.0)) {
            self.saving = Some(SaveDialog::new(self.name.clone().unwrap_or_default()));
        }
        well(ui, rect);
        let inside = rect.shrink(3.0);
        let (previous, next) = (inside.with_max_x(inside.left() + 22.0), inside.with_min_x(inside.right() - 22.0));
        let middle = inside.shrink2(vec2(24.0, 0.0));
        for (icon, name, arrow, step) in
            [(Icon::Previous, "Previous preset", previous, -1), (Icon::Next, "Next preset", next, 1)]
        {
            if Button::new("", name).named(name).icon(icon).show(ui, arrow) {
                self.scan();
                let from = self.place.map_or(-isize::from(step > 0), |place| place as isize);
                self.load((from + step).rem_euclid(self.entries.len() as isize) as usize, instance);
            }
        }
        let response = sense_click(ui, middle, "Presets");
        describe(&response, Role::Button, "Presets", "Opens the list of presets. A dot marks unsaved changes.", None);
        let ink = if response.hovered() { theme::BRAND } else { theme::TEXT };
        let (name, room) = (self.name.as_deref().unwrap_or("Choose a preset"), middle.shrink2(vec2(7.0, 4.0)));
        let text = label(ui, room, Align2::CENTER_CENTER, name, theme::BODY.colored(ink));
        if self.is_edited(instance.edits.values()) {
            ui.painter().circle_filled(text.right_center() + vec2(5.0, 0.0), 2.2, theme::BRAND);
        }
        if response.clicked() {
            self.scan();
            self.is_browsing = true;
        }
        self.show_dialogs(ui, instance);
    }

    fn show_dialogs(&mut self, ui: &mut Ui, instance: &mut Instance) {
        if self.is_browsing
            && let Some(chosen) = browse(ui, &self.entries, self.place, &mut self.is_browsing)
        {
            self.load(chosen, instance);
        }
        if let Some(mut dialog) = self.saving.take() {
            let is_done = dialog.show(ui, self.library(), |library, name| {
                let preset = Preset::capture(name, instance.edits.values(), &instance.params.stored.responses());
                let path = library.save(&preset)?;
                instance.announce(format!("Saved as {}", path.display()));
                self.adopt(preset, instance);
                self.find_place();
                Ok(())
            });
            self.saving = (!is_done).then_some(dialog);
        }
    }

    fn library(&self) -> Result<Library, PresetError> {
        self.library.clone().map_or_else(Library::of_user, Ok)
    }

    fn scan(&mut self) {
        let built_in = factory().iter().map(|preset| Entry {
            name: preset.name.clone(),
            category: &preset.category,
            about: &preset.about,
            source: Source::Factory(preset),
        });
        let own = self.library().map(|library| library.files()).unwrap_or_default().into_iter().map(|path| Entry {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            category: "Yours",
            about: "",
            source: Source::File(path),
        });
        self.entries = built_in.chain(own).collect();
    }

    /// A preset of the user's comes before the factory's of the same name.
    fn find_place(&mut self) {
        self.scan();
        let own = self.name.as_ref().zip(self.library().ok()).map(|(name, library)| library.path_for(name));
        self.place = self.entries.iter().rposition(|entry| match &entry.source {
            Source::Factory(preset) => self.name.as_ref() == Some(&preset.name),
            Source::File(path) => own.as_ref() == Some(path),
        });
    }

    fn load(&mut self, place: usize, instance: &mut Instance) {
        self.place = Some(place);
        let preset = match self.entries[place].read() {
            Ok(preset) => preset,
            Err(problem) => return instance.complain(problem),
        };
        for (stage, response) in ResponseStage::ALL.into_iter().zip(&preset.responses) {
            if response.is_some() || stage.is_custom(&preset.values.settings()) {
                instance.params.stored.set_response(stage, response.clone());
            }
        }
        let mut values = instance.edits.values().clone();
        for param in params::all().iter().filter(|param| param.in_presets) {
            values.set(param, preset.values.get(param));
        }
        values.targets = preset.values.targets.clone();
        instance.edits.set_all(&values);
        instance.notice = None;
        if !preset.about.is_empty() {
            instance.announce(&preset.about);
        }
        let problems: Vec<String> = values.target_problems().map(sentence).collect();
        if !problems.is_empty() {
            instance.complain(problems.join(" "));
        }
        self.adopt(preset, instance);
    }

    fn adopt(&mut self, preset: Preset, instance: &Instance) {
        instance.params.stored.set_field(NAME_FIELD, preset.name.clone());
        (self.name, self.saved) = (Some(preset.name), Some(preset.values));
    }

    fn is_edited(&self, values: &Values) -> bool {
        // A host's round trip can move the last digit.
        let differs = |a: f32, b: f32| (a - b).abs() > 2e-4 * a.abs().max(b.abs());
        let mut sound = params::all().iter().filter(|param| param.in_presets);
        self.saved.as_ref().is_some_and(|saved| {
            saved.targets != values.targets || sound.any(|param| differs(saved.get(param), values.get(param)))
        })
    }
}
