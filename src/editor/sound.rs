//! The sound that an instance plays, as undo, A/B and the preset list pass it around.

use super::edits::Edits;
use crate::capture::Capture;
use crate::effects::response::Response;
use crate::engine::ResponseStage;
use crate::params::{self, Values};
use crate::presets::Preset;
use crate::state::Stored;

const NAME_FIELD: &str = "editor.preset";
const KEY_FIELD: &str = "editor.preset_key";

/// Where a preset comes from. Each can have one of the same name.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Factory,
    Own,
    Dropped,
}

impl Origin {
    pub(super) fn title(self, name: &str) -> Title {
        Title { name: name.to_owned(), key: format!("{}/{name}", ["factory", "own", "dropped"][self as usize]) }
    }
}

/// Which preset was last loaded or saved. It is empty before the first.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Title {
    pub name: String,
    /// Such as `own/Bell`. An older project has none.
    pub key: String,
}

impl Title {
    pub(super) fn of(stored: &Stored) -> Self {
        let [name, key] = [NAME_FIELD, KEY_FIELD].map(|field| stored.field(field).unwrap_or_default());
        Self { name, key }
    }

    pub(super) fn store(&self, stored: &Stored) {
        stored.set_field(NAME_FIELD, self.name.clone());
        stored.set_field(KEY_FIELD, self.key.clone());
    }

    pub(super) fn means(&self, preset: &Self) -> bool {
        self.name == preset.name && (self.key.is_empty() || self.key == preset.key)
    }
}

/// Unlike a preset, it has the player's rig, and the files that no stage is playing.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Sound {
    pub title: Title,
    pub values: Values,
    /// By `ResponseStage`.
    pub responses: [Option<Response>; 2],
    pub capture: Option<Capture>,
}

impl Sound {
    /// The address and the size of each of its files.
    pub(super) fn allocations(&self) -> impl Iterator<Item = (usize, usize)> {
        self.responses.iter().flatten().map(Response::allocation).chain(self.capture.iter().map(Capture::allocation))
    }
}

pub(super) fn whole(edits: &Edits) -> Sound {
    let stored = edits.stored();
    Sound {
        title: Title::of(stored),
        values: edits.values().clone(),
        responses: stored.responses(),
        capture: stored.capture(),
    }
}

/// Gives the instance whatever `to` has in place of `from`. What the two have in common is left as it now is, and so
/// is a parameter that the host has moved away from `from`.
pub(super) fn change(edits: &mut Edits, from: &Sound, to: &Sound) {
    let Sound { title, values, responses, capture } = to;
    let stored = edits.stored();
    if *title != from.title {
        title.store(stored);
    }
    for (stage, response) in ResponseStage::ALL.into_iter().zip(responses) {
        if *response != from.responses[stage as usize] {
            stored.set_response(stage, response.clone());
        }
    }
    if *capture != from.capture {
        stored.set_capture(capture.clone());
    }
    let mut changed = edits.values().clone();
    for param in params::all().iter().filter(|param| values.get(param) != from.values.get(param)) {
        if is_near(changed.get(param), from.values.get(param)) {
            changed.set(param, values.get(param));
        }
    }
    if values.targets != from.values.targets {
        changed.targets = values.targets.clone();
    }
    edits.set_all(&changed);
}

/// Plays another whole sound on the player's present rig.
pub(super) fn replace(edits: &mut Edits, mut sound: Sound) {
    let present = whole(edits);
    for param in params::all().iter().filter(|param| !param.in_presets) {
        sound.values.set(param, present.values.get(param));
    }
    change(edits, &present, &sound);
}

/// As `replace`, but a file of the player's stays loaded unless the preset plays one in its place.
pub(super) fn load(edits: &mut Edits, mut preset: Preset, origin: Origin) {
    let settings = preset.values.settings();
    for (stage, own) in ResponseStage::ALL.into_iter().zip(edits.stored().responses()) {
        let response = &mut preset.responses[stage as usize];
        if response.is_none() && !stage.is_custom(&settings) {
            *response = own;
        }
    }
    if preset.capture.is_none() && !settings.amp.plays_capture() {
        preset.capture = edits.stored().capture();
    }
    let Preset { name, category: _, about: _, values, responses, capture } = preset;
    replace(edits, Sound { title: origin.title(&name), values, responses, capture });
}

/// What a preset would hold of an instance, for telling whether that has changed.
pub(super) struct Saved {
    values: Values,
    files: ([Option<Response>; 2], Option<Capture>),
}

impl Saved {
    /// A preset's files are not read for this, so they are taken to be those that are loaded now.
    pub(super) fn new(values: Values, stored: &Stored) -> Self {
        Self { files: played_files(&values, stored), values }
    }

    pub(super) fn is_playing(&self, edits: &Edits) -> bool {
        let (saved, now) = (&self.values, edits.values());
        let mut params = params::all().iter().filter(|param| param.in_presets);
        saved.targets == now.targets
            && params.all(|param| is_near(saved.get(param), now.get(param)))
            && self.files == played_files(saved, edits.stored())
    }
}

fn played_files(values: &Values, stored: &Stored) -> ([Option<Response>; 2], Option<Capture>) {
    let Preset { responses, capture, .. } = Preset::of("", values, &stored.responses(), stored.capture());
    (responses, capture)
}

/// A host's round trip can move the last digit.
fn is_near(a: f32, b: f32) -> bool {
    (a - b).abs() <= 2e-4 * a.abs().max(b.abs())
}
