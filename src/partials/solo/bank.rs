//! A note in a loop of its own, with its lock, and what the follower is using it for.

use std::slice;

use fearless_simd::dispatch;

use super::PitchSource;
use super::lock::{Entry, Lock};
use super::pattern::{Pattern, recognise};
use crate::dsp::stage::Format;
use crate::partials::history::History;
use crate::partials::lanes::{GROUPS, TICK};
use crate::partials::note::Note;
use crate::partials::proposal::Proposal;
use crate::partials::resonators::{self, Frame};
use crate::partials::shape::Shape;

/// In the times that the bank takes to fill.
const JUDGED_AFTER: f32 = 1.9;
const LOCK_AVERAGING: f32 = 0.7;

/// The lock listens mostly to this many partials.
const JUDGED_PARTIALS: f32 = 10.0;

/// Beyond this the bank holds its tuning. Dragged along by the next pluck, it would come back with a chirp.
const HOPELESS_MISMATCH: f32 = 0.5;

/// A note that has not been locked for this long is dropped.
const LOST_SECONDS: f32 = 0.08;

/// It takes this much stronger evidence against a note to drop it than to refuse it.
const LENIENCY_WHEN_LOCKED: f32 = 6.0;
/// A string that rings undisturbed stays the same note, even while beating wipes out its odd partials.
const LENIENCY_WHEN_STEADY: f32 = 100.0;
const STEADY_SECONDS: f32 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Idle,
    Trial,
    Playing,
    /// Fading out.
    Leaving,
}

pub(super) struct Bank {
    format: Format,
    pub note: Note,
    pub lock: Lock,
    pub role: Role,
    /// The next tick that the note must take in.
    pub next_tick: u64,
    /// For a trial, how long it has been judged. For the playing note, how long it has been unlocked.
    pub waited_seconds: f32,
    /// What the note started from.
    pub proposal: Option<Proposal>,
    /// The loop's error during the running tick, by channel.
    errors: [[f32; TICK]; 2],
}

impl Bank {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            note: Note::new(format),
            lock: Lock::default(),
            role: Role::Idle,
            next_tick: 0,
            waited_seconds: 0.0,
            proposal: None,
            errors: [[0.0; TICK]; 2],
        }
    }

    pub(super) fn start_trial(&mut self, proposal: Proposal, width: f32, first_tick: u64) {
        self.note.start(proposal, width);
        (self.lock, self.role, self.proposal) = (Lock::default(), Role::Trial, Some(proposal));
        (self.next_tick, self.waited_seconds) = (first_tick, 0.0);
    }

    pub(super) fn is_heard(&self) -> bool {
        self.role != Role::Idle && self.note.is_heard()
    }

    /// Whether it has heard enough for its mismatch to mean something.
    pub(super) fn can_be_judged(&self) -> bool {
        self.note.age >= JUDGED_AFTER * self.note.filling()
    }

    /// Whether it plays a note that fits and looks like a string.
    pub(super) fn is_sound(&self, source: PitchSource) -> bool {
        let fits = self.lock.is_locked() || self.lock.is_proving_itself();
        self.role == Role::Playing && fits && self.pattern(source, 1.0) == Some(Pattern::String)
    }

    /// A given note is taken for a string. `None` means that it is no longer the one given.
    pub(super) fn pattern(&self, source: PitchSource, leniency: f32) -> Option<Pattern> {
        let leniency = if self.lock.steady_seconds > STEADY_SECONDS { LENIENCY_WHEN_STEADY } else { leniency };
        match source {
            PitchSource::Tracked(_) => Some(recognise(&self.note.fit.power, leniency)),
            PitchSource::Given(given) => (self.proposal == given).then_some(Pattern::String),
        }
    }

    /// Takes in a piece of the running tick, and adds its partials to `frames`.
    pub(super) fn split(&mut self, channel: usize, offset: usize, input: &[f32], frames: &mut [Frame]) {
        let (notes, errors) = (slice::from_mut(&mut self.note.resonators), &mut self.errors[channel][offset..]);
        errors[..input.len()].copy_from_slice(input);
        dispatch!(self.format.simd, simd => resonators::split(simd, notes, (channel, offset), &mut errors[..input.len()], frames));
    }

    /// Brings the note up to the present, or nearer to it.
    pub(super) fn take_in(&mut self, history: &History) {
        for number in history.next_ticks(self.next_tick) {
            let input = &history.tick(number)[..self.format.channels];
            if !self.is_heard() {
                for (channel, (errors, input)) in self.errors.iter_mut().zip(input).enumerate() {
                    *errors = *input;
                    let notes = slice::from_mut(&mut self.note.resonators);
                    dispatch!(self.format.simd, simd => resonators::listen(simd, notes, channel, errors));
                }
            }
            let [input, error] = self.lock.dull_powers(input, &self.errors, JUDGED_PARTIALS * self.note.fit.pitch);
            // Scaled so that noise gives as much error as input, at any width.
            let error = error * (1.0 + 0.5 * self.note.width);
            self.lock.observe(input, error, LOCK_AVERAGING * self.note.settling(), self.format.rate);
            if self.note.age + TICK as f32 <= self.note.filling() {
                self.lock.forget_error();
            }
            self.note.finish_tick(self.lock.mismatch() < HOPELESS_MISMATCH);
            self.next_tick = number + 1;
        }
    }

    /// Fades the note in or out, and frees the bank once it has nothing more to play. `level` scales what is heard.
    pub(super) fn prepare_tick(&mut self, source: PitchSource, entry: Entry, level: f32, shape: &Shape) {
        let leniency = if self.lock.is_locked() { LENIENCY_WHEN_LOCKED } else { 1.0 };
        let may_lock = self.role == Role::Playing
            && self.pattern(source, leniency) == Some(Pattern::String)
            && self.note.is_played(self.lock.is_locked());
        self.lock.decide(may_lock.then_some(entry), self.format.rate);
        let fade = level * self.lock.fade();
        if fade > 0.0 && !self.note.is_heard() {
            self.note.extend(GROUPS);
        }
        self.note.fit_band(shape.faintest_share * self.note.fit.total_power);
        self.note.prepare_tick(fade, shape);
        let waited_seconds = self.waited_seconds + TICK as f32 / self.format.rate;
        self.waited_seconds = if self.lock.is_locked() { 0.0 } else { waited_seconds };
        if !self.note.is_heard() && (self.role == Role::Leaving || self.waited_seconds > LOST_SECONDS) {
            self.role = Role::Idle;
        }
    }
}
