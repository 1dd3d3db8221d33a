//! The app inside one native window: its frames, its keys and its size.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Popup, Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, Key, KeyCapture, NiceEguiApp};

use super::embedding::Resizer;
use super::{Window, logical, store_size, stored_size};
use crate::editor::theme;

/// Ardour lowers its frame's minimum only after it has tried the size. So a window that has stayed too large asks again,
/// so many seconds after it first did.
const REMINDER_SECONDS: [f64; 2] = [0.3, 1.0];

pub(super) struct Opening {
    window: Window,
    /// Without one, the window resizes itself.
    resizer: Option<Resizer>,
    /// The pixels a point that the host's frame was sized for.
    frame_scale: f32,
    keys: KeyCapture,
    /// Times, each with the size to ask for.
    reminders: Vec<(f64, Vec2)>,
}

impl Opening {
    pub(super) fn new(window: Window, resizer: Option<Resizer>) -> Self {
        window.0.openings.fetch_add(1, Relaxed);
        Self { frame_scale: window.scale(), window, resizer, keys: KeyCapture::IgnoreAll, reminders: Vec::new() }
    }

    fn resize(&mut self, context: &egui::Context, size: Vec2) {
        match &mut self.resizer {
            Some(resizer) => resizer.ask(logical(size).into(), context.pixels_per_point().into()),
            None => context.send_viewport_cmd(ViewportCommand::InnerSize(size)),
        }
    }
}

impl NiceEguiApp for Opening {
    fn build(&mut self, context: egui::Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        frame.set_key_capture(self.keys.clone());
        self.window.0.scale.store(frame.baseview_window().scale_factor() as f32, Relaxed);
        self.window.app().open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let mut app = self.window.app();
        app.has_audio_failed = self.window.0.has_audio_failed.load(Relaxed);
        app.show(ui);
        // Hosts load state to undo, too, so a window that is open keeps its size.
        if app.instance.is_freshly_loaded {
            store_size(&app.instance.params, ui.ctx().content_rect().size());
        }
        let wanted_size = app.instance.wanted_size.take();
        drop(app);
        let is_rescaled = std::mem::replace(&mut self.frame_scale, self.window.scale()) != self.frame_scale;
        let now = ui.input(|input| input.time);
        if let Some(size) = wanted_size.or_else(|| is_rescaled.then(|| stored_size(&self.window.0.params))) {
            self.resize(ui.ctx(), size);
            self.reminders = REMINDER_SECONDS.map(|seconds| (now + seconds, size)).into();
        } else if let Some((_, size)) = self.reminders.extract_if(.., |(time, _)| *time <= now).last()
            && (ui.ctx().content_rect().size() - size).max_elem() > 1.0
        {
            self.resize(ui.ctx(), size);
        }

        let keys = wanted_keys(ui.ctx());
        if keys != self.keys && keys != KeyCapture::IgnoreAll {
            // Without the focus, a click in the field asks for it again.
            let _ = frame.baseview_window().focus();
        }
        frame.set_key_capture(keys.clone());
        self.keys = keys;
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.0.scale.store(size.scale_factor as f32, Relaxed);
        // Until the host's frame has followed a new scale, the size is not the player's.
        if self.window.scale() == self.frame_scale {
            store_size(&self.window.0.params, vec2(size.logical.width as f32, size.logical.height as f32));
        }
    }
}

impl Drop for Opening {
    fn drop(&mut self) {
        if self.window.0.openings.fetch_sub(1, Relaxed) == 1 {
            self.window.app().close();
        }
    }
}

/// All others go to the host.
fn wanted_keys(context: &egui::Context) -> KeyCapture {
    if context.text_edit_focused() {
        KeyCapture::CaptureAll
    } else if Popup::is_any_open(context) || context.memory(|memory| memory.top_modal_layer().is_some()) {
        KeyCapture::CaptureKeys(vec![Key::Named(keyboard_types::NamedKey::Escape)])
    } else {
        KeyCapture::IgnoreAll
    }
}
