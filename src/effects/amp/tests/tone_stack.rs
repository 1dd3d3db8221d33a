//! The tone stack against its circuit, solved node by node.

use std::f64::consts::TAU;

use nalgebra::{Complex, SMatrix, SVector};

use super::super::tone_stack::{ToneStack, wipers};
use super::*;

/// The output for an input of 1, from Kirchhoff's current law at each node.
fn nodal_solution(stack: &ToneStack, knobs: [f32; 3], hz: f32) -> Complex<f64> {
    let [input, ground, slope_end, treble_top, output, treble_foot, middle_top, middle_wiper] =
        [0, 1, 2, 3, 4, 5, 6, 7];
    let [bass, middle, treble] = wipers(knobs);
    // A wiper at the end of its track is a piece of wire.
    let resistor = |ohms: f64| Complex::from(ohms.max(1e-3).recip());
    let capacitor = |farads: f64| Complex::new(0.0, TAU * f64::from(hz) * farads);
    let mut admittances = SMatrix::<Complex<f64>, 8, 8>::zeros();
    for (from, to, admittance) in [
        (input, treble_top, capacitor(stack.treble_cap)),
        (input, slope_end, resistor(stack.slope)),
        (slope_end, treble_foot, capacitor(stack.bass_cap)),
        (slope_end, middle_wiper, capacitor(stack.middle_cap)),
        (treble_top, output, resistor((1.0 - treble) * stack.treble_pot)),
        (output, treble_foot, resistor(treble * stack.treble_pot)),
        (treble_foot, middle_top, resistor(bass * stack.bass_pot)),
        (middle_top, middle_wiper, resistor((1.0 - middle) * stack.middle_pot)),
        (middle_wiper, ground, resistor(middle * stack.middle_pot)),
    ] {
        for (node, other) in [(from, to), (to, from)] {
            admittances[(node, node)] += admittance;
            admittances[(node, other)] -= admittance;
        }
    }
    for held in [input, ground] {
        admittances.row_mut(held).fill(0.0.into());
        admittances[(held, held)] = 1.0.into();
    }
    let sources = SVector::<_, 8>::from_fn(|node, _| Complex::from(f64::from(node == input)));
    admittances.lu().solve(&sources).unwrap()[output]
}

#[test]
fn every_stack_equals_its_nodal_solution_within_80_db_at_any_setting() {
    let mut random = fastrand::Rng::with_seed(1);
    for (name, design) in designs() {
        let corners = (0..8).map(|corner| [1, 2, 4].map(|bit| if corner & bit == 0 { 0.0 } else { FULL }));
        for knobs in corners.chain((0..40).map(|_| [(); 3].map(|()| FULL * random.f32()))) {
            for hz in [20.0, 90.0, 400.0, 1_500.0, 5_000.0, 20_000.0] {
                let (ours, solved) = (design.stack.modes(knobs).at(hz), nodal_solution(&design.stack, knobs, hz));
                assert!((ours - solved).norm() < 1e-4 * solved.norm(), "{name}, {knobs:?}, {hz} Hz: {ours}, {solved}");
            }
        }
    }
}

#[test]
fn the_knobs_change_a_quiet_sound_as_they_change_the_circuit_within_01_db() {
    for (name, design) in designs() {
        let noon = quiet_response(&format!("amp.model={name}"), RATE);
        for knobs @ [bass, middle, treble] in [[0.0, 10.0, 2.0], [10.0, 0.0, 10.0], [0.0, 0.0, 0.0]] {
            let settings = format!("amp.model={name} amp.bass={bass} amp.middle={middle} amp.treble={treble}");
            for ((hz, played), noon) in PROBES_HZ.into_iter().zip(quiet_response(&settings, RATE)).zip(noon) {
                let ratio = nodal_solution(&design.stack, knobs, hz) / nodal_solution(&design.stack, [NOON; 3], hz);
                let error = played - noon - db_from_gain(ratio.norm() as f32);
                assert!(error.abs() < 0.1, "{settings} at {hz} Hz: {error} dB");
            }
        }
    }
}

#[test]
fn the_drawn_curve_follows_what_is_played_within_05_db() {
    for (name, _) in AmpModel::NAMED {
        let noon = quiet_response(&format!("amp.model={name}"), RATE);
        for knobs in ["amp.presence=0 amp.bass=8", "amp.presence=10 amp.middle=2 amp.treble=7"] {
            let settings = format!("amp.model={name} {knobs}");
            let drawn = values_of(&settings).settings().amp;
            let (curve, noon_curve) = (drawn.tone_curve(RATE), drawn.at_noon().tone_curve(RATE));
            for ((hz, played), noon) in PROBES_HZ.into_iter().zip(quiet_response(&settings, RATE)).zip(noon) {
                let error = (played - noon) - (curve(hz) - noon_curve(hz));
                assert!(error.abs() < 0.5, "{settings} at {hz} Hz: {error} dB");
            }
        }
    }
}
