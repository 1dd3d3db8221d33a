use super::{AmpModel, AmpSettings, FULL, GAIN_REACH_DB, NOON};
use crate::declarations::{Declarations, Place, Range, Unit};

pub(crate) fn declare(amp: &mut Declarations<AmpSettings>) {
    let dial = Range::linear(0.0, FULL, Unit::Plain);
    amp.choice("model", "Model", &AmpModel::NAMED, AmpModel::default(), |amp| &mut amp.model)
        .help("A built-in amplifier, or Capture for the loaded .nam file. Bass and Grind are for bass.")
        .placed(Place::Heading);
    amp.number("gain", "Gain", Range::linear(-GAIN_REACH_DB, GAIN_REACH_DB, Unit::Decibels), 0.0, |amp| {
        &mut amp.gain_db
    })
    .help("How hard the amplifier is driven; a built-in model stays about as loud.");
    amp.number("bass", "Bass", dial, NOON, |amp| &mut amp.bass)
        .help("The lows. In a built-in model, Bass, Middle and Treble share one circuit and affect each other.")
        .after_divider();
    amp.number("middle", "Middle", dial, NOON, |amp| &mut amp.middle).help("Scoops or fills the middle.");
    amp.number("treble", "Treble", dial, NOON, |amp| &mut amp.treble).help("The highs, from about 1 kHz up.");
    amp.number("presence", "Presence", dial, NOON, |amp| &mut amp.presence).help("The edge above the treble.");
    amp.number("master", "Master", dial, NOON, |amp| &mut amp.master)
        .help("How hard the power stage works, and so how much it sags and clips; the loudness stays about the same.")
        .used_when(|amp| amp.model != AmpModel::Capture)
        .after_divider();
    amp.number("level", "Level", Range::level(24.0), 0.0, |amp| &mut amp.level_db)
        .help("The level after the amplifier.");
}
