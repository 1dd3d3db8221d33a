//! Delay lines that are read and written in runs, so that the loops around them vectorise.
//!
//! A delay counts back from the next sample to be written. A loop reads a run and then writes it, so its runs can be
//! no longer than [`longest_run`].

use fearless_simd::{f32x4, f32x8, i32x4, i32x8, prelude::*};

/// Cubic interpolation needs one sample newer than the delay.
pub(crate) const SHORTEST_DELAY: f32 = 2.0;

/// How many samples can be read at `delay` before any has to be written.
pub(crate) fn longest_run(delay: f32) -> usize {
    (delay as usize).saturating_sub(1).max(1)
}

/// Linear up to 0.5, then bends over to 1. It keeps a feedback loop in bounds.
#[inline(always)]
pub(crate) fn soft_limit(sample: f32) -> f32 {
    let size = sample.abs().min(1.5);
    let excess = (size - 0.5).max(0.0);
    (size - 0.5 * excess * excess).copysign(sample)
}

/// How many trips round a loop take a sound 100 dB down.
pub(crate) fn trips_to_silence(feedback: f32) -> f32 {
    1.0 + (1e-5_f32.ln() / feedback.abs().ln()).ceil()
}

/// A line of any length with fixed taps. Its memory is touched only as it fills, and never swept.
pub(crate) struct DelayLine {
    samples: Vec<f32>,
    position: usize,
    /// How much has been written since the reset. Anything older reads as silence.
    filled: usize,
}

impl DelayLine {
    pub(crate) fn new(longest_delay: usize) -> Self {
        Self { samples: vec![0.0; longest_delay + 2], position: 0, filled: 0 }
    }

    pub(crate) fn reset(&mut self) {
        (self.position, self.filled) = (0, 0);
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, run: &[f32]) {
        let size = self.samples.len();
        let (first, wrapped) = run.split_at(run.len().min(size - self.position));
        self.samples[self.position..][..first.len()].copy_from_slice(first);
        self.position += run.len();
        if self.position >= size {
            self.samples[..wrapped.len()].copy_from_slice(wrapped);
            self.position -= size;
        }
        self.filled = size.min(self.filled + run.len());
    }

    /// Copies the run that starts `delay` samples back.
    #[inline(always)]
    pub(crate) fn read(&self, delay: usize, run: &mut [f32]) {
        let (silent, first, wrapped) = self.spans(delay, run.len());
        run[..silent].fill(0.0);
        let (start, end) = run[silent..].split_at_mut(first.len());
        start.copy_from_slice(first);
        end.copy_from_slice(wrapped);
    }

    /// Adds the run that starts `delay` samples back. A fraction is interpolated by Lagrange's cubic, which never
    /// amplifies and so is safe in a loop.
    #[inline(always)]
    pub(crate) fn add_tap(&self, delay: f32, gain: f32, run: &mut [f32]) {
        let whole = delay as usize;
        let fraction = delay - whole as f32;
        if fraction == 0.0 {
            return self.add_whole_tap(whole, gain, run);
        }
        let [a, b, c, d] = [fraction + 1.0, fraction, fraction - 1.0, fraction - 2.0];
        let weights = [-b * c * d / 6.0, a * c * d / 2.0, -a * b * d / 2.0, a * b * c / 6.0];
        for (delay, weight) in (whole - 1..).zip(weights) {
            self.add_whole_tap(delay, gain * weight, run);
        }
    }

    #[inline(always)]
    fn add_whole_tap(&self, delay: usize, gain: f32, run: &mut [f32]) {
        let (silent, first, wrapped) = self.spans(delay, run.len());
        let (start, end) = run[silent..].split_at_mut(first.len());
        for (sums, samples) in [(start, first), (end, wrapped)] {
            for (sum, sample) in sums.iter_mut().zip(samples) {
                *sum += gain * sample;
            }
        }
    }

    /// A run as its count of silent samples, the part before the end of the ring, and the part after.
    #[inline(always)]
    fn spans(&self, delay: usize, length: usize) -> (usize, &[f32], &[f32]) {
        let size = self.samples.len();
        let back = delay.min(self.filled);
        let silent = (delay - back).min(length);
        let start = if back > self.position { self.position + size - back } else { self.position - back };
        let first = (length - silent).min(size - start);
        (silent, &self.samples[start..][..first], &self.samples[..length - silent - first])
    }
}

/// A short line whose taps move with every sample.
pub(crate) struct SweptLine {
    /// A power of two, and then the first few again, so that four neighbours always lie side by side.
    samples: Vec<f32>,
    position: usize,
}

impl SweptLine {
    /// Taps are read in groups of this many samples.
    pub(crate) const LANES: usize = 4;
    /// The same for slow taps.
    pub(crate) const SLOW_LANES: usize = 8;
    const REPEATED: usize = 3;

    /// `longest_write` and `longest_delay` are in samples.
    pub(crate) fn new(longest_delay: usize, longest_write: usize) -> Self {
        let size = (longest_delay + Self::REPEATED).max(longest_write).next_power_of_two();
        Self { samples: vec![0.0; size + Self::REPEATED], position: 0 }
    }

    pub(crate) fn reset(&mut self) {
        self.samples.fill(0.0);
        self.position = 0;
    }

    #[inline(always)]
    pub(crate) fn write(&mut self, run: &[f32]) {
        let size = self.samples.len() - Self::REPEATED;
        let (first, wrapped) = run.split_at(run.len().min(size - self.position));
        self.samples[self.position..][..first.len()].copy_from_slice(first);
        self.samples[..wrapped.len()].copy_from_slice(wrapped);
        self.samples.copy_within(..Self::REPEATED, size);
        self.position = (self.position + run.len()) & (size - 1);
    }

    /// Adds a tap with its own delay for each sample, interpolated like [`DelayLine::add_tap`].
    #[inline(always)]
    pub(crate) fn add_tap<S: Simd>(&self, simd: S, delays: &[f32], run: &mut [f32]) {
        self.add_tap_from(simd, self.position as i32, delays, run);
    }

    /// Reads a tap for the run that starts `written` samples back: with no loop around the line, a run can be written
    /// first, and then be longer than its delays. It is quick where a delay stays between the same two samples.
    #[inline(always)]
    pub(crate) fn read_slow_tap<S: Simd>(&self, simd: S, written: usize, delays: &[f32], run: &mut [f32]) {
        let mask = (self.samples.len() - Self::REPEATED - 1) as i32;
        let mut position = self.position as i32 - written as i32;
        for (delays, taps) in delays.chunks_exact(Self::SLOW_LANES).zip(run.chunks_exact_mut(Self::SLOW_LANES)) {
            let exact = f32x8::from_slice(simd, delays);
            let whole: i32x8<S> = exact.to_int();
            let oldest = ((position - 2 - whole[0]) & mask) as usize;
            match self.samples.get(oldest..oldest + Self::SLOW_LANES + Self::REPEATED) {
                Some(samples) if whole.simd_eq(whole[0]).all_true() => {
                    let neighbours = [
                        f32x8::from_slice(simd, &samples[..8]),
                        f32x8::from_slice(simd, &samples[1..9]),
                        f32x8::from_slice(simd, &samples[2..10]),
                        f32x8::from_slice(simd, &samples[3..11]),
                    ];
                    cubic(neighbours, exact - whole.to_float::<f32x8<S>>()).store_slice(taps);
                }
                _ => {
                    taps.fill(0.0);
                    self.add_tap_from(simd, position, delays, taps);
                }
            }
            position += Self::SLOW_LANES as i32;
        }
    }

    #[inline(always)]
    fn add_tap_from<S: Simd>(&self, simd: S, position: i32, delays: &[f32], run: &mut [f32]) {
        let mask = (self.samples.len() - Self::REPEATED - 1) as i32;
        let mut oldest = i32x4::from_slice(simd, &[-2, -1, 0, 1]) + position;
        for (delays, sums) in delays.chunks_exact(Self::LANES).zip(run.chunks_exact_mut(Self::LANES)) {
            let delays = f32x4::from_slice(simd, delays);
            let whole: i32x4<S> = delays.to_int();
            let fraction = delays - whole.to_float::<f32x4<S>>();
            let [a, b, c, d] = ((oldest - whole) & mask).to_array();
            oldest += Self::LANES as i32;

            // Each load holds the neighbours of one sample. Transposed, each vector holds one neighbour of all four.
            let (early_ac, late_ac) = self.neighbours(simd, a).interleave(self.neighbours(simd, c));
            let (early_bd, late_bd) = self.neighbours(simd, b).interleave(self.neighbours(simd, d));
            let ((farthest, far), (near, nearest)) = (early_ac.interleave(early_bd), late_ac.interleave(late_bd));
            let tap = cubic([farthest, far, near, nearest], fraction);
            (f32x4::from_slice(simd, sums) + tap).store_slice(sums);
        }
    }

    #[inline(always)]
    fn neighbours<S: Simd>(&self, simd: S, oldest: i32) -> f32x4<S> {
        let oldest = oldest as u32 as usize;
        f32x4::from_slice(simd, &self.samples[oldest..oldest + 4])
    }
}

/// Lagrange's, at `fraction` of the way from `near` to `far`.
#[inline(always)]
fn cubic<S: Simd, V: SimdFloat<S, Element = f32>>([farthest, far, near, nearest]: [V; 4], fraction: V) -> V {
    let square = (nearest + far) * 0.5 - near;
    let cube = (farthest - nearest) * (1.0 / 6.0) + (near - far) * 0.5;
    let slope = far - near - square - cube;
    cube.mul_add(fraction, square).mul_add(fraction, slope).mul_add(fraction, near)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use fearless_simd::{Level, dispatch};

    use super::*;
    use crate::testing::*;

    #[test]
    fn both_lines_delay_1_khz_by_any_fraction_within_minus_100_db() {
        let input = sine(1_000.0, 1.0, 0.02, RATE);
        for delay in [20.0, 20.25, 33.5, 47.9] {
            let (mut fixed, mut swept) = (DelayLine::new(50), SweptLine::new(50, 12));
            let (mut from_fixed, mut from_swept) = (silence(0.02, RATE), silence(0.02, RATE));
            for ((run, a), b) in input.chunks(12).zip(from_fixed.chunks_mut(12)).zip(from_swept.chunks_mut(12)) {
                fixed.add_tap(delay, 1.0, a);
                dispatch!(Level::new(), simd => swept.add_tap(simd, &[delay; 12], b));
                fixed.write(run);
                swept.write(run);
            }
            let exact: Vec<f32> =
                (60..960).map(|n| (TAU * (f64::from(n) - f64::from(delay)) / 48.0).sin() as f32).collect();
            assert!(difference_db(&from_fixed[60..], &exact) < -100.0, "{delay}");
            assert!(difference_db(&from_swept[60..], &exact) < -100.0, "{delay}");
        }
    }

    #[test]
    fn a_slow_tap_after_the_write_equals_a_swept_one_before_it() {
        let mut line = SweptLine::new(80, 16);
        for (index, run) in noise(1.0, 0.1, RATE, 1).chunks(16).enumerate() {
            let delays: [f32; 16] = std::array::from_fn(|at| 40.0 + 20.0 * ((16 * index + at) as f32 / 300.0).sin());
            let (mut swept, mut slow) = ([0.0; 16], [9.0; 16]);
            dispatch!(Level::new(), simd => line.add_tap(simd, &delays, &mut swept));
            line.write(run);
            dispatch!(Level::new(), simd => line.read_slow_tap(simd, 16, &delays, &mut slow));
            assert_eq!(slow, swept);
        }
    }

    #[test]
    fn what_was_written_before_a_reset_reads_as_silence() {
        let (mut line, mut run) = (DelayLine::new(8), [9.0; 4]);
        line.write(&[1.0; 10]);
        line.reset();
        line.write(&[2.0, 3.0]);
        line.read(4, &mut run);
        assert_eq!(run, [0.0, 0.0, 2.0, 3.0]);
    }
}
