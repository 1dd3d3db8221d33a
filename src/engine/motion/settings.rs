//! What the player decides about Motion.

use crate::declarations::{Field, Range};
use crate::dsp::lfo::{Pace, Shape};
use crate::engine::{Settings, StageId};

pub(crate) const SLOTS: usize = 4;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Source {
    #[default]
    Envelope,
    Pluck,
    Pitch,
    Lfo,
    Pedal,
}

impl Source {
    /// The least that it gives. The most is 1.
    pub(crate) fn bottom(self) -> f32 {
        if self == Self::Lfo { -1.0 } else { 0.0 }
    }
}

/// The engine's grip on one continuous parameter.
pub(crate) struct Lever {
    /// The output level has none.
    pub stage: Option<StageId>,
    pub range: Range,
    pub field: Field<Settings>,
}

impl PartialEq for Lever {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Lever {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "a lever on {:?} over {:?}", self.stage, self.range)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct SlotSettings {
    /// Without one, the slot is unused.
    pub lever: Option<&'static Lever>,
    pub source: Source,
    /// A share of the target's travel, from −1 to 1.
    pub amount: f32,
    pub sensitivity_db: f32,
    pub attack_seconds: f32,
    pub release_seconds: f32,
    pub pluck_seconds: f32,
    /// The MIDI numbers at which Pitch gives 0 and 1.
    pub low_note: i32,
    pub high_note: i32,
    pub pace: Pace,
    pub shape: Shape,
}

impl SlotSettings {
    pub(crate) fn follows(&self, source: Source) -> bool {
        self.lever.is_some() && self.source == source
    }

    pub(super) fn swings_like(&self, other: &Self) -> bool {
        self.follows(Source::Lfo) && self.pace.is_like(&other.pace)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct MotionSettings {
    /// From 0 to 1.
    pub pedal: f32,
    pub slots: [SlotSettings; SLOTS],
}

impl MotionSettings {
    pub(crate) fn follows(&self, source: Source) -> bool {
        self.slots.iter().any(|slot| slot.follows(source))
    }

    /// How far along its travel the slots move `lever` between them, while each one's source gives `level`.
    pub(crate) fn offset(&self, lever: &Lever, level: impl Fn(usize, &SlotSettings) -> f32) -> f32 {
        let own = self.slots.iter().enumerate().filter(|(_, slot)| slot.lever == Some(lever));
        own.map(|(index, slot)| slot.amount * level(index, slot)).sum()
    }
}
