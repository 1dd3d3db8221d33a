//! How readily the bank may lock, given what the input has done lately.
//!
//! A chord's beating lets a bank fit for a moment now and then. Locking on those moments would flutter, so a sound
//! that has not been a single note since it began must prove itself for longer. A fresh pluck starts with a clean slate.

use super::lock::Entry;
use super::pattern::Pattern;
use crate::partials::lanes::{TICK, speed_per_tick};
use crate::partials::note::is_same_note;
use crate::partials::proposal::Proposal;

const TRUSTING: Entry = Entry { mismatch: 0.2, hold_seconds: 0.0 };
const WARY: Entry = Entry { mismatch: 0.15, hold_seconds: 0.04 };

/// A sound may stay unexplained for the first time without suspicion. By the second, the bank is fully wary of it.
const GRACE_SECONDS: f32 = 0.05;
const WARY_SECONDS: f32 = 0.12;
/// A note counts as explained under this mismatch.
const EXPLAINED_MISMATCH: f32 = 0.15;

/// A pluck lifts the level this far, in power, over its recent peak.
const PLUCK_RISE: f32 = 1.4;
const LEVEL_SECONDS: f32 = 0.004;
const PEAK_LAG_SECONDS: f32 = 0.012;
const PEAK_FALL_SECONDS: f32 = 0.12;

/// For how long a verdict on a pitch stands.
const REFUSAL_SECONDS: f32 = 0.04;

#[derive(Debug, Clone, Copy)]
struct Refusal {
    hz: f32,
    pattern: Pattern,
    seconds_left: f32,
}

#[derive(Debug, Default)]
pub(super) struct LockPolicy {
    /// How long the present sound has gone unexplained.
    unexplained_seconds: f32,
    was_locked: bool,
    level: f32,
    peak: f32,
    earlier_peak: f32,
    refusal: Option<Refusal>,
}

impl LockPolicy {
    pub(super) fn entry(&self) -> Entry {
        let wariness = ((self.unexplained_seconds - GRACE_SECONDS) / (WARY_SECONDS - GRACE_SECONDS)).max(0.0);
        let between = |trusting: f32, wary: f32| trusting + wariness * (wary - trusting);
        Entry {
            mismatch: between(TRUSTING.mismatch, WARY.mismatch),
            hold_seconds: between(TRUSTING.hold_seconds, WARY.hold_seconds),
        }
    }

    /// Records that a bank at `hz` fitted, but held no string at that pitch.
    pub(super) fn refuse(&mut self, hz: f32, pattern: Pattern) {
        self.refusal = Some(Refusal { hz, pattern, seconds_left: REFUSAL_SECONDS });
    }

    /// Keeps the tracker from proposing again what has just been refused.
    pub(super) fn correct(&self, proposal: Proposal) -> Option<Proposal> {
        match self.refusal.filter(|refusal| is_same_note(refusal.hz, proposal.hz)).map(|refusal| refusal.pattern) {
            Some(Pattern::Chord) => None,
            Some(Pattern::Higher(multiple)) => Some(Proposal { hz: proposal.hz * multiple as f32, ..proposal })
                .filter(|higher| higher.hz < higher.highest_hz),
            _ => Some(proposal),
        }
    }

    /// `power` is the input's over the last tick, and `mismatch` the bank's, if it is locked.
    pub(super) fn tick(&mut self, power: f32, mismatch: Option<f32>, rate: f32) {
        let seconds = TICK as f32 / rate;
        self.level += speed_per_tick(LEVEL_SECONDS * rate) * (power - self.level);
        self.peak = self.level.max(self.peak * (1.0 - speed_per_tick(PEAK_FALL_SECONDS * rate)));
        self.earlier_peak += speed_per_tick(PEAK_LAG_SECONDS * rate) * (self.peak - self.earlier_peak);
        let is_plucked = self.level >= PLUCK_RISE * self.earlier_peak;

        // Losing a clean note costs nothing, and losing a doubtful one doubles the doubt.
        if std::mem::replace(&mut self.was_locked, mismatch.is_some()) && mismatch.is_none() {
            self.unexplained_seconds *= 2.0;
        }
        let change = if mismatch.is_some_and(|mismatch| mismatch < EXPLAINED_MISMATCH) { -seconds } else { seconds };
        self.unexplained_seconds =
            if is_plucked { 0.0 } else { (self.unexplained_seconds + change).clamp(0.0, WARY_SECONDS) };
        self.refusal = self
            .refusal
            .map(|refusal| Refusal { seconds_left: refusal.seconds_left - seconds, ..refusal })
            .filter(|refusal| refusal.seconds_left > 0.0);
    }
}
