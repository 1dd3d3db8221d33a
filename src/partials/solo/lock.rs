//! Decides when the bank describes the input well enough to be heard. Pick attacks, chords and noise do not.

use crate::dsp::ramp::ease;
use crate::partials::lanes::{QUIETEST_POWER, TICK, speed_per_tick};

/// The bank lets go when this share of the input is foreign to it. It locks at much less, and the gap keeps a
/// doubtful sound from fluttering in and out.
const UNLOCK_MISMATCH: f32 = 0.45;

const STEADY_MISMATCH: f32 = 0.1;

/// A new pluck shows within `BURST_SECONDS`, as an error of this many times the note's power.
const BURST_MISMATCH: f32 = 1.0;
const BURST_SECONDS: f32 = 0.002;

const FADE_IN_SECONDS: f32 = 0.008;
const FADE_OUT_SECONDS: f32 = 0.005;

/// The bank locks once its mismatch has stayed under this for so long.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub mismatch: f32,
    pub hold_seconds: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lock {
    /// By channel: the low-passed input and error.
    dull: [[f32; 2]; 2],
    input_power: f32,
    error_power: f32,
    burst_power: f32,
    is_locked: bool,
    fitted_seconds: f32,
    /// For how long the bank has been locked with hardly any mismatch.
    pub steady_seconds: f32,
    fade: f32,
}

impl Lock {
    /// The mean powers of a tick's input and error. A hard pluck rattles far above the partials that carry the note,
    /// so both are heard through a low-pass at `cutoff`, in radians a sample.
    pub(super) fn dull_powers(&mut self, input: &[[f32; TICK]], errors: &[[f32; TICK]], cutoff: f32) -> [f32; 2] {
        let (speed, mut energies) = (cutoff.min(1.0), [0.0; 2]);
        for ((dull, input), errors) in self.dull.iter_mut().zip(input).zip(errors) {
            for (input, error) in input.iter().zip(errors) {
                for ((dull, energy), sample) in dull.iter_mut().zip(&mut energies).zip([input, error]) {
                    *dull = (1.0 - speed) * *dull + speed * sample;
                    *energy += *dull * *dull;
                }
            }
        }
        energies.map(|energy| energy / TICK as f32)
    }

    /// Takes in one tick's mean powers. `averaging` is a time constant in samples.
    pub(super) fn observe(&mut self, input_power: f32, error_power: f32, averaging: f32, rate: f32) {
        let speed = speed_per_tick(averaging);
        self.input_power += speed * (input_power - self.input_power);
        self.error_power += speed * (error_power - self.error_power);
        self.burst_power += speed_per_tick(BURST_SECONDS * rate) * (error_power - self.burst_power);
    }

    /// Drops the error that the bank made while it was still filling.
    pub(super) fn forget_error(&mut self) {
        (self.input_power, self.error_power, self.burst_power) = (0.0, 0.0, 0.0);
    }

    /// About 0 for a steady note at the bank's pitch, and 1 for noise or silence.
    pub(super) fn mismatch(&self) -> f32 {
        if self.input_power < QUIETEST_POWER { 1.0 } else { self.error_power / self.input_power }
    }

    /// Moves on by one tick. With no `entry`, the bank must let go.
    pub(super) fn decide(&mut self, entry: Option<Entry>, rate: f32) {
        let seconds = TICK as f32 / rate;
        let limit = entry.map_or(0.0, |entry| if self.is_locked { UNLOCK_MISMATCH } else { entry.mismatch });
        let fits = self.mismatch() < limit && self.burst_power < BURST_MISMATCH * self.input_power;
        self.fitted_seconds = if fits { self.fitted_seconds + seconds } else { 0.0 };
        self.is_locked =
            fits && (self.is_locked || entry.is_some_and(|entry| self.fitted_seconds > entry.hold_seconds));
        let is_steady = self.is_locked && self.mismatch() < STEADY_MISMATCH;
        self.steady_seconds = if is_steady { self.steady_seconds + seconds } else { 0.0 };
        let step = if self.is_locked { seconds / FADE_IN_SECONDS } else { -seconds / FADE_OUT_SECONDS };
        self.fade = (self.fade + step).clamp(0.0, 1.0);
    }

    /// It fits, and only waits out its entry's hold.
    pub(super) fn is_proving_itself(&self) -> bool {
        !self.is_locked && self.fitted_seconds > 0.0
    }

    pub(super) fn is_locked(&self) -> bool {
        self.is_locked
    }

    /// From 0 to 1: how much of the bank is heard at the end of the coming tick.
    pub(super) fn fade(&self) -> f32 {
        ease(self.fade)
    }
}
