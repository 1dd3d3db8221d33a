//! A pitch to start from, and how far the bank may move from it.

use super::settings::PitchRange;
use crate::dsp::pitch::hz_from_midi;

/// In semitones: from a MIDI key, to follow a bend, and from a fixed note, to find its tuning.
const MIDI_REACH: f64 = 3.5;
const FIXED_REACH: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Proposal {
    pub hz: f32,
    pub lowest_hz: f32,
    pub highest_hz: f32,
}

impl Proposal {
    /// For a note that was found by ear. It may bend a little way out of the range.
    pub(super) fn within(hz: f32, range: PitchRange) -> Self {
        let (lowest_hz, highest_hz) = range.hz();
        Self { hz, lowest_hz: 0.9 * lowest_hz, highest_hz: 1.3 * highest_hz }
    }

    pub(super) fn of_key(key: u8) -> Self {
        Self::around(key.into(), MIDI_REACH)
    }

    pub(super) fn of_fixed_note(midi: i32) -> Self {
        Self::around(midi.into(), FIXED_REACH)
    }

    fn around(midi: f64, reach: f64) -> Self {
        let [lowest_hz, hz, highest_hz] = [-reach, 0.0, reach].map(|offset| hz_from_midi(midi + offset) as f32);
        Self { hz, lowest_hz, highest_hz }
    }
}
