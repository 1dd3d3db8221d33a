//! The clipping curves, and their first-order antiderivative anti-aliasing.

use fearless_simd::{f32x8, prelude::*};

use super::DriveShape;
use crate::dsp::oversampler::Frame;

/// Every shape is odd-symmetric: a line up to `knee`, a parabola that levels off at `end`, and flat from there.
/// So one shape turns into another by moving three numbers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Curve {
    pub slope: f32,
    pub knee: f32,
    pub end: f32,
}

impl Curve {
    pub(super) fn of(shape: DriveShape) -> Self {
        let (slope, knee, end) = match shape {
            DriveShape::Soft => (2.0, 1.0 / 3.0, 2.0 / 3.0),
            DriveShape::Valve => (2.0, 0.0, 1.0),
            DriveShape::Fuzz => (1.0, 0.7, 0.7),
            DriveShape::Saturate => (1.0, 1.0, 1.0),
        };
        Self { slope, knee, end }
    }

    /// The input at which the line would meet the ceiling.
    pub(super) fn corner(&self) -> f32 {
        0.5 * (self.knee + self.end)
    }

    pub(super) fn ceiling(&self) -> f32 {
        self.slope * self.corner()
    }

    /// The parabola lies under the line by this times the squared distance from the knee.
    fn bend(&self) -> f32 {
        0.5 * self.slope / (self.end - self.knee).max(1e-6)
    }

    pub(super) fn at(&self, input: f32) -> f32 {
        let held = input.abs().min(self.end);
        (self.slope * held - self.bend() * (held - self.knee).max(0.0).powi(2)).copysign(input)
    }

    /// Replaces each frame by the curve's mean on the way from the frame before, around the operating point `bias`.
    /// `frames` holds a multiple of four, and `last` is the input that came before them.
    #[inline(always)]
    pub(super) fn shape<S: Simd>(&self, simd: S, bias: f32, last: &mut Frame, frames: &mut [Frame]) {
        let bias = f32x8::splat(simd, bias);
        let at_rest = self.mean(bias, bias);
        let mut earlier = f32x8::load_array(simd, [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, last[0], last[1]]);
        for samples in frames.as_flattened_mut().as_chunks_mut::<8>().0 {
            let input = f32x8::load_array(simd, *samples);
            (self.mean(earlier.slide::<6>(input) + bias, input + bias) - at_rest).store_array(samples);
            earlier = input;
        }
        *last = [earlier[6], earlier[7]];
    }

    /// As `shape`, at half the cost, where the right side is silent.
    #[inline(always)]
    pub(super) fn shape_left<S: Simd>(&self, simd: S, bias: f32, last: &mut Frame, frames: &mut [Frame]) {
        let (eights, rest) = frames.as_chunks_mut::<8>();
        let (zero, offset) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, bias));
        let at_rest = self.mean(offset, offset);
        let mut earlier = f32x8::splat(simd, last[0]);
        for frames in eights {
            let (first, second) = frames.as_flattened_mut().split_at_mut(8);
            let input = f32x8::from_slice(simd, first).unzip_low(f32x8::from_slice(simd, second));
            let output = self.mean(earlier.slide::<7>(input) + offset, input + offset) - at_rest;
            output.zip_low(zero).store_slice(first);
            output.zip_high(zero).store_slice(second);
            earlier = input;
        }
        last[0] = earlier[7];
        self.shape(simd, bias, last, rest);
    }

    /// The difference of the antiderivative over the difference of the inputs. Each piece of the former is factored
    /// around an exact subtraction, so that single precision holds however close the inputs are.
    #[inline(always)]
    fn mean<S: Simd>(&self, from: f32x8<S>, to: f32x8<S>) -> f32x8<S> {
        const LEAST_STEP: f32 = 1e-18;
        let nudged = from + from.abs().mul_add(2.0 * f32::EPSILON, LEAST_STEP);
        let to = (to - from).abs().simd_lt(LEAST_STEP).select(nudged, to);

        let (held_from, held_to) = (from.max(-self.end).min(self.end), to.max(-self.end).min(self.end));
        let line = (held_to - held_from) * (held_to + held_from) * (0.5 * self.slope);
        let flat = to.abs().max(self.end) - from.abs().max(self.end);

        let (bent_from, bent_to) = (held_from.abs().max(self.knee), held_to.abs().max(self.knee));
        let (past_from, past_to) = (bent_from - self.knee, bent_to - self.knee);
        let parabola = (bent_to - bent_from) * past_to.mul_add(past_to + past_from, past_from * past_from);

        parabola.mul_add(-self.bend() / 3.0, flat.mul_add(self.ceiling(), line)) / (to - from)
    }
}
