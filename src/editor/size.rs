//! How large the window is, and how large things are in it.
//!
//! The editor is laid out in points. A window's size is its points times the zoom, and the screen's own scale comes on
//! top of that.

use egui::{Context, Vec2, ViewportCommand, vec2};

use crate::state::HostParams;

pub(super) const USUAL_SIZE: Vec2 = vec2(1100.0, 700.0);
pub(super) const SMALLEST_SIZE: Vec2 = vec2(1000.0, 640.0);
/// With the zoom.
pub(super) const LARGEST_SIZE: Vec2 = vec2(3840.0, 2160.0);

pub(super) const LEAST_ZOOM: f32 = 0.75;
pub(super) const MOST_ZOOM: f32 = 2.0;

/// Width and height in points, such as `1100x700`.
const SIZE_FIELD: &str = "editor.size";

pub(super) fn stored_size(params: &HostParams) -> Vec2 {
    let parse = |text: String| {
        let (width, height) = text.split_once('x')?;
        Some(vec2(width.parse::<u16>().ok()?.into(), height.parse::<u16>().ok()?.into()))
    };
    params.stored.field(SIZE_FIELD).and_then(parse).unwrap_or(USUAL_SIZE).clamp(SMALLEST_SIZE, LARGEST_SIZE)
}

pub(super) fn store_size(params: &HostParams, size: Vec2) {
    params.stored.set_field(SIZE_FIELD, format!("{:.0}x{:.0}", size.x, size.y));
}

/// The zoom, or as much of it as leaves every control within `room`. It falls in steps of 5%, since each new zoom
/// draws all letters again.
pub(super) fn fitted_zoom(zoom: f32, room: Vec2) -> f32 {
    // Whole pixels may have cost the room a fraction of a point.
    let most = ((room + Vec2::splat(1.0)) / SMALLEST_SIZE).min_elem();
    if zoom <= most { zoom } else { ((20.0 * most).floor() / 20.0).max(LEAST_ZOOM) }
}

/// Of a window with so many points, or with fewer if the screen's `room` would leave its corner out of reach.
pub(super) fn window_size(points: Vec2, zoom: f32, room: Vec2) -> Vec2 {
    (points * zoom).min(room.floor()).clamp(SMALLEST_SIZE * zoom, LARGEST_SIZE).round()
}

/// Keeps a context at the zoom that its window has room for, so a host that refuses to resize hides nothing. `shown` is
/// the zoom of the last frame.
pub(super) fn follow_zoom(context: &Context, shown: &mut f32, wanted: f32, window: Vec2) {
    if std::mem::replace(shown, context.zoom_factor()) != *shown {
        // The framework would resize the window for the new zoom, without asking the host.
        context.send_viewport_cmd(ViewportCommand::InnerSize(window / *shown));
    }
    if !context.will_discard() {
        context.set_zoom_factor(fitted_zoom(wanted, window));
    }
}
