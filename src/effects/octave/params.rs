use super::{OctaveMode, OctaveSettings, Rectifier};
use crate::declarations::{Declarations, Place, Range, Unit};

const LEVELS: Range = Range::level(12.0);

pub(crate) fn declare(octave: &mut Declarations<OctaveSettings>) {
    let modes = &[("Poly", OctaveMode::Poly), ("Analog", OctaveMode::Analog)];
    octave
        .choice("mode", "Mode", modes, OctaveMode::Poly, |octave| &mut octave.mode)
        .help("Poly transposes whole chords cleanly; Analog is the synth-like pedal sound, for single notes.")
        .placed(Place::Heading);
    octave.number("dry", "Dry", LEVELS, -1.0, |octave| &mut octave.dry_db).help("The level of the untouched sound.");
    let voices = [
        ("down2", "Down 2", f32::NEG_INFINITY, "The level of the voice two octaves down."),
        ("down1", "Down 1", -4.0, "The level of the voice one octave down."),
        ("up1", "Up 1", f32::NEG_INFINITY, "The level of the voice one octave up."),
        ("up2", "Up 2", f32::NEG_INFINITY, "The level of the voice two octaves up."),
    ];
    for (voice, (name, label, default, help)) in voices.into_iter().enumerate() {
        octave.number(name, label, LEVELS, default, move |octave| &mut octave.voices_db[voice]).help(help);
    }
    let rectifiers =
        &[("Square", Rectifier::Square), ("Full-wave", Rectifier::FullWave), ("Half-wave", Rectifier::HalfWave)];
    octave
        .choice("rectifier", "Rectifier", rectifiers, Rectifier::FullWave, |octave| &mut octave.rectifier)
        .help("How the upper voices are made: Square is pure, Full-wave is fuzzy, and Half-wave keeps the played pitch too.")
        .used_when(|octave| octave.mode == OctaveMode::Analog);
    let cutoffs = Range::skewed(100.0, 2_000.0, 20_000.0, Unit::Hertz);
    octave
        .number("tone", "Tone", cutoffs, 8_000.0, |octave| &mut octave.tone_hz)
        .help("Takes the highs off the added voices, and leaves the dry sound alone.");
}
