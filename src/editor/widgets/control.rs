//! What every control does under the hand, whatever it looks like.

use egui::accesskit::{Action, ActionData};
use egui::{Color32, Event, Id, MouseWheelUnit, PointerButton, Rect, Response, Role, Sense, Ui};

use super::{Movement, describe};
use crate::editor::theme;
use crate::params::{Kind, Range, Unit};

/// With Shift, a control moves this much as far.
const FINE: f32 = 0.1;
/// The share of a knob's travel for one notch of the wheel.
const NOTCH: f32 = 0.02;
/// A touchpad scrolls this many points for one notch.
const POINTS_A_NOTCH: f32 = 40.0;

pub(crate) type Widget = fn(&mut Ui, Rect, &Control) -> Option<Change>;

/// A value to show and edit: a parameter, or a setting of the editor's own.
#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    /// Unique in the window. Screen readers speak it.
    pub name: &'a str,
    pub label: &'a str,
    pub help: &'a str,
    pub kind: &'a Kind,
    pub value: f32,
    pub default: f32,
    pub accent: Color32,
    /// Whether Motion can move it, and what it does to it.
    pub is_movable: bool,
    pub movement: Option<Movement>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Change {
    /// More may follow until the button is let go.
    Dragged(f32),
    Wheeled(f32),
    Set(f32),
}

impl Change {
    pub(crate) fn value(self) -> f32 {
        let (Self::Dragged(value) | Self::Wheeled(value) | Self::Set(value)) = self;
        value
    }
}

impl<'a> Control<'a> {
    /// A setting that the host never sees.
    pub(crate) fn local(name: &'a str, help: &'a str, kind: &'a Kind, default: f32) -> Self {
        Self {
            name,
            label: name,
            help,
            kind,
            value: default,
            default,
            accent: theme::BRAND,
            is_movable: false,
            movement: None,
        }
    }

    /// Draws it at `value`, and returns another if the player chose one.
    pub(crate) fn edit(self, ui: &mut Ui, rect: Rect, widget: Widget, value: f32) -> Option<f32> {
        widget(ui, rect, &Self { value, ..self }).map(Change::value).filter(|&new| new != value)
    }

    pub(super) fn id(&self) -> Id {
        Id::unique(("control", self.name))
    }

    pub(crate) fn text(&self) -> String {
        let text = match self.kind {
            Kind::Number(Range { unit: Unit::Hertz, .. }) if self.value >= 1e3 => {
                self.kind.show(self.value / 1e3).replace("Hz", "kHz")
            }
            Kind::Number(Range { unit: Unit::Degrees, .. }) => self.kind.show(self.value).replace(" deg", "°"),
            _ => self.kind.show(self.value),
        };
        if matches!(self.kind, Kind::Choice(_)) { text } else { text.replace("inf", "∞").replace('-', "−") }
    }

    pub(crate) fn position(&self, value: f32) -> f32 {
        self.range().position(value)
    }

    pub(crate) fn value_at(&self, position: f32) -> f32 {
        self.kind.tidy(self.range().value_at(position))
    }

    fn range(&self) -> Range {
        let (min, max) = self.kind.bounds();
        if let Kind::Number(range) = self.kind { *range } else { Range::linear(min, max, Unit::Plain) }
    }

    /// Where the lit part of its travel starts: at zero, if the value can lie on either side of it.
    pub(super) fn origin(&self) -> f32 {
        match self.kind {
            Kind::Number(range) if range.unit != Unit::Level && range.max > 0.0 => self.position(0.0),
            _ => 0.0,
        }
    }

    /// Drag, wheel and double-click. A drag of `travel` points covers the whole range.
    pub(super) fn handle(&self, ui: &Ui, rect: Rect, role: Role, travel: f32) -> (Response, Option<Change>) {
        let response = ui.interact(rect, self.id(), Sense::CLICK | Sense::DRAG);
        describe(&response, role, self.name, self.help, None);
        ui.ctx().accesskit_node_builder(self.id(), |node| {
            let (min, max) = self.kind.bounds();
            node.set_value(self.text());
            node.set_numeric_value(self.value.into());
            node.set_min_numeric_value(min.into());
            node.set_max_numeric_value(max.into());
            [Action::SetValue, Action::Increment, Action::Decrement].into_iter().for_each(|one| node.add_action(one));
        });
        if self.is_movable {
            self.offer_menu(ui, &response);
        }
        let change = if response.double_clicked() {
            Some(Change::Set(self.default))
        } else if response.dragged_by(PointerButton::Primary) {
            let delta = response.drag_delta();
            let points = if role == Role::SpinButton { delta.x - delta.y } else { -delta.y };
            (points != 0.0).then(|| Change::Dragged(self.moved(ui, points / travel * fineness(ui))))
        } else {
            self.wheel(ui, &response).or_else(|| self.spoken(ui))
        };
        (response, change)
    }

    pub(super) fn wheel(&self, ui: &Ui, response: &Response) -> Option<Change> {
        let notches = if response.contains_pointer() { wheel_notches(ui) } else { 0.0 };
        (notches != 0.0).then(|| Change::Wheeled(self.moved(ui, notches * self.notch(ui))))
    }

    fn notch(&self, ui: &Ui) -> f32 {
        let (min, max) = self.kind.bounds();
        match self.kind {
            Kind::Number(_) => NOTCH * fineness(ui),
            // Down a list is the next choice.
            Kind::Choice(_) => -1.0 / (max - min),
            _ => 1.0 / (max - min),
        }
    }

    /// What a screen reader asks for.
    fn spoken(&self, ui: &Ui) -> Option<Change> {
        let (given, steps) = ui.input(|input| {
            let given = input.accesskit_action_requests(self.id(), Action::SetValue).find_map(|request| match request
                .data
                .as_ref()?
            {
                ActionData::NumericValue(value) if !value.is_nan() => Some(self.kind.tidy(*value as f32)),
                ActionData::Value(text) => self.kind.parse(text),
                _ => None,
            });
            let count = |action| input.num_accesskit_action_requests(self.id(), action) as f32;
            (given, count(Action::Increment) - count(Action::Decrement))
        });
        given.or_else(|| (steps != 0.0).then(|| self.moved(ui, steps * self.notch(ui).abs()))).map(Change::Set)
    }

    /// The exact position is kept, so that moves too small to change the value add up.
    fn moved(&self, ui: &Ui, distance: f32) -> f32 {
        let kept = ui.data(|data| data.get_temp::<f32>(self.id())).filter(|&kept| self.value_at(kept) == self.value);
        let position = (kept.unwrap_or(self.position(self.value)) + distance).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(self.id(), position));
        self.value_at(position)
    }
}

fn fineness(ui: &Ui) -> f32 {
    if ui.input(|input| input.modifiers.shift) { FINE } else { 1.0 }
}

/// Upwards. Some systems turn the wheel sideways while Shift is down.
pub(super) fn wheel_notches(ui: &Ui) -> f32 {
    let notches = |event: &Event| match *event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => (delta.x + delta.y) / POINTS_A_NOTCH,
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    ui.input(|input| input.events.iter().map(notches).sum())
}
