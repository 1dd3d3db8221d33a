use super::GateSettings;
use crate::declarations::{Declarations, Range, Unit};

pub(crate) fn declare(gate: &mut Declarations<GateSettings>) {
    let up_to = |middle, max| Range::skewed(0.0, middle, max, Unit::Milliseconds);
    let thresholds = Range::linear(-96.0, 0.0, Unit::Decibels);
    gate.number("threshold", "Threshold", thresholds, -54.0, |gate| &mut gate.threshold_db)
        .help("The peak level that opens the gate; set it just above the hum and hiss.");
    let margins = Range::linear(0.0, 24.0, Unit::Decibels);
    gate.number("hysteresis", "Hysteresis", margins, 6.0, |gate| &mut gate.hysteresis_db)
        .help("How far below the threshold a note may fade before the gate closes.");
    gate.number("attack", "Attack", Range { min: 0.1, ..up_to(10.0, 1_000.0) }, 1.0, |gate| &mut gate.attack_seconds)
        .help("The time that the gate takes to open; long times swell each phrase in.");
    gate.number("hold", "Hold", up_to(100.0, 2_000.0), 20.0, |gate| &mut gate.hold_seconds)
        .help("How long the gate waits after a note has ended.");
    let releases = Range { min: 1.0, ..up_to(200.0, 5_000.0) };
    gate.number("release", "Release", releases, 120.0, |gate| &mut gate.release_seconds)
        .help("The time that the gate takes to close.");
    gate.number("floor", "Floor", Range::level(0.0), f32::NEG_INFINITY, |gate| &mut gate.floor_db)
        .help("The gain while the gate is closed.");
}
