//! The native window. The framework fixes an editor's size before a project is loaded and never says that a window
//! has closed, so each opening gets an editor of its own.

mod embedding;
mod opening;
mod screen;

use std::error::Error;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use egui::{Vec2, vec2};
use embedding::{Embedded, Host};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, RepaintNotifier, baseview, create_egui_editor};
use opening::Opening;
use screen::Screen;

use super::app::App;
use crate::state::HostParams;

pub(super) const USUAL_SIZE: Vec2 = vec2(1100.0, 700.0);
pub(super) const SMALLEST_SIZE: Vec2 = vec2(1000.0, 640.0);
pub(super) const LARGEST_SIZE: Vec2 = vec2(3840.0, 2160.0);

/// The pixels a point that a host may suggest.
const SCALES: RangeInclusive<f64> = 0.5..=4.0;

/// Width and height in points, such as `1100x700`.
const SIZE_FIELD: &str = "editor.size";

#[derive(Clone)]
pub(crate) struct Window(Arc<Shared>);

struct Shared {
    params: Arc<HostParams>,
    app: Mutex<App>,
    /// A host may open a new window before the old one has gone.
    openings: AtomicUsize,
    /// Pixels a point, as the last window had them. It is 0 before the first.
    scale: AtomicF32,
    screen: OnceLock<Screen>,
    /// Set by the audio thread.
    has_audio_failed: AtomicBool,
}

impl Window {
    pub(super) fn new(params: Arc<HostParams>, app: App) -> Self {
        Self(Arc::new(Shared {
            params,
            app: Mutex::new(app),
            openings: 0.into(),
            scale: AtomicF32::new(0.0),
            screen: OnceLock::new(),
            has_audio_failed: false.into(),
        }))
    }

    pub(super) fn is_open(&self) -> bool {
        self.0.openings.load(Relaxed) > 0
    }

    pub(super) fn app(&self) -> MutexGuard<'_, App> {
        self.0.app.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn set_audio_failed(&self, has_failed: bool) {
        self.0.has_audio_failed.store(has_failed, Relaxed);
    }

    fn screen(&self) -> &Screen {
        self.0.screen.get_or_init(Screen::find)
    }

    fn scale(&self) -> f32 {
        Some(self.0.scale.load(Relaxed)).filter(|&scale| scale > 0.0).unwrap_or_else(|| self.screen().scale)
    }

    /// A project may come from a larger screen, and the corner must stay within reach.
    fn points(&self) -> Vec2 {
        let size = stored_size(&self.0.params);
        if self.is_open() { size } else { size.min(self.screen().room.floor()).max(SMALLEST_SIZE) }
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
        let size = self.points();
        store_size(&self.0.params, size);
        let state = EguiEditorState::from_size(logical(size), 1.0);
        let settings = EguiNiceSettings::new().with_tile("Aliquot").with_resize_hint(self.resize_hint());
        let fallback_scale_factor = fallback_scale_factor.filter(|scale| SCALES.contains(scale));
        let (host, methods) = Host::share(methods);
        let opening = Opening::new(self.clone(), host.as_ref().map(|host| host.resizer.clone()));
        let editor =
            create_egui_editor(state, RepaintNotifier::new(), settings, opening).ok_or("there is no window")?;
        Ok(embedding::embed(editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, methods)?, host))
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(logical(self.points()).into(), self.scale().into())
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable().with_min_max_logical_size(Some(logical(SMALLEST_SIZE)), Some(logical(LARGEST_SIZE)))
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: The caller makes the same promise: that no other code in this process opens windows.
        unsafe { baseview::assume_standalone_in_process() }
    }
}
