//! The parameters of Motion's slots. What each slot moves is no parameter: see `target`.

use crate::declarations::sync::{NOTE_LENGTHS, SHAPES};
use crate::declarations::{Declarations, Range, Unit};
use crate::dsp::lfo::Shape;
use crate::engine::motion::{MotionSettings, SLOTS, Source};

pub(crate) const MOTION_GROUP: &str = "Motion";

pub(crate) const SOURCES: &[(&str, Source)] = &[
    ("Envelope", Source::Envelope),
    ("Pluck", Source::Pluck),
    ("Pitch", Source::Pitch),
    ("LFO", Source::Lfo),
    ("Pedal", Source::Pedal),
];

pub(super) fn declare(motion: &mut Declarations<MotionSettings>) {
    motion
        .number("pedal", "Pedal", Range::PERCENT, 0.0, |motion| &mut motion.pedal)
        .help("Moves every slot whose source is Pedal; map an expression pedal to it, or automate it.")
        .outside_presets();
    (0..SLOTS).for_each(|slot| declare_slot(motion, slot));
}

fn declare_slot(motion: &mut Declarations<MotionSettings>, slot: usize) {
    let (id, label) = (|name: &str| format!("{name}{}", slot + 1), |name: &str| format!("{name} {}", slot + 1));
    let with = move |source: Source| move |motion: &MotionSettings| motion.slots[slot].source == source;
    let times = |min, middle, max| Range::skewed(min, middle, max, Unit::Milliseconds);
    motion
        .choice(&id("source"), &label("Source"), SOURCES, Source::Envelope, move |all| &mut all.slots[slot].source)
        .help("What moves the target: how hard you play, each new note, the lowest note, an oscillator or the pedal.");
    let amounts = Range::linear(-100.0, 100.0, Unit::Percent);
    motion
        .number(&id("amount"), &label("Amount"), amounts, 0.0, move |all| &mut all.slots[slot].amount)
        .help("How far the target moves, as a share of its knob's travel; an LFO swings that far to both sides.");

    let trims = Range::linear(-24.0, 24.0, Unit::Decibels);
    motion
        .number(&id("sensitivity"), &label("Sensitivity"), trims, 0.0, move |all| &mut all.slots[slot].sensitivity_db)
        .help("Higher lets softer playing move the target; at 0 dB, Envelope runs from −36 to −6 dBFS.")
        .used_when(with(Source::Envelope));
    motion
        .number(&id("attack"), &label("Attack"), times(1.0, 80.0, 3_000.0), 10.0, move |all| {
            &mut all.slots[slot].attack_seconds
        })
        .help("How slowly Envelope rises when you play harder.")
        .used_when(with(Source::Envelope));
    motion
        .number(&id("release"), &label("Release"), times(10.0, 300.0, 5_000.0), 150.0, move |all| {
            &mut all.slots[slot].release_seconds
        })
        .help("How slowly Envelope falls back.")
        .used_when(with(Source::Envelope));

    motion
        .number(&id("time"), &label("Time"), times(20.0, 600.0, 10_000.0), 400.0, move |all| {
            &mut all.slots[slot].pluck_seconds
        })
        .help("How long Pluck takes to fall back after each new note.")
        .used_when(with(Source::Pluck));

    motion
        .integer(&id("low"), &label("Low Note"), 21..=96, 40, move |all| &mut all.slots[slot].low_note)
        .shown_as_note()
        .help("The note at which Pitch leaves the target where it is set.")
        .used_when(with(Source::Pitch));
    motion
        .integer(&id("high"), &label("High Note"), 21..=96, 76, move |all| &mut all.slots[slot].high_note)
        .shown_as_note()
        .help("The note at which Pitch moves the target by the whole amount.")
        .used_when(with(Source::Pitch));

    let rates = Range::skewed(0.01, 1.0, 20.0, Unit::Hertz);
    motion
        .number(&id("rate"), &label("Rate"), rates, 1.0, move |all| &mut all.slots[slot].pace.free_hz)
        .help("How many times a second the LFO comes round; slots at the same rate keep in step.")
        .used_when(move |all| with(Source::Lfo)(all) && all.slots[slot].pace.sync_beats.is_none());
    motion
        .choice(&id("sync"), &label("Sync"), NOTE_LENGTHS, None, move |all| &mut all.slots[slot].pace.sync_beats)
        .help("Takes the LFO's rate from the host's tempo, and keeps in step with the song while it plays.")
        .used_when(with(Source::Lfo));
    motion
        .choice(&id("shape"), &label("Shape"), SHAPES, Shape::Sine, move |all| &mut all.slots[slot].shape)
        .help("The form of the LFO's cycle.")
        .used_when(with(Source::Lfo));
}
