//! Decides when the bank describes the input well enough to be heard. Pick attacks, chords and noise do not.

use super::lanes::{TICK, TINY_POWER, speed_per_tick};
use crate::dsp::ramp::ease;

/// The bank locks when the share of the input that is foreign to it falls under the first, and lets go over the second.
/// The gap between them keeps a doubtful sound from fluttering in and out.
pub(super) const LOCK_MISMATCH: f32 = 0.2;
const UNLOCK_MISMATCH: f32 = 0.4;

/// A new pluck shows within `BURST_SECONDS`, as an error of this many times the note's power.
const BURST_MISMATCH: f32 = 1.0;
const BURST_SECONDS: f32 = 0.002;

/// −85 dBFS
const QUIETEST_POWER: f32 = 3e-9;

const FADE_IN_SECONDS: f32 = 0.008;
const FADE_OUT_SECONDS: f32 = 0.005;

/// A lock shorter than `SHORT_LOCK_SECONDS` was probably a chord's beating. Each one makes the next wait longer.
const SHORT_LOCK_SECONDS: f32 = 0.06;
const WAIT_AFTER_SHORT_LOCK_SECONDS: f32 = 0.03;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Lock {
    input_power: f32,
    error_power: f32,
    burst_power: f32,
    is_locked: bool,
    /// How long it has been locked, or how long it has been fit to lock.
    held_seconds: f32,
    wait_seconds: f32,
    fade: f32,
}

impl Lock {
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
        if self.input_power < QUIETEST_POWER { 1.0 } else { self.error_power / (self.input_power + TINY_POWER) }
    }

    /// Moves on by one tick.
    pub(super) fn decide(&mut self, is_allowed: bool, rate: f32) {
        let seconds = TICK as f32 / rate;
        let limit = if self.is_locked { UNLOCK_MISMATCH } else { LOCK_MISMATCH };
        let is_fit = is_allowed && self.mismatch() < limit && self.burst_power < BURST_MISMATCH * self.input_power;
        if is_fit {
            self.held_seconds += seconds;
            self.is_locked |= self.held_seconds > self.wait_seconds;
        } else {
            if self.is_locked {
                let was_short = self.held_seconds - self.wait_seconds < SHORT_LOCK_SECONDS;
                self.wait_seconds = if was_short { self.wait_seconds + WAIT_AFTER_SHORT_LOCK_SECONDS } else { 0.0 };
            }
            (self.is_locked, self.held_seconds) = (false, 0.0);
        }
        let step = if self.is_locked { seconds / FADE_IN_SECONDS } else { -seconds / FADE_OUT_SECONDS };
        self.fade = (self.fade + step).clamp(0.0, 1.0);
    }

    pub(super) fn is_locked(&self) -> bool {
        self.is_locked
    }

    /// From 0 to 1: how much of the bank is heard at the end of the coming tick.
    pub(super) fn fade(&self) -> f32 {
        ease(self.fade)
    }
}
