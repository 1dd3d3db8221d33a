//! One file's reading, as JSON and CSV give it.

use std::path::Path;

use serde::Serialize;

use crate::analysis::tone::{Frame, NoReading, Tone, likeness};
use crate::cli::output::{inert, rounded, significant};
use crate::dsp::pitch::{cents, midi_from_hz, note_name};

#[derive(Default, Serialize)]
pub(super) struct Record {
    pub file: String,
    pub note: Option<String>,
    pub cents: Option<f64>,
    pub f0_hz: Option<f64>,
    pub b: Option<f64>,
    pub b_uncertainty: Option<f64>,
    pub pfd_b: Option<f64>,
    pub confidence: Option<&'static str>,
    pub likeness: Option<String>,
    pub misfit_cents: Option<f64>,
    pub start_s: Option<f64>,
    pub end_s: Option<f64>,
    pub warning: Option<&'static str>,
    pub reason: Option<String>,
    pub partials: Vec<PartialRecord>,
    pub phantoms: Vec<PhantomRecord>,
}

#[derive(Serialize)]
pub(super) struct PartialRecord {
    pub n: usize,
    pub hz: f64,
    pub db: f64,
    pub sharp_cents: f64,
    pub miss_cents: f64,
    pub m2m: f64,
    pub used: bool,
}

#[derive(Serialize)]
pub(super) struct PhantomRecord {
    pub n: usize,
    pub hz: f64,
    pub db: f64,
}

impl Record {
    pub(super) const CSV_HEADER: [&str; 15] = [
        "file",
        "note",
        "cents",
        "f0_hz",
        "b",
        "b_uncertainty",
        "pfd_b",
        "confidence",
        "misfit_cents",
        "start_s",
        "end_s",
        "partials",
        "phantoms",
        "warning",
        "reason",
    ];

    pub(super) fn new(path: &Path, reading: &Result<Tone, NoReading>) -> Self {
        let tone = match reading {
            Ok(tone) => tone,
            Err(reason) => return Self::unmeasured(path, reason).with_pitch(reason.f0_hz()),
        };
        let partials = tone.partials.iter().map(|partial| PartialRecord {
            n: partial.n,
            hz: rounded(partial.hz, 4),
            db: rounded(partial.db, 2),
            sharp_cents: rounded(partial.sharp_cents(tone.model), 2),
            miss_cents: rounded(partial.miss_cents(tone.model), 2),
            m2m: rounded(partial.prominence, 1),
            used: partial.used,
        });
        let phantoms = tone.phantoms.iter();
        Self {
            file: path.display().to_string(),
            b: Some(significant(tone.model.b)),
            b_uncertainty: tone.b_uncertainty.map(significant),
            pfd_b: Some(significant(tone.pfd_b)),
            confidence: Some(tone.confidence.name()),
            warning: tone.warning(),
            likeness: Some(likeness(tone.model.b)),
            misfit_cents: (!tone.partials.is_empty()).then(|| rounded(tone.misfit_cents(), 3)),
            start_s: Some(rounded(tone.segment.start_s, 4)),
            end_s: Some(rounded(tone.segment.end_s, 4)),
            partials: partials.collect(),
            phantoms: phantoms.map(|p| PhantomRecord { n: p.n, hz: rounded(p.hz, 4), db: rounded(p.db, 2) }).collect(),
            ..Self::default()
        }
        .with_pitch(Some(tone.model.f0_hz))
    }

    pub(super) fn unmeasured(path: &Path, reason: &impl ToString) -> Self {
        Self { file: path.display().to_string(), reason: Some(reason.to_string()), ..Self::default() }
    }

    fn with_pitch(self, f0_hz: Option<f64>) -> Self {
        let midi = f0_hz.map(midi_from_hz);
        Self {
            f0_hz: f0_hz.map(|hz| rounded(hz, 5)),
            note: midi.map(|midi| note_name(midi.round() as i32)),
            cents: midi.map(|midi| rounded(100.0 * (midi - midi.round()), 2)),
            ..self
        }
    }

    pub(super) fn csv_row(&self) -> impl Serialize {
        (
            (inert(&self.file), &self.note, self.cents, self.f0_hz, self.b, self.b_uncertainty, self.pfd_b),
            (self.confidence, self.misfit_cents, self.start_s, self.end_s),
            (self.partials.len(), self.phantoms.len(), self.warning, &self.reason),
        )
    }
}

/// The header and rows of `--track`: one row for each frame, with a column for each partial's glide.
pub(super) fn track(tone: &Tone, frames: &[Frame]) -> (Vec<String>, Vec<Vec<Option<f64>>>) {
    let fixed = ["time_s", "f0_hz", "glide_cents", "b", "b_uncertainty"].map(String::from);
    let header = fixed.into_iter().chain(tone.partials.iter().map(|partial| format!("partial_{}_cents", partial.n)));
    let rows = frames.iter().map(|frame| {
        let fixed = [
            Some(rounded(frame.time_s, 4)),
            Some(rounded(frame.f0_hz, 4)),
            Some(rounded(cents(frame.f0_hz, tone.model.f0_hz), 2)),
            frame.b.map(|(b, _)| significant(b)),
            frame.b.map(|(_, uncertainty)| significant(uncertainty)),
        ];
        let glides = tone.partials.iter().map(|overall| {
            let now = frame.partials.iter().find(|partial| partial.n == overall.n)?;
            Some(rounded(cents(now.hz, overall.hz), 2))
        });
        fixed.into_iter().chain(glides).collect()
    });
    (header.collect(), rows.collect())
}
