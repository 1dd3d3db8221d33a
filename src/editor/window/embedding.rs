//! Lets the host resize the window, in place of the window resizing itself.
//!
//! The framework resizes its own window first and tells the host afterwards. Under X11, a JUCE host undoes that at
//! once. When the host is asked first, the window simply follows its parent.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, SpawnedEditor,
};
use nice_plug::prelude::AtomicF32;
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::{SCALES, logical, screen};
use crate::editor::size::SMALLEST_SIZE;

/// The window's thread leaves a size here, and wakes the host's main thread to pass it on.
#[derive(Clone)]
pub(super) struct Resizer {
    caller: Arc<Mutex<Box<dyn HostMainThreadCaller>>>,
    /// With the pixels a point.
    wanted: Arc<Mutex<Option<(Size, f64)>>>,
}

impl Resizer {
    pub(super) fn ask(&mut self, size: Size, scale: f64) {
        *self.wanted.lock().unwrap_or_else(PoisonError::into_inner) = Some((size, scale));
        self.call_main_thread();
    }
}

impl HostMainThreadCaller for Resizer {
    fn call_main_thread(&mut self) {
        self.caller.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
    }
}

/// The host's methods, which we share with the framework. They stay on the main thread.
#[derive(Clone)]
pub(super) struct Host {
    callbacks: Rc<RefCell<Box<dyn HostCallbacks>>>,
    pub resizer: Resizer,
}

impl Host {
    /// Also returns what the framework gets in place of `methods`. Other systems keep the framework's own way.
    pub(super) fn share(methods: Option<HostMethods>) -> (Option<Self>, Option<HostMethods>) {
        match methods {
            Some(HostMethods { callbacks, main_thread_caller }) if cfg!(target_os = "linux") => {
                let resizer = Resizer { caller: Arc::new(Mutex::new(main_thread_caller)), wanted: Arc::default() };
                let host = Self { callbacks: Rc::new(RefCell::new(callbacks)), resizer: resizer.clone() };
                (
                    Some(host.clone()),
                    Some(HostMethods { callbacks: Box::new(host), main_thread_caller: Box::new(resizer) }),
                )
            }
            methods => (None, methods),
        }
    }
}

impl HostCallbacks for Host {
    /// The framework reports sizes that the host's own frame gave the window. Ardour's frame first gives it the old
    /// one again, and asking for that would undo the resize.
    fn request_resize(&mut self, _: Size, _: f64) -> Result<(), Box<dyn Error>> {
        Ok(())
    }

    fn destroyed(&mut self) {
        if let Ok(mut callbacks) = self.callbacks.try_borrow_mut() {
            callbacks.destroyed();
        }
    }
}

pub(crate) struct Embedded(EguiEditorHandle);

pub(crate) struct EmbeddedWindow {
    window: baseview::Window,
    host: Option<Host>,
    unmeasured_frame: Cell<Option<ParentWindowHandle>>,
    /// The pixels in one unit of the host's sizes.
    host_unit: Cell<f64>,
    zoom: Arc<AtomicF32>,
}

impl EmbeddedWindow {
    /// Qtractor takes CLAP's pixels for points, which shows in a frame that is too large by the screen's scale.
    fn learn_host_unit(&self, host: &Host) {
        let own = self.window.size();
        let frame = self.unmeasured_frame.take().filter(|_| own.scale_factor > 1.0).and_then(screen::measure);
        let too_large = egui::vec2(own.physical.width as f32, own.physical.height as f32) * own.scale_factor as f32;
        if frame.is_some_and(|frame| (frame - too_large).length() < 2.0) {
            self.host_unit.set(own.scale_factor);
            host.resizer.clone().ask(own.logical.into(), own.scale_factor);
        }
    }
}

fn scaled(size: NativeSize<u32>, factor: f64) -> NativeSize<u32> {
    let [width, height] = [size.width, size.height].map(|side| (f64::from(side) * factor).round() as u32);
    NativeSize::new(width, height)
}

pub(super) fn embed(
    spawned: SpawnedEditor<EguiEditorHandle>,
    host: Option<Host>,
    zoom: Arc<AtomicF32>,
) -> SpawnedEditor<Embedded> {
    let window =
        EmbeddedWindow { window: spawned.window, host, unmeasured_frame: None.into(), host_unit: 1.0.into(), zoom };
    SpawnedEditor { handle: Embedded(spawned.handle), window }
}

impl EditorHandle for Embedded {
    type Window = EmbeddedWindow;
    type Error = baseview::Error;

    fn host_main_thread_callback(&self, own: &EmbeddedWindow) {
        self.0.host_main_thread_callback(&own.window);
        let Some(host) = &own.host else { return };
        own.learn_host_unit(host);
        let wanted = host.resizer.wanted.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let (Some((size, scale)), Ok(mut callbacks)) = (wanted, host.callbacks.try_borrow_mut()) {
            // A host that refuses leaves the window as it is.
            let _ = callbacks.request_resize(size, scale / own.host_unit.get());
        }
    }

    fn run_until_closed(own: EmbeddedWindow) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(own.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, own: &EmbeddedWindow) -> Result<(), Self::Error> {
        own.unmeasured_frame.set(Some(parent));
        self.0.set_parent(parent, &own.window)
    }

    fn show(&self, own: &EmbeddedWindow) -> Result<(), Self::Error> {
        self.0.show(&own.window)
    }

    fn hide(&self, own: &EmbeddedWindow) -> Result<(), Self::Error> {
        self.0.hide(&own.window)
    }

    fn set_size(&self, size: NativeSize<u32>, own: &EmbeddedWindow) -> Result<(), Self::Error> {
        // A frame may be too small for us, and we still fill it. A huge one would exhaust the memory.
        let allowed = self.adjust_size(size, own).unwrap_or(size);
        let fit = |given: u32, allowed: u32| given.min(allowed).max(1);
        let size = NativeSize::new(fit(size.width, allowed.width), fit(size.height, allowed.height));
        self.0.set_size(scaled(size, own.host_unit.get()), &own.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, own: &EmbeddedWindow) -> Option<NativeSize<u32>> {
        let unit = own.host_unit.get();
        let least = logical(SMALLEST_SIZE * own.zoom.load(Relaxed));
        let (size, least) =
            (scaled(size, unit), NativeSize::<u32>::from_size(least.into(), own.window.size().scale_factor));
        let size = NativeSize::new(size.width.max(least.width), size.height.max(least.height));
        self.0.adjust_size(size, &own.window).map(|size| scaled(size, 1.0 / unit))
    }

    fn set_fallback_scale_factor(&self, scale: f64, own: &EmbeddedWindow) -> Result<(), Self::Error> {
        if SCALES.contains(&scale) { self.0.set_fallback_scale_factor(scale, &own.window) } else { Ok(()) }
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, value: f32) {
        self.0.param_value_changed(id, value);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
