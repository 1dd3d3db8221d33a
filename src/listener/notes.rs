//! Turns the network's opinion on each key into notes.

use super::network::{Activations, Output};
use super::{KEYS, LOWEST_KEY, logistic};

/// The logit under which a key is left out: a probability of 3%.
const FAINTEST: f32 = -3.5;

/// A note between two keys lights both. They are one note if their pitches agree within so many semitones.
const SAME_NOTE: f32 = 0.5;

/// A note so many semitones over another may be no more than its partial.
const DOUBLINGS: [f32; 4] = [12.0, 19.0, 24.0, 28.0];
/// Among few notes, one that is made up harms the split more than one that is missed, so its logit is lowered by this.
/// Full chords do double their notes, and each note past the second takes some of the doubt away.
const DOUBLING_DOUBT: f32 = 2.5;
const TRUST_PER_NOTE: f32 = 1.6;
const LEAST_DOUBT: f32 = -1.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HeardNote {
    /// Its exact pitch.
    pub midi: f32,
    /// The probability that it sounds, and that it has just been plucked.
    pub sounding: f32,
    pub plucked: f32,
    /// Its amplitude, as a share of all the notes'.
    pub strength: f32,
}

/// `notes` has room for one on every key.
pub(super) fn gather(activations: &Activations, notes: &mut Vec<HeardNote>) {
    notes.clear();
    for key in (0..KEYS).filter(|&key| activations.output(Output::Sounding)[key] > FAINTEST) {
        let output = |output: Output| activations.output(output)[key];
        let note = HeardNote {
            midi: (LOWEST_KEY + key) as f32 + output(Output::Detune).clamp(-1.0, 1.0),
            sounding: logistic(output(Output::Sounding)),
            plucked: logistic(output(Output::Plucked)),
            strength: output(Output::Strength).clamp(0.0, 1.0),
        };
        match notes.last_mut().filter(|below| note.midi - below.midi < SAME_NOTE) {
            Some(below) => below.absorb(note),
            None => notes.push(note),
        }
    }
    weigh_doublings(notes);
}

fn weigh_doublings(notes: &mut [HeardNote]) {
    let count: f32 = notes.iter().map(|note| note.sounding).sum();
    let doubt = (DOUBLING_DOUBT - TRUST_PER_NOTE * (count - 2.0).max(0.0)).max(LEAST_DOUBT);
    for place in 1..notes.len() {
        let is_under = |lower: &&HeardNote| {
            DOUBLINGS.iter().any(|interval| (notes[place].midi - lower.midi - interval).abs() < SAME_NOTE)
        };
        let doubled = notes[..place].iter().filter(is_under).map(|lower| lower.sounding).fold(0.0, f32::max);
        let sounding = &mut notes[place].sounding;
        *sounding /= *sounding + (1.0 - *sounding) * (doubt * doubled).exp();
    }
}

impl HeardNote {
    fn absorb(&mut self, other: Self) {
        let share = other.sounding / (self.sounding + other.sounding);
        self.midi += share * (other.midi - self.midi);
        self.strength += share * (other.strength - self.strength);
        self.sounding = (self.sounding + other.sounding).min(1.0);
        self.plucked = (self.plucked + other.plucked).min(1.0);
    }
}
