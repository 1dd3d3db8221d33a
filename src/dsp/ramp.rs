//! Parameter smoothing that arrives exactly, whatever the block size.

/// Slow enough not to click on a low B, and quick enough to feel immediate.
pub(crate) const SMOOTHING_SECONDS: f32 = 0.02;

/// A straight line to the latest target, over a fixed number of steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ramp {
    target: f32,
    step: f32,
    remaining: u32,
    length: u32,
}

impl Ramp {
    /// Rests at 0. `rate` is the number of steps a second.
    pub(crate) fn new(rate: f32) -> Self {
        Self::lasting(SMOOTHING_SECONDS, rate)
    }

    pub(crate) fn lasting(seconds: f32, rate: f32) -> Self {
        Self { target: 0.0, step: 0.0, remaining: 0, length: ((seconds * rate).round() as u32).max(1) }
    }

    pub(crate) fn set(&mut self, target: f32) {
        if target != self.target {
            self.step = (target - self.value()) / self.length as f32;
            self.target = target;
            self.remaining = self.length;
        }
    }

    /// Jumps to the target.
    pub(crate) fn finish(&mut self) {
        self.remaining = 0;
    }

    pub(crate) fn jump(&mut self, value: f32) {
        self.target = value;
        self.finish();
    }

    pub(crate) fn target(&self) -> f32 {
        self.target
    }

    #[inline]
    pub(crate) fn value(&self) -> f32 {
        self.target - self.step * self.remaining as f32
    }

    #[inline]
    pub(crate) fn is_moving(&self) -> bool {
        self.remaining > 0
    }

    pub(crate) fn rests_at(&self, value: f32) -> bool {
        !self.is_moving() && self.target == value
    }

    /// Takes one step, and returns the new value.
    #[inline]
    pub(crate) fn next(&mut self) -> f32 {
        self.skip(1)
    }

    /// Takes several steps, and returns the new value.
    #[inline]
    pub(crate) fn skip(&mut self, steps: usize) -> f32 {
        self.remaining = self.remaining.saturating_sub(steps as u32);
        self.value()
    }

    /// Takes one step for each of `values`.
    #[inline]
    pub(crate) fn fill(&mut self, values: &mut [f32]) {
        if self.is_moving() {
            values.fill_with(|| self.next());
        } else {
            values.fill(self.target);
        }
    }

    /// Scales each channel by the ramp, taking one step a sample. At rest on 1 it changes no bit.
    pub(crate) fn scale(&mut self, channels: &mut [&mut [f32]]) {
        if self.rests_at(1.0) {
            return;
        }
        let start = *self;
        for channel in channels {
            *self = start;
            if self.is_moving() {
                channel.iter_mut().for_each(|sample| *sample *= self.next());
            } else {
                channel.iter_mut().for_each(|sample| *sample *= start.target);
            }
        }
    }
}

/// Rounds the corners of a fade from 0 to 1, which keeps its spectrum narrow.
#[inline]
pub(crate) fn ease(fade: f32) -> f32 {
    fade * fade * (3.0 - 2.0 * fade)
}
