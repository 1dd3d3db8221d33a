//! Offline analysis: samples in, plain results out.

pub(crate) mod harmony;
mod offset;
mod progress;
pub(crate) mod room;
pub(crate) mod tone;

pub(crate) use progress::{Cancelled, Progress};
