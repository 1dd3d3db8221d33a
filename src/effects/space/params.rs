use super::{Orbit, SpaceMode, SpaceSettings, Speed};
use crate::declarations::sync::{SHAPES, declare_pace};
use crate::declarations::{Declarations, Place, Range, Unit};
use crate::dsp::lfo::Shape;

const MODES: &[(&str, SpaceMode)] =
    &[("Pan", SpaceMode::Pan), ("Rotary", SpaceMode::Rotary), ("Binaural", SpaceMode::Binaural)];
const SPEEDS: &[(&str, Speed)] =
    &[("Stop", Speed::Stop), ("Slow", Speed::Slow), ("Fast", Speed::Fast), ("Variable", Speed::Variable)];
const ORBITS: &[(&str, Orbit)] =
    &[("Swing", Orbit::Swing), ("Clockwise", Orbit::Clockwise), ("Anticlockwise", Orbit::Anticlockwise)];

pub(crate) const DISTANCES: Range = Range::skewed(0.3, 1.0, 4.0, Unit::Metres);

fn is_rotary(stage: &SpaceSettings) -> bool {
    stage.mode == SpaceMode::Rotary
}

pub(crate) fn declare(params: &mut Declarations<SpaceSettings>) {
    params
        .choice("speed", "Speed", SPEEDS, Speed::Slow, |stage| &mut stage.speed)
        .help("The rotors take their time to get there; Variable follows Rate or the host's tempo.")
        .used_when(is_rotary)
        .placed(Place::LabelledHeading);
    params
        .choice("orbit", "Orbit", ORBITS, Orbit::Clockwise, |stage| &mut stage.orbit)
        .help("The source swings to either side of Angle, or circles your head.")
        .used_when(|stage| stage.mode == SpaceMode::Binaural)
        .placed(Place::LabelledHeading);
    // Last in the heading, where it stays under the pointer whichever of the two above is shown.
    params
        .choice("mode", "Mode", MODES, SpaceMode::Rotary, |stage| &mut stage.mode)
        .help("A place between the speakers, a rotary speaker, or a source around your head, for headphones.")
        .placed(Place::Heading);
    let is_paced = |stage: &SpaceSettings| !is_rotary(stage) || stage.speed == Speed::Variable;
    declare_pace(params, Range::skewed(0.02, 1.5, 20.0, Unit::Hertz), 0.5, |stage| &mut stage.pace, is_paced);
    params
        .choice("shape", "Shape", SHAPES, Shape::Sine, |stage| &mut stage.shape)
        .help("The form of the sweep; Square hops from side to side.")
        .used_when(|stage| stage.mode == SpaceMode::Pan);
    let has_two_speeds = move |stage: &SpaceSettings| !is_paced(stage);
    params
        .number("slow_rate", "Slow Rate", Range::skewed(0.1, 0.8, 3.0, Unit::Hertz), 0.8, |stage| &mut stage.slow_hz)
        .help("The horn's turns a second at Slow; the drum makes 13% fewer.")
        .used_when(has_two_speeds);
    params
        .number("fast_rate", "Fast Rate", Range::linear(3.0, 10.0, Unit::Hertz), 6.7, |stage| &mut stage.fast_hz)
        .help("The horn's turns a second at Fast; the drum makes 13% fewer.")
        .used_when(has_two_speeds);
    params
        .number("inertia", "Inertia", Range::skewed(10.0, 100.0, 400.0, Unit::Percent), 100.0, |stage| {
            &mut stage.inertia
        })
        .help("How long a change of speed takes: at 100%, 1 s for the horn and 5 s for the drum.")
        .used_when(is_rotary);
    params
        .number("depth", "Depth", Range::PERCENT, 80.0, |stage| &mut stage.depth)
        .help("How far the sound moves; at 0 it stands still.");
    params
        .number("angle", "Angle", Range::linear(-180.0, 180.0, Unit::Degrees), 0.0, |stage| &mut stage.angle_degrees)
        .help("Where the sound is: 0 is ahead, 90 on the right and -90 on the left.")
        .after_divider();
    params
        .number("distance", "Distance", DISTANCES, 1.0, |stage| &mut stage.distance_metres)
        .help("From the rotors to the microphones, where closer throbs more, or from the source to your head.")
        .used_when(|stage| stage.mode != SpaceMode::Pan);
    params
        .number("spread", "Spread", Range::linear(0.0, 180.0, Unit::Degrees), 100.0, |stage| &mut stage.spread_degrees)
        .help("How far apart the two microphones stand around the cabinet.")
        .used_when(is_rotary);
    params
        .number("balance", "Balance", Range::linear(-100.0, 100.0, Unit::Percent), 0.0, |stage| &mut stage.balance)
        .help("From the drum alone, which plays the bass, to the horn alone.")
        .used_when(is_rotary);
    params
        .number("width", "Input Width", Range::PERCENT, 100.0, |stage| &mut stage.width)
        .help("How much of a stereo input's own width is kept; at 0 it is one point.")
        .after_divider();
    params
        .number("level", "Level", Range::linear(-24.0, 24.0, Unit::Decibels), 0.0, |stage| &mut stage.level_db)
        .help("The level of the output.");
}
