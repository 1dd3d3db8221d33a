//! The list of zooms, under the footer's button and under the logo, which stays in reach on any screen.

use egui::{Popup, Response, Sense, vec2};

use super::instance::Instance;
use super::size::{fitted_zoom, window_size};
use super::theme;
use super::widgets::menu_row;

const ZOOMS: [f32; 8] = [0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0];

pub(super) fn percent(zoom: f32) -> String {
    format!("{:.0}%", 100.0 * zoom)
}

pub(super) fn show(opener: &Response, instance: &mut Instance) {
    Popup::menu(opener).accessible_name("Zooms").gap(4.0).show(|ui| {
        ui.set_width(110.0);
        for zoom in ZOOMS {
            let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 23.0), Sense::hover());
            let lit = (zoom == instance.zoom).then_some(theme::BRAND);
            if menu_row(ui, row, &format!("Zoom {}", percent(zoom)), "", lit).clicked() {
                instance.zoom = fitted_zoom(zoom, instance.screen_room);
                let points = ui.ctx().content_rect().size();
                instance.wanted_size = Some(window_size(points, instance.zoom, instance.screen_room));
                if instance.zoom < zoom {
                    instance.announce(format!("this screen has room for {} at most", percent(instance.zoom)));
                }
                instance.change_preferences(|preferences| preferences.set_zoom(zoom));
            }
        }
    });
}
