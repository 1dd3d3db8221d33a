//! Each strip's pitch, place and time.

use super::editing::{SECONDS, edit, hz, sustain};
use super::*;
use crate::dsp::pitch::cents;
use crate::dsp::stiff_string::stretch_ratio;

#[test]
fn a_tuned_partial_lands_within_half_a_cent_after_the_stretch_and_the_others_stay() {
    let pluck = string(45);
    for (tune, stretch) in [(200.0, 0.0), (-1000.0, 0.0), (1100.0, 0.005)] {
        let (before, after) = edit(pluck, &format!("partials.tune3={tune} partials.stretch={stretch}"));
        for (n, tune) in [(2, 0.0), (3, tune), (4, 0.0_f64)] {
            let target = hz(pluck, n) * (stretch_ratio(stretch, n) * (tune / 1200.0).exp2()) as f32;
            let error = cents(after.peak_near(target, 10.0).into(), target.into());
            let change = after.db_at(target) - before.db_at(hz(pluck, n));
            assert!(error.abs() < 0.5 && change.abs() < 0.5, "{tune}, partial {n}: {error} cents, {change} dB");
        }
    }
}

#[test]
fn tune_moves_that_partial_of_both_notes_of_a_double_stop() {
    let input = chord(&[57, 61], 1.4, RATE);
    let (before, after) = (sustain(&input), sustain(&partials("partials.tune1=-1000").play(&input)));
    for played in [57, 61].map(|midi| hz(string(midi), 1)) {
        let change = |at: f32| after.db_at(at) - before.db_at(played);
        assert!(change(played * (-10.0_f32 / 12.0).exp2()).abs() < 0.5 && change(played) < -25.0, "{played} Hz");
    }
}

#[test]
fn pan_keeps_the_power_and_adds_to_spread() {
    let settings =
        "partials.on=on partials.spread=50 partials.pan1=-100 partials.pan2=50 partials.pan3=50 partials.upper_pan=50";
    let (pluck, mut rig) = (string(45), Rig::stereo(RATE, settings));
    let input = ring(pluck, SECONDS);
    let (before, sides) = (sustain(&input), rig.play_stereo(&input, &input).map(|side| sustain(&side)));
    for (n, position) in [(1, -1.0), (2, 0.0), (3, 1.0), (4, -0.5), (18, 0.0), (19, 1.0_f32)] {
        for (side, share) in sides.iter().zip([1.0 - position, 1.0 + position]) {
            let change = side.db_at(hz(pluck, n)) - before.db_at(hz(pluck, n));
            let is_right = if share == 0.0 { change < -20.0 } else { (change - 10.0 * share.log10()).abs() < 0.3 };
            assert!(is_right, "partial {n}: {change} dB");
        }
    }
}

#[test]
fn the_residual_is_panned_too_and_a_mono_track_ignores_pan() {
    let (input, settings) = (noise(0.3, 0.3, RATE, 1), "partials.residual_pan=100 partials.pan1=-100");
    let [left, right] = Rig::stereo(RATE, &format!("partials.on=on {settings}")).play_stereo(&input, &input);
    assert!(peak_db(&left) < -120.0 && difference_db(&right, &scaled(&input, 2_f32.sqrt())) < -120.0);
    let input = note(45, 0.3, RATE);
    assert!(partials(settings).play(&input) == input);
}

#[test]
fn a_delayed_strip_is_the_same_signal_to_minus_120_db() {
    let (input, shift) = (chord(&[50, 57, 66], 0.8, RATE), (0.3 * RATE) as usize);
    for (solo, delay) in [("solo3", "delay3"), ("upper_solo", "upper_delay"), ("residual_solo", "residual_delay")] {
        let [early, late] =
            [0, 300].map(|ms| partials(&format!("partials.{solo}=on partials.{delay}={ms}")).play(&input));
        let difference = sum(&late[shift..], &scaled(&early, -1.0));
        assert!(peak_db(&difference).max(peak_db(&late[..shift])) < peak_db(&input) - 120.0, "{delay}");
        assert!(peak_db(&early) > peak_db(&input) - 50.0, "{solo}");
    }
}

#[test]
fn echo_repeats_each_strip_at_its_own_delay() {
    let pluck = string(57);
    let input = [faded(ring(pluck, 0.25), RATE), silence(1.5, RATE)].concat();
    let output = partials("partials.delay1=400 partials.delay2=600 partials.echo=50").play(&input);
    let level = |samples: &[f32], n, start: f32| {
        Spectrum::new(between(samples, start + 0.06, start + 0.24, RATE), RATE).db_at(hz(pluck, n))
    };
    for (n, start, expected) in [(1, 0.4, 0.0), (1, 0.8, -6.02), (1, 1.2, -12.04), (2, 0.6, 0.0), (2, 1.2, -6.02)] {
        let change = level(&output, n, start) - level(&input, n, 0.0);
        assert!((change - expected).abs() < 0.3, "partial {n} at {start} s: {change} dB");
    }
    assert!(level(&output, 1, 0.0) < level(&input, 1, 0.0) - 30.0);
}

#[test]
fn echoes_of_a_steady_partial_pile_up_under_7_db() {
    let input = faded(ring(Pluck { partials: 3, decay_s: 600.0, b: 0.0, ..string(45) }, 2.5), RATE);
    let output = partials("partials.delay1=100 partials.delay2=100 partials.delay3=100 partials.echo=90").play(&input);
    let pile = peak_db(&output) - peak_db(&input);
    assert!((2.0..7.0).contains(&pile), "{pile} dB");
}

#[test]
fn a_jump_in_any_strips_control_clicks_under_minus_60_db() {
    let input = faded(ring(Pluck { partials: 20, ..string(40) }, 0.6), RATE);
    let jumps = [("gain", "-inf", "0"), ("tune", "1200", "-1200"), ("pan", "100", "-100"), ("delay", "100", "0")];
    for (control, first, second) in jumps {
        let ids = [format!("{control}3"), format!("{control}9"), format!("upper_{control}")];
        let mut rig = Rig::stereo(RATE, "partials.on=on");
        let play = |(piece, value): (&[f32], &str)| {
            ids.iter().filter(|id| *id != "upper_tune").for_each(|id| rig.set(&format!("partials.{id}={value}")));
            rig.play(piece)
        };
        let output: Vec<f32> = input.chunks(input.len() / 3).zip(["0", first, second]).flat_map(play).collect();
        let clicks = peak_db(&above(&output, 9000.0, RATE)) - peak_db(&input);
        assert!(clicks < -60.0, "{control}: {clicks} dB");
    }
}

#[test]
fn the_lows_that_partial_1_keeps_take_its_delay() {
    let input = [faded(noise(0.3, 0.2, RATE, 1), RATE), silence(0.6, RATE)].concat();
    let output = partials("partials.keep_lows=on partials.crossover=400 partials.delay1=500").play(&input);
    let lows = |samples: &[f32], start| {
        Spectrum::new(between(samples, start, start + 0.2, RATE), RATE).db_where(|hz| (30.0..90.0).contains(&hz))
    };
    assert!(lows(&output, 0.0) < lows(&input, 0.0) - 20.0 && (lows(&output, 0.5) - lows(&input, 0.0)).abs() < 1.5);
}
