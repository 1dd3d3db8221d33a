//! The bar at the top: presets, undo, views, tuner and bypass.

mod history;
mod presets;
mod tuner;

use egui::{Align2, Rect, Role, Stroke, Ui, vec2};
use presets::Presets;

use super::edits::param;
use super::instance::Instance;
use super::widgets::{Control, Cut, describe, paint_text, sense_click, tabs, toggle};
use super::{theme, zoom_menu};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum View {
    #[default]
    Play,
    Tone,
    Harmony,
    Acoustics,
}

const VIEWS: [(View, &str, &str); 4] = [
    (View::Play, "Play", "The pedalboard."),
    (View::Tone, "Tone", "Measures one note: its pitch, its stiffness and its partials."),
    (View::Harmony, "Harmony", "Finds the key, chords and melody of a take."),
    (View::Acoustics, "Acoustics", "Measures a room's impulse response."),
];

#[derive(Default)]
pub(super) struct Header {
    pub presets: Presets,
}

impl Header {
    pub(super) fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance, view: &mut View) {
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        ui.painter().hline(rect.x_range(), rect.bottom() - 0.5, theme::EDGE);
        let mut row = rect.shrink2(vec2(12.0, 0.0)).middle(32.0);
        let logo = row.cut_left(if rect.width() < 1080.0 { 28.0 } else { 98.0 });
        let response = sense_click(ui, logo, "Aliquot");
        describe(&response, Role::Button, "Aliquot", "Opens the list of zooms.", None);
        zoom_menu::show(&response, instance);
        paint_logo(ui, logo);

        let bypass = param("output.bypass");
        let control = Control { accent: theme::ALARM, ..instance.edits.control(bypass) };
        instance.edits.apply(bypass, toggle(ui, row.cut_right(66.0), &control));
        tuner::show(ui, row.cut_right(140.0), &instance.live);

        let presets = row.cut_left((row.width() - history::WIDTH - 316.0).clamp(236.0, 320.0));
        self.presets.show(ui, presets, instance);
        history::show(ui, row.cut_left(history::WIDTH), instance);
        let views = Rect::from_center_size(row.center(), vec2(row.width().min(340.0), row.height()));
        tabs(ui, views, "view", &VIEWS, view);
    }
}

/// A string's first modes, and the name if there is room.
fn paint_logo(ui: &Ui, mut rect: Rect) {
    let mark = rect.cut_left(28.0);
    for (mode, height, strength) in [(1.0, 11.0, 0.45), (1.0, -11.0, 0.45), (2.0, 6.5, 1.0), (2.0, -6.5, 1.0)] {
        let at = |share: f32| vec2(share * mark.width(), height * (mode * share * std::f32::consts::PI).sin());
        let points = (0..=28).map(|step| mark.left_center() + at(step as f32 / 28.0)).collect();
        ui.painter().line(points, Stroke::new(1.5, theme::BRAND.gamma_multiply(strength)));
    }
    if rect.is_positive() {
        paint_text(ui.painter(), rect.left_center(), Align2::LEFT_CENTER, "Aliquot", theme::TITLE);
    }
}
