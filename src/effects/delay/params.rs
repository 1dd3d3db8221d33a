use super::{DelayMode, DelaySettings, LONGEST_SECONDS};
use crate::declarations::sync::NOTE_LENGTHS;
use crate::declarations::{Declarations, Place, Range, Unit};

const MODES: &[(&str, DelayMode)] = &[
    ("Comb", DelayMode::Comb),
    ("Echo", DelayMode::Echo),
    ("Multi-tap", DelayMode::MultiTap),
    ("Ping-pong", DelayMode::PingPong),
];

pub(crate) fn declare(params: &mut Declarations<DelaySettings>) {
    params
        .choice("mode", "Mode", MODES, DelayMode::Echo, |delay| &mut delay.mode)
        .help("A plain comb filter, repeats that darken, a counted row of repeats, or repeats that change sides.")
        .placed(Place::Heading);
    let times = Range::skewed(0.1, 300.0, 1000.0 * LONGEST_SECONDS, Unit::Milliseconds);
    params
        .number("time", "Time", times, 380.0, |delay| &mut delay.free_seconds)
        .help("The time from one repeat to the next.")
        .used_when(|delay| delay.sync_beats.is_none());
    params
        .choice("sync", "Sync", NOTE_LENGTHS, None, |delay| &mut delay.sync_beats)
        .help("Takes the time from the host's tempo; a note longer than 4 s is halved until it fits.");
    params
        .number("feedback", "Feedback", Range::linear(-99.0, 99.0, Unit::Percent), 35.0, |delay| &mut delay.feedback)
        .help("The level of each repeat against the last; below zero, every second one is inverted.");
    params
        .integer("taps", "Taps", 2..=8, 4, |delay| &mut delay.taps)
        .help("The number of repeats, of which those later than 8 s are left out.")
        .used_when(|delay| delay.mode == DelayMode::MultiTap);
    params
        .number("low_cut", "Low Cut", Range::skewed(20.0, 200.0, 2_000.0, Unit::Hertz), 70.0, |delay| {
            &mut delay.low_cut_hz
        })
        .help("Thins the repeats below this frequency.")
        .used_when(|delay| delay.mode != DelayMode::Comb);
    let high_cuts = Range::skewed(500.0, 4_000.0, 20_000.0, Unit::Hertz);
    params
        .number("high_cut", "High Cut", high_cuts, 4_500.0, |delay| &mut delay.high_cut_hz)
        .help("Darkens the repeats above this frequency.")
        .used_when(|delay| delay.mode != DelayMode::Comb);
    params
        .number("width", "Width", Range::PERCENT, 100.0, |delay| &mut delay.width)
        .help("How far the repeats swing to the left and right.")
        .used_when(|delay| matches!(delay.mode, DelayMode::MultiTap | DelayMode::PingPong));
    params
        .number("mix", "Mix", Range::PERCENT, 25.0, |delay| &mut delay.mix)
        .help("The share of the repeats in the output.");
}
