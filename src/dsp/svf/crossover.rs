//! A Linkwitz-Riley crossover of the fourth order, whose two bands add up to an all-pass.

use fearless_simd::{f32x4, prelude::*};

use super::{BUTTERWORTH_Q, Tuning};

/// Two state-variable filters in series, with the left and the right side in the first lanes of a vector.
pub(crate) struct Crossover {
    tuning: Tuning,
    /// The band and the low state of each filter.
    states: [[[f32; 4]; 2]; 2],
}

impl Crossover {
    pub(crate) fn new(hz: f32, rate: f32) -> Self {
        Self { tuning: Tuning::new(hz.min(0.25 * rate), BUTTERWORTH_Q, rate), states: Default::default() }
    }

    pub(crate) fn reset(&mut self) {
        self.states = Default::default();
    }

    /// Moves the bass of each side out of `sides`, which keep the treble.
    #[inline(always)]
    pub(crate) fn split<S: Simd>(&mut self, simd: S, sides: [&mut [f32]; 2], bass: [&mut [f32]; 2]) {
        let (tuning, [left, right], [left_bass, right_bass]) = (self.tuning, sides, bass);
        let [mut first, mut second] = self.states.map(|states| states.map(|state| f32x4::load_array(simd, state)));
        for ((left, right), (left_bass, right_bass)) in
            left.iter_mut().zip(right).zip(left_bass.iter_mut().zip(right_bass))
        {
            let input = f32x4::load_array(simd, [*left, *right, 0.0, 0.0]);
            let [band, low] = filter(&tuning, &mut first, input);
            let [_, bass] = filter(&tuning, &mut second, low);
            [*left, *right, _, _] = band.mul_add(-2.0 * tuning.damping, input - bass).to_array();
            [*left_bass, *right_bass, _, _] = bass.to_array();
        }
        self.states = [first, second].map(|states| states.map(|state| state.to_array()));
    }
}

/// `Svf::process` on a vector. It returns the band and the low output.
#[inline(always)]
fn filter<S: Simd>(tuning: &Tuning, states: &mut [f32x4<S>; 2], input: f32x4<S>) -> [f32x4<S>; 2] {
    let [band, low] = *states;
    let drive = input - low;
    *states = [
        drive.mul_add(tuning.cross_gain, band * tuning.band_gain),
        drive.mul_add(tuning.low_gain, band.mul_add(tuning.cross_gain, low)),
    ];
    [(band + states[0]) * 0.5, (low + states[1]) * 0.5]
}
