//! The native window. The framework fixes an editor's size before a project is loaded and never says that a window
//! has closed, so each opening gets an editor of its own.

mod embedding;
mod opening;
mod screen;

use std::error::Error;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use egui::Vec2;
use embedding::{Embedded, Host};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, RepaintNotifier, baseview, create_egui_editor};
use opening::Opening;
use screen::Screen;

use super::app::App;
use super::size::{LARGEST_SIZE, LEAST_ZOOM, SMALLEST_SIZE, fitted_zoom, store_size, stored_size, window_size};
use crate::state::HostParams;

/// The pixels a point that a host may suggest.
const SCALES: RangeInclusive<f64> = 0.5..=4.0;

#[derive(Clone)]
pub(crate) struct Window(Arc<Shared>);

struct Shared {
    params: Arc<HostParams>,
    app: Mutex<App>,
    /// A host may open a new window before the old one has gone.
    openings: AtomicUsize,
    /// Pixels a point, as the last window had them. It is 0 before the first.
    scale: AtomicF32,
    /// The app's, for the host's thread.
    zoom: Arc<AtomicF32>,
    /// Of the open window, with the zoom.
    size: Mutex<Vec2>,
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
            zoom: Arc::new(AtomicF32::new(1.0)),
            size: Mutex::default(),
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

    fn zoom(&self) -> f32 {
        self.0.zoom.load(Relaxed)
    }

    /// With the zoom. The next opening takes up any that the player has chosen in another instance.
    fn zoomed_size(&self) -> Vec2 {
        if self.is_open() {
            let size = *self.0.size.lock().unwrap_or_else(PoisonError::into_inner);
            return size.clamp(SMALLEST_SIZE * self.zoom(), LARGEST_SIZE);
        }
        let (room, mut app) = (self.screen().room, self.app());
        let instance = &mut app.instance;
        instance.preferences.read();
        (instance.zoom, instance.screen_room) = (fitted_zoom(instance.preferences.zoom(), room), room);
        self.0.zoom.store(instance.zoom, Relaxed);
        window_size(stored_size(&self.0.params), instance.zoom, room)
    }

    /// The project keeps the size without the zoom, which belongs to the player.
    fn remember(&self, size: Vec2) {
        *self.0.size.lock().unwrap_or_else(PoisonError::into_inner) = size;
        store_size(&self.0.params, size / fitted_zoom(self.zoom(), size));
    }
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
        let size = self.zoomed_size();
        self.remember(size);
        let state = EguiEditorState::from_size(logical(size / self.zoom()), self.zoom());
        let settings = EguiNiceSettings::new().with_tile("Aliquot").with_resize_hint(self.resize_hint());
        let fallback_scale_factor = fallback_scale_factor.filter(|scale| SCALES.contains(scale));
        let (host, methods) = Host::share(methods);
        let opening = Opening::new(self.clone(), host.as_ref().map(|host| host.resizer.clone()));
        let editor =
            create_egui_editor(state, RepaintNotifier::new(), settings, opening).ok_or("there is no window")?;
        let spawned = editor.spawn(parent, wait_for_parent, fallback_scale_factor, context, methods)?;
        Ok(embedding::embed(spawned, host, Arc::clone(&self.0.zoom)))
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(logical(self.zoomed_size()).into(), self.scale().into())
    }

    /// It holds for a whole opening, so it allows for any zoom.
    fn resize_hint(&self) -> ResizeHint {
        let smallest = SMALLEST_SIZE * LEAST_ZOOM;
        ResizeHint::resizable().with_min_max_logical_size(Some(logical(smallest)), Some(logical(LARGEST_SIZE)))
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: The caller makes the same promise: that no other code in this process opens windows.
        unsafe { baseview::assume_standalone_in_process() }
    }
}
