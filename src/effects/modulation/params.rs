use super::{MOST_VOICES, ModulationMode, ModulationSettings};
use crate::declarations::sync::declare_pace;
use crate::declarations::{Declarations, Place, Range, Unit};

const MODES: &[(&str, ModulationMode)] =
    &[("Chorus", ModulationMode::Chorus), ("Flanger", ModulationMode::Flanger), ("Vibrato", ModulationMode::Vibrato)];

pub(crate) fn declare(params: &mut Declarations<ModulationSettings>) {
    params
        .choice("mode", "Mode", MODES, ModulationMode::Chorus, |stage| &mut stage.mode)
        .help("Detuned copies beside the note, a sweeping comb, or a wavering pitch with no dry sound.")
        .placed(Place::Heading);
    declare_pace(params, Range::skewed(0.02, 1.5, 20.0, Unit::Hertz), 0.8, |stage| &mut stage.pace, |_| true);
    params.number("depth", "Depth", Range::PERCENT, 40.0, |stage| &mut stage.depth).help("How far the delay sweeps.");
    params
        .number("delay", "Delay", Range::PERCENT, 30.0, |stage| &mut stage.delay)
        .help("Where the sweep lies: around 10 to 20 ms for the chorus, and up from 0.25 to 5 ms for the flanger.")
        .used_when(|stage| stage.mode != ModulationMode::Vibrato);
    params
        .number("feedback", "Feedback", Range::linear(-95.0, 95.0, Unit::Percent), 45.0, |stage| &mut stage.feedback)
        .help("Sharpens the flanger's peaks; below zero the sound turns hollow.")
        .used_when(|stage| stage.mode == ModulationMode::Flanger);
    params
        .integer("voices", "Voices", 1..=MOST_VOICES as i32, 2, |stage| &mut stage.voices)
        .help("The number of copies on each side.")
        .used_when(|stage| stage.mode == ModulationMode::Chorus);
    params
        .number("width", "Width", Range::PERCENT, 50.0, |stage| &mut stage.width)
        .help("How far the right side's sweep runs ahead of the left's, up to half a cycle.");
    params
        .number("mix", "Mix", Range::PERCENT, 45.0, |stage| &mut stage.mix)
        .help("The share of the delayed sound; the notches are deepest at 50%.")
        .used_when(|stage| stage.mode != ModulationMode::Vibrato);
}
