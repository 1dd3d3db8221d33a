//! Aliquot, an effects plugin for guitar and bass.
//!
//! The product is the VST3 and CLAP bundles and the `aliquot` command line. The Rust API holds only
//! what they need to start.

mod analysis;
mod audio_file;
mod capture;
mod cli;
mod declarations;
mod dsp;
mod editor;
mod effects;
mod engine;
mod listener;
mod output_file;
mod params;
mod partials;
mod plugin;
mod presets;
mod response_file;
mod sealed;
mod state;
#[cfg(test)]
mod testing;
mod text_file;
mod user_folder;

#[cfg(feature = "benchmarks")]
#[path = "../benches/suite/mod.rs"]
mod benchmarks;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use benchmarks::run_benchmarks;
pub use cli::run_command_line;
#[cfg(feature = "training")]
#[doc(hidden)]
pub use listener::training::run_training;
#[cfg(feature = "standalone")]
pub use plugin::run_standalone;
