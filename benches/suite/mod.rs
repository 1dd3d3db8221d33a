//! `cargo bench --features benchmarks [-- FILTER]`

mod harmony;
mod room;
mod tone;

pub fn run_benchmarks() {
    divan::main();
}
