//! What the listener says of each key, every 10 ms of a piece.

use std::array::from_fn;
use std::ops::Range;

use super::pieces::{CORE_SECONDS, MARGIN_SECONDS, Piece, RATE};
use super::wavelet::{KEYS, Keys, LOWEST_MIDI};
use crate::dsp::stage::Format;
use crate::listener::{FRAME_SECONDS, Listener};

/// Samples from one opinion to the next.
pub(super) const STEP: usize = (FRAME_SECONDS * RATE as f32 + 0.5) as usize;
/// The listener stays this far ahead of the core's end, so that a note which starts there can be judged.
const LEAD: usize = RATE / 2;
/// Every take is played to it at this peak, so that the level changes nothing.
const PEAK: f32 = 0.3;
/// A key counts as sounding from this probability.
pub(super) const SOUNDS: f32 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Opinion {
    /// The probabilities that each key sounds, and that it has just been plucked.
    pub(super) sounding: Keys,
    pub(super) plucked: Keys,
    /// Its likely share of the sound's amplitude.
    pub(super) share: Keys,
    /// How far the note is above its key, in semitones.
    pub(super) detune: Keys,
}

impl Opinion {
    const NONE: Self = Self { sounding: [0.0; KEYS], plucked: [0.0; KEYS], share: [0.0; KEYS], detune: [0.0; KEYS] };
}

pub(super) struct Opinions {
    listener: Listener,
    gain: f32,
    tuning_semitones: f32,
    /// One for each step from the piece's start.
    heard: Vec<Opinion>,
}

impl Opinions {
    pub(super) fn new(tuning_cents: f64, take_peak: f32) -> Self {
        Self {
            listener: Listener::new(Format::new(RATE as f32, 1)),
            gain: PEAK / take_peak,
            tuning_semitones: tuning_cents as f32 / 100.0,
            heard: Vec::new(),
        }
    }

    /// Moves on to the next piece of a take that ends at `end_s`.
    pub(super) fn listen(&mut self, piece: &Piece, end_s: f64) {
        if self.heard.is_empty() {
            self.heard.resize((MARGIN_SECONDS * RATE - LEAD) / STEP, Opinion::NONE);
        } else {
            self.heard.drain(..self.heard.len().min(CORE_SECONDS * RATE / STEP));
        }
        let end = (((end_s - piece.start_s) * RATE as f64) as usize).min((MARGIN_SECONDS + CORE_SECONDS) * RATE) + LEAD;
        for step in piece.samples[..end].chunks_exact(STEP).skip(self.heard.len()) {
            self.heard.push(self.opinion());
            let samples = step.iter().map(|sample| self.gain * sample);
            // SAFETY: The listener does float arithmetic only, and relies on no denormal result. The mode is restored.
            unsafe { no_denormals::no_denormals(|| self.listener.listen(samples)) };
        }
    }

    fn opinion(&self) -> Opinion {
        let mut opinion = Opinion::NONE;
        for note in self.listener.notes() {
            let midi = note.midi - self.tuning_semitones;
            let key = midi.round() as i32 - LOWEST_MIDI;
            if let Some(key) = usize::try_from(key).ok().filter(|&key| note.sounding > opinion.sounding[key]) {
                opinion.sounding[key] = note.sounding;
                opinion.plucked[key] = note.plucked;
                opinion.share[key] = note.sounding * note.strength;
                opinion.detune[key] = midi - midi.round();
            }
        }
        opinion
    }

    /// Some steps, counted from a sample of the piece.
    pub(super) fn steps(&self, sample: usize, steps: Range<isize>) -> impl Iterator<Item = &Opinion> {
        let first = ((sample + STEP / 2) / STEP).saturating_add_signed(steps.start);
        self.heard.iter().skip(first).take(steps.len())
    }

    pub(super) fn mean(&self, sample: usize, steps: Range<isize>) -> Opinion {
        let heard = || self.steps(sample, steps.clone());
        let mean = |of: fn(&Opinion) -> &Keys| {
            from_fn(|key| heard().map(|opinion| of(opinion)[key]).sum::<f32>() / steps.len() as f32)
        };
        Opinion {
            sounding: mean(|opinion| &opinion.sounding),
            plucked: mean(|opinion| &opinion.plucked),
            share: mean(|opinion| &opinion.share),
            detune: mean(|opinion| &opinion.detune),
        }
    }
}
