//! Why a recording has no B.

use crate::analysis::Cancelled;

/// Its text is one sentence that gives the cause and the cure.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub(crate) enum NoReading {
    #[error("there is only silence; check the input and its level")]
    Silence,
    #[error("there is noise but no steady pitch; play one note and let it ring")]
    Noise,
    #[error("more than one note is sounding, as in a chord or a phrase; play one string, or name the note")]
    Chord,
    #[error("the note is heavily clipped, which hides its stiffness; record it clean, at a lower level")]
    Clipped { f0_hz: f64 },
    #[error(
        "the note is too short: {seconds:.2} s can be measured, and {needed_s:.2} s are needed; let it ring longer"
    )]
    TooShort { seconds: f64, needed_s: f64 },
    #[error("fewer than three partials stand out; play a brighter note, nearer the bridge")]
    TooFewPartials { f0_hz: f64 },
    #[error("no series of partials starts at the given note; check its octave, or leave the note out")]
    NotThatNote,
    #[error("the segment lies outside the recording, which lasts {seconds:.2} s; choose an earlier start")]
    OutsideRecording { seconds: f64 },
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl NoReading {
    /// The pitch, where that much could be measured.
    pub(crate) fn f0_hz(&self) -> Option<f64> {
        match self {
            Self::Clipped { f0_hz } | Self::TooFewPartials { f0_hz } => Some(*f0_hz),
            _ => None,
        }
    }
}
