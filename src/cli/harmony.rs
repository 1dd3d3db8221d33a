//! `aliquot harmony`

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::batch::{self, Step};
use super::output::{print_json, print_line, rounded};
use super::{Failure, destinations};
use crate::analysis::harmony::{self, Chord, Harmony, HarmonyError, Key, Note, Take, Triad};
use crate::audio_file::expand_folders;
use crate::dsp::pitch::note_name;
use crate::output_file::{OutputFile, write_whole};

const NOTES_PER_LINE: usize = 12;
/// A longer rest starts a new line of the melody.
const PHRASE_GAP_S: f64 = 1.0;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Recordings of one instrument, each up to 4 hours long, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Print JSON, with the time of every note
    #[arg(long)]
    json: bool,
    /// Write the melody and the chords to this MIDI file, or for several recordings into this folder
    #[arg(long, value_name = "OUT")]
    midi: Option<PathBuf>,
    /// In a folder run, replace results that exist already
    #[arg(long)]
    overwrite: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let files = expand_folders(&arguments.paths)?;
    if files.len() == 1 && files == arguments.paths {
        let outcome = batch::with_progress_bar(|step| analyse(&files[0], arguments.midi.as_deref(), step))?;
        return if arguments.json {
            print_json(&Record::new(&files[0], &outcome))
        } else {
            print_line(&report(&outcome))
        };
    }

    let _folder = arguments.midi.as_deref().map(|folder| batch::result_folder(folder, "mid")).transpose()?;
    let names = batch::result_names(&files);
    let replacing = batch::Replacing::new(arguments.overwrite, &files);
    let outcomes = batch::each_file(&files, |index, step| {
        let midi = arguments.midi.as_ref().map(|folder| folder.join(&names[index]).with_added_extension("mid"));
        midi.iter().try_for_each(|output| replacing.check(output))?;
        analyse(&files[index], midi.as_deref(), step)
    })?;
    let verdict = batch::verdict(&outcomes, "failed");
    let outcomes = outcomes.into_iter().map(|outcome| outcome.unwrap_or_else(|failure| Err(failure.to_string())));
    let results = files.iter().zip(outcomes);
    if arguments.json {
        print_json(&results.map(|(file, outcome)| Record::new(file, &outcome)).collect::<Vec<_>>())?;
    } else {
        let reports = results.map(|(file, outcome)| format!("File    {}\n{}", file.display(), report(&outcome)));
        print_line(&reports.collect::<Vec<_>>().join("\n\n"))?;
    }
    verdict
}

/// The inner error is the reason why a readable recording has no result.
fn analyse(file: &Path, midi: Option<&Path>, step: &Step) -> Result<Result<Harmony, String>, Failure> {
    if let Some(output) = midi {
        destinations::check([(output, "mid")], &[file])?;
        OutputFile::create(output)?;
    }
    let outcome = match harmony::analyse(&Take::File(file), &step.progress) {
        Ok(harmony) => Ok(harmony),
        Err(HarmonyError::NoHarmony(reason)) => Err(reason.to_string()),
        Err(failure) => return Err(failure.into()),
    };
    match (midi, &outcome) {
        (Some(output), Ok(harmony)) => write_whole(output, &harmony.to_midi())?,
        (Some(output), Err(_)) => {
            step.say(format_args!("warning: {} was not written, because no note was found", output.display()));
        }
        (None, _) => {}
    }
    Ok(outcome)
}

fn report(outcome: &Result<Harmony, String>) -> String {
    outcome.as_ref().map_or_else(|reason| format!("Nothing to report: {reason}"), table)
}

const NO_KEY: &str = "a key needs a chord or three different notes";

#[derive(Default, Serialize)]
struct Record {
    file: String,
    key: Option<String>,
    key_confidence: Option<&'static str>,
    key_alternative: Option<String>,
    tuning_cents: Option<f64>,
    duration_s: Option<f64>,
    reason: Option<String>,
    chords: Option<Vec<ChordRecord>>,
    melody: Option<Vec<NoteRecord>>,
    second_voice: Option<Vec<NoteRecord>>,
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
            key: harmony.key.map(|key| key.tonic.to_string()),
            key_confidence: harmony.key.map(|key| key.confidence.name()),
            key_alternative: harmony.key.map(|key| key.alternative.to_string()),
            tuning_cents: Some((harmony.tuning_cents * 10.0).round() / 10.0),
            duration_s: Some(to_milliseconds(harmony.duration_s)),
            reason: harmony.key.is_none().then(|| NO_KEY.into()),
            chords: Some(harmony.chords.iter().map(chord).collect()),
            melody: Some(harmony.melody.iter().filter(|note| !note.is_second_voice).map(note).collect()),
            second_voice: Some(harmony.melody.iter().filter(|note| note.is_second_voice).map(note).collect()),
        }
    }
}

fn table(harmony: &Harmony) -> String {
    let reference_hz = 440.0 * (harmony.tuning_cents / 1200.0).exp2();
    let key_text = |key: Key| format!("{} ({})", key.tonic.key_name(), key.remark());
    let mut lines = vec![
        format!("Key     {}", harmony.key.map_or(format!("not known: {NO_KEY}"), key_text)),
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
    let strokes: Vec<&[Note]> = harmony.melody.chunk_by(|_, next| next.is_second_voice).collect();
    let name = |stroke: &[Note]| stroke.iter().map(|note| note_name(note.midi.into())).collect::<Vec<_>>().join("+");
    let phrases = strokes.chunk_by(|stroke, next| next[0].start_s - stroke[0].end_s < PHRASE_GAP_S);
    lines.extend(phrases.flat_map(|phrase| phrase.chunks(NOTES_PER_LINE)).map(|strokes| {
        let names: Vec<String> = strokes.iter().map(|stroke| format!("{:<3}", name(stroke))).collect();
        format!("{}  {}", clock(strokes[0][0].start_s), names.join(" ").trim_end())
    }));
    lines.join("\n")
}

/// Minutes, seconds and tenths.
fn clock(seconds: f64) -> String {
    let tenths = (seconds * 10.0).round() as u64;
    format!("{:>3}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10)
}
