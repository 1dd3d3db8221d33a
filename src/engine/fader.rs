//! Brings a process into the signal path, or takes it out, without a click.

use std::ops::Range;

use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::MAX_BLOCK;

/// A waking process's input comes up this fast. A sudden start would come out of a delay line later, as a click.
pub(super) const WAKE_SECONDS: f32 = 0.005;

/// For each sample of a block, how much of the process is heard.
pub(super) type Fade = [f32; MAX_BLOCK];

/// The output is `(1 − feed·heard)·x + heard·process(feed·x)`. A trail rings while `feed` is 0 and `heard` is 1.
pub(super) struct Fader {
    pub feed: Ramp,
    pub heard: Ramp,
    /// The part of `heard`'s way over which the process really fades.
    span: Range<f32>,
    /// For how many samples the process has been fed nothing.
    pub unfed_samples: usize,
    /// Of the last block, like `dry`.
    fade: Option<Fade>,
    dry: [[f32; MAX_BLOCK]; 2],
}

impl Fader {
    pub(super) fn new(feed: Ramp, heard: Ramp, span: Range<f32>) -> Self {
        Self { feed, heard, span, unfed_samples: 0, fade: None, dry: [[0.0; MAX_BLOCK]; 2] }
    }

    pub(super) fn jump(&mut self, is_in: bool) {
        self.feed.jump(is_in.into());
        self.heard.jump(is_in.into());
    }

    pub(super) fn is_out(&self) -> bool {
        self.heard.rests_at(0.0)
    }

    /// `None` if all of the process was heard throughout the last block.
    pub(super) fn fade(&self) -> Option<&Fade> {
        self.fade.as_ref()
    }

    /// Turns a block into the process's input.
    #[inline]
    pub(super) fn before(&mut self, channels: &mut [&mut [f32]]) {
        if self.feed.rests_at(1.0) && self.heard.rests_at(1.0) {
            self.fade = None;
        } else {
            self.divide(channels);
        }
    }

    /// Turns the process's output into the result.
    #[inline]
    pub(super) fn after(&self, channels: &mut [&mut [f32]]) {
        let Some(heard) = &self.fade else { return };
        for (channel, dry) in channels.iter_mut().zip(&self.dry) {
            for ((sample, dry), heard) in channel.iter_mut().zip(dry).zip(heard) {
                *sample = dry + heard * *sample;
            }
        }
    }

    fn divide(&mut self, channels: &mut [&mut [f32]]) {
        let (mut feed, heard) = ([0.0; MAX_BLOCK], self.fade.insert([0.0; MAX_BLOCK]));
        for (feed, heard) in feed.iter_mut().zip(heard.iter_mut()).take(channels[0].len()) {
            let way = (self.heard.next() - self.span.start) / (self.span.end - self.span.start);
            (*feed, *heard) = (ease(self.feed.next()), ease(way.clamp(0.0, 1.0)));
            self.unfed_samples = if *feed == 0.0 { self.unfed_samples + 1 } else { 0 };
        }
        for (channel, dry) in channels.iter_mut().zip(&mut self.dry) {
            for (((sample, dry), feed), heard) in channel.iter_mut().zip(dry).zip(&feed).zip(heard.iter()) {
                *dry = *sample * (1.0 - feed * heard);
                *sample *= feed;
            }
        }
    }
}
