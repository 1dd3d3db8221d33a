//! What can be known of the screen before a window is on it. Hosts ask for the size first.

use egui::Vec2;
use nice_plug::editor::ParentWindowHandle;

/// Room for the host's title bar and tools, and the system's bars, in points.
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

    /// The window may be moved to any screen, so the largest counts.
    #[cfg(not(target_os = "linux"))]
    pub(super) fn find() -> Self {
        let largest = sizes_in_points().into_iter().reduce(Vec2::max);
        largest.map_or(Self::UNKNOWN, |size| Self { room: size - HOST_MARGIN, ..Self::UNKNOWN })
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

#[cfg(target_os = "macos")]
fn sizes_in_points() -> Vec<Vec2> {
    let Some(main_thread) = objc2::MainThreadMarker::new() else { return Vec::new() };
    let sizes = objc2_app_kit::NSScreen::screens(main_thread).to_vec().into_iter().map(|screen| screen.frame().size);
    sizes.map(|size| egui::vec2(size.width as f32, size.height as f32)).collect()
}

#[cfg(windows)]
fn sizes_in_points() -> Vec<Vec2> {
    use windows_sys::Win32::Foundation::{LPARAM, RECT, TRUE};
    use windows_sys::Win32::Graphics::Gdi::{EnumDisplayMonitors, HDC, HMONITOR};
    use windows_sys::Win32::UI::HiDpi::{GetDpiForMonitor, MDT_EFFECTIVE_DPI};

    unsafe extern "system" fn add(monitor: HMONITOR, _: HDC, area: *mut RECT, sizes: LPARAM) -> i32 {
        let (mut dpi, mut vertical_dpi) = (96, 96);
        // SAFETY: Windows passes a live monitor, its area, and the list that it was given below.
        let (area, sizes) = unsafe {
            GetDpiForMonitor(monitor, MDT_EFFECTIVE_DPI, &mut dpi, &mut vertical_dpi);
            (*area, &mut *(sizes as *mut Vec<Vec2>))
        };
        let pixels = egui::vec2((area.right - area.left) as f32, (area.bottom - area.top) as f32);
        sizes.push(pixels * 96.0 / dpi.max(1) as f32);
        TRUE
    }

    let mut sizes: Vec<Vec2> = Vec::new();
    // SAFETY: The callback runs only within this call, while nothing else uses the list.
    unsafe { EnumDisplayMonitors(std::ptr::null_mut(), std::ptr::null(), Some(add), &raw mut sizes as LPARAM) };
    sizes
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
