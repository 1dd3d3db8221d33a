use fearless_simd::{Level, dispatch};

use super::*;
use crate::testing::*;

const SHAPES: [(DriveShape, &str); 4] = [
    (DriveShape::Soft, "soft"),
    (DriveShape::Valve, "valve"),
    (DriveShape::Fuzz, "fuzz"),
    (DriveShape::Saturate, "saturate"),
];

fn drive(settings: &str) -> Rig {
    Rig::mono(RATE, &format!("drive.on=on {settings}"))
}

/// The spectrum of a sine once the filters have settled.
fn settled(rig: &mut Rig, hz: f32, amplitude: f32) -> Spectrum {
    Spectrum::new(between(&rig.play(&sine(hz, amplitude, 0.6, RATE)), 0.3, 0.6, RATE), RATE)
}

fn equation(shape: DriveShape, input: f64) -> f64 {
    let x = input.abs();
    let y = match shape {
        DriveShape::Soft if x < 1.0 / 3.0 => 2.0 * x,
        DriveShape::Soft if x < 2.0 / 3.0 => (3.0 - (2.0 - 3.0 * x).powi(2)) / 3.0,
        DriveShape::Valve if x < 1.0 => 2.0 * x - x * x,
        DriveShape::Soft | DriveShape::Valve => 1.0,
        DriveShape::Fuzz => x.min(0.7),
        DriveShape::Saturate => x.min(1.0),
    };
    y.copysign(input)
}

#[test]
fn each_curve_follows_its_equation_within_a_millionth() {
    for (shape, name) in SHAPES {
        for input in (-150..=150).map(|step| step as f32 / 100.0) {
            let error = f64::from(Curve::of(shape).at(input)) - equation(shape, input.into());
            assert!(error.abs() < 1e-6, "{name} at {input}: {error}");
        }
    }
}

#[test]
fn the_shaper_gives_the_curves_mean_between_samples_however_close_they_are() {
    const POINTS: u32 = 2_000;
    let mut random = fastrand::Rng::with_seed(1);
    for (shape, name) in SHAPES {
        for step in [0.0, 1e-7, 1e-4, 0.1, 3.0].repeat(30) {
            let from = 3.0 * random.f32() - 1.5;
            let to = from + step * (2.0 * random.f32() - 1.0);
            let mut frames = [[to; 2]; 4];
            dispatch!(Level::new(), simd => Curve::of(shape).shape(simd, 0.0, &mut [from; 2], &mut frames));
            let along = |point| f64::from(from) + f64::from(to - from) * (f64::from(point) + 0.5) / f64::from(POINTS);
            let mean = (0..POINTS).map(|point| equation(shape, along(point))).sum::<f64>() / f64::from(POINTS);
            assert!((f64::from(frames[0][0]) - mean).abs() < 2e-6, "{name} from {from} to {to}");
        }
    }
}

#[test]
fn harmonics_match_the_drawn_transfer_curve_within_02_db() {
    for (_, name) in SHAPES {
        let mut rig = drive(&format!("drive.shape={name} drive.bias=50 drive.low_cut=20 drive.mix=80 drive.level=-3"));
        let settings = rig.values.settings().drive;
        let drawn: Vec<f32> = sine(500.0, 0.2, 0.3, RATE).iter().map(|&input| settings.transfer(input)).collect();
        let (drawn, played) = (Spectrum::new(&drawn, RATE), settled(&mut rig, 500.0, 0.2));
        for hz in [500.0, 1_000.0, 1_500.0] {
            assert!((played.db_at(hz) - drawn.db_at(hz)).abs() < 0.2, "{name} at {hz} Hz");
        }
    }
}

#[test]
fn even_harmonics_lie_100_db_down_until_bias_raises_them() {
    let second = |settings| {
        let spectrum = settled(&mut drive(settings), 220.0, 0.1);
        spectrum.db_at(440.0) - spectrum.db_at(220.0)
    };
    assert!(second("drive.bias=0") < -100.0);
    assert!(second("drive.bias=60") > -20.0);
}

#[test]
fn low_cut_and_tone_match_the_drawn_response_within_03_db() {
    for settings in ["drive.tone=-100", "drive.low_cut=400", "drive.tone=100 drive.low_cut=20"] {
        for hz in [80.0, 1_000.0, 4_000.0] {
            let mut rig = drive(&format!("drive.gain=0 {settings}"));
            let drawn = rig.values.settings().drive;
            let expected = db_from_gain(drawn.transfer(0.01)) + drawn.response_db(hz);
            let error = settled(&mut rig, hz, 0.01).db_at(hz) - expected;
            assert!(error.abs() < 0.3, "{settings} at {hz} Hz: {error} dB");
        }
    }
}

#[test]
fn aliasing_at_36_db_stays_under_72_db_on_normal_and_100_db_on_high() {
    const HZ: f32 = 1_319.0;
    for (quality, limit) in [("normal", -72.0), ("high", -100.0)] {
        for (_, name) in SHAPES {
            let mut rig = drive(&format!("drive.gain=36 drive.shape={name} drive.quality={quality}"));
            let spectrum = settled(&mut rig, HZ, 0.25);
            let is_alias = |hz: f32| hz < 20_000.0 && (hz - (hz / HZ).round() * HZ).abs() > spectrum.lobe_hz;
            let aliasing = spectrum.db_where(is_alias) - spectrum.db_at(HZ);
            assert!(aliasing < limit, "{name}, {quality}: {aliasing} dB");
        }
    }
}

#[test]
fn an_even_mix_of_wet_and_dry_is_flat_within_05_db_to_18_khz() {
    for hz in [300.0, 3_000.0, 6_000.0, 12_000.0, 18_000.0] {
        let gain = settled(&mut drive("drive.gain=0 drive.low_cut=20 drive.mix=50"), hz, 0.01).db_at(hz) + 40.0;
        assert!(gain.abs() < 0.5, "{hz} Hz: {gain} dB");
    }
}

#[test]
fn a_note_at_the_nominal_level_keeps_it_within_2_db_at_any_gain_and_shape() {
    let input = note(52, 0.3, RATE);
    let input = scaled(&input, gain_from_db(-20.0 - rms_db(&input)));
    for (_, name) in SHAPES {
        for gain in [0, 12, 24, 36, 60] {
            let change = rms_db(&drive(&format!("drive.shape={name} drive.gain={gain}")).play(&input)) + 20.0;
            assert!(change.abs() < 2.0, "{name} at {gain} dB: {change} dB");
        }
    }
}

#[test]
fn settings_made_while_playing_end_at_the_same_sound() {
    let input = note(45, 0.6, RATE);
    for settings in TEST_SETTINGS {
        let mut rig = drive("drive.gain=3 drive.mix=10");
        rig.play(&input[..1_000]);
        rig.set(&format!("drive.gain=20 drive.mix=100 {settings}"));
        let (late, early) = (rig.play(&input[1_000..]), drive(settings).play(&input));
        assert!(difference_db(&late[20_000..], &early[21_000..]) < -100.0, "{settings}");
    }
}

#[test]
fn vector_and_scalar_code_agree_within_90_db() {
    let input = note(45, 0.1, RATE);
    for settings in TEST_SETTINGS {
        let scalar = Rig::scalar(RATE, &format!("drive.on=on {settings}")).play(&input);
        assert!(difference_db(&drive(settings).play(&input), &scalar) < -90.0, "{settings}");
    }
}

#[test]
fn the_dry_sound_leaves_the_mix_alike_at_any_block_size_within_minus_120_db() {
    let input = note(45, 0.1, RATE);
    let [cut, whole] = [1, 100].map(|block| {
        let mut rig = Rig { block, ..drive("drive.mix=0") };
        rig.play(&input);
        rig.set("drive.mix=100");
        rig.play(&input)
    });
    assert!(difference_db(&cut, &whole) < -120.0, "{} dB", difference_db(&cut, &whole));
}
