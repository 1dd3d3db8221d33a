//! The way to Motion's page, at the end of the row of pedals. It has a small meter for each slot.

use egui::{Align2, Color32, Rect, Role, Stroke, StrokeKind, Ui, pos2, vec2};

use super::PURPOSE;
use crate::editor::edits::Edits;
use crate::editor::play::pedalboard::paint_tip;
use crate::editor::theme;
use crate::editor::widgets::{Cut, describe, paint_text, sense_click};
use crate::engine::motion::SLOTS;
use crate::params::Target;

pub(in crate::editor::play) const WIDTH: f32 = 44.0;

/// Returns whether it was clicked.
pub(in crate::editor::play) fn show(ui: &Ui, rect: Rect, edits: &Edits, is_open: bool) -> bool {
    let (response, painter) = (sense_click(ui, rect, "Motion page"), ui.painter());
    describe(&response, Role::Tab, "Motion page", PURPOSE, Some(is_open));
    let fill = theme::BACKDROP.lerp_to_gamma(Color32::WHITE, if response.hovered() { 0.05 } else { 0.0 });
    painter.rect(
        rect,
        8.0,
        fill,
        if is_open { Stroke::new(1.5, theme::MUTED) } else { theme::EDGE },
        StrokeKind::Inside,
    );
    if is_open {
        paint_tip(painter, rect, theme::MUTED);
    }
    let targets = &edits.values().targets;
    let ink =
        if is_open || targets.iter().any(|target| *target != Target::Nothing) { theme::TEXT } else { theme::MUTED };
    let name = paint_text(
        painter,
        rect.center_bottom() - vec2(0.0, 8.0),
        Align2::CENTER_BOTTOM,
        "Motion",
        theme::TICK.colored(ink),
    );
    let meters = rect.shrink2(vec2(10.0, 0.0)).with_min_y(rect.top() + 8.0).with_max_y(name.top() - 4.0);
    for (slot, target) in targets.iter().enumerate() {
        let lane = meters.cell(slot, 1, SLOTS, 0.0);
        painter.hline(lane.x_range(), lane.center().y, Stroke::new(2.0, theme::HOVERED));
        let color = match target {
            Target::Nothing => continue,
            Target::Param(param) => edits.control(param).accent,
            Target::Unknown(_) => theme::WARNING,
        };
        let bottom = edits.settings().motion.slots[slot].source.bottom();
        let share = ((edits.motion_level(slot) - bottom) / (1.0 - bottom)).max(0.0);
        painter.circle_filled(pos2(lane.left() + share * lane.width(), lane.center().y), 2.8, color);
    }
    response.clicked()
}
