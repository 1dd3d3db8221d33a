//! Reverberation by convolution, with a generated room or the user's impulse response.

pub(crate) mod params;
#[cfg(test)]
mod tests;
mod voicings;

use super::response::{BuiltIn, Response, ResponsePlayer};
use crate::dsp::cascade::{Cascade, Cuts};
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade, equal_power};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
pub(crate) use voicings::voicing_names;

pub(crate) const LONGEST_PRE_DELAY_SECONDS: f32 = 1.0;

/// The old room dies away over this time while the new one fills.
const CHANGE_SECONDS: f32 = 0.15;

static ROOMS: BuiltIn = BuiltIn::new(voicings::COUNT, voicings::impulse);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct RoomSettings {
    /// The index of a built-in voicing, or `None` for the user's response.
    pub voicing: Option<usize>,
    pub free_pre_delay_seconds: f32,
    /// Quarter notes, which take the place of `free_pre_delay_seconds`.
    pub sync_beats: Option<f32>,
    pub cuts: Cuts,
    pub width: f32,
    pub mix: f32,
}

impl RoomSettings {
    pub(crate) fn pre_delay_seconds(&self, bpm: f64) -> f32 {
        let synced = self.sync_beats.map(|beats| super::delay::note_seconds(beats, bpm, LONGEST_PRE_DELAY_SECONDS));
        synced.unwrap_or(self.free_pre_delay_seconds)
    }

    /// The response's energy in each span of `step_seconds` after the pre-delay, in dB against the strongest. It takes
    /// milliseconds, so a picture should keep the result.
    pub(crate) fn envelope_db(&self, custom: Option<&Response>, step_seconds: f32) -> Vec<f32> {
        let impulse = match (self.voicing, custom) {
            (None, Some(custom)) => custom.impulse(2),
            (index, _) => voicings::impulse(index.unwrap_or(0), voicings::DESIGN_RATE),
        };
        impulse.envelope_db(step_seconds)
    }
}

pub(crate) struct Room {
    format: Format,
    settings: RoomSettings,
    bpm: f64,
    lines: Vec<DelayLine>,
    /// In samples.
    pre_delay: Crossfade<usize>,
    /// The tempo is not known until the first block, which takes it up without a fade.
    is_fresh: bool,
    cuts: Cascade<2>,
    /// Takes the user's response.
    pub player: ResponsePlayer,
    /// The share of each side's reverberation that crosses to the other.
    crossing: Ramp,
    dry: Ramp,
    wet: Ramp,
}

impl Room {
    fn wanted_pre_delay(&self) -> usize {
        (self.settings.pre_delay_seconds(self.bpm) * self.format.rate).round() as usize
    }

    fn delay(&mut self, channels: &[&mut [f32]], delayed: &mut [&mut [f32]]) {
        let (mut start, length, wanted) = (0, channels[0].len(), self.wanted_pre_delay());
        if std::mem::take(&mut self.is_fresh) {
            self.pre_delay.jump(wanted);
        }
        self.lines.iter_mut().zip(channels).for_each(|(line, channel)| line.write(channel));
        while start < length {
            self.pre_delay.steer(&wanted);
            let count = self.pre_delay.limit(length - start);
            for (line, delayed) in self.lines.iter().zip(&mut *delayed) {
                let run = &mut delayed[start..][..count];
                line.read(self.pre_delay.current() + length - start, run);
                if let Some(outgoing) = self.pre_delay.outgoing() {
                    let old = &mut [0.0; MAX_BLOCK][..count];
                    line.read(outgoing + length - start, old);
                    self.pre_delay.blend(old, run);
                }
            }
            self.pre_delay.advance(count);
            start += count;
        }
    }

    fn narrow(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.crossing.rests_at(0.0) {
            return;
        }
        for (left, right) in left.iter_mut().zip(right) {
            let crossing = self.crossing.next() * (*right - *left);
            (*left, *right) = (*left + crossing, *right - crossing);
        }
    }
}

impl Stage for Room {
    type Settings = RoomSettings;

    const TRAILS: bool = true;

    fn new(format: Format) -> Self {
        let longest = format.samples(LONGEST_PRE_DELAY_SECONDS) + MAX_BLOCK;
        Self {
            format,
            settings: RoomSettings::default(),
            bpm: Clock::default().bpm,
            lines: (0..format.channels).map(|_| DelayLine::new(longest)).collect(),
            pre_delay: Crossfade::new(0, format.samples(CROSSFADE_SECONDS)),
            is_fresh: true,
            cuts: Cascade::new(format),
            player: ResponsePlayer::new(&ROOMS, CHANGE_SECONDS, format),
            crossing: Ramp::new(format.rate),
            dry: Ramp::new(format.rate),
            wet: Ramp::new(format.rate),
        }
    }

    fn configure(&mut self, settings: &RoomSettings) {
        self.settings = *settings;
        self.cuts.set(settings.cuts.sections(self.format.rate));
        self.player.choose(settings.voicing);
        self.crossing.set(0.5 - 0.5 * settings.width);
        let [dry, wet] = equal_power(settings.mix);
        self.dry.set(dry);
        self.wet.set(wet);
    }

    fn reset(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::reset);
        self.pre_delay.jump(0);
        self.is_fresh = true;
        self.cuts.reset();
        self.player.reset();
        [&mut self.crossing, &mut self.dry, &mut self.wet].into_iter().for_each(Ramp::finish);
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        self.bpm = clock.bpm;
        let ([left, right], length) = (&mut [[0.0; MAX_BLOCK]; 2], channels[0].len());
        let wet = &mut [&mut left[..length], &mut right[..length]][..channels.len()];
        self.delay(channels, wet);
        self.cuts.process(wet);
        self.player.process(wet);
        if let [left, right] = wet {
            self.narrow(left, right);
        }
        self.wet.scale(wet);
        self.dry.scale(channels);
        for (channel, wet) in channels.iter_mut().zip(wet) {
            channel.iter_mut().zip(wet.iter()).for_each(|(sample, wet)| *sample += wet);
        }
    }

    fn tail_seconds(&self) -> f32 {
        let pre_delay = self.pre_delay.sounding().copied().fold(self.wanted_pre_delay(), usize::max);
        pre_delay as f32 / self.format.rate + self.cuts.tail_seconds() + self.player.tail_seconds()
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] =
    &["room.voicing=custom", "room.voicing=booth room.sync=1/64 room.width=50 room.mix=100"];
