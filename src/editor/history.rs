//! Undo and redo, and the two sounds of A/B.
//!
//! A step holds what the editor changed and nothing else, so the host's automation neither makes one nor is undone.

use std::collections::VecDeque;
use std::sync::Arc;

use super::edits::Edits;
use super::sound;
use crate::params::{self, Param};
use crate::presets::Preset;

/// The Tone view's log, which is the one thing besides the sound that the player can lose.
pub(super) const LOG_FIELD: &str = "editor.note_log";

pub(super) const MOST_STEPS: usize = 500;
/// Of files and logs that only the history still holds.
const MOST_BYTES: usize = 200_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Side {
    #[default]
    A,
    B,
}

impl Side {
    pub(super) fn name(self) -> &'static str {
        ["A", "B"][self as usize]
    }

    pub(super) fn other(self) -> Self {
        [Self::B, Self::A][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Undo,
    Redo,
}

#[derive(Clone, Default, PartialEq)]
struct Comparison {
    playing: Side,
    /// The other side's sound, once it has one of its own.
    waiting: Option<Preset>,
}

#[derive(Clone, Default, PartialEq)]
struct Snapshot {
    sound: Preset,
    comparison: Comparison,
    log: Option<Arc<str>>,
}

struct Step {
    /// Such as "Drive Gain".
    name: String,
    before: Snapshot,
    after: Snapshot,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct History {
    steps: VecDeque<Step>,
    /// The steps from here on have been undone.
    done: usize,
    /// As the last step left things. Its values may be stale, since the host moves them too.
    settled: Snapshot,
    comparison: Comparison,
    /// Of the step that is under way.
    name: Option<String>,
    has_restored_log: bool,
}

impl History {
    /// For when the host has loaded another state, to which no step applies.
    pub(super) fn restart(&mut self, edits: &mut Edits) {
        edits.take_touched();
        self.steps.clear();
        (self.done, self.name) = (0, None);
        self.settled = self.snapshot(edits);
    }

    /// For a step that its parameters would not explain.
    pub(super) fn name_step(&mut self, name: impl Into<String>) {
        self.name = Some(name.into());
    }

    /// Makes one step of all that the editor has changed since the last, unless a gesture is still going on.
    pub(super) fn record(&mut self, edits: &mut Edits) {
        if edits.is_in_gesture() {
            return;
        }
        let (name, touched) = (self.name.take(), edits.take_touched());
        if name.is_none() && touched.is_none() {
            return;
        }
        let (touched, after) = (touched.unwrap_or_default(), self.snapshot(edits));
        let mut before = std::mem::replace(&mut self.settled, after.clone());
        params::all().iter().for_each(|param| before.sound.values.set(param, after.sound.values.get(param)));
        touched.iter().for_each(|&(param, value)| before.sound.values.set(param, value));
        if before == after {
            return;
        }
        let name = name.unwrap_or_else(|| describe(&touched, &before, &after));
        let old_log = before.log.as_ref().filter(|_| before.log != after.log);
        // A switch between A and B drops nothing: the other side keeps it.
        let kept = after.comparison.waiting.as_ref().filter(|_| before.comparison.playing != after.comparison.playing);
        let bytes =
            sound::bytes_dropped(&before.sound, kept.unwrap_or(&after.sound)) + old_log.map_or(0, |log| log.len());
        self.steps.truncate(self.done);
        self.steps.push_back(Step { name, before, after, bytes });
        while self.steps.len() > MOST_STEPS || self.steps.iter().map(|step| step.bytes).sum::<usize>() > MOST_BYTES {
            self.steps.pop_front();
        }
        self.done = self.steps.len();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// The name of the step that `go` would take.
    pub(super) fn next(&self, direction: Direction) -> Option<&str> {
        self.place_of_next(direction).map(|place| self.steps[place].name.as_str())
    }

    /// Returns the step's name.
    pub(super) fn go(&mut self, edits: &mut Edits, direction: Direction) -> Option<&str> {
        edits.release();
        self.record(edits);
        let place = self.place_of_next(direction)?;
        let step = &self.steps[place];
        let (from, to, done) = match direction {
            Direction::Undo => (&step.after, &step.before, place),
            Direction::Redo => (&step.before, &step.after, place + 1),
        };
        sound::change(edits, &from.sound, &to.sound);
        if from.log != to.log {
            edits.stored().set_work(LOG_FIELD, to.log.as_deref().map(str::to_owned));
            self.has_restored_log = true;
        }
        edits.take_touched();
        (self.done, self.comparison) = (done, to.comparison.clone());
        self.settled = self.snapshot(edits);
        Some(&step.name)
    }

    pub(super) fn take_restored_log(&mut self) -> bool {
        std::mem::take(&mut self.has_restored_log)
    }

    /// Saving is no step, since undo would not remove the file.
    pub(super) fn name_sound(&mut self, edits: &Edits, name: &str) {
        sound::set_name(edits.stored(), name);
        name.clone_into(&mut self.settled.sound.name);
    }

    /// Follows a preset to its new name.
    pub(super) fn rename_sound(&mut self, edits: &Edits, old: &str, new: &str) {
        if sound::name(edits.stored()) == old {
            sound::set_name(edits.stored(), new);
        }
        let steps = self.steps.iter_mut().flat_map(|step| [&mut step.before, &mut step.after]);
        let snapshots = steps.chain([&mut self.settled]);
        let sounds = snapshots.flat_map(|snapshot| snapshot.comparison.waiting.iter_mut().chain([&mut snapshot.sound]));
        for sound in sounds.chain(&mut self.comparison.waiting).filter(|sound| sound.name == old) {
            new.clone_into(&mut sound.name);
        }
    }

    pub(super) fn side(&self) -> Side {
        self.comparison.playing
    }

    /// B starts as a copy of A.
    pub(super) fn switch_sides(&mut self, edits: &mut Edits) {
        self.comparison.playing = self.side().other();
        if let Some(waiting) = self.comparison.waiting.replace(sound::whole(edits)) {
            sound::replace(edits, waiting);
        }
        self.name_step(format!("the switch to {}", self.side().name()));
    }

    pub(super) fn copy_to_other_side(&mut self, edits: &Edits) {
        self.comparison.waiting = Some(sound::whole(edits));
        self.name_step(format!("the copy to {}", self.side().other().name()));
    }

    fn place_of_next(&self, direction: Direction) -> Option<usize> {
        match direction {
            Direction::Undo => self.done.checked_sub(1),
            Direction::Redo => (self.done < self.steps.len()).then_some(self.done),
        }
    }

    fn snapshot(&self, edits: &Edits) -> Snapshot {
        let text = edits.stored().field(LOG_FIELD);
        let shared = self.settled.log.clone().filter(|log| text.as_deref() == Some(log));
        let log = shared.or_else(|| text.map(Arc::from));
        Snapshot { sound: sound::whole(edits), comparison: self.comparison.clone(), log }
    }
}

fn describe(touched: &[(&'static Param, f32)], before: &Snapshot, after: &Snapshot) -> String {
    let is_switch = |param: &Param| param.stage.is_some_and(|stage| params::switch_of(stage).index == param.index);
    // Editing a stage switches it on, which goes without saying.
    let params = touched.iter().map(|&(param, _)| param).filter(|param| touched.len() == 1 || !is_switch(param));
    let change_to = |part: &str| format!("the change to {part}");
    match params.collect::<Vec<_>>()[..] {
        _ if before.log != after.log => change_to("the log"),
        _ if before.sound.values.targets != after.sound.values.targets => change_to(params::MOTION_GROUP),
        [first, ..] if first.is_position() => change_to("the order"),
        [only] => change_to(&only.name),
        [first, ref others @ ..] if others.iter().all(|other| other.group == first.group) => change_to(first.group),
        _ => change_to("the sound"),
    }
}
