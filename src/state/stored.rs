//! What a project holds besides the parameters: the format's version, the user's files, Motion's targets and the
//! editor's notes.
//!
//! The host's main thread, the editor and its worker all come here. The audio thread never does: files reach it,
//! ready to play, through a mailbox.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use nice_plug::plugin::{ParamValue, PluginState};

use crate::capture::Capture;
use crate::dsp::stage::Format;
use crate::effects::response::Response;
use crate::engine::motion::SLOTS;
use crate::engine::{Parcel, Receiver, ResponseStage, Sender, StageId, mailbox};
use crate::params::formats::{FIRST_FORMAT, FORMAT};
use crate::params::{self, Kind, Range, TARGET_KEYS, Target, Values};

const FORMAT_KEY: &str = "format";

/// The responses have those before it, by `ResponseStage`.
const CAPTURE_MAILBOX: usize = 2;

#[derive(Default)]
pub(crate) struct Stored(Mutex<Contents>);

#[derive(Default)]
struct Contents {
    /// All fields as text, the files' too. One that cannot be read is kept as it came, and saved again.
    fields: BTreeMap<String, String>,
    responses: [Option<Response>; 2],
    capture: Option<Capture>,
    /// The running engine's format, and the way to it.
    engine: Option<(Format, [Sender<Parcel>; 3])>,
    /// What could not be restored, one sentence each.
    problems: Vec<String>,
    loads: u64,
    /// Whether the player has changed something here that would be missed.
    has_new_work: bool,
}

impl Stored {
    /// By `ResponseStage`.
    pub(crate) fn responses(&self) -> [Option<Response>; 2] {
        self.lock().responses.clone()
    }

    /// It prepares the response for the engine, which takes some milliseconds.
    pub(crate) fn set_response(&self, stage: ResponseStage, response: Option<Response>) {
        let text = response.as_ref().map(Response::to_text);
        let mut contents = self.lock();
        contents.keep_file(stage.key(), text);
        contents.play(stage, response);
    }

    pub(super) fn targets(&self) -> [Target; SLOTS] {
        targets_in(&self.lock().fields)
    }

    /// The text of one that is the same already stays as it came.
    pub(super) fn set_targets(&self, targets: &[Target; SLOTS]) {
        let mut contents = self.lock();
        for ((key, before), target) in TARGET_KEYS.into_iter().zip(targets_in(&contents.fields)).zip(targets) {
            match target.id() {
                _ if *target == before => continue,
                Some(id) => contents.fields.insert(key.to_owned(), id.to_owned()),
                None => contents.fields.remove(key),
            };
            contents.has_new_work = true;
        }
    }

    pub(crate) fn capture(&self) -> Option<Capture> {
        self.lock().capture.clone()
    }

    /// As `set_response`.
    pub(crate) fn set_capture(&self, capture: Option<Capture>) {
        let text = capture.as_ref().map(Capture::to_text);
        let mut contents = self.lock();
        contents.keep_file(Capture::KEY, text);
        contents.play_capture(capture);
    }

    /// One of the editor's fields, whose keys start with `editor.`.
    pub(crate) fn field(&self, key: &str) -> Option<String> {
        self.lock().fields.get(key).cloned()
    }

    pub(crate) fn set_field(&self, key: &str, text: String) {
        self.lock().fields.insert(key.to_owned(), text);
    }

    /// As `set_field`, for something that the host should offer to save. `None` removes it.
    pub(crate) fn set_work(&self, key: &str, text: impl Into<Option<String>>) {
        let mut contents = self.lock();
        match text.into() {
            Some(text) => contents.fields.insert(key.to_owned(), text),
            None => contents.fields.remove(key),
        };
        contents.has_new_work = true;
    }

    /// Whether a file or other work has changed since the last call.
    pub(crate) fn take_new_work(&self) -> bool {
        std::mem::take(&mut self.lock().has_new_work)
    }

    /// How often the host has loaded a state, so that the editor knows when to read its fields again.
    pub(crate) fn loads(&self) -> u64 {
        self.lock().loads
    }

    pub(crate) fn take_problems(&self) -> Vec<String> {
        std::mem::take(&mut self.lock().problems)
    }

    /// Starts to serve a new engine, beginning with the present files.
    pub(crate) fn connect(&self, format: Format) -> [Receiver<Parcel>; 3] {
        let [(to_cab, cab), (to_room, room), (to_amp, amp)] = [mailbox(), mailbox(), mailbox()];
        let mut contents = self.lock();
        contents.engine = Some((format, [to_cab, to_room, to_amp]));
        for stage in ResponseStage::ALL {
            let response = contents.responses[stage as usize].take();
            contents.play(stage, response);
        }
        let capture = contents.capture.take();
        contents.play_capture(capture);
        [cab, room, amp]
    }

    pub(crate) fn save(&self) -> BTreeMap<String, String> {
        let mut fields = self.lock().fields.clone();
        // A newer state's fields are kept, so it stays one, and is never migrated twice.
        fields.insert(FORMAT_KEY.to_owned(), format_of(&fields).max(FORMAT).to_string());
        fields
    }

    pub(crate) fn load(&self, fields: &BTreeMap<String, String>) {
        let mut contents = self.lock();
        // Reading a capture puts it through its trial, which is too slow for each of a host's undo steps.
        let has_capture = contents.capture.is_some() && contents.fields.get(Capture::KEY) == fields.get(Capture::KEY);
        contents.fields = fields.clone();
        contents.loads += 1;
        contents.problems.clear();
        if format_of(fields) > FORMAT {
            let problem =
                "This project was saved by a newer Aliquot, so it may sound different; update before saving it.";
            contents.problems.push(problem.to_owned());
        }
        for (slot, target) in targets_in(fields).iter().enumerate() {
            let problem = target.problem(slot).map(|problem| problem.to_string());
            contents.problems.extend(problem.map(|text| if text.ends_with('?') { text } else { text + "." }));
        }
        for stage in ResponseStage::ALL {
            let response = contents.read_file(stage.key(), stage.id(), Response::from_text);
            // Hosts load state to undo, too, and an unchanged room should ring on through that.
            if response != contents.responses[stage as usize] {
                contents.play(stage, response);
            }
        }
        if !has_capture {
            let capture = contents.read_file(Capture::KEY, StageId::Amp, Capture::from_text);
            if capture != contents.capture {
                contents.play_capture(capture);
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Contents {
    fn keep_file(&mut self, key: &str, text: Option<String>) {
        match text {
            Some(text) => self.fields.insert(key.to_owned(), text),
            None => self.fields.remove(key),
        };
        self.has_new_work = true;
    }

    fn read_file<T, E: Display>(&mut self, key: &str, stage: StageId, read: fn(&str) -> Result<T, E>) -> Option<T> {
        read(self.fields.get(key)?).map_err(|cause| self.problems.push(format!("{}: {cause}.", stage.name()))).ok()
    }

    fn play_capture(&mut self, capture: Option<Capture>) {
        if let Some((format, senders)) = &mut self.engine {
            senders[CAPTURE_MAILBOX].send(Parcel::of_capture(capture.as_ref(), *format));
        }
        self.capture = capture;
    }

    fn play(&mut self, stage: ResponseStage, response: Option<Response>) {
        if let Some((format, senders)) = &mut self.engine {
            senders[stage as usize].send(Parcel::of_response(stage, response.as_ref(), *format));
        }
        self.responses[stage as usize] = response;
    }
}

pub(super) fn targets_in(fields: &BTreeMap<String, String>) -> [Target; SLOTS] {
    TARGET_KEYS.map(|key| fields.get(key).map_or(Target::Nothing, |text| Target::from_text(text)))
}

fn format_of(fields: &BTreeMap<String, String>) -> u64 {
    fields.get(FORMAT_KEY).and_then(|format| format.parse().ok()).unwrap_or(FIRST_FORMAT).max(FIRST_FORMAT)
}

/// The parameters, as the state's format meant them.
pub(crate) fn values_in(state: &PluginState) -> Values {
    let format = format_of(&state.fields);
    let mut values = Values::of_format(format);
    for param in params::all() {
        match state.params.get(&param.id) {
            Some(&ParamValue::F32(value)) => values.set(param, value),
            Some(&ParamValue::I32(value)) => values.set(param, value as f32),
            Some(&ParamValue::Bool(value)) => values.set(param, value.into()),
            Some(ParamValue::String(text)) => values.set(param, param.parse(text).unwrap_or(param.default)),
            None => {}
        }
    }
    values.place_newer_stages(format, |stage| state.params.contains_key(&params::position_of(stage).id));
    values
}

/// Gives every parameter a value of its own type and within its range, and brings an older format up to date. The
/// framework would let a missing one keep whatever the instance had before, and clamps nothing.
pub(crate) fn repair_params(state: &mut PluginState) {
    let values = values_in(state);
    let repaired = params::all().iter().map(|param| {
        let value = match (&param.kind, state.params.get(&param.id)) {
            // Rounding would change the bytes of the next save. The engine rounds for itself.
            (Kind::Number(range), Some(&ParamValue::F32(value))) if is_within(range, value) => ParamValue::F32(value),
            (Kind::Number(_), _) => ParamValue::F32(values.get(param)),
            (Kind::Integer { .. } | Kind::Choice(_), _) => ParamValue::I32(values.get(param) as i32),
            (Kind::Switch, _) => ParamValue::Bool(values.get(param) != 0.0),
        };
        (param.id.clone(), value)
    });
    state.params = repaired.collect();
}

/// The framework's own arithmetic may overstep an end in the last digit.
fn is_within(&Range { min, max, .. }: &Range, value: f32) -> bool {
    let slack = 4.0 * f32::EPSILON * (max - min);
    (min - slack..=max + slack).contains(&value)
}
