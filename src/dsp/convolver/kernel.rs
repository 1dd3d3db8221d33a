//! One channel of a response, cut into partitions and transformed.

use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::{Bins, HEAD, LANES};

pub(crate) struct Kernel {
    pub(super) reversed_head: [f32; HEAD],
    /// As many as the response reaches into.
    pub(super) tiers: Vec<Partitions>,
    length: usize,
}

/// The part of a response that one tier plays.
pub(super) struct Partitions {
    pub block: usize,
    pub count: usize,
    /// For each group of bins, all partitions in a row, which is the order in which they are summed.
    pub spectra: Vec<Bins>,
    pub forward: Arc<dyn RealToComplex<f32>>,
    pub inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Kernel {
    pub(crate) fn new(taps: &[f32], rate: u32, planner: &mut RealFftPlanner<f32>) -> Self {
        // Larger blocks at higher rates keep the number of partitions in a second about the same.
        let (middle, large) = match rate {
            ..=64_000 => (512, 4_096),
            64_001..=128_000 => (512, 8_192),
            _ => (1_024, 16_384),
        };
        let spans = [(HEAD, HEAD, 2 * middle), (middle, 2 * middle, 2 * large), (large, 2 * large, usize::MAX)];
        let tiers = spans
            .into_iter()
            .filter(|&(_, start, _)| start < taps.len())
            .map(|(block, start, end)| Partitions::new(&taps[start..end.min(taps.len())], block, planner))
            .collect();
        let reversed_head = std::array::from_fn(|index| taps.get(HEAD - 1 - index).copied().unwrap_or(0.0));
        Self { reversed_head, tiers, length: taps.len() }
    }

    /// In samples.
    pub(crate) fn length(&self) -> usize {
        self.length
    }
}

impl Partitions {
    fn new(taps: &[f32], block: usize, planner: &mut RealFftPlanner<f32>) -> Self {
        let (forward, inverse) = (planner.plan_fft_forward(2 * block), planner.plan_fft_inverse(2 * block));
        let (count, groups) = (taps.len().div_ceil(block), block / LANES + 1);
        let mut spectra = vec![[0.0; 2 * LANES]; groups * count];
        let (mut padded, mut scratch) = (forward.make_input_vec(), forward.make_scratch_vec());
        let mut spectrum = vec![Complex::ZERO; groups * LANES];
        let round_trip_scale = 0.5 / block as f32;
        for (index, partition) in taps.chunks(block).enumerate() {
            padded[partition.len()..].fill(0.0);
            padded.iter_mut().zip(partition).for_each(|(padded, tap)| *padded = round_trip_scale * tap);
            forward.process_with_scratch(&mut padded, &mut spectrum[..=block], &mut scratch).expect("the sizes agree");
            for (row, bins) in spectra.chunks_exact_mut(count).zip(spectrum.as_chunks().0) {
                row[index] = split(bins);
            }
        }
        Self { block, count, spectra, forward, inverse }
    }
}

#[inline(always)]
pub(super) fn split(bins: &[Complex<f32>; LANES]) -> Bins {
    let mut parts = [0.0; 2 * LANES];
    for lane in 0..LANES {
        (parts[lane], parts[LANES + lane]) = (bins[lane].re, bins[lane].im);
    }
    parts
}
