//! The live split of what is played into its partials.
//!
//! A `note` is a bank of `resonators` that `string_fit` keeps in tune. With one voice, `solo` finds and follows it.
//! With more, `chord` keeps several in one loop. `shape`, `envelopes`, `freeze` and `mixer` make the player's edits.

mod chord;
mod envelopes;
mod freeze;
mod history;
mod keys;
mod lanes;
mod mixer;
mod note;
mod oscillators;
pub(crate) mod params;
mod proposal;
mod resonators;
mod settings;
mod shape;
mod solo;
mod string_fit;
mod strip_delay;
#[cfg(test)]
mod tests;

pub(crate) use keys::KeyEvent;
pub(crate) use lanes::MAX_PARTIALS;
pub(crate) use mixer::Destination;
pub(crate) use settings::*;

use crate::dsp::offset::Offset;
use crate::dsp::pitch::{midi_from_hz, note_name};
use crate::dsp::pitch_tracker::PitchTracker;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use crate::listener::Listener;
use chord::{Chord, LoneNote};
use envelopes::Envelopes;
use freeze::Freeze;
use history::History;
use keys::Keys;
use lanes::{QUIETEST_POWER, TICK, mean_power};
use mixer::Mixer;
use note::Note;
use proposal::Proposal;
use resonators::Frame;
use shape::Shape;
use solo::{Follower, PitchSource};

/// κ at no selectivity, where the bank settles in one period, and at full selectivity.
const WIDEST: f32 = 2.0;
const NARROWEST: f32 = 0.4;

/// The lock lets go within a few periods of the lowest note, and the crossover is no slower.
const LETTING_GO_SECONDS: f32 = 0.15;

/// One note that the bank is on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Reading {
    pub f0_hz: f32,
    pub b: f32,
    /// From 0 to 1: how much of the bank is heard.
    pub lock: f32,
    /// Of all its partials in the input.
    pub power: f32,
    /// From the first. Those outside the audio band are all zero.
    pub partials: [ReadingOfPartial; MAX_PARTIALS],
}

impl Reading {
    /// Those that are heard, from the lowest up.
    pub(crate) fn heard(readings: impl IntoIterator<Item = Self>) -> Vec<Self> {
        let mut heard: Vec<Self> = readings.into_iter().filter(|reading| reading.lock > 0.0).collect();
        heard.sort_by(|first, second| first.f0_hz.total_cmp(&second.f0_hz));
        heard
    }

    pub(crate) fn name(&self) -> String {
        note_name(midi_from_hz(self.f0_hz.into()).round() as i32)
    }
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
    keys: Keys,
    tracker: PitchTracker,
    /// Its latest estimate.
    tracked_hz: Option<f32>,
    follower: Follower,
    /// How much of the follower is heard. Unheard, it still tells the chord of a lone note, sooner than the listener.
    solo_level: Ramp,
    /// The tracker and the follower rest during chords.
    is_following: bool,
    listener: Listener,
    chord: Chord,
    offsets: [Offset; 2],
    history: History,
    format: Format,
    /// κ, moved once a tick.
    width: Ramp,
    shape: Shape,
    envelopes: Envelopes,
    freeze: Freeze,
    mixer: Mixer,
    frames: [[Frame; TICK]; 2],
    /// Samples into the running tick.
    tick_phase: usize,
}

impl Partials {
    /// Also gives each strip a send of its own. It allocates, and `configure` must follow.
    pub(crate) fn add_stems(&mut self) {
        self.mixer.add_stems();
        self.shape.has_stems = true;
    }

    /// Keys stay down across `reset`, so that the stage can be switched on in the middle of a note.
    pub(crate) fn handle_key(&mut self, event: KeyEvent) {
        self.keys.handle(event);
    }

    /// Ends what Freeze holds, so that the sound has a last sample.
    pub(crate) fn thaw(&mut self) {
        self.freeze.thaw();
    }

    /// What left the chain during the last block, by channel.
    pub(crate) fn sends(&self) -> impl Iterator<Item = (Destination, &[[f32; MAX_BLOCK]; 2])> {
        self.mixer.sends()
    }

    /// The notes that the bank is on.
    pub(crate) fn readings(&self) -> impl Iterator<Item = Reading> {
        self.notes().map(|note| note.read(&self.shape))
    }

    /// The one of which most is heard.
    pub(crate) fn strongest_reading(&self) -> Option<Reading> {
        let heard_power = |note: &Note| note.fade() * note.fit.total_power;
        let strongest = self.notes().max_by(|first, second| heard_power(first).total_cmp(&heard_power(second)));
        strongest.map(|note| note.read(&self.shape))
    }

    fn notes(&self) -> impl Iterator<Item = &Note> {
        held_notes(&self.follower, &self.chord, &self.settings)
    }

    fn tick(&mut self) {
        self.history.finish_tick();
        self.shape.tick();
        self.mixer.tick();
        self.shape_in_time();
        let (width, solo_level) = (self.width.next(), self.solo_level.next());
        let ([left, right], scale) = (self.history.last(), (self.format.channels as f32).recip());
        let mono: [f32; TICK] = std::array::from_fn(|index| scale * (left[index] + right[index]));
        let could_be_lone = self.settings.source == NoteSource::Tracker && !self.chord.has_several_named_notes();
        if self.settings.is_solo() || self.follower.is_heard() || could_be_lone {
            self.follow_one_note(&mono, width, solo_level);
        } else if self.is_following {
            self.stop_following();
        }
        if !self.settings.is_solo() || !self.chord.is_empty() {
            self.chord.finish_tick(mean_power(self.history.last()), width);
            self.allocate_voices(&mono);
            self.chord.prepare_tick(1.0 - solo_level, &self.shape);
        }
    }

    fn shape_in_time(&mut self) {
        if !self.envelopes.is_resting() {
            self.envelopes.prepare_tick(self.follower.all_notes_mut().chain(self.chord.all_notes_mut()), &self.shape);
        }
        if self.freeze.is_waiting() {
            self.freeze.watch(held_notes(&self.follower, &self.chord, &self.settings), &self.envelopes);
        }
        self.freeze.prepare_tick(&self.shape);
    }

    fn follow_one_note(&mut self, mono: &[f32], width: f32, level: f32) {
        let source = match self.settings.source {
            NoteSource::Tracker => {
                if self.tracker.listen(mono.iter().copied()) {
                    self.tracked_hz = self.tracker.pitch_hz(self.settings.range.hz());
                }
                PitchSource::Tracked(self.tracked_hz.map(|hz| Proposal::within(hz, self.settings.range)))
            }
            NoteSource::Midi => PitchSource::Given(self.keys.latest(1).first().map(|&key| Proposal::of_key(key))),
            NoteSource::Fixed => PitchSource::Given(Some(Proposal::of_fixed_note(self.settings.fixed_note))),
        };
        (self.follower.width, self.is_following) = (width, true);
        self.follower.tick(source, &self.history, level, &self.shape);
    }

    fn stop_following(&mut self) {
        self.tracker.reset();
        self.follower.reset();
        (self.tracked_hz, self.is_following) = (None, false);
    }

    fn allocate_voices(&mut self, mono: &[f32]) {
        if self.settings.is_solo() {
            return self.chord.follow_keys(&[]);
        }
        let (limit, is_news) = (self.settings.voices as usize, self.listener.listen(mono.iter().copied()));
        let lone = self.follower.locked().map(|(note, mismatch)| LoneNote { note, mismatch });
        if is_news {
            self.chord.hear(self.listener.notes(), lone);
        }
        if self.settings.source == NoteSource::Midi {
            self.chord.follow_keys(self.keys.latest(limit));
        } else {
            self.chord.follow_lone_note(lone);
            if is_news {
                self.chord.follow_ear(self.listener.notes(), self.settings.range, limit);
            }
        }
    }
}

fn held_notes<'a>(
    follower: &'a Follower,
    chord: &'a Chord,
    settings: &PartialsSettings,
) -> impl Iterator<Item = &'a Note> + Clone + use<'a> {
    follower.playing().filter(|_| settings.is_solo()).into_iter().chain(chord.notes())
}

impl Stage for Partials {
    type Settings = PartialsSettings;

    /// Moving it would end a frozen chord and the strips' echoes.
    const REORDER_WEIGHT: u32 = 5;

    fn new(format: Format) -> Self {
        Self {
            settings: PartialsSettings::default(),
            tracker: PitchTracker::new(format, QUIETEST_POWER),
            tracked_hz: None,
            keys: Keys::default(),
            solo_level: Ramp::new(format.rate / TICK as f32),
            is_following: true,
            follower: Follower::new(format),
            chord: Chord::new(format),
            listener: Listener::new(format),
            history: History::new(format),
            format,
            offsets: [Offset::new(format.rate); 2],
            width: Ramp::new(format.rate / TICK as f32),
            shape: Shape::new(format),
            envelopes: Envelopes::new(format),
            freeze: Freeze::new(format),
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
        if self.settings.is_solo() && !settings.is_solo() {
            self.listener.reset();
        }
        self.settings = *settings;
        self.solo_level.set(settings.is_solo().into());
        self.width.set(WIDEST * (NARROWEST / WIDEST).powf(settings.selectivity));
        self.shape.configure(settings);
        self.envelopes.configure(settings);
        self.freeze.configure(settings);
        self.mixer.configure(settings);
    }

    fn reset(&mut self) {
        self.stop_following();
        self.solo_level.finish();
        self.chord.reset();
        self.listener.reset();
        self.history.reset();
        self.offsets = [Offset::new(self.format.rate); 2];
        self.width.finish();
        self.shape.reset();
        self.envelopes.reset();
        self.freeze.reset();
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
                let heard = &mut [0.0; TICK][..span.len()];
                heard.copy_from_slice(&channel[span.clone()]);
                self.offsets[index].remove_from(heard);
                self.history.record(index, self.tick_phase, heard);
                self.chord.split(index, self.tick_phase, heard, frames);
                self.follower.split(index, self.tick_phase, heard, frames);
            }
            self.envelopes.play(self.tick_phase, span.len(), &mut self.frames[..self.format.channels]);
            self.freeze.play(self.tick_phase, span.len(), &mut self.frames[..self.format.channels]);
            self.mixer.mix(channels, span.clone(), &mut self.frames);
            self.tick_phase = (self.tick_phase + span.len()) % TICK;
            if self.tick_phase == 0 {
                self.tick();
            }
            start = span.end;
        }
    }

    fn tail_seconds(&self) -> f32 {
        LETTING_GO_SECONDS + self.envelopes.tail_seconds().max(self.freeze.tail_seconds()) + self.mixer.tail_seconds()
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "partials.voices=1 partials.stretch=0.01 partials.gain2=-inf",
    "partials.range=guitar partials.odd=-12 partials.spread=60 partials.route2=direct",
    "partials.stretch=0.01 partials.range=bass partials.keep_lows=on partials.gain1=-9 partials.straighten=100",
    "partials.source=fixed partials.note=A2 partials.tilt=-6",
    "partials.sustain=80 partials.tune1=-700 partials.pan2=50 partials.delay3=60 partials.residual_delay=9 partials.echo=40",
    "partials.voices=1 partials.freeze=on partials.bloom=100 partials.sustain=-50 partials.residual_pan=-60",
    "partials.source=midi partials.voices=8 partials.residual_gain=-6",
];
