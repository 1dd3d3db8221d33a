//! What surrounds a capture: the level going in, and a plain EQ after it. At their defaults they change no bit.

use super::knob::{GRID, Knob};
use super::{AmpSettings, NOON};
use crate::capture::{CapturePlayer, PreparedCapture};
use crate::dsp::cascade::Cascade;
use crate::dsp::crossfade::CROSSFADE_SECONDS;
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::Format;
use crate::dsp::svf::Section;

/// At either end of a knob.
const REACH_DB: f32 = 12.0;

/// A sudden start would come out of a capture's memory later, as a click.
const JOINING_SECONDS: f32 = 0.01;

/// The player's fade to a capture is over by then, even if it had to wait for another.
const ARRIVAL_SECONDS: f32 = 1.5 * CROSSFADE_SECONDS;

pub(super) fn eq_knobs(settings: &AmpSettings) -> [f32; 4] {
    [settings.bass, settings.middle, settings.treble, settings.presence]
}

pub(super) fn sections([bass, middle, treble, presence]: [f32; 4], rate: f32) -> [Section; 4] {
    let db = |knob: f32| REACH_DB * (knob - NOON) / NOON;
    [
        Section::low_shelf(160.0, db(bass), rate),
        Section::peak(650.0, 0.8, db(middle), rate),
        Section::peak(2_400.0, 0.7, db(treble), rate),
        Section::high_shelf(4_500.0, db(presence), rate),
    ]
}

pub(super) struct CapturePath {
    format: Format,
    gain: Ramp,
    /// How much of Gain applies. With no capture to clip it, Gain would be a burst of level, so it waits until the dry
    /// sound has faded out, and is gone before that returns.
    gain_share: Ramp,
    /// The samples that Gain has yet to wait, or None while no capture is loaded.
    gain_wait: Option<usize>,
    feed: Ramp,
    player: CapturePlayer,
    knobs: [Knob; 4],
    /// The samples since the last point of the knobs' grid.
    done: usize,
    eq: Cascade<4>,
}

impl CapturePath {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            gain: Ramp::new(format.rate),
            gain_share: Ramp::lasting(JOINING_SECONDS, format.rate),
            gain_wait: None,
            feed: Ramp::lasting(JOINING_SECONDS, format.rate),
            player: CapturePlayer::new(format),
            knobs: [Knob::new(NOON, format.rate); 4],
            done: 0,
            eq: Cascade::following(GRID, format),
        }
    }

    pub(super) fn set(&mut self, settings: &AmpSettings) {
        self.gain.set(gain_from_db(settings.gain_db));
        self.knobs.iter_mut().zip(eq_knobs(settings)).for_each(|(knob, target)| knob.set(target));
    }

    pub(super) fn load(&mut self, capture: Option<Box<PreparedCapture>>) -> Option<Box<PreparedCapture>> {
        let offered = capture.as_deref().map(std::ptr::from_ref);
        let returned = self.player.load(capture);
        if offered.is_none() {
            self.gain_wait = None;
            self.gain_share.set(0.0);
        } else if returned.as_deref().map(std::ptr::from_ref) != offered {
            // It was not refused.
            self.gain_wait.get_or_insert(self.format.samples(ARRIVAL_SECONDS));
        }
        returned
    }

    pub(super) fn reset(&mut self) {
        self.gain.finish();
        self.gain_wait = self.gain_wait.and(Some(0));
        self.gain_share.jump(if self.gain_wait.is_some() { 1.0 } else { 0.0 });
        self.feed.jump(1.0);
        self.player.reset();
        self.knobs.iter_mut().for_each(Knob::finish);
        self.done = 0;
        self.eq.set(sections(self.knobs.map(|knob| knob.value()), self.format.rate));
        self.eq.reset();
    }

    /// Follows `reset` when it takes over from a built-in model.
    pub(super) fn join(&mut self) {
        self.feed.jump(0.0);
        self.feed.set(1.0);
    }

    pub(super) fn process(&mut self, channels: &mut [&mut [f32]]) {
        self.scale_input(channels);
        self.player.process(channels);
        self.equalise(channels);
    }

    fn scale_input(&mut self, channels: &mut [&mut [f32]]) {
        if self.gain_share.rests_at(1.0) && !self.feed.is_moving() {
            return self.gain.scale(channels);
        }
        for sample in 0..channels[0].len() {
            match &mut self.gain_wait {
                Some(0) => self.gain_share.set(1.0),
                Some(wait) => *wait -= 1,
                None => {}
            }
            let share = ease(self.gain_share.next());
            let scale = (1.0 - share + share * self.gain.next()) * ease(self.feed.next());
            channels.iter_mut().for_each(|channel| channel[sample] *= scale);
        }
    }

    fn equalise(&mut self, channels: &mut [&mut [f32]]) {
        let (mut start, length, sides) = (0, channels[0].len(), channels.len());
        while start < length {
            let will_move = self.knobs.iter().any(Knob::is_moving);
            if will_move && self.done == 0 {
                self.eq.set(sections(self.knobs.each_mut().map(Knob::next), self.format.rate));
            }
            let count = if will_move { (length - start).min(GRID - self.done) } else { length - start };
            let mut runs: [&mut [f32]; 2] = Default::default();
            runs.iter_mut().zip(&mut *channels).for_each(|(run, channel)| *run = &mut channel[start..][..count]);
            self.eq.process(&mut runs[..sides]);
            (start, self.done) = (start + count, (self.done + count) % GRID);
        }
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        self.player.tail_seconds() + self.eq.tail_seconds()
    }
}
