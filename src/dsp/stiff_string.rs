//! A stiff string: where its partials lie, and how it sounds when plucked.

use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;

/// The frequency of partial `n` for inharmonicity `b`. The first partial lies just above `f0_hz`.
pub(crate) fn partial_hz(f0_hz: f64, b: f64, n: usize) -> f64 {
    let n = n as f64;
    n * f0_hz * (1.0 + b * n * n).sqrt()
}

/// The factor by which a stretch moves partial `n`. The first partial stays put.
pub(crate) fn stretch_ratio(stretch: f64, n: usize) -> f64 {
    let ratio = ((1.0 + stretch.abs() * (n * n) as f64) / (1.0 + stretch.abs())).sqrt();
    if stretch < 0.0 { ratio.recip() } else { ratio }
}

/// One plucked note, as a sum of decaying partials.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pluck {
    pub f0_hz: f64,
    pub b: f64,
    /// At most this many; those near the Nyquist frequency are left out.
    pub partials: usize,
    /// The first partial's amplitude.
    pub level: f64,
    /// Where the string is plucked, as a share of its length. Nearer 0 is brighter.
    pub position: f64,
    /// The time in which the first partial falls by 60 dB. Higher ones fall faster.
    pub decay_s: f64,
}

impl Pluck {
    /// A guitar-like note.
    pub(crate) fn new(f0_hz: f64) -> Self {
        Self { f0_hz, b: 1e-4, partials: 40, level: 0.1, position: 0.137, decay_s: 8.0 }
    }

    pub(crate) fn render(&self, seconds: f64, rate: f64) -> Vec<f32> {
        self.render_bent(seconds, rate, |_| 0.0)
    }

    /// As `render`, with the pitch moved by `cents_at(seconds since the pluck)`.
    pub(crate) fn render_bent(&self, seconds: f64, rate: f64, cents_at: impl Fn(f64) -> f64) -> Vec<f32> {
        const ATTACK_S: f64 = 0.001;
        const RETUNE_EVERY: usize = 16;
        let mut samples = vec![0.0_f32; (seconds * rate) as usize];
        let bends: Vec<f64> =
            (0..samples.len()).step_by(RETUNE_EVERY).map(|i| (cents_at(i as f64 / rate) / 1200.0).exp2()).collect();
        let highest_bend = bends.iter().copied().fold(1.0, f64::max);
        for n in 1..=self.partials {
            let hz = partial_hz(self.f0_hz, self.b, n);
            if hz * highest_bend > 0.45 * rate {
                break;
            }
            let order = n as f64;
            // A pickup hears the string's velocity, whose partials fall as 1/n and not 1/n².
            let shape = (PI * order * self.position).sin() / (PI * self.position).sin() / order.powf(1.4);
            let damping = 1000_f64.ln() / self.decay_s * (0.88 + 0.12 * order);
            let mut phasor = Complex64::new(self.level * shape, 0.0);
            let (mut turn, mut tuned_to) = (Complex64::ONE, 0.0);
            for (chunk, &bend) in samples.chunks_mut(RETUNE_EVERY).zip(&bends) {
                if bend != tuned_to {
                    turn = Complex64::from_polar((-damping / rate).exp(), TAU * hz * bend / rate);
                    tuned_to = bend;
                }
                for sample in chunk {
                    *sample += phasor.im as f32;
                    phasor *= turn;
                }
            }
        }
        for (i, sample) in samples.iter_mut().enumerate().take((20.0 * ATTACK_S * rate) as usize) {
            *sample *= (1.0 - (-(i as f64) / (ATTACK_S * rate)).exp()) as f32;
        }
        samples
    }
}
