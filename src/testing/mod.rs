//! Signals, measurements and a rig for the tests.

mod allocator;
mod cases;
mod generated;
mod mangle;
mod measure;
mod rig;
mod signals;

pub(crate) use cases::*;
pub(crate) use generated::*;
pub(crate) use mangle::*;
pub(crate) use measure::*;
pub(crate) use rig::*;
pub(crate) use signals::*;

pub(crate) const RATE: f32 = 48_000.0;
