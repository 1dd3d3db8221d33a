use super::{CabSettings, voicing_names};
use crate::declarations::{Declarations, Place, Range, Unit};
use crate::dsp::cascade::Cuts;
use crate::effects::response::params::{HIGH_CUTS, LOW_CUTS, voicing_choices};

pub(crate) fn declare(params: &mut Declarations<CabSettings>) {
    params
        .choice("voicing", "Voicing", &voicing_choices(voicing_names()), Some(0), |cab| &mut cab.voicing)
        .help("A built-in cabinet, or Custom for the loaded impulse response.")
        .placed(Place::Custom);
    params
        .number("low_cut", "Low Cut", LOW_CUTS, Cuts::OPEN.low_hz, |cab| &mut cab.cuts.low_hz)
        .help("Takes out boom below this frequency; at 20 Hz it is off.");
    params
        .number("high_cut", "High Cut", HIGH_CUTS, Cuts::OPEN.high_hz, |cab| &mut cab.cuts.high_hz)
        .help("Takes out fizz above this frequency; at 20 kHz it is off.");
    params
        .number("level", "Level", Range::linear(-24.0, 24.0, Unit::Decibels), 0.0, |cab| &mut cab.level_db)
        .help("The level after the cabinet.")
        .after_divider();
}
