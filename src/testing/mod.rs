//! Signals, measurements and a rig for the tests.

mod measure;
mod rig;
mod signals;

pub(crate) use measure::*;
pub(crate) use rig::*;
pub(crate) use signals::*;

pub(crate) const RATE: f32 = 48_000.0;

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;
