use super::{LONGEST_PRE_DELAY_SECONDS, RoomSettings, voicing_names};
use crate::declarations::sync::NOTE_LENGTHS;
use crate::declarations::{Declarations, Place, Range, Unit};
use crate::dsp::cascade::Cuts;
use crate::effects::response::params::{HIGH_CUTS, LOW_CUTS, voicing_choices};

pub(crate) fn declare(params: &mut Declarations<RoomSettings>) {
    params
        .choice("voicing", "Voicing", &voicing_choices(voicing_names()), Some(0), |room| &mut room.voicing)
        .help("A built-in room, or Custom for the loaded impulse response.")
        .placed(Place::Custom);
    let times = Range::skewed(0.0, 80.0, 1000.0 * LONGEST_PRE_DELAY_SECONDS, Unit::Milliseconds);
    params
        .number("pre_delay", "Pre-delay", times, 10.0, |room| &mut room.free_pre_delay_seconds)
        .help("Holds the room back, which keeps the attack of a note clear.")
        .used_when(|room| room.sync_beats.is_none());
    params
        .choice("sync", "Sync", NOTE_LENGTHS, None, |room| &mut room.sync_beats)
        .help("Takes the pre-delay from the host's tempo; a note longer than 1 s is halved until it fits.");
    params
        .number("low_cut", "Low Cut", LOW_CUTS, 90.0, |room| &mut room.cuts.low_hz)
        .help("Keeps what lies below this frequency out of the room; at 20 Hz it is off.");
    params
        .number("high_cut", "High Cut", HIGH_CUTS, Cuts::OPEN.high_hz, |room| &mut room.cuts.high_hz)
        .help("Keeps what lies above this frequency out of the room; at 20 kHz it is off.");
    params
        .number("width", "Width", Range::PERCENT, 100.0, |room| &mut room.width)
        .help("How wide the room is, down to mono.");
    params
        .number("mix", "Mix", Range::PERCENT, 20.0, |room| &mut room.mix)
        .help("The share of the room in the output.");
}
