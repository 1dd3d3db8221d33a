//! The door: makes the input safe, picks its channel and sets its level.

use super::InputChannel;
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::Format;

/// +60 dBFS. Far above any music, and low enough that no power of it that a stage takes overflows.
const LOUDEST_INPUT: f32 = 1000.0;

pub(super) struct Input {
    gain: Ramp,
    /// How much of the other side each side takes, in place of its own.
    crossfeed: [Ramp; 2],
}

impl Input {
    pub(super) fn new(format: Format) -> Self {
        Self { gain: Ramp::new(format.rate), crossfeed: [Ramp::new(format.rate); 2] }
    }

    pub(super) fn configure(&mut self, db: f32, channel: InputChannel) {
        self.gain.set(gain_from_db(db));
        let shares = match channel {
            InputChannel::Stereo => [0.0, 0.0],
            InputChannel::Left => [0.0, 1.0],
            InputChannel::Right => [1.0, 0.0],
            InputChannel::Sum => [0.5, 0.5],
        };
        self.crossfeed.iter_mut().zip(shares).for_each(|(ramp, share)| ramp.set(share));
    }

    pub(super) fn reset(&mut self) {
        self.gain.finish();
        self.crossfeed.iter_mut().for_each(Ramp::finish);
    }

    pub(super) fn process(&mut self, channels: &mut [&mut [f32]]) {
        if let [left, right] = channels
            && !self.crossfeed.iter().all(|ramp| ramp.rests_at(0.0))
        {
            for (left, right) in left.iter_mut().zip(right.iter_mut()) {
                let (to_left, to_right) = (self.crossfeed[0].next(), self.crossfeed[1].next());
                (*left, *right) =
                    (*left * (1.0 - to_left) + *right * to_left, *right * (1.0 - to_right) + *left * to_right);
            }
        }
        self.gain.scale(channels);
    }
}

/// Non-finite samples become silence.
pub(super) fn make_safe(channels: &mut [&mut [f32]]) {
    for channel in channels {
        for sample in channel.iter_mut() {
            *sample = if sample.abs() < f32::INFINITY { sample.clamp(-LOUDEST_INPUT, LOUDEST_INPUT) } else { 0.0 };
        }
    }
}
