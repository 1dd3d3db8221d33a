//! Follows one note at a time, from the tracker's or the player's word.
//!
//! A proposed pitch is never trusted. It gets a second bank, which starts two periods in the past, catches up, and
//! takes over only if it explains the input better than the bank that is playing.

mod bank;
mod lock;
mod lock_policy;
mod pattern;

use super::history::History;
use super::lanes::{TICK, mean_power};
use super::note::{Note, is_same_note};
use super::proposal::Proposal;
use super::resonators::Frame;
use super::shape::Shape;
use crate::dsp::stage::Format;
use bank::{Bank, Role};
use lock_policy::LockPolicy;
use pattern::Pattern;

/// How far back a trial starts, in the times that its bank takes to fill.
const HEAD_START: f32 = 2.0;

/// A trial that has not won after this long, from when it can be judged, is dropped.
const TRIAL_SECONDS: f32 = 0.03;
/// A bank must fit this well for its pattern to mean anything.
const TELLING_MISMATCH: f32 = 0.2;

/// To replace a locked note, a trial must leave this much less unexplained.
const TAKEOVER_FACTOR: f32 = 2.5;
const TAKEOVER_MARGIN: f32 = 0.04;

/// Where the next note comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum PitchSource {
    /// The tracker's opinion, if it has one.
    Tracked(Option<Proposal>),
    /// The player's word. No other note is followed.
    Given(Option<Proposal>),
}

pub(super) struct Follower {
    format: Format,
    policy: LockPolicy,
    /// The last note that was given. A new one is as good as a pluck.
    given: Option<Proposal>,
    banks: [Bank; 2],
    /// The bank of the playing note, if there is one. The other bank holds trials and leaving notes.
    front: usize,
    /// κ, for both banks.
    pub width: f32,
}

impl Follower {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            policy: LockPolicy::default(),
            given: None,
            banks: [Bank::new(format), Bank::new(format)],
            front: 0,
            width: 2.0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.policy = LockPolicy::default();
        self.banks.iter_mut().for_each(|bank| bank.role = Role::Idle);
        (self.front, self.given) = (0, None);
    }

    pub(super) fn playing(&self) -> Option<&Note> {
        let bank = &self.banks[self.front];
        (bank.role == Role::Playing).then_some(&bank.note)
    }

    /// Each bank's, and whether it is the playing one.
    pub(super) fn all_notes_mut(&mut self) -> impl Iterator<Item = (&mut Note, bool)> {
        self.banks.iter_mut().map(|bank| (&mut bank.note, bank.role == Role::Playing))
    }

    pub(super) fn is_heard(&self) -> bool {
        self.banks.iter().any(Bank::is_heard)
    }

    /// Takes in a piece of the running tick, and adds the partials that are heard to `frames`.
    pub(super) fn split(&mut self, channel: usize, offset: usize, input: &[f32], frames: &mut [Frame]) {
        for bank in self.banks.iter_mut().filter(|bank| bank.is_heard()) {
            bank.split(channel, offset, input, frames);
        }
    }

    /// The playing note and its mismatch, while it is locked.
    pub(super) fn locked(&self) -> Option<(&Note, f32)> {
        let lock = &self.banks[self.front].lock;
        self.playing().filter(|_| lock.is_locked()).map(|note| (note, lock.mismatch()))
    }

    /// At a `level` of 0 it follows without being heard.
    pub(super) fn tick(&mut self, source: PitchSource, history: &History, level: f32, shape: &Shape) {
        let power = mean_power(history.last());
        let source = match source {
            PitchSource::Tracked(proposal) => {
                PitchSource::Tracked(proposal.and_then(|proposal| self.policy.correct(proposal)))
            }
            PitchSource::Given(given) => {
                if std::mem::replace(&mut self.given, given) != given {
                    self.policy = LockPolicy::default();
                }
                source
            }
        };
        self.consider(source, history);
        for bank in self.banks.iter_mut().filter(|bank| bank.role != Role::Idle) {
            bank.note.width = self.width;
            bank.take_in(history);
        }
        self.judge(source, history.now());
        self.question_playing_note(source);
        for bank in self.banks.iter_mut().filter(|bank| matches!(bank.role, Role::Playing | Role::Leaving)) {
            bank.prepare_tick(source, self.policy.entry(), level, shape);
        }
        self.policy.tick(power, self.locked().map(|(_, mismatch)| mismatch), self.format.rate);
    }

    /// Starts a trial, if the source names a note that neither bank is on.
    fn consider(&mut self, source: PitchSource, history: &History) {
        let (PitchSource::Tracked(Some(proposal)) | PitchSource::Given(Some(proposal))) = source else { return };
        let (front, back) = (&self.banks[self.front], &self.banks[1 - self.front]);
        let is_on_it = |bank: &Bank| match source {
            PitchSource::Tracked(_) => is_same_note(bank.note.hz(), proposal.hz),
            PitchSource::Given(given) => bank.proposal == given,
        };
        let has_strayed = || !front.lock.is_locked() && !is_same_note(front.note.hz(), proposal.hz);
        let is_needed = front.role != Role::Playing || !is_on_it(front) || has_strayed();
        let is_free = match back.role {
            Role::Idle => true,
            Role::Trial => back.waited_seconds > 0.0 && !is_on_it(back),
            Role::Playing | Role::Leaving => false,
        };
        if is_needed && is_free {
            let first_tick = history.back(HEAD_START * 2.0 / self.width * self.format.rate / proposal.hz);
            self.banks[1 - self.front].start_trial(proposal, self.width, first_tick);
        }
    }

    /// After a leap of an octave the old bank still fits, so the tracker may see no reason to change.
    fn question_playing_note(&mut self, source: PitchSource) {
        let front = &self.banks[self.front];
        if front.role == Role::Playing
            && front.lock.is_locked()
            && let Some(pattern @ Pattern::Higher(_)) = front.pattern(source, 1.0)
        {
            self.policy.refuse(front.note.hz(), pattern);
        }
    }

    /// Lets the trial take over, wait, or go.
    fn judge(&mut self, source: PitchSource, now: u64) {
        let [first, second] = &mut self.banks;
        let (front, back) = if self.front == 0 { (first, second) } else { (second, first) };
        if back.role != Role::Trial || back.next_tick < now || !back.can_be_judged() {
            return;
        }
        back.waited_seconds += TICK as f32 / self.format.rate;
        let (mismatch, pattern) = (back.lock.mismatch(), back.pattern(source, 1.0));
        let is_better =
            || !front.is_sound(source) || TAKEOVER_FACTOR * mismatch + TAKEOVER_MARGIN < front.lock.mismatch();
        if let Some(pattern @ (Pattern::Higher(_) | Pattern::Chord)) = pattern.filter(|_| mismatch < TELLING_MISMATCH) {
            self.policy.refuse(back.note.hz(), pattern);
            back.role = Role::Idle;
        } else if mismatch < self.policy.entry().mismatch && pattern == Some(Pattern::String) && is_better() {
            if front.role == Role::Playing {
                front.role = Role::Leaving;
            }
            (back.role, back.waited_seconds) = (Role::Playing, 0.0);
            self.front = 1 - self.front;
        } else if back.waited_seconds > TRIAL_SECONDS {
            back.role = Role::Idle;
        }
    }
}
