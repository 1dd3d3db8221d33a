//! Tones whose every partial is known.

use std::f64::consts::TAU;
use std::ops::Range;

use rustfft::num_complex::Complex64;

use super::{Model, NoReading, Settings, Tone, measure};
use crate::analysis::Progress;

pub(super) struct TestTone {
    pub model: Model,
    pub count: usize,
    /// Under each of these partials lies a phantom that is 3 dB stronger.
    pub phantoms: Range<usize>,
    pub seconds: f64,
    pub rate: f64,
    /// The RMS of added white noise. The first partial starts between 0.05 and 0.1.
    pub noise: f64,
    /// The standard deviation of each partial from the model.
    pub scatter_cents: f64,
    pub seed: u64,
}

impl TestTone {
    pub(super) fn new(f0_hz: f64, b: f64, count: usize) -> Self {
        let model = Model { f0_hz, b };
        Self { model, count, phantoms: 0..0, seconds: 2.0, rate: 48_000.0, noise: 2e-5, scatter_cents: 0.0, seed: 1 }
    }

    /// Partial `n` with its phantom, and no noise.
    pub(super) fn partial(&self, n: usize) -> Vec<f32> {
        let mut random = generator(1000 * self.seed + n as u64);
        let level = (0.05 + 0.05 * random.f64()) / n as f64;
        let hz = self.model.hz(n) * (self.scatter_cents * gaussian(&mut random) / 1200.0).exp2();
        let phantom = self.phantoms.contains(&n).then(|| (self.model.phantom_hz(n), 1.4 * level));
        let mut samples = vec![0.0; (self.seconds * self.rate) as usize];
        for (hz, level) in [(hz, level)].into_iter().chain(phantom) {
            let mut phasor = Complex64::from_polar(level, TAU * random.f64());
            let turn = Complex64::new(-(0.8 + 0.08 * n as f64) / self.rate, TAU * hz / self.rate).exp();
            for (i, sample) in samples.iter_mut().enumerate() {
                *sample += (phasor.im * (i as f64 / (0.01 * self.rate)).min(1.0)) as f32;
                phasor *= turn;
            }
        }
        samples
    }

    pub(super) fn samples(&self) -> Vec<f32> {
        let floor = noise(self.noise, (self.seconds * self.rate) as usize, self.seed);
        (1..=self.count).fold(floor, |sum, n| mix(&sum, &self.partial(n)))
    }

    pub(super) fn measured(&self) -> Tone {
        read(&self.samples(), self.rate).unwrap_or_else(|reason| panic!("{:?}: {reason}", self.model))
    }
}

pub(super) fn read(samples: &[f32], rate: f64) -> Result<Tone, NoReading> {
    measure(samples, rate, &Settings::default(), &Progress::default())
}

pub(super) fn mix(first: &[f32], second: &[f32]) -> Vec<f32> {
    first.iter().zip(second).map(|(a, b)| a + b).collect()
}

pub(super) fn noise(rms: f64, length: usize, seed: u64) -> Vec<f32> {
    let mut random = generator(seed);
    (0..length).map(|_| (rms * 12_f64.sqrt() * (random.f64() - 0.5)) as f32).collect()
}

/// Neighbouring seeds give related streams, which would bias a count over many tones. Forking scatters them.
fn generator(seed: u64) -> fastrand::Rng {
    fastrand::Rng::with_seed(seed).fork().fork()
}

fn gaussian(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}
