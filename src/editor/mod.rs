//! The plugin's window.

use std::sync::Arc;

use crate::engine::TapReader;
use crate::plugin::HostParams;

pub(crate) type Window = ();

/// The editor's part of a plugin instance. It outlives any one opening of the window.
pub(crate) struct Handle;

impl Handle {
    pub(crate) fn new(_: Arc<HostParams>, _: TapReader, _has_aux: bool) -> Self {
        Self
    }

    pub(crate) fn window(&mut self) -> Option<Window> {
        None
    }

    /// The audio thread asks this at every block.
    pub(crate) fn is_open(&self) -> bool {
        false
    }
}
