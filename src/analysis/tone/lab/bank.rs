//! The doubly complementary bank: a channel below the first partial, one for each partial, and one above.

use std::f64::consts::SQRT_2;

use super::crossover::{Crossover, Prototype};
use crate::analysis::tone::Tone;

pub(crate) const MOST_CHANNEL_PARTIALS: usize = 100;
/// The top crossover stays under this share of the sample rate.
pub(super) const HIGHEST_SHARE: f64 = 0.49;
/// The lowest crossovers ring for many seconds, but only at frequencies where a note has next to nothing.
const LONGEST_PADDING_S: f64 = 2.0;

#[derive(Debug, Clone)]
pub(crate) struct Bank {
    crossovers: Vec<Crossover>,
    prototype: Prototype,
    rate: f64,
}

impl Bank {
    /// Around the partials of `tone`: where they were measured, or else where the model puts them.
    pub(crate) fn for_tone(tone: &Tone, prototype: Prototype, rate: f64) -> Self {
        let hz = |n: usize| tone.partial(n).filter(|partial| partial.used).map_or(tone.model.hz(n), |found| found.hz);
        Self::new(&(1..=tone.count.min(MOST_CHANNEL_PARTIALS) + 1).map(hz).collect::<Vec<_>>(), prototype, rate)
    }

    /// A channel for each of the rising `partials_hz` but the last, which only places the top crossover.
    pub(crate) fn new(partials_hz: &[f64], prototype: Prototype, rate: f64) -> Self {
        let bottom = partials_hz.first().map(|hz| hz / SQRT_2);
        let between = partials_hz.windows(2).map(|pair| (pair[0] * pair[1]).sqrt());
        let below_nyquist = bottom.into_iter().chain(between).take_while(|&hz| hz < HIGHEST_SHARE * rate);
        Self { crossovers: below_nyquist.map(|hz| Crossover::new(prototype, hz, rate)).collect(), prototype, rate }
    }

    pub(crate) fn rate(&self) -> f64 {
        self.rate
    }

    /// Channel 0 is below the first partial, channel `n` holds partial `n`, and one more lies above these.
    pub(crate) fn partials(&self) -> usize {
        self.crossovers.len().saturating_sub(1)
    }

    /// The crossovers under and over a channel, in hertz.
    pub(crate) fn edges_hz(&self, channel: usize) -> (f64, f64) {
        let (low, high) = self.neighbours(channel);
        (low.map_or(0.0, |crossover| crossover.hz), high.map_or(self.rate / 2.0, |crossover| crossover.hz))
    }

    /// A channel's gain at `hz`.
    pub(crate) fn gain(&self, channel: usize, hz: f64) -> f64 {
        let passed: f64 = self.crossovers.iter().take(channel).map(|below| below.gains(hz, self.rate).1).product();
        passed * self.crossovers.get(channel).map_or(1.0, |above| above.gains(hz, self.rate).0)
    }

    fn neighbours(&self, channel: usize) -> (Option<&Crossover>, Option<&Crossover>) {
        (channel.checked_sub(1).and_then(|below| self.crossovers.get(below)), self.crossovers.get(channel))
    }

    /// The channels from the lowest up, each as long as `samples` and in step with them. They sum to `samples`.
    pub(crate) fn channels<'a>(&'a self, samples: &[f32]) -> impl Iterator<Item = Vec<f64>> + use<'a> {
        let length = samples.len();
        let most = (LONGEST_PADDING_S * self.rate) as usize;
        let needed = move |crossover: &Crossover| crossover.ring_samples().min(most);
        let padding = self.crossovers.iter().map(needed).max().unwrap_or(0);
        let mut rest = vec![0.0; length + 2 * padding];
        rest[padding..].iter_mut().zip(samples).for_each(|(slot, &sample)| *slot = f64::from(sample));
        (0..=self.crossovers.len()).map(move |channel| {
            let Some(crossover) = self.crossovers.get(channel) else { return rest[padding..][..length].to_vec() };
            // Higher crossovers ring for less time, so they leave the far padding alone.
            let margin = needed(crossover);
            crossover.split_off_low(&mut rest[padding - margin..padding + length + margin])[margin..][..length].to_vec()
        })
    }

    /// Keeps what lies between two crossovers like this bank's. The ends of `signal` are not padded.
    pub(super) fn band_pass(&self, mut signal: Vec<f64>, low_hz: f64, high_hz: f64) -> Vec<f64> {
        if low_hz > 0.0 {
            Crossover::new(self.prototype, low_hz, self.rate).split_off_low(&mut signal);
        }
        if high_hz < HIGHEST_SHARE * self.rate {
            signal = Crossover::new(self.prototype, high_hz, self.rate).split_off_low(&mut signal);
        }
        signal
    }
}
