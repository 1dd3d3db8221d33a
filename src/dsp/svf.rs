//! The trapezoidal state-variable filter, which stays stable however fast it is retuned.

mod crossover;
mod section;

use std::f32::consts::{FRAC_1_SQRT_2, PI};

use fearless_simd::{f32x4, prelude::*};

pub(crate) use crossover::Crossover;
pub(crate) use section::Section;

pub(crate) const BUTTERWORTH_Q: f32 = FRAC_1_SQRT_2;

/// Cutoff and damping, shared by any number of channels.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Tuning {
    /// `1/Q`
    pub damping: f32,
    band_gain: f32,
    cross_gain: f32,
    low_gain: f32,
}

impl Tuning {
    pub(crate) fn new(hz: f32, q: f32, rate: f32) -> Self {
        Self::from_warped(warp(hz, rate), q.recip())
    }

    #[inline]
    pub(crate) fn from_warped(warped: f32, damping: f32) -> Self {
        let scale = 2.0 / (1.0 + warped * (warped + damping));
        Self { damping, band_gain: scale - 1.0, cross_gain: warped * scale, low_gain: warped * warped * scale }
    }
}

/// The integrator gain for a cutoff, held under the Nyquist frequency.
pub(crate) fn warp(hz: f32, rate: f32) -> f32 {
    (PI * (hz / rate).min(0.49)).tan()
}

/// The coefficient of a first-order filter with this corner.
pub(crate) fn pole(hz: f32, rate: f32) -> f32 {
    2.0 / (1.0 + warp(hz, rate)) - 1.0
}

/// `low + damping·band + high` is the input, so `damping·band` peaks at unity.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Outputs {
    pub low: f32,
    pub band: f32,
    pub high: f32,
}

/// One channel's state.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Svf {
    band: f32,
    low: f32,
}

impl Svf {
    #[inline]
    pub(crate) fn process(&mut self, tuning: &Tuning, input: f32) -> Outputs {
        let drive = input - self.low;
        // The next sample waits only for the state, so that comes first, and the outputs lie halfway to it.
        let next = Self {
            band: tuning.band_gain * self.band + tuning.cross_gain * drive,
            low: self.low + tuning.cross_gain * self.band + tuning.low_gain * drive,
        };
        let (band, low) = (0.5 * (self.band + next.band), 0.5 * (self.low + next.low));
        *self = next;
        Outputs { low, band, high: input - tuning.damping * band - low }
    }
}

/// Four filters of one tuning, in the lanes of a vector.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct SvfLanes {
    band: [f32; 4],
    low: [f32; 4],
}

impl SvfLanes {
    /// As `Svf::process`. Returns the band-pass and the low-pass.
    #[inline(always)]
    pub(crate) fn process<S: Simd>(&mut self, simd: S, tuning: &Tuning, input: f32x4<S>) -> (f32x4<S>, f32x4<S>) {
        let (band, low) = (f32x4::load_array(simd, self.band), f32x4::load_array(simd, self.low));
        let next_band = (input - low).mul_add(tuning.cross_gain, band * tuning.band_gain);
        let next_low = (input - low).mul_add(tuning.low_gain, band.mul_add(tuning.cross_gain, low));
        *self = Self { band: next_band.to_array(), low: next_low.to_array() };
        ((band + next_band) * 0.5, (low + next_low) * 0.5)
    }
}

/// Turns what is 300 dB down into true silence. A decaying filter would otherwise stall just short of it.
#[inline(always)]
pub(crate) fn flush_faint(sample: f32) -> f32 {
    if sample.abs() < 1e-15 { 0.0 } else { sample }
}
