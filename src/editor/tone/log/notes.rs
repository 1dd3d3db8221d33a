//! The log's notes, as the project stores them and as CSV.

use serde::{Deserialize, Serialize};

use crate::analysis::tone::{ThirdOctaves, Tone};
use crate::dsp::pitch::{midi_from_hz, note_name};
use crate::editor::worker::Outcome;

const VERSION: u64 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Note {
    pub f0_hz: f64,
    pub b: f64,
    pub b_uncertainty: Option<f64>,
    /// Mean squares.
    pub third_octaves: [f64; ThirdOctaves::CENTRES_HZ.len()],
}

#[derive(Serialize, Deserialize)]
struct Stored<Notes> {
    version: u64,
    notes: Notes,
}

impl Note {
    pub(super) fn of(tone: &Tone) -> Self {
        let (model, third_octaves) = (tone.model, tone.third_octaves.0);
        Self { f0_hz: model.f0_hz, b: model.b, b_uncertainty: tone.b_uncertainty, third_octaves }
    }

    pub(super) fn midi(&self) -> f64 {
        midi_from_hz(self.f0_hz)
    }

    pub(super) fn name(&self) -> String {
        note_name(self.midi().round() as i32)
    }
}

pub(super) fn to_text(notes: &[Note]) -> String {
    serde_json::to_string(&Stored { version: VERSION, notes }).unwrap_or_default()
}

pub(super) fn from_text(text: &str) -> Result<Vec<Note>, &'static str> {
    const DAMAGED: &str = "This project's log is damaged. Clear it to start a new one.";
    let stored: Stored<serde_json::Value> = serde_json::from_str(text).map_err(|_| DAMAGED)?;
    if stored.version > VERSION {
        return Err("This project's log is from a newer Aliquot. Update to open it.");
    }
    let notes: Vec<Note> = serde_json::from_value(stored.notes).map_err(|_| DAMAGED)?;
    notes.iter().all(|note| (1.0..1e5).contains(&note.f0_hz)).then_some(notes).ok_or(DAMAGED)
}

pub(super) fn to_csv(notes: &[Note]) -> Outcome<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["note", "cents", "f0_hz", "b", "b_uncertainty"])?;
    for note in notes {
        writer.write_record([
            note.name(),
            format!("{:.2}", 100.0 * (note.midi() - note.midi().round())),
            format!("{:.5}", note.f0_hz),
            format!("{:.5e}", note.b),
            note.b_uncertainty.map(|doubt| format!("{doubt:.5e}")).unwrap_or_default(),
        ])?;
    }
    Ok(writer.into_inner().map_err(|error| error.into_error())?)
}
