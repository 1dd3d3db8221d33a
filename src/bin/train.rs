//! Run by `cargo xtask train`, from the project's root.

fn main() -> std::io::Result<()> {
    aliquot::run_training("src/listener/weights.bin".as_ref())
}
