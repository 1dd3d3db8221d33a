use super::CompressorSettings;
use crate::declarations::{Declarations, Range, Unit};

pub(crate) fn declare(compressor: &mut Declarations<CompressorSettings>) {
    compressor
        .number("amount", "Amount", Range::PERCENT, 50.0, |compressor| &mut compressor.amount)
        .help("Lowers the threshold and raises the ratio together; the loudness is made up.");
    let attacks = Range::skewed(0.1, 10.0, 200.0, Unit::Milliseconds);
    compressor
        .number("attack", "Attack", attacks, 8.0, |compressor| &mut compressor.attack_seconds)
        .help("How fast the gain falls; longer times let more of the pick through.");
    let releases = Range::skewed(10.0, 200.0, 3_000.0, Unit::Milliseconds);
    compressor
        .number("release", "Release", releases, 180.0, |compressor| &mut compressor.release_seconds)
        .help("How fast the gain comes back as a note fades.");
    compressor
        .number("mix", "Mix", Range::PERCENT, 100.0, |compressor| &mut compressor.mix)
        .help("The share of compressed sound; the rest keeps its dynamics.");
    compressor
        .number("level", "Level", Range::level(24.0), 0.0, |compressor| &mut compressor.level_db)
        .help("The level after the mix.")
        .after_divider();
}
