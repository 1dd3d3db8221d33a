//! A row of faders that one stroke can paint across.

use egui::{Color32, CursorIcon, Id, Pos2, Rect, Role, Stroke, Ui, pos2, vec2};

use super::typing::readout;
use super::{Change, Control};
use crate::editor::theme;

const CAP: egui::Vec2 = vec2(24.0, 10.0);
const READOUT: f32 = 16.0;

/// The part of a fader's rectangle that the middle of its cap can reach.
fn track(rect: Rect) -> Rect {
    rect.with_max_y(rect.bottom() - READOUT).shrink2(vec2(0.0, 0.5 * CAP.y + 2.0))
}

/// The height at which a fader in `rect` stands for `position`, from 0 to 1.
pub(crate) fn fader_y(rect: Rect, position: f32) -> f32 {
    track(rect).bottom() - position * track(rect).height()
}

pub(crate) struct FaderRow<'a> {
    /// From left to right.
    pub faders: Vec<(Rect, Control<'a>)>,
}

impl FaderRow<'_> {
    /// Returns each fader's change.
    pub(crate) fn show(&self, ui: &mut Ui) -> Vec<Option<Change>> {
        let stroke = self.stroke(ui);
        let show = |(rect, control): &(Rect, Control)| {
            let own = fader(ui, *rect, control);
            let Some([from, to]) = stroke else { return own };
            let x = rect.center().x;
            let is_under = rect.x_range().contains(to.x);
            let y = if is_under { to.y } else { from.y + (to.y - from.y) * (x - from.x) / (to.x - from.x) };
            let is_crossed = is_under || (from.x.min(to.x)..from.x.max(to.x)).contains(&x);
            let position = (track(*rect).bottom() - y) / track(*rect).height();
            is_crossed.then(|| Change::Dragged(control.value_at(position)))
        };
        self.faders.iter().map(show).collect()
    }

    /// The pointer's way in this frame, once a drag has left the fader that it started on.
    fn stroke(&self, ui: &Ui) -> Option<[Pos2; 2]> {
        let key = Id::unique("fader stroke");
        let (pointer, is_fine) = ui.input(|input| {
            (input.pointer.latest_pos().filter(|_| input.pointer.primary_down()), input.modifiers.shift)
        });
        let first = self.faders.iter().find(|(_, control)| ui.ctx().dragged_id() == Some(control.id()));
        let (Some((first, _)), Some(pointer)) = (first, pointer) else {
            ui.data_mut(|data| data.remove::<Pos2>(key));
            return None;
        };
        let has_left = !is_fine && !first.x_range().contains(pointer.x);
        let start = has_left.then_some(pos2(first.center().x, pointer.y - ui.input(|input| input.pointer.delta().y)));
        let from = ui.data(|data| data.get_temp::<Pos2>(key)).or(start)?;
        ui.data_mut(|data| data.insert_temp(key, pointer));
        Some([from, pointer])
    }
}

fn fader(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    let track = track(rect);
    let (response, change) = control.handle(ui, rect, Role::Slider, track.height());
    let is_lit = response.hovered() || response.dragged();
    response.on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    let (painter, x) = (ui.painter(), rect.center().x);
    let y = fader_y(rect, control.position(control.value));
    painter.vline(x, track.y_range(), Stroke::new(2.0, theme::HOVERED));
    let origin = fader_y(rect, control.origin());
    painter.vline(x, y.min(origin)..=y.max(origin), Stroke::new(2.0, control.accent.gamma_multiply(0.5)));
    let cap = Rect::from_center_size(pos2(x, y), CAP.min(vec2(rect.width() - 6.0, CAP.y)));
    painter.rect_filled(cap.translate(vec2(0.0, 2.0)).expand(0.5), 3.0, Color32::from_black_alpha(110));
    painter.rect_filled(cap, 3.0, theme::HOVERED.lerp_to_gamma(theme::TEXT, if is_lit { 0.3 } else { 0.14 }));
    let is_moved = control.value != control.default;
    let line = if is_moved { control.accent } else { theme::TEXT };
    painter.hline(cap.shrink(4.0).x_range(), y, Stroke::new(2.0, line));
    control.paint_movement(painter, |position| pos2(cap.right() + 3.0, fader_y(rect, position)));
    let text = control.text();
    let number = text.split(' ').next().unwrap_or_default();
    let style = theme::TICK.colored(if is_moved { theme::TEXT } else { theme::FAINT });
    readout(ui, rect.with_min_y(rect.bottom() - READOUT), control, number, style).or(change)
}
