//! The gentle low and high cut that each repeat passes through.

use crate::dsp::svf::{flush_faint, warp};

/// Two first-order filters, by the bilinear transform.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Damping {
    low_pass_pole: f32,
    high_pass_pole: f32,
}

/// One channel's last values.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct DampingState {
    input: f32,
    darkened: f32,
    output: f32,
}

impl Damping {
    pub(super) fn new(low_cut_hz: f32, high_cut_hz: f32, rate: f32) -> Self {
        let pole = |hz| 2.0 / (1.0 + warp(hz, rate)) - 1.0;
        Self { low_pass_pole: pole(high_cut_hz), high_pass_pole: pole(low_cut_hz) }
    }

    /// The direct form has the shortest chain from one sample to the next, and that chain sets the speed of an echo.
    #[inline(always)]
    pub(super) fn apply(&self, state: &mut DampingState, run: &mut [f32]) {
        let (low_pass_gain, high_pass_gain) = (0.5 - 0.5 * self.low_pass_pole, 0.5 + 0.5 * self.high_pass_pole);
        let mut last = *state;
        for sample in run.iter_mut() {
            let darkened = low_pass_gain * (*sample + last.input) + self.low_pass_pole * last.darkened;
            let output = high_pass_gain * (darkened - last.darkened) + self.high_pass_pole * last.output;
            last = DampingState { input: *sample, darkened, output };
            *sample = output;
        }
        *state = last;
        for sample in run {
            *sample = flush_faint(*sample);
        }
    }
}
