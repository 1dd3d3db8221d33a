//! What only Windows does to an editor.

use std::path::PathBuf;
use std::{fs, thread};

use windows_sys::Win32::Foundation::{FreeLibrary, HWND, LPARAM};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::GetDpiForWindow;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{SetCapture, VK_SPACE};
use windows_sys::Win32::UI::WindowsAndMessaging::{EnumThreadWindows, SendMessageW, WM_NULL};
use windows_sys::w;

use super::window::{OUTPUT, USUAL_SIZE, opened, turn_output_down};
use crate::desktop::{Desktop, act};
use crate::plugin::{Plugin, Variant};
use crate::vst3::Vst3;

/// Sends a message to each of this thread's top windows, and counts them.
fn call_windows() -> usize {
    unsafe extern "system" fn call(window: HWND, count: LPARAM) -> i32 {
        unsafe { SendMessageW(window, WM_NULL, 0, 0) };
        unsafe { *(count as *mut usize) += 1 };
        1
    }
    let mut count = 0;
    unsafe { EnumThreadWindows(GetCurrentThreadId(), Some(call), &raw mut count as LPARAM) };
    count
}

pub fn the_window_and_its_frame_take_the_screens_scale<P: Plugin>() {
    let (desktop, plugin) = (Desktop::new(), P::new(Variant::Plain));
    let dpi = unsafe { GetDpiForWindow(desktop.frame as HWND) };
    let (size, mut frame) = ((USUAL_SIZE.0 * dpi / 96, USUAL_SIZE.1 * dpi / 96), plugin.create_editor());
    desktop.resize(frame);
    assert!(plugin.attach(desktop.frame));
    plugin.wait_until("both had the size", |granted| {
        frame = granted.unwrap_or(frame);
        [frame, desktop.editor_size()] == [size; 2]
    });
    plugin.idle_for(1.5);
    assert_eq!(desktop.editor_size(), size);
    assert_eq!(plugin.saved()["fields"]["editor.size"], "1100x700");
    println!("{dpi} dpi");
}

pub fn keys_reach_the_host_unless_the_editor_needs_them<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    act(&format!("mousemove {OUTPUT} sleep 0.5 click 1 sleep 0.5 key minus 9 space ctrl+s Return"));
    plugin.wait_until("the typed value was saved", |_| plugin.saved_level() == -9.0);
    assert_eq!(desktop.keys(), [u16::from(b'S')]);
    act("sleep 0.5 key space z ctrl+z");
    plugin.wait_until("the edit was undone", |_| plugin.saved_level() == 0.0);
    assert_eq!(desktop.keys(), [VK_SPACE, u16::from(b'Z')]);
}

pub fn a_preset_is_named_with_caps_lock_and_letters_outside_ascii<P: Plugin>() {
    let path = PathBuf::from(std::env::var_os("APPDATA").unwrap()).join("Aliquot/data/presets/Zoëμ鐘.aliquot");
    assert!(!path.exists(), "{} is in the way", path.display());
    let (_desktop, plugin) = opened::<P>();
    turn_output_down(&plugin);
    for script in ["mousemove 358 26 sleep 0.5 click 1 sleep 1 key Caps_Lock z Caps_Lock o", "type ëμ鐘", "key Return"]
    {
        act(script);
    }
    plugin.wait_until("the preset was written", |_| path.exists());
    let text = fs::read_to_string(&path).unwrap();
    fs::remove_file(path).unwrap();
    assert!(text.contains("name = Zoëμ鐘\n") && text.contains("output.level"), "{text}");
}

pub fn a_drag_ends_when_another_window_takes_the_mouse<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    act(&format!("mousemove {OUTPUT} sleep 0.3 mousedown 1 sleep 0.3 mousemove 1030 681 sleep 0.3 mousemove 1000 681"));
    plugin.wait_until("the drag began", |_| plugin.saved_level() < 0.0);
    plugin.idle_for(0.5);
    let level = plugin.saved_level();
    unsafe { SetCapture(desktop.frame as HWND) };
    act("sleep 0.3 mouseup 1");
    unsafe { SetCapture(std::ptr::null_mut()) };
    act("mousemove 990 681 sleep 0.3 mousemove 950 681 sleep 0.5");
    assert_eq!(plugin.saved_level(), level);
}

pub fn openings_leak_no_windows<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    plugin.close_editor();
    let windows = call_windows();
    for _ in 0..3 {
        desktop.open(&plugin);
        plugin.close_editor();
    }
    assert_eq!((desktop.editor(), call_windows()), (None, windows));
}

pub fn the_library_is_freed_after_a_removal_from_another_thread() {
    let plugin = Vst3::new(Variant::Plain);
    thread::spawn(|| drop(plugin)).join().unwrap();
    assert_ne!(unsafe { FreeLibrary(GetModuleHandleW(w!("Aliquot.vst3"))) }, 0);
    assert!(call_windows() > 0, "no window was left behind, so this tried nothing");
}
