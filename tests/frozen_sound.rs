//! Stored presets sound as they did in the release that brought their format.
//!
//! Each `tests/frozen/sound-N.txt` holds presets of format N, with the levels that its release made of `phrase`. To
//! record a new one, put the presets in it and run this test with `RECORD_WITH` as the released
//! `aliquot`'s full path. Levels that are there already are never recorded again.

use std::f64::consts::{PI, TAU};
use std::path::Path;
use std::process::Command;

use realfft::RealFftPlanner;

const RATE: usize = 48_000;
const PRESET_START: &str = "# Aliquot preset\n";
const LEVELS_START: &str = "# dB:";

/// A second each, as the starts and MIDI numbers of plucks: a bass line, a melody and two chords. Every frozen level
/// depends on these, so they and `phrase` can never change.
const PARTS: [&[(f64, i32)]; 3] = [
    &[(0.0, 28), (0.4, 35), (0.7, 43)],
    &[(0.0, 52), (0.25, 59), (0.45, 67), (0.65, 76)],
    &[(0.0, 45), (0.01, 52), (0.02, 57), (0.03, 61), (0.5, 50), (0.51, 57), (0.52, 65)],
];

/// Stiff strings, each damped where the next note or chord starts.
fn phrase() -> Vec<f64> {
    let mut samples = vec![0.0; PARTS.len() * RATE];
    for (part, plucks) in samples.chunks_mut(RATE).zip(PARTS) {
        for &(start, midi) in plucks {
            let end = plucks.iter().map(|pluck| pluck.0).find(|&next| next > start + 0.1).unwrap_or(1.0);
            let f0_hz = 440.0 * (f64::from(midi - 69) / 12.0).exp2();
            let partials = (1..=40).map(f64::from).map(|n| (n, n * f0_hz * (1.0 + 1e-4 * n * n).sqrt()));
            for (n, hz) in partials.filter(|&(_, hz)| hz < 10_000.0) {
                let amplitude = 0.15 * (PI * 0.17 * n).sin() / n;
                let span = &mut part[(start * RATE as f64) as usize..(end * RATE as f64) as usize];
                for (index, sample) in span.iter_mut().enumerate() {
                    let time = index as f64 / RATE as f64;
                    let edges = (time / 0.002).min((end - start - time) / 0.02).min(1.0);
                    *sample += amplitude * edges * (-time * (1.5 + hz / 700.0)).exp() * (TAU * hz * time).sin();
                }
            }
        }
    }
    samples
}

fn write_phrase(path: &Path) {
    let sample_format = hound::SampleFormat::Float;
    let format = hound::WavSpec { channels: 2, sample_rate: RATE as u32, bits_per_sample: 32, sample_format };
    let mut file = hound::WavWriter::create(path, format).unwrap();
    phrase().iter().flat_map(|sample| [*sample, 0.7 * sample]).for_each(|side| file.write_sample(side as f32).unwrap());
    file.finalize().unwrap();
}

/// The octaves from 22 Hz to 11 kHz, no lower than 35 dB under the loudest.
fn octave_levels(mut second: Vec<f32>) -> Vec<f32> {
    for (index, sample) in second.iter_mut().enumerate() {
        *sample *= (PI * (index as f64 + 0.5) / RATE as f64).sin() as f32 / RATE as f32;
    }
    let transform = RealFftPlanner::new().plan_fft_forward(RATE);
    let mut bins = transform.make_output_vec();
    transform.process(&mut second, &mut bins).unwrap();
    let power = |octave: usize| bins[22 << octave..44 << octave].iter().map(|bin| bin.norm_sqr()).sum::<f32>();
    let levels: Vec<f32> = (0..9).map(|octave| 10.0 * (4.0 * power(octave) + 1e-10).log10()).collect();
    let floor = levels.iter().copied().fold(f32::MIN, f32::max) - 35.0;
    levels.iter().map(|level| level.max(floor)).collect()
}

/// One row for each side of each part.
fn play(program: &Path, folder: &Path, preset: &str) -> Vec<Vec<f32>> {
    std::fs::write(folder.join("old.aliquot"), preset).unwrap();
    let arguments = ["render", "in.wav", "out.wav", "--preset", "old.aliquot"];
    let output = Command::new(program).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let samples: Vec<f32> =
        hound::WavReader::open(folder.join("out.wav")).unwrap().samples().map(Result::unwrap).collect();
    let sides = |part: &[f32]| [0, 1].map(|side| octave_levels(part.iter().skip(side).step_by(2).copied().collect()));
    samples.chunks(2 * RATE).flat_map(sides).collect()
}

fn with_levels(preset: &str, rows: &[Vec<f32>]) -> String {
    let line = |row: &Vec<f32>| row.iter().fold(LEVELS_START.to_owned(), |line, db| format!("{line} {db:.1}")) + "\n";
    format!("{PRESET_START}{}\n\n{}\n", preset.trim_end(), rows.iter().map(line).collect::<String>())
}

fn check(path: &Path) {
    let folder = tempfile::tempdir().unwrap();
    write_phrase(&folder.path().join("in.wav"));
    let mut text = std::fs::read_to_string(path).unwrap();
    if let Some(release) = std::env::var_os("RECORD_WITH").filter(|_| !text.contains(LEVELS_START)) {
        let record = |preset| with_levels(preset, &play(release.as_ref(), folder.path(), preset));
        text = text.split(PRESET_START).skip(1).map(record).collect();
        std::fs::write(path, &text).unwrap();
    }
    let mut changes = Vec::new();
    for preset in text.split(PRESET_START).skip(1) {
        let rows = preset.lines().filter_map(|line| line.strip_prefix(LEVELS_START));
        let then: Vec<f32> = rows.flat_map(str::split_whitespace).map(|db| db.parse().unwrap()).collect();
        let now = play(env!("CARGO_BIN_EXE_aliquot").as_ref(), folder.path(), preset).concat();
        let name = preset.lines().find_map(|line| line.strip_prefix("name = ")).unwrap();
        assert_eq!(now.len(), then.len(), "the levels of {name} are not recorded");
        changes.push((now.iter().zip(then).map(|(now, then)| (now - then).abs()).fold(0.0, f32::max), name));
    }
    changes.sort_by(|a, b| b.0.total_cmp(&a.0));
    changes.truncate(6);
    println!("The largest changes from {}, in dB: {changes:.2?}", path.display());
    assert!(changes[0].0 <= 1.0, "{} no longer sounds as it did", changes[0].1);
}

#[test]
fn presets_of_every_released_format_keep_every_octave_within_1_db() {
    let sample = |format| Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/frozen/sound-{format}.txt"));
    check(&sample(1));
    (2..).map(sample).take_while(|path| path.exists()).for_each(|path| check(&path));
}
