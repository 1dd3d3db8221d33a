//! The options that choose devices: those of this run, filled up with what each back end last opened.

use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const FORGET: &str = "--forget-devices";

const BACKEND: &str = "backend";
const INPUT_LATENCY: &str = "input-latency";
/// In seconds. The framework's own 150 ms is too late to play to.
const USUAL_INPUT_LATENCY: &str = "0.03";

const AUTO: &str = "auto";
const JACK: &str = "jack";
const DUMMY: &str = "dummy";
/// The platform's own back end.
pub(super) const NATIVE: &str = match (cfg!(target_os = "macos"), cfg!(windows)) {
    (true, _) => "core-audio",
    (_, true) => "wasapi",
    _ => "alsa",
};

/// The native back end's. An empty name asks for a list.
const LISTED: [&str; 4] = ["input-device", "output-device", "midi-input", "midi-output"];

/// The framework's, each with its short form and the back ends that heed it.
const OPTIONS: [(&str, Option<&str>, &[&str]); 13] = [
    (BACKEND, Some("-b"), &[]),
    ("audio-layout", Some("-l"), &[JACK, NATIVE]),
    ("sample-rate", Some("-r"), &[NATIVE]),
    ("period-size", Some("-p"), &[NATIVE]),
    (INPUT_LATENCY, None, &[NATIVE]),
    ("input-capacity", None, &[NATIVE]),
    (LISTED[0], None, &[NATIVE]),
    (LISTED[1], None, &[NATIVE]),
    (LISTED[2], None, &[NATIVE]),
    (LISTED[3], None, &[NATIVE]),
    ("connect-jack-inputs", None, &[JACK]),
    ("connect-jack-midi-input", None, &[JACK]),
    ("connect-jack-midi-output", None, &[JACK]),
];

/// One back end's values by their option's long name, its own name among them.
pub(super) type Devices = BTreeMap<String, String>;

/// One attempt to open a back end.
pub(super) struct Launch {
    /// For the framework, with the program's name first.
    pub arguments: Vec<String>,
    /// What the player should know before it.
    pub remark: Option<String>,
    /// To be remembered once it has opened, the latest first.
    pub devices: Vec<Devices>,
}

/// What to try in turn. Each names its back end, since the framework's `auto` passes a silent one off as a success.
pub(super) fn launches(given: &[String], mut remembered: Vec<Devices>) -> Vec<Launch> {
    let mut arguments: Vec<String> = given.iter().filter(|argument| *argument != FORGET).cloned().collect();
    if arguments.len() < given.len() {
        remembered.clear();
    }
    let (named, backend_place) = named_in(&arguments);
    let chosen = backend_of(&named).filter(|&backend| backend != AUTO);
    if chosen.is_none() {
        arguments.drain(backend_place);
    }
    let launch = |backend: &str, recalled: &[String], remark: Option<String>, devices: Vec<Devices>| {
        let backend = chosen.is_none().then(|| format!("--{BACKEND}={backend}"));
        let mut arguments: Vec<String> = arguments.iter().chain(&backend).chain(recalled).cloned().collect();
        if !named_in(&arguments).0.contains_key(INPUT_LATENCY) {
            arguments.push(format!("--{INPUT_LATENCY}={USUAL_INPUT_LATENCY}"));
        }
        Launch { arguments, remark, devices }
    };
    let asks_for_list = LISTED.iter().any(|&name| named.get(name).is_some_and(String::is_empty));
    if asks_for_list && chosen.is_none_or(|backend| backend == NATIVE) {
        return vec![launch(NATIVE, &[], None, remembered)];
    }

    let goes_on_natively =
        remembered.first().and_then(backend_of) == Some(NATIVE) && named.keys().all(|name| heeds(NATIVE, name));
    let backends = match chosen {
        Some(backend) => vec![backend],
        None if goes_on_natively => vec![NATIVE, JACK, DUMMY],
        None => vec![JACK, NATIVE, DUMMY],
    };
    let mut launches = Vec::new();
    for backend in backends {
        let is_its = |devices: &Devices| backend_of(devices) == Some(backend);
        let mut devices = remembered.iter().find(|devices| is_its(devices)).cloned().unwrap_or_default();
        devices.retain(|name, _| heeds(backend, name) && !named.contains_key(name));
        let recalled: Vec<String> = devices.iter().map(|(name, value)| format!("--{name}={value}")).collect();

        let mut kept = remembered.clone();
        // A back end that only stands in for another does not become the player's choice.
        if backend != DUMMY && named.keys().any(|name| name == BACKEND || heeds(backend, name)) {
            devices.extend(named.clone().into_iter().filter(|(name, value)| heeds(backend, name) && !value.is_empty()));
            devices.insert(BACKEND.to_owned(), backend.to_owned());
            kept.retain(|devices| !is_its(devices));
            kept.insert(0, devices);
        }
        if recalled.is_empty() {
            let is_last_resort = backend == DUMMY && chosen.is_none();
            let remark = is_last_resort.then(|| "No back end has opened, so there will be no sound.".to_owned());
            launches.push(launch(backend, &[], remark, kept));
        } else {
            let remark = format!("As last time with {backend}: {}. {FORGET} starts afresh.", recalled.join(" "));
            launches.push(launch(backend, &recalled, Some(remark), kept.clone()));
            let remark = "Trying without the devices of last time, which stay remembered.".to_owned();
            launches.push(launch(backend, &[], Some(remark), kept));
        }
    }
    launches
}

fn backend_of(devices: &Devices) -> Option<&str> {
    devices.get(BACKEND).map(String::as_str)
}

fn heeds(backend: &str, option: &str) -> bool {
    OPTIONS.iter().any(|(name, _, backends)| *name == option && backends.contains(&backend))
}

/// The options, and the arguments that name the back end.
fn named_in(arguments: &[String]) -> (Devices, Range<usize>) {
    let (mut devices, mut backend_place) = (Devices::new(), 0..0);
    for (place, argument) in arguments.iter().enumerate().skip(1) {
        for (name, short, _) in OPTIONS {
            let long = argument.strip_prefix("--").and_then(|argument| argument.strip_prefix(name));
            let rest = long.filter(|rest| rest.is_empty() || rest.starts_with('='));
            let (value, count) = match rest.or_else(|| argument.strip_prefix(short?)) {
                Some("") => (arguments.get(place + 1).map_or("", String::as_str), 2),
                Some(attached) => (attached.strip_prefix('=').unwrap_or(attached), 1),
                None => continue,
            };
            devices.insert(name.to_owned(), value.to_owned());
            if name == BACKEND {
                backend_place = place..place + count;
            }
        }
    }
    (devices, backend_place)
}
