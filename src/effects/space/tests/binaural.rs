//! Binaural against the geometry of a sphere.

use std::f64::consts::{FRAC_PI_2, PI};

use super::*;

const RADIUS: f64 = 0.0875;
const SPEED: f64 = 343.0;

/// The response of the left and the right ear to a source that stands still.
fn responses(settings: &str, hz: f64, rate: f32) -> [Complex64; 2] {
    let input = impulse(1.0, 0.01, rate);
    let mut rig = Rig::stereo(rate, &named(&format!("on=on mode=binaural depth=0 {settings}")));
    let turned = |(index, &sample): (usize, &f32)| {
        Complex64::from_polar(f64::from(sample), -TAU * hz * index as f64 / f64::from(rate))
    };
    rig.play_stereo(&input, &input).map(|side| side.iter().enumerate().map(turned).sum())
}

/// Brown and Duda's shadow at the left and the right ear, for a source in the front half.
fn shadows(degrees: f64, hz: f64) -> [Complex64; 2] {
    let scaled = Complex64::new(0.0, TAU * hz * RADIUS / (2.0 * SPEED));
    [90.0 + degrees, 90.0 - degrees].map(|incidence| {
        let treble = 1.05 + 0.95 * (PI * incidence / 150.0).cos();
        (1.0 + treble * scaled) / (1.0 + scaled)
    })
}

/// The shortest way from the source to an ear that stays outside the head, found by trying where it could touch.
fn way_to_ear(degrees: f64, metres: f64, ear: f64) -> f64 {
    let (source, incidence) = (Complex64::from(metres), (degrees.to_radians() - ear).abs());
    let touching = (0..=4_000).map(|step| incidence * f64::from(step) / 4e3).filter(|at| metres * at.cos() >= RADIUS);
    touching
        .map(|at| (source - Complex64::from_polar(RADIUS, at)).norm() + RADIUS * (incidence - at))
        .fold(9.0, f64::min)
}

/// How much later the left ear hears it, apart from the phase of the shadows.
fn lag_seconds(degrees: f64, metres: f64, rate: f32) -> f64 {
    const HZ: f64 = 400.0;
    let [left, right] = responses(&format!("angle={degrees} distance={metres}"), HZ, rate);
    let [left_shadow, right_shadow] = shadows(degrees, HZ);
    (right / right_shadow / (left / left_shadow)).arg() / (TAU * HZ)
}

#[test]
fn the_delay_between_the_ears_is_the_difference_of_their_ways_round_the_head_within_2_microseconds() {
    for (degrees, metres) in [-90.0, -35.0, 0.0, 10.0, 60.0, 90.0].into_iter().flat_map(|at| [(at, 0.3), (at, 1.0)]) {
        let expected = (way_to_ear(degrees, metres, -FRAC_PI_2) - way_to_ear(degrees, metres, FRAC_PI_2)) / SPEED;
        for rate in [44_100.0, 192_000.0] {
            let error = lag_seconds(degrees, metres, rate) - expected;
            assert!(error.abs() < 2e-6, "{degrees}°, {metres} m at {rate} Hz: {error} s");
        }
    }
}

#[test]
fn a_far_source_has_woodworths_delay_within_5_microseconds() {
    for degrees in [15.0_f64, 45.0, 75.0, 90.0] {
        let expected = RADIUS / SPEED * (degrees.to_radians() + degrees.to_radians().sin());
        assert!((lag_seconds(degrees, 4.0, RATE) - expected).abs() < 5e-6, "{degrees}°");
    }
}

#[test]
fn each_ear_has_the_spheres_shadow_and_the_level_of_its_distance_within_half_a_db() {
    for (degrees, metres) in [(0.0, 1.0), (30.0, 1.0), (60.0, 4.0), (90.0, 1.0), (-90.0, 0.3)] {
        for hz in [100.0, 1_000.0, 3_000.0, 6_000.0] {
            let heard = responses(&format!("angle={degrees} distance={metres}"), hz, RATE);
            for ((heard, shadow), ear) in heard.iter().zip(shadows(degrees, hz)).zip([-FRAC_PI_2, FRAC_PI_2]) {
                let error = db(heard.norm() / shadow.norm() * way_to_ear(degrees, metres, ear) / metres.sqrt());
                assert!(error.abs() < 0.5, "{degrees}°, {metres} m, {hz} Hz: {error} dB");
            }
        }
    }
}

#[test]
fn a_source_behind_has_4_db_less_treble_and_the_same_bass() {
    let loss = |hz| db(responses("angle=0", hz, RATE)[0].norm() / responses("angle=180", hz, RATE)[0].norm());
    assert!(loss(100.0).abs() < 0.05 && (loss(8_000.0) - 4.2).abs() < 0.3, "{} dB", loss(8_000.0));
}

#[test]
fn a_moving_source_sounds_like_a_still_one_at_each_place_that_it_passes_within_minus_35_db() {
    const HZ: f64 = 2_000.0;
    let input = sine(HZ as f32, 1.0, 2.0, RATE);
    for (settings, places) in [
        ("orbit=clockwise", [90, 180, -90]),
        ("orbit=anticlockwise angle=30", [-60, -150, 120]),
        ("orbit=swing depth=50 angle=20", [65, 20, -25]),
    ] {
        let moving = play(&format!("mode=binaural rate=0.5 depth=100 {settings}"), &input);
        let moving = moving.map(|side| demodulated(&side, HZ));
        for (quarter, degrees) in (1..).zip(places) {
            let period = (quarter * 24_000 + LAG) / 24;
            for (moving, still) in moving.iter().zip(responses(&format!("angle={degrees}"), HZ, RATE)) {
                let error = db((moving[period] - still).norm());
                assert!(error < -35.0, "{settings} at {degrees}°: {error} dB");
            }
        }
    }
}

#[test]
fn an_angle_that_runs_off_one_end_and_in_at_the_other_stays_behind() {
    let (mut rig, input) = (rig("mode=binaural depth=0 angle=179"), sine(4_000.0, 1.0, 0.1, RATE));
    let before = demodulated(&rig.play(&input), 4_000.0)[300].norm();
    rig.set("space.angle=-179");
    assert!(demodulated(&rig.play(&input), 4_000.0).iter().all(|gain| db(gain.norm() / before).abs() < 0.6));
}
