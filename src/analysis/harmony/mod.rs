//! Key, chords and melody of a take, from Mrčela's wavelet transform and the listener.
//!
//! The take is read twice, in overlapping pieces: once for its tuning and level, and once for the rest.

mod attack;
mod chords;
mod chroma;
mod key;
mod legato;
mod melody;
mod midi;
mod onsets;
mod opinions;
mod piano_roll;
mod pieces;
mod reading;
mod short_spectrum;
mod survey;
#[cfg(test)]
mod tests;
mod triad;
mod viterbi;
mod voices;
mod wavelet;

use std::path::Path;

pub(crate) use chords::Chord;
pub(crate) use key::Key;
pub(crate) use melody::Note;
pub(crate) use piano_roll::PianoRoll;
pub(crate) use triad::Triad;

use self::pieces::{Piece, Pieces};
use self::reading::Reading;
use self::survey::Survey;
use super::offset::tapered_mean;
use super::{Cancelled, Progress};
use crate::audio_file::{MonoMix, ReadError, Reader};

const MAX_FILE_SECONDS: f64 = 4.0 * 3600.0;
const MIN_SECONDS: f64 = 0.25;
/// −90 dBFS
const SILENCE: f32 = 3.2e-5;
/// The first reading's share of the work.
const SURVEY_SHARE: f32 = 0.3;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Harmony {
    pub(crate) duration_s: f64,
    /// How far the instrument is from A4 = 440 Hz, within ±50.
    pub(crate) tuning_cents: f64,
    /// `None` when fewer than three different notes were played.
    pub(crate) key: Option<Key>,
    /// In order, and covering the whole take.
    pub(crate) chords: Vec<Chord>,
    /// In order. Notes overlap only in a double stop.
    pub(crate) melody: Vec<Note>,
    pub(crate) piano_roll: PianoRoll,
}

/// Why a take has nothing to report.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoHarmony {
    #[error("the take is shorter than {MIN_SECONDS} s; record at least one whole note or chord")]
    TooShort,
    #[error("the take is silent; check the input and record again")]
    Silent,
    #[error("the take holds no pitched sound; record notes or chords")]
    Unpitched,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum HarmonyError {
    #[error(transparent)]
    NoHarmony(#[from] NoHarmony),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub(crate) enum Take<'a> {
    /// One channel in memory, at 1 to 768 kHz.
    Samples { samples: &'a [f32], rate: u32 },
    /// Streamed, so that its length hardly affects the memory used.
    File(&'a Path),
}

pub(crate) fn analyse(take: &Take, progress: &Progress) -> Result<Harmony, HarmonyError> {
    let mut survey = Survey::new();
    let duration_s = take.read(None, &progress.part(0.0, SURVEY_SHARE), |piece| survey.add(piece))?;
    if duration_s < MIN_SECONDS {
        return Err(NoHarmony::TooShort.into());
    }
    if survey.peak < SILENCE {
        return Err(NoHarmony::Silent.into());
    }
    let tuning_cents = survey.tuning_cents().ok_or(NoHarmony::Unpitched)?;

    let mut reading = Reading::new(duration_s, tuning_cents, survey.peak);
    take.read(Some(duration_s), &progress.part(SURVEY_SHARE, 0.95), |piece| reading.add(piece))?;
    let harmony = reading.finish(&progress.part(0.95, 1.0))?;
    if harmony.melody.is_empty() && harmony.chords.iter().all(|chord| chord.triad.is_none()) {
        return Err(NoHarmony::Unpitched.into());
    }
    Ok(harmony)
}

impl Take<'_> {
    /// Hands over every piece in order, and returns the length in seconds.
    fn read(
        &self,
        known_seconds: Option<f64>,
        progress: &Progress,
        mut visit: impl FnMut(&Piece),
    ) -> Result<f64, HarmonyError> {
        let pieces = match *self {
            Self::Samples { samples, rate } => {
                let mut pieces = Pieces::new(rate);
                for block in samples.chunks(rate as usize) {
                    progress.report((pieces.seconds() * f64::from(rate) / samples.len() as f64) as f32)?;
                    pieces.push(block, &mut visit);
                }
                pieces
            }
            Self::File(path) => {
                let mut reader = Reader::open(path)?.limited_to(MAX_FILE_SECONDS)?;
                let stated_seconds = reader.frames().map(|frames| frames as f64 / f64::from(reader.rate()));
                let seconds = known_seconds.or(stated_seconds).unwrap_or(MAX_FILE_SECONDS).max(MIN_SECONDS);
                let (mut pieces, mut mix) = (Pieces::new(reader.rate()), MonoMix::default());
                let mut offsets: Option<Vec<f32>> = None;
                while let Some(block) = reader.next_block()? {
                    progress.report((pieces.seconds() / seconds) as f32)?;
                    // An offset would turn into a step wherever the mix's weights move.
                    let offsets =
                        offsets.get_or_insert_with(|| block.iter().map(|channel| tapered_mean(channel)).collect());
                    let centred = |(channel, offset): (&Vec<f32>, &f32)| channel.iter().map(|x| x - offset).collect();
                    let channels: Vec<Vec<f32>> = block.iter().zip(&*offsets).map(centred).collect();
                    pieces.push(&mix.mix(&channels), &mut visit);
                }
                pieces
            }
        };
        Ok(pieces.finish(&mut visit))
    }
}
