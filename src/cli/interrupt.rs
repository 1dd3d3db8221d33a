//! Turns Ctrl-C into an error, so that unfinished outputs are removed on the way out.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Failure;

/// What shells report for a program that Ctrl-C has ended.
const INTERRUPTED_STATUS: i32 = 130;

/// From its first call on, Ctrl-C waits for the next one. A second Ctrl-C does not wait.
pub(super) fn check() -> Result<(), Failure> {
    static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        // Without a handler, Ctrl-C still ends the program.
        let _ = ctrlc::set_handler(|| {
            if IS_INTERRUPTED.swap(true, Relaxed) {
                std::process::exit(INTERRUPTED_STATUS);
            }
        });
    });
    if IS_INTERRUPTED.load(Relaxed) { Err("interrupted; nothing was written".into()) } else { Ok(()) }
}
