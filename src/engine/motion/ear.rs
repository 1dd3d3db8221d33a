//! What Motion hears of the playing. Each detector runs only while a slot follows it.

use super::lowest_note::LowestNote;
use super::onsets::Onsets;
use super::{MotionSettings, Source};
use crate::dsp::offset::Offset;
use crate::dsp::peak_hold::PeakHold;
use crate::dsp::stage::{Format, MAX_BLOCK};
use crate::listener::Listener;

/// A cycle of a five-string bass's low B, so that the level has no ripple.
const PEAK_SECONDS: f32 = 0.033;

pub(super) struct Playing {
    pub peak: f32,
    /// Infinite before the first.
    pub seconds_since_pluck: f32,
    /// It stays through a rest.
    pub lowest_midi: Option<f32>,
}

#[derive(Clone, Copy, Default)]
struct Wanted {
    peak: bool,
    plucks: bool,
    pitch: bool,
}

impl Wanted {
    fn notes(self) -> bool {
        self.plucks || self.pitch
    }

    fn anything(self) -> bool {
        self.peak || self.notes()
    }
}

pub(super) struct Ear {
    format: Format,
    wanted: Wanted,
    offsets: [Offset; 2],
    hold: PeakHold,
    peak: f32,
    /// Its own, since Partials may be off, or stand behind a fuzz.
    listener: Listener,
    onsets: Onsets,
    lowest: LowestNote,
}

impl Ear {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            wanted: Wanted::default(),
            offsets: [Offset::new(format.rate); 2],
            hold: PeakHold::default(),
            peak: 0.0,
            listener: Listener::new(format),
            onsets: Onsets::new(format),
            lowest: LowestNote::default(),
        }
    }

    pub(super) fn configure(&mut self, settings: &MotionSettings) {
        let [peak, plucks, pitch] = [Source::Envelope, Source::Pluck, Source::Pitch].map(|one| settings.follows(one));
        let before = std::mem::replace(&mut self.wanted, Wanted { peak, plucks, pitch });
        self.start_those_not_in(before);
    }

    pub(super) fn reset(&mut self) {
        self.start_those_not_in(Wanted::default());
    }

    pub(super) fn playing(&self) -> Playing {
        Playing { peak: self.peak, seconds_since_pluck: self.onsets.seconds_since(), lowest_midi: self.lowest.midi() }
    }

    pub(super) fn listen(&mut self, channels: &[&mut [f32]]) {
        if !self.wanted.anything() {
            return;
        }
        let (mut sides, length) = ([[0.0; MAX_BLOCK]; 2], channels[0].len());
        for ((side, channel), offset) in sides.iter_mut().zip(channels).zip(&mut self.offsets) {
            side[..length].copy_from_slice(channel);
            offset.remove_from(&mut side[..length]);
        }
        let frames = sides[0][..length].iter().zip(&sides[channels.len() - 1]);
        if self.wanted.peak {
            let span = self.format.samples(PEAK_SECONDS);
            for (left, right) in frames.clone() {
                self.peak = self.hold.process(left.abs().max(right.abs()), span);
            }
        }
        if self.wanted.notes() {
            frames.for_each(|(left, right)| self.hear_notes(0.5 * (left + right)));
        }
    }

    /// Sample by sample, so that the listener's news counts from the same one at any block size.
    #[inline]
    fn hear_notes(&mut self, sample: f32) {
        let is_news = self.listener.listen(std::iter::once(sample));
        if self.wanted.plucks {
            self.onsets.listen(sample);
            if is_news {
                self.onsets.hear(self.listener.notes());
            }
        }
        if is_news && self.wanted.pitch {
            self.lowest.hear(self.listener.notes());
        }
    }

    fn start_those_not_in(&mut self, running: Wanted) {
        let starts = |is_in: fn(Wanted) -> bool| is_in(self.wanted) && !is_in(running);
        if starts(Wanted::anything) {
            self.offsets = [Offset::new(self.format.rate); 2];
        }
        if starts(|wanted| wanted.peak) {
            (self.hold, self.peak) = Default::default();
        }
        if starts(Wanted::notes) {
            self.listener.reset();
        }
        if starts(|wanted| wanted.plucks) {
            self.onsets = Onsets::new(self.format);
        }
        if starts(|wanted| wanted.pitch) {
            self.lowest = LowestNote::default();
        }
    }
}
