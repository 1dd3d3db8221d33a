//! Things to press.

use std::f32::consts::PI;

use egui::{
    Align2, Color32, Id, Painter, Pos2, Rect, Response, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, pos2, vec2,
};

use super::text::fit_text;
use super::{Change, Control};
use crate::editor::theme;

/// Names a widget for screen readers, and gives it its tooltip.
pub(crate) fn describe(response: &Response, role: Role, name: &str, help: &str, is_on: Option<bool>) {
    response.widget_info(|| WidgetInfo { selected: is_on, ..WidgetInfo::labeled(role, response.enabled(), name) });
    if !help.is_empty() {
        response.ctx.accesskit_node_builder(response.id, |node| node.set_description(help));
        response.clone().on_hover_text(help);
    }
}

/// It never takes the keyboard's focus, or the DAW's space bar would press it.
pub(crate) fn sense_click(ui: &Ui, rect: Rect, name: &str) -> Response {
    ui.interact(rect, Id::unique((ui.layer_id(), name)), Sense::CLICK)
}

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Previous,
    Next,
    Down,
    Play,
    Record,
    Stop,
    Cross,
    Undo,
    Redo,
    Star,
    EmptyStar,
}

impl Icon {
    pub(crate) fn paint(self, painter: &Painter, centre: Pos2, color: Color32) {
        let through = |points: &[(f32, f32)]| points.iter().map(|&(x, y)| centre + vec2(x, y)).collect::<Vec<_>>();
        let line = |points: &[(f32, f32)]| Shape::line(through(points), Stroke::new(1.5, color));
        painter.add(match self {
            Self::Previous => line(&[(2.0, -4.5), (-2.5, 0.0), (2.0, 4.5)]),
            Self::Next => line(&[(-2.0, -4.5), (2.5, 0.0), (-2.0, 4.5)]),
            Self::Down => line(&[(-3.5, -1.5), (0.0, 2.0), (3.5, -1.5)]),
            Self::Play => Shape::convex_polygon(through(&[(-3.5, -4.5), (4.5, 0.0), (-3.5, 4.5)]), color, Stroke::NONE),
            Self::Record => Shape::circle_filled(centre, 4.5, color),
            Self::Stop => Shape::rect_filled(Rect::from_center_size(centre, vec2(8.0, 8.0)), 1.0, color),
            Self::Cross => Shape::Vec(vec![line(&[(-3.5, -3.5), (3.5, 3.5)]), line(&[(-3.5, 3.5), (3.5, -3.5)])]),
            Self::Undo | Self::Redo => {
                let side = if matches!(self, Self::Undo) { 1.0 } else { -1.0 };
                let turn = (0..=10).map(|step| (step as f32 * PI / 10.0).sin_cos());
                let turn = turn.map(|(sin, cos)| (side * (1.8 + 3.8 * sin), 1.6 - 3.8 * cos));
                let shaft: Vec<_> = [(-5.5 * side, -2.2)].into_iter().chain(turn).chain([(-2.0 * side, 5.4)]).collect();
                Shape::Vec(vec![line(&shaft), line(&[(-2.3 * side, -5.5), (-5.6 * side, -2.2), (-2.3 * side, 1.1)])])
            }
            Self::Star | Self::EmptyStar => {
                let corner =
                    |index: usize| centre + [5.8, 2.6][index % 2] * Vec2::angled(PI * (index as f32 / 5.0 - 0.5));
                let ray = |tip: usize| vec![centre, corner(2 * tip + 9), corner(2 * tip), corner(2 * tip + 1)];
                let rays = (0..5).filter(|_| matches!(self, Self::Star));
                let filling = rays.map(|tip| Shape::convex_polygon(ray(tip), color, Stroke::new(0.6, color)));
                let outline = Shape::closed_line((0..10).map(corner).collect(), Stroke::new(1.0, color));
                Shape::Vec(filling.chain([outline]).collect())
            }
        });
    }
}

pub(crate) struct Button<'a> {
    text: &'a str,
    name: &'a str,
    help: &'a str,
    icon: Option<Icon>,
    fill: Option<Color32>,
    /// For a button that stays down: whether it is, and its colour then.
    latch: Option<(bool, Color32)>,
    is_enabled: bool,
}

impl<'a> Button<'a> {
    pub(crate) fn new(text: &'a str, help: &'a str) -> Self {
        Self { text, name: text, help, icon: None, fill: None, latch: None, is_enabled: true }
    }

    /// For screen readers, where the text alone is not unique in the window.
    pub(crate) fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub(crate) fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    /// The main action of its view.
    pub(crate) fn filled(self, color: Color32) -> Self {
        Self { fill: Some(color), ..self }
    }

    pub(crate) fn latched(self, is_on: bool, color: Color32) -> Self {
        Self { latch: Some((is_on, color)), ..self }
    }

    pub(crate) fn enabled(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }

    /// Returns whether it was pressed.
    pub(crate) fn show(self, ui: &Ui, rect: Rect) -> bool {
        self.respond(ui, rect).clicked() && self.is_enabled
    }

    /// For a button that opens a menu.
    pub(crate) fn respond(&self, ui: &Ui, rect: Rect) -> Response {
        let response = sense_click(ui, rect, self.name);
        describe(&response, Role::Button, self.name, self.help, self.latch.map(|(is_on, _)| is_on));
        let (mut fill, ink) = match (self.fill, self.latch) {
            _ if !self.is_enabled => (theme::RAISED.gamma_multiply(0.5), theme::FAINT),
            (Some(color), _) => (color, theme::WELL),
            (_, Some((true, color))) => (theme::RAISED.lerp_to_gamma(color, 0.25), color),
            (_, Some((false, _))) => (theme::RAISED, theme::MUTED),
            _ => (theme::RAISED, theme::TEXT),
        };
        if !self.is_enabled {
            ui.ctx().accesskit_node_builder(response.id, |node| node.set_disabled());
        } else if response.hovered() && !response.is_pointer_button_down_on() {
            fill = fill.lerp_to_gamma(Color32::WHITE, 0.09);
        }
        let is_small = rect.height() < 20.0;
        ui.painter().rect_filled(rect, if is_small { 3.0 } else { 6.0 }, fill);
        let style = if is_small { theme::TICK.strong() } else { theme::BODY };
        let style = if self.fill.is_some() { style.strong() } else { style }.colored(ink);
        let room = rect.with_min_x(rect.left() + if self.icon.is_some() { 15.0 } else { 0.0 });
        let (text, _) = fit_text(ui, room, Align2::CENTER_CENTER, self.text, style);
        if let Some(icon) = self.icon {
            let x = if self.text.is_empty() { rect.center().x } else { text.left() - 11.0 };
            icon.paint(ui.painter(), pos2(x, rect.center().y), ink);
        }
        response
    }
}

/// A switch as a button that stays lit.
pub(crate) fn toggle(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    let button = Button::new(control.label, control.help).named(control.name);
    button.latched(control.value != 0.0, control.accent).show(ui, rect).then_some(Change::Set(1.0 - control.value))
}

/// A switch that slides.
pub(crate) fn switch(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    let response = sense_click(ui, rect, control.name);
    describe(&response, Role::Switch, control.name, control.help, Some(control.value != 0.0));
    let on = ui.ctx().animate_bool_with_time(response.id, control.value != 0.0, 0.1);
    let slot = Rect::from_center_size(rect.center(), vec2(34.0, 18.0));
    ui.painter().rect_filled(slot, 9.0, theme::HOVERED.lerp_to_gamma(control.accent, on));
    let thumb = slot.left_center() + vec2(9.0 + 16.0 * on, 0.0);
    ui.painter().circle_filled(thumb, 6.5, theme::MUTED.lerp_to_gamma(theme::WELL, on));
    response.clicked().then_some(Change::Set(1.0 - control.value))
}
