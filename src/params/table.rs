//! Gathers the declarations of the rig and of every stage.

use std::sync::Arc;

use super::{MOTION_GROUP, Param, formats, motion, rig};
use crate::declarations::{Condition, Declarations, Field, Kind, Place};
use crate::effects::{self, stage_table};
use crate::engine::motion::Lever;
use crate::engine::{Settings, StageId};

/// With room to spare, because a parameter's range can never grow.
const POSITIONS: i32 = 24;
const _: () = assert!(StageId::COUNT <= POSITIONS as usize, "any order must fit the positions");

/// Parameters whose IDs and names start alike.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub id: &'static str,
    pub name: &'static str,
    pub stage: Option<StageId>,
}

pub(super) fn declare_all() -> Vec<Param> {
    let mut all = Vec::new();
    Group { id: "input", name: "Input", stage: None }.add(&mut all, |all| all, rig::declare_input);
    Group { id: "output", name: "Output", stage: None }.add(&mut all, |all| all, rig::declare_output);
    macro_rules! add_stages {
        ($($stage:ident: $id:ident $facts:tt,)*) => {
            $(add_stage(&mut all, StageId::$stage, |all| &mut all.$id, effects::$id::params::declare);)*
        };
    }
    stage_table!(add_stages);
    Group { id: "motion", name: MOTION_GROUP, stage: None }.add(&mut all, |all| &mut all.motion, motion::declare);
    formats::number(&mut all);
    all
}

/// Its switch, its own parameters and its position.
fn add_stage<S: 'static>(
    all: &mut Vec<Param>,
    stage: StageId,
    part: fn(&mut Settings) -> &mut S,
    declare: fn(&mut Declarations<S>),
) {
    let (group, index) = (Group { id: stage.id(), name: stage.name(), stage: Some(stage) }, stage as usize);
    let switch = |params: &mut Declarations<Settings>| {
        params.switch("on", "On", false, move |all| &mut all.on[index]).help(stage.purpose()).placed(Place::Custom);
    };
    let position = |params: &mut Declarations<Settings>| {
        params
            .integer("position", "Position", 1..=POSITIONS, stage.default_position(), move |all| {
                &mut all.positions[index]
            })
            .help("Stages run from the lowest position to the highest; equal positions keep the default order.");
    };
    group.add(all, |all| all, switch);
    group.add(all, part, declare);
    Group { stage: None, ..group }.add(all, |all| all, position);
}

impl Group {
    /// `part` finds the settings that the declarations fill.
    pub(super) fn add<S: 'static>(
        self,
        all: &mut Vec<Param>,
        part: fn(&mut Settings) -> &mut S,
        declare: impl FnOnce(&mut Declarations<S>),
    ) {
        let mut declarations = Declarations(Vec::new());
        declare(&mut declarations);
        let on_part = |holds: Condition<S>| -> Condition<Settings> { Box::new(move |all| holds(part(&mut { *all }))) };
        let in_part = |field: Field<S>| -> Field<Settings> { Arc::new(move |all| field(part(all))) };
        for declared in declarations.0 {
            // Motion moves the sound, and neither the rig nor itself.
            let lever = match (&declared.kind, declared.field) {
                (&Kind::Number(range), Some(field)) if declared.in_presets && self.name != MOTION_GROUP => {
                    Some(Lever { stage: self.stage, range, field: in_part(field) })
                }
                _ => None,
            };
            all.push(Param {
                index: all.len(),
                host_index: 0,
                format: 0,
                id: format!("{}.{}", self.id, declared.name),
                name: format!("{} {}", self.name, declared.label),
                label: declared.label,
                group: self.name,
                stage: self.stage,
                help: declared.help,
                kind: declared.kind,
                default: declared.default,
                legacy_value: declared.legacy_value,
                in_presets: declared.in_presets,
                layout: declared.layout,
                lever,
                apply: Box::new(move |all, value| (declared.apply)(part(all), value)),
                condition: declared.condition.map(on_part),
            });
        }
    }
}
