//! Numbers: as a knob, and as a field where there is no room for one.

use std::f32::consts::{PI, TAU};

use egui::{Align2, Color32, CursorIcon, Painter, Pos2, Rect, Role, Stroke, Ui, Vec2, vec2};

use super::text::fit_text;
use super::typing::readout;
use super::{Change, Control, Cut, shade, well};
use crate::editor::theme;

/// The points of a drag from one end to the other.
const TRAVEL: f32 = 200.0;
const SWEEP: f32 = 1.5 * PI;
const LINE: f32 = 16.0;
/// From this radius on, a knob has a scale and larger type.
const LARGE: f32 = 40.0;
/// A smaller knob makes this much room for Motion's ring.
const RING_ROOM: f32 = 1.5;

/// With its label above and its value below.
pub(crate) fn knob(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    let (response, change) = control.handle(ui, rect, Role::Slider, TRAVEL);
    let is_lit = response.hovered() || response.dragged();
    response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    let radius = 0.5 * (rect.height() - 2.0 * LINE).min(rect.width()) - 1.0;
    let (caption, value) = match radius >= LARGE {
        true => (theme::BODY.strong(), theme::BODY.strong().colored(control.accent)),
        false => (theme::CAPTION, theme::CAPTION.colored(theme::TEXT)),
    };
    fit_text(ui, rect.with_max_y(rect.top() + LINE), Align2::CENTER_TOP, control.label, caption);
    dial(ui.painter(), rect.center() + vec2(0.0, 0.08 * radius), radius, control, is_lit);
    let place =
        Rect::from_center_size(rect.center_bottom() - vec2(0.0, 0.5 * LINE), vec2(rect.width().min(84.0), LINE));
    readout(ui, place, control, &control.text(), value).or(change)
}

fn dial(painter: &Painter, centre: Pos2, mut radius: f32, control: &Control, is_lit: bool) {
    let towards = |position: f32| Vec2::angled(0.75 * PI + SWEEP * position);
    let ring = if radius >= LARGE { radius - 1.0 } else { radius + 1.0 };
    if radius >= LARGE {
        for mark in 0..=20 {
            let (direction, length) = (towards(mark as f32 / 20.0), if mark % 5 == 0 { 4.0 } else { 2.0 });
            let ends = [radius - 4.0, radius - 4.0 + length].map(|reach| centre + reach * direction);
            painter.line_segment(ends, Stroke::new(1.0, theme::FAINT));
        }
        radius -= 7.0;
    } else if control.movement.is_some() {
        radius -= RING_ROOM;
    }
    control.paint_movement(painter, |position| centre + ring * towards(position));
    let width = (0.11 * radius).clamp(2.5, 4.0);
    let track = radius - 0.5 * width;
    let arc = |from: f32, to: f32, color: Color32| {
        let steps = (48.0 * (to - from).abs()).ceil() as usize;
        let at = |step: usize| centre + track * towards(from + (to - from) * step as f32 / steps as f32);
        if (to - from).abs() > 1e-3 {
            painter.line((0..=steps).map(at).collect(), Stroke::new(width, color));
        }
        for end in [from, to] {
            painter.circle_filled(centre + track * towards(end), 0.5 * width, color);
        }
    };
    let position = control.position(control.value);
    arc(0.0, 1.0, theme::HOVERED);
    arc(control.origin(), position, control.accent);

    let cap = radius - width - (0.12 * radius).max(2.5);
    painter.circle_filled(centre + vec2(0.0, 2.0), cap + 1.0, Color32::from_black_alpha(90));
    let rim: Vec<Pos2> = (0..40).map(|step| centre + cap * Vec2::angled(TAU * step as f32 / 40.0)).collect();
    let top = theme::HOVERED.lerp_to_gamma(theme::TEXT, if is_lit { 0.16 } else { 0.07 });
    shade(painter, &rim, top, theme::RAISED.lerp_to_gamma(theme::PANEL, 0.5));
    painter.circle_stroke(centre, cap - 0.6, Stroke::new(1.2, theme::HOVERED.lerp_to_gamma(top, 0.7)));
    let pointer = [0.38, 0.88].map(|share| centre + share * cap * towards(position));
    painter.line_segment(pointer, Stroke::new(0.7 * width, theme::TEXT));
}

/// With its label on the left. It drags in any direction.
pub(crate) fn field(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    let (response, change) = control.handle(ui, rect, Role::SpinButton, 1.5 * TRAVEL);
    response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    well(ui, rect);
    let gauge = rect.shrink2(vec2(6.0, 0.0));
    let ends = [control.origin(), control.position(control.value)].map(|share| gauge.left() + share * gauge.width());
    let span = ends[0].min(ends[1]) - 1.0..=ends[0].max(ends[1]) + 1.0;
    ui.painter().hline(span, rect.bottom() - 1.5, Stroke::new(1.5, control.accent.gamma_multiply(0.8)));
    control.paint_movement(ui.painter(), |position| gauge.lerp_inside(vec2(position, 0.0)) + vec2(0.0, 1.0));
    let (caption, _) = fit_text(ui, rect.shrink2(vec2(8.0, 4.0)), Align2::LEFT_CENTER, control.label, theme::CAPTION);
    let place = rect.shrink(3.0).with_min_x((caption.right() + 2.0).max(rect.right() - 78.0)).middle(18.0);
    readout(ui, place, control, &control.text(), theme::CAPTION.colored(theme::TEXT)).or(change)
}
