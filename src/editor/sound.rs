//! The sound that an instance plays, as the `Preset` that undo, A/B and the preset list all pass around.

use super::edits::Edits;
use crate::engine::ResponseStage;
use crate::params::{self, Values};
use crate::presets::Preset;
use crate::state::Stored;

/// The name of the preset that was last loaded or saved.
const NAME_FIELD: &str = "editor.preset";

/// It is empty before the first preset.
pub(super) fn name(stored: &Stored) -> String {
    stored.field(NAME_FIELD).unwrap_or_default()
}

pub(super) fn set_name(stored: &Stored, name: &str) {
    stored.set_field(NAME_FIELD, name.to_owned());
}

/// Unlike a saved preset, it has the player's rig, and the files that no stage is playing.
pub(super) fn whole(edits: &Edits) -> Preset {
    let stored = edits.stored();
    Preset {
        name: name(stored),
        category: String::new(),
        about: String::new(),
        values: edits.values().clone(),
        responses: stored.responses(),
        capture: stored.capture(),
    }
}

/// Gives the instance whatever `to` has in place of `from`. What the two have in common is left as it now is.
pub(super) fn change(edits: &mut Edits, from: &Preset, to: &Preset) {
    let Preset { name, category: _, about: _, values, responses, capture } = to;
    let stored = edits.stored();
    if *name != from.name {
        set_name(stored, name);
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
        changed.set(param, values.get(param));
    }
    if values.targets != from.values.targets {
        changed.targets = values.targets.clone();
    }
    edits.set_all(&changed);
}

/// Plays another whole sound on the player's present rig.
pub(super) fn replace(edits: &mut Edits, mut sound: Preset) {
    let present = whole(edits);
    for param in params::all().iter().filter(|param| !param.in_presets) {
        sound.values.set(param, present.values.get(param));
    }
    change(edits, &present, &sound);
}

/// As `replace`, but a file of the player's stays loaded unless the preset plays one in its place.
pub(super) fn load(edits: &mut Edits, mut preset: Preset) {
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
    replace(edits, preset);
}

/// Whether they would sound alike on one rig, files aside.
pub(super) fn is_alike(a: &Values, b: &Values) -> bool {
    // A host's round trip can move the last digit.
    let is_near = |a: f32, b: f32| (a - b).abs() <= 2e-4 * a.abs().max(b.abs());
    a.targets == b.targets
        && params::all().iter().filter(|param| param.in_presets).all(|param| is_near(a.get(param), b.get(param)))
}

/// The memory that the files take which `from` has and `to` has not.
pub(super) fn bytes_dropped(from: &Preset, to: &Preset) -> usize {
    let replaced = from.responses.iter().zip(&to.responses).filter(|(from, to)| from != to);
    let capture = from.capture.iter().filter(|_| from.capture != to.capture).map(|capture| capture.bytes());
    replaced.filter_map(|(response, _)| response.as_ref()).map(|response| response.bytes()).chain(capture).sum()
}
