//! Chooses the note that the bank is on.
//!
//! A proposed pitch is never trusted. It gets a second bank, which starts two periods in the past, catches up, and
//! takes over only if it explains the input better than the bank that is playing.

use super::history::History;
use super::lanes::TICK;
use super::lock::LOCK_MISMATCH;
use super::note::{Note, Proposal};
use super::resonators::Frame;
use super::shape::Shape;
use crate::dsp::stage::Format;

/// How many ticks of the past a trial takes in each tick, which bounds the cost of any one block.
const CATCH_UP_SPEED: usize = 8;
/// How far back a trial starts, in the times that its bank takes to fill.
const HEAD_START: f32 = 2.0;
const LONGEST_HEAD_START_SECONDS: f32 = 0.16;

/// Pitches within this ratio, half a semitone, are the same note.
const SAME_NOTE: f32 = 1.03;

/// A trial that has not won after this long, from when it can be judged, is dropped.
const TRIAL_SECONDS: f32 = 0.03;
/// A note that has not been locked for this long is dropped.
const LOST_SECONDS: f32 = 0.06;

/// A note needs the first share of its power in its root partials to be taken up, and the second to be kept.
const ROOT_SHARE_TO_START: f32 = 0.01;
const ROOT_SHARE_TO_STAY: f32 = 0.001;

/// To unseat a locked note, a trial must leave this much less unexplained.
const UNSEAT_FACTOR: f32 = 2.5;
const UNSEAT_MARGIN: f32 = 0.04;

/// Where the next note comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Guide {
    /// The tracker's opinion, if it has one.
    Tracked(Option<Proposal>),
    /// The player's word. No other note is followed.
    Given(Option<Proposal>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Idle,
    Trial,
    Playing,
    /// Fading out.
    Leaving,
}

struct Seat {
    note: Note,
    role: Role,
    /// The next tick that the note must take in.
    next_tick: u64,
    /// For a trial, how long it has been judged. For the playing note, how long it has been unlocked.
    waited_seconds: f32,
    proposal: Option<Proposal>,
}

pub(super) struct Follower {
    format: Format,
    history: History,
    seats: [Seat; 2],
    /// The seat of the playing note, if there is one. The other seat holds trials and leaving notes.
    front: usize,
    /// κ, for both banks.
    pub width: f32,
}

impl Follower {
    pub(super) fn new(format: Format) -> Self {
        let seat =
            || Seat { note: Note::new(format), role: Role::Idle, next_tick: 0, waited_seconds: 0.0, proposal: None };
        let history = History::new(format.samples(LONGEST_HEAD_START_SECONDS));
        Self { format, history, seats: [seat(), seat()], front: 0, width: 2.0 }
    }

    pub(super) fn reset(&mut self) {
        self.history.reset();
        self.seats.iter_mut().for_each(|seat| seat.role = Role::Idle);
        self.front = 0;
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
        self.history.finish_tick();
        self.consider(guide);
        for seat in self.seats.iter_mut().filter(|seat| seat.role != Role::Idle) {
            seat.note.width = self.width;
            seat.take_in(&self.history, self.format.channels);
        }
        self.judge(guide);
        let tick_seconds = TICK as f32 / self.format.rate;
        for seat in self.seats.iter_mut().filter(|seat| matches!(seat.role, Role::Playing | Role::Leaving)) {
            let may_lock = seat.role == Role::Playing && seat.is_plausible(guide, ROOT_SHARE_TO_STAY);
            seat.note.prepare_tick(may_lock, shape);
            seat.waited_seconds = if seat.note.lock.is_locked() { 0.0 } else { seat.waited_seconds + tick_seconds };
            if !seat.note.is_heard() && (seat.role == Role::Leaving || seat.waited_seconds > LOST_SECONDS) {
                seat.role = Role::Idle;
            }
        }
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

    /// Lets the trial take over, wait, or go.
    fn judge(&mut self, guide: Guide) {
        let [first, second] = &mut self.seats;
        let (front, back) = if self.front == 0 { (first, second) } else { (second, first) };
        if back.role != Role::Trial || back.next_tick < self.history.now() || !back.note.can_be_judged() {
            return;
        }
        back.waited_seconds += TICK as f32 / self.format.rate;
        let mismatch = back.note.lock.mismatch();
        let is_front_sound = front.role == Role::Playing
            && front.note.lock.is_locked()
            && front.is_plausible(guide, ROOT_SHARE_TO_START);
        let is_better = !is_front_sound || UNSEAT_FACTOR * mismatch + UNSEAT_MARGIN < front.note.lock.mismatch();
        if mismatch < LOCK_MISMATCH && back.is_plausible(guide, ROOT_SHARE_TO_START) && is_better {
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

impl Seat {
    fn is_heard(&self) -> bool {
        self.role != Role::Idle && self.note.is_heard()
    }

    fn is_plausible(&self, guide: Guide, least_root_share: f32) -> bool {
        match guide {
            Guide::Tracked(_) => self.note.root_share() > least_root_share,
            Guide::Given(given) => self.proposal == given,
        }
    }

    /// Brings the note up to the present, or nearer to it.
    fn take_in(&mut self, history: &History, channels: usize) {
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
}

fn is_same_note(hz: f32, other_hz: f32) -> bool {
    hz < SAME_NOTE * other_hz && other_hz < SAME_NOTE * hz
}
