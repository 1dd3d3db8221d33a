use super::*;
use crate::testing::*;

fn compressor(settings: &str) -> Rig {
    Rig::stereo(RATE, &format!("compressor.on=on {settings}"))
}

fn tone(db: f32, seconds: f32) -> Vec<f32> {
    sine(1_000.0, gain_from_db(db), seconds, RATE)
}

#[test]
fn the_law_is_linear_below_the_knee_has_its_ratio_above_and_keeps_the_nominal_level() {
    for (amount, threshold_db, ratio) in [(0.0, -20.0, 1.0), (0.5, -32.0, 3.25), (1.0, -44.0, 10.0)] {
        let settings = CompressorSettings { amount, mix: 1.0, ..CompressorSettings::default() };
        let slope = |db: f32| (settings.output_db(db + 0.1) - settings.output_db(db - 0.1)) / 0.2;
        let slopes = [(-6.2, 1.0), (0.0, 0.5 + 0.5 / ratio), (6.2, 1.0 / ratio), (20.0, 1.0 / ratio)];
        for (over_db, expected) in slopes {
            assert!((slope(threshold_db + over_db) - expected).abs() < 1e-3, "{amount}, {over_db} dB over");
        }
        assert!((settings.output_db(NOMINAL_PEAK_DB) - NOMINAL_PEAK_DB).abs() < 1e-3);
    }
}

#[test]
fn steady_tones_settle_on_the_drawn_curve_within_005_db() {
    for settings in ["compressor.amount=30", "compressor.amount=100 compressor.mix=50 compressor.level=-4"] {
        for db in [-60.0, -40.0, -25.0, -3.0] {
            let mut rig = compressor(&format!("compressor.release=20 {settings}"));
            let settled = peak_db(between(&rig.play(&tone(db, 0.3)), 0.25, 0.3, RATE));
            let drawn = rig.values.settings().compressor.output_db(db);
            assert!((settled - drawn).abs() < 0.05, "{settings} at {db} dB: {settled} against {drawn}");
        }
    }
}

#[test]
fn attack_and_release_are_time_constants_within_5_percent() {
    let mut rig = compressor("compressor.attack=20 compressor.release=100");
    let settings = rig.values.settings().compressor;
    rig.play(&tone(-20.0, 1.0));
    for (db, seconds) in [(-14.0, 0.02), (-20.0, 0.1)] {
        let output = rig.play(&tone(db, 1.0));
        let error_at = |time: f32| peak_db(between(&output, time, time + 0.001, RATE)) - settings.output_db(db);
        // From after the peak detector has let go.
        let measured = seconds / (error_at(0.04) / error_at(0.04 + seconds)).ln();
        assert!((measured / seconds - 1.0).abs() < 0.05, "{measured} s for {seconds} s");
    }
}

#[test]
fn a_low_b_gains_no_harmonics_above_80_db_at_the_fastest_settings() {
    let mut rig = compressor("compressor.amount=100 compressor.attack=0.1 compressor.release=10");
    let spectrum = Spectrum::new(between(&rig.play(&sine(30.87, 0.3, 1.2, RATE)), 0.2, 1.2, RATE), RATE);
    assert!(spectrum.db_where(|hz| hz > 50.0) - spectrum.db_at(30.87) < -80.0);
}

#[test]
fn after_a_rest_the_slowest_attack_is_caught_within_2_ms() {
    let mut rig = compressor("compressor.amount=100 compressor.attack=200");
    rig.play(&silence(0.1, RATE));
    let over = peak_db(&rig.play(&tone(-6.0, 0.1))[96..]) - rig.values.settings().compressor.output_db(-6.0);
    assert!((5.0..OVERSHOOT_DB + 0.1).contains(&over), "{over} dB");
}

#[test]
fn both_sides_get_the_gain_of_the_louder_one() {
    let [left, right] = compressor("").play_stereo(&tone(-26.0, 0.1), &tone(-6.0, 0.1));
    assert!(difference_db(&scaled(&left, 10.0), &right) < -100.0);
}

#[test]
fn the_meter_shows_the_gain_reduction_within_005_db() {
    let mut stage = Compressor::new(Format::new(RATE, 1));
    stage.configure(&compressor("compressor.amount=100").values.settings().compressor);
    stage.reset();
    tone(-4.0, 0.2).chunks_mut(128).for_each(|block| stage.process(&mut [block], Clock::default()));
    // 40 dB over the threshold, at 10:1.
    assert!((db_from_gain(stage.gain()) + 36.0).abs() < 0.05);
}

#[test]
fn switched_on_during_a_silence_it_gives_the_same_samples_as_from_the_start() {
    let (mut late, input) = (Rig::stereo(RATE, ""), [silence(0.1, RATE), note(45, 0.2, RATE)].concat());
    late.play(&input[..77]);
    late.set("compressor.on=on");
    assert!(late.play(&input[77..]) == compressor("").play(&input)[77..]);
}
