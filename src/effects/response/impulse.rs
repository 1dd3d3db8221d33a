//! The steps from raw samples to a response that is ready to partition.

use realfft::RealFftPlanner;

use crate::dsp::level::db_from_power;
use crate::dsp::ramp::ease;
use crate::dsp::resample::resample;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning, flush_faint};

/// The sound has arrived once it is within 40 dB of its peak. Stored responses rely on this for their timing.
pub(super) const ONSET: f32 = 0.01;

/// The foot of the first wave is kept, back to −80 dB or for this long.
const FOOT: f32 = 1e-4;
pub(super) const FOOT_SECONDS: f32 = 0.000_25;

/// The end is dropped where this share of the energy is left: −90 dB.
const SPENT: f64 = 1e-9;

/// Resampling spreads a sharp start backwards in time. So many samples of that are kept, at the lower rate: cutting
/// them all off would tilt the frequency response by decibels.
const LEAD_IN: usize = 8;
const LEAD_OUT: usize = 256;

/// Levelling lifts a response's overall energy to no more than +24 dB, however little of it lies in a guitar's range.
const MOST_ENERGY: f64 = 250.0;

/// The channels of a response with a path from each side to each: left to left, left to right, right to left, right to
/// right.
pub(super) const TRUE_STEREO: usize = 4;

/// One, two or four channels of equal length, not empty.
pub(in crate::effects) struct Impulse {
    pub rate: u32,
    pub channels: Vec<Vec<f32>>,
}

impl Impulse {
    fn length(&self) -> usize {
        self.channels[0].len()
    }

    /// The outputs that the channels are shared among.
    fn sides(&self) -> f64 {
        self.channels.len().min(2) as f64
    }

    /// The mean over the outputs. Paths that meet in one add up by their waves for a sound in the middle, and by their
    /// energies for a wide one. The louder case counts.
    fn mean(&self, measure: impl Fn(&[f32]) -> f64) -> f64 {
        let wide: f64 = self.channels.iter().map(|channel| measure(channel)).sum();
        let from_right = self.channels.iter().skip(2);
        let sum =
            |(left, right): (&Vec<f32>, &Vec<f32>)| left.iter().zip(right).map(|(a, b)| a + b).collect::<Vec<_>>();
        let middle: f64 = self.channels.iter().zip(from_right).map(|paths| measure(&sum(paths))).sum();
        wide.max(middle) / self.sides()
    }

    fn scaled(mut self, gain: f64) -> Self {
        for channel in &mut self.channels {
            channel.iter_mut().for_each(|sample| *sample = flush_faint((f64::from(*sample) * gain) as f32));
        }
        self
    }

    /// With a peak of 1.
    pub(super) fn normalised(self) -> Self {
        let peak = self.channels.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak));
        self.scaled(f64::from(peak).recip())
    }

    /// For a mono track. The sum of two microphones would comb, or even cancel.
    pub(super) fn stronger_channel(mut self) -> Self {
        self.channels.sort_by(|a, b| energy(b).total_cmp(&energy(a)));
        self.channels.truncate(1);
        self.normalised()
    }

    /// Cuts the silence from both ends of a normalised response. The channels keep their timing against each other.
    pub(super) fn trimmed(mut self) -> Self {
        let size_at = |index: usize| self.channels.iter().fold(0.0, |size, channel| channel[index].abs().max(size));
        let onset = (0..self.length()).find(|&index| size_at(index) >= ONSET).unwrap_or(0);
        let earliest = onset.saturating_sub((FOOT_SECONDS * self.rate as f32) as usize);
        let start = (earliest..onset).find(|&index| size_at(index) >= FOOT).unwrap_or(onset);
        let mut allowance = SPENT * self.channels.iter().map(|channel| energy(channel)).sum::<f64>();
        let last = (onset..self.length()).rfind(|&index| {
            allowance -= f64::from(size_at(index)).powi(2);
            allowance < 0.0
        });
        for channel in &mut self.channels {
            channel.truncate(last.unwrap_or(onset) + 1);
            channel.drain(..start);
        }
        self
    }

    /// Scales it so that noise with the long-term spectrum of a guitar comes out as loud as it went in.
    pub fn levelled(self) -> Self {
        let heard = self.mean(|channel| guitar_energy(channel, self.rate)) / guitar_energy(&[1.0], self.rate);
        let power = heard.max(self.mean(energy) / MOST_ENERGY);
        self.scaled(power.sqrt().recip())
    }

    /// At the same gain. It has to start with silence.
    pub fn resampled(self, rate: u32) -> Self {
        if rate == self.rate {
            return self;
        }
        let channels = self.channels.iter().map(|channel| resample(channel, self.rate, rate)).collect();
        Self { rate, channels }.scaled(f64::from(self.rate) / f64::from(rate))
    }

    /// As `resampled`, for a response that may start and end abruptly.
    pub(super) fn resampled_with_margins(mut self, rate: u32) -> Self {
        if rate == self.rate {
            return self;
        }
        let lower = self.rate.min(rate) as usize;
        let at_rate = |samples: usize, rate: u32| (samples * rate as usize).div_ceil(lower);
        for channel in &mut self.channels {
            channel.splice(..0, std::iter::repeat_n(0.0, at_rate(LEAD_IN, self.rate)));
            channel.extend(std::iter::repeat_n(0.0, at_rate(LEAD_OUT, self.rate)));
        }
        let (mut resampled, fade) = (self.resampled(rate), at_rate(LEAD_IN - 1, rate));
        for channel in &mut resampled.channels {
            for (index, sample) in channel.iter_mut().enumerate().take(fade) {
                *sample *= ease((index as f32 + 0.5) / fade as f32);
            }
        }
        resampled
    }

    /// The gain at each of `frequencies`, as the mean power of the outputs.
    pub fn spectrum_db(&self, frequencies: &[f32]) -> Vec<f32> {
        let size = (2 * self.length()).max(self.rate as usize / 2).next_power_of_two();
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let (mut bins, mut power) = (fft.make_output_vec(), vec![0.0; frequencies.len()]);
        for channel in &self.channels {
            let mut padded = channel.clone();
            padded.resize(size, 0.0);
            fft.process(&mut padded, &mut bins).expect("the sizes agree");
            for (power, hz) in power.iter_mut().zip(frequencies) {
                let bin = bins.get((hz * size as f32 / self.rate as f32).round() as usize);
                *power += bin.map_or(0.0, |bin| f64::from(bin.norm_sqr()));
            }
        }
        power.into_iter().map(|power| db_from_power(power / self.sides()) as f32).collect()
    }

    /// The energy in each span of `step_seconds`, in dB against the strongest.
    pub fn envelope_db(&self, step_seconds: f32) -> Vec<f32> {
        let step = ((step_seconds * self.rate as f32).round() as usize).max(1);
        let mut energies = vec![0.0; self.length().div_ceil(step)];
        for channel in &self.channels {
            energies.iter_mut().zip(channel.chunks(step)).for_each(|(sum, span)| *sum += energy(span));
        }
        let strongest = energies.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        energies.into_iter().map(|energy| db_from_power(energy / strongest) as f32).collect()
    }
}

pub(super) fn energy(samples: &[f32]) -> f64 {
    samples.iter().map(|&sample| f64::from(sample).powi(2)).sum()
}

/// The energy through a filter that falls off below 80 Hz, and by 6 dB an octave from 250 Hz and again from 2.5 kHz.
fn guitar_energy(samples: &[f32], rate: u32) -> f64 {
    let (bottom, top) = (Tuning::new(80.0, BUTTERWORTH_Q, rate as f32), Tuning::new(790.0, 0.287, rate as f32));
    let (mut high_pass, mut low_pass) = (Svf::default(), Svf::default());
    let mut weighted = |sample| f64::from(low_pass.process(&top, high_pass.process(&bottom, sample).high).low).powi(2);
    let ringing = std::iter::repeat_n(0.0, rate as usize / 40);
    samples.iter().copied().chain(ringing).map(&mut weighted).sum()
}
