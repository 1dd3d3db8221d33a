//! The lowest sounding note, held steady against the listener's passing doubts.

use crate::listener::HeardNote;

/// A note counts from the first probability on, and the one that is held stays down to the second.
const HEARD: f32 = 0.65;
const STILL_HEARD: f32 = 0.3;

/// From one frame to the next, a bend moves less than this.
const SAME_NOTE_SEMITONES: f32 = 0.7;

/// So many frames in a row make another note the lowest.
const FRAMES_TO_CHANGE: u32 = 2;
/// One that was ringing all along waits longer, since the strings of a chord are never stopped quite together.
const FRAMES_TO_INHERIT: u32 = 8;
const PLUCKED: f32 = 0.3;

#[derive(Default)]
pub(super) struct LowestNote {
    held: Option<f32>,
    /// Another note, and for how many frames it has been the lowest.
    rival: (f32, u32),
}

impl LowestNote {
    pub(super) fn midi(&self) -> Option<f32> {
        self.held
    }

    /// `notes` run from the lowest up.
    pub(super) fn hear(&mut self, notes: &[HeardNote]) {
        let is_near = |note: &HeardNote, midi: f32| (note.midi - midi).abs() < SAME_NOTE_SEMITONES;
        let is_held = |note: &HeardNote| self.held.is_some_and(|held| is_near(note, held));
        let lowest = notes.iter().find(|note| note.sounding > if is_held(note) { STILL_HEARD } else { HEARD });
        let Some(lowest) = lowest else {
            self.rival.1 = 0;
            return;
        };
        self.rival = (lowest.midi, if is_near(lowest, self.rival.0) { self.rival.1.saturating_add(1) } else { 1 });
        let is_new = lowest.plucked > PLUCKED || self.held.is_none_or(|held| lowest.midi < held);
        if is_held(lowest) || self.rival.1 >= if is_new { FRAMES_TO_CHANGE } else { FRAMES_TO_INHERIT } {
            self.held = Some(lowest.midi);
        }
    }
}
