//! The host's frame, at the screen's origin, and a hand on its mouse and keys.

#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(not(windows), path = "x11.rs")]
mod system;

pub use system::*;

use crate::plugin::{Plugin, Size};

impl Desktop {
    /// Returns the size that the plugin gave beforehand.
    #[track_caller]
    pub fn open(&self, plugin: &impl Plugin) -> Size {
        let size = plugin.create_editor();
        self.attach(plugin, size);
        size
    }

    #[track_caller]
    pub fn attach(&self, plugin: &impl Plugin, size: Size) {
        self.resize(size);
        assert!(plugin.attach(self.frame));
        self.wait_for_picture(plugin);
    }
}
