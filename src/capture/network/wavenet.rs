//! Runs a WaveNet's plan, with time in the lanes.
//!
//! The rows lie end to end, and all slide along the tape together: each one's future takes the place of the next one's
//! spent past. No row wraps, and a past is copied only when the tape runs out. Every sample meets the same operations in
//! the same order whichever lane it is in, so the block size changes no bit.

use fearless_simd::{Level, dispatch, prelude::*};

use super::activation::{Activation, rectify, tanh};
use super::plan::{CACHE_LINE, CHUNK, Finish, Plan, ROWS, Step};

/// How far the rows slide before they are moved back.
const SLACK: usize = 4096;

pub(super) struct WaveNet {
    simd: Level,
    plan: Plan,
    tape: Vec<f32>,
    /// The tape's first place on a cache line.
    origin: usize,
    /// Where the rows start now.
    start: usize,
    rest: Vec<f32>,
}

impl WaveNet {
    pub(super) fn new(plan: Plan, simd: Level) -> Self {
        let tape = vec![0.0; CACHE_LINE + SLACK + CHUNK + plan.length];
        let origin = tape.as_ptr().addr().wrapping_neg() / size_of::<f32>() % CACHE_LINE;
        Self { simd, plan, tape, origin, start: origin, rest: Vec::new() }
    }

    pub(super) fn note_rest(&mut self) {
        self.rest = self.rows().to_vec();
        self.return_to_rest();
    }

    pub(super) fn return_to_rest(&mut self) {
        self.start = self.origin;
        self.tape[self.start..][..self.rest.len()].copy_from_slice(&self.rest);
    }

    pub(super) fn take_state(&mut self, twin: &Self) {
        self.start = self.origin + (twin.start - twin.origin);
        self.tape[self.start..][..self.plan.length].copy_from_slice(twin.rows());
    }

    pub(super) fn process(&mut self, samples: &mut [f32]) {
        for chunk in samples.chunks_mut(CHUNK) {
            if self.start >= self.origin + SLACK {
                self.tape.copy_within(self.start..self.start + self.plan.length, self.start - SLACK);
                self.start -= SLACK;
            }
            let (plan, rows) = (&self.plan, &mut self.tape[self.start..][..self.plan.length]);
            rows[plan.input..][..chunk.len()].copy_from_slice(chunk);
            dispatch!(self.simd, simd => run_steps(simd, &plan.steps, rows, chunk.len()));
            chunk
                .iter_mut()
                .zip(&rows[plan.output..])
                .for_each(|(sample, output)| *sample = plan.output_scale * output);
            self.start += chunk.len();
        }
    }

    fn rows(&self) -> &[f32] {
        &self.tape[self.start..][..self.plan.length]
    }
}

/// The last vector may reach past `count`. What it makes there is overwritten before it is needed.
#[inline(always)]
fn run_steps<S: Simd>(simd: S, steps: &[Step], rows: &mut [f32], count: usize) {
    let width = S::f32s::LEN;
    let has_32_registers = width == 16 || cfg!(target_arch = "aarch64");
    for step in steps {
        let mut done = 0;
        while done < count {
            let (rows, left) = (&mut rows[done..], (count - done).div_ceil(width));
            done += match left {
                1 => run_step::<S, 1>(simd, step, rows),
                3 | 5 | 6 if has_32_registers => run_step::<S, 3>(simd, step, rows),
                4.. if has_32_registers => run_step::<S, 4>(simd, step, rows),
                _ => run_step::<S, 2>(simd, step, rows),
            };
        }
    }
}

/// Returns the number of samples that it has made.
#[inline(always)]
fn run_step<S: Simd, const VECTORS: usize>(simd: S, step: &Step, rows: &mut [f32]) -> usize {
    let mut sums = [[S::f32s::splat(simd, 0.0); VECTORS]; ROWS];
    for (sums, bias) in sums.iter_mut().zip(step.biases) {
        *sums = [S::f32s::splat(simd, bias); VECTORS];
    }
    for term in &step.terms {
        let inputs = load::<S, VECTORS>(simd, rows, term.place as usize);
        for (sums, weight) in sums.iter_mut().zip(term.weights) {
            for (sum, input) in sums.iter_mut().zip(inputs) {
                *sum = input.mul_add(weight, *sum);
            }
        }
    }
    for (row, mut sums) in sums.into_iter().enumerate() {
        match &step.finish {
            Finish::Plain => {}
            Finish::Residual(from) => sums = added(simd, sums, rows, from[row]),
            Finish::Activate { activation, head, starts_head } => {
                for sum in &mut sums {
                    *sum = match *activation {
                        Activation::Tanh => tanh(*sum),
                        Activation::Rectifier(slope) => rectify(*sum, slope),
                    };
                }
                let total = if *starts_head { sums } else { added(simd, sums, rows, head[row]) };
                store::<S, VECTORS>(total, rows, head[row]);
            }
        }
        store::<S, VECTORS>(sums, rows, step.targets[row]);
    }
    VECTORS * S::f32s::LEN
}

#[inline(always)]
fn load<S: Simd, const VECTORS: usize>(simd: S, rows: &[f32], place: usize) -> [S::f32s; VECTORS] {
    let (width, mut vectors) = (S::f32s::LEN, [S::f32s::splat(simd, 0.0); VECTORS]);
    let samples = &rows[place..place + VECTORS * width];
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = S::f32s::from_slice(simd, &samples[index * width..][..width]);
    }
    vectors
}

#[inline(always)]
fn added<S: Simd, const VECTORS: usize>(
    simd: S,
    mut vectors: [S::f32s; VECTORS],
    rows: &[f32],
    place: usize,
) -> [S::f32s; VECTORS] {
    for (vector, other) in vectors.iter_mut().zip(load::<S, VECTORS>(simd, rows, place)) {
        *vector += other;
    }
    vectors
}

#[inline(always)]
fn store<S: Simd, const VECTORS: usize>(vectors: [S::f32s; VECTORS], rows: &mut [f32], place: usize) {
    let width = S::f32s::LEN;
    let samples = &mut rows[place..place + VECTORS * width];
    for (index, vector) in vectors.iter().enumerate() {
        vector.store_slice(&mut samples[index * width..][..width]);
    }
}
