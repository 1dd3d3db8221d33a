use super::{FilterMode, FilterSettings, FilterType, HIGHEST_HZ, LOWEST_HZ, MOST_STEPS};
use crate::declarations::sync::{SHAPES, declare_pace};
use crate::declarations::{Declarations, Place, Range, Unit};
use crate::dsp::lfo::Shape;

const MODES: &[(&str, FilterMode)] = &[
    ("Pedal", FilterMode::Pedal),
    ("Envelope", FilterMode::Envelope),
    ("LFO", FilterMode::Lfo),
    ("Steps", FilterMode::Steps),
];

const TYPES: &[(&str, FilterType)] = &[
    ("Low-pass", FilterType::LowPass),
    ("Band-pass", FilterType::BandPass),
    ("High-pass", FilterType::HighPass),
    ("Notch", FilterType::Notch),
];

const PATTERN: [f32; MOST_STEPS] = [10.0, 70.0, 35.0, 100.0, 20.0, 55.0, 85.0, 45.0];

pub(crate) fn declare(params: &mut Declarations<FilterSettings>) {
    params
        .choice("mode", "Mode", MODES, FilterMode::Envelope, |filter| &mut filter.mode)
        .help("What sweeps the filter: a pedal, how hard you play, an oscillator, or a pattern of steps.")
        .placed(Place::Heading);
    params
        .choice("type", "Type", TYPES, FilterType::LowPass, |filter| &mut filter.filter_type)
        .help("What the filter lets through; Band-pass is the classic wah, and Low-pass keeps the bass.")
        .placed(Place::Heading);
    params
        .number("cutoff", "Cutoff", Range::skewed(LOWEST_HZ, 700.0, HIGHEST_HZ, Unit::Hertz), 350.0, |filter| {
            &mut filter.cutoff_hz
        })
        .help("The frequency at which the sweep starts.");
    params
        .number("range", "Range", Range::linear(-8.0, 8.0, Unit::Plain), 2.7, |filter| &mut filter.range_octaves)
        .help("How many octaves the sweep covers; below zero it runs downwards.");
    params
        .number("resonance", "Resonance", Range::skewed(0.5, 4.0, 30.0, Unit::Plain), 4.0, |filter| &mut filter.q)
        .help("The filter's Q: 0.7 has no peak, and 4 to 8 is a wah.");
    params
        .number("pedal", "Pedal", Range::PERCENT, 50.0, |filter| &mut filter.pedal)
        .help("The place in the sweep, from heel to toe; map an expression pedal to it.")
        .used_when(|filter| filter.mode == FilterMode::Pedal);
    declare_envelope(params);
    let is_timed = |filter: &FilterSettings| matches!(filter.mode, FilterMode::Lfo | FilterMode::Steps);
    declare_pace(params, Range::skewed(0.02, 3.0, 100.0, Unit::Hertz), 3.0, |filter| &mut filter.pace, is_timed);
    params
        .choice("shape", "Shape", SHAPES, Shape::Sine, |filter| &mut filter.shape)
        .help("The course of each sweep.")
        .used_when(|filter| filter.mode == FilterMode::Lfo);
    declare_steps(params);
    params
        .number("mix", "Mix", Range::PERCENT, 100.0, |filter| &mut filter.mix)
        .help("The share of the filtered sound in the output.");
    params
        .number("level", "Level", Range::linear(-24.0, 24.0, Unit::Decibels), 0.0, |filter| &mut filter.level_db)
        .help("The level after the filter.")
        .after_divider();
}

fn declare_envelope(params: &mut Declarations<FilterSettings>) {
    let is_used = |filter: &FilterSettings| filter.mode == FilterMode::Envelope;
    params
        .number("sensitivity", "Sensitivity", Range::linear(-24.0, 36.0, Unit::Decibels), 0.0, |filter| {
            &mut filter.sensitivity_db
        })
        .help("How far a note of a given strength drives the sweep.")
        .used_when(is_used);
    params
        .number("attack", "Attack", Range::skewed(1.0, 25.0, 1_000.0, Unit::Milliseconds), 12.0, |filter| {
            &mut filter.attack_seconds
        })
        .help("How long the sweep takes to follow a pick stroke.")
        .used_when(is_used);
    params
        .number("release", "Release", Range::skewed(10.0, 200.0, 3_000.0, Unit::Milliseconds), 120.0, |filter| {
            &mut filter.release_seconds
        })
        .help("How long the sweep takes to fall back.")
        .used_when(is_used);
}

fn declare_steps(params: &mut Declarations<FilterSettings>) {
    let is_used = |filter: &FilterSettings| filter.mode == FilterMode::Steps;
    params
        .integer("steps", "Steps", 2..=MOST_STEPS as i32, MOST_STEPS as i32, |filter| &mut filter.step_count)
        .help("The length of the pattern; Rate and Sync set the length of one step.")
        .used_when(is_used);
    for (index, default) in PATTERN.into_iter().enumerate() {
        let (name, label) = (format!("step{}", index + 1), format!("Step {}", index + 1));
        params
            .number(&name, &label, Range::PERCENT, default, move |filter| &mut filter.steps[index])
            .help("This step's place in the sweep.")
            .used_when(move |filter| is_used(filter) && index < filter.step_count as usize)
            .placed(Place::Faders);
    }
    params
        .number("glide", "Glide", Range::skewed(1.0, 30.0, 1_000.0, Unit::Milliseconds), 5.0, |filter| {
            &mut filter.glide_seconds
        })
        .help("How long the filter takes to slide from one step to the next.")
        .used_when(is_used);
}
