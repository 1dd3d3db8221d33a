//! What the controls sit on.

use egui::{Align2, Color32, Frame, Id, Mesh, Modal, Painter, Pos2, Rect, Sense, Stroke, StrokeKind, Ui, Vec2};

use super::{Cut, label};
use crate::editor::theme;

/// A raised panel. Returns the room inside its margin.
pub(crate) fn card(ui: &Ui, rect: Rect) -> Rect {
    ui.painter().rect(rect, 10.0, theme::PANEL, theme::EDGE, StrokeKind::Inside);
    rect.shrink(12.0)
}

/// A sunken one.
pub(crate) fn well(ui: &Ui, rect: Rect) {
    ui.painter().rect(rect, 6.0, theme::WELL, theme::EDGE, StrokeKind::Inside);
}

/// Fills a convex outline with a colour that changes from its top to its bottom. Its edge is not smoothed.
pub(crate) fn shade(painter: &Painter, outline: &[Pos2], top: Color32, bottom: Color32) {
    let (bounds, mut mesh) = (Rect::from_points(outline), Mesh::default());
    for &point in outline {
        mesh.colored_vertex(point, top.lerp_to_gamma(bottom, (point.y - bounds.top()) / bounds.height()));
    }
    (2..outline.len() as u32).for_each(|index| mesh.add_triangle(0, index - 1, index));
    painter.add(mesh);
}

/// A lamp, with a `brightness` from 0 to 1.
pub(crate) fn light(painter: &Painter, centre: Pos2, color: Color32, brightness: f32) {
    for radius in [10.0, 8.0, 6.0] {
        painter.circle_filled(centre, radius, color.gamma_multiply(0.11 * brightness));
    }
    let edge = Stroke::new(1.0, theme::FAINT.gamma_multiply(0.7).lerp_to_gamma(color, brightness));
    painter.circle(centre, 4.0, theme::WELL.lerp_to_gamma(color, brightness), edge);
}

/// Covers the window. Returns whether the player dismissed it, by Escape or a click outside.
pub(crate) fn dialog(ui: &Ui, title: &str, size: Vec2, contents: impl FnOnce(&mut Ui, Rect)) -> bool {
    let frame = Frame::popup(ui.style()).inner_margin(18).corner_radius(12);
    let modal = Modal::new(Id::unique(title)).frame(frame).backdrop_color(Color32::from_black_alpha(150));
    let shown = modal.show(ui.ctx(), |ui| {
        let (mut rect, _) = ui.allocate_exact_size(size, Sense::hover());
        label(ui, rect.cut_top(26.0), Align2::LEFT_TOP, title, theme::TITLE);
        contents(ui, rect);
    });
    shown.should_close()
}
