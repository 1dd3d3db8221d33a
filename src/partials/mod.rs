//! The live split of the played note into its partials.
//!
//! The pitch tracker or `keys` proposes a pitch, and `follower` tries it out on a `note`. A note is a bank of `resonators` that
//! `string_fit` keeps in tune, heard while its `lock` holds. `shape` and `mixer` make the player's edits.

mod caution;
mod follower;
mod history;
mod keys;
mod lanes;
mod lock;
mod mixer;
mod note;
pub(crate) mod params;
mod pattern;
mod resonators;
mod seat;
mod settings;
mod shape;
mod string_fit;
#[cfg(test)]
mod tests;

pub(crate) use keys::KeyEvent;
pub(crate) use lanes::MAX_PARTIALS;
pub(crate) use mixer::Destination;
pub(crate) use settings::*;

use crate::dsp::pitch::hz_from_midi;
use crate::dsp::pitch_tracker::PitchTracker;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use follower::Follower;
use keys::Keys;
use lanes::{QUIETEST_POWER, TICK};
use mixer::Mixer;
use note::Proposal;
use resonators::Frame;
use seat::Guide;
use shape::Shape;

/// How many semitones the bank may move from a MIDI note, to follow a bend, and from a fixed note, to find its tuning.
const MIDI_REACH: f64 = 3.5;
const FIXED_REACH: f64 = 0.5;

/// κ at no selectivity, where the bank settles in one period, and at full selectivity.
const WIDEST: f32 = 2.0;
const NARROWEST: f32 = 0.4;

/// What the bank is doing now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Reading {
    pub f0_hz: f32,
    pub b: f32,
    /// From 0 to 1: how much of the bank is heard.
    pub lock: f32,
    /// From the first. Those outside the audio band are all zero.
    pub partials: [ReadingOfPartial; MAX_PARTIALS],
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ReadingOfPartial {
    pub hz: f32,
    pub stretched_hz: f32,
    /// In the input, before any edit.
    pub amplitude: f32,
}

pub(crate) struct Partials {
    settings: PartialsSettings,
    tracker: PitchTracker,
    /// Its latest estimate.
    tracked_hz: Option<f32>,
    keys: Keys,
    follower: Follower,
    /// κ, moved once a tick.
    width: Ramp,
    shape: Shape,
    mixer: Mixer,
    frames: [[Frame; TICK]; 2],
    /// Samples into the running tick.
    tick_phase: usize,
}

impl Partials {
    /// Also gives each strip a send of its own. It allocates, and `configure` must follow.
    pub(crate) fn add_stems(&mut self) {
        self.mixer.add_stems();
    }

    /// Keys stay down across `reset`, so that the stage can be switched on in the middle of a note.
    pub(crate) fn handle_key(&mut self, event: KeyEvent) {
        self.keys.handle(event);
    }

    /// What left the chain during the last block, by channel.
    pub(crate) fn sends(&self) -> impl Iterator<Item = (Destination, &[[f32; MAX_BLOCK]; 2])> {
        self.mixer.sends()
    }

    /// `None` while the bank is on no note.
    pub(crate) fn reading(&self) -> Option<Reading> {
        self.follower.playing().map(|note| note.read(&self.shape))
    }

    fn tick(&mut self) {
        let guide = match self.settings.source {
            NoteSource::Tracker => {
                let has_estimated = match self.follower.running_tick() {
                    [left, right] => self.tracker.listen(left.iter().zip(right).map(|(a, b)| 0.5 * (a + b))),
                    channels => self.tracker.listen(channels.as_flattened().iter().copied()),
                };
                if has_estimated {
                    self.tracked_hz = self.tracker.pitch_hz(self.settings.range.hz());
                }
                let (lowest_hz, highest_hz) = self.settings.range.hz();
                let (lowest_hz, highest_hz) = (0.9 * lowest_hz, 1.3 * highest_hz);
                Guide::Tracked(self.tracked_hz.map(|hz| Proposal { hz, lowest_hz, highest_hz }))
            }
            NoteSource::Midi => Guide::Given(self.keys.latest().map(|key| around(key.into(), MIDI_REACH))),
            NoteSource::Fixed => Guide::Given(Some(around(self.settings.fixed_note.into(), FIXED_REACH))),
        };
        self.shape.tick();
        self.follower.width = self.width.next();
        self.follower.tick(guide, &self.shape);
    }
}

fn around(midi: f64, reach: f64) -> Proposal {
    let [lowest_hz, hz, highest_hz] = [-reach, 0.0, reach].map(|offset| hz_from_midi(midi + offset) as f32);
    Proposal { hz, lowest_hz, highest_hz }
}

impl Stage for Partials {
    type Settings = PartialsSettings;

    fn new(format: Format) -> Self {
        Self {
            settings: PartialsSettings::default(),
            tracker: PitchTracker::new(format, QUIETEST_POWER),
            tracked_hz: None,
            keys: Keys::default(),
            follower: Follower::new(format),
            width: Ramp::new(format.rate / TICK as f32),
            shape: Shape::new(format),
            mixer: Mixer::new(format),
            frames: Default::default(),
            tick_phase: 0,
        }
    }

    fn configure(&mut self, settings: &PartialsSettings) {
        if settings.source != self.settings.source {
            self.tracker.reset();
            self.tracked_hz = None;
        }
        self.settings = *settings;
        self.width.set(WIDEST * (NARROWEST / WIDEST).powf(settings.selectivity));
        self.shape.configure(settings);
        self.mixer.configure(settings);
    }

    fn reset(&mut self) {
        self.tracker.reset();
        self.tracked_hz = None;
        self.follower.reset();
        self.width.finish();
        self.shape.reset();
        self.mixer.reset();
        self.tick_phase = 0;
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        self.mixer.start_block();
        let (mut start, length) = (0, channels[0].len());
        while start < length {
            let span = start..length.min(start + TICK - self.tick_phase);
            for (index, (channel, frames)) in channels.iter().zip(&mut self.frames).enumerate() {
                frames[..span.len()].fill(Frame::default());
                self.follower.split(index, self.tick_phase, &channel[span.clone()], frames);
            }
            self.mixer.mix(channels, span.clone(), &self.frames);
            self.tick_phase = (self.tick_phase + span.len()) % TICK;
            if self.tick_phase == 0 {
                self.tick();
            }
            start = span.end;
        }
    }

    /// The lock lets go within a few periods of the lowest note, and the crossover is no slower.
    fn tail_seconds(&self) -> f32 {
        0.15
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "partials.stretch=0.01 partials.gain2=-inf",
    "partials.range=guitar partials.odd=-12 partials.spread=60 partials.route2=direct",
    "partials.range=bass partials.keep_lows=on partials.gain1=-9 partials.straighten=100",
    "partials.source=fixed partials.note=A2 partials.tilt=-6",
    "partials.source=midi partials.residual_gain=-6",
];
