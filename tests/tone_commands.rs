//! `aliquot tone`, `split`, `string` and `dissonance`, run as a user runs them.

use std::f64::consts::TAU;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

const RATE: u32 = 16_000;
const PARTIALS: usize = 12;

/// A folder to work in.
struct Desk(TempDir);

impl Desk {
    /// With `a2.wav` on it: 110 Hz, with a B of 2e-4.
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("a2.wav", RATE, note(110.0, 2e-4));
        desk
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, rate: u32, samples: impl IntoIterator<Item = f32>) {
        let sample_format = hound::SampleFormat::Float;
        let spec = hound::WavSpec { channels: 1, sample_rate: rate, bits_per_sample: 32, sample_format };
        let mut writer = hound::WavWriter::create(self.path().join(name), spec).unwrap();
        samples.into_iter().for_each(|sample| writer.write_sample(sample).unwrap());
        writer.finalize().unwrap();
    }

    fn read(&self, name: &str) -> Vec<f32> {
        hound::WavReader::open(self.path().join(name)).unwrap().samples().map(Result::unwrap).collect()
    }

    fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    fn run(&self, line: &str) -> Output {
        Command::new(env!("CARGO_BIN_EXE_aliquot")).args(line.split(' ')).current_dir(self.path()).output().unwrap()
    }

    fn prints(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.prints(&format!("{line} --json"))).unwrap()
    }

    fn refuses(&self, line: &str, words: &str) {
        let output = self.run(line);
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && output.stdout.is_empty() && error.contains(words), "{line}: {error}");
    }
}

fn note(f0_hz: f64, b: f64) -> Vec<f32> {
    let hz = |n: f64| n * f0_hz * (1.0 + b * n * n).sqrt();
    let partial = |n: f64, t: f64| 0.1 / n * (-t * (1.0 + 0.1 * n)).exp() * (TAU * hz(n) * t).sin();
    let sample = |t: f64| (1..=PARTIALS).map(|n| partial(n as f64, t)).sum::<f64>() as f32;
    (0..RATE * 3 / 2).map(|i| sample(f64::from(i) / f64::from(RATE))).collect()
}

#[track_caller]
fn assert_within(value: &Value, expected: f64, share: f64) {
    assert!((value.as_f64().unwrap() / expected - 1.0).abs() < share, "{value} against {expected}");
}

fn rows(text: &str) -> Vec<csv::StringRecord> {
    csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect()
}

#[test]
fn one_file_gives_one_object_and_a_table_that_leads_with_the_answer() {
    let desk = Desk::new();
    let tone = desk.json("tone a2.wav");
    assert_within(&tone["f0_hz"], 110.0, 1e-5);
    assert_within(&tone["b"], 2e-4, 1e-3);
    assert!(tone["note"] == "A2" && tone["cents"] == 0.0 && tone["reason"].is_null());
    assert!(tone["b_uncertainty"].as_f64().unwrap() < 1e-6 && tone["phantoms"] == Value::Array(Vec::new()));
    let last = &tone["partials"][PARTIALS - 1];
    assert!(last["n"] == PARTIALS && last["used"] == true && last["db"].as_f64().unwrap() < -40.0);
    assert_within(&last["hz"], 1338.87, 1e-5);
    let table = desk.prints("tone a2.wav");
    assert!(table.starts_with("Note        A2") && table.contains("as stiff as a piano's G3"), "{table}");
}

#[test]
fn the_meters_options_reach_it() {
    let desk = Desk::new();
    let tone = desk.json("tone a2.wav --start 0.25 --end 1 --note a2 --window blackman-harris --partials 8");
    assert!(tone["start_s"] == 0.25 && tone["end_s"] == 1.0 && tone["partials"].as_array().unwrap().len() == 8);
    let tone = desk.json("tone a2.wav --f0 110,01 --b 1.9e-4");
    assert!(tone["f0_hz"] == 110.01 && tone["b"] == 1.9e-4 && tone["b_uncertainty"].is_null());
    desk.refuses("tone a2.wav --start 1 --end 0.5", "later end");
    desk.refuses("tone a2.wav --note H2", "such as E2");
}

#[test]
fn silence_gets_null_and_a_reason_and_is_no_failure() {
    let desk = Desk::new();
    desk.write("quiet.wav", RATE, [0.0; 16_000]);
    let tone = desk.json("tone quiet.wav");
    assert!(tone["b"].is_null() && tone["f0_hz"].is_null() && tone["reason"].as_str().unwrap().contains("silence"));
}

#[test]
fn a_truncated_overlong_or_foreign_file_is_refused_by_name() {
    let desk = Desk::new();
    fs::write(desk.path().join("cut.wav"), &fs::read(desk.path().join("a2.wav")).unwrap()[..30_000]).unwrap();
    fs::write(desk.path().join("text.wav"), "a shopping list, and no sound at all").unwrap();
    desk.write("long.wav", 1000, std::iter::repeat_n(0.0, 1_201_000));
    desk.refuses("tone cut.wav", "cut.wav: it is truncated");
    desk.refuses("tone text.wav", "text.wav: it is not");
    desk.refuses("tone long.wav", "limit of 20 minutes");
    desk.refuses("split long.wav out", "limit of 2 minutes");
}

#[test]
fn a_folder_gives_a_row_for_each_file_and_one_bad_file_does_not_stop_the_rest() {
    let desk = Desk::new();
    assert_eq!(desk.json("tone .").as_array().unwrap().len(), 1);
    desk.write("=Bäss+1.WAV", RATE, note(220.0, 5e-4));
    assert!(desk.prints("tone . --spectrum long-term.csv").contains("Long-term spectrum"));
    let levels: Vec<f64> = rows(&desk.text("long-term.csv")).iter().map(|row| row[1].parse().unwrap()).collect();
    assert_eq!(levels.len(), 30);
    assert!((levels.iter().map(|db| 10_f64.powf(db / 10.0)).sum::<f64>() - 1.0).abs() < 0.01);

    let output = desk.run("tone a2.wav missing.wav =Bäss+1.WAV --csv");
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("missing.wav"));
    let rows = rows(&String::from_utf8(output.stdout).unwrap());
    assert_eq!([&rows[0][1], &rows[1][1], &rows[2][1]], ["A2", "", "A3"]);
    assert_eq!(&rows[2][0], "'=Bäss+1.WAV", "a name must not become a formula");
}

#[test]
fn the_track_has_b_and_each_partials_glide_for_every_frame() {
    let desk = Desk::new();
    desk.prints("tone a2.wav --track track.csv");
    let frames = rows(&desk.text("track.csv"));
    assert!(frames.len() > 30);
    for frame in frames {
        assert_eq!(frame.len(), 5 + PARTIALS);
        assert!((frame[3].parse::<f64>().unwrap() / 2e-4 - 1.0).abs() < 0.01, "{frame:?}");
    }
    desk.refuses("tone a2.wav --track ./a2.wav", "also an input");
    desk.refuses("tone a2.wav --spectrum take.wav", ".csv");
}

#[test]
fn a_splits_files_sum_to_the_input() {
    let desk = Desk::new();
    let input = desk.read("a2.wav");
    for filter in ["emqf", "butterworth --order 21"] {
        let report = desk.json(&format!("split a2.wav lab/out --filter {filter}"));
        let channels = report["channels"].as_array().unwrap();
        assert_eq!(channels.len(), PARTIALS + 2);
        assert!(channels[3]["fit"]["error_db"].as_f64().unwrap() < -20.0);
        let read = |channel: &Value| desk.read(&format!("lab/out/{}", channel["file"].as_str().unwrap()));
        let (files, sum): (Vec<Vec<f32>>, _) = (channels.iter().map(read).collect(), desk.read("lab/out/sum.wav"));
        assert_eq!(sum.len(), input.len());
        for (i, sample) in input.iter().enumerate() {
            assert!((files.iter().map(|file| file[i]).sum::<f32>() - sample).abs() < 1e-6);
            assert!((sum[i] - sample).abs() < 1e-6);
        }
    }
    assert_eq!(rows(&desk.text("lab/out/envelopes.csv"))[0].len(), PARTIALS + 3);
    assert_eq!(desk.path().join("lab/out").read_dir().unwrap().count(), PARTIALS + 4);
}

#[test]
fn edits_and_resynthesis_are_heard_in_the_sum() {
    let desk = Desk::new();
    let db = |tone: &Value, n: usize| tone["partials"][n - 1]["db"].as_f64().unwrap();
    desk.prints("split a2.wav edited --gain 2-3=-6 --mute 5 --sine odd --envelope fitted --add-noise -60 --noise 12");
    let (before, after) = (desk.json("tone a2.wav"), desk.json("tone edited/sum.wav"));
    for (n, change) in [(1, 0.0), (2, -6.0), (3, -6.0), (4, 0.0)] {
        assert!((db(&after, n) - db(&before, n) - change).abs() < 0.3, "partial {n}");
    }
    assert!(after["partials"][4]["n"] == 6 && desk.read("edited/partial_005.wav").iter().all(|&sample| sample == 0.0));

    desk.prints("split a2.wav moved --to-note D3 --to-b 1e-3 --damp 6");
    let moved = desk.json("tone moved/sum.wav");
    assert_within(&moved["f0_hz"], 146.832, 1e-4);
    assert_within(&moved["b"], 1e-3, 0.002);
}

#[test]
fn a_failed_split_leaves_nothing_and_spares_its_input() {
    let desk = Desk::new();
    desk.write("sum.wav", RATE, note(110.0, 2e-4));
    desk.write("quiet.wav", RATE, [0.0; 16_000]);
    desk.refuses("split sum.wav . --mute 1", "also an input");
    desk.refuses("split quiet.wav out", "quiet.wav: there is only silence");
    desk.refuses("split a2.wav out --mute 40", "no partial 40");
    desk.refuses("split a2.wav out --partials 101", "100 at most");
    desk.refuses("split a2.wav quiet.wav", "give a folder");
    assert_eq!(desk.read("sum.wav"), desk.read("a2.wav"));
    assert_eq!(desk.path().read_dir().unwrap().count(), 3);
}

#[test]
fn the_calculator_gives_b_from_tension_or_from_pitch() {
    let desk = Desk::new();
    let string = |options: &str| desk.json(&format!("string {options}"));
    assert_within(&string("--length 404 --diameter 0.947 --tension 701")["b"], 6.88e-4, 0.005);
    assert_within(&string("--length 400 --diameter 1.119 --tension 143.29 --modulus 8.1")["b"], 2.68e-4, 0.005);
    assert_within(&string("--length 25.5in --diameter 0.010in --note E4")["tension_n"], 72.5, 0.01);
    desk.refuses("string --length 0.648 --diameter 0.25 --tension 70", "mm");
}

#[test]
fn stiffness_widens_the_sweetest_octave() {
    let desk = Desk::new();
    let octave = |line: &str| {
        let report = desk.json(line);
        let intervals = report["intervals"].as_array().unwrap();
        intervals.iter().find(|interval| interval["nearest"] == "octave").unwrap()["off_cents"].as_f64().unwrap()
    };
    assert_eq!(octave("dissonance"), 0.0);
    assert!(octave("dissonance --b 1e-3") > 2.0 && octave("dissonance --b -1e-3") < -2.0);
    assert_eq!(rows(&desk.prints("dissonance --csv")).len(), 1366);
}
