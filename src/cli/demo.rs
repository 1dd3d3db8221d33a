//! `aliquot demo`

use std::path::PathBuf;

use super::Failure;
use super::output::print;
use crate::analysis::{Progress, tone};
use crate::audio_file::write_wav;
use crate::dsp::pitch::{hz_from_midi, note_name};
use crate::dsp::riff::riff;
use crate::dsp::stage::{Clock, Format};
use crate::dsp::stiff_string::Pluck;
use crate::engine::Outputs;
use crate::output_file::OutputFolder;
use crate::presets::Library;

const RATE: u32 = 48_000;

const PRESETS: [&str; 8] = [
    "Dry",
    "Singing Lead",
    "Organ",
    "Wide Chorus",
    "Clean Fundamental Fuzz",
    "Odd Partials Only",
    "Piano-stiff String",
    "Bell",
];

/// The note for the meter: a guitar's low E.
const NOTE: i32 = 40;
const NOTE_B: f64 = 1.2e-4;
const NOTE_SECONDS: f64 = 3.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Where the WAV files go
    #[arg(value_name = "DIR", default_value = "aliquot-demo")]
    folder: PathBuf,
}

pub(super) fn run(Arguments { folder }: &Arguments) -> Result<(), Failure> {
    let _folder = OutputFolder::create(folder)?;
    let (format, riff) = (Format::new(RATE as f32, 2), riff(RATE.into()));
    let mut report = format!("A synthesised riff through {} presets, in {}:\n", PRESETS.len(), folder.display());
    for (number, name) in (1..).zip(PRESETS) {
        let preset = Library::built_in(name)?;
        let mut engine = preset.engine(format, Outputs::MainOnly);
        let mut left = riff.clone();
        left.resize(riff.len() + format.samples(engine.tail_seconds()), 0.0);
        let mut right = left.clone();
        engine.process(&mut [&mut left, &mut right], Clock::new(None, Some(0.0)), &mut |_| {});
        let file = format!("{number}-{}.wav", name.to_lowercase().replace(' ', "-"));
        write_wav(&folder.join(&file), RATE, &[left, right])?;
        report += &format!("  {file:<31}{}\n", preset.about);
    }

    let pluck = Pluck { b: NOTE_B, ..Pluck::new(hz_from_midi(NOTE.into())) };
    let note = pluck.render(NOTE_SECONDS, RATE.into());
    write_wav(&folder.join("note.wav"), RATE, &[&note])?;
    let model = tone::measure(&note, RATE.into(), &tone::Settings::default(), &Progress::default())?.model;
    report += &format!("\nThe inharmonicity meter on note.wav, an {}:\n", note_name(NOTE));
    report += &format!("  made with  f0 {:.3} Hz, B {:.3e}\n", pluck.f0_hz, pluck.b);
    report += &format!("  measured   f0 {:.3} Hz, B {:.3e}, {}\n", model.f0_hz, model.b, tone::likeness(model.b));
    print(report)
}
