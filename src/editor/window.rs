//! The native window. The framework fixes an editor's size before a project is loaded and never says that a window
//! has closed, so each opening gets an editor of its own.

use std::error::Error;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Vec2, vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, KeyCapture, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};

use super::app::App;
use super::theme;
use crate::plugin::HostParams;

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
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        host: GuiContext,
        methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<EguiEditorHandle>, Box<dyn Error>> {
        let state = EguiEditorState::from_size(logical(stored_size(&self.0.params)), 1.0);
        let settings = EguiNiceSettings::new().with_tile("Aliquot").with_resize_hint(self.resize_hint());
        self.0.openings.fetch_add(1, Relaxed);
        let editor = create_egui_editor(state, RepaintNotifier::new(), settings, Opening(self.clone()));
        editor.ok_or("the window cannot be made")?.spawn(parent, wait_for_parent, fallback_scale_factor, host, methods)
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
struct Opening(Window);

impl NiceEguiApp for Opening {
    fn build(&mut self, context: egui::Context, host: GuiContext, frame: &mut Frame) -> Result<(), HandlerError> {
        theme::install(&context);
        self.0.0.scale.store(frame.baseview_window().scale_factor() as f32, Relaxed);
        self.0.app().open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        self.0.app().show(ui);
        let is_typing = ui.ctx().text_edit_focused();
        frame.set_key_capture(if is_typing { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
    }

    fn resized(&mut self, size: WindowSize) {
        self.0.0.scale.store(size.scale_factor as f32, Relaxed);
        store_size(&self.0.0.params, vec2(size.logical.width as f32, size.logical.height as f32));
    }
}

impl Drop for Opening {
    fn drop(&mut self) {
        if self.0.0.openings.fetch_sub(1, Relaxed) == 1 {
            self.0.app().close();
        }
    }
}
