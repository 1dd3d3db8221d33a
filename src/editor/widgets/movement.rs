//! How a control shows what Motion does to it, and asks for Motion's menu.

use egui::accesskit::Action;
use egui::{Id, Painter, Pos2, Rect, Response, Stroke, Ui};

use super::Control;
use crate::editor::theme;

/// As shares of the travel, from where the control is set.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Movement {
    /// The farthest down and up.
    pub reach: [f32; 2],
    pub now: f32,
}

/// The last control whose menu was asked for.
#[derive(Clone)]
pub(crate) struct MenuRequest {
    /// Its name.
    pub control: String,
    pub rect: Rect,
    pass: u64,
}

impl MenuRequest {
    pub(crate) fn latest(ui: &Ui) -> Option<Self> {
        ui.data(|data| data.get_temp(Self::id()))
    }

    pub(crate) fn is_new(&self, ui: &Ui) -> bool {
        self.pass == ui.ctx().cumulative_pass_nr()
    }

    fn id() -> Id {
        Id::unique("menu request")
    }
}

impl Control<'_> {
    /// The click may land on the control's value, which is a widget of its own.
    pub(super) fn offer_menu(&self, ui: &Ui, response: &Response) {
        ui.ctx().accesskit_node_builder(response.id, |node| node.add_action(Action::ShowContextMenu));
        let is_clicked = response.contains_pointer() && ui.input(|input| input.pointer.secondary_clicked());
        if is_clicked || ui.input(|input| input.has_accesskit_action_request(response.id, Action::ShowContextMenu)) {
            let request =
                MenuRequest { control: self.name.to_owned(), rect: response.rect, pass: ui.ctx().cumulative_pass_nr() };
            ui.data_mut(|data| data.insert_temp(MenuRequest::id(), request));
        }
    }

    /// A faint line for the reach, and a bright one from the set value to a dot where the value is now. `place` lays
    /// the travel out beside the control's own track.
    pub(super) fn paint_movement(&self, painter: &Painter, place: impl Fn(f32) -> Pos2) {
        let Some(Movement { reach: [down, up], now }) = self.movement else { return };
        let base = self.position(self.value);
        let moved = |offset: f32| (base + offset).clamp(0.0, 1.0);
        for (from, to, color) in [(moved(down), moved(up), theme::FAINT), (base, moved(now), theme::TEXT)] {
            let steps = (48.0 * (to - from).abs()).ceil() as usize;
            if (to - from).abs() > 1e-3 {
                let points = (0..=steps).map(|step| place(from + (to - from) * step as f32 / steps as f32));
                painter.line(points.collect(), Stroke::new(1.5, color));
            }
        }
        painter.circle_filled(place(moved(now)), 2.2, theme::TEXT);
    }
}
