//! What a channel can be turned into.

use std::borrow::Cow;
use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::bank::HIGHEST_SHARE;
use super::{Bank, Channel, Envelope};
use crate::analysis::tone::Model;

/// The noise runs for this long before it is heard, so that the channel's filters have settled.
const NOISE_LEAD_S: f64 = 0.25;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Source {
    #[default]
    Recording,
    /// At the partial's frequency. A partial that failed the M2M gate gives silence, and an outer channel is kept.
    Sinusoid,
    /// Noise through the same channel, with the channel's own power.
    Noise,
}

/// The envelope of a sinusoid or of noise.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    #[default]
    Measured,
    Fitted,
}

/// The default changes nothing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edit {
    /// 0 mutes the channel.
    pub gain: f32,
    pub source: Source,
    pub shape: Shape,
    /// The amplitude of the channel's noise that is added to a sinusoid, against the sinusoid's.
    pub noise: f32,
}

impl Default for Edit {
    fn default() -> Self {
        Self { gain: 1.0, source: Source::default(), shape: Shape::default(), noise: 0.0 }
    }
}

/// Rebuilds every partial as a sinusoid on another series. The two outer channels stay as they are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Resynthesis {
    /// The measured series.
    pub from: Model,
    pub to: Model,
    /// Extra decay for weak upper partials, whose envelopes otherwise sustain the noise under them.
    pub damping_db_per_s: f64,
}

impl Channel {
    /// This channel's sound after `edit`, as long as the recording.
    pub(crate) fn render(&self, bank: &Bank, edit: &Edit, resynthesis: Option<&Resynthesis>) -> Vec<f32> {
        let resynthesis = resynthesis.filter(|_| !self.is_outer);
        let is_kept = match edit.source {
            Source::Recording => resynthesis.is_none(),
            Source::Sinusoid => self.is_outer,
            Source::Noise => false,
        };
        if is_kept {
            return self.samples.iter().map(|sample| sample * edit.gain).collect();
        }
        let ratio = resynthesis.map_or(1.0, |moved| moved.to.hz(self.index) / moved.from.hz(self.index));
        let (low_hz, high_hz) = bank.edges_hz(self.index);
        let fits = |hz: f64| ratio * hz < HIGHEST_SHARE * bank.rate();
        let noise = || self.noise(bank, ratio * low_hz, ratio * high_hz);
        let carrier = match (edit.source, self.hz) {
            (Source::Noise, _) if fits(low_hz) => noise(),
            (Source::Recording | Source::Sinusoid, Some(hz)) if fits(hz) => {
                let mut carrier = self.sinusoid(ratio * hz / bank.rate());
                if edit.noise > 0.0 {
                    carrier.iter_mut().zip(noise()).for_each(|(sum, noise)| *sum += f64::from(edit.noise) * noise);
                }
                carrier
            }
            _ => return vec![0.0; self.samples.len()],
        };
        let damping = resynthesis.filter(|_| self.is_weak).map_or(0.0, |moved| moved.damping_db_per_s);
        let envelope = self.shaped(edit.shape, damping);
        let shape = |(i, carrier): (usize, &f64)| edit.gain * (carrier * envelope.at(i as f64 / bank.rate())) as f32;
        carrier.iter().enumerate().map(shape).collect()
    }

    fn shaped(&self, shape: Shape, damping_db_per_s: f64) -> Cow<'_, Envelope> {
        let fit = self.fit.filter(|_| shape == Shape::Fitted);
        let mut envelope = Cow::Borrowed(&self.envelope);
        if fit.is_some() || damping_db_per_s > 0.0 {
            // A fit says nothing of the time after the note, and may even grow there.
            let ceiling = 2.0 * self.envelope.peak().1;
            for (i, amplitude) in envelope.to_mut().amplitudes.iter_mut().enumerate() {
                let time_s = i as f64 * self.envelope.step_s;
                let level = fit.map_or(f64::from(*amplitude), |fit| fit.at(time_s).min(ceiling));
                *amplitude = (level * 10_f64.powf(-damping_db_per_s * (time_s - self.onset_s).max(0.0) / 20.0)) as f32;
            }
        }
        envelope
    }

    fn sinusoid(&self, cycles_per_sample: f64) -> Vec<f64> {
        let turn = Complex64::cis(TAU * cycles_per_sample);
        let phasors = std::iter::successors(Some(Complex64::cis(self.phase)), |phasor| Some(phasor * turn));
        phasors.take(self.samples.len()).map(|phasor| phasor.re).collect()
    }

    /// With the power of a sinusoid of amplitude 1, and the same at every call.
    fn noise(&self, bank: &Bank, low_hz: f64, high_hz: f64) -> Vec<f64> {
        let (lead, length) = ((NOISE_LEAD_S * bank.rate()) as usize, self.samples.len());
        let mut random = fastrand::Rng::with_seed(self.index as u64).fork();
        let white = (0..length + 2 * lead).map(|_| random.f64() - 0.5).collect();
        let band = &bank.band_pass(white, low_hz, high_hz)[lead..][..length];
        let power = band.iter().map(|sample| sample * sample).sum::<f64>() / length as f64;
        let scale = (0.5 / power.max(f64::MIN_POSITIVE)).sqrt();
        band.iter().map(|sample| sample * scale).collect()
    }
}
