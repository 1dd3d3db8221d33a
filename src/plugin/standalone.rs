//! The plugin as an application, for playing without a DAW.

use std::process::ExitCode;

use super::Aliquot;

/// Between the input and the output device, in seconds. The framework's own 150 ms is too late to play to.
const INPUT_LATENCY: [&str; 2] = ["--input-latency", "0.03"];

/// Runs the `aliquot-standalone` application on the process's arguments, until its window is closed.
pub fn run_standalone() -> ExitCode {
    let mut arguments: Vec<String> = std::env::args_os().map(|text| text.to_string_lossy().into_owned()).collect();
    if !arguments.iter().any(|argument| argument.starts_with(INPUT_LATENCY[0])) {
        arguments.extend(INPUT_LATENCY.map(String::from));
    }
    let has_run = nice_plug::prelude::nice_export_standalone_with_args::<Aliquot<false>, _>(arguments);
    if has_run { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
