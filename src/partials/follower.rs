//! Chooses the note that the bank is on.
//!
//! A proposed pitch is never trusted. It gets a second bank, which starts two periods in the past, catches up, and
//! takes over only if it explains the input better than the bank that is playing.

use super::caution::Caution;
use super::history::History;
use super::lanes::TICK;
use super::note::{Note, Proposal, is_same_note};
use super::pattern::Pattern;
use super::resonators::Frame;
use super::seat::{Guide, Role, Seat};
use super::shape::Shape;
use crate::dsp::stage::Format;

/// How far back a trial starts, in the times that its bank takes to fill.
const HEAD_START: f32 = 2.0;
const LONGEST_HEAD_START_SECONDS: f32 = 0.16;

/// A trial that has not won after this long, from when it can be judged, is dropped.
const TRIAL_SECONDS: f32 = 0.03;
/// A bank must fit this well for its pattern to mean anything.
const TELLING_MISMATCH: f32 = 0.2;

/// To unseat a locked note, a trial must leave this much less unexplained.
const UNSEAT_FACTOR: f32 = 2.5;
const UNSEAT_MARGIN: f32 = 0.04;

pub(super) struct Follower {
    format: Format,
    history: History,
    caution: Caution,
    /// The last note that was given. A new one is as good as a pluck.
    given: Option<Proposal>,
    seats: [Seat; 2],
    /// The seat of the playing note, if there is one. The other seat holds trials and leaving notes.
    front: usize,
    /// κ, for both banks.
    pub width: f32,
}

impl Follower {
    pub(super) fn new(format: Format) -> Self {
        let history = History::new(format.samples(LONGEST_HEAD_START_SECONDS));
        Self {
            format,
            history,
            caution: Caution::default(),
            given: None,
            seats: [Seat::new(format), Seat::new(format)],
            front: 0,
            width: 2.0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.history.reset();
        self.caution = Caution::default();
        self.seats.iter_mut().for_each(|seat| seat.role = Role::Idle);
        (self.front, self.given) = (0, None);
    }

    pub(super) fn playing(&self) -> Option<&Note> {
        let seat = &self.seats[self.front];
        (seat.role == Role::Playing).then_some(&seat.note)
    }

    /// Takes in a piece of the running tick, and adds the partials that are heard to `frames`.
    pub(super) fn split(&mut self, channel: usize, offset: usize, input: &[f32], frames: &mut [Frame]) {
        self.history.record(channel, offset, input);
        for seat in self.seats.iter_mut().filter(|seat| seat.is_heard()) {
            seat.note.split(channel, input, frames);
        }
    }

    /// The input of the tick that is ending, by channel.
    pub(super) fn running_tick(&self) -> &[[f32; TICK]] {
        &self.history.tick(self.history.now())[..self.format.channels]
    }

    pub(super) fn tick(&mut self, guide: Guide, shape: &Shape) {
        let power = self.running_tick().as_flattened().iter().map(|sample| sample * sample).sum();
        self.history.finish_tick();
        let guide = match guide {
            Guide::Tracked(proposal) => Guide::Tracked(proposal.and_then(|proposal| self.caution.correct(proposal))),
            Guide::Given(given) => {
                if std::mem::replace(&mut self.given, given) != given {
                    self.caution = Caution::default();
                }
                guide
            }
        };
        self.consider(guide);
        for seat in self.seats.iter_mut().filter(|seat| seat.role != Role::Idle) {
            seat.note.width = self.width;
            seat.take_in(&self.history, self.format.channels);
        }
        self.judge(guide);
        self.question_playing_note(guide);
        for seat in self.seats.iter_mut().filter(|seat| matches!(seat.role, Role::Playing | Role::Leaving)) {
            seat.prepare_tick(guide, self.caution.entry(), shape, self.format.rate);
        }
        let mismatch = self.playing().filter(|note| note.lock.is_locked()).map(|note| note.lock.mismatch());
        self.caution.tick(power, mismatch, self.format.rate);
    }

    /// Starts a trial, if the guide names a note that neither bank is on.
    fn consider(&mut self, guide: Guide) {
        let (Guide::Tracked(Some(proposal)) | Guide::Given(Some(proposal))) = guide else { return };
        let (front, back) = (&self.seats[self.front], &self.seats[1 - self.front]);
        let is_on_it = |seat: &Seat| match guide {
            Guide::Tracked(_) => is_same_note(seat.note.hz(), proposal.hz),
            Guide::Given(given) => seat.proposal == given,
        };
        let has_strayed = || !front.note.lock.is_locked() && !is_same_note(front.note.hz(), proposal.hz);
        let is_needed = front.role != Role::Playing || !is_on_it(front) || has_strayed();
        let is_free = match back.role {
            Role::Idle => true,
            Role::Trial => back.waited_seconds > 0.0 && !is_on_it(back),
            Role::Playing | Role::Leaving => false,
        };
        if is_needed && is_free {
            let next_tick = self.history.back(HEAD_START * 2.0 / self.width * self.format.rate / proposal.hz);
            let back = &mut self.seats[1 - self.front];
            back.note.start(proposal, self.width);
            (back.role, back.next_tick, back.waited_seconds, back.proposal) =
                (Role::Trial, next_tick, 0.0, Some(proposal));
        }
    }

    /// After a leap of an octave the old bank still fits, so the tracker may see no reason to change.
    fn question_playing_note(&mut self, guide: Guide) {
        let front = &self.seats[self.front];
        if front.role == Role::Playing
            && front.note.lock.is_locked()
            && let Some(pattern @ Pattern::Higher(_)) = front.pattern(guide, 1.0)
        {
            self.caution.refuse(front.note.hz(), pattern);
        }
    }

    /// Lets the trial take over, wait, or go.
    fn judge(&mut self, guide: Guide) {
        let [first, second] = &mut self.seats;
        let (front, back) = if self.front == 0 { (first, second) } else { (second, first) };
        if back.role != Role::Trial || back.next_tick < self.history.now() || !back.note.can_be_judged() {
            return;
        }
        back.waited_seconds += TICK as f32 / self.format.rate;
        let (mismatch, pattern) = (back.note.lock.mismatch(), back.pattern(guide, 1.0));
        let is_better =
            || !front.is_sound(guide) || UNSEAT_FACTOR * mismatch + UNSEAT_MARGIN < front.note.lock.mismatch();
        if let Some(pattern @ (Pattern::Higher(_) | Pattern::Chord)) = pattern.filter(|_| mismatch < TELLING_MISMATCH) {
            self.caution.refuse(back.note.hz(), pattern);
            back.role = Role::Idle;
        } else if mismatch < self.caution.entry().mismatch && pattern == Some(Pattern::String) && is_better() {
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
