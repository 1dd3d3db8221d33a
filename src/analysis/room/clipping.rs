//! Tells a clap that overloaded the recorder.

use super::statistics::{extremes, largest};

/// A crest within 1% of the highest touches the limit. Noise seldom has two such, and evenly spread noise has more
/// that just fall short.
const AT_LIMIT: f32 = 0.99;
const NEAR_LIMIT: f32 = 0.97;
const FEWEST_CRESTS: usize = 6;
/// Fewer are enough if they reach the very same value. Each side's highest always does.
const FEWEST_EQUAL_CRESTS: usize = 4;
/// One crest is enough if it is quite flat for this long.
const FLAT_S: f64 = 60e-6;
/// With this much time at the limit, a good part of the early energy is lost.
const HEAVY_S: f64 = 0.003;
/// Lossy coding and resampling leave ripples on flat tops, which then lie anywhere over this share of the peak.
const RIPPLED_LIMIT: f32 = 0.6;
/// Rippled tops at full scale reach these levels.
const OVERSHOOT: std::ops::Range<f32> = 1.02..2.5;
/// They crowd into the middle one of these bands of height, which start here. A clean floating-point recording passes
/// full scale too, but its crests thin out evenly: the middle count is near the geometric mean of the other two.
const HEIGHTS: [f32; 3] = [RIPPLED_LIMIT, 0.9, 1.2];
const CROWDING: f32 = 1.5;
/// A room's kurtosis is 3, an even spread's 1.8 and a square wave's 1. Ripples raise it, so where a recording
/// overshoots, more is allowed.
const SQUARE_KURTOSIS: f32 = 1.6;
const RIPPLED_KURTOSIS: f32 = 2.2;
/// One block of a dull clap can have as little by chance.
const FEWEST_SQUARE_BLOCKS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Clipping {
    Light,
    /// It has ended by this sample.
    Heavy {
        until: usize,
    },
}

impl Clipping {
    /// `samples` have no offset.
    pub(super) fn find(samples: &[f32], rate: u32) -> Option<Self> {
        let ((lowest, highest), peak) = (extremes(samples), largest(samples));
        let limits = [lowest, highest].into_iter().filter(|limit| limit.abs() >= RIPPLED_LIMIT * peak);
        let tops: Vec<&[f32]> = limits.clone().flat_map(|limit| crests(samples, AT_LIMIT * limit)).collect();
        let just_short =
            limits.flat_map(|limit| crests(samples, NEAR_LIMIT * limit)).count().saturating_sub(tops.len());
        let flat = ((FLAT_S * f64::from(rate)).ceil() as usize).max(3);
        let is_flat = |top: &&[f32]| top.chunk_by(|a, b| a == b).any(|held| held.len() >= flat);
        let equal = tops.iter().filter(|top| top.contains(&lowest) || top.contains(&highest)).count();
        let has_flat_tops =
            tops.len() >= FEWEST_CRESTS.max(just_short) || equal >= FEWEST_EQUAL_CRESTS || tops.iter().any(is_flat);
        let seconds = tops.iter().map(|top| top.len()).sum::<usize>() as f64 / f64::from(rate);
        let overshoots = OVERSHOOT.contains(&peak);
        let kurtosis = if overshoots { RIPPLED_KURTOSIS } else { SQUARE_KURTOSIS };
        if (has_flat_tops && seconds >= HEAVY_S) || square_blocks(samples, peak, kurtosis) >= FEWEST_SQUARE_BLOCKS {
            let until = samples.iter().rposition(|sample| sample.abs() >= RIPPLED_LIMIT * peak)? + 1;
            return Some(Self::Heavy { until });
        }
        let is_flattened = has_flat_tops || square_blocks(samples, peak, SQUARE_KURTOSIS) > 0;
        (is_flattened || (overshoots && crowds_full_scale(samples))).then_some(Self::Light)
    }

    pub(super) fn warning(self) -> &'static str {
        match self {
            Self::Light => "the peak seems clipped, which puts EDT, C50 and C80 in doubt; record at a lower level",
            Self::Heavy { .. } => {
                "the sound is clipped: only the decay after that is measured, and the reflections' levels are wrong; \
                 record at a lower level"
            }
        }
    }
}

/// The runs of samples at or beyond `limit`, on its side of zero.
fn crests(samples: &[f32], limit: f32) -> impl Iterator<Item = &[f32]> {
    samples.split(move |sample| !(1.0..).contains(&(sample / limit))).filter(|run| !run.is_empty())
}

fn crowds_full_scale(samples: &[f32]) -> bool {
    let half_waves = || samples.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0)).map(largest);
    let over = |height: f32| half_waves().filter(|&crest| crest >= height).count();
    let [low, middle, high] = HEIGHTS.map(|height| over(height) as f32);
    over(OVERSHOOT.start) >= FEWEST_CRESTS && middle - high > CROWDING * ((low - middle + 1.0) * (high + 1.0)).sqrt()
}

/// How many loud blocks have less kurtosis than `most`.
fn square_blocks(samples: &[f32], peak: f32, most: f32) -> usize {
    const BLOCK: usize = 512;
    // A sine has 1.5, so one low mode must not pass for clipping.
    const FEWEST_CROSSINGS: usize = 12;
    let is_square = |block: &&[f32]| {
        let moment = |order: i32| block.iter().map(|sample| (sample / peak).powi(order)).sum::<f32>() / BLOCK as f32;
        let crossings = block.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
        crossings >= FEWEST_CROSSINGS && moment(4) < most * moment(2).powi(2)
    };
    samples.chunks_exact(BLOCK).filter(|block| largest(block) >= RIPPLED_LIMIT * peak).filter(is_square).count()
}
