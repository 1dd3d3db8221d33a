//! The parameters before and after the stages.

use crate::declarations::{Declarations, Range, Unit};
use crate::engine::{InputChannel, Settings};

pub(super) fn declare_input(input: &mut Declarations<Settings>) {
    input
        .number("level", "Level", Range::linear(-24.0, 24.0, Unit::Decibels), 0.0, |all| &mut all.input_db)
        .help("Trims the instrument to the level that the presets expect.")
        .outside_presets();
    let channels = &[
        ("Stereo", InputChannel::Stereo),
        ("Left", InputChannel::Left),
        ("Right", InputChannel::Right),
        ("Sum", InputChannel::Sum),
    ];
    input
        .choice("channel", "Channel", channels, InputChannel::Stereo, |all| &mut all.input_channel)
        .help("Which side of a stereo track the instrument is on; one side is played on both.")
        .outside_presets();
}

pub(super) fn declare_output(output: &mut Declarations<Settings>) {
    output
        .number("level", "Level", Range::level(24.0), 0.0, |all| &mut all.output_db)
        .help("The level of the main and aux outputs.");
    output
        .switch("bypass", "Bypass", false, |all| &mut all.bypass)
        .help("Passes the input through untouched.")
        .outside_presets();
}
