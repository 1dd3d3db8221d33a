fn main() -> std::process::ExitCode {
    aliquot::run_standalone()
}
