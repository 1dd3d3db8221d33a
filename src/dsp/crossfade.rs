//! A change of settings made by playing the old and the new side by side.

use std::f32::consts::FRAC_PI_2;

use crate::dsp::ramp::ease;
use crate::dsp::stage::MAX_BLOCK;

/// Long enough not to thump on a low B.
pub(crate) const CROSSFADE_SECONDS: f32 = 0.03;

/// A fade that keeps a newer change waiting ends within this share of its usual length.
const HURRIED_SHARE: usize = 4;

/// Settings that change at every point of the engine's grid are a sweep, once they have chased so many fades in a row.
const CHASES_IN_A_SWEEP: u8 = 2;
/// Each fade of a sweep takes about this share of the usual length.
const SWEEP_SHARE: usize = 3;

/// A fade always runs to its end. What is wanted meanwhile hurries it and comes next, so no more than two ever sound.
pub(crate) struct Crossfade<T> {
    current: T,
    outgoing: T,
    remaining: usize,
    /// The steps that a hurried fade leaves out. They are eased into its last ones, so that its pace has no corner.
    skipped: usize,
    length: usize,
    sweep: Sweep,
}

/// A row of eased fades would turn a sweep into a buzz. Straight ones, each a whole number of the grid's points long,
/// join up into a smooth line.
#[derive(Default)]
struct Sweep {
    /// In steps. Both are 0 where sweeps are not looked for.
    grid: usize,
    length: usize,
    /// How many fades in a row were chased before this one, and whether this one is.
    chases: u8,
    is_chased: bool,
    is_straight: bool,
    is_always_straight: bool,
}

impl<T: Copy + PartialEq> Crossfade<T> {
    pub(crate) fn new(current: T, length: usize) -> Self {
        Self { current, outgoing: current, remaining: 0, skipped: 0, length, sweep: Sweep::default() }
    }

    /// For settings that can be swept. A step is so many samples long.
    pub(crate) fn sweepable(self, step_samples: usize) -> Self {
        let points = (self.length * step_samples / SWEEP_SHARE + MAX_BLOCK / 2) / MAX_BLOCK;
        let (grid, length) = (MAX_BLOCK.div_ceil(step_samples), (points * MAX_BLOCK + step_samples / 2) / step_samples);
        Self { sweep: Sweep { grid: grid.min(length), length, ..Sweep::default() }, ..self }
    }

    /// For settings that are smooth already, and come once in each length.
    pub(crate) fn straight(self) -> Self {
        Self { sweep: Sweep { length: self.length, is_always_straight: true, ..Sweep::default() }, ..self }
    }

    pub(crate) fn jump(&mut self, value: T) {
        (self.current, self.remaining) = (value, 0);
        self.sweep.is_chased = false;
    }

    /// Starts a fade if one is needed and none is under way, and tells whether it did.
    #[inline(always)]
    pub(crate) fn steer(&mut self, wanted: &T) -> bool {
        if *wanted == self.current {
            self.sweep.is_chased &= self.remaining > 0;
            return false;
        }
        let (sweep, hurried) = (&mut self.sweep, self.length.div_ceil(HURRIED_SHARE));
        if self.remaining == 0 {
            sweep.chases = if std::mem::take(&mut sweep.is_chased) { sweep.chases.saturating_add(1) } else { 0 };
            sweep.is_straight = sweep.is_always_straight || sweep.chases >= CHASES_IN_A_SWEEP;
            (self.outgoing, self.current) = (self.current, *wanted);
            (self.remaining, self.skipped) = (if sweep.is_straight { sweep.length } else { self.length }, 0);
            return true;
        }
        let elapsed = if sweep.is_straight { sweep.length } else { self.length } - self.remaining;
        sweep.is_chased |= sweep.grid > 0 && elapsed <= sweep.grid;
        if !sweep.is_straight && self.remaining > hurried {
            (self.remaining, self.skipped) = (hurried, self.remaining - hurried);
        }
        false
    }

    /// Makes the fade that has just started an eased one, for two sounds that are too unlike for a straight line.
    pub(crate) fn keep_eased(&mut self) {
        (self.remaining, self.sweep.is_straight) = (self.length, false);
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
        if self.sweep.is_straight {
            return 1.0 - remaining / self.sweep.length as f32;
        }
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
