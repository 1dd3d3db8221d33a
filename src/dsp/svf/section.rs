//! Second-order responses, each a mix of one state-variable filter's input and outputs.

use rustfft::num_complex::Complex;

use super::{BUTTERWORTH_Q, Svf, Tuning, warp};
use crate::dsp::level::{db_from_power, gain_from_db};

/// Any blend of two sections is stable, so one can glide into another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Section {
    pub warped: f32,
    damping: f32,
    input: f32,
    band: f32,
    low: f32,
}

impl Section {
    pub(crate) const FLAT: Self = Self { warped: 0.1, damping: 1.0, input: 1.0, band: 0.0, low: 0.0 };

    fn silent(hz: f32, q: f32, rate: f32) -> Self {
        Self { warped: warp(hz, rate), damping: q.recip(), input: 0.0, band: 0.0, low: 0.0 }
    }

    pub(crate) fn low_pass(hz: f32, q: f32, rate: f32) -> Self {
        Self { low: 1.0, ..Self::silent(hz, q, rate) }
    }

    /// Unity at its centre.
    pub(crate) fn band_pass(hz: f32, q: f32, rate: f32) -> Self {
        Self { band: q.recip(), ..Self::silent(hz, q, rate) }
    }

    pub(crate) fn high_pass(hz: f32, q: f32, rate: f32) -> Self {
        Self { low: -1.0, ..Self::notch(hz, q, rate) }
    }

    pub(crate) fn notch(hz: f32, q: f32, rate: f32) -> Self {
        Self { input: 1.0, band: -q.recip(), ..Self::silent(hz, q, rate) }
    }

    /// Constant Q: a boost adds a band-pass of that Q whatever its gain, and a cut undoes the same boost.
    pub(crate) fn peak(hz: f32, q: f32, db: f32, rate: f32) -> Self {
        let gain = gain_from_db(db);
        let q = q * gain.min(1.0);
        Self { input: 1.0, band: (gain - 1.0) / q, ..Self::silent(hz, q, rate) }
    }

    /// Half of `db` is reached at `hz`.
    pub(crate) fn low_shelf(hz: f32, db: f32, rate: f32) -> Self {
        let (root, damping) = (gain_from_db(db / 2.0), BUTTERWORTH_Q.recip());
        let warped = warp(hz, rate) / root.sqrt();
        Self { warped, damping, input: 1.0, band: damping * (root - 1.0), low: root * root - 1.0 }
    }

    pub(crate) fn high_shelf(hz: f32, db: f32, rate: f32) -> Self {
        let lowered = Self::low_shelf(hz, -db, rate);
        lowered.mixed(0.0, gain_from_db(db))
    }

    /// `dry` of the input beside `wet` of this response.
    pub(crate) fn mixed(self, dry: f32, wet: f32) -> Self {
        Self { input: dry + wet * self.input, band: wet * self.band, low: wet * self.low, ..self }
    }

    /// A blend that is `other` at a weight of 1.
    #[inline(always)]
    pub(crate) fn toward(&self, other: &Self, weight: f32) -> Self {
        let blend = |from: f32, to: f32| from + weight * (to - from);
        Self {
            warped: blend(self.warped, other.warped),
            damping: blend(self.damping, other.damping),
            input: blend(self.input, other.input),
            band: blend(self.band, other.band),
            low: blend(self.low, other.low),
        }
    }

    pub(crate) fn is_flat(&self) -> bool {
        (self.input, self.band, self.low) == (1.0, 0.0, 0.0)
    }

    #[inline(always)]
    pub(crate) fn tuning(&self) -> Tuning {
        Tuning::from_warped(self.warped, self.damping)
    }

    /// `tuning` is this section's own, worked out once for many samples or channels.
    #[inline(always)]
    pub(crate) fn process(&self, tuning: &Tuning, state: &mut Svf, input: f32) -> f32 {
        let outputs = state.process(tuning, input);
        self.input * input + self.band * outputs.band + self.low * outputs.low
    }

    pub(crate) fn db_at(&self, hz: f32, rate: f32) -> f32 {
        let s = Complex::new(0.0, warp(hz, rate) / self.warped);
        let response = self.input + (self.band * s + self.low) / (s * s + self.damping * s + 1.0);
        db_from_power(response.norm_sqr().into()) as f32
    }

    /// How long it rings before it is 100 dB down.
    pub(crate) fn ring_seconds(&self, rate: f32) -> f32 {
        /// 130 dB, because a double pole decays more slowly than its exponential.
        const NEPERS: f32 = 15.0;
        if (self.band, self.low) == (0.0, 0.0) {
            return 0.0;
        }
        let slowest_pole = self.damping - (self.damping * self.damping - 4.0).max(0.0).sqrt();
        NEPERS * (self.warped + self.warped.recip()) / (slowest_pole * rate)
    }
}
