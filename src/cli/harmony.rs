//! `aliquot harmony`

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::output::{print_json, print_line, rounded};
use super::{Failure, destinations};
use crate::analysis::Progress;
use crate::analysis::harmony::{self, Chord, Harmony, HarmonyError, Note, Take, Triad};
use crate::dsp::pitch::note_name;
use crate::output_file::{OutputFile, write_whole};

const NOTES_PER_LINE: usize = 12;
/// A longer rest starts a new line of the melody.
const PHRASE_GAP_S: f64 = 1.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A recording of one instrument, up to 4 hours long
    file: PathBuf,
    /// Print JSON, with the time of every note
    #[arg(long)]
    json: bool,
    /// Write the melody and the chords to this MIDI file
    #[arg(long, value_name = "OUT")]
    midi: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    if let Some(output) = &arguments.midi {
        destinations::check([(output.as_path(), "mid")], &[&arguments.file])?;
        OutputFile::create(output)?;
    }
    let outcome = match with_progress_bar(|progress| harmony::analyse(&Take::File(&arguments.file), progress)) {
        Ok(harmony) => Ok(harmony),
        Err(HarmonyError::NoHarmony(reason)) => Err(reason.to_string()),
        Err(failure) => return Err(failure.into()),
    };
    match (&arguments.midi, &outcome) {
        (Some(output), Ok(harmony)) => write_whole(output, &harmony.to_midi())?,
        (Some(output), Err(_)) => eprintln!("warning: {} was not written, because no note was found", output.display()),
        (None, _) => {}
    }
    match &outcome {
        _ if arguments.json => print_json(&Record::new(&arguments.file, &outcome)),
        Ok(harmony) => print_line(&table(harmony)),
        Err(reason) => print_line(&format!("Nothing to report: {reason}")),
    }
}

/// The bar is drawn on standard error, only if that is a terminal and the work is not over at once.
fn with_progress_bar<T>(work: impl FnOnce(&Progress) -> T) -> T {
    const STEPS: u16 = 1000;
    let progress = &Progress::default();
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{bar:40} {percent}%, {eta} left").expect("the template is valid");
            let bar = ProgressBar::new(STEPS.into()).with_style(style);
            while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((progress.fraction() * f32::from(STEPS)) as u64);
            }
            bar.finish_and_clear();
        });
        let _ends_the_bar_when_dropped = working;
        work(progress)
    })
}

const NO_KEY: &str = "a key needs a chord or three different notes";

#[derive(Default, Serialize)]
struct Record {
    file: String,
    key: Option<String>,
    tuning_cents: Option<f64>,
    duration_s: Option<f64>,
    reason: Option<String>,
    chords: Option<Vec<ChordRecord>>,
    melody: Option<Vec<NoteRecord>>,
}

#[derive(Serialize)]
struct ChordRecord {
    start_s: f64,
    end_s: f64,
    label: String,
}

#[derive(Serialize)]
struct NoteRecord {
    start_s: f64,
    end_s: f64,
    midi: u8,
    note: String,
    db: f32,
}

impl Record {
    fn new(path: &Path, outcome: &Result<Harmony, String>) -> Self {
        let file = path.display().to_string();
        let harmony = match outcome {
            Ok(harmony) => harmony,
            Err(reason) => return Self { file, reason: Some(reason.clone()), ..Self::default() },
        };
        let to_milliseconds = |seconds: f64| rounded(seconds, 3);
        let chord = |chord: &Chord| ChordRecord {
            start_s: to_milliseconds(chord.start_s),
            end_s: to_milliseconds(chord.end_s),
            label: chord.triad.map_or("N".into(), |triad| triad.to_string()),
        };
        let note = |note: &Note| NoteRecord {
            start_s: to_milliseconds(note.start_s),
            end_s: to_milliseconds(note.end_s),
            midi: note.midi,
            note: note_name(note.midi.into()),
            db: (note.db * 10.0).round() / 10.0,
        };
        Self {
            file,
            key: harmony.key.map(|key| key.to_string()),
            tuning_cents: Some((harmony.tuning_cents * 10.0).round() / 10.0),
            duration_s: Some(to_milliseconds(harmony.duration_s)),
            reason: harmony.key.is_none().then(|| NO_KEY.into()),
            chords: Some(harmony.chords.iter().map(chord).collect()),
            melody: Some(harmony.melody.iter().map(note).collect()),
        }
    }
}

fn table(harmony: &Harmony) -> String {
    let reference_hz = 440.0 * (harmony.tuning_cents / 1200.0).exp2();
    let mut lines = vec![
        format!("Key     {}", harmony.key.map_or(format!("not known: {NO_KEY}"), Triad::key_name)),
        format!("Tuning  {:+} cents (A4 = {reference_hz:.1} Hz)", harmony.tuning_cents.round() as i32),
        "\nChords".into(),
    ];
    lines.extend(
        harmony
            .chords
            .iter()
            .map(|chord| format!("{}  {}", clock(chord.start_s), chord.triad.map_or("no chord".into(), Triad::symbol))),
    );
    lines.push(if harmony.melody.is_empty() { "\nNo melody" } else { "\nMelody" }.into());
    let phrases = harmony.melody.chunk_by(|note, next| next.start_s - note.end_s < PHRASE_GAP_S);
    lines.extend(phrases.flat_map(|phrase| phrase.chunks(NOTES_PER_LINE)).map(|notes| {
        let names: Vec<String> = notes.iter().map(|note| format!("{:<3}", note_name(note.midi.into()))).collect();
        format!("{}  {}", clock(notes[0].start_s), names.join(" ").trim_end())
    }));
    lines.join("\n")
}

/// Minutes, seconds and tenths.
fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{:>3}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}
