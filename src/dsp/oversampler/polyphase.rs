//! One doubling or halving of the rate, by a polyphase IIR half-band filter.
//!
//! Both all-pass branches of both channels advance together, in the four lanes of one vector.

use std::f64::consts::PI;

use fearless_simd::{f32x4, prelude::*};

use super::Frame;
use crate::dsp::half_band;

const MOST_SECTIONS: usize = 4;

type Lanes = [f32; 4];

#[derive(Clone)]
pub(super) struct HalfBand {
    sections: usize,
    coefficients: [Lanes; MOST_SECTIONS],
    /// The last input, then the last output of each section.
    memory: [Lanes; MOST_SECTIONS + 1],
}

impl HalfBand {
    /// `step` counts doublings from the lowest rate. Only the first must be steep: it passes 20 kHz at 44.1 kHz.
    /// All reject at least 95 dB.
    pub(super) fn doubling(step: usize) -> Self {
        let (sections, pass_edge) = match step {
            0 => (MOST_SECTIONS, 0.4535),
            1 => (2, 0.27),
            _ => (1, 0.12),
        };
        let prototype = half_band::elliptic_of_order(4 * sections + 1, pass_edge * PI);
        let mut coefficients = [[0.0; 4]; MOST_SECTIONS];
        for (lanes, pair) in coefficients.iter_mut().zip(prototype.chunks_exact(2)) {
            *lanes = [pair[0], pair[0], pair[1], pair[1]].map(|coefficient| coefficient as f32);
        }
        Self { sections, coefficients, memory: Default::default() }
    }

    /// The branches change places, because the one that holds the delay takes the earlier frame of each pair.
    pub(super) fn halving(step: usize) -> Self {
        let mut filter = Self::doubling(step);
        filter.coefficients.iter_mut().for_each(|lanes| lanes.rotate_left(2));
        filter
    }

    pub(super) fn reset(&mut self) {
        self.memory = Default::default();
    }

    /// Reads the second half of `frames`, and fills all of it.
    #[inline(always)]
    pub(super) fn double<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        self.run::<S, true>(simd, frames);
    }

    /// Reads all of `frames`, and fills the first half.
    #[inline(always)]
    pub(super) fn halve<S: Simd>(&mut self, simd: S, frames: &mut [Frame]) {
        self.run::<S, false>(simd, frames);
    }

    #[inline(always)]
    fn run<S: Simd, const DOUBLES: bool>(&mut self, simd: S, frames: &mut [Frame]) {
        match self.sections {
            1 => self.run_unrolled::<S, DOUBLES, 1>(simd, frames),
            2 => self.run_unrolled::<S, DOUBLES, 2>(simd, frames),
            _ => self.run_unrolled::<S, DOUBLES, MOST_SECTIONS>(simd, frames),
        }
    }

    #[inline(always)]
    fn run_unrolled<S: Simd, const DOUBLES: bool, const SECTIONS: usize>(&mut self, simd: S, frames: &mut [Frame]) {
        let coefficients = self.coefficients;
        let mut memory = [f32x4::splat(simd, 0.0); MOST_SECTIONS + 1];
        for (vector, lanes) in memory.iter_mut().zip(self.memory) {
            *vector = f32x4::load_array(simd, lanes);
        }
        let pairs = frames.len() / 2;
        for pair in 0..pairs {
            let mut signal = if DOUBLES {
                let [left, right] = frames[pairs + pair];
                f32x4::load_array(simd, [left, right, left, right])
            } else {
                f32x4::from_slice(simd, frames[2 * pair..2 * pair + 2].as_flattened())
            };
            for section in 0..SECTIONS {
                let coefficient = f32x4::load_array(simd, coefficients[section]);
                // In this order, each output waits on the last for one operation only.
                let output = (-coefficient).mul_add(memory[section + 1], coefficient.mul_add(signal, memory[section]));
                memory[section] = signal;
                signal = output;
            }
            memory[SECTIONS] = signal;
            if DOUBLES {
                signal.store_slice(frames[2 * pair..2 * pair + 2].as_flattened_mut());
            } else {
                let mean = (signal + signal.slide::<2>(signal)) * 0.5;
                frames[pair] = [mean[0], mean[1]];
            }
        }
        for (lanes, vector) in self.memory.iter_mut().zip(memory) {
            *lanes = vector.to_array();
        }
    }
}
