//! Four slots that each move one parameter, by the playing, an oscillator or a pedal.
//!
//! The `ear` hears the clean input. On the engine's grid each slot turns its source into a level, and the moved value is
//! written over the player's. A stage glides to it as to any other edit, so the steps of the grid are not heard.

mod ear;
mod lowest_note;
mod onsets;
mod settings;

pub(crate) use settings::{Lever, MotionSettings, SLOTS, SlotSettings, Source};

use super::Settings;
use crate::declarations::Unit;
use crate::dsp::level::db_from_gain;
use crate::dsp::lfo::Lfo;
use crate::dsp::ramp::SMOOTHING_SECONDS;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK};
use ear::{Ear, Playing};

/// The peaks at which Envelope gives 0 and 1. A firm note at the level that the presets expect lies 5 dB under the top.
const SOFTEST_DB: f32 = -36.0;
const HARDEST_DB: f32 = -6.0;

/// Pluck stays at 1 for as long as a stage takes to get there.
const PLUCK_HOLD_SECONDS: f32 = SMOOTHING_SECONDS;

/// Evens out the listener's wavering.
const PITCH_SECONDS: f32 = 0.02;

/// An oscillator catches up with the song over the longer of these. Any fewer steps would overshoot.
const CATCH_UP_SECONDS: f32 = 0.04;
const CATCH_UP_STEPS: f32 = 8.0;

/// A new target comes straight from the editor, and its amount by way of the host. The slot waits for that, or it would
/// move the new target by the old amount.
const WAIT_SECONDS: f32 = 0.12;

/// In time constants, for Envelope to come to rest.
const RELEASED_AFTER: f32 = 7.0;
/// Of an LFO's cycle, no more than this counts as tail.
const LONGEST_CYCLE_SECONDS: f32 = 10.0;

/// A level this near to its goal has arrived, so that the stage can rest.
const ARRIVED: f32 = 1e-4;

pub(super) struct Motion {
    settings: MotionSettings,
    /// What the player has set each slot's target to, as the settings hold it.
    bases: [f32; SLOTS],
    /// What each slot's source gives.
    levels: [f32; SLOTS],
    /// For how much longer each slot leaves its new target alone.
    waits: [f32; SLOTS],
    lfos: [Lfo; SLOTS],
    ear: Ear,
    step_seconds: f32,
}

impl Motion {
    pub(super) fn new(format: Format) -> Self {
        let step_seconds = MAX_BLOCK as f32 / format.rate;
        let catch_up_seconds = CATCH_UP_SECONDS.max(CATCH_UP_STEPS * step_seconds);
        Self {
            settings: MotionSettings::default(),
            bases: [0.0; SLOTS],
            levels: [0.0; SLOTS],
            waits: [0.0; SLOTS],
            lfos: std::array::from_fn(|_| Lfo::new(step_seconds.recip(), catch_up_seconds)),
            ear: Ear::new(format),
            step_seconds,
        }
    }

    /// Takes the player's settings, and moves them.
    pub(super) fn configure(&mut self, all: &mut Settings) {
        let before = std::mem::replace(&mut self.settings, all.motion);
        for (index, slot) in self.settings.slots.iter().enumerate() {
            if !before.slots[index].follows(slot.source) || slot.lever.is_none() {
                self.levels[index] = 0.0;
                self.lfos[index].reset();
                if let Some(running) = before.slots.iter().position(|other| other.swings_like(slot)) {
                    self.lfos[index] = self.lfos[running].clone();
                }
            }
            if slot.lever != before.slots[index].lever {
                self.waits[index] = WAIT_SECONDS;
            }
            if let Some(lever) = slot.lever {
                self.bases[index] = *(lever.field)(all);
            }
        }
        self.ear.configure(&self.settings);
        self.move_all(all);
    }

    pub(super) fn reset(&mut self, all: &mut Settings) {
        (self.levels, self.waits) = Default::default();
        self.lfos.iter_mut().for_each(Lfo::reset);
        self.ear.reset();
        self.move_all(all);
    }

    pub(super) fn is_used(&self) -> bool {
        self.settings.slots.iter().any(|slot| slot.lever.is_some())
    }

    /// For how long after the input's end a time, such as a delay's, may still grow and bring back an echo.
    pub(super) fn tail_seconds(&self) -> f32 {
        let seconds = |slot: &SlotSettings| match slot.source {
            Source::Envelope => RELEASED_AFTER * slot.release_seconds,
            Source::Pluck => slot.pluck_seconds,
            Source::Lfo if slot.pace.sync_beats.is_none() => slot.pace.free_hz.recip().min(LONGEST_CYCLE_SECONDS),
            Source::Lfo => LONGEST_CYCLE_SECONDS,
            Source::Pitch | Source::Pedal => 0.0,
        };
        let moves_a_time =
            |slot: &&SlotSettings| slot.lever.is_some_and(|lever| lever.range.unit == Unit::Milliseconds);
        self.settings.slots.iter().filter(moves_a_time).map(seconds).fold(0.0, f32::max)
    }

    pub(super) fn levels(&self) -> [f32; SLOTS] {
        self.levels
    }

    pub(super) fn listen(&mut self, channels: &[&mut [f32]]) {
        self.ear.listen(channels);
    }

    /// One step of the grid. Returns the levers whose values have changed.
    pub(super) fn step(&mut self, all: &mut Settings, clock: Clock) -> [Option<&'static Lever>; SLOTS] {
        let playing = self.ear.playing();
        for (index, slot) in self.settings.slots.into_iter().enumerate().filter(|(_, slot)| slot.lever.is_some()) {
            self.waits[index] = (self.waits[index] - self.step_seconds).max(0.0);
            self.levels[index] = match slot.source {
                Source::Envelope => self.envelope(index, &playing),
                Source::Pluck => pluck(&slot, &playing),
                Source::Pitch => self.follow(index, pitch(&slot, &playing), PITCH_SECONDS),
                Source::Lfo => self.swing(index, clock),
                Source::Pedal => self.settings.pedal,
            };
        }
        self.move_all(all)
    }

    fn envelope(&self, index: usize, playing: &Playing) -> f32 {
        let slot = &self.settings.slots[index];
        let db = db_from_gain(playing.peak) + slot.sensitivity_db;
        let goal = ((db - SOFTEST_DB) / (HARDEST_DB - SOFTEST_DB)).clamp(0.0, 1.0);
        self.follow(index, goal, if goal > self.levels[index] { slot.attack_seconds } else { slot.release_seconds })
    }

    fn follow(&self, index: usize, goal: f32, seconds: f32) -> f32 {
        let left = (self.levels[index] - goal) * (-self.step_seconds / seconds).exp();
        if left.abs() < ARRIVED { goal } else { goal + left }
    }

    /// Slots of one pace keep in step, whenever each was started.
    fn swing(&mut self, index: usize, clock: Clock) -> f32 {
        let slots = &self.settings.slots;
        for later in (index + 1..SLOTS).filter(|&later| slots[later].swings_like(&slots[index])) {
            self.lfos[later] = self.lfos[index].clone();
        }
        let (mut phase, mut hz) = ([0], [0.0]);
        self.lfos[index].fill(&slots[index].pace, clock, &mut phase, &mut hz);
        slots[index].shape.at(phase[0], hz[0])
    }

    fn move_all(&mut self, all: &mut Settings) -> [Option<&'static Lever>; SLOTS] {
        // The pedal acts at its own sample, like any other parameter.
        for (level, slot) in self.levels.iter_mut().zip(&self.settings.slots) {
            if slot.follows(Source::Pedal) {
                *level = self.settings.pedal;
            }
        }
        std::array::from_fn(|index| {
            let (lever, base) = (self.settings.slots[index].lever?, self.bases[index]);
            let offset =
                self.settings.offset(lever, |slot, _| if self.waits[slot] > 0.0 { 0.0 } else { self.levels[slot] });
            let moved = if offset == 0.0 { base } else { lever.range.move_setting(base, offset) };
            (std::mem::replace((lever.field)(all), moved) != moved).then_some(lever)
        })
    }
}

/// It falls fastest at first, like a string, and yet ends on time.
fn pluck(slot: &SlotSettings, playing: &Playing) -> f32 {
    (1.0 - (playing.seconds_since_pluck - PLUCK_HOLD_SECONDS) / slot.pluck_seconds).clamp(0.0, 1.0).powi(2)
}

/// Two ends on the same note make a split just under it.
fn pitch(slot: &SlotSettings, playing: &Playing) -> f32 {
    let (low, high) = (slot.low_note as f32, slot.high_note as f32);
    let share = |midi: f32| if low == high { f32::from(midi > low - 0.5) } else { (midi - low) / (high - low) };
    playing.lowest_midi.map_or(0.0, share).clamp(0.0, 1.0)
}
