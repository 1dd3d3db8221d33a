//! Turns Ctrl-C into an error, so that unfinished outputs are removed on the way out.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What shells report for a program that Ctrl-C has ended.
const INTERRUPTED_STATUS: i32 = 130;

#[derive(Debug, thiserror::Error)]
#[error("interrupted; nothing was written")]
pub(super) struct Interrupted;

/// From its first call on, Ctrl-C waits for the next one. A second Ctrl-C does not wait.
pub(super) fn check() -> Result<(), Interrupted> {
    static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        keeping_ignored_signals(|| {
            // Without a handler, Ctrl-C still ends the program.
            let _ = ctrlc::set_handler(|| {
                if IS_INTERRUPTED.swap(true, Relaxed) {
                    std::process::exit(INTERRUPTED_STATUS);
                }
            });
        });
    });
    if IS_INTERRUPTED.load(Relaxed) { Err(Interrupted) } else { Ok(()) }
}

/// `nohup` starts a program with hang-ups ignored, and a script its background jobs with Ctrl-C ignored. ctrlc takes
/// over these signals regardless.
#[cfg(unix)]
fn keeping_ignored_signals(set_handler: impl FnOnce()) {
    let is_ignored = |&signal: &libc::c_int| {
        // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    };
    let ignored: Vec<_> = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM].into_iter().filter(is_ignored).collect();
    set_handler();
    for signal in ignored {
        // SAFETY: ignoring a signal installs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(set_handler: impl FnOnce()) {
    set_handler();
}
