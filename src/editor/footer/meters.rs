//! The level meters.

use egui::{Align2, Id, Rect, Role, Sense, Stroke, Ui, vec2};

use crate::editor::live::{EXPECTED_PEAK_DB, Live};
use crate::editor::theme;
use crate::editor::widgets::{Cut, describe, paint_text};

const METER_FLOOR_DB: f32 = -60.0;
/// A peak this near the expected level is on the mark.
const LEEWAY_DB: f32 = 4.0;

pub(super) fn show(ui: &Ui, rect: Rect, live: &Live) {
    let help = "Firm notes should peak between the green marks, which is the level that the presets expect.";
    let (bar, x_of) = meter(ui, rect.cell(0, 1, 2, 0.0), ["In", "Input meter", help], live.input_db);
    for db in [EXPECTED_PEAK_DB - LEEWAY_DB, EXPECTED_PEAK_DB + LEEWAY_DB] {
        ui.painter().vline(x_of(db), bar.expand(3.0).y_range(), Stroke::new(1.5, theme::GOOD));
    }
    let help = "The peak level of the main output; red is over 0 dBFS.";
    let _ = meter(ui, rect.cell(1, 1, 2, 0.0), ["Out", "Output meter", help], live.output_db);
}

/// Returns the bar, and where a level lies on it.
fn meter(ui: &Ui, rect: Rect, [text, name, help]: [&str; 3], db: f32) -> (Rect, impl Fn(f32) -> f32 + use<>) {
    let response = ui.interact(rect, Id::unique(name), Sense::hover());
    describe(&response, Role::Meter, name, help, None);
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_numeric_value(db.round().into()));
    let bar = rect.with_min_x(rect.left() + 28.0).with_max_x(rect.right() - 4.0).middle(6.0);
    paint_text(ui.painter(), bar.left_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, text, theme::TICK);
    let x_of = move |db: f32| bar.left() + bar.width() * (1.0 - db / METER_FLOOR_DB).clamp(0.0, 1.0).powf(1.5);
    let color = match db {
        0.0.. => theme::ALARM,
        _ if db > EXPECTED_PEAK_DB + LEEWAY_DB => theme::BRAND,
        _ => theme::GOOD.lerp_to_gamma(theme::PANEL, 0.2),
    };
    ui.painter().rect_filled(bar, 2.0, theme::WELL);
    if db > METER_FLOOR_DB {
        ui.painter().rect_filled(bar.with_max_x(x_of(db)), 2.0, color);
    }
    (bar, x_of)
}
