//! The one sample rate at which responses are analysed.

/// Box sizes and windows are counted in samples, so responses compare only at one rate.
pub(super) const RATE: usize = 48_000;
/// The length of the direct sound, k, which is 1 ms.
pub(super) const DIRECT_LENGTH: usize = RATE / 1000;

pub(super) fn samples_in(milliseconds: f32) -> usize {
    (milliseconds * RATE as f32 / 1000.0).round() as usize
}

pub(super) fn milliseconds_in(samples: f32) -> f32 {
    1000.0 * samples / RATE as f32
}
