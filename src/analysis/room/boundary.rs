//! Where the early reflections end, by two independent estimates.

use std::f32::consts::PI;

use super::large_deviation::{Form, Spectrum};
use super::response::Response;
use super::statistics::{extremes, index_of_largest, quantile, sinks_under};
use super::time_base::{DIRECT_LENGTH, milliseconds_in, samples_in};
use crate::analysis::{Cancelled, Progress};

const WINDOWS: [usize; 3] = [1001, 701, 401];
const HOP: usize = 50;
const LATEST_MS: f32 = 300.0;
const ENERGY_SHARE: f64 = 0.9;
/// How far the longest window sees to each side, and so the earliest boundary that can be told.
const REACH_HOPS: usize = WINDOWS[0] / 2 / HOP;
/// The stretch after the search, which shows what the curves do in diffuse sound.
const LATE_HOPS: usize = 60;
/// In standard deviations of that stretch. The cap keeps one lone spike from outweighing a long calm.
const PEAK_DEVIATIONS: f32 = 5.0;
const SETTLED_DEVIATIONS: f64 = 2.0;
const MAX_DEVIATIONS: f32 = 8.0;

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
    let searched = (most_energy_passed(response, end) - response.direct).min(samples_in(LATEST_MS)) / HOP + 1;
    let centres = (response.direct..response.recorded.len() - WINDOWS[0] / 2).step_by(HOP).take(searched + LATE_HOPS);
    let (mut curves, count) = ([const { Vec::new() }; 6], centres.len());
    if searched.min(count) <= REACH_HOPS {
        return Ok(None);
    }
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

    let estimates_ms = curves.map(|curve| {
        let hops = estimate(&curve[..searched.min(count)], &curve[count.saturating_sub(LATE_HOPS)..]);
        milliseconds_in((hops * HOP) as f32)
    });
    let mut sorted = estimates_ms;
    sorted.sort_by(f32::total_cmp);
    Ok(Some(Boundary { ms: sorted[2].midpoint(sorted[3]), estimates_ms }))
}

/// The curve's highest point after it has first fallen to its median, which is Pavlović's rule. Diffuse sound has a
/// highest point too, anywhere at all. So the point must stand out from the `late` curve and be the last thing that
/// does, or else the estimate is where the curve settles to its late values.
fn estimate(curve: &[f32], late: &[f32]) -> usize {
    /// Turns a median absolute deviation into a standard deviation.
    const NORMAL_SCALE: f32 = 1.48;
    let logarithm = |value: &f32| value.max(f32::MIN_POSITIVE).ln();
    let late: Vec<f32> = late.iter().map(logarithm).collect();
    let usual = quantile(&late, 0.5);
    let scatter = NORMAL_SCALE * quantile(&late.iter().map(|value| (value - usual).abs()).collect::<Vec<_>>(), 0.5);
    let deviations = |value: &f32| (logarithm(value) - usual) / scatter.max(f32::EPSILON);

    let median = quantile(curve, 0.5);
    let first_fall = curve.iter().position(|&value| value <= median).unwrap_or(0);
    let highest = first_fall + index_of_largest(&curve[first_fall..]);
    let unrest = curve.iter().map(|value| f64::from(deviations(value).abs().min(MAX_DEVIATIONS)));
    let settled = sinks_under(unrest, SETTLED_DEVIATIONS).max(REACH_HOPS);
    if deviations(&curve[highest]) > PEAK_DEVIATIONS && highest + REACH_HOPS >= settled { highest } else { settled }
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
    /// Noise itself wanders around 0.3173, so nine tenths of that counts as reaching it.
    const GAUSSIAN_SHARE: f32 = 0.9 * 0.3173;
    const GAP_POWER: f32 = 0.1;
    const LATEST_MS: f32 = 1000.0;
    let length = samples_in(20.0);
    let weights: Vec<f32> =
        (0..length).map(|index| 2.0 / length as f32 * (PI * index as f32 / length as f32).sin().powi(2)).collect();
    let is_dense = |&start: &usize| {
        let (window, ahead) = (&samples[start..start + length], &samples[start..samples.len().min(start + 5 * length)]);
        let variance: f32 = weights.iter().zip(window).map(|(weight, sample)| weight * sample * sample).sum();
        let outside = weights.iter().zip(window).filter(|&(_, sample)| sample * sample > variance);
        // The noise floor in a gap between reflections is Gaussian too, but far quieter than what follows.
        outside.map(|(weight, _)| weight).sum::<f32>() >= GAUSSIAN_SHARE
            && variance > GAP_POWER * ahead.iter().map(|sample| sample * sample).sum::<f32>() / ahead.len() as f32
    };
    let start = (0..samples.len().saturating_sub(length).min(samples_in(LATEST_MS))).step_by(HOP).find(is_dense)?;
    Some(milliseconds_in((start + length / 2) as f32))
}
