fn main() -> std::process::ExitCode {
    aliquot::run_command_line()
}
