use super::*;
use crate::testing::*;

fn gate(settings: &str) -> Rig {
    Rig::stereo(RATE, &format!("gate.on=on gate.threshold=-40 {settings}"))
}

/// A steady level, so that the output shows the gain at every sample.
fn steady(db: f32, seconds: f32) -> Vec<f32> {
    square(gain_from_db(db), seconds, RATE)
}

fn milliseconds_until(samples: &[f32], holds: impl Fn(f32) -> bool) -> f32 {
    1_000.0 * samples.iter().position(|&sample| holds(sample.abs())).unwrap() as f32 / RATE
}

#[test]
fn it_opens_at_the_threshold_and_closes_at_the_hysteresis_below_within_01_db() {
    let mut rig = gate("gate.hysteresis=10");
    for (db, is_open) in [(-40.1, false), (-39.9, true), (-49.9, true), (-50.1, false), (-45.0, false)] {
        let last = *rig.play(&steady(db, 0.4)).last().unwrap();
        assert_eq!(last.abs(), if is_open { gain_from_db(db) } else { 0.0 }, "{db} dB");
    }
}

#[test]
fn attack_hold_and_release_take_their_times_within_1_ms() {
    let mut rig = gate("gate.attack=10 gate.hold=100 gate.release=50");
    let attack = milliseconds_until(&rig.play(&steady(0.0, 0.1)), |sample| sample == 1.0);
    let closing = rig.play(&steady(-60.0, 0.3));
    let hold = milliseconds_until(&closing, |sample| sample < 0.999_99 * closing[0].abs()) - 1_000.0 * CYCLE_SECONDS;
    let release = milliseconds_until(&closing, |sample| sample == 0.0) - hold - 1_000.0 * CYCLE_SECONDS;
    for (measured, set) in [(attack, 10.0), (hold, 100.0), (release, 50.0)] {
        assert!((measured - set).abs() < 1.0, "{measured} ms for {set} ms");
    }
}

#[test]
fn a_low_b_just_over_the_threshold_passes_bit_for_bit_with_no_hold() {
    let input = sine(30.87, gain_from_db(-39.5), 0.5, RATE);
    assert!(gate("gate.hold=0 gate.hysteresis=0 gate.release=1").play(&input)[2_000..] == input[2_000..]);
}

#[test]
fn either_side_opens_both() {
    let (quiet, loud) = (steady(-60.0, 0.05), steady(-20.0, 0.05));
    assert_eq!(gate("").play_stereo(&quiet, &loud)[0].last(), quiet.last());
    assert_eq!(gate("").play_stereo(&loud, &quiet)[1].last(), quiet.last());
}

#[test]
fn a_closed_gate_lowers_the_sound_to_its_floor_and_the_meter_says_so() {
    let mut stage = Gate::new(Format::new(RATE, 1));
    stage.configure(&gate("gate.floor=-18").values.settings().gate);
    stage.reset();
    let mut samples = steady(-60.0, 0.001);
    stage.process(&mut [&mut samples], Clock::default());
    assert!((peak_db(&samples) + 78.0).abs() < 0.01);
    assert_eq!(stage.gain(), gain_from_db(-18.0));
}
