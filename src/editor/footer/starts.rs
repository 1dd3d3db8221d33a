//! First sounds, on offer while no stage is on.

use egui::{Align2, Rect, Ui};

use crate::editor::instance::Instance;
use crate::editor::sound::Origin;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, ROW, label};
use crate::presets::Library;

/// Each with its factory preset.
const STARTS: [(&str, &str); 3] = [("Guitar", "Clean Combo"), ("Bass", "Studio Bass"), ("Partials", "Bell")];

pub(super) fn show(ui: &Ui, mut rect: Rect, instance: &mut Instance) {
    let invitation = rect.cut_left(148.0);
    label(ui, invitation, Align2::RIGHT_CENTER, "Nothing is on. Start with", theme::BODY);
    let row = rect.cut_left(rect.width().min(250.0)).middle(ROW);
    for (index, (text, preset)) in STARTS.into_iter().enumerate() {
        let (name, help) = (format!("Start with {}", text.to_lowercase()), format!("Loads the preset {preset}."));
        if Button::new(text, &help).named(&name).filled(theme::BRAND).show(ui, row.cell(index, STARTS.len(), 1, 4.0)) {
            match Library::built_in(preset) {
                Ok(preset) => instance.load_preset(preset, Origin::Factory),
                Err(problem) => instance.complain(problem),
            }
        }
    }
}
