//! One channel of a response, cut into partitions and transformed.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};
use rustfft::FftPlanner;

use super::transform::{Bins, Transform, split};
use super::{HEAD, LANES};

/// The three tiers' transforms for one sample rate.
pub(crate) struct Plan([Arc<Transform>; 3]);

impl Plan {
    pub(crate) fn new(rate: u32) -> Self {
        // Larger blocks at higher rates keep the number of partitions in a second about the same.
        let (middle, large) = match rate {
            ..=64_000 => (512, 4_096),
            64_001..=128_000 => (512, 8_192),
            _ => (1_024, 16_384),
        };
        let mut planner = FftPlanner::new();
        Self([HEAD, middle, large].map(|block| Arc::new(Transform::new(block, block.min(middle), &mut planner))))
    }
}

pub(crate) struct Kernel {
    pub(super) reversed_head: [f32; HEAD],
    /// As many as the response reaches into.
    pub(super) tiers: Vec<Partitions>,
    length: usize,
}

/// The part of a response that one tier plays.
pub(super) struct Partitions {
    pub transform: Arc<Transform>,
    pub count: usize,
    /// For each group of bins, band by band, all partitions in a row. That is the order in which they are summed.
    pub spectra: Vec<Bins>,
}

impl Kernel {
    pub(crate) fn new(taps: &[f32], Plan(transforms): &Plan) -> Self {
        let edges =
            [HEAD, 2 * transforms[1].block, 2 * transforms[2].block, usize::MAX].map(|edge| edge.min(taps.len()));
        let parts = edges.windows(2).map(|edges| &taps[edges[0]..edges[1]]).take_while(|part| !part.is_empty());
        Self {
            reversed_head: std::array::from_fn(|index| taps.get(HEAD - 1 - index).copied().unwrap_or(0.0)),
            tiers: parts.zip(transforms).map(|(part, transform)| Partitions::new(part, transform)).collect(),
            length: taps.len(),
        }
    }

    /// In samples.
    pub(crate) fn length(&self) -> usize {
        self.length
    }
}

impl Partitions {
    fn new(taps: &[f32], transform: &Arc<Transform>) -> Self {
        let (block, count) = (transform.block, taps.len().div_ceil(transform.block));
        let mut spectra = vec![[0.0; 2 * LANES]; block / LANES * count];
        let (mut padded, mut work) = (vec![0.0; 2 * block], transform.workspace());
        for (index, partition) in taps.chunks(block).enumerate() {
            padded[partition.len()..block].fill(0.0);
            padded.iter_mut().zip(partition).for_each(|(padded, tap)| *padded = tap / block as f32);
            for (band, rows) in spectra.chunks_exact_mut(transform.band_size / LANES * count).enumerate() {
                dispatch!(Level::new(), simd => transform.analyse(simd, band, &padded, &mut work));
                for (row, bins) in rows.chunks_exact_mut(count).zip(work.spectrum.as_chunks().0) {
                    row[index] = split(bins);
                }
            }
        }
        Self { transform: transform.clone(), count, spectra }
    }
}
