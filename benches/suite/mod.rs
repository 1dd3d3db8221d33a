//! `cargo bench --features benchmarks [-- FILTER]`

mod audio_path;
mod editor;
mod harmony;
mod room;
mod tone;

pub fn run_benchmarks() {
    divan::main();
}
