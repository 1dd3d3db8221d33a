//! Motion: its tile beside the pedals, its page, and the menu of each control that it can move.

mod chooser;
pub(super) mod menu;
mod page;
pub(super) mod tile;
mod trace;

pub(super) use page::MotionPage;

use crate::editor::edits::{Edits, param};
use crate::engine::motion::{SLOTS, Source};
use crate::params::{self, MOTION_GROUP, Param, Target, Unit};

const PURPOSE: &str = "Moves any knob or fader by your playing, an LFO or a pedal.";

/// In percent: plain to hear on any control. A level gets the second, which is some 4 dB.
const FIRST_AMOUNT: f32 = 20.0;
const FIRST_AMOUNT_OF_A_LEVEL: f32 = 7.0;

fn of_slot(slot: usize, name: &str) -> &'static Param {
    param(&format!("motion.{name}{}", slot + 1))
}

fn slot_params(slot: usize) -> impl Iterator<Item = &'static Param> {
    let number = (slot + 1).to_string();
    params::all().iter().filter(move |param| param.group == MOTION_GROUP && param.id.ends_with(&number))
}

fn free_slot(edits: &Edits) -> Option<usize> {
    (0..SLOTS).find(|&slot| edits.values().targets[slot] == Target::Nothing)
}

/// Like any edit, it switches the stage on. A new target gets an amount that suits it.
fn aim(edits: &mut Edits, slot: usize, target: &'static Param, source: Source) {
    let (mut values, amount) = (edits.values().clone(), of_slot(slot, "amount"));
    let is_new = std::mem::replace(&mut values.targets[slot], Target::Param(target)) != Target::Param(target);
    values.set(of_slot(slot, "source"), (source as u8).into());
    if let Some(range) = target.lever.as_ref().map(|lever| lever.range).filter(|_| is_new || values.get(amount) == 0.0)
    {
        let is_level = range.unit == Unit::Level || target.id.ends_with(".level");
        let size = if is_level { FIRST_AMOUNT_OF_A_LEVEL } else { FIRST_AMOUNT };
        values.set(amount, if range.position(values.get(target)) > 0.5 { -size } else { size });
    }
    target.stage.into_iter().for_each(|stage| values.set(params::switch_of(stage), 1.0));
    edits.set_all(&values);
}

fn clear(edits: &mut Edits, slot: usize) {
    let mut values = edits.values().clone();
    values.targets[slot] = Target::Nothing;
    slot_params(slot).for_each(|param| values.set(param, param.default));
    edits.set_all(&values);
}
