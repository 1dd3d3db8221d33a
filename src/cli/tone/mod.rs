//! The commands of the inharmonicity meter and the partial lab.

mod dissonance;
mod edits;
mod measure;
mod meter_options;
mod record;
mod split;
mod string;
mod tables;
mod values;

use super::Failure;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Measure the pitch, inharmonicity and partials of single notes
    Tone(measure::Arguments),
    /// Split one note into a WAV file for each partial, to edit or rebuild it
    Split(Box<split::Arguments>),
    /// Calculate a string's inharmonicity from its dimensions
    String(string::Arguments),
    /// Show which intervals sound sweetest at a given inharmonicity
    Dissonance(dissonance::Arguments),
}

pub(super) fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Tone(arguments) => measure::run(&arguments),
        Command::Split(arguments) => split::run(&arguments),
        Command::String(arguments) => string::run(&arguments),
        Command::Dissonance(arguments) => dissonance::run(&arguments),
    }
}
