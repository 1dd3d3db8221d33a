use std::fs;

use tempfile::TempDir;

use super::devices::{Devices, Launch};
use super::memory::{FILE_NAME, Memory};
use crate::effects::response::Response;
use crate::engine::ResponseStage;
use crate::params::{self, Values};
use crate::presets::factory;
use crate::state::HostParams;

const FROZEN: &str = include_str!("../../../tests/frozen/standalone-1.json");

fn restored(folder: &TempDir) -> (Memory, HostParams) {
    let (mut memory, host) = (Memory::in_folder(Some(folder.path())), HostParams::default());
    memory.restore_sound(&host);
    (memory, host)
}

/// One run, with its arguments between bars. Returns those that the framework gets.
fn run(folder: &TempDir, given: &str) -> String {
    let (mut memory, host) = restored(folder);
    let given: Vec<String> = ["standalone"].into_iter().chain(given.split_terminator('|')).map(String::from).collect();
    let launch = Launch::new(&given, memory.devices());
    assert!(launch.recalled.iter().all(|argument| launch.arguments.contains(argument) && !given.contains(argument)));
    memory.keep(&launch.devices, &host).unwrap();
    launch.arguments[1..].join("|")
}

#[test]
fn devices_are_remembered_until_others_are_named_or_they_are_forgotten() {
    let folder = TempDir::new().unwrap();
    for (given, expected) in [
        ("", "--input-latency=0.03"),
        ("-b|alsa|--input-device|USB Box|--tempo|90", "-b|alsa|--input-device|USB Box|--tempo|90|--input-latency=0.03"),
        ("", "--backend=alsa|--input-device=USB Box|--input-latency=0.03"),
        ("-p128|--input-latency=0.01", "-p128|--input-latency=0.01|--backend=alsa|--input-device=USB Box"),
        ("-p=64", "-p=64|--backend=alsa|--input-device=USB Box|--input-latency=0.01"),
        ("--backend|jack|--connect-jack-inputs=a:1", "--backend|jack|--connect-jack-inputs=a:1|--input-latency=0.03"),
        ("--midi-input||", "--midi-input||--backend=jack|--connect-jack-inputs=a:1|--input-latency=0.03"),
        ("", "--backend=jack|--connect-jack-inputs=a:1|--input-latency=0.03"),
        ("--forget-devices", "--input-latency=0.03"),
        ("", "--input-latency=0.03"),
    ] {
        assert_eq!(run(&folder, given), expected);
    }
}

#[test]
fn every_factory_sound_comes_back_with_the_rig_and_the_response() {
    let (folder, response) = (TempDir::new().unwrap(), Response::new("Box", 48_000, vec![vec![0.5, 0.25]]).unwrap());
    for preset in factory() {
        let ((mut memory, host), mut values) = (restored(&folder), preset.values.clone());
        ["input.level=4.5", "motion.target4=drive.gain"]
            .into_iter()
            .for_each(|setting| _ = values.assign(setting).unwrap());
        host.set_values(&values);
        host.stored.set_response(ResponseStage::Cab, Some(response.clone()));
        memory.keep(&Devices::new(), &host).unwrap();
        let (_, host) = restored(&folder);
        assert_eq!((host.values(), host.stored.responses()), (values, [Some(response.clone()), None]));
    }
}

#[test]
fn the_frozen_file_opens_as_its_format_meant_it_and_is_not_written_without_a_change() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(FILE_NAME), FROZEN).unwrap();
    assert_eq!(run(&folder, ""), "--backend=jack|--connect-jack-inputs=system:capture_1|--input-latency=0.03");
    let (_, host) = restored(&folder);
    let ids = ["drive.on", "drive.gain", "input.level", "partials.voices"];
    assert_eq!(ids.map(|id| host.values().get(params::find(id).unwrap())), [1.0, 33.5, -3.0, 1.0]);
    assert_eq!(host.stored.field("editor.preset").as_deref(), Some("Crunch"));
    assert_eq!(fs::read_to_string(folder.path().join(FILE_NAME)).unwrap(), FROZEN);
}

#[test]
fn a_damaged_file_gives_a_fresh_start() {
    let folder = TempDir::new().unwrap();
    for damaged in [&FROZEN[..FROZEN.len() / 2], r#"{"devices": {"help": "me"}, "state": 4}"#] {
        fs::write(folder.path().join(FILE_NAME), damaged).unwrap();
        assert_eq!(restored(&folder).1.values(), Values::default());
        assert_eq!(run(&folder, ""), "--input-latency=0.03");
    }
}
