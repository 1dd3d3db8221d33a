//! One of the follower's two banks, and what it is being used for.

use super::history::History;
use super::lanes::TICK;
use super::lock::Entry;
use super::note::{Note, Proposal};
use super::pattern::Pattern;
use super::shape::Shape;
use crate::dsp::stage::Format;

/// How many ticks of the past a trial takes in each tick, which bounds the cost of any one block.
const CATCH_UP_SPEED: usize = 8;

/// A note that has not been locked for this long is dropped.
const LOST_SECONDS: f32 = 0.08;

/// It takes this much stronger evidence against a note to drop it than to refuse it.
const LENIENCY_WHEN_LOCKED: f32 = 6.0;
/// A string that rings undisturbed stays the same note, even while beating wipes out its odd partials.
const LENIENCY_WHEN_STEADY: f32 = 100.0;
const STEADY_SECONDS: f32 = 0.1;

/// Where the next note comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Guide {
    /// The tracker's opinion, if it has one.
    Tracked(Option<Proposal>),
    /// The player's word. No other note is followed.
    Given(Option<Proposal>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Idle,
    Trial,
    Playing,
    /// Fading out.
    Leaving,
}

pub(super) struct Seat {
    pub note: Note,
    pub role: Role,
    /// The next tick that the note must take in.
    pub next_tick: u64,
    /// For a trial, how long it has been judged. For the playing note, how long it has been unlocked.
    pub waited_seconds: f32,
    /// What the note started from.
    pub proposal: Option<Proposal>,
}

impl Seat {
    pub(super) fn new(format: Format) -> Self {
        Self { note: Note::new(format), role: Role::Idle, next_tick: 0, waited_seconds: 0.0, proposal: None }
    }

    pub(super) fn is_heard(&self) -> bool {
        self.role != Role::Idle && self.note.is_heard()
    }

    /// Whether it plays a note that fits and looks like a string.
    pub(super) fn is_sound(&self, guide: Guide) -> bool {
        let fits = self.note.lock.is_locked() || self.note.lock.is_proving_itself();
        self.role == Role::Playing && fits && self.pattern(guide, 1.0) == Some(Pattern::String)
    }

    /// A given note is taken for a string. `None` means that it is no longer the one given.
    pub(super) fn pattern(&self, guide: Guide, leniency: f32) -> Option<Pattern> {
        let is_steady = self.note.lock.steady_seconds > STEADY_SECONDS;
        match guide {
            Guide::Tracked(_) => Some(self.note.pattern(if is_steady { LENIENCY_WHEN_STEADY } else { leniency })),
            Guide::Given(given) => (self.proposal == given).then_some(Pattern::String),
        }
    }

    /// Brings the note up to the present, or nearer to it.
    pub(super) fn take_in(&mut self, history: &History, channels: usize) {
        for number in (self.next_tick..history.now()).take(CATCH_UP_SPEED) {
            if !self.is_heard() {
                for (channel, input) in history.tick(number).iter().enumerate().take(channels) {
                    self.note.listen(channel, input);
                }
            }
            self.note.finish_tick();
            self.next_tick = number + 1;
        }
    }

    /// Fades the note in or out, and frees the seat once it has nothing more to play.
    pub(super) fn prepare_tick(&mut self, guide: Guide, entry: Entry, shape: &Shape, rate: f32) {
        let leniency = if self.note.lock.is_locked() { LENIENCY_WHEN_LOCKED } else { 1.0 };
        let may_lock = self.role == Role::Playing && self.pattern(guide, leniency) == Some(Pattern::String);
        self.note.prepare_tick(may_lock.then_some(entry), shape);
        self.waited_seconds = if self.note.lock.is_locked() { 0.0 } else { self.waited_seconds + TICK as f32 / rate };
        if !self.note.is_heard() && (self.role == Role::Leaving || self.waited_seconds > LOST_SECONDS) {
            self.role = Role::Idle;
        }
    }
}
