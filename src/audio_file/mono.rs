//! One channel from several, for analysis.

use crate::dsp::level::finite_or_silent;

/// A channel 20 dB under the loudest is an unused input, and would only add its noise.
const UNUSED_POWER_RATIO: f64 = 0.01;
/// Channels that correlate less than this with the loudest are turned over. Unrelated ones are left alone.
const OPPOSED_CORRELATION: f64 = -0.2;

/// Averages the channels that carry the sound, each in phase with the loudest, so that an instrument on
/// one side keeps its level and a miswired pair does not cancel. It judges by all that it has been given so far.
#[derive(Debug, Default)]
pub(crate) struct MonoMix {
    energies: Vec<f64>,
    /// Each channel's running product with the `reference` channel.
    products: Vec<f64>,
    reference: usize,
    weights: Vec<f32>,
}

impl MonoMix {
    /// Mixes the next block of a stream. Non-finite samples count as 0.
    pub(crate) fn mix(&mut self, channels: &[impl AsRef<[f32]>]) -> Vec<f32> {
        let Some(first) = channels.first() else { return Vec::new() };
        let targets = self.weigh(channels);
        if self.weights.is_empty() {
            self.weights.clone_from(&targets);
        }
        let mut mono = vec![0.0; first.as_ref().len()];
        for ((channel, weight), target) in channels.iter().zip(&mut self.weights).zip(targets) {
            // A jump in weight would be taken for the start of a note.
            let step = (target - *weight) / mono.len() as f32;
            for (index, (sum, &sample)) in mono.iter_mut().zip(channel.as_ref()).enumerate() {
                *sum += (*weight + step * index as f32) * finite_or_silent(sample);
            }
            *weight = target;
        }
        mono
    }

    fn weigh(&mut self, channels: &[impl AsRef<[f32]>]) -> Vec<f32> {
        self.energies.resize(channels.len(), 0.0);
        self.products.resize(channels.len(), 0.0);
        for (energy, channel) in self.energies.iter_mut().zip(channels) {
            *energy += product(channel.as_ref(), channel.as_ref());
        }
        let loudest = self.energies.iter().copied().fold(0.0, f64::max);
        // The reference is kept while it is nearly the loudest, so that the mix does not keep changing sign.
        if self.energies[self.reference] < 0.5 * loudest {
            self.reference = self.energies.iter().position(|&energy| energy == loudest).unwrap_or(0);
            self.products.fill(0.0);
        }
        for (sum, channel) in self.products.iter_mut().zip(channels) {
            *sum += product(channel.as_ref(), channels[self.reference].as_ref());
        }

        let is_used = |energy: f64| energy >= UNUSED_POWER_RATIO * loudest;
        let share = 1.0 / self.energies.iter().filter(|&&energy| is_used(energy)).count() as f32;
        let weight = |(&energy, &product): (&f64, &f64)| {
            let is_opposed = product < OPPOSED_CORRELATION * (energy * self.energies[self.reference]).sqrt();
            match (is_used(energy), is_opposed) {
                (false, _) => 0.0,
                (true, false) => share,
                (true, true) => -share,
            }
        };
        self.energies.iter().zip(&self.products).map(weight).collect()
    }
}

/// Mixes a whole recording. See [`MonoMix`].
pub(crate) fn mix_to_mono(channels: &[impl AsRef<[f32]>]) -> Vec<f32> {
    MonoMix::default().mix(channels)
}

/// Less what their DC offsets add, or an idle input with an offset would count as the loud one.
fn product(first: &[f32], second: &[f32]) -> f64 {
    fn centred(samples: &[f32]) -> impl Iterator<Item = f64> {
        let values = samples.iter().map(|&sample| f64::from(finite_or_silent(sample)));
        let mean = values.clone().sum::<f64>() / samples.len() as f64;
        values.map(move |value| value - mean)
    }
    centred(first).zip(centred(second)).map(|(first, second)| first * second).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    #[test]
    fn an_offset_on_an_idle_input_does_not_hide_a_quiet_note_on_the_other() {
        let quiet = scaled(&note(45, 0.2, RATE), 0.01);
        assert!(mix_to_mono(&[vec![0.05; quiet.len()], quiet.clone()]) == quiet);
    }
}
