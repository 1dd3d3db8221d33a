//! The native window. The framework fixes an editor's size before a project is loaded and never says that a window
//! has closed, so each opening gets an editor of its own.

mod embedding;

use std::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Vec2, ViewportCommand, vec2};
use embedding::{Embedded, Host, Resizer};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, RepaintNotifier, create_egui_editor,
};

use super::app::App;
use super::theme;
use crate::state::HostParams;

pub(super) const USUAL_SIZE: Vec2 = vec2(1100.0, 700.0);
pub(super) const SMALLEST_SIZE: Vec2 = vec2(1000.0, 640.0);
pub(super) const LARGEST_SIZE: Vec2 = vec2(3840.0, 2160.0);

/// Width and height in points, such as `1100x700`.
const SIZE_FIELD: &str = "editor.size";

#[derive(Clone)]
pub(crate) struct Window(Arc<Shared>);

struct Shared {
    params: Arc<HostParams>,
    app: Mutex<App>,
    /// A host may open a new window before the old one has gone.
    openings: AtomicUsize,
    /// Pixels a point, as the last window had them.
    scale: AtomicF32,
}

impl Window {
    pub(super) fn new(params: Arc<HostParams>, app: App) -> Self {
        Self(Arc::new(Shared { params, app: Mutex::new(app), openings: 0.into(), scale: AtomicF32::new(1.0) }))
    }

    pub(super) fn is_open(&self) -> bool {
        self.0.openings.load(Relaxed) > 0
    }

    pub(super) fn app(&self) -> MutexGuard<'_, App> {
        self.0.app.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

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

fn logical(size: Vec2) -> LogicalSize<f32> {
    LogicalSize::new(size.x, size.y)
}

impl Editor for Window {
    type Handle = Embedded;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        context: GuiContext,
        methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Embedded>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(logical(stored_size(&self.0.params)), 1.0);
        let settings = EguiNiceSettings::new().with_tile("Aliquot").with_resize_hint(self.resize_hint());
        self.0.openings.fetch_add(1, Relaxed);
        let (host, methods) = Host::share(methods);
        let opening = Opening { window: self.clone(), resizer: host.as_ref().map(|host| host.resizer.clone()) };
        let editor =
            create_egui_editor(state, RepaintNotifier::new(), settings, opening).ok_or("there is no window")?;
        Ok(embedding::embed(editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, methods)?, host))
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(logical(stored_size(&self.0.params)).into(), self.0.scale.load(Relaxed).into())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_logical_size(logical(SMALLEST_SIZE))
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: The caller makes the same promise: that no other code in this process opens windows.
        unsafe { baseview::assume_standalone_in_process() }
    }
}

/// Lives as long as one window does.
struct Opening {
    window: Window,
    /// Without one, the window resizes itself.
    resizer: Option<Resizer>,
}

impl NiceEguiApp for Opening {
    fn build(&mut self, context: egui::Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        self.window.0.scale.store(frame.baseview_window().scale_factor() as f32, Relaxed);
        self.window.app().open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        let mut app = self.window.app();
        app.show(ui);
        // Hosts load state to undo, too, so a window that is open keeps its size.
        if app.instance.is_freshly_loaded {
            store_size(&app.instance.params, ui.ctx().content_rect().size());
        }
        let wanted_size = app.instance.wanted_size.take();
        drop(app);
        match (wanted_size, &mut self.resizer) {
            (Some(size), Some(resizer)) => resizer.ask(logical(size).into(), ui.pixels_per_point().into()),
            (Some(size), None) => ui.ctx().send_viewport_cmd(ViewportCommand::InnerSize(size)),
            (None, _) => {}
        }
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
    }

    fn resized(&mut self, size: WindowSize) {
        self.window.0.scale.store(size.scale_factor as f32, Relaxed);
        store_size(&self.window.0.params, vec2(size.logical.width as f32, size.logical.height as f32));
    }
}

impl Drop for Opening {
    fn drop(&mut self) {
        if self.window.0.openings.fetch_sub(1, Relaxed) == 1 {
            self.window.app().close();
        }
    }
}
