//! A doubly complementary crossover: two all-passes, with `LP, HP = (A0 ± A1) / 2`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rustfft::num_complex::Complex64;

use crate::dsp::half_band;

/// Keeps a tail in the padding from becoming denormal. It cancels in the sum of the two outputs.
const BIAS: f64 = 1e-60;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Family {
    /// Elliptic with minimal Q: the steepest for its order.
    #[default]
    Emqf,
    /// Gentler, and rings less.
    Butterworth,
}

/// The half-band filter that every crossover is retuned from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Prototype {
    pub family: Family,
    /// Odd. Without it, EMQF takes the 23 that reaches 80 dB, and Butterworth 63.
    pub order: Option<usize>,
}

impl Prototype {
    pub(super) const STOP_DB: f64 = 80.0;
    pub(super) const PASS_EDGE: f64 = 0.495 * PI;
    const BUTTERWORTH_ORDER: usize = 63;

    fn coefficients(&self) -> Vec<f64> {
        match (self.family, self.order) {
            (Family::Emqf, None) => half_band::elliptic(Self::STOP_DB, Self::PASS_EDGE),
            (Family::Emqf, Some(order)) => half_band::elliptic_of_order(order | 1, Self::PASS_EDGE),
            (Family::Butterworth, order) => half_band::butterworth(order.unwrap_or(Self::BUTTERWORTH_ORDER) | 1),
        }
    }
}

/// `(β + c·z⁻¹ + z⁻²) / (1 + c·z⁻¹ + β·z⁻²)`
#[derive(Debug, Clone, Copy)]
struct Section {
    beta: f64,
    c: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Crossover {
    pub hz: f64,
    a0: Vec<Section>,
    a1: Vec<Section>,
    /// A1 also holds `(α1 + z⁻¹) / (1 + α1·z⁻¹)`.
    alpha1: f64,
}

impl Crossover {
    pub(super) fn new(prototype: Prototype, hz: f64, rate: f64) -> Self {
        let angle = TAU * hz / rate;
        let (alpha, alpha1) = (-angle.cos(), ((angle - FRAC_PI_2) / 2.0).tan());
        let retune = |b: &f64| {
            let beta = (b + alpha1 * alpha1) / (1.0 + b * alpha1 * alpha1);
            Section { beta, c: alpha * (1.0 + beta) }
        };
        let coefficients = prototype.coefficients();
        let branch = |first: usize| coefficients.iter().skip(first).step_by(2).map(retune).collect();
        Self { hz, a0: branch(0), a1: branch(1), alpha1 }
    }

    /// The samples in which the sharpest section rings down by 60 dB.
    pub(super) fn ring_samples(&self) -> usize {
        let beta = self.a0.iter().chain(&self.a1).map(|section| section.beta).fold(0.0, f64::max);
        (2.0 * 1000_f64.ln() / -beta.ln()) as usize
    }

    /// Returns the low side of `signal` and leaves the high side in it. Neither pass band is shifted in phase.
    ///
    /// Running A0 backwards divides by it, which leaves `(1 ± A1/A0) / 2`: two filters whose sum is exactly 1.
    /// Correcting the phase here, and not after the whole tree, makes a bank's cost linear in its channels.
    pub(super) fn split_off_low(&self, signal: &mut [f64]) -> Vec<f64> {
        let mut state = 0.0;
        let first_order = |&sample: &f64| {
            let input = sample + BIAS;
            let output = self.alpha1 * input + state;
            state = input - self.alpha1 * output;
            output
        };
        let mut turned: Vec<f64> = signal.iter().map(first_order).collect();
        run(&self.a1, turned.iter_mut());
        run(&self.a0, turned.iter_mut().rev());
        for (low, high) in turned.iter_mut().zip(signal) {
            *low = 0.5 * (*high + *low);
            *high -= *low;
        }
        turned
    }

    /// The gains of the low and the high side at `hz`.
    pub(super) fn gains(&self, hz: f64, rate: f64) -> (f64, f64) {
        let delay = Complex64::cis(-TAU * hz / rate);
        let branch = |sections: &[Section]| {
            let response = |s: &Section| (s.beta + (s.c + delay) * delay) / (1.0 + (s.c + s.beta * delay) * delay);
            sections.iter().map(response).product::<Complex64>()
        };
        let (a0, a1) = (branch(&self.a0), branch(&self.a1) * (self.alpha1 + delay) / (1.0 + self.alpha1 * delay));
        ((a0 + a1).norm() / 2.0, (a0 - a1).norm() / 2.0)
    }
}

/// All sections take each sample in turn, so that the processor can overlap their work.
fn run<'a>(sections: &[Section], samples: impl Iterator<Item = &'a mut f64>) {
    let mut states = vec![[0.0; 2]; sections.len()];
    for sample in samples {
        *sample = sections.iter().zip(&mut states).fold(*sample, |input, (section, state)| {
            let output = section.beta * input + state[0];
            *state = [(section.c * input + state[1]) - section.c * output, input - section.beta * output];
            output
        });
    }
}
