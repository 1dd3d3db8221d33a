use std::fs;

use tempfile::TempDir;

use super::devices::{NATIVE, launches};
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

/// One run, with its arguments between bars, in which the first launch with `opens` among its arguments opens.
/// Returns those of each launch that is tried, without the usual latency.
fn tried(folder: &TempDir, given: &str, opens: &str) -> Vec<String> {
    let ((mut memory, host), given) = (restored(folder), given.replace("alsa", NATIVE));
    let given: Vec<String> = ["standalone"].into_iter().chain(given.split_terminator('|')).map(String::from).collect();
    let mut tried = Vec::new();
    for launch in launches(&given, memory.devices()) {
        let line = launch.arguments[1..].join("|").replace(NATIVE, "alsa");
        assert_eq!(line.matches("--input-latency").count(), 1);
        tried.push(line.replace("|--input-latency=0.03", ""));
        if line.contains(opens) {
            memory.keep(Some(&launch.devices), &host).unwrap();
            break;
        }
    }
    tried
}

/// One in which everything opens.
fn run(folder: &TempDir, given: &str) -> String {
    tried(folder, given, "").remove(0)
}

#[test]
fn each_back_ends_devices_are_remembered_until_others_are_named_or_they_are_forgotten() {
    let folder = TempDir::new().unwrap();
    for (given, expected) in [
        ("", "--backend=jack"),
        ("-b|alsa|--input-device|USB Box|--tempo|90", "-b|alsa|--input-device|USB Box|--tempo|90"),
        ("", "--backend=alsa|--input-device=USB Box"),
        ("-p128|--input-latency=0.01", "-p128|--input-latency=0.01|--backend=alsa|--input-device=USB Box"),
        ("-p=64", "-p=64|--backend=alsa|--input-device=USB Box|--input-latency=0.01"),
        ("--connect-jack-inputs=a:1|-p|32", "--connect-jack-inputs=a:1|-p|32|--backend=jack"),
        ("--backend|dummy", "--backend|dummy"),
        ("", "--backend=jack|--connect-jack-inputs=a:1"),
        ("-balsa", "-balsa|--input-device=USB Box|--input-latency=0.01|--period-size=64"),
        ("-b|auto|--tempo|90", "--tempo|90|--backend=jack|--connect-jack-inputs=a:1"),
        ("--forget-devices", "--backend=jack"),
        ("-balsa", "-balsa"),
    ] {
        assert_eq!(run(&folder, given), expected);
    }
}

#[test]
fn back_ends_are_tried_in_turn_and_only_what_opened_is_remembered() {
    let folder = TempDir::new().unwrap();
    let in_turn = ["jack", "alsa", "dummy"].map(|backend| format!("--backend={backend}"));
    assert_eq!(
        tried(&folder, "--input-device=Typo", "dummy"),
        in_turn.clone().map(|backend| format!("--input-device=Typo|{backend}"))
    );
    assert_eq!(tried(&folder, "", "alsa"), in_turn[..2]);
    run(&folder, "-bjack");
    assert_eq!(tried(&folder, "--input-device=Box", "alsa").len(), 2);
    for _ in 0..2 {
        assert_eq!(
            tried(&folder, "", "jack"),
            ["--backend=alsa|--input-device=Box", "--backend=alsa", "--backend=jack"]
        );
    }
    assert_eq!(tried(&folder, "-balsa", "-balsa|--input-latency"), ["-balsa|--input-device=Box", "-balsa"]);
    assert_eq!(run(&folder, ""), "--backend=alsa|--input-device=Box");
}

#[test]
fn a_listing_is_tried_once() {
    let folder = TempDir::new().unwrap();
    run(&folder, "-balsa|--output-device=Box");
    assert_eq!(tried(&folder, "--input-device||", "nothing"), ["--input-device||--backend=alsa"]);
    assert_eq!(tried(&folder, "-balsa|--midi-input=", "nothing"), ["-balsa|--midi-input="]);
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
        memory.keep(None, &host).unwrap();
        let (_, host) = restored(&folder);
        assert_eq!((host.values(), host.stored.responses()), (values, [Some(response.clone()), None]));
    }
}

#[test]
fn the_frozen_file_opens_as_its_format_meant_it_and_is_not_written_without_a_change() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(FILE_NAME), FROZEN).unwrap();
    assert_eq!(run(&folder, ""), "--backend=jack|--connect-jack-inputs=system:capture_1");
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
        assert_eq!(run(&folder, ""), "--backend=jack");
    }
}

#[test]
fn the_player_is_told_of_a_run_without_sound() {
    let last = launches(&["standalone".to_owned()], Vec::new()).pop().unwrap();
    assert!(last.remark.unwrap().contains("no sound"));
}
