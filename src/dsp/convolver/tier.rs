//! A uniformly partitioned convolution, done a little at a time.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};
use realfft::num_complex::Complex;

use super::kernel::{Partitions, split};
use super::{Bins, HEAD, LANES, TICK};
use crate::dsp::delay_line::DelayLine;

pub(super) struct Tier {
    block: usize,
    side: usize,
    /// Two blocks of input on the way in, and the result on the way out.
    working: Vec<f32>,
    /// The last result. Its second half is being heard.
    playing: Vec<f32>,
    spectrum: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
    /// Past input spectra, laid out like the kernel's. Each row is a ring that is filled from its end.
    history: Vec<Bins>,
    newest: usize,
    /// Blocks taken in since the reset. What the buffers hold from before it is never read.
    blocks_taken: usize,
    is_playing: bool,
}

impl Tier {
    pub(super) fn new(longest: &Partitions, side: usize) -> Self {
        let block = longest.block;
        Self {
            block,
            side,
            working: vec![0.0; 2 * block],
            playing: vec![0.0; 2 * block],
            spectrum: vec![Complex::ZERO; block + LANES],
            scratch: vec![Complex::ZERO; longest.forward.get_scratch_len().max(longest.inverse.get_scratch_len())],
            history: vec![[0.0; 2 * LANES]; longest.spectra.len()],
            newest: 0,
            blocks_taken: 0,
            is_playing: false,
        }
    }

    pub(super) fn reset(&mut self) {
        (self.newest, self.blocks_taken, self.is_playing) = (0, 0, false);
    }

    /// Does the share of the work that falls on the tick at `elapsed`.
    #[inline(always)]
    pub(super) fn work<S: Simd>(&mut self, simd: S, partitions: &Partitions, input: &DelayLine, elapsed: usize) {
        let (tick, groups) = ((elapsed & (self.block - 1)) / TICK, self.spectrum.len() / LANES);
        let is_urgent = self.block == HEAD;
        // The first tier does all of its work on even ticks, so the others transform on odd ones.
        let (first, last) = if is_urgent { (0, 0) } else { (1 + 2 * self.side, self.block / TICK - 3 + 2 * self.side) };
        if tick == first {
            self.take_in(partitions, input, tick);
        }
        let share = match tick {
            0 if is_urgent => 0..groups,
            _ if first < tick && tick < last => {
                let done_by = |tick| groups * (tick - first) / (last - first - 1);
                done_by(tick - 1)..done_by(tick)
            }
            _ => 0..0,
        };
        self.multiply(simd, partitions, share);
        if tick == last {
            // The sizes agree, and the first and last bins are real, so it cannot fail.
            let spectrum = &mut self.spectrum[..=self.block];
            let _ = partitions.inverse.process_with_scratch(spectrum, &mut self.working, &mut self.scratch);
        }
        if tick == 0 && self.blocks_taken > 0 {
            std::mem::swap(&mut self.working, &mut self.playing);
            self.is_playing = true;
        }
    }

    #[inline(always)]
    pub(super) fn add_output(&self, elapsed: usize, run: &mut [f32]) {
        if self.is_playing {
            for (sum, sample) in run.iter_mut().zip(&self.playing[self.block + (elapsed & (self.block - 1))..]) {
                *sum += sample;
            }
        }
    }

    /// Transforms the two blocks that ended `tick` ticks ago.
    fn take_in(&mut self, partitions: &Partitions, input: &DelayLine, tick: usize) {
        input.read(2 * self.block + tick * TICK, &mut self.working);
        let (spectrum, padding) = self.spectrum.split_at_mut(self.block + 1);
        padding.fill(Complex::ZERO);
        // The sizes agree, so it cannot fail.
        let _ = partitions.forward.process_with_scratch(&mut self.working, spectrum, &mut self.scratch);
        self.newest = self.newest.checked_sub(1).unwrap_or(partitions.count - 1);
        self.blocks_taken = self.blocks_taken.saturating_add(1);
    }

    /// Files these groups of the new spectrum in the history, and puts the output's in their place.
    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, partitions: &Partitions, groups: Range<usize>) {
        let count = partitions.count;
        let wrapped = if self.blocks_taken > count { self.newest } else { 0 };
        let spectrum = self.spectrum.as_chunks_mut().0;
        for group in groups {
            let (history, bins) = (&mut self.history[group * count..][..count], &mut spectrum[group]);
            history[self.newest] = split(bins);
            let (early, late) = partitions.spectra[group * count..][..count].split_at(count - self.newest);

            // Four sums, so that no multiplication waits for another.
            let [mut real_real, mut imaginary_imaginary, mut real_imaginary, mut imaginary_real] =
                [f32x8::splat(simd, 0.0); 4];
            for (inputs, taps) in [(&history[self.newest..], early), (&history[..wrapped], late)] {
                for (input, tap) in inputs.iter().zip(taps) {
                    let ((input_real, input_imaginary), (real, imaginary)) = (load(simd, input), load(simd, tap));
                    real_real = input_real.mul_add(real, real_real);
                    imaginary_imaginary = input_imaginary.mul_add(imaginary, imaginary_imaginary);
                    real_imaginary = input_real.mul_add(imaginary, real_imaginary);
                    imaginary_real = input_imaginary.mul_add(real, imaginary_real);
                }
            }
            let (low, high) = (real_real - imaginary_imaginary).interleave(real_imaginary + imaginary_real);
            for (bin, &[real, imaginary]) in
                bins.iter_mut().zip([low.to_array(), high.to_array()].as_flattened().as_chunks().0)
            {
                *bin = Complex::new(real, imaginary);
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, bins: &Bins) -> (f32x8<S>, f32x8<S>) {
    (f32x8::from_slice(simd, &bins[..LANES]), f32x8::from_slice(simd, &bins[LANES..]))
}
