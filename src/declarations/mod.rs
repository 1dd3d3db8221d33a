//! How a stage declares its parameters, and ties each to a field of its settings.

mod kind;
mod layout;
mod range;
pub(crate) mod sync;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use kind::{Kind, bare};
pub(crate) use layout::{Layout, Place};
pub(crate) use range::{Curve, Range, Unit, has_thousands_comma};

pub(crate) type Apply<S> = Box<dyn Fn(&mut S, f32) + Send + Sync>;
pub(crate) type Field<S> = Arc<dyn Fn(&mut S) -> &mut f32 + Send + Sync>;
pub(crate) type Condition<S> = Box<dyn Fn(&S) -> bool + Send + Sync>;

/// The parameters that fill the settings `S`, in the order in which the editor and the manual show them.
pub(crate) struct Declarations<S>(pub Vec<Declaration<S>>);

/// `params::Param` says what the fields mean.
pub(crate) struct Declaration<S> {
    /// The part of its ID after the point.
    pub name: String,
    pub label: String,
    pub help: &'static str,
    pub kind: Kind,
    pub default: f32,
    pub legacy_value: f32,
    pub in_presets: bool,
    pub layout: Layout,
    pub apply: Apply<S>,
    /// Only a number has one.
    pub field: Option<Field<S>>,
    pub condition: Option<Condition<S>>,
}

impl<S: 'static> Declarations<S> {
    /// `default` is in the range's unit. The field gets seconds for milliseconds, a fraction for a percentage, and
    /// minus infinity for the bottom of a level.
    pub(crate) fn number(
        &mut self,
        name: &str,
        label: &str,
        range: Range,
        default: f32,
        field: impl Fn(&mut S) -> &mut f32 + Send + Sync + 'static,
    ) -> &mut Declaration<S> {
        let field: Field<S> = Arc::new(field);
        let written = Arc::clone(&field);
        let write = move |settings: &mut S, value| *written(settings) = range.for_settings(value);
        let declaration = self.add(name, label, Kind::Number(range), default.max(range.min), write);
        declaration.field = Some(field);
        declaration
    }

    pub(crate) fn integer(
        &mut self,
        name: &str,
        label: &str,
        range: RangeInclusive<i32>,
        default: i32,
        field: impl Fn(&mut S) -> &mut i32 + Send + Sync + 'static,
    ) -> &mut Declaration<S> {
        let kind = Kind::Integer { min: *range.start(), max: *range.end(), is_note: false };
        self.add(name, label, kind, default as f32, move |settings, value| *field(settings) = value as i32)
    }

    /// Hosts store automation by a choice's place in the list, so the list can never change.
    pub(crate) fn choice<T: Copy + PartialEq + Send + Sync + 'static>(
        &mut self,
        name: &str,
        label: &str,
        choices: &[(&'static str, T)],
        default: T,
        field: impl Fn(&mut S) -> &mut T + Send + Sync + 'static,
    ) -> &mut Declaration<S> {
        let (names, options): (Vec<_>, Vec<_>) = choices.iter().copied().unzip();
        let default = options.iter().position(|option| *option == default).expect("the default is one of the choices");
        self.add(name, label, Kind::Choice(names), default as f32, move |settings, value| {
            if let Some(option) = options.get(value as usize) {
                *field(settings) = *option;
            }
        })
    }

    pub(crate) fn switch(
        &mut self,
        name: &str,
        label: &str,
        default: bool,
        field: impl Fn(&mut S) -> &mut bool + Send + Sync + 'static,
    ) -> &mut Declaration<S> {
        self.add(name, label, Kind::Switch, default.into(), move |settings, value| *field(settings) = value != 0.0)
    }

    fn add(
        &mut self,
        name: &str,
        label: &str,
        kind: Kind,
        default: f32,
        write: impl Fn(&mut S, f32) + Send + Sync + 'static,
    ) -> &mut Declaration<S> {
        self.0.push_mut(Declaration {
            name: name.to_owned(),
            label: label.to_owned(),
            help: "",
            kind,
            default,
            legacy_value: default,
            in_presets: true,
            layout: Layout::default(),
            apply: Box::new(write),
            field: None,
            condition: None,
        })
    }
}

impl<S> Declaration<S> {
    /// One sentence, for the tooltip and the manual.
    pub(crate) fn help(&mut self, help: &'static str) -> &mut Self {
        self.help = help;
        self
    }

    /// Marks a parameter that some modes ignore, so that the editor can hide it there.
    pub(crate) fn used_when(&mut self, condition: impl Fn(&S) -> bool + Send + Sync + 'static) -> &mut Self {
        self.condition = Some(Box::new(condition));
        self
    }

    /// For a parameter whose default would change the sound of presets and projects from before it existed.
    pub(crate) fn legacy_value(&mut self, value: f32) -> &mut Self {
        self.legacy_value = self.kind.tidy(value);
        self
    }

    /// It belongs to the player's rig and not to the sound.
    pub(crate) fn outside_presets(&mut self) -> &mut Self {
        self.in_presets = false;
        self
    }

    /// Shows an integer as the name of that MIDI note.
    pub(crate) fn shown_as_note(&mut self) -> &mut Self {
        if let Kind::Integer { is_note, .. } = &mut self.kind {
            *is_note = true;
        }
        self
    }

    pub(crate) fn placed(&mut self, place: Place) -> &mut Self {
        self.layout.place = place;
        self
    }

    pub(crate) fn after_divider(&mut self) -> &mut Self {
        self.layout.has_divider = true;
        self
    }

    pub(crate) fn short_label(&mut self, label: &str) -> &mut Self {
        self.layout.short_label = Some(label.to_owned());
        self
    }

    pub(crate) fn on_remote_page(&mut self, page: &'static str) -> &mut Self {
        self.layout.remote_page = Some(page);
        self
    }
}
