//! On Windows the editor lives on the host's thread, and moves only while that thread takes its messages.

use std::ptr::{null, null_mut};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{HWND, POINT, RECT};
use windows_sys::Win32::UI::HiDpi::{DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2, SetProcessDpiAwarenessContext};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::plugin::{Plugin, Size};

/// The keys that have reached a frame, which is where a DAW looks for its shortcuts.
static KEYS: Mutex<Vec<VIRTUAL_KEY>> = Mutex::new(Vec::new());

pub type Frame = usize;

pub struct Desktop {
    pub frame: Frame,
}

impl Desktop {
    pub fn new() -> Self {
        let (class, name, none) = (w!("#32770"), w!("Test host"), null_mut());
        unsafe {
            SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2);
            let style = WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN;
            let frame = CreateWindowExW(0, class, name, style, 0, 0, 1, 1, none, none, none, null());
            SetForegroundWindow(frame);
            Self { frame: frame as Frame }
        }
    }

    pub fn resize(&self, (width, height): Size) {
        unsafe { MoveWindow(self.frame as HWND, 0, 0, width as i32, height as i32, 1) };
    }

    pub fn destroy(&self) {
        unsafe { DestroyWindow(self.frame as HWND) };
    }

    /// Under Wine, OpenGL's pixels cannot be read back. So this waits until nothing is left to paint.
    #[track_caller]
    pub fn wait_for_picture(&self, plugin: &impl Plugin) {
        plugin.wait_until("the editor was shown", |_| {
            self.editor().is_some_and(|own| unsafe { IsWindowVisible(own) } != 0)
        });
        plugin.idle_for(1.0);
    }

    pub fn editor(&self) -> Option<HWND> {
        Some(unsafe { GetWindow(self.frame as HWND, GW_CHILD) }).filter(|editor| !editor.is_null())
    }

    pub fn editor_size(&self) -> Size {
        let mut area = RECT::default();
        unsafe { GetClientRect(self.editor().unwrap(), &mut area) };
        (area.right as u32, area.bottom as u32)
    }

    /// Those since the last call, without modifiers.
    pub fn keys(&self) -> Vec<VIRTUAL_KEY> {
        KEYS.lock().unwrap().drain(..).filter(|key| ![VK_CONTROL, VK_SHIFT].contains(key)).collect()
    }
}

pub fn take_messages() {
    let mut message = MSG::default();
    let start = Instant::now();
    // A window that paints slowly always has another message.
    while start.elapsed().as_millis() < 100 && unsafe { PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) } != 0 {
        if message.message == WM_KEYDOWN {
            KEYS.lock().unwrap().push(message.wParam as VIRTUAL_KEY);
        } else {
            unsafe { DispatchMessageW(&message) };
        }
    }
}

/// Does what xdotool would, for those of its words that the cases use.
pub fn act(script: &str) {
    let mut words = script.split(' ').filter(|word| *word != "--");
    while let Some(command) = words.next() {
        let mut number = || words.next().unwrap().parse::<f32>().unwrap();
        match command {
            "mousemove" => move_pointer(POINT::default(), number(), number()),
            "mousemove_relative" => {
                let mut from = POINT::default();
                unsafe { GetCursorPos(&mut from) };
                move_pointer(from, number(), number());
            }
            "sleep" => pass_time(number()),
            "mousedown" | "mouseup" | "click" => match (command, number() as u8) {
                ("mousedown", 1) => mouse(MOUSEEVENTF_LEFTDOWN, 0),
                ("mouseup", 1) => mouse(MOUSEEVENTF_LEFTUP, 0),
                ("click", 1) => act("mousedown 1 mouseup 1"),
                ("click", 5) => mouse(MOUSEEVENTF_WHEEL, -120),
                unknown => panic!("{unknown:?} is not provided for"),
            },
            "key" => words.by_ref().for_each(press),
            "type" => words.by_ref().flat_map(str::encode_utf16).for_each(send_text),
            unknown => panic!("{unknown} is not provided for"),
        }
        pass_time(0.02);
    }
}

fn pass_time(seconds: f32) {
    let start = Instant::now();
    while start.elapsed().as_secs_f32() < seconds {
        std::thread::sleep(Duration::from_millis(5));
        take_messages();
    }
}

fn move_pointer(from: POINT, right: f32, down: f32) {
    unsafe { SetCursorPos(from.x + right as i32, from.y + down as i32) };
}

fn mouse(flags: MOUSE_EVENT_FLAGS, wheel: i32) {
    unsafe { mouse_event(flags, 0, 0, wheel, 0) };
}

/// Such as `ctrl+z`.
fn press(chord: &str) {
    let keys = Vec::from_iter(chord.split('+').map(|name| match name {
        "ctrl" => VK_CONTROL,
        "shift" => VK_SHIFT,
        "space" => VK_SPACE,
        "minus" => VK_OEM_MINUS,
        "Return" => VK_RETURN,
        "Caps_Lock" => VK_CAPITAL,
        letter => letter.parse::<char>().unwrap().to_ascii_uppercase() as VIRTUAL_KEY,
    }));
    for (key, flags) in keys.iter().map(|&key| (key, 0)).chain(keys.iter().rev().map(|&key| (key, KEYEVENTF_KEYUP))) {
        unsafe { keybd_event(key as u8, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0) };
        pass_time(0.05);
    }
}

/// As an input method does, or a keyboard on the screen.
fn send_text(unit: u16) {
    for flags in [KEYEVENTF_UNICODE, KEYEVENTF_UNICODE | KEYEVENTF_KEYUP] {
        let key = KEYBDINPUT { wScan: unit, dwFlags: flags, ..KEYBDINPUT::default() };
        unsafe {
            SendInput(1, &INPUT { r#type: INPUT_KEYBOARD, Anonymous: INPUT_0 { ki: key } }, size_of::<INPUT>() as i32)
        };
        pass_time(0.05);
    }
}
