//! A stage's place in the chain: switches it in and out without a click, and lets it sleep while it is off.

use std::ops::Range;

use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};

/// A waking stage's input comes up this fast. A sudden start would come out of a delay line later, as a click.
const WAKE_SECONDS: f32 = 0.005;

/// What the chain wants of a stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Duty {
    On,
    /// Its trail may ring on.
    Off,
    /// Not to be heard at all, trail included.
    Out,
}

/// The output is `(1 − feed·heard)·x + heard·stage(feed·x)`. A trail rings while `feed` is 0 and `heard` is 1.
pub(super) struct Slot<S> {
    pub stage: S,
    format: Format,
    duty: Duty,
    is_awake: bool,
    feed: Ramp,
    heard: Ramp,
    /// The part of `heard`'s way over which the stage really fades.
    fade_span: Range<f32>,
    /// For how many samples the stage has been fed nothing.
    unfed_samples: usize,
    /// `heard` for each sample of the last block, if it moved then.
    fade: Option<[f32; MAX_BLOCK]>,
}

/// A slot, whatever its stage.
pub(super) trait AnySlot {
    fn set_duty(&mut self, duty: Duty);
    fn is_awake(&self) -> bool;
    /// Jumps to where the duty leads, and forgets all sound.
    fn reset(&mut self);
    /// Called on the chain's grid, so that the moment a stage falls asleep does not depend on the block size.
    fn sleep_if_done(&mut self);
    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock);
    fn tail_seconds(&self) -> f32;
}

impl<S: Stage> Slot<S> {
    pub(super) fn new(format: Format, fade_span: Range<f32>) -> Self {
        Self {
            fade_span,
            stage: S::new(format),
            format,
            duty: Duty::Off,
            is_awake: false,
            feed: if S::TRAILS { Ramp::new(format.rate) } else { Ramp::lasting(WAKE_SECONDS, format.rate) },
            heard: Ramp::new(format.rate),
            unfed_samples: 0,
            fade: None,
        }
    }

    /// A stage that is fading out keeps its old settings, so that a change of preset does not bend it on the way.
    pub(super) fn configure(&mut self, settings: &S::Settings, duty: Duty) {
        if duty == Duty::On {
            self.stage.configure(settings);
        }
        self.set_duty(duty);
    }

    /// How much of the stage was heard at each sample of the last block, unless that was all of it.
    pub(super) fn fade(&self) -> Option<&[f32; MAX_BLOCK]> {
        self.fade.as_ref()
    }

    fn process_fading(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        let length = channels[0].len();
        let (mut feed, mut heard, mut dry) = ([0.0; MAX_BLOCK], [0.0; MAX_BLOCK], [[0.0; MAX_BLOCK]; 2]);
        for (feed, heard) in feed.iter_mut().zip(&mut heard).take(length) {
            let way = (self.heard.next() - self.fade_span.start) / (self.fade_span.end - self.fade_span.start);
            (*feed, *heard) = (ease(self.feed.next()), ease(way.clamp(0.0, 1.0)));
            self.unfed_samples = if *feed == 0.0 { self.unfed_samples + 1 } else { 0 };
        }
        for (channel, dry) in channels.iter_mut().zip(&mut dry) {
            for (((sample, dry), feed), heard) in channel.iter_mut().zip(dry).zip(&feed).zip(&heard) {
                *dry = *sample * (1.0 - feed * heard);
                *sample *= feed;
            }
        }
        self.stage.process(channels, clock);
        for (channel, dry) in channels.iter_mut().zip(&dry) {
            for ((sample, dry), heard) in channel.iter_mut().zip(dry).zip(&heard) {
                *sample = dry + heard * *sample;
            }
        }
        self.fade = Some(heard);
    }
}

impl<S: Stage> AnySlot for Slot<S> {
    fn set_duty(&mut self, duty: Duty) {
        self.duty = duty;
        match duty {
            Duty::On => {
                if !self.is_awake {
                    self.is_awake = true;
                    self.stage.reset();
                    self.feed.jump(0.0);
                }
                self.feed.set(1.0);
                self.heard.set(1.0);
            }
            Duty::Off if S::TRAILS => self.feed.set(0.0),
            Duty::Off | Duty::Out => self.heard.set(0.0),
        }
    }

    fn is_awake(&self) -> bool {
        self.is_awake
    }

    fn reset(&mut self) {
        self.is_awake = self.duty == Duty::On;
        self.feed.jump(self.is_awake.into());
        self.heard.jump(self.is_awake.into());
        if self.is_awake {
            self.stage.reset();
        }
    }

    fn sleep_if_done(&mut self) {
        if self.duty == Duty::On || !self.is_awake {
            return;
        }
        if self.feed.rests_at(0.0) && self.unfed_samples > self.format.samples(self.stage.tail_seconds()) {
            self.heard.set(0.0);
        }
        self.is_awake = !self.heard.rests_at(0.0);
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        if self.feed.rests_at(1.0) && self.heard.rests_at(1.0) {
            self.fade = None;
            self.stage.process(channels, clock);
        } else {
            self.process_fading(channels, clock);
        }
    }

    fn tail_seconds(&self) -> f32 {
        if self.is_awake { self.stage.tail_seconds() } else { 0.0 }
    }
}
