//! Decibels, and samples that have no level.

/// The RMS level of a DI instrument, at which Drive and Amp are as loud as their input: −20 dBFS.
pub(crate) const NOMINAL_LEVEL: f32 = 0.1;

/// Minus infinity gives exactly 0, and 0 dB exactly 1.
pub(crate) fn gain_from_db(db: f32) -> f32 {
    10_f32.powf(db / 20.0)
}

pub(crate) fn db_from_gain(gain: f32) -> f32 {
    20.0 * gain.log10()
}

/// Floored at −300 dB, so that silence still gives a number.
pub(crate) fn db_from_power(ratio: f64) -> f64 {
    10.0 * ratio.max(1e-30).log10()
}

#[inline]
pub(crate) fn finite_or_silent(sample: f32) -> f32 {
    if sample.is_finite() { sample } else { 0.0 }
}
