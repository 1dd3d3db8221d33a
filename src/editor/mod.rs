//! The plugin's window.
//!
//! `window` ties an `App` to the host. The app draws `header`, `footer` and one of four views, and lends each the
//! `Instance`: its parameters and their history, its live sound, its worker and the file dialog.

mod acoustics;
mod app;
mod drops;
mod edits;
mod examples;
mod failure;
mod file_dialog;
mod footer;
mod harmony;
mod header;
mod history;
mod instance;
mod intervals;
mod keys;
mod live;
mod play;
mod preferences;
mod recording;
mod size;
mod sound;
mod source_bar;
#[cfg(any(test, feature = "benchmarks"))]
pub(crate) mod test_stand;
#[cfg(test)]
mod tests;
mod theme;
mod tone;
mod widgets;
mod window;
mod worker;
mod zoom_menu;

use std::sync::Arc;

pub(crate) use window::Window;

use crate::engine::TapReader;
use crate::state::HostParams;

/// The editor's part of a plugin instance. It outlives any one opening of the window.
pub(crate) struct Handle(Window);

impl Handle {
    pub(crate) fn new(params: Arc<HostParams>, taps: TapReader, has_aux: bool) -> Self {
        Self(Window::new(Arc::clone(&params), app::App::new(params, taps, has_aux)))
    }

    pub(crate) fn window(&mut self) -> Option<Window> {
        Some(self.0.clone())
    }

    /// The audio thread asks this at every block.
    pub(crate) fn is_open(&self) -> bool {
        self.0.is_open()
    }

    /// Whether the engine has panicked, which the window then says.
    pub(crate) fn set_audio_failed(&self, has_failed: bool) {
        self.0.set_audio_failed(has_failed);
    }
}

impl Drop for Handle {
    /// A host may unload the library next, so no thread of ours can be left running, even if a window lingers.
    fn drop(&mut self) {
        self.0.app().instance.worker.stop();
    }
}
