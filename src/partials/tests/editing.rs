//! What the controls do to a note that the bank is on.

use super::*;
use crate::dsp::pitch::cents;
use crate::dsp::stiff_string::{partial_hz, stretch_ratio};

pub(super) const SECONDS: f64 = 1.3;

pub(super) fn sustain(samples: &[f32]) -> Spectrum {
    Spectrum::new(between(samples, 0.5, SECONDS as f32, RATE), RATE)
}

/// The spectra of a note before and after the stage.
pub(super) fn edit(pluck: Pluck, settings: &str) -> (Spectrum, Spectrum) {
    let input = ring(pluck, SECONDS);
    (sustain(&input), sustain(&partials(settings).play(&input)))
}

pub(super) fn hz(pluck: Pluck, n: usize) -> f32 {
    partial_hz(pluck.f0_hz, pluck.b, n) as f32
}

/// How much each partial's level changes, from the first.
fn changes_db(pluck: Pluck, settings: &str) -> Vec<f32> {
    let (before, after) = edit(pluck, settings);
    (1..=18).map(|n| after.db_at(hz(pluck, n)) - before.db_at(hz(pluck, n))).collect()
}

#[test]
fn neutral_settings_change_no_bit() {
    let input = [note(40, 0.3, RATE), noise(0.3, 0.1, RATE, 1), note(69, 0.3, RATE)].concat();
    assert!(partials("").play(&input) == input);
}

#[test]
fn a_muted_partial_falls_33_db_and_the_others_move_under_a_tenth() {
    for midi in [33, 45, 64] {
        for (n, change) in (1..).zip(changes_db(string(midi), "partials.gain2=-inf partials.mute5=on")) {
            assert!(if n == 2 || n == 5 { change < -33.0 } else { change.abs() < 0.1 }, "{midi}, {n}: {change} dB");
        }
    }
}

#[test]
fn solo_upper_odd_even_and_tilt_set_the_levels_that_they_name() {
    type Law = fn(usize) -> f32;
    let laws: [(&str, Law); 4] = [
        ("partials.upper_gain=-12 partials.gain16=6", |n| {
            [[0.0, 6.0][usize::from(n == 16)], -12.0][usize::from(n > 16)]
        }),
        ("partials.odd=-9 partials.even=3", |n| [3.0, -9.0][n % 2]),
        ("partials.tilt=-3", |n| -3.0 * (n as f32).log2()),
        ("partials.tilt=2", |n| 2.0 * (n as f32).log2()),
    ];
    for (settings, law) in laws {
        for (n, change) in (1..).zip(changes_db(string(45), settings)) {
            assert!((change - law(n)).abs() < 0.7, "{settings}, partial {n}: {change} dB");
        }
    }
    for (n, change) in (1..).zip(changes_db(string(45), "partials.solo3=on")) {
        assert!(if n == 3 { change.abs() < 0.2 } else { change < -35.0 }, "solo, partial {n}: {change} dB");
    }
}

#[test]
fn stretched_partials_land_within_half_a_cent_at_their_own_level() {
    let pluck = string(45);
    for stretch in [1e-4, 0.005, 0.1, -0.002] {
        let (before, after) = edit(pluck, &format!("partials.stretch={stretch}"));
        for n in 1..=12 {
            let target = hz(pluck, n) * stretch_ratio(stretch, n) as f32;
            let error = cents(after.peak_near(target, 20.0).into(), target.into());
            let change = after.db_at(target) - before.db_at(hz(pluck, n));
            assert!(error.abs() < 0.5 && change.abs() < 0.5, "{stretch}, partial {n}: {error} cents, {change} dB");
        }
    }
}

#[test]
fn straighten_makes_a_stiff_string_harmonic_within_half_a_cent() {
    let pluck = Pluck { b: 5e-4, ..string(45) };
    let (_, after) = edit(pluck, "partials.straighten=100");
    for n in 1..=12 {
        let target = n as f32 * hz(pluck, 1);
        assert!(cents(after.peak_near(target, 20.0).into(), target.into()).abs() < 0.5, "partial {n}");
    }
}

#[test]
fn partials_stretched_past_the_band_do_not_alias() {
    let pluck = Pluck { partials: 16, decay_s: 60.0, ..string(76) };
    let (_, after) = edit(pluck, "partials.stretch=0.1");
    let is_partial = |at: f32| {
        let places = (1..=16).flat_map(|n| [hz(pluck, n), hz(pluck, n) * stretch_ratio(0.1, n) as f32]);
        places.into_iter().any(|place| (place - at).abs() < 30.0)
    };
    let stray = after.db_where(|at| !is_partial(at)) - after.db_where(is_partial);
    assert!(stray < -60.0, "{stray} dB");
}

#[test]
fn partials_that_negative_stretch_crowds_together_fade_out() {
    let pluck = string(45);
    let (before, after) = edit(pluck, "partials.stretch=-0.05");
    // Partials 6 and up would pile up between here and 505 Hz.
    let crowd = after.db_where(|at| (455.0..520.0).contains(&at)) - before.db_where(|at| at > 1100.0);
    assert!(crowd < -25.0, "{crowd} dB");
}

#[test]
fn when_the_stretch_returns_to_zero_so_does_the_waveform() {
    let (mut rig, input) = (partials("partials.stretch=0.01"), ring(string(52), 1.5));
    let (first, rest) = input.split_at(input.len() / 5);
    rig.play(first);
    rig.set("partials.stretch=0");
    assert!(between(&rig.play(rest), 1.0, 1.2, RATE) == between(rest, 1.0, 1.2, RATE));
}

#[test]
fn spread_pans_even_partials_left_and_odd_ones_right_at_constant_power() {
    let (pluck, mut rig) = (string(45), Rig::stereo(RATE, "partials.on=on partials.spread=100"));
    let input = ring(pluck, SECONDS);
    let (before, sides) = (sustain(&input), rig.play_stereo(&input, &input).map(|side| sustain(&side)));
    for n in 1..=6 {
        let change = |side: usize| sides[side].db_at(hz(pluck, n)) - before.db_at(hz(pluck, n));
        match n {
            1 => assert!(change(0).abs() < 0.1 && change(1).abs() < 0.1),
            _ => assert!((change(n % 2) - 3.01).abs() < 0.1 && change(1 - n % 2) < -30.0, "partial {n}"),
        }
    }
}

#[test]
fn selectivity_keeps_6_db_more_noise_out_of_a_partial() {
    let (pluck, hiss) = (Pluck { decay_s: 60.0, ..string(57) }, noise(0.02, SECONDS as f32, RATE, 1));
    let input = sum(&ring(pluck, 1.4), &hiss);
    let noise_db = |selectivity| {
        let spectrum =
            sustain(&partials(&format!("partials.solo1=on partials.selectivity={selectivity}")).play(&input));
        spectrum.db_where(|at| (at - hz(pluck, 1)).abs() > spectrum.lobe_hz)
    };
    assert!(noise_db(100) < noise_db(0) - 6.0);
}

#[test]
fn a_direct_partial_skips_the_later_stages() {
    let pluck = string(33);
    let (before, after) = edit(pluck, "partials.route1=direct drive.on=on drive.level=-inf");
    assert!((after.db_at(hz(pluck, 1)) - before.db_at(hz(pluck, 1))).abs() < 0.2);
    assert!(after.db_at(hz(pluck, 2)) < before.db_at(hz(pluck, 2)) - 40.0);
}

#[test]
fn keep_lows_gives_the_residual_under_the_crossover_to_partial_1() {
    let input = noise(0.3, SECONDS as f32, RATE, 1);
    assert!(partials("partials.keep_lows=on").play(&input) == input);
    let output = partials("partials.keep_lows=on partials.crossover=400 partials.gain1=-inf").play(&input);
    let change = |low, high| [&output, &input].map(|x| sustain(x).db_where(|at| (low..high).contains(&at)));
    let ([low_after, low_before], [high_after, high_before]) = (change(20.0, 100.0), change(4000.0, 9000.0));
    assert!(low_after < low_before - 24.0 && (high_after - high_before).abs() < 0.2);
}

#[test]
fn note_changes_under_stretch_click_under_minus_55_db() {
    let dull =
        |midi| faded(ring(Pluck { partials: (2000.0 / string(midi).f0_hz) as usize, ..string(midi) }, 0.2), RATE);
    let input = [40, 52, 69, 45, 76, 33, 57].map(dull).concat();
    let clicks = peak_db(&above(&partials("partials.stretch=0.001").play(&input), 9000.0, RATE)) - peak_db(&input);
    assert!(clicks < -55.0, "{clicks} dB");
}

#[test]
fn upper_partials_70_db_down_are_split_once_they_are_soloed() {
    let pluck = Pluck { decay_s: 60.0, ..string(45) };
    let low = ring(Pluck { partials: 16, ..pluck }, 2.0);
    let upper = scaled(&sum(&ring(pluck, 2.0), &scaled(&low, -1.0)), 0.01);
    let (input, mut rig) = (sum(&low, &upper), partials(""));
    let (first, rest) = input.split_at(input.len() / 4);
    rig.play(first);
    rig.set("partials.upper_solo=on");
    let change = sustain(&rig.play(rest)).db_at(hz(pluck, 18)) - sustain(rest).db_at(hz(pluck, 18));
    assert!(change.abs() < 3.0, "{change} dB");
}
