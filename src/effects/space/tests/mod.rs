//! What all modes share, and Pan.

mod binaural;
mod rotary;

use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::glide::LAG;
use super::*;
use crate::testing::*;

const MODES: [&str; 3] = ["pan", "rotary", "binaural"];

/// `settings` leaves out the stage's name, as in `"mode=pan depth=0"`.
fn named(settings: &str) -> String {
    settings.split_whitespace().map(|setting| format!("space.{setting} ")).collect()
}

fn rig(settings: &str) -> Rig {
    Rig::stereo(RATE, &named(&format!("on=on {settings}")))
}

fn play(settings: &str, input: &[f32]) -> [Vec<f32>; 2] {
    rig(settings).play_stereo(input, input)
}

/// The gain and the phase that `samples` have against a unit sine at `hz`, in each period of that sine.
fn demodulated(samples: &[f32], hz: f64) -> Vec<Complex64> {
    let period = (f64::from(RATE) / hz).round() as usize;
    assert_eq!(period as f64 * hz, f64::from(RATE));
    let turned = |(index, &sample): (usize, &f32)| {
        Complex64::from_polar(f64::from(sample), TAU * (0.25 - index as f64 / period as f64))
    };
    let mean = |cycle: &[f32]| cycle.iter().enumerate().map(turned).sum::<Complex64>() * 2.0 / period as f64;
    samples.chunks_exact(period).map(mean).collect()
}

fn db(gain: f64) -> f64 {
    20.0 * gain.log10()
}

#[test]
fn pan_keeps_its_power_within_a_thousandth_of_a_db_and_has_unity_in_the_middle() {
    let input = sine(440.0, 0.25, 0.05, RATE);
    let edge = std::f32::consts::SQRT_2;
    for (angle, gains) in
        [(0, [1.0, 1.0]), (90, [0.0, edge]), (-90, [edge, 0.0]), (-30, [1.5_f32.sqrt(), 0.5 * edge]), (180, [1.0, 1.0])]
    {
        for (side, gain) in play(&format!("mode=pan depth=0 angle={angle}"), &input).iter().zip(gains) {
            assert!(peak_db(&sum(side, &scaled(&input, -gain))) < -120.0, "{angle}");
        }
    }
    let [left, right] = play("mode=pan depth=100 rate=2", &[0.5; 24_000]);
    assert!(left.iter().zip(&right).all(|(left, right)| db(f64::from(left.hypot(*right) / edge / 0.5)).abs() < 1e-3));
    assert!(left.iter().any(|gain| gain.abs() < 1e-3) && right.iter().any(|gain| gain.abs() < 1e-3));
}

#[test]
fn a_synced_pan_crosses_the_middle_on_the_songs_time_within_a_tenth_of_a_ms() {
    let mut rig = rig("mode=pan sync=1/4");
    rig.clock = Clock::new(Some(120.0), Some(7.1));
    let [left, right] = rig.play_stereo(&[0.5; 9_600], &[0.5; 9_600]);
    // The sweep starts on the right, and is in the middle a quarter of a beat later.
    let crossing = left.iter().zip(&right).position(|(left, right)| left > right).unwrap();
    assert!(crossing.abs_diff(3_600) < 5, "{crossing}");
}

#[test]
fn a_stereo_input_keeps_its_sides_ahead_and_loses_neither_when_it_is_moved_aside() {
    let (input, nothing) = (sine(220.0, 0.25, 0.1, RATE), silence(0.1, RATE));
    for mode in MODES {
        let levels = |settings: &str| {
            let sides = rig(&format!("mode={mode} depth=0 {settings}")).play_stereo(&input, &nothing);
            sides.map(|side| peak_db(&side[2_400..]) - peak_db(&input))
        };
        let (ahead, aside, point) = (levels(""), levels("angle=90"), levels("width=0"));
        assert!(ahead[0].abs() < 0.2 && ahead[1] < -100.0, "{mode}: {ahead:?}");
        assert!(aside[1] > -6.0 && aside[1] > aside[0] + 1.0, "{mode}: {aside:?}");
        assert!((point[0] - point[1]).abs() < 0.01, "{mode}: {point:?}");
    }
}

#[test]
fn a_mono_track_gets_what_one_microphone_would_hear_within_minus_110_db() {
    let input = note(52, 0.4, RATE);
    let mono = |settings: &str| Rig::mono(RATE, &named(&format!("on=on {settings}"))).play(&input);
    let [left, right] = play("mode=pan rate=3", &input);
    assert!(difference_db(&mono("mode=pan rate=3"), &scaled(&sum(&left, &right), 0.5)) < -110.0);
    assert!(difference_db(&mono("mode=rotary angle=90"), &play("mode=rotary spread=0", &input)[1]) < -110.0);
    assert!(difference_db(&mono("mode=binaural rate=3"), &play("mode=binaural rate=3", &input)[0]) < -110.0);
}

#[test]
fn every_mode_is_within_1_db_of_the_dry_level_on_chords() {
    let input = chord(&[40, 47, 52, 56, 59, 64], 0.37, RATE).repeat(11);
    for settings in ["mode=pan", "mode=rotary", "speed=fast", "speed=fast depth=100 distance=0.3", "mode=binaural"] {
        let change = rms_db(&play(settings, &input).concat()) - rms_db(&input);
        assert!(change.abs() < 1.0, "{settings}: {change} dB");
    }
}

#[test]
fn with_no_depth_every_mode_stands_still_within_minus_100_db() {
    let input = noise(0.25, 0.1, RATE, 1).repeat(3);
    for mode in MODES {
        for side in play(&format!("mode={mode} depth=0 angle=40 speed=fast rate=3"), &input) {
            assert!(difference_db(&side[9_600..], &side[4_800..9_600]) < -100.0, "{mode}");
        }
    }
}

/// Everything more than 1 kHz above a 440 Hz sine, while `setting` gives a change for each 128 samples.
fn noise_db(start: &str, setting: impl Fn(usize) -> String) -> f32 {
    let (mut rig, input) = (rig(start), faded(sine(440.0, 0.25, 0.6, RATE), RATE));
    let mut output = Vec::new();
    for (index, block) in input.chunks(128).enumerate() {
        rig.set(&named(&setting(index)));
        output.extend(rig.play(block));
    }
    peak_db(between(&above(&output, 1_440.0, RATE), 0.1, 0.55, RATE)) - peak_db(&input)
}

#[test]
fn movement_adds_nothing_above_minus_90_db_to_a_sine() {
    for settings in ["mode=pan rate=5", "speed=fast distance=0.3", "mode=binaural rate=2"] {
        let noise = noise_db(&format!("depth=100 {settings}"), |_| String::new());
        assert!(noise < -90.0, "{settings}: {noise} dB");
    }
}

#[test]
fn a_control_that_moves_every_128_samples_adds_nothing_above_minus_80_db() {
    let controls = [("angle", -90.0, 90.0), ("depth", 0.0, 100.0), ("distance", 0.3, 4.0), ("spread", 0.0, 180.0)];
    for (mode, (name, low, high)) in MODES.into_iter().flat_map(|mode| controls.map(|control| (mode, control))) {
        let share = |index: usize| 0.5 + 0.499 * (TAU * 3.0 * 128.0 * index as f64 / f64::from(RATE)).sin();
        let noise = noise_db(&format!("mode={mode}"), |index| format!("{name}={}", low + (high - low) * share(index)));
        assert!(noise < -80.0, "{mode}, {name}: {noise} dB");
    }
}

#[test]
fn changes_of_mode_at_any_pace_add_nothing_above_minus_60_db() {
    for (blocks, stride) in [(1, 1), (3, 2), (17, 1), (17, 2)] {
        let noise = noise_db("speed=fast angle=50", |index| format!("mode={}", MODES[index / blocks * stride % 3]));
        assert!(noise < -60.0, "every {blocks} blocks: {noise} dB");
    }
}

#[test]
fn vector_and_scalar_code_agree_within_minus_110_db() {
    for settings in TEST_SETTINGS.iter().map(|settings| format!("space.on=on {settings}")) {
        let [vector, scalar] = [Rig::mono, Rig::scalar].map(|rig| rig(RATE, &settings).play(&note(57, 0.3, RATE)));
        assert!(difference_db(&vector, &scalar) < -110.0, "{settings}");
    }
}
