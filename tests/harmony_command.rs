//! `aliquot harmony`, run as a user runs it.

use std::f32::consts::TAU;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

const RATE: u32 = 16_000;

/// A second of each chord, in the right channel only.
fn record(folder: &Path, chords: &[&[u8]]) {
    let format =
        hound::WavSpec { channels: 2, sample_rate: RATE, bits_per_sample: 16, sample_format: hound::SampleFormat::Int };
    let mut writer = hound::WavWriter::create(folder.join("take.wav"), format).unwrap();
    for (notes, index) in chords.iter().flat_map(|notes| (0..RATE).map(move |index| (notes, index))) {
        let time = index as f32 / RATE as f32;
        let string = |&midi: &u8| (TAU * 440.0 * ((f32::from(midi) - 69.0) / 12.0).exp2() * time).sin();
        writer.write_sample(0_i16).unwrap();
        writer.write_sample((6000.0 * (-2.0 * time).exp() * notes.iter().map(string).sum::<f32>()) as i16).unwrap();
    }
    writer.finalize().unwrap();
}

fn cadence() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    record(folder.path(), &[&[51, 58, 67], &[56, 60, 63], &[58, 62, 65], &[51, 58, 67]]);
    folder
}

fn harmony(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_aliquot")).current_dir(folder).arg("harmony").args(arguments).output().unwrap()
}

#[test]
fn json_gives_the_key_and_the_chords_and_midi_is_written() {
    let folder = cadence();
    let output = harmony(folder.path(), &["take.wav", "--json", "--midi", "take.mid"]);
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["key"], "Eb:maj");
    assert_eq!(result["key_confidence"], "high");
    assert!(result["key_alternative"].as_str().is_some_and(|key| key != "Eb:maj"));
    let labels: Vec<&Value> = result["chords"].as_array().unwrap().iter().map(|chord| &chord["label"]).collect();
    assert_eq!(labels, ["Eb:maj", "Ab:maj", "Bb:maj", "Eb:maj"]);
    assert_eq!(result["chords"][3]["end_s"], 4.0);
    assert!(["start_s", "end_s", "midi"].iter().all(|field| result["melody"][0][field].is_number()));
    assert_eq!(midly::Smf::parse(&std::fs::read(folder.path().join("take.mid")).unwrap()).unwrap().tracks.len(), 3);
}

#[test]
fn a_folder_gives_an_array_and_a_midi_file_each_and_a_bad_file_stops_nothing() {
    let folder = cadence();
    std::fs::write(folder.path().join("bad.wav"), "no audio").unwrap();
    let output = harmony(folder.path(), &[".", "--json", "--midi", "scores"]);
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(results[0]["key"].is_null() && results[0]["reason"].as_str().unwrap().contains("not WAV"));
    assert_eq!(results[1]["key"], "Eb:maj");
    assert!(!output.status.success() && String::from_utf8(output.stderr).unwrap().contains("1 of 2 files failed"));
    let scores: Vec<_> =
        folder.path().join("scores").read_dir().unwrap().map(|file| file.unwrap().file_name()).collect();
    assert_eq!(scores, ["take.mid"]);
}

#[test]
fn the_table_reads_like_a_chord_chart() {
    let table = String::from_utf8(harmony(cadence().path(), &["take.wav"]).stdout).unwrap();
    assert!(table.starts_with("Key     Eb major (high confidence)") && table.contains("0:01.0  Ab"), "{table}");
}

#[test]
fn the_table_joins_a_double_stop_and_names_the_other_key_when_in_doubt() {
    let folder = tempfile::tempdir().unwrap();
    record(folder.path(), &[&[60, 64], &[62, 65]]);
    let table = String::from_utf8(harmony(folder.path(), &["take.wav"]).stdout).unwrap();
    assert!(table.contains("(low confidence, or ") && table.contains("E4+C4 F4+D4"), "{table}");
    let result: Value = serde_json::from_slice(&harmony(folder.path(), &["take.wav", "--json"]).stdout).unwrap();
    assert_eq!([&result["melody"][1]["note"], &result["second_voice"][1]["note"]], ["F4", "D4"]);
}

#[test]
fn silence_gives_nulls_and_a_reason_and_no_midi_file() {
    let folder = tempfile::tempdir().unwrap();
    record(folder.path(), &[&[]]);
    let output = harmony(folder.path(), &["take.wav", "--json", "--midi", "take.mid"]);
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && result["reason"].as_str().unwrap().contains("silent"));
    assert!(["key", "key_confidence", "chords", "melody"].iter().all(|field| result.get(field) == Some(&Value::Null)));
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn a_failure_names_the_file_and_changes_nothing() {
    let folder = cadence();
    let take = std::fs::read(folder.path().join("take.wav")).unwrap();
    std::fs::write(folder.path().join("cut.wav"), &take[..take.len() / 2]).unwrap();
    for (input, midi, message) in [
        ("cut.wav", "out.mid", "cut.wav: it is truncated"),
        ("take.wav", "./take.wav", "take.wav: it is also an input"),
        ("take.wav", "cut.wav", "cut.wav: that name misleads"),
        ("take.wav", "nowhere/out.mid", "out.mid: its folder does not exist"),
    ] {
        let output = harmony(folder.path(), &[input, "--midi", midi]);
        assert!(!output.status.success() && output.stdout.is_empty());
        assert!(String::from_utf8(output.stderr).unwrap().contains(message), "{message}");
    }
    assert_eq!(std::fs::read(folder.path().join("take.wav")).unwrap(), take);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
