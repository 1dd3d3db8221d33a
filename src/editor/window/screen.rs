//! What can be known of the screen before a window is on it. Hosts ask for the size first.

use egui::Vec2;
use nice_plug::editor::ParentWindowHandle;

/// Room for the host's title bar and tools, in points.
#[cfg(target_os = "linux")]
const HOST_MARGIN: Vec2 = egui::vec2(40.0, 120.0);

#[derive(Clone, Copy)]
pub(super) struct Screen {
    /// Pixels a point.
    pub scale: f32,
    /// In points, of the largest window whose corner can be reached.
    pub room: Vec2,
}

impl Screen {
    /// Other systems tell the scale once the window is open.
    const UNKNOWN: Self = Self { scale: 1.0, room: Vec2::INFINITY };

    #[cfg(not(target_os = "linux"))]
    pub(super) fn find() -> Self {
        Self::UNKNOWN
    }

    #[cfg(target_os = "linux")]
    pub(super) fn find() -> Self {
        use x11rb::connection::Connection;

        let ask = || {
            let (server, number) = x11rb::connect(None).ok()?;
            let resources = x11rb::resource_manager::new_from_default(&server).ok()?;
            let dpi = resources.get_value::<u32>("Xft.dpi", "").ok().flatten().filter(|&dpi| dpi > 0);
            let (scale, screen) = (dpi.map_or(1.0, |dpi| dpi as f32 / 96.0), server.setup().roots.get(number)?);
            let pixels = egui::vec2(screen.width_in_pixels.into(), screen.height_in_pixels.into());
            Some(Self { scale, room: pixels / scale - HOST_MARGIN })
        };
        ask().unwrap_or(Self::UNKNOWN)
    }
}

/// The size in pixels of a host's frame.
#[cfg(target_os = "linux")]
pub(super) fn measure(frame: ParentWindowHandle) -> Option<Vec2> {
    let ParentWindowHandle::XlibWindow(id) = frame else { return None };
    let (server, _) = x11rb::connect(None).ok()?;
    let geometry = x11rb::protocol::xproto::get_geometry(&server, id.try_into().ok()?).ok()?.reply().ok()?;
    Some(egui::vec2(geometry.width.into(), geometry.height.into()))
}

#[cfg(not(target_os = "linux"))]
pub(super) fn measure(_: ParentWindowHandle) -> Option<Vec2> {
    None
}
