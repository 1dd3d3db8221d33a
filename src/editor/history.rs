//! Undo and redo, and the two sounds of A/B.
//!
//! A step holds what the editor changed and nothing else, so the host's automation neither makes one nor is undone.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;

use super::edits::Edits;
use super::sound::{self, Sound, Title};
use crate::params::{self, Param};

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
    waiting: Option<Sound>,
}

#[derive(Clone, Default, PartialEq)]
struct Snapshot {
    sound: Sound,
    comparison: Comparison,
    log: Option<Arc<str>>,
}

impl Snapshot {
    /// The address and the size of each file, and of the log.
    fn allocations(&self) -> impl Iterator<Item = (usize, usize)> {
        let files = self.comparison.waiting.iter().chain([&self.sound]).flat_map(Sound::allocations);
        files.chain(self.log.iter().map(|log| (log.as_ptr().addr(), log.len())))
    }
}

struct Step {
    /// Such as "Drive Gain".
    name: String,
    before: Snapshot,
    after: Snapshot,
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
    /// For when the host has loaded another state, to which neither a step nor the other side belongs.
    pub(super) fn restart(&mut self, edits: &mut Edits) {
        edits.take_touched();
        self.steps.clear();
        (self.done, self.name, self.comparison) = Default::default();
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
        let (mut touched, after) = (touched.unwrap_or_default(), self.snapshot(edits));
        // Bypass is for listening, often between an undo and its redo.
        touched.retain(|(param, _)| param.id != "output.bypass");
        let mut before = std::mem::replace(&mut self.settled, after.clone());
        params::all().iter().for_each(|param| before.sound.values.set(param, after.sound.values.get(param)));
        touched.iter().for_each(|&(param, value)| before.sound.values.set(param, value));
        if before == after {
            return;
        }
        let name = name.unwrap_or_else(|| describe(&touched, &before, &after));
        self.steps.truncate(self.done);
        self.steps.push_back(Step { name, before, after });
        self.done = self.steps_within(MOST_BYTES).min(MOST_STEPS);
        self.steps.drain(..self.steps.len() - self.done);
    }

    /// How many of the latest steps fit. A file counts once, and not at all while A or B has it.
    pub(super) fn steps_within(&self, most_bytes: usize) -> usize {
        let mut seen: HashSet<_> = self.settled.allocations().collect();
        let totals = self.steps.iter().rev().scan(0, |total, step| {
            let held = step.before.allocations().chain(step.after.allocations());
            *total += held.filter(|&allocation| seen.insert(allocation)).map(|(_, bytes)| bytes).sum::<usize>();
            Some(*total)
        });
        totals.take_while(|&total| total <= most_bytes).count()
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
    pub(super) fn name_sound(&mut self, edits: &Edits, title: Title) {
        title.store(edits.stored());
        self.settled.sound.title = title;
    }

    /// Follows a preset to its new name.
    pub(super) fn rename_sound(&mut self, edits: &Edits, old: &Title, new: &Title) {
        if Title::of(edits.stored()).means(old) {
            new.store(edits.stored());
        }
        let steps = self.steps.iter_mut().flat_map(|step| [&mut step.before, &mut step.after]);
        let snapshots = steps.chain([&mut self.settled]);
        let sounds = snapshots.flat_map(|snapshot| snapshot.comparison.waiting.iter_mut().chain([&mut snapshot.sound]));
        for sound in sounds.chain(&mut self.comparison.waiting).filter(|sound| sound.title.means(old)) {
            sound.title.clone_from(new);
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
