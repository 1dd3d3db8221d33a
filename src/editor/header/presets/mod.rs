//! The preset that is loaded, and the ways to another.

mod browser;
mod catalogue;
mod save_dialog;

use browser::{Browser, Request, Stock};
use catalogue::Entry;
use egui::{Align2, Rect, Role, Ui, vec2};
use save_dialog::SaveDialog;

use crate::editor::instance::Instance;
use crate::editor::sound::{Origin, Saved, Title};
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, Icon, describe, label, sense_click, sentence, well};
use crate::presets::{Library, Preset, PresetError};

#[derive(Default)]
pub(crate) struct Presets {
    /// The user's own, unless this names another.
    pub library: Option<Library>,
    entries: Vec<Entry>,
    /// The entry that the arrows step on from.
    place: Option<usize>,
    title: Title,
    /// What the named preset holds, if that is known.
    saved: Option<Saved>,
    browser: Browser,
    is_browsing: bool,
    saving: Option<SaveDialog>,
}

impl Presets {
    pub(crate) fn is_browsing(&self) -> bool {
        self.is_browsing
    }

    pub(crate) fn leaves_space_to_host(&self) -> bool {
        self.is_browsing && !self.browser.is_searching_or_asking()
    }

    pub(crate) fn close(&mut self) {
        (self.is_browsing, self.saving) = (false, None);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        if instance.is_freshly_loaded {
            self.start_over(instance);
        } else if self.title != Title::of(&instance.params.stored) {
            // Undo and A/B bring presets that are listed already.
            self.follow_title(instance);
        }
        if Button::new("Save", "Saves this sound as a preset of your own.").show(ui, rect.cut_right(50.0)) {
            self.saving = Some(SaveDialog::new(&self.title.name, self.loaded()));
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
                let place = (from + step).rem_euclid(self.entries.len() as isize) as usize;
                self.load(place, instance).unwrap_or_else(|problem| instance.complain(problem));
            }
        }
        let response = sense_click(ui, middle, "Presets");
        let has_changes = self.saved.as_ref().is_some_and(|saved| !saved.is_playing(&instance.edits));
        let help = "Opens the list of presets. A dot marks unsaved changes.";
        describe(&response, Role::Button, "Presets", help, Some(has_changes));
        let ink = if response.hovered() { theme::BRAND } else { theme::TEXT };
        let name = if self.title.name.is_empty() { "Choose a preset" } else { &self.title.name };
        let text = label(ui, middle.shrink2(vec2(7.0, 4.0)), Align2::CENTER_CENTER, name, theme::BODY.colored(ink));
        if has_changes {
            ui.painter().circle_filled(text.right_center() + vec2(5.0, 0.0), 2.2, theme::BRAND);
        }
        if response.clicked() {
            self.scan();
            instance.preferences.read();
            self.browser.open();
            self.is_browsing = true;
        }
        self.show_dialogs(ui, instance);
    }

    fn show_dialogs(&mut self, ui: &mut Ui, instance: &mut Instance) {
        if self.is_browsing {
            let favourites = &instance.preferences.favourites();
            for request in self.browser.show(ui, Stock { entries: &self.entries, favourites, loaded: self.place }) {
                let outcome = self.grant(request, instance);
                self.browser.answer(outcome.err().map(sentence));
            }
        }
        if let Some(mut dialog) = self.saving.take() {
            let is_done = dialog.show(ui, self.library(), |library, heading| {
                let sound = Preset::of(
                    &heading.name,
                    instance.edits.values(),
                    &instance.params.stored.responses(),
                    instance.params.stored.capture(),
                );
                let path = library.save(&Preset { category: heading.category, about: heading.about, ..sound })?;
                instance.announce(format!("Saved as {}", path.display()));
                instance.history.name_sound(&instance.edits, Origin::Own.title(&library.heading(&path).name));
                self.start_over(instance);
                Ok(())
            });
            self.saving = (!is_done).then_some(dialog);
        }
    }

    fn grant(&mut self, request: Request, instance: &mut Instance) -> Result<(), PresetError> {
        match request {
            Request::Close => self.is_browsing = false,
            Request::Load(place) => self.load(place, instance)?,
            Request::Star(place) => {
                let key = self.entries[place].key();
                let was_favourite = instance.preferences.favourites().contains(&key);
                instance.preferences.change_favourites(|keys| match was_favourite {
                    true => keys.retain(|other| *other != key),
                    false => keys.push(key),
                })?;
            }
            Request::Rename(place, name) => {
                let (entry, library) = (self.entries[place].clone(), self.library()?);
                let Some(path) = entry.path() else { return Ok(()) };
                let title = Origin::Own.title(&library.heading(&library.rename(path, &name)?).name);
                instance.history.rename_sound(&instance.edits, &entry.title(), &title);
                self.start_over(instance);
                instance.preferences.change_favourites(|keys| {
                    keys.iter_mut().filter(|key| **key == entry.key()).for_each(|key| key.clone_from(&title.key));
                })?;
            }
            Request::Delete(place) => {
                let entry = self.entries[place].clone();
                entry.path().map(|path| Library::delete(path)).transpose()?;
                self.start_over(instance);
                instance.announce(format!("“{}” is deleted. Its sound plays on, and Save would keep it", entry.name));
                instance.preferences.change_favourites(|keys| keys.retain(|key| *key != entry.key()))?;
            }
        }
        Ok(())
    }

    fn library(&self) -> Result<Library, PresetError> {
        self.library.clone().map_or_else(Library::of_user, Ok)
    }

    fn loaded(&self) -> Option<&Entry> {
        self.entries.get(self.place?)
    }

    /// Files may have come and gone, so the place is found again.
    fn scan(&mut self) {
        let key = self.loaded().map(Entry::key);
        self.entries = catalogue::scan(self.library().ok().as_ref());
        self.place = key.and_then(|key| self.entries.iter().position(|entry| entry.key() == key));
    }

    /// An older project has only a name, which goes to the factory's preset first: that one cannot be deleted.
    fn follow_title(&mut self, instance: &Instance) {
        self.title = Title::of(&instance.params.stored);
        self.place = self.entries.iter().position(|entry| self.title.means(&entry.title()));
        self.saved = self.loaded().map(|entry| Saved::new(entry.values.clone(), &instance.params.stored));
    }

    fn start_over(&mut self, instance: &Instance) {
        self.scan();
        self.follow_title(instance);
    }

    /// A broken preset becomes the place too, so that it can be stepped over, renamed or deleted.
    fn load(&mut self, place: usize, instance: &mut Instance) -> Result<(), PresetError> {
        self.place = Some(place);
        let preset = self.entries[place].read()?;
        let values = preset.values.clone();
        instance.load_preset(preset, self.entries[place].origin());
        (self.title, self.saved) = (self.entries[place].title(), Some(Saved::new(values, &instance.params.stored)));
        Ok(())
    }
}
