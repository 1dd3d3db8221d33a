//! Notices what the hands do before the listener can: a pluck, or strings that are stopped.

use std::f32::consts::TAU;

use crate::partials::lanes::{TICK, TINY_POWER, speed_per_tick};

/// A pluck lifts the loop's error to this multiple of its recent power, and by this share of the input's.
const PLUCK_RISE: f32 = 4.0;
const PLUCK_SHARE: f32 = 0.05;
const BURST_SECONDS: f32 = 0.002;
const RECENT_SECONDS: f32 = 0.03;
/// About as long as the listener takes to name the new note.
const PLUCK_SECONDS: f32 = 0.03;

/// The resonators are turned down once they hold this multiple of the power that comes in.
const LARGEST_EXCESS: f32 = 2.0;
/// That power is averaged over the longer of a time and a share of the lowest note's period.
const INPUT_SECONDS: f32 = 0.005;
const INPUT_PERIODS: f32 = 0.7;
const DUCKING_SECONDS: f32 = 0.004;

#[derive(Debug, Default)]
pub(super) struct Disturbance {
    burst_error: f32,
    recent_error: f32,
    recent_input: f32,
    pluck_seconds_left: f32,
    input: f32,
    /// From 0 to 1.
    ducking: f32,
}

impl Disturbance {
    /// Takes in a tick's mean powers.
    pub(super) fn watch_for_pluck(&mut self, input: f32, error: f32, rate: f32) {
        let recent = speed_per_tick(RECENT_SECONDS * rate);
        self.burst_error += speed_per_tick(BURST_SECONDS * rate) * (error - self.burst_error);
        self.recent_error += recent * (self.burst_error - self.recent_error);
        self.recent_input += recent * (input - self.recent_input);
        let is_burst = self.burst_error > PLUCK_RISE * self.recent_error + PLUCK_SHARE * self.recent_input;
        self.pluck_seconds_left =
            if is_burst { PLUCK_SECONDS } else { (self.pluck_seconds_left - TICK as f32 / rate).max(0.0) };
    }

    /// Narrow resonators ring on for a moment after their strings. `held` is the power in those that are heard.
    pub(super) fn watch_for_damping(&mut self, input: f32, held: f32, lowest_pitch: f32, rate: f32) {
        self.input +=
            speed_per_tick((INPUT_SECONDS * rate).max(INPUT_PERIODS * TAU / lowest_pitch)) * (input - self.input);
        let target = ((held - LARGEST_EXCESS * self.input) / (held + TINY_POWER)).max(0.0);
        self.ducking += speed_per_tick(DUCKING_SECONDS * rate) * (target - self.ducking);
    }

    /// Whether a string has just been plucked, and may have no voice yet.
    pub(super) fn is_plucked(&self) -> bool {
        self.pluck_seconds_left > 0.0
    }

    /// From 0 to 1: how much of the notes may be heard.
    pub(super) fn level(&self) -> f32 {
        1.0 - self.ducking
    }
}
