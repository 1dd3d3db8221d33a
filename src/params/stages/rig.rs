//! The parameters around the stages: input, output and order.

use crate::engine::{InputChannel, StageId};
use crate::params::{Declarations, Param, Range, Unit};

/// With room to spare, because a parameter's range can never grow.
const POSITIONS: i32 = 24;
const _: () = assert!(StageId::COUNT <= POSITIONS as usize, "any order must fit the positions");

pub(super) fn declare(all: &mut Vec<Param>) {
    let mut input = Declarations::group(all, "input", "Input", |all| all);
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

    let mut output = Declarations::group(all, "output", "Output", |all| all);
    output
        .number("level", "Level", Range::level(24.0), 0.0, |all| &mut all.output_db)
        .help("The level of the main and aux outputs.");
    output
        .switch("bypass", "Bypass", false, |all| &mut all.bypass)
        .help("Passes the input through untouched.")
        .outside_presets();
}

pub(super) fn declare_order(all: &mut Vec<Param>) {
    for stage in StageId::ALL {
        Declarations::group(all, stage.id(), stage.name(), |all| all)
            .integer("position", "Position", 1..=POSITIONS, stage as i32 + 1, move |all| {
                &mut all.positions[stage as usize]
            })
            .help("Stages run from the lowest position to the highest; equal positions keep the default order.");
    }
}
