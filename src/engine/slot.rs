//! A stage's place in the chain: switches it in and out, and lets it sleep while it is off.

use super::fader::{Fader, WAKE_SECONDS};
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, Stage};

/// What the chain wants of a stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum SlotState {
    On,
    /// Its trail may ring on.
    Off,
    /// Not to be heard at all, trail included.
    Muted,
}

pub(super) struct Slot<S> {
    pub stage: S,
    pub fader: Fader,
    format: Format,
    state: SlotState,
    is_awake: bool,
}

/// A slot, whatever its stage.
pub(super) trait AnySlot {
    fn is_awake(&self) -> bool;
    /// Jumps to where the state leads, and forgets all sound.
    fn reset(&mut self);
    /// As `Stage::join`.
    fn join(&mut self);
    /// Called on the chain's grid, so that the moment a stage falls asleep does not depend on the block size.
    fn sleep_if_done(&mut self);
    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock);
    fn tail_seconds(&self) -> f32;
}

impl<S: Stage> Slot<S> {
    pub(super) fn new(format: Format) -> Self {
        let feed = if S::TRAILS { Ramp::new(format.rate) } else { Ramp::lasting(WAKE_SECONDS, format.rate) };
        let fader = Fader::new(feed, Ramp::new(format.rate), S::FADE_SPAN);
        Self { stage: S::new(format), fader, format, state: SlotState::Off, is_awake: false }
    }

    /// New settings in the same state.
    pub(super) fn adjust(&mut self, settings: &S::Settings) {
        if self.state == SlotState::On {
            self.stage.configure(settings);
        }
    }

    /// A stage that is fading out keeps its old settings, so that a change of preset does not bend it on the way.
    pub(super) fn configure(&mut self, settings: &S::Settings, state: SlotState) {
        self.state = state;
        match state {
            SlotState::On => {
                self.stage.configure(settings);
                if !self.is_awake {
                    self.is_awake = true;
                    self.stage.reset();
                    self.stage.join();
                    self.fader.jump(false);
                }
                self.fader.feed.set(1.0);
                self.fader.heard.set(1.0);
            }
            SlotState::Off if S::TRAILS => self.fader.feed.set(0.0),
            SlotState::Off | SlotState::Muted => self.fader.heard.set(0.0),
        }
    }
}

impl<S: Stage> AnySlot for Slot<S> {
    fn is_awake(&self) -> bool {
        self.is_awake
    }

    fn reset(&mut self) {
        self.is_awake = self.state == SlotState::On;
        self.fader.jump(self.is_awake);
        if self.is_awake {
            self.stage.reset();
        }
    }

    fn join(&mut self) {
        self.stage.join();
    }

    fn sleep_if_done(&mut self) {
        if self.state == SlotState::On || !self.is_awake {
            return;
        }
        if self.fader.feed.rests_at(0.0) && self.fader.unfed_samples > self.format.samples(self.stage.tail_seconds()) {
            self.fader.heard.set(0.0);
        }
        self.is_awake = !self.fader.is_out();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        self.fader.before(channels);
        self.stage.process(channels, clock);
        self.fader.after(channels);
    }

    fn tail_seconds(&self) -> f32 {
        if self.is_awake { self.stage.tail_seconds() } else { 0.0 }
    }
}
