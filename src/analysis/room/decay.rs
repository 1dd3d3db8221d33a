//! Schroeder's integral, with the noise floor found by Lundeby's method, taken out, and replaced by the late slope.

use super::statistics::{fit_line, mean, sinks_under};
use super::time_base::RATE;
use crate::dsp::level::db_from_power;

/// 5 ms
pub(super) const BROADBAND_BLOCK: usize = RATE / 200;
const ITERATIONS: usize = 5;
const BLOCKS_PER_10_DB: f64 = 5.0;
/// The late slope is fitted between these powers over the noise: 30 dB and 10 dB.
const LATE_FIT: (f64, f64) = (1000.0, 10.0);
const MAX_CURVE_POINTS: usize = 1000;

pub(super) struct Decay {
    /// The energy still to come at each sample, up to where the decay meets the noise.
    remaining: Vec<f64>,
    pub(super) noise_power: f64,
}

/// A level in dB against the sample number.
#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    intercept: f64,
}

impl Line {
    fn meets(self, power: f64) -> f64 {
        (db_from_power(power) - self.intercept) / self.slope
    }
}

impl Decay {
    /// `samples` start at the first arrival. `None` if they never stand 10 dB over their noise, or do not fall.
    pub(super) fn new(samples: &[f32], shortest_block: usize) -> Option<Self> {
        let powers: Vec<f64> = samples.iter().map(|&sample| f64::from(sample).powi(2)).collect();
        let last_tenth = powers.len() - powers.len().div_ceil(10);
        let mut noise_power = mean(&powers[last_tenth..]);
        let mut line = fit(&powers, shortest_block, f64::INFINITY, LATE_FIT.1 * noise_power)?;
        for _ in 0..ITERATIONS {
            let samples_per_10_db = -10.0 / line.slope;
            let noise_start = (line.meets(noise_power) + samples_per_10_db) as usize;
            noise_power = mean(&powers[noise_start.max(heard_until(&powers, noise_power)).min(last_tenth)..]);
            let block = ((samples_per_10_db / BLOCKS_PER_10_DB) as usize).max(shortest_block);
            line = fit(&powers, block, LATE_FIT.0 * noise_power, LATE_FIT.1 * noise_power).unwrap_or(line);
        }

        let end = (line.meets(noise_power) as usize).max(heard_until(&powers, noise_power)).clamp(1, powers.len());
        // A response that is cut off while it still falls has no floor to take out.
        let floor = if end < last_tenth { noise_power } else { 0.0 };
        let time_constant = -10.0 / std::f64::consts::LN_10 / line.slope;
        let mut energy = (noise_power * time_constant).max(f64::MIN_POSITIVE);
        let mut remaining = vec![energy; end + 1];
        for index in (0..end).rev() {
            energy += powers[index] - floor;
            remaining[index] = energy.max(remaining[index + 1]);
        }
        Some(Self { remaining, noise_power })
    }

    /// The samples before the decay meets the noise.
    pub(super) fn length(&self) -> usize {
        self.remaining.len() - 1
    }

    fn db_at(&self, index: usize) -> f64 {
        db_from_power(self.remaining[index] / self.remaining[0])
    }

    /// How far the curve falls before it meets the noise.
    pub(super) fn range_db(&self) -> f64 {
        -self.db_at(self.length())
    }

    /// The time to fall 60 dB, at the slope between two levels. `None` if the curve jumps across them.
    pub(super) fn time_s(&self, from_db: f64, to_db: f64) -> Option<f64> {
        let reaches =
            |db: f64| self.remaining.partition_point(|&left| left > self.remaining[0] * 10_f64.powf(db / 10.0));
        let span = reaches(from_db)..reaches(to_db);
        let stride = span.len().div_ceil(MAX_CURVE_POINTS).max(1);
        let (slope, _) = fit_line(span.step_by(stride).map(|index| (index as f64, self.db_at(index))));
        (slope < 0.0).then(|| -60.0 / slope / RATE as f64)
    }

    /// The energy before a sample against the energy after it. `None` if only noise comes after.
    pub(super) fn clarity_db(&self, split: usize) -> Option<f64> {
        self.remaining.get(split).map(|late| db_from_power((self.remaining[0] - late) / late))
    }

    /// Seconds and dB.
    pub(super) fn curve(&self) -> Vec<[f32; 2]> {
        let indices = (0..self.remaining.len()).step_by(self.remaining.len().div_ceil(MAX_CURVE_POINTS));
        indices.map(|index| [index as f32 / RATE as f32, self.db_at(index) as f32]).collect()
    }
}

/// A gap between strong reflections does not end the decay, and a bump in the noise does not prolong it.
fn heard_until(powers: &[f64], noise_power: f64) -> usize {
    sinks_under(powers.iter().copied(), LATE_FIT.1 * noise_power)
}

/// The line through the block levels between two powers, or from the first block if too few lie between.
fn fit(powers: &[f64], block: usize, upper: f64, lower: f64) -> Option<Line> {
    const MIN_BLOCKS: usize = 3;
    let blocks = falling(powers.chunks_exact(block).map(mean));
    let [start, end] = [upper, lower].map(|threshold| blocks.partition_point(|&power| power > threshold));
    if end == 0 {
        return None;
    }
    let span = if start + MIN_BLOCKS <= end { start..end } else { 0..end.max(2).min(blocks.len()) };
    let point = |index: usize| ((index as f64 + 0.5) * block as f64, db_from_power(blocks[index]));
    // A level that holds and then drops at once has its slope in the drop.
    let is_flat = blocks[span.start] == blocks[span.end - 1];
    let (slope, intercept) = fit_line((span.start..blocks.len().min(span.end + usize::from(is_flat))).map(point));
    (slope < 0.0).then_some(Line { slope, intercept })
}

/// The nearest sequence that never rises, by pooling neighbours. It bridges a pre-delay or a gap between echoes.
fn falling(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut pools: Vec<(f64, usize)> = Vec::new();
    for value in values {
        let (mut sum, mut count) = (value, 1);
        while let Some(earlier) = pools.pop_if(|pool| pool.0 / (pool.1 as f64) < sum / count as f64) {
            (sum, count) = (sum + earlier.0, count + earlier.1);
        }
        pools.push((sum, count));
    }
    pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count)).collect()
}
