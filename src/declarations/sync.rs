//! The note lengths that rates and times can follow.

use super::{Declarations, Range};
use crate::dsp::lfo::{Pace, Shape};

/// In quarter notes, from short to long.
pub(crate) const NOTE_LENGTHS: &[(&str, Option<f32>)] = &[
    ("Off", None),
    ("1/64", Some(0.0625)),
    ("1/32 Triplet", Some(1.0 / 12.0)),
    ("1/32", Some(0.125)),
    ("1/16 Triplet", Some(1.0 / 6.0)),
    ("1/32 Dotted", Some(0.1875)),
    ("1/16", Some(0.25)),
    ("1/8 Triplet", Some(1.0 / 3.0)),
    ("1/16 Dotted", Some(0.375)),
    ("1/8", Some(0.5)),
    ("1/4 Triplet", Some(2.0 / 3.0)),
    ("1/8 Dotted", Some(0.75)),
    ("1/4", Some(1.0)),
    ("1/2 Triplet", Some(4.0 / 3.0)),
    ("1/4 Dotted", Some(1.5)),
    ("1/2", Some(2.0)),
    ("1/1 Triplet", Some(8.0 / 3.0)),
    ("1/2 Dotted", Some(3.0)),
    ("1/1", Some(4.0)),
    ("1/1 Dotted", Some(6.0)),
    ("2/1", Some(8.0)),
    ("3/1", Some(12.0)),
    ("4/1", Some(16.0)),
    ("8/1", Some(32.0)),
    ("16/1", Some(64.0)),
];

pub(crate) const SHAPES: &[(&str, Shape)] = &[
    ("Sine", Shape::Sine),
    ("Triangle", Shape::Triangle),
    ("Square", Shape::Square),
    ("Ramp Up", Shape::RampUp),
    ("Ramp Down", Shape::RampDown),
];

/// Declares `rate` and `sync` for a stage's oscillator.
pub(crate) fn declare_pace<S: Copy + 'static>(
    params: &mut Declarations<S>,
    range: Range,
    default_hz: f32,
    pace: fn(&mut S) -> &mut Pace,
    is_used: fn(&S) -> bool,
) {
    params
        .number("rate", "Rate", range, default_hz, move |stage| &mut pace(stage).free_hz)
        .help("How many times a second the movement comes round.")
        .used_when(move |stage| is_used(stage) && pace(&mut { *stage }).sync_beats.is_none());
    params
        .choice("sync", "Sync", NOTE_LENGTHS, None, move |stage| &mut pace(stage).sync_beats)
        .help("Takes the rate from the host's tempo, and keeps in step with the song while it plays.")
        .used_when(is_used);
}
