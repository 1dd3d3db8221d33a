//! First-order high-passes, like a pedal's coupling capacitors.

use fearless_simd::{f32x4, prelude::*};

use crate::dsp::oversampler::Frame;

/// Two filters side by side on the same stereo input, one in each half of a vector.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct HighPasses {
    input: [f32; 4],
    output: [f32; 4],
}

impl HighPasses {
    /// Replaces each frame by a sum of the two outputs. `at` gives the poles and the weights for a frame's index.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, frames: &mut [Frame], at: impl Fn(usize) -> [[f32; 2]; 2]) {
        let (mut last, mut output) = (f32x4::load_array(simd, self.input), f32x4::load_array(simd, self.output));
        for (index, frame) in frames.iter_mut().enumerate() {
            let [[first_pole, second_pole], [first_weight, second_weight]] = at(index);
            let poles = f32x4::load_array(simd, [first_pole, first_pole, second_pole, second_pole]);
            let input = f32x4::load_array(simd, [frame[0], frame[1], frame[0], frame[1]]);
            output = poles.mul_add(output, poles.mul_add(0.5, 0.5) * (input - last));
            last = input;
            let weighted = output * f32x4::load_array(simd, [first_weight, first_weight, second_weight, second_weight]);
            frame.copy_from_slice(&(weighted + weighted.slide::<2>(weighted)).as_slice()[..2]);
        }
        (self.input, self.output) = (last.to_array(), output.to_array());
    }
}
