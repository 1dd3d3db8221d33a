//! The real-time stages other than Partials.

pub(crate) mod cab;
pub(crate) mod compressor;
pub(crate) mod delay;
pub(crate) mod drive;
pub(crate) mod eq;
pub(crate) mod filter;
pub(crate) mod gate;
pub(crate) mod modulation;
pub(crate) mod octave;
pub(crate) mod response;
pub(crate) mod room;
pub(crate) mod tremolo;
