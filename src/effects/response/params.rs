//! What the parameters of Cab and Room have in common.

use crate::declarations::{Range, Unit};
use crate::dsp::cascade::Cuts;

pub(crate) const LOW_CUTS: Range = Range::skewed(Cuts::OPEN.low_hz, 200.0, 2_000.0, Unit::Hertz);
pub(crate) const HIGH_CUTS: Range = Range::skewed(500.0, 4_000.0, Cuts::OPEN.high_hz, Unit::Hertz);

/// The built-in voicings, and then the user's response.
pub(crate) fn voicing_choices(names: impl Iterator<Item = &'static str>) -> Vec<(&'static str, Option<usize>)> {
    names.zip((0..).map(Some)).chain([("Custom", None)]).collect()
}
