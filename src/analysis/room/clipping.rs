//! Tells a clap that overloaded the recorder.

use super::statistics::{extremes, largest};

/// A crest within 1% of the highest touches the limit. Noise seldom has two such.
const AT_LIMIT: f32 = 0.99;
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
/// A room's kurtosis is 3, an even spread's 1.8 and a square wave's 1. Ripples raise it, so where a recording
/// overshoots, more is allowed.
const SQUARE_KURTOSIS: f32 = 1.6;
const RIPPLED_KURTOSIS: f32 = 2.2;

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
        let tops: Vec<&[f32]> = limits.flat_map(|limit| crests(samples, AT_LIMIT * limit)).collect();
        let flat = ((FLAT_S * f64::from(rate)).ceil() as usize).max(3);
        let is_flat = |top: &&[f32]| top.chunk_by(|a, b| a == b).any(|held| held.len() >= flat);
        let equal = tops.iter().filter(|top| top.contains(&lowest) || top.contains(&highest)).count();
        let has_flat_tops = tops.len() >= FEWEST_CRESTS || equal >= FEWEST_EQUAL_CRESTS || tops.iter().any(is_flat);
        let seconds = tops.iter().map(|top| top.len()).sum::<usize>() as f64 / f64::from(rate);
        let overshoots = OVERSHOOT.contains(&peak);
        let kurtosis = if overshoots { RIPPLED_KURTOSIS } else { SQUARE_KURTOSIS };
        if (has_flat_tops && seconds >= HEAVY_S) || is_squared_off(samples, peak, kurtosis) {
            let until = samples.iter().rposition(|sample| sample.abs() >= RIPPLED_LIMIT * peak)? + 1;
            return Some(Self::Heavy { until });
        }
        let overs = || [-OVERSHOOT.start, OVERSHOOT.start].into_iter().flat_map(|limit| crests(samples, limit)).count();
        (has_flat_tops || (overshoots && overs() >= FEWEST_CRESTS)).then_some(Self::Light)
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

/// Whether a loud block has less kurtosis than `most`.
fn is_squared_off(samples: &[f32], peak: f32, most: f32) -> bool {
    const BLOCK: usize = 512;
    // A sine has 1.5, so one low mode must not pass for clipping.
    const FEWEST_CROSSINGS: usize = 12;
    samples.chunks_exact(BLOCK).filter(|block| largest(block) >= RIPPLED_LIMIT * peak).any(|block| {
        let moment = |order: i32| block.iter().map(|sample| (sample / peak).powi(order)).sum::<f32>() / BLOCK as f32;
        let crossings = block.windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
        crossings >= FEWEST_CROSSINGS && moment(4) < most * moment(2).powi(2)
    })
}
