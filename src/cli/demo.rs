//! `aliquot demo`

use std::path::PathBuf;

use super::file_set::FileSet;
use super::output::print;
use super::{Failure, interrupt};
use crate::analysis::{Progress, tone};
use crate::audio_file::write_wav;
use crate::dsp::pitch::{hz_from_midi, note_name};
use crate::dsp::riff::{chords, riff};
use crate::dsp::stage::{Clock, Format};
use crate::dsp::stiff_string::Pluck;
use crate::engine::Outputs;
use crate::presets::Library;

const RATE: u32 = 48_000;

const PRESETS: [&str; 13] = [
    "Dry",
    "Singing Lead",
    "Organ",
    "Wide Chorus",
    "Clean Fundamental Fuzz",
    "Odd Partials Only",
    "Piano-stiff String",
    "Bell",
    "Unfolding Chord",
    "Church Bell",
    "Dig-in Bell",
    "Bowed Swell",
    "Frozen Pad",
];

/// The note for the meter: a guitar's low E.
const NOTE: i32 = 40;
const NOTE_FILE: &str = "note.wav";
const NOTE_B: f64 = 1.2e-4;
const NOTE_SECONDS: f64 = 3.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Where the WAV files go
    #[arg(value_name = "DIR", default_value = "aliquot-demo")]
    folder: PathBuf,
}

pub(super) fn run(Arguments { folder }: &Arguments) -> Result<(), Failure> {
    let file_name = |(number, name): (usize, &str)| format!("{number}-{}.wav", name.to_lowercase().replace(' ', "-"));
    let names: Vec<String> = (1..).zip(PRESETS).map(file_name).chain([NOTE_FILE.to_owned()]).collect();
    let files = FileSet::create(folder, names.clone(), None)?;
    let (format, riff) = (Format::new(RATE as f32, 2), [riff(RATE.into()), chords(RATE.into())].concat());
    let mut report =
        format!("A synthesised riff and chords through {} presets, in {}:\n", PRESETS.len(), folder.display());
    for (file, name) in names.iter().zip(PRESETS) {
        interrupt::check()?;
        let preset = Library::built_in(name)?;
        let mut engine = preset.engine(format, Outputs::MainOnly);
        let (mut left, mut right, clock) = (riff.clone(), riff.clone(), Clock::new(None, Some(0.0)));
        engine.process(&mut [&mut left, &mut right], clock, &mut |_| {});
        engine.thaw();
        for side in [&mut left, &mut right] {
            side.resize(riff.len() + format.samples(engine.tail_seconds()), 0.0);
        }
        let tail = &mut [&mut left[riff.len()..], &mut right[riff.len()..]];
        engine.process(tail, clock.after(riff.len(), format.rate), &mut |_| {});
        write_wav(&files.draft(file), RATE, &[left, right])?;
        report += &format!("  {file:<31}{}\n", preset.about);
    }

    let pluck = Pluck { b: NOTE_B, ..Pluck::new(hz_from_midi(NOTE.into())) };
    let note = pluck.render(NOTE_SECONDS, RATE.into());
    write_wav(&files.draft(NOTE_FILE), RATE, &[&note])?;
    let model = tone::measure(&note, RATE.into(), &tone::Settings::default(), &Progress::default())?.model;
    report += &format!("\nThe inharmonicity meter on {NOTE_FILE}, an {}:\n", note_name(NOTE));
    report += &format!("  made with  f0 {:.3} Hz, B {:.3e}\n", pluck.f0_hz, pluck.b);
    report += &format!("  measured   f0 {:.3} Hz, B {:.3e}, {}\n", model.f0_hz, model.b, tone::likeness(model.b));
    files.finish()?;
    print(report)
}
