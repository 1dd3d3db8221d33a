//! The Butterworth filters that a response is measured through.

use std::f32::consts::{PI, SQRT_2};

use rustfft::num_complex::Complex32;

use super::time_base::RATE;
use crate::dsp::svf::{Outputs, Svf, Tuning, warp};

/// The lower edge of the lowest octave. Traffic and air conditioning below it can hide a whole decay.
const RUMBLE_HZ: f32 = 44.0;

/// A fourth-order high-pass.
pub(super) fn without_rumble(samples: &[f32]) -> Vec<f32> {
    let mut filtered = samples.to_vec();
    for pole_angle in [PI / 8.0, 3.0 * PI / 8.0] {
        let tuning = Tuning::from_warped(warp(RUMBLE_HZ, RATE as f32), 2.0 * pole_angle.cos());
        run(&mut filtered, &tuning, |outputs| outputs.high);
    }
    filtered
}

/// A sixth-order band-pass, 3 dB down half an octave to each side.
pub(super) fn octave(samples: &[f32], centre_hz: f32) -> Vec<f32> {
    let (low, high) = (warp(centre_hz / SQRT_2, RATE as f32), warp(centre_hz * SQRT_2, RATE as f32));
    // Each pole p of the third-order low-pass becomes the roots of s² − p·(high − low)·s + low·high.
    let roots = |pole: Complex32| {
        let half = pole * (high - low) / 2.0;
        let spread = (half * half - low * high).sqrt();
        [half + spread, half - spread]
    };
    let ([centre, _], [lower, upper]) = (roots(-Complex32::ONE), roots(Complex32::cis(2.0 * PI / 3.0)));
    let mut filtered = samples.to_vec();
    for pole in [centre, lower, upper] {
        let gain = (high - low) / pole.norm();
        let tuning = Tuning::from_warped(pole.norm(), -2.0 * pole.re / pole.norm());
        run(&mut filtered, &tuning, |outputs| gain * outputs.band);
    }
    filtered
}

/// The group delay of `octave` at its centre, in samples.
pub(super) fn octave_delay(centre_hz: f32) -> usize {
    (2.0 / (PI * octave_width_hz(centre_hz)) * RATE as f32) as usize
}

pub(super) fn octave_width_hz(centre_hz: f32) -> f32 {
    centre_hz / SQRT_2
}

fn run(samples: &mut [f32], tuning: &Tuning, output: impl Fn(Outputs) -> f32) {
    // Far under any noise floor, this keeps digital silence from decaying into slow denormals.
    let mut dither = 1e-18;
    let mut filter = Svf::default();
    for sample in samples {
        dither = -dither;
        *sample = output(filter.process(tuning, *sample + dither));
    }
}
