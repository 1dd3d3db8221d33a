use std::f32::consts::PI;

use crate::dsp::level::{db_from_gain, gain_from_db};
use crate::testing::*;

/// Checks what is heard, and what is drawn, against an analog response of frequency over `centre_hz`.
fn assert_response(settings: &str, centre_hz: f32, db_of_ratio: impl Fn(f32) -> f32) {
    for hz in [60.0, 300.0, 900.0, 1_000.0, 2_500.0, 12_000.0] {
        let (mut rig, input) = (Rig::mono(RATE, &format!("eq.on=on {settings}")), sine(hz, 0.1, 0.2, RATE));
        let heard = rms_db(&rig.play(&input)[4_800..]) - rms_db(&input[4_800..]);
        let drawn = rig.values.settings().eq.db_at(hz, RATE);
        let expected = db_of_ratio((PI * hz / RATE).tan() / (PI * centre_hz / RATE).tan());
        assert!(
            peak(&[heard - expected, drawn - expected]) < 0.01,
            "{settings} at {hz} Hz: {heard}, {drawn}, {expected}"
        );
    }
}

#[test]
fn peaks_have_constant_q_and_a_cut_mirrors_a_boost_within_a_hundredth_of_a_db() {
    for (band, db, q) in
        [("low_mid", 12.0, 2.0), ("low_mid", -12.0, 2.0), ("high_mid", 3.0, 0.5), ("high_mid", -24.0, 8.0)]
    {
        let settings = format!("eq.{band}_gain={db} eq.{band}_frequency=1000 eq.{band}_q={q}");
        assert_response(&settings, 1_000.0, |ratio| {
            let size = |gain: f32| (1.0 - ratio * ratio).hypot(gain * ratio / q);
            f32::signum(db) * db_from_gain(size(gain_from_db(f32::abs(db))) / size(1.0))
        });
    }
}

#[test]
fn shelves_are_second_order_butterworth_within_a_hundredth_of_a_db() {
    for db in [-18.0, 9.0] {
        let gain = gain_from_db(db);
        let low_shelf = |ratio: f32| 0.5 * db_from_gain((gain + ratio.powi(4)) / (gain.recip() + ratio.powi(4)));
        assert_response(&format!("eq.low_gain={db} eq.low_frequency=300"), 300.0, low_shelf);
        let settings = format!("eq.high_gain={db} eq.high_frequency=2500 eq.level=-3");
        assert_response(&settings, 2_500.0, |ratio| low_shelf(ratio.recip()) - 3.0);
    }
}

#[test]
fn a_flat_eq_changes_no_bit() {
    let input = noise(0.5, 0.05, RATE, 1);
    assert!(Rig::mono(RATE, "eq.on=on").play(&input) == input);
}
