//! The options that choose devices: those of this run, filled up with those of the last.

use std::collections::BTreeMap;

pub(super) const FORGET: &str = "--forget-devices";

const BACKEND: &str = "backend";
const INPUT_LATENCY: &str = "input-latency";
/// In seconds. The framework's own 150 ms is too late to play to.
const USUAL_INPUT_LATENCY: &str = "0.03";

/// The framework's, each with its short form.
const OPTIONS: [(&str, Option<&str>); 13] = [
    (BACKEND, Some("-b")),
    ("audio-layout", Some("-l")),
    ("sample-rate", Some("-r")),
    ("period-size", Some("-p")),
    (INPUT_LATENCY, None),
    ("input-capacity", None),
    ("input-device", None),
    ("output-device", None),
    ("midi-input", None),
    ("midi-output", None),
    ("connect-jack-inputs", None),
    ("connect-jack-midi-input", None),
    ("connect-jack-midi-output", None),
];

/// Values by their option's long name.
pub(super) type Devices = BTreeMap<String, String>;

pub(super) struct Launch {
    /// For the framework, with the program's name first.
    pub arguments: Vec<String>,
    /// Those of them that come from the last run.
    pub recalled: Vec<String>,
    /// To be remembered once they have opened.
    pub devices: Devices,
}

impl Launch {
    pub(super) fn new(given: &[String], mut remembered: Devices) -> Self {
        let mut arguments: Vec<String> = given.iter().filter(|argument| *argument != FORGET).cloned().collect();
        let mut devices = named_in(&arguments);
        // One back end's devices mean nothing to another.
        let is_other_backend =
            devices.get(BACKEND).zip(remembered.get(BACKEND)).is_some_and(|(now, before)| now != before);
        if is_other_backend || arguments.len() < given.len() {
            remembered.clear();
        }
        remembered.retain(|name, _| !devices.contains_key(name) && OPTIONS.iter().any(|(known, _)| known == name));
        let recalled: Vec<String> = remembered.iter().map(|(name, value)| format!("--{name}={value}")).collect();
        devices.extend(remembered);
        arguments.extend(recalled.clone());
        if !devices.contains_key(INPUT_LATENCY) {
            arguments.push(format!("--{INPUT_LATENCY}={USUAL_INPUT_LATENCY}"));
        }
        // An empty name only asks for a list.
        devices.retain(|_, value| !value.is_empty());
        Self { arguments, recalled, devices }
    }
}

fn named_in(arguments: &[String]) -> Devices {
    let mut devices = Devices::new();
    for (place, argument) in arguments.iter().enumerate().skip(1) {
        for (name, short) in OPTIONS {
            let long = argument.strip_prefix("--").and_then(|argument| argument.strip_prefix(name));
            let rest = long.filter(|rest| rest.is_empty() || rest.starts_with('='));
            let value = match rest.or_else(|| argument.strip_prefix(short?)) {
                Some("") => arguments.get(place + 1).map_or("", String::as_str),
                Some(attached) => attached.strip_prefix('=').unwrap_or(attached),
                None => continue,
            };
            devices.insert(name.to_owned(), value.to_owned());
        }
    }
    devices
}
