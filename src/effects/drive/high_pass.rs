//! A first-order high-pass, like a pedal's coupling capacitor.

use crate::dsp::oversampler::Frame;
use crate::dsp::svf::warp;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Corner {
    gain: f32,
    pole: f32,
}

impl Corner {
    pub(super) fn new(hz: f32, rate: f32) -> Self {
        let gain = (1.0 + warp(hz, rate)).recip();
        Self { gain, pole: 2.0 * gain - 1.0 }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct HighPass {
    input: Frame,
    output: Frame,
}

impl HighPass {
    #[inline]
    pub(super) fn process(&mut self, corner: Corner, input: Frame) -> Frame {
        self.output =
            [0, 1].map(|side| corner.gain * (input[side] - self.input[side]) + corner.pole * self.output[side]);
        self.input = input;
        self.output
    }
}
