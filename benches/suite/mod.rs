//! `cargo bench --features benchmarks [-- FILTER]`

mod audio_path;
mod capture;
mod editor;
mod harmony;
mod room;
mod tone;

pub fn run_benchmarks() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    audio_path::run(filter.as_deref().unwrap_or_default());
    capture::run(filter.as_deref().unwrap_or_default());
    divan::main();
}
