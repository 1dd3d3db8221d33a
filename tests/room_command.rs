//! `aliquot room`, run as a user runs it.

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// `hall.wav` decays in 0.5 s, with a reflection 6 dB down at 10 ms, and steady noise in its second channel.
/// `silence.wav` is silent, and `text.wav` is not audio.
fn recordings() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: 48_000,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    for (name, level) in [("hall.wav", 1.0), ("silence.wav", 0.0)] {
        let mut writer = hound::WavWriter::create(folder.path().join(name), format).unwrap();
        for index in 0..30_000_u16 {
            let sample = match index {
                0 => 1.0,
                480 => 0.5,
                _ => 0.1 * (random.f32() - 0.5) * 1e-3_f32.powf(f32::from(index) / 24_000.0),
            };
            writer.write_sample(level * sample).unwrap();
            writer.write_sample(random.f32() - 0.5).unwrap();
        }
        writer.finalize().unwrap();
    }
    std::fs::write(folder.path().join("text.wav"), "not audio").unwrap();
    folder
}

/// Whether it succeeded, and what it printed.
fn room(arguments: &str) -> (bool, String) {
    let folder = recordings();
    let mut command = Command::new(env!("CARGO_BIN_EXE_aliquot"));
    let output = command.current_dir(folder.path()).arg("room").args(arguments.split(' ')).output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

fn json(arguments: &str) -> Value {
    serde_json::from_str(&room(&format!("{arguments} --json")).1).unwrap()
}

#[test]
fn json_gives_every_figure_of_the_first_channel() {
    let result = json("hall.wav");
    assert!((result["t30_s"].as_f64().unwrap() - 0.5).abs() < 0.02);
    for field in ["/edt_s", "/c50_db", "/c80_db", "/boundary_ms", "/octaves/4/t20_s", "/multifractal/late/area_ratio"] {
        assert!(result.pointer(field).is_some_and(Value::is_number), "{field}");
    }
    let is_strong = |reflection: &&Value| reflection["db"].as_f64().unwrap() > -7.0;
    let strong: Vec<&Value> = result["reflections"].as_array().unwrap().iter().filter(is_strong).collect();
    assert!(strong.len() == 1 && (strong[0]["ms"].as_f64().unwrap() - 10.0).abs() < 0.05);
}

#[test]
fn clipped_claps_on_the_right_channel_are_measured_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut random) = (folder.path().join("claps.wav"), fastrand::Rng::with_seed(1));
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::create(&path, format).unwrap();
    for index in (0..30_000_u16).chain(0..30_000) {
        writer.write_sample(random.i16(-2..=2)).unwrap();
        writer.write_sample((2e5 * (random.f32() - 0.5) * 1e-3_f32.powf(f32::from(index) / 14_400.0)) as i16).unwrap();
    }
    writer.finalize().unwrap();
    let printed = |options: &[&str]| {
        let output = Command::new(env!("CARGO_BIN_EXE_aliquot")).arg("room").arg(&path).args(options).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let result: Value = serde_json::from_str(&printed(&["--json"])).unwrap();
    assert!((result["t20_s"].as_f64().unwrap() - 0.3).abs() < 0.015 && result["edt_s"].is_null());
    assert!(result["channel"] == 2 && result["claps"].as_array().unwrap().len() == 2);
    assert!(result["warning"].as_str().unwrap().contains("clipped"));
    let table = printed(&[]);
    assert!(table.contains("channel 2, the mean of 2 claps") && table.contains("Warning: the sound is clipped"));
}

#[test]
fn each_option_changes_the_experimental_figures_and_not_the_standard_ones() {
    let plain = json("hall.wav");
    for (option, field) in
        [("--detector waveform", "reflections"), ("--measure sum", "reflections"), ("--form squared", "multifractal")]
    {
        let result = json(&format!("hall.wav {option}"));
        assert_ne!(result[field], plain[field], "{option}");
        assert_eq!(result["octaves"], plain["octaves"]);
    }
}

#[test]
fn silence_gives_nulls_and_a_reason_and_succeeds() {
    let result = json("silence.wav");
    assert!(["t30_s", "reflections", "boundary_ms"].iter().all(|field| result.get(field) == Some(&Value::Null)));
    assert!(result["reason"].as_str().unwrap().contains("silent"));
    assert!(matches!(room("silence.wav"), (true, table) if table.starts_with("Not measured")));
}

#[test]
fn the_table_says_which_figures_are_standard_and_which_experimental() {
    let (_, table) = room("hall.wav");
    assert!(table.starts_with("Standard figures (ISO 3382)") && table.matches("(experimental)").count() == 3);
}

#[test]
fn one_bad_file_in_a_folder_fails_the_run_but_does_not_stop_the_rest() {
    let (succeeded, table) = room(".");
    assert!(!succeeded && table.lines().nth(1).unwrap().starts_with("hall.wav"));
    let results = json(".");
    assert!(results[0]["t30_s"].is_number() && results[2]["reason"].as_str().unwrap().contains("not WAV"));
    assert_eq!(room("text.wav"), (false, String::new()));
}
