//! The Octave stage's place in the chain. It passes audio through.

use crate::dsp::stage::{Clock, Format, Stage};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct OctaveSettings {}

pub(crate) struct Octave;

impl Stage for Octave {
    type Settings = OctaveSettings;

    fn new(_: Format) -> Self {
        Self
    }

    fn configure(&mut self, _: &OctaveSettings) {}

    fn reset(&mut self) {}

    fn process(&mut self, _: &mut [&mut [f32]], _: Clock) {}

    fn tail_seconds(&self) -> f32 {
        0.0
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[];
