use std::f64::consts::TAU;

use super::*;
use crate::testing::*;

#[test]
fn every_voice_of_every_mode_follows_its_delay_curve_within_minus_60_db() {
    const HZ: f64 = 440.0;
    for mode in ["chorus modulation.voices=4", "flanger modulation.feedback=0", "vibrato"] {
        let deep = "modulation.rate=3 modulation.depth=100 modulation.delay=100 modulation.mix=100";
        let mut rig = Rig::stereo(RATE, &format!("modulation.on=on {deep} modulation.mode={mode}"));
        let (settings, input) = (rig.values.settings().modulation, sine(HZ as f32, 0.3, 0.5, RATE));
        for (side, output) in rig.play_stereo(&input, &input).iter().enumerate() {
            let exact = |n: usize| {
                let seconds = n as f64 / f64::from(RATE);
                let delay = |voice| f64::from(settings.delay_ms(voice, side, 3.0 * seconds as f32)) / 1000.0;
                let voices = (0..settings.voice_count()).map(|voice| (TAU * HZ * (seconds - delay(voice))).sin());
                0.3 * voices.sum::<f64>() as f32 / (settings.voice_count() as f32).sqrt()
            };
            let error = difference_db(&output[2_000..], &(2_000..input.len()).map(exact).collect::<Vec<_>>());
            assert!(error < -60.0, "{mode}: {error} dB");
        }
    }
}

#[test]
fn no_mode_at_full_depth_adds_anything_above_3_khz_to_a_sine_within_minus_100_db() {
    for mode in ["chorus", "flanger", "vibrato"] {
        let mut rig = Rig::mono(RATE, &format!("modulation.on=on modulation.mode={mode} modulation.depth=100"));
        let output = rig.play(&faded(sine(440.0, 0.25, 1.5, RATE), RATE));
        let spurious = peak_db(between(&above(&output, 3_000.0, RATE), 0.2, 1.4, RATE)) - peak_db(&[0.25]);
        assert!(spurious < -100.0, "{mode}: {spurious} dB");
    }
}

#[test]
fn a_still_flanger_is_a_comb_with_signed_feedback_within_a_tenth_of_a_db() {
    // The delay is 5 ms, so 400 Hz comes round in phase and 500 Hz inverted.
    for (feedback, hz, gain) in [(60, 400.0, 2.0), (60, 500.0, 0.5), (-60, 400.0, 0.5), (-60, 500.0, 2.0)] {
        let still = "modulation.on=on modulation.mode=flanger modulation.depth=0 modulation.delay=100";
        let mut rig = Rig::mono(RATE, &format!("{still} modulation.mix=100 modulation.feedback={feedback}"));
        let output = rig.play(&sine(hz, 0.1, 0.3, RATE));
        assert!((peak_db(&output[9_600..]) - peak_db(&[0.1 * gain])).abs() < 0.1, "{feedback}% at {hz} Hz");
    }
}

#[test]
fn with_no_width_both_sides_are_the_same() {
    let input = note(50, 0.2, RATE);
    let [left, right] = Rig::stereo(RATE, "modulation.on=on modulation.width=0").play_stereo(&input, &input);
    assert!(left == right);
}

#[test]
fn a_jump_of_the_song_adds_nothing_above_minus_100_db() {
    let (mut rig, mut output) =
        (Rig::mono(RATE, "modulation.on=on modulation.mode=vibrato modulation.sync=1/4"), vec![]);
    for (index, part) in faded(sine(220.0, 0.5, 1.0, RATE), RATE).chunks(9_001).enumerate() {
        rig.clock = Clock::new(Some(120.0), (index != 2).then_some(7.83 * index as f64));
        output.extend(rig.play(part));
    }
    assert!(peak_db(between(&above(&output, 5_000.0, RATE), 0.05, 0.95, RATE)) < -100.0);
}

#[test]
fn vector_and_scalar_code_agree_within_minus_110_db() {
    for settings in TEST_SETTINGS.iter().map(|settings| format!("modulation.on=on {settings}")) {
        let [vector, scalar] = [Rig::mono, Rig::scalar].map(|rig| rig(RATE, &settings).play(&note(45, 0.3, RATE)));
        assert!(difference_db(&vector, &scalar) < -110.0, "{settings}");
    }
}
