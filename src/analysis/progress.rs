//! How long work reports its progress and learns that it should stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use atomic_float::AtomicF32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the analysis was cancelled")]
pub(crate) struct Cancelled;

/// Clones share their state, so one thread can watch and cancel what another works on.
#[derive(Debug, Clone)]
pub(crate) struct Progress {
    shared: Arc<Shared>,
    /// The share of the whole job that this handle's 0 to 1 stands for.
    start: f32,
    span: f32,
}

#[derive(Debug, Default)]
struct Shared {
    fraction: AtomicF32,
    cancelled: AtomicBool,
}

impl Default for Progress {
    fn default() -> Self {
        Self { shared: Arc::default(), start: 0.0, span: 1.0 }
    }
}

impl Progress {
    /// Records that `fraction` of this handle's work is done.
    pub(crate) fn report(&self, fraction: f32) -> Result<(), Cancelled> {
        self.shared.fraction.store(self.start + self.span * fraction.clamp(0.0, 1.0), Relaxed);
        if self.shared.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// A handle for one step, which takes this one from `from` to `to`.
    pub(crate) fn part(&self, from: f32, to: f32) -> Self {
        Self { shared: Arc::clone(&self.shared), start: self.start + self.span * from, span: self.span * (to - from) }
    }

    /// How much of the whole job is done, from 0 to 1.
    pub(crate) fn fraction(&self) -> f32 {
        self.shared.fraction.load(Relaxed)
    }

    pub(crate) fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }
}
