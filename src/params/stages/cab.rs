use crate::dsp::cascade::Cuts;
use crate::effects::cab::{CabSettings, voicing_names};
use crate::params::{Declarations, Range, Unit};

pub(super) const LOW_CUTS: Range = Range::skewed(Cuts::OPEN.low_hz, 200.0, 2_000.0, Unit::Hertz);
pub(super) const HIGH_CUTS: Range = Range::skewed(500.0, 4_000.0, Cuts::OPEN.high_hz, Unit::Hertz);

/// The built-in voicings, and then the user's response.
pub(super) fn voicing_choices(names: impl Iterator<Item = &'static str>) -> Vec<(&'static str, Option<usize>)> {
    names.zip((0..).map(Some)).chain([("Custom", None)]).collect()
}

pub(super) fn declare(params: &mut Declarations<CabSettings>) {
    params
        .choice("voicing", "Voicing", &voicing_choices(voicing_names()), Some(0), |cab| &mut cab.voicing)
        .help("A built-in cabinet, or Custom for the loaded impulse response.");
    params
        .number("low_cut", "Low Cut", LOW_CUTS, Cuts::OPEN.low_hz, |cab| &mut cab.cuts.low_hz)
        .help("Takes out boom below this frequency; at 20 Hz it is off.");
    params
        .number("high_cut", "High Cut", HIGH_CUTS, Cuts::OPEN.high_hz, |cab| &mut cab.cuts.high_hz)
        .help("Takes out fizz above this frequency; at 20 kHz it is off.");
    params
        .number("level", "Level", Range::linear(-24.0, 24.0, Unit::Decibels), 0.0, |cab| &mut cab.level_db)
        .help("The level after the cabinet.");
}
