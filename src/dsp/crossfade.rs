//! A change of settings made by playing the old and the new side by side.

use std::f32::consts::FRAC_PI_2;

use crate::dsp::ramp::ease;

/// Long enough not to thump on a low B.
pub(crate) const CROSSFADE_SECONDS: f32 = 0.03;

/// A fade that keeps a newer change waiting ends within this share of its usual length.
const HURRIED_SHARE: usize = 4;

/// A fade always runs to its end. What is wanted meanwhile hurries it and comes next, so no more than two ever sound.
pub(crate) struct Crossfade<T> {
    current: T,
    outgoing: T,
    remaining: usize,
    /// The steps that a hurried fade leaves out. They are eased into its last ones, so that its pace has no corner.
    skipped: usize,
    length: usize,
}

impl<T: Copy + PartialEq> Crossfade<T> {
    pub(crate) fn new(current: T, length: usize) -> Self {
        Self { current, outgoing: current, remaining: 0, skipped: 0, length }
    }

    pub(crate) fn jump(&mut self, value: T) {
        (self.current, self.remaining) = (value, 0);
    }

    /// Starts a fade if one is needed and none is under way, and tells whether it did.
    #[inline(always)]
    pub(crate) fn steer(&mut self, wanted: &T) -> bool {
        if *wanted == self.current {
            return false;
        }
        let (starts, hurried) = (self.remaining == 0, self.length.div_ceil(HURRIED_SHARE));
        if starts {
            (self.outgoing, self.current) = (self.current, *wanted);
            (self.remaining, self.skipped) = (self.length, 0);
        } else if self.remaining > hurried {
            (self.remaining, self.skipped) = (hurried, self.remaining - hurried);
        }
        starts
    }

    #[inline(always)]
    pub(crate) fn current(&self) -> &T {
        &self.current
    }

    #[inline(always)]
    pub(crate) fn outgoing(&self) -> Option<&T> {
        (self.remaining > 0).then_some(&self.outgoing)
    }

    /// The one or two that are heard.
    pub(crate) fn sounding(&self) -> impl Iterator<Item = &T> {
        std::iter::once(&self.current).chain(self.outgoing())
    }

    /// Cuts a run at the end of the fade, so that the next one starts on the same sample at any block size.
    #[inline(always)]
    pub(crate) fn limit(&self, run: usize) -> usize {
        if self.remaining > 0 { run.min(self.remaining) } else { run }
    }

    /// The share of the current value, so many steps into the next run.
    #[inline(always)]
    pub(crate) fn weight(&self, step: usize) -> f32 {
        let remaining = self.remaining.saturating_sub(step) as i32 as f32;
        let skipping = self.skipped as f32 * ease(remaining / self.length.div_ceil(HURRIED_SHARE) as f32);
        ease(1.0 - (remaining + skipping) / self.length as f32)
    }

    /// Turns a run of the current sound into the fade from the outgoing one.
    #[inline(always)]
    pub(crate) fn blend(&self, outgoing: &[f32], current: &mut [f32]) {
        for (step, (current, outgoing)) in current.iter_mut().zip(outgoing).enumerate() {
            *current = outgoing + self.weight(step) * (*current - outgoing);
        }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, steps: usize) {
        self.remaining = self.remaining.saturating_sub(steps);
    }
}

/// The gains of two unrelated sounds that keep their sum equally loud, from all of the first to all of the second.
pub(crate) fn equal_power(mix: f32) -> [f32; 2] {
    [1.0 - mix, mix].map(|share| (FRAC_PI_2 * share).sin())
}
