//! The stages, run in the player's order.

use super::slot::{AnySlot, Slot, SlotState};
use super::{Settings, StageId};
use crate::dsp::stage::{Clock, Format, Stage};
use crate::effects::{self, stage_table};

type Order = [StageId; StageId::COUNT];

const _: () = assert!(StageId::COUNT <= u32::BITS as usize, "a set of stages is one bit each");

/// Gives each stage a slot, named like its field in `Settings`.
macro_rules! slots {
    ($($stage:ident: $id:ident $facts:tt,)*) => {
        const WEIGHTS: [u32; StageId::COUNT] = [$(effects::$id::$stage::REORDER_WEIGHT),*];

        pub(super) struct Slots {
            $(pub $id: Box<Slot<effects::$id::$stage>>,)*
        }

        impl Slots {
            fn new(format: Format) -> Self {
                Self { $($id: Box::new(Slot::new(format)),)* }
            }

            fn configure(&mut self, settings: &Settings, state_of: impl Fn(StageId) -> SlotState) {
                $(self.$id.configure(&settings.$id, state_of(StageId::$stage));)*
            }

            /// For a change to one stage's own settings alone.
            pub(super) fn adjust(&mut self, stage: StageId, settings: &Settings) {
                match stage { $(StageId::$stage => self.$id.adjust(&settings.$id),)* }
            }

            fn get(&self, stage: StageId) -> &dyn AnySlot {
                match stage { $(StageId::$stage => &*self.$id,)* }
            }

            fn get_mut(&mut self, stage: StageId) -> &mut dyn AnySlot {
                match stage { $(StageId::$stage => &mut *self.$id,)* }
            }
        }
    };
}
stage_table!(slots);

pub(super) struct Chain {
    pub slots: Slots,
    /// The one that is wanted, but for stages that are still fading out to move.
    order: Order,
    /// The stages that are awake, in order, at the front. Sleeping ones cost nothing.
    running: Order,
    running_count: usize,
    /// Whether any stage is on its way to sleep.
    is_winding_down: bool,
}

impl Chain {
    pub(super) fn new(format: Format) -> Self {
        Self {
            slots: Slots::new(format),
            order: StageId::ALL,
            running: StageId::ALL,
            running_count: 0,
            is_winding_down: false,
        }
    }

    /// A new order is reached by fading out the stages that will be missed least, moving them while they sleep,
    /// and waking them again.
    pub(super) fn configure(&mut self, settings: &Settings) {
        let (wanted, is_awake) = (settings.order(), StageId::ALL.map(|stage| self.slots.get(stage).is_awake()));
        let stays = stages_that_can_stay(&self.order, &wanted, &is_awake);
        let must_move = |stage: StageId| is_awake[stage as usize] && !stays[stage as usize];
        // Until it sleeps, a stage that must move keeps its place behind the awake stage that it follows now.
        let (before, mut ahead) = (std::mem::replace(&mut self.order, wanted), None);
        for stage in before.into_iter().filter(|&stage| is_awake[stage as usize]) {
            if must_move(stage) {
                put_behind(&mut self.order, stage, ahead);
            }
            ahead = Some(stage);
        }
        let state_of = |stage: StageId| match settings.on[stage as usize] {
            _ if must_move(stage) => SlotState::Muted,
            true => SlotState::On,
            false => SlotState::Off,
        };
        self.slots.configure(settings, state_of);
        self.list_running();
        self.is_winding_down = self.running().iter().any(|&stage| state_of(stage) != SlotState::On);
    }

    pub(super) fn reset(&mut self, settings: &Settings) {
        self.order = settings.order();
        self.configure(settings);
        for stage in StageId::ALL {
            self.slots.get_mut(stage).reset();
        }
        self.list_running();
    }

    /// Starts afresh on sound that is already playing.
    pub(super) fn rejoin(&mut self, settings: &Settings) {
        self.reset(settings);
        for stage in StageId::ALL {
            self.slots.get_mut(stage).join();
        }
    }

    /// The work that sits on the engine's grid.
    pub(super) fn tick(&mut self, settings: &Settings) {
        if !self.is_winding_down {
            return;
        }
        for stage in StageId::ALL {
            self.slots.get_mut(stage).sleep_if_done();
        }
        if self.running().iter().any(|&stage| !self.slots.get(stage).is_awake()) {
            self.configure(settings);
        }
    }

    pub(super) fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        for &stage in &self.running[..self.running_count] {
            self.slots.get_mut(stage).process(channels, clock);
        }
    }

    pub(super) fn is_running(&self, stage: StageId) -> bool {
        self.slots.get(stage).is_awake()
    }

    /// Each stage's tail runs through those after it, so they add up.
    pub(super) fn tail_seconds(&self) -> f32 {
        self.running().iter().map(|&stage| self.slots.get(stage).tail_seconds()).sum()
    }

    fn running(&self) -> &[StageId] {
        &self.running[..self.running_count]
    }

    fn list_running(&mut self) {
        self.running_count = 0;
        for stage in self.order {
            if self.slots.get(stage).is_awake() {
                self.running[self.running_count] = stage;
                self.running_count += 1;
            }
        }
    }
}

/// With nothing `ahead`, the stage comes first.
fn put_behind(order: &mut Order, stage: StageId, ahead: Option<StageId>) {
    let place_of = |wanted| order.iter().position(|&other| other == wanted);
    let (Some(from), to) = (place_of(stage), ahead.and_then(place_of).map_or(0, |place| place + 1)) else { return };
    if from < to { order[from..to].rotate_left(1) } else { order[to..=from].rotate_right(1) }
}

/// The weightiest set of awake stages that stand in the same order before and after.
fn stages_that_can_stay(from: &Order, to: &Order, is_awake: &[bool; StageId::COUNT]) -> [bool; StageId::COUNT] {
    if from == to {
        return *is_awake;
    }
    // For each place in `to`, the best set that ends there: its weight, and one bit a stage.
    let mut best_ending_at = [(0, 0_u32); StageId::COUNT];
    let best = |sets: &[(u32, u32)]| sets.iter().copied().max().unwrap_or_default();
    for &stage in from.iter().filter(|&&stage| is_awake[stage as usize]) {
        if let Some(place) = to.iter().position(|&other| other == stage) {
            let (total, set) = best(&best_ending_at[..place]);
            best_ending_at[place] = (total + WEIGHTS[stage as usize], set | 1 << stage as usize);
        }
    }
    let (_, staying) = best(&best_ending_at);
    StageId::ALL.map(|stage| staying & 1 << stage as usize != 0)
}
