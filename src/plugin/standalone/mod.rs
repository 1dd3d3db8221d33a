//! The plugin as an application, for playing without a DAW.

#[cfg(feature = "standalone")]
pub(super) mod application;
mod devices;
mod memory;
#[cfg(test)]
mod tests;
