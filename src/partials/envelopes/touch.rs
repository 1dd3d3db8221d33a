//! What the hands do to one string, read from its note's power and the listener's word.

use crate::partials::note::Note;

/// A pluck multiplies the power by this, faster than it is followed.
const PLUCK_RISE: f32 = 3.0;
const FOLLOWING_SECONDS: f32 = 0.03;

/// Another string's pluck can pass for this one's, but only for a moment. After the attack, a true one has still
/// multiplied the power by this.
const LASTING_RISE: f32 = 2.0;
const ATTACK_SECONDS: f32 = 0.06;

/// The listener goes on reporting one pluck for a while.
const OLD_NEWS_SECONDS: f32 = 0.12;

/// A string is damped when it has fallen 9 dB further than it could have by ringing, which is 50 dB a second.
const DAMPED_SHARE: f32 = 0.125;
const FASTEST_DECAY_NEPERS_A_SECOND: f32 = 11.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    /// It seems to have been plucked just now.
    Attack,
    /// The attack was true, so what rang before it is gone.
    Renewal,
}

pub(super) struct Touch {
    pub seconds_since_attack: f32,
    /// It stays so until the next attack.
    pub is_damped: bool,
    /// It falls with the power, and rises late.
    lagging: f32,
    /// It rises with the power, and falls no faster than a ringing string.
    ringing: f32,
    ringing_before_attack: f32,
}

impl Touch {
    pub(super) fn new(seconds_since_attack: f32, power: f32) -> Self {
        Self {
            seconds_since_attack,
            is_damped: false,
            lagging: power,
            ringing: power,
            ringing_before_attack: f32::INFINITY,
        }
    }

    /// Moves on by so many `seconds`. A note that the bank had lost has a `presence` under 1, and is more readily
    /// taken for a new one.
    pub(super) fn observe(&mut self, note: &mut Note, presence: f32, seconds: f32) -> Option<Event> {
        let was_attacking = self.seconds_since_attack < ATTACK_SECONDS;
        self.seconds_since_attack += seconds;
        let power = note.has_filled().then_some(note.fit.total_power)?;
        let is_plucked = std::mem::take(&mut note.is_plucked) && self.seconds_since_attack > OLD_NEWS_SECONDS;
        let (lagging, ringing) = (self.lagging, self.ringing);
        self.lagging = power.min(lagging + (power - lagging) * (seconds / FOLLOWING_SECONDS).min(1.0));
        self.ringing = power.max(ringing * (1.0 - FASTEST_DECAY_NEPERS_A_SECOND * seconds));
        if power < DAMPED_SHARE * self.ringing && !is_plucked {
            (self.ringing, self.is_damped) = (power, true);
            None
        } else if was_attacking {
            let is_over = self.seconds_since_attack >= ATTACK_SECONDS;
            (is_over && power > LASTING_RISE * self.ringing_before_attack).then_some(Event::Renewal)
        } else if is_plucked || power > PLUCK_RISE * presence * lagging {
            (self.seconds_since_attack, self.ringing_before_attack) = (0.0, ringing.min(PLUCK_RISE * lagging));
            (self.ringing, self.is_damped) = (power, false);
            Some(Event::Attack)
        } else {
            None
        }
    }
}
