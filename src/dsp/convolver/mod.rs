//! Convolution with no latency and an even load.
//!
//! The first taps are a plain FIR filter. The rest are cut into partitions in three tiers of growing size, each a
//! uniform overlap-save convolution. The larger tiers start two blocks into the response, which leaves them a whole
//! block to spread their work over, and no FFT is longer than 1024 points.

mod kernel;
#[cfg(test)]
mod tests;
mod tier;
mod transform;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::delay_line::DelayLine;
pub(crate) use kernel::{Kernel, Plan};
use tier::Tier;

/// The taps of the FIR filter, and the block of the first tier.
const HEAD: usize = 64;

/// Work is handed out every so many samples, counted from reset.
const TICK: usize = 32;

const LANES: usize = 8;

/// One channel's state. The response lives in a [`Kernel`], which any number of these can share.
pub(crate) struct Convolver {
    simd: Level,
    input: DelayLine,
    tiers: Vec<Tier>,
    /// Samples since the reset. It may wrap, because every block is a power of two.
    elapsed: usize,
}

impl Convolver {
    /// With room for any kernel of the same rate that is no longer than `longest`. The two sides of a stereo pair,
    /// 0 and 1, take their transforms in turn.
    pub(crate) fn new(longest: &Kernel, side: usize, simd: Level) -> Self {
        let largest_block = longest.tiers.last().map_or(HEAD, |partitions| partitions.transform.block);
        let tiers = longest.tiers.iter().map(|partitions| Tier::new(partitions, side)).collect();
        Self { simd, input: DelayLine::new(2 * largest_block), tiers, elapsed: 0 }
    }

    /// It takes no time, and has to come before a change of kernel.
    pub(crate) fn reset(&mut self) {
        self.input.reset();
        self.tiers.iter_mut().for_each(Tier::reset);
        self.elapsed = 0;
    }

    pub(crate) fn process(&mut self, kernel: &Kernel, samples: &mut [f32]) {
        dispatch!(self.simd, simd => self.process_runs(simd, kernel, samples));
    }

    #[inline(always)]
    fn process_runs<S: Simd>(&mut self, simd: S, kernel: &Kernel, mut samples: &mut [f32]) {
        let mut recent = [0.0; HEAD + TICK];
        while !samples.is_empty() {
            let into_tick = self.elapsed % TICK;
            let run;
            (run, samples) = samples.split_at_mut(samples.len().min(TICK - into_tick));
            if into_tick == 0 {
                for (tier, partitions) in self.tiers.iter_mut().zip(&kernel.tiers) {
                    tier.work(simd, partitions, &self.input, self.elapsed);
                }
            }
            self.input.write(run);
            let span = HEAD - 1 + run.len();
            self.input.read(span, &mut recent[..span]);
            run.copy_from_slice(&filter_head(simd, &kernel.reversed_head, &recent)[..run.len()]);
            for tier in self.tiers.iter().take(kernel.tiers.len()) {
                tier.add_output(self.elapsed, run);
            }
            self.elapsed = self.elapsed.wrapping_add(run.len());
        }
    }
}

#[inline(always)]
fn filter_head<S: Simd>(simd: S, reversed_taps: &[f32; HEAD], recent: &[f32; HEAD + TICK]) -> [f32; TICK] {
    let mut sums = [f32x8::splat(simd, 0.0); TICK / LANES];
    for (&tap, window) in reversed_taps.iter().zip(recent.windows(TICK)) {
        for (sum, samples) in sums.iter_mut().zip(window.chunks_exact(LANES)) {
            *sum = f32x8::from_slice(simd, samples).mul_add(tap, *sum);
        }
    }
    let mut output = [0.0; TICK];
    for (sum, output) in sums.iter().zip(output.chunks_exact_mut(LANES)) {
        sum.store_slice(output);
    }
    output
}
