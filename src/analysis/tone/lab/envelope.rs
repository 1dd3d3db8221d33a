//! A channel's Hilbert envelope.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::num_complex::Complex64;

use crate::analysis::tone::Segment;

/// Envelopes keep about one value for each millisecond.
const STEP_S: f64 = 0.001;
/// Silence after the signal, so that its end does not wrap round to its start.
const GUARD_S: f64 = 0.1;

#[derive(Debug, Clone, Default)]
pub(crate) struct Envelope {
    /// From the start of the recording.
    pub amplitudes: Vec<f32>,
    pub step_s: f64,
}

impl Envelope {
    /// The time and amplitude of the highest point.
    pub(crate) fn peak(&self) -> (f64, f64) {
        let highest = self.amplitudes.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1));
        highest.map_or((0.0, 0.0), |(i, &amplitude)| (i as f64 * self.step_s, f64::from(amplitude)))
    }

    pub(crate) fn at(&self, time_s: f64) -> f64 {
        let position = time_s / self.step_s;
        let value = |i: usize| f64::from(self.amplitudes.get(i).or(self.amplitudes.last()).copied().unwrap_or(0.0));
        let before = position as usize;
        value(before) + (position - before as f64) * (value(before + 1) - value(before))
    }

    /// Whether it swells again during `note`, as when a phantom or a second string shares the channel.
    pub(super) fn beats(&self, note: Segment) -> bool {
        // A swell counts when it rises by 3 dB to within 25 dB of the peak, as averaged over 20 ms.
        const RISE: f64 = 1.41;
        const AUDIBLE: f64 = 0.056;
        const AVERAGED: usize = 20;
        let least = AUDIBLE * self.peak().1;
        let (mut crest, mut trough) = (0.0, f64::INFINITY);
        note.of(&self.amplitudes, 1.0 / self.step_s).chunks_exact(AVERAGED).any(|chunk| {
            let level = f64::from(chunk.iter().sum::<f32>()) / AVERAGED as f64;
            crest = level.max(crest);
            if level * RISE < crest {
                trough = trough.min(level);
            }
            level > least && level > RISE * trough
        })
    }
}

/// Takes the envelopes of signals of one length.
pub(super) struct Hilbert {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    rate: f64,
}

impl Hilbert {
    pub(super) fn new(length: usize, rate: f64) -> Self {
        let size = (length + (GUARD_S * rate) as usize).max(2).next_power_of_two();
        let mut planner = RealFftPlanner::new();
        Self { forward: planner.plan_fft_forward(size), inverse: planner.plan_fft_inverse(size), rate }
    }

    /// The envelope, and the phase at time 0 of the cosine at `hz` that is most like the signal.
    pub(super) fn analyse(&self, samples: &[f32], hz: f64) -> (Envelope, f64) {
        let (mut signal, mut bins) = (self.forward.make_input_vec(), self.forward.make_output_vec());
        signal[..samples.len()].copy_from_slice(samples);
        self.forward.process(&mut signal, &mut bins).expect("the transform made both buffers");
        let (scale, last) = (1.0 / signal.len() as f32, bins.len() - 1);
        for (i, bin) in bins.iter_mut().enumerate() {
            (bin.re, bin.im) = if i == 0 || i == last { (0.0, 0.0) } else { (scale * bin.im, -scale * bin.re) };
        }
        self.inverse.process(&mut bins, &mut signal).expect("the transform made both buffers, and the ends are real");

        let step = ((STEP_S * self.rate).round() as usize).max(1);
        let step_s = step as f64 / self.rate;
        let pairs = samples.iter().zip(&signal).step_by(step);
        let analytic: Vec<Complex64> =
            pairs.map(|(&real, &turned)| Complex64::new(real.into(), turned.into())).collect();
        let unwound =
            |(i, value): (usize, &Complex64)| value * value.norm() * Complex64::cis(-TAU * hz * i as f64 * step_s);
        let phase = analytic.iter().enumerate().map(unwound).sum::<Complex64>().arg();
        (Envelope { amplitudes: analytic.iter().map(|value| value.norm() as f32).collect(), step_s }, phase)
    }
}
