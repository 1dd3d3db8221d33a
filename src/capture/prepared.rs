//! A capture at the track's rate and the dry sound's level, with no DC.

use std::f32::consts::{LN_10, TAU};

use nam_rs::NamModel;

use super::network::Network;
use super::sides::Sides;
use crate::dsp::level::finite_or_silent;
use crate::dsp::live_resampler::LiveResampler;
use crate::dsp::stage::{Format, MAX_BLOCK};
use crate::dsp::svf::flush_faint;

/// It takes 0.1 dB from a bass's low B.
const DC_BLOCK_HZ: f32 = 5.0;

/// +18 dBFS around the resting output. The trial cannot rule out that some other input blows a network up.
const CEILING: f32 = 8.0;

/// For one format, warmed up, and with all the memory that playing it needs. Drop it off the audio thread.
pub(crate) struct PreparedCapture {
    format: Format,
    rate: f32,
    gain: f32,
    sides: Sides,
    channels: [Channel; 2],
}

#[derive(Clone)]
struct Channel {
    /// To the capture's rate and back, unless that is the track's.
    resamplers: Option<[LiveResampler; 2]>,
    /// At the capture's rate.
    samples: Vec<f32>,
    /// The DC blocker's last input and output.
    blocker: (f32, f32),
}

impl PreparedCapture {
    pub(super) fn new(model: &NamModel, rested: Option<&Network>, rate: u32, gain: f32, format: Format) -> Self {
        let track_rate = format.rate.round() as u32;
        let longest = (MAX_BLOCK * rate as usize).div_ceil(track_rate as usize) + 1;
        let ways = [(track_rate, rate, MAX_BLOCK), (rate, track_rate, longest)];
        let resamplers = (rate != track_rate)
            .then(|| ways.map(|(from, to, longest)| LiveResampler::new(from, to, longest, format.simd)));
        let channel = Channel { resamplers, samples: vec![0.0; longest], blocker: (0.0, 0.0) };
        let sides = Sides::new(model, rested, rate, format.channels, format.simd);
        Self { format, rate: rate as f32, gain, sides, channels: [channel.clone(), channel] }
    }

    pub(super) fn suits(&self, format: Format) -> bool {
        (self.format.rate, self.format.channels) == (format.rate, format.channels)
    }

    pub(super) fn reset(&mut self) {
        self.sides.reset();
        for channel in &mut self.channels {
            channel.resamplers.iter_mut().flatten().for_each(LiveResampler::reset);
            channel.blocker = (0.0, 0.0);
        }
    }

    pub(super) fn process(&mut self, runs: &mut [&mut [f32]]) {
        let mut count = 0;
        for (channel, run) in self.channels.iter_mut().zip(&*runs) {
            count = channel.take_in(run);
        }
        let [left, right] = &mut self.channels;
        self.sides.process(&mut left.samples[..count], &mut right.samples[..count]);
        let (rest, pole) = (self.sides.resting_output(), 1.0 - TAU * DC_BLOCK_HZ / self.rate);
        for (channel, run) in self.channels.iter_mut().zip(runs) {
            let (mut last_input, mut output) = channel.blocker;
            for sample in &mut channel.samples[..count] {
                let input = finite_or_silent(self.gain * (*sample - rest)).clamp(-CEILING, CEILING);
                output = flush_faint(input - last_input + pole * output);
                (*sample, last_input) = (output, input);
            }
            channel.blocker = (last_input, output);
            channel.give_out(count, run);
        }
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        self.sides.memory() as f32 / self.rate + 5.0 * LN_10 / (TAU * DC_BLOCK_HZ)
    }
}

impl Channel {
    /// Returns how many samples that makes at the capture's rate.
    fn take_in(&mut self, run: &[f32]) -> usize {
        let Some([there, _]) = &mut self.resamplers else {
            self.samples[..run.len()].copy_from_slice(run);
            return run.len();
        };
        let count = there.due_after(run.len());
        there.process(run, &mut self.samples[..count]);
        count
    }

    fn give_out(&mut self, count: usize, run: &mut [f32]) {
        match &mut self.resamplers {
            Some([_, back]) => back.process(&self.samples[..count], run),
            None => run.copy_from_slice(&self.samples[..count]),
        }
    }
}
