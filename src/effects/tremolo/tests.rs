use std::f64::consts::TAU;

use super::*;
use crate::testing::*;

fn rig(settings: &str) -> Rig {
    Rig::stereo(RATE, &format!("tremolo.on=on {settings}"))
}

fn modulated(input: &[f32], hz: f64, gain_of_wave: impl Fn(f32) -> f32) -> Vec<f32> {
    let wave = |n: usize| (TAU * hz * n as f64 / f64::from(RATE)).cos() as f32;
    input.iter().enumerate().map(|(n, sample)| sample * gain_of_wave(wave(n))).collect()
}

#[test]
fn tremolo_and_ring_follow_their_equations_within_minus_110_db() {
    let input = noise(0.5, 0.5, RATE, 1);
    let tremolo = rig("tremolo.rate=7 tremolo.depth=60").play(&input);
    assert!(difference_db(&tremolo, &modulated(&input, 7.0, |wave| (1.0 + 0.6 * wave) / 1.6)) < -110.0);
    let ring = rig("tremolo.mode=ring tremolo.rate=2500").play(&input);
    assert!(difference_db(&ring, &modulated(&input, 2_500.0, |wave| wave)) < -110.0);
}

#[test]
fn harmonic_tremolo_moves_bass_and_treble_in_turn() {
    for (hz, sign) in [(20.0, 1.0), (16_000.0, -1.0)] {
        let input = faded(sine(hz, 0.5, 0.5, RATE), RATE);
        let output = rig("tremolo.mode=harmonic tremolo.rate=4 tremolo.depth=100").play(&input);
        assert!(difference_db(&output, &modulated(&input, 4.0, |wave| 0.5 + 0.5 * sign * wave)) < -18.0, "{hz} Hz");
    }
}

#[test]
fn every_shape_sounds_as_drawn_on_both_sides_in_step_with_the_song_within_minus_70_db() {
    for shape in ["sine", "triangle", "square", "ramp-up", "ramp-down"] {
        let mut rig = rig(&format!("tremolo.shape={shape} tremolo.sync=1/8 tremolo.width=60 tremolo.level=3"));
        rig.clock = Clock::new(Some(150.0), Some(1_000.125));
        let (settings, steady) = (rig.values.settings().tremolo, vec![1.0; 12_000]);
        for (side, output) in rig.play_stereo(&steady, &steady).iter().enumerate() {
            let drawn: Vec<f32> =
                (0..12_000).map(|n| settings.gain_at(side, 0.25 + n as f32 / 9_600.0, 150.0)).collect();
            assert!(difference_db(output, &drawn) < -70.0, "{shape}");
        }
    }
}

#[test]
fn a_square_chop_stays_clean_to_minus_75_db_through_song_jumps_and_absurd_tempos() {
    let (mut rig, mut output) = (rig("tremolo.shape=square tremolo.depth=100 tremolo.sync=1/16"), Vec::new());
    let tempos = [Some(90.0), None, Some(f64::INFINITY), Some(1e9), Some(0.0), Some(1e-9), Some(140.0)];
    let beats = [Some(0.0), Some(-3.3), Some(f64::NAN), Some(77.7), None, Some(1e300), Some(5e8)];
    for ((part, bpm), beat) in faded(sine(220.0, 1.0, 1.0, RATE), RATE).chunks(7_001).zip(tempos).zip(beats) {
        rig.clock = Clock::new(bpm, beat);
        output.extend(rig.play(part));
    }
    assert!(peak(&output) <= 1.0001 && peak_db(&above(&output, 9_000.0, RATE)) < -75.0);
}

#[test]
fn vector_and_scalar_code_agree_within_minus_120_db() {
    for settings in TEST_SETTINGS.iter().map(|settings| format!("tremolo.on=on {settings}")) {
        let [vector, scalar] = [Rig::mono, Rig::scalar].map(|rig| rig(RATE, &settings).play(&note(45, 0.3, RATE)));
        assert!(difference_db(&vector, &scalar) < -120.0, "{settings}");
    }
}
