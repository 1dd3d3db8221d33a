//! What surrounds a capture: the level going in, and a plain EQ after it. At their defaults they change no bit.

use super::{AmpSettings, NOON};
use crate::capture::CapturePlayer;
use crate::dsp::cascade::Cascade;
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::Format;
use crate::dsp::svf::Section;

/// At either end of a knob.
const REACH_DB: f32 = 12.0;

/// A sudden start would come out of a capture's memory later, as a click.
const JOINING_SECONDS: f32 = 0.01;

pub(super) fn sections(settings: &AmpSettings, rate: f32) -> [Section; 4] {
    let db = |knob: f32| REACH_DB * (knob - NOON) / NOON;
    [
        Section::low_shelf(160.0, db(settings.bass), rate),
        Section::peak(650.0, 0.8, db(settings.middle), rate),
        Section::peak(2_400.0, 0.7, db(settings.treble), rate),
        Section::high_shelf(4_500.0, db(settings.presence), rate),
    ]
}

pub(super) struct CapturePath {
    rate: f32,
    gain: Ramp,
    feed: Ramp,
    pub player: CapturePlayer,
    eq: Cascade<4>,
}

impl CapturePath {
    pub(super) fn new(format: Format) -> Self {
        Self {
            rate: format.rate,
            gain: Ramp::new(format.rate),
            feed: Ramp::lasting(JOINING_SECONDS, format.rate),
            player: CapturePlayer::new(format),
            eq: Cascade::new(format),
        }
    }

    pub(super) fn set(&mut self, settings: &AmpSettings) {
        self.gain.set(gain_from_db(settings.gain_db));
        self.eq.set(sections(settings, self.rate));
    }

    pub(super) fn reset(&mut self) {
        self.gain.finish();
        self.feed.jump(1.0);
        self.player.reset();
        self.eq.reset();
    }

    /// Follows `reset` when it takes over from a built-in model.
    pub(super) fn join(&mut self) {
        self.feed.jump(0.0);
        self.feed.set(1.0);
    }

    pub(super) fn process(&mut self, channels: &mut [&mut [f32]]) {
        self.gain.scale(channels);
        if self.feed.is_moving() {
            for sample in 0..channels[0].len() {
                let feed = ease(self.feed.next());
                channels.iter_mut().for_each(|channel| channel[sample] *= feed);
            }
        }
        self.player.process(channels);
        self.eq.process(channels);
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        self.player.tail_seconds() + self.eq.tail_seconds()
    }
}
