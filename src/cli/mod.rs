//! The `aliquot` command line.

mod batch;
mod demo;
mod destinations;
mod file_set;
mod harmony;
mod interrupt;
mod output;
mod params;
mod presets;
mod render;
mod room;
mod tone;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A failed command. Its text is one line that names the file or value, and the cure.
type Failure = Box<dyn std::error::Error>;

/// Effects and analysis for guitar and bass.
#[derive(Parser)]
#[command(name = "aliquot", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play a built-in riff and chords through a few presets, and measure one note
    Demo(demo::Arguments),
    /// Play an audio file, or a folder of them, through the effects
    Render(render::Arguments),
    /// List the parameters
    Params(params::Arguments),
    /// List the presets, or print one
    Presets(presets::Arguments),
    #[command(flatten)]
    Tone(tone::Command),
    /// Find the key, chords and melody of recordings
    Harmony(harmony::Arguments),
    /// Measure a room's impulse response
    Room(room::Arguments),
}

/// Runs the `aliquot` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    // Windows' shells leave `*.wav` to the program.
    let outcome = match Arguments::parse_from(wild::args_os()).command {
        Command::Demo(arguments) => demo::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Params(arguments) => params::run(&arguments),
        Command::Presets(arguments) => presets::run(&arguments),
        Command::Tone(command) => tone::run(command),
        Command::Harmony(arguments) => harmony::run(&arguments),
        Command::Room(arguments) => room::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) if is_closed_pipe(&failure) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {failure}");
            ExitCode::FAILURE
        }
    }
}

/// A reader such as `head` that has seen enough is no failure.
fn is_closed_pipe(failure: &Failure) -> bool {
    failure.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe)
}
