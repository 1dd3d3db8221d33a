//! The only way from the editor to a parameter, so that every edit reaches the host as one balanced gesture.

use std::sync::Arc;

use egui::{Rect, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::ParamSetter;

use super::theme;
use super::widgets::{Change, Control, Movement, Widget};
use crate::engine::Settings;
use crate::engine::motion::{SLOTS, SlotSettings, Source};
use crate::params::{self, Param, Values};
use crate::state::{HostParam, HostParams, Stored};

/// Turns of the wheel that follow each other within this time are one gesture.
const WHEEL_PAUSE_SECONDS: f64 = 0.4;

/// The standalone application applies an edit with its next block of audio, and a host may send back an earlier step
/// of a drag. For this long, the editor shows what it sent.
const ECHO_SECONDS: f64 = 0.5;

/// A parameter that the editor's own code names.
pub(super) fn param(id: &str) -> &'static Param {
    params::find(id).expect("the tests draw every control")
}

pub(super) struct Edits {
    params: Arc<HostParams>,
    host: Option<GuiContext>,
    values: Values,
    settings: Settings,
    /// What the sources of Motion's slots give in the engine.
    pub motion_levels: [f32; SLOTS],
    /// The parameters whose gesture has begun.
    held: Vec<&'static Param>,
    /// What the host has yet to apply, and when it was sent.
    sent: Vec<(&'static Param, f32, f64)>,
    /// Since `take_touched`, if anything has been edited.
    touched: Option<Touched>,
    wheel_until: f64,
    now: f64,
}

/// The parameters that have been edited, each with the value that it had before.
pub(super) type Touched = Vec<(&'static Param, f32)>;

enum Step {
    Begin,
    Set(f32),
    End,
}

impl Edits {
    pub(super) fn new(params: Arc<HostParams>) -> Self {
        let values = params.values();
        let settings = values.settings();
        Self {
            params,
            host: None,
            values,
            settings,
            motion_levels: [0.0; SLOTS],
            held: Vec::new(),
            sent: Vec::new(),
            touched: None,
            wheel_until: 0.0,
            now: 0.0,
        }
    }

    /// Ends whatever the last host was in the middle of.
    pub(super) fn connect(&mut self, host: Option<GuiContext>) {
        self.release();
        self.sent.clear();
        self.host = host;
    }

    pub(super) fn begin_frame(&mut self, ui: &Ui) {
        self.now = ui.input(|input| input.time);
        if ui.input(|input| input.pointer.any_pressed()) {
            self.release();
        }
        self.values = self.params.values();
        self.sent.retain(|&(param, value, time)| {
            let is_held = self.held.iter().any(|held| held.index == param.index);
            self.values.get(param) != value && (is_held || self.now - time < ECHO_SECONDS)
        });
        self.sent.iter().for_each(|&(param, value, _)| self.values.set(param, value));
        self.settings = self.values.settings();
    }

    /// Gestures end here and not in the controls, because a control can vanish in the middle of one.
    pub(super) fn end_frame(&mut self, ui: &Ui) {
        if self.params.stored.take_new_work() {
            self.touched.get_or_insert_default();
            if self.sent.iter().all(|&(.., time)| time < self.now) {
                self.mark_project_changed();
            }
        }
        if !ui.input(|input| input.pointer.any_down()) && self.now >= self.wheel_until {
            self.release();
        }
    }

    pub(super) fn is_in_gesture(&self) -> bool {
        !self.held.is_empty()
    }

    /// The list is empty if only a response or other stored work has changed.
    pub(super) fn take_touched(&mut self) -> Option<Touched> {
        self.touched.take()
    }

    pub(super) fn stored(&self) -> &Stored {
        &self.params.stored
    }

    pub(super) fn values(&self) -> &Values {
        &self.values
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn control(&self, param: &'static Param) -> Control<'static> {
        Control {
            name: &param.name,
            label: &param.label,
            help: param.help,
            kind: &param.kind,
            value: self.values.get(param),
            default: param.default,
            accent: param.stage.map_or(theme::BRAND, theme::accent),
            is_movable: param.lever.is_some(),
            movement: self.movement(param),
        }
    }

    /// The pedal's is known even while no audio runs.
    pub(super) fn motion_level(&self, slot: usize) -> f32 {
        let motion = &self.settings.motion;
        if motion.slots[slot].follows(Source::Pedal) { motion.pedal } else { self.motion_levels[slot] }
    }

    fn movement(&self, param: &'static Param) -> Option<Movement> {
        let motion = &self.settings.motion;
        let lever = param.lever.as_ref().filter(|&lever| motion.slots.iter().any(|slot| slot.lever == Some(lever)))?;
        let level = |side: f32, slot: &SlotSettings| if side * slot.amount > 0.0 { 1.0 } else { slot.source.bottom() };
        Some(Movement {
            reach: [-1.0, 1.0].map(|side| motion.offset(lever, |_, slot| level(side, slot))),
            now: motion.offset(lever, |slot, _| self.motion_level(slot)),
        })
    }

    /// Draws a parameter as `widget`, and passes on what the player does with it.
    pub(super) fn bind(&mut self, ui: &mut Ui, rect: Rect, param: &'static Param, widget: Widget) {
        let change = widget(ui, rect, &self.control(param));
        self.apply(param, change);
    }

    /// Editing a stage switches it on.
    pub(super) fn apply(&mut self, param: &'static Param, change: Option<Change>) {
        let Some(change) = change else { return };
        if !self.send(param, change.value()) {
            return;
        }
        if let Some(switch) = param.stage.map(params::switch_of).filter(|switch| switch.index != param.index) {
            self.send(switch, 1.0);
        }
        match change {
            Change::Dragged(_) => {}
            Change::Wheeled(_) => self.wheel_until = self.now + WHEEL_PAUSE_SECONDS,
            Change::Set(_) => self.release(),
        }
    }

    pub(super) fn set(&mut self, param: &'static Param, value: f32) {
        self.apply(param, Some(Change::Set(value)));
    }

    /// Sends those that differ, and switches nothing on by itself.
    pub(super) fn set_all(&mut self, values: &Values) {
        for param in params::all() {
            self.send(param, values.get(param));
        }
        if values.targets != self.values.targets {
            self.params.set_targets(&values.targets);
            self.values.targets = values.targets.clone();
            self.settings = self.values.settings();
        }
        self.release();
    }

    /// Returns whether the value is a new one.
    fn send(&mut self, param: &'static Param, value: f32) -> bool {
        let before = self.values.get(param);
        self.values.set(param, value);
        let value = self.values.get(param);
        if value == before {
            return false;
        }
        let touched = self.touched.get_or_insert_default();
        if touched.iter().all(|(other, _)| other.index != param.index) {
            touched.push((param, before));
        }
        if self.held.iter().all(|held| held.index != param.index) {
            self.held.push(param);
            self.tell(param, Step::Begin);
        }
        self.tell(param, Step::Set(value));
        param.apply(&mut self.settings, value);
        self.sent.retain(|(other, ..)| other.index != param.index);
        self.sent.push((param, value, self.now));
        true
    }

    /// Hosts notice only parameters, so this sets one that nobody automates to the value that it has.
    fn mark_project_changed(&mut self) {
        self.release();
        let channel = param("input.channel");
        for step in [Step::Begin, Step::Set(self.values.get(channel)), Step::End] {
            self.tell(channel, step);
        }
    }

    pub(super) fn release(&mut self) {
        self.wheel_until = 0.0;
        for param in std::mem::take(&mut self.held) {
            self.tell(param, Step::End);
        }
    }

    fn tell(&self, param: &Param, step: Step) {
        let Some(setter) = self.host.as_ref().map(GuiContext::param_setter) else { return };
        match self.params.get(param) {
            HostParam::Number(param) => step.take(&setter, param, |value| value),
            HostParam::Integer(param) => step.take(&setter, param, |value| value as i32),
            HostParam::Switch(param) => step.take(&setter, param, |value| value != 0.0),
        }
    }
}

impl Step {
    fn take<P: nice_plug::prelude::Param>(self, setter: &ParamSetter, param: &P, plain: fn(f32) -> P::Plain) {
        match self {
            Self::Begin => setter.begin_set_parameter(param),
            Self::Set(value) => setter.set_parameter(param, plain(value)),
            Self::End => setter.end_set_parameter(param),
        }
    }
}
