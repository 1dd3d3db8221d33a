//! Early reflections, as the local maxima of the Hölder exponent.

use std::f32::consts::{PI, TAU};

use rustfft::num_complex::Complex32;
use serde::Serialize;

use super::holder::{Measure, exponents};
use super::response::Response;
use super::statistics::{index_of_largest, largest, quantile};
use super::time_base::{DIRECT_LENGTH, RATE, milliseconds_in, samples_in};
use crate::dsp::level::db_from_gain;

const EARLY_MS: f32 = 100.0;
const BAND_HZ: (f32, f32) = (3000.0, 6000.0);
const ROWS: usize = 16;
/// Exponents under this share of all the others are set to zero.
const THRESHOLD_SHARE: f32 = 0.75;
/// Half the direct sound's length, which is how far smoothing and snapping reach.
const REACH: usize = DIRECT_LENGTH / 2;
/// 40 dB under the largest arrival. Lower down, the rumble filter leaves ripples of its own.
const WEAKEST: f32 = 0.01;
/// A peak of Gaussian noise stays under five times its RMS level.
const OVER_NOISE: f32 = 5.0;
/// The strongest are kept. The rest run together into the reverberation.
const MAX_REFLECTIONS: usize = 50;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Detector {
    /// Exponents of the waveform.
    Waveform,
    /// Exponents of a spectrogram, where a reflection must span a quarter of the band.
    #[default]
    Spectrogram,
}

/// Against the direct sound.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Reflection {
    pub(crate) ms: f32,
    pub(crate) db: f32,
}

/// With no `measure`, the detector takes the one that suits it.
pub(super) fn find(
    response: &Response,
    noise_power: f64,
    detector: Detector,
    measure: Option<Measure>,
) -> Vec<Reflection> {
    let early = early_part(response);
    let candidates = match detector {
        Detector::Waveform => strong_maxima(&exponents(early, measure.unwrap_or(Measure::Difference))),
        Detector::Spectrogram => {
            let measure = measure.unwrap_or(Measure::SquaredDifference);
            local_maxima(&smoothed(&column_sums(early, response.nyquist_hz, measure)), 1)
        }
    };
    snapped(response, &candidates, noise_power)
}

/// Starts a little ahead of the direct sound.
pub(super) fn early_part(response: &Response) -> &[f32] {
    let end = response.samples.len().min(response.direct + samples_in(EARLY_MS));
    &response.samples[response.direct - DIRECT_LENGTH..end]
}

/// Moves each candidate, an index into the early part, to the waveform's peak beside it.
pub(super) fn snapped(response: &Response, candidates: &[usize], noise_power: f64) -> Vec<Reflection> {
    let (early, direct) = (early_part(response), response.peak_at(response.direct));
    let peak_near = |index: usize, reach: usize| {
        let first = index.saturating_sub(reach);
        first + index_of_largest(&early[first..early.len().min(index + reach + 1)])
    };
    let floor = (OVER_NOISE * noise_power.sqrt() as f32).max(WEAKEST * largest(early));
    let mut indices: Vec<usize> = candidates.iter().map(|&index| peak_near(index, REACH)).collect();
    indices.sort_unstable();
    indices.dedup();
    let mut reflections: Vec<Reflection> = indices
        .into_iter()
        // What is left out is the direct sound itself, and the flank of a larger peak just out of reach.
        .filter(|&index| index >= 2 * DIRECT_LENGTH && peak_near(index, REACH / 3) == index)
        .map(|index| response.peak_at(response.direct - DIRECT_LENGTH + index))
        .filter(|peak| peak.height > floor)
        .map(|peak| Reflection {
            ms: milliseconds_in(peak.position - direct.position),
            db: db_from_gain(peak.height / direct.height),
        })
        .collect();
    reflections.sort_by(|a, b| b.db.total_cmp(&a.db));
    reflections.truncate(MAX_REFLECTIONS);
    reflections.sort_by(|a, b| a.ms.total_cmp(&b.ms));
    reflections
}

/// The maxima in the top quarter of the values, at least half the direct sound's length apart.
pub(super) fn strong_maxima(values: &[f32]) -> Vec<usize> {
    let threshold = quantile(values, THRESHOLD_SHARE);
    local_maxima(values, REACH).into_iter().filter(|&index| values[index] >= threshold).collect()
}

fn local_maxima(values: &[f32], reach: usize) -> Vec<usize> {
    let is_maximum = |&index: &usize| {
        let around = &values[index.saturating_sub(reach)..values.len().min(index + reach + 1)];
        values[index] > values[index - 1] && around.iter().all(|&value| value <= values[index])
    };
    (1..values.len()).filter(is_maximum).collect()
}

/// At each sample, the sum of the high exponents that run across a quarter of the band or more.
fn column_sums(early: &[f32], nyquist_hz: f32, measure: Measure) -> Vec<f32> {
    // A recording at a low rate has its band moved down.
    let scale = (0.9 * nyquist_hz / BAND_HZ.1).min(1.0);
    let row_hz = |row: usize| scale * (BAND_HZ.0 + (BAND_HZ.1 - BAND_HZ.0) * row as f32 / (ROWS - 1) as f32);
    let mut powers: Vec<f32> = (0..ROWS).flat_map(|row| spectrogram_row(early, row_hz(row))).collect();
    let strongest = largest(&powers).max(f32::MIN_POSITIVE);
    powers.iter_mut().for_each(|power| *power /= strongest);

    let exponents: Vec<f32> = powers.chunks(early.len()).flat_map(|row| exponents(row, measure)).collect();
    let (lowest, threshold) = (quantile(&exponents, 0.0), quantile(&exponents, THRESHOLD_SHARE));
    let column_sum = |index: usize| {
        let column: [f32; ROWS] = std::array::from_fn(|row| exponents[row * early.len() + index]);
        let runs = column.split(|&exponent| exponent < threshold).filter(|run| run.len() >= ROWS / 4);
        // Counted from the lowest, because the minimum measure's exponents are negative.
        runs.flatten().map(|exponent| exponent - lowest).sum()
    };
    (0..early.len()).map(column_sum).collect()
}

/// The power at one frequency, under a Blackman window as long as the direct sound, with a hop of one sample.
fn spectrogram_row(samples: &[f32], hz: f32) -> Vec<f32> {
    let tap = |index: usize| {
        let angle = TAU * index as f32 / DIRECT_LENGTH as f32;
        let window = 0.42 - 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
        Complex32::from_polar(window, TAU * hz * index as f32 / RATE as f32)
    };
    let kernel: Vec<Complex32> = (0..=DIRECT_LENGTH).map(tap).collect();
    let power = |window: &[f32]| kernel.iter().zip(window).map(|(tap, x)| tap * x).sum::<Complex32>().norm_sqr();
    centred_windows(samples, kernel.len(), power)
}

/// A pulse has high exponents on both flanks. A Hann window merges them.
fn smoothed(values: &[f32]) -> Vec<f32> {
    let weights: Vec<f32> = (0..=REACH).map(|index| (PI * index as f32 / REACH as f32).sin().powi(2)).collect();
    centred_windows(values, weights.len(), |window| weights.iter().zip(window).map(|(weight, x)| weight * x).sum())
}

/// Applies `reduce` to a window of odd length around each value, with zeros past the ends.
fn centred_windows(values: &[f32], length: usize, reduce: impl Fn(&[f32]) -> f32) -> Vec<f32> {
    let padding = vec![0.0; length / 2];
    [&padding, values, &padding].concat().windows(length).map(reduce).collect()
}
