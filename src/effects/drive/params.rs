use super::{DriveQuality, DriveSettings, DriveShape};
use crate::declarations::{Declarations, Place, Range, Unit};

pub(crate) fn declare(drive: &mut Declarations<DriveSettings>) {
    let either_way = Range::linear(-100.0, 100.0, Unit::Percent);
    let shapes = &[
        ("Soft", DriveShape::Soft),
        ("Valve", DriveShape::Valve),
        ("Fuzz", DriveShape::Fuzz),
        ("Saturate", DriveShape::Saturate),
    ];
    drive
        .choice("shape", "Shape", shapes, DriveShape::Soft, |drive| &mut drive.shape)
        .help("The clipping curve: Valve bends from the start, Soft has a round knee, and Fuzz and Saturate clip hard.")
        .placed(Place::Heading);
    drive
        .number("gain", "Gain", Range::linear(0.0, 60.0, Unit::Decibels), 20.0, |drive| &mut drive.gain_db)
        .help("How hard the curve is driven; the loudness stays about the same.");
    drive
        .number("bias", "Bias", either_way, 0.0, |drive| &mut drive.bias)
        .help("Clips one side of the wave before the other, which adds even harmonics.");
    let low_cuts = Range::skewed(20.0, 200.0, 2_000.0, Unit::Hertz);
    drive
        .number("low_cut", "Low Cut", low_cuts, 40.0, |drive| &mut drive.low_cut_hz)
        .help("Thins the bass before the curve, which keeps low notes and chords tight.");
    drive
        .number("tone", "Tone", either_way, 0.0, |drive| &mut drive.tone)
        .help("Darkens or brightens the driven sound; 0 is flat.");
    drive
        .number("mix", "Mix", Range::PERCENT, 100.0, |drive| &mut drive.mix)
        .help("The share of driven sound; the rest is clean, with all its bass.");
    drive
        .number("level", "Level", Range::level(24.0), 0.0, |drive| &mut drive.level_db)
        .help("The level after the mix.")
        .after_divider();
    let qualities = &[("Normal", DriveQuality::Normal), ("High", DriveQuality::High)];
    drive
        .choice("quality", "Quality", qualities, DriveQuality::Normal, |drive| &mut drive.quality)
        .help("High oversamples 16 times and not 4, for less aliasing at extreme gain.")
        .placed(Place::LabelledHeading);
}
