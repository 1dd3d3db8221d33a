//! The smoothing of the knobs, for built-in models and captures alike.

use super::preamp::speed;
use crate::dsp::ramp::Ramp;

/// While a knob moves, the controls are worked out once in so many samples, and run straight in between.
pub(super) const GRID: usize = 32;

/// A knob on its way, in steps of the grid. The make-up acts a few samples after the gain that it undoes, so any
/// corner in their path would be heard as a step. A low-pass rounds the corners of the ramp.
#[derive(Clone, Copy)]
pub(super) struct Knob {
    ramp: Ramp,
    speed: f32,
    value: f32,
}

impl Knob {
    const ROUNDING_HZ: f32 = 40.0;
    /// From this near, it takes the last step at once.
    const ARRIVED: f32 = 1e-3;

    pub(super) fn new(value: f32, rate: f32) -> Self {
        let mut ramp = Ramp::new(rate / GRID as f32);
        ramp.jump(value);
        Self { ramp, speed: speed(Self::ROUNDING_HZ, rate / GRID as f32), value }
    }

    pub(super) fn set(&mut self, target: f32) {
        self.ramp.set(target);
    }

    pub(super) fn finish(&mut self) {
        self.ramp.finish();
        self.value = self.ramp.target();
    }

    pub(super) fn value(&self) -> f32 {
        self.value
    }

    pub(super) fn is_moving(&self) -> bool {
        !self.ramp.rests_at(self.value)
    }

    pub(super) fn next(&mut self) -> f32 {
        let target = self.ramp.next();
        let has_arrived = !self.ramp.is_moving() && (target - self.value).abs() < Self::ARRIVED;
        self.value = if has_arrived { target } else { self.value + self.speed * (target - self.value) };
        self.value
    }
}
