//! A uniformly partitioned convolution, done a little at a time.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::kernel::Partitions;
use super::transform::{Bins, Lanes, Workspace, split};
use super::{HEAD, LANES, TICK};
use crate::dsp::delay_line::DelayLine;

pub(super) struct Tier {
    block: usize,
    side: usize,
    /// The last two whole blocks of input.
    window: Vec<f32>,
    work: Workspace,
    /// The block of output that is being added up, and the one that is being heard.
    gathering: Vec<f32>,
    playing: Vec<f32>,
    /// Past input spectra, laid out like the kernel's. Each row is a ring that is filled from its end.
    history: Vec<Bins>,
    newest: usize,
    /// Blocks taken in since the reset. What the buffers hold from before it is never read.
    blocks_taken: usize,
}

impl Tier {
    pub(super) fn new(longest: &Partitions, side: usize) -> Self {
        let block = longest.transform.block;
        Self {
            block,
            side,
            window: vec![0.0; 2 * block],
            work: longest.transform.workspace(),
            gathering: vec![0.0; block],
            playing: vec![0.0; block],
            history: vec![[0.0; 2 * LANES]; longest.spectra.len()],
            newest: 0,
            blocks_taken: 0,
        }
    }

    pub(super) fn reset(&mut self) {
        (self.newest, self.blocks_taken) = (0, 0);
    }

    /// Does the share of the work that falls on the tick at `elapsed`. Bands take turns, each for as many samples as
    /// it has bins: one tick to transform it, most of them to multiply, and one to transform back.
    #[inline(always)]
    pub(super) fn work<S: Simd>(&mut self, simd: S, partitions: &Partitions, input: &DelayLine, elapsed: usize) {
        let (transform, into_block) = (&*partitions.transform, elapsed & (self.block - 1));
        let (band, tick) = (into_block / transform.band_size, into_block % transform.band_size / TICK);
        let groups = transform.band_size / LANES;
        // The first tier's result is due at once. That keeps the even ticks busy, so the others transform on odd ones.
        let (first, last, share) = if self.block == HEAD {
            (0, 0, if tick == 0 { 0..groups } else { 0..0 })
        } else {
            let (first, last) = (1 + 2 * self.side, transform.band_size / TICK - 3 + 2 * self.side);
            let done_before = |tick: usize| groups * (tick.clamp(first + 1, last) - first - 1) / (last - first - 1);
            (first, last, done_before(tick)..done_before(tick + 1))
        };
        if into_block == 0 {
            self.begin_block(partitions, input);
        }
        if tick == first {
            transform.analyse(simd, band, &self.window, &mut self.work);
        }
        self.multiply(simd, partitions, band * groups, share);
        if tick == last {
            let output = if self.block == HEAD { &mut self.playing } else { &mut self.gathering };
            if band == 0 {
                output.fill(0.0);
            }
            transform.synthesise(simd, band, &mut self.work, output);
        }
    }

    #[inline(always)]
    pub(super) fn add_output(&self, elapsed: usize, run: &mut [f32]) {
        // The first block taken in is the silence before the reset.
        if self.blocks_taken > 1 {
            for (sum, sample) in run.iter_mut().zip(&self.playing[elapsed & (self.block - 1)..]) {
                *sum += sample;
            }
        }
    }

    fn begin_block(&mut self, partitions: &Partitions, input: &DelayLine) {
        input.read(2 * self.block, &mut self.window);
        std::mem::swap(&mut self.gathering, &mut self.playing);
        self.newest = self.newest.checked_sub(1).unwrap_or(partitions.count - 1);
        self.blocks_taken = self.blocks_taken.saturating_add(1);
    }

    /// Files these groups of the band's spectrum in the history, and puts the output's in their place.
    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, partitions: &Partitions, first_row: usize, groups: Range<usize>) {
        let count = partitions.count;
        let wrapped = if self.blocks_taken > count { self.newest } else { 0 };
        let spectrum = self.work.spectrum.as_chunks_mut().0;
        for group in groups {
            let row = (first_row + group) * count;
            let (history, bins) = (&mut self.history[row..][..count], &mut spectrum[group]);
            history[self.newest] = split(bins);
            let (early, late) = partitions.spectra[row..][..count].split_at(count - self.newest);

            // The input's real and imaginary parts are summed apart, so that no multiplication waits for another.
            let [mut by_real, mut by_imaginary] = [Lanes::zero(simd); 2];
            for (inputs, taps) in [(&history[self.newest..], early), (&history[..wrapped], late)] {
                for (input, tap) in inputs.iter().zip(taps) {
                    let (input, tap) = (Lanes::load(simd, input), Lanes::load(simd, tap));
                    by_real.re = input.re.mul_add(tap.re, by_real.re);
                    by_real.im = input.re.mul_add(tap.im, by_real.im);
                    by_imaginary.re = input.im.mul_add(tap.re, by_imaginary.re);
                    by_imaginary.im = input.im.mul_add(tap.im, by_imaginary.im);
                }
            }
            Lanes { re: by_real.re - by_imaginary.im, im: by_real.im + by_imaginary.re }.store(bins);
        }
    }
}
