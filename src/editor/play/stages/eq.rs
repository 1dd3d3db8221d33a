//! EQ: its response, with a handle for each band.

use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, Vec2};

use crate::editor::edits::param;
use crate::editor::instance::Instance;
use crate::editor::play::face::{Face, Pen, bell};
use crate::editor::play::graphs::{below_nyquist, response_graph};
use crate::editor::theme;
use crate::editor::widgets::{Change, describe, paint_text};
use crate::engine::StageId;

#[derive(Default)]
pub(super) struct Eq;

impl Face for Eq {
    fn emblem(&self, pen: &Pen) {
        pen.wave(|x| bell(x, 0.3, 0.14) - 0.9 * bell(x, 0.72, 0.12));
    }

    fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance) {
        let (accent, rate, edits) = (theme::accent(StageId::Eq), instance.live.rate(), &mut instance.edits);
        let graph = response_graph(ui, rect, "Frequency response", &mut instance.live, -27.0..27.0);
        let eq = edits.settings().eq;
        graph.curve(&graph.sample(|hz| eq.db_at(below_nyquist(hz, rate), rate)), 0.0, accent);
        graph.remark(ui, "Drag a band", theme::FAINT);
        for (band, mark) in [("low", "L"), ("low_mid", "LM"), ("high_mid", "HM"), ("high", "H")] {
            let [frequency, gain] = ["frequency", "gain"].map(|name| param(&format!("eq.{band}_{name}")));
            let centre = graph.pos(edits.values().get(frequency), edits.values().get(gain));
            let place = Rect::from_center_size(centre, Vec2::splat(24.0));
            let handle = ui.interact(place, Id::unique(("band", band)), Sense::CLICK | Sense::DRAG);
            let name = gain.name.replace("Gain", "band");
            describe(
                &handle,
                Role::Button,
                &name,
                "Drag to set its frequency and gain; double-click to flatten it.",
                None,
            );
            if handle.double_clicked() {
                edits.set(gain, gain.default);
            } else if handle.dragged() {
                let fineness = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
                let [hz, db] = graph.value_at(centre + fineness * handle.drag_delta());
                edits.apply(frequency, (handle.drag_delta().x != 0.0).then_some(Change::Dragged(hz)));
                edits.apply(gain, (handle.drag_delta().y != 0.0).then_some(Change::Dragged(db)));
            }
            let fill = if handle.hovered() || handle.dragged() { theme::TEXT } else { accent };
            ui.painter().circle(centre, 11.0, fill, Stroke::new(2.0, theme::WELL));
            paint_text(ui.painter(), centre, Align2::CENTER_CENTER, mark, theme::TICK.strong().colored(theme::WELL));
            handle.on_hover_cursor(CursorIcon::Grab);
        }
    }
}
