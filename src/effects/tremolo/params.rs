use super::{TremoloMode, TremoloSettings};
use crate::declarations::sync::{SHAPES, declare_pace};
use crate::declarations::{Declarations, Place, Range, Unit};
use crate::dsp::lfo::Shape;

const MODES: &[(&str, TremoloMode)] =
    &[("Tremolo", TremoloMode::Tremolo), ("Harmonic", TremoloMode::Harmonic), ("Ring", TremoloMode::Ring)];

pub(crate) fn declare(params: &mut Declarations<TremoloSettings>) {
    params
        .choice("mode", "Mode", MODES, TremoloMode::Tremolo, |stage| &mut stage.mode)
        .help("A pulsing level, bass and treble that pulse in turn, or ring modulation, which clangs at audio rates.")
        .placed(Place::Heading);
    declare_pace(params, Range::skewed(0.1, 20.0, 4_000.0, Unit::Hertz), 5.0, |stage| &mut stage.pace, |_| true);
    params
        .choice("shape", "Shape", SHAPES, Shape::Sine, |stage| &mut stage.shape)
        .help("The form of each pulse; all of them round off into a sine at audio rates.");
    params
        .number("depth", "Depth", Range::PERCENT, 35.0, |stage| &mut stage.depth)
        .help("How far the level dips; its peak stays where it was.")
        .used_when(|stage| stage.mode != TremoloMode::Ring);
    params
        .number("mix", "Mix", Range::PERCENT, 100.0, |stage| &mut stage.mix)
        .help("The share of the ring modulator in the output.")
        .used_when(|stage| stage.mode == TremoloMode::Ring);
    params
        .number("width", "Width", Range::PERCENT, 0.0, |stage| &mut stage.width)
        .help("How far the right side runs ahead of the left; at 100% the sound pans from side to side.");
    params
        .number("level", "Level", Range::linear(-24.0, 24.0, Unit::Decibels), 0.0, |stage| &mut stage.level_db)
        .help("Makes up for the loudness that a deep tremolo takes away.")
        .after_divider();
}
