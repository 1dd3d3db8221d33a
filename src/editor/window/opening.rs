//! The app inside one native window: its frames, its keys and its size.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Vec2, ViewportCommand, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{Frame, KeyCapture, NiceEguiApp};

use super::embedding::Resizer;
use super::{Window, logical};
use crate::editor::size::follow_zoom;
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
    /// That of the last frame, once there has been one.
    shown_zoom: Option<f32>,
    keys: KeyCapture,
    /// Times, each with the size to ask for.
    reminders: Vec<(f64, Vec2)>,
}

impl Opening {
    pub(super) fn new(window: Window, resizer: Option<Resizer>) -> Self {
        window.0.openings.fetch_add(1, Relaxed);
        Self {
            frame_scale: window.scale(),
            shown_zoom: None,
            window,
            resizer,
            keys: KeyCapture::IgnoreAll,
            reminders: Vec::new(),
        }
    }

    /// `size` includes the zoom.
    fn resize(&mut self, context: &egui::Context, size: Vec2) {
        match &mut self.resizer {
            Some(resizer) => resizer.ask(logical(size).into(), self.window.scale().into()),
            None => context.send_viewport_cmd(ViewportCommand::InnerSize(size / context.zoom_factor())),
        }
    }
}

impl NiceEguiApp for Opening {
    fn build(&mut self, context: egui::Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        theme::fall_back_on_system_fonts(&context);
        frame.set_key_capture(self.keys.clone());
        self.window.0.scale.store(frame.baseview_window().scale_factor() as f32, Relaxed);
        self.window.app().open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let is_first = self.shown_zoom.is_none();
        let shown_zoom = self.shown_zoom.get_or_insert(ui.ctx().zoom_factor());
        // In the first frame of a zoomed window, egui has only a guess at its size.
        if is_first && *shown_zoom != 1.0 {
            return ui.ctx().request_repaint();
        }
        let window = frame.baseview_window().size().logical;
        let window = vec2(window.width as f32, window.height as f32);
        let mut app = self.window.app();
        app.has_audio_failed = self.window.0.has_audio_failed.load(Relaxed);
        app.show(ui);
        self.window.0.zoom.store(app.instance.zoom, Relaxed);
        follow_zoom(ui.ctx(), shown_zoom, app.instance.zoom, window);
        // Hosts load state to undo, too, so a window that is open keeps its size.
        if app.instance.is_freshly_loaded {
            self.window.remember(window);
        }
        let (wanted_size, keys) = (app.instance.wanted_size.take(), app.wanted_keys(ui.ctx()));
        drop(app);
        let is_rescaled = std::mem::replace(&mut self.frame_scale, self.window.scale()) != self.frame_scale;
        let now = ui.input(|input| input.time);
        if let Some(size) = wanted_size.or_else(|| is_rescaled.then(|| self.window.zoomed_size())) {
            self.resize(ui.ctx(), size);
            self.reminders = REMINDER_SECONDS.map(|seconds| (now + seconds, size)).into();
        } else if let Some((_, size)) = self.reminders.extract_if(.., |(time, _)| *time <= now).last()
            && (window - size).max_elem() > 1.0
        {
            self.resize(ui.ctx(), size);
        }

        if keys != self.keys && keys != KeyCapture::IgnoreAll {
            // Without the focus, a click in the field asks for it again.
            let _ = frame.baseview_window().focus();
        }
        frame.set_key_capture(keys.clone());
        self.keys = keys;
    }

    fn resized(&mut self, size: WindowSize) {
        // The framework has folded the zoom into both.
        let zoom = f64::from(self.shown_zoom.unwrap_or(1.0));
        self.window.0.scale.store((size.scale_factor / zoom) as f32, Relaxed);
        // Until the host's frame has followed a new scale, the size is not the player's.
        if self.window.scale() == self.frame_scale {
            self.window.remember(vec2((size.logical.width * zoom) as f32, (size.logical.height * zoom) as f32));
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
