//! How a stage's parameters are tied to the fields of its settings.

use std::ops::RangeInclusive;

use super::{Kind, Param, Range};
use crate::engine::{Settings, StageId};

type Part<S> = fn(&mut Settings) -> &mut S;

/// Adds parameters that share a prefix, and fill the settings `S`.
pub(super) struct Declarations<'a, S> {
    all: &'a mut Vec<Param>,
    prefix: &'static str,
    group: &'static str,
    stage: Option<StageId>,
    part: Part<S>,
}

/// The parameter that was just added.
pub(super) struct Declared<'a, S> {
    param: &'a mut Param,
    part: Part<S>,
}

impl<'a, S: 'static> Declarations<'a, S> {
    pub(super) fn group(all: &'a mut Vec<Param>, prefix: &'static str, group: &'static str, part: Part<S>) -> Self {
        Self { all, prefix, group, stage: None, part }
    }

    /// Also declares the stage's switch.
    pub(super) fn stage(all: &'a mut Vec<Param>, stage: StageId, part: Part<S>) -> Self {
        let (prefix, group) = (stage.id(), stage.name());
        Declarations { all, prefix, group, stage: Some(stage), part: |all| all }
            .switch("on", "On", false, move |all| &mut all.on[stage as usize])
            .help(stage.purpose());
        Self { all, prefix, group, stage: Some(stage), part }
    }

    /// `default` is in the range's unit. The field gets seconds for milliseconds, a fraction for a percentage, and
    /// minus infinity for the bottom of a level.
    pub(super) fn number(
        &mut self,
        name: &str,
        label: &str,
        range: Range,
        default: f32,
        field: impl Fn(&mut S) -> &mut f32 + Send + Sync + 'static,
    ) -> Declared<'_, S> {
        let write = move |settings: &mut S, value| *field(settings) = range.for_settings(value);
        self.add(name, label, Kind::Number(range), default.max(range.min), write)
    }

    pub(super) fn integer(
        &mut self,
        name: &str,
        label: &str,
        range: RangeInclusive<i32>,
        default: i32,
        field: impl Fn(&mut S) -> &mut i32 + Send + Sync + 'static,
    ) -> Declared<'_, S> {
        let kind = Kind::Integer { min: *range.start(), max: *range.end(), is_note: false };
        self.add(name, label, kind, default as f32, move |settings, value| *field(settings) = value as i32)
    }

    /// Hosts store automation by a choice's place in the list, so the list can never change.
    pub(super) fn choice<T: Copy + PartialEq + Send + Sync + 'static>(
        &mut self,
        name: &str,
        label: &str,
        choices: &[(&'static str, T)],
        default: T,
        field: impl Fn(&mut S) -> &mut T + Send + Sync + 'static,
    ) -> Declared<'_, S> {
        let (names, options): (Vec<_>, Vec<_>) = choices.iter().copied().unzip();
        let default = options.iter().position(|option| *option == default).expect("the default is one of the choices");
        self.add(name, label, Kind::Choice(names), default as f32, move |settings, value| {
            if let Some(option) = options.get(value as usize) {
                *field(settings) = *option;
            }
        })
    }

    pub(super) fn switch(
        &mut self,
        name: &str,
        label: &str,
        default: bool,
        field: impl Fn(&mut S) -> &mut bool + Send + Sync + 'static,
    ) -> Declared<'_, S> {
        self.add(name, label, Kind::Switch, default.into(), move |settings, value| *field(settings) = value != 0.0)
    }

    fn add(
        &mut self,
        name: &str,
        label: &str,
        kind: Kind,
        default: f32,
        write: impl Fn(&mut S, f32) + Send + Sync + 'static,
    ) -> Declared<'_, S> {
        let (index, part) = (self.all.len(), self.part);
        self.all.push(Param {
            index,
            host_index: 0,
            format: 0,
            id: format!("{}.{name}", self.prefix),
            name: format!("{} {label}", self.group),
            label: label.to_owned(),
            group: self.group,
            stage: self.stage,
            help: "",
            kind,
            default,
            legacy_value: default,
            in_presets: true,
            apply: Box::new(move |all, value| write(part(all), value)),
            condition: None,
        });
        Declared { param: &mut self.all[index], part }
    }
}

impl<S: 'static> Declared<'_, S> {
    /// One sentence, for the tooltip and the manual.
    pub(super) fn help(self, help: &'static str) -> Self {
        self.param.help = help;
        self
    }

    /// Marks a parameter that some modes ignore, so that the editor can hide it there.
    pub(super) fn used_when(self, condition: impl Fn(&S) -> bool + Send + Sync + 'static) -> Self {
        let part = self.part;
        self.param.condition = Some(Box::new(move |all| condition(part(&mut { *all }))));
        self
    }

    /// For a parameter whose default would change the sound of presets and projects from before it existed.
    #[cfg_attr(not(test), allow(dead_code, reason = "every default so far leaves older sounds alone"))]
    pub(super) fn legacy_value(self, value: f32) -> Self {
        self.param.legacy_value = value;
        self
    }

    /// It belongs to the player's rig and not to the sound.
    pub(super) fn outside_presets(self) -> Self {
        self.param.in_presets = false;
        self
    }

    /// Shows an integer as the name of that MIDI note.
    pub(super) fn shown_as_note(self) -> Self {
        if let Kind::Integer { is_note, .. } = &mut self.param.kind {
            *is_note = true;
        }
        self
    }
}
