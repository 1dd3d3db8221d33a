//! Names the notes that sound, every 10 ms, from past audio only.
//!
//! `spectra` turns the sound into a picture with three bins a semitone, and a small recurrent `network` reads it.
//! `training` made the weights, from synthetic playing alone.

mod layer;
mod network;
mod notes;
mod spectra;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "training"))]
pub(crate) mod training;

use fearless_simd::Level;

use crate::dsp::stage::Format;
use network::{Activations, STEPS};
pub(crate) use notes::HeardNote;
use spectra::{STEP_SAMPLES, Spectra};

/// The listener gives an opinion on each of so many semitones, from this MIDI key up.
const KEYS: usize = 72;
const LOWEST_KEY: usize = 20;

pub(crate) const FRAME_SECONDS: f32 = spectra::HOP as f32 / spectra::RATE;

const WEIGHTS: &[u8] = include_bytes!("weights.bin");

pub(crate) struct Listener {
    simd: Level,
    weights: Vec<f32>,
    spectra: Spectra,
    activations: Box<Activations>,
    /// The network's next step, while it is working on a frame.
    step: Option<usize>,
    notes: Vec<HeardNote>,
}

impl Listener {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            simd: format.simd,
            weights: WEIGHTS.as_chunks().0[..network::WEIGHTS].iter().map(|&bytes| f32::from_le_bytes(bytes)).collect(),
            spectra: Spectra::new(format.rate),
            activations: Box::default(),
            step: None,
            notes: Vec::with_capacity(KEYS),
        }
    }

    pub(crate) fn reset(&mut self) {
        self.spectra.reset();
        self.activations.forget();
        self.notes.clear();
        self.step = None;
    }

    /// All that might be sounding, from the lowest up.
    pub(crate) fn notes(&self) -> &[HeardNote] {
        &self.notes
    }

    /// Returns whether the notes are new. The work on a frame is done in steps, so no one block pays for it.
    pub(crate) fn listen(&mut self, samples: impl Iterator<Item = f32>) -> bool {
        let mut is_new = false;
        for sample in samples {
            self.spectra.feed(sample);
            while self.spectra.advance() {
                if self.spectra.phase().is_multiple_of(STEP_SAMPLES) {
                    is_new |= self.work();
                }
            }
        }
        is_new
    }

    fn work(&mut self) -> bool {
        if let Some(picture) = self.spectra.analyse() {
            self.activations.see(picture);
            self.step = Some(0);
            return false;
        }
        let Some(step) = self.step else { return false };
        self.activations.take_step(self.simd, &self.weights, step);
        self.step = Some(step + 1).filter(|&next| next < STEPS);
        if self.step.is_none() {
            notes::gather(&self.activations, &mut self.notes);
        }
        self.step.is_none()
    }
}

fn logistic(logit: f32) -> f32 {
    (1.0 + (-logit).exp()).recip()
}
