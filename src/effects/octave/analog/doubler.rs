//! The upper voices: an oversampled rectifier, applied once and then again.

use std::f32::consts::{FRAC_1_PI, FRAC_2_PI};

use super::super::{Glide, Grid, Rectifier, SILENT};
use crate::dsp::oversampler::Oversampler;
use crate::dsp::peak_hold::PeakHold;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::MAX_BLOCK;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};

const OVERSAMPLING: usize = 4;

/// Against the pitch. A rectifier gives a clear octave only on a wave that is mostly its fundamental, which is why
/// players roll off the tone for one.
const LOW_PASS_RATIO: f32 = 1.2;

/// Against the pitch: the high-pass that takes out the rectifier's offset, and the thump that comes with it.
const HIGH_PASS_RATIO: f32 = 0.5;

/// The weights of `x²`, `|x|`, `x` and 1. Each rectifier turns a sine of peak 1 into a wave of about the same power
/// with no offset, ready to be rectified again.
fn weights(rectifier: Rectifier) -> [f32; 4] {
    match rectifier {
        Rectifier::Square => [2.0, 0.0, 0.0, -1.0],
        Rectifier::FullWave => [0.0, 1.0, 0.0, -FRAC_2_PI].map(|weight| 2.2 * weight),
        Rectifier::HalfWave => [0.0, 0.5, 0.5, -FRAC_1_PI].map(|weight| 1.8 * weight),
    }
}

fn rectify([square, magnitude, plain, offset]: [f32; 4], x: f32) -> f32 {
    (square * x + plain) * x + magnitude * x.abs() + offset
}

pub(super) struct Doubler {
    rate: f32,
    weights: [Ramp; 4],
    oversampler: Oversampler,
    memory: Memory,
}

#[derive(Clone, Copy, Default)]
struct Memory {
    low_pass: Svf,
    hold: PeakHold,
    peak: f32,
    high_pass: Svf,
}

impl Doubler {
    pub(super) fn new(grid: Grid) -> Self {
        let (rate, oversampler) = (grid.format.rate, Oversampler::new(OVERSAMPLING, grid.format.simd));
        Self { rate, weights: [Ramp::new(rate); 4], oversampler, memory: Memory::default() }
    }

    pub(super) fn set_rectifier(&mut self, rectifier: Rectifier) {
        self.weights.iter_mut().zip(weights(rectifier)).for_each(|(ramp, weight)| ramp.set(weight));
    }

    pub(super) fn reset(&mut self) {
        self.weights.iter_mut().for_each(Ramp::finish);
        self.oversampler.reset();
        self.memory = Memory::default();
    }

    /// Rectifies the input at a peak of 1 and then gives it the `envelope`, so that the dynamics survive squaring.
    pub(super) fn add(&mut self, hz: f32, input: &[f32], envelope: &[f32], levels: [Glide; 2], output: &mut [f32]) {
        let Memory { mut low_pass, mut hold, mut peak, mut high_pass } = self.memory;
        let tunings = [LOW_PASS_RATIO, HIGH_PASS_RATIO].map(|ratio| Tuning::new(ratio * hz, BUTTERWORTH_Q, self.rate));
        let (period, retention) = ((self.rate / hz) as usize, (-hz / self.rate).exp());

        let mut frames = [[0.0; 2]; MAX_BLOCK];
        let frames = &mut frames[..input.len()];
        for (frame, &sample) in frames.iter_mut().zip(input) {
            let rounded = low_pass.process(&tunings[0], sample).low;
            let held = hold.process(rounded.abs(), period);
            peak = held + retention * (peak - held).max(0.0);
            frame[0] = rounded / (peak + SILENT);
        }
        // The two voices come back in the two sides of the frame.
        self.oversampler.process(frames, |raised| {
            for frames in raised.chunks_exact_mut(OVERSAMPLING) {
                let weights = self.weights.each_mut().map(Ramp::next);
                for frame in frames {
                    let once = rectify(weights, frame[0]);
                    *frame = [once, rectify(weights, once)];
                }
            }
        });
        let step = (input.len() as f32).recip();
        for (index, ((sample, [once, twice]), envelope)) in output.iter_mut().zip(&*frames).zip(envelope).enumerate() {
            let progress = step * index as f32;
            let voices = levels[0].at(progress) * once + levels[1].at(progress) * twice;
            *sample += high_pass.process(&tunings[1], envelope * voices).high;
        }
        self.memory = Memory { low_pass, hold, peak, high_pass };
    }
}
