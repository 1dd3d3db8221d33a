//! Where the early reflections end, by two independent estimates.

use std::f32::consts::PI;

use super::large_deviation::{Form, Spectrum};
use super::response::{DIRECT_LENGTH, Response, extremes, index_of_largest, milliseconds_in, quantile, samples_in};
use crate::analysis::{Cancelled, Progress};

const WINDOWS: [usize; 3] = [1001, 701, 401];
const HOP: usize = 50;
const LATEST_MS: f32 = 300.0;
const ENERGY_SHARE: f64 = 0.9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Boundary {
    /// The median of the estimates.
    pub(crate) ms: f32,
    /// One for each descriptor, in the order of `Descriptors::NAMES`.
    pub(crate) estimates_ms: [f32; 6],
}

impl Boundary {
    /// The earliest and the latest estimate.
    pub(crate) fn spread_ms(&self) -> [f32; 2] {
        extremes(&self.estimates_ms).into()
    }
}

/// `end` is where the response meets its noise floor.
pub(super) fn find(
    response: &Response,
    end: usize,
    form: Form,
    progress: &Progress,
) -> Result<Option<Boundary>, Cancelled> {
    let last_centre = (response.direct + samples_in(LATEST_MS))
        .min(most_energy_passed(response, end))
        .min(response.recorded.len() - WINDOWS[0] / 2 - 1);
    let centres = (response.direct..=last_centre).step_by(HOP);
    let (mut curves, count) = ([const { Vec::new() }; 6], centres.clone().count());
    for (index, centre) in centres.enumerate() {
        progress.report(index as f32 / count as f32)?;
        let descriptors = WINDOWS.map(|length| {
            let spectrum = Spectrum::of_signal(&response.recorded[centre - length / 2..][..length], form);
            spectrum.map_or([0.0; 6], |spectrum| spectrum.descriptors.values())
        });
        for (descriptor, curve) in curves.iter_mut().enumerate() {
            curve.push(descriptors.iter().map(|values| values[descriptor].abs()).product());
        }
    }
    // Until the longest window has left the direct sound behind, the curves show only that.
    if count * HOP < WINDOWS[0] / 2 {
        return Ok(None);
    }

    let estimates_ms = curves.map(|curve| {
        let median = quantile(&curve, 0.5);
        let first_zero = curve.iter().position(|&value| value <= median).unwrap_or(0);
        milliseconds_in((HOP * (first_zero + index_of_largest(&curve[first_zero..]))) as f32)
    });
    let mut sorted = estimates_ms;
    sorted.sort_by(f32::total_cmp);
    Ok(Some(Boundary { ms: sorted[2].midpoint(sorted[3]), estimates_ms }))
}

/// The direct sound is left out, because close to the source it alone holds most of the energy.
fn most_energy_passed(response: &Response, end: usize) -> usize {
    let start = (response.direct + DIRECT_LENGTH).min(end);
    let powers = response.samples[start..end].iter().map(|&sample| f64::from(sample).powi(2));
    let mut left = ENERGY_SHARE * powers.clone().sum::<f64>();
    let passed = powers.take_while(|power| {
        left -= power;
        left > 0.0
    });
    start + passed.count()
}

/// Abel and Huang's echo density: the first time that as many samples lie outside one standard deviation as in
/// Gaussian noise. `samples` start at the direct sound.
pub(super) fn echo_density_ms(samples: &[f32]) -> Option<f32> {
    const GAUSSIAN_SHARE: f32 = 0.3173;
    const LATEST_MS: f32 = 1000.0;
    let length = samples_in(20.0);
    let weights: Vec<f32> =
        (0..length).map(|index| 2.0 / length as f32 * (PI * index as f32 / length as f32).sin().powi(2)).collect();
    let is_dense = |window: &[f32]| {
        let variance: f32 = weights.iter().zip(window).map(|(weight, sample)| weight * sample * sample).sum();
        let outside = weights.iter().zip(window).filter(|&(_, sample)| sample * sample > variance);
        outside.map(|(weight, _)| weight).sum::<f32>() >= GAUSSIAN_SHARE
    };
    let hops = samples.windows(length).take(samples_in(LATEST_MS)).step_by(HOP).position(is_dense)?;
    Some(milliseconds_in((hops * HOP + length / 2) as f32))
}
