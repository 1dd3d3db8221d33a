use crate::dsp::level::gain_from_db;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;
use crate::testing::*;

const VOICES: [(&str, f32); 4] = [("down2", 0.25), ("down1", 0.5), ("up1", 2.0), ("up2", 4.0)];

fn solo_settings(voice: &str, settings: &str) -> String {
    format!("octave.on=on octave.dry=-inf octave.down1=-inf octave.tone=20000 octave.{voice}=0 {settings}")
}

fn solo(voice: &str, settings: &str) -> Rig {
    Rig::mono(RATE, &solo_settings(voice, settings))
}

/// The spectrum after the first 0.3 s.
fn sustain(rig: &mut Rig, input: &[f32]) -> Spectrum {
    Spectrum::new(&rig.play(input)[(0.3 * RATE) as usize..], RATE)
}

/// The level at some frequencies, against everything else.
fn purity(spectrum: &Spectrum, wanted_hz: &[f32]) -> f32 {
    let is_wanted = |hz: f32| wanted_hz.iter().any(|wanted| (hz - wanted).abs() <= spectrum.lobe_hz);
    spectrum.db_where(is_wanted) - spectrum.db_where(|hz| !is_wanted(hz))
}

fn partials(f0_hz: f32, levels_db: &[f32], seconds: f32) -> Vec<f32> {
    let partial = |(n, &db): (u8, &f32)| sine(f32::from(n) * f0_hz, 0.1 * gain_from_db(db), seconds, RATE);
    (1..).zip(levels_db).map(partial).reduce(|a, b| sum(&a, &b)).unwrap()
}

#[test]
fn poly_moves_a_sine_by_its_octaves_within_a_cent_and_50_db_pure() {
    for (voice, ratio) in VOICES {
        for hz in [82.4, 440.0, 3_000.0] {
            let spectrum = sustain(&mut solo(voice, ""), &sine(hz, 0.2, 1.0, RATE));
            let cents = 1_200.0 * (spectrum.peak_near(ratio * hz, 5.0) / (ratio * hz)).log2();
            let purity = purity(&spectrum, &[ratio * hz]);
            assert!(cents.abs() < 1.0 && purity > 50.0, "{voice} of {hz} Hz: {cents} cents, {purity} dB");
        }
    }
}

#[test]
fn poly_keeps_the_level_of_every_pitch_from_low_b_to_4_khz_within_1_db() {
    for (voice, ratio) in [VOICES[1], VOICES[2]] {
        for hz in (23..108).step_by(3).map(|midi| hz_from_midi(midi.into()) as f32) {
            let gain = peak_db(between(&solo(voice, "").play(&sine(hz, 1.0, 0.4, RATE)), 0.3, 0.4, RATE));
            assert!(gain.abs() < 1.0, "{hz} Hz times {ratio}: {gain} dB");
        }
    }
}

#[test]
fn poly_moves_a_triad_30_db_pure() {
    let chord = [196.0, 246.9, 293.7];
    let input = chord.map(|hz| sine(hz, 0.1, 1.3, RATE)).into_iter().reduce(|a, b| sum(&a, &b)).unwrap();
    for (voice, ratio) in [VOICES[1], VOICES[2]] {
        let purity = purity(&sustain(&mut solo(voice, ""), &input), &chord.map(|hz| ratio * hz));
        assert!(purity > 30.0, "{voice}: {purity} dB");
    }
}

#[test]
fn every_voice_reaches_half_its_peak_within_15_ms_of_the_pick() {
    let rise = |samples: &[f32]| samples.iter().position(|sample| sample.abs() > 0.5 * peak(samples)).unwrap() as f32;
    for mode in ["poly", "analog"] {
        for (voice, _) in VOICES {
            for input in [45, 57, 69].map(|midi| note(midi, 0.15, RATE)) {
                let output = solo(voice, &format!("octave.mode={mode}")).play(&input);
                let lag_ms = 1_000.0 * (rise(&output) - rise(&input)) / RATE;
                assert!(lag_ms < 15.0, "{mode} {voice}: {lag_ms} ms");
            }
        }
    }
}

#[test]
fn the_divider_holds_when_the_fundamental_is_20_db_under_partial_2_or_3() {
    let strings = [[0.0, -6.0, -12.0, -18.0], [-20.0, 0.0, -12.0, -6.0], [-20.0, -12.0, 0.0, -18.0]];
    for hz in [30.9, 41.2, 110.0, 440.0, 1_175.0] {
        for levels in strings {
            let spectrum = sustain(&mut solo("down1", "octave.mode=analog"), &partials(hz, &levels, 1.1));
            let purity = purity(&spectrum, &[0.5, 1.5, 2.5, 3.5].map(|multiple| multiple * hz));
            assert!(purity > 25.0, "{hz} Hz with {levels:?}: {purity} dB");
        }
    }
}

#[test]
fn on_a_fifth_the_divider_takes_the_lower_note_and_not_the_absent_root() {
    let input = sum(&sine(110.0, 0.2, 1.0, RATE), &sine(165.0, 0.1, 1.0, RATE));
    let output = solo("down1", "octave.mode=analog").play(&input);
    let spectrum = Spectrum::new(between(&output, 0.3, 1.0, RATE), RATE);
    assert!(purity(&spectrum, &[55.0]) > 6.0 && spectrum.db_at(55.0) > -20.0);
}

#[test]
fn the_divider_matches_the_series_of_a_flipped_raised_cosine_within_02_db() {
    for (voice, cycles) in [("down1", 2.0_f32), ("down2", 4.0)] {
        let spectrum = sustain(&mut solo(voice, "octave.mode=analog"), &sine(400.0, 0.2, 0.6, RATE));
        let amplitude = |n: f32| (n * (1.0 - (n / cycles).powi(2))).abs().recip();
        for n in [3.0, 5.0] {
            let measured = spectrum.db_at(400.0 * n / cycles) - spectrum.db_at(400.0 / cycles);
            let expected = 20.0 * (amplitude(n) / amplitude(1.0)).log10();
            assert!((measured - expected).abs() < 0.2, "{voice}, harmonic {n}: {measured} against {expected} dB");
        }
    }
}

#[test]
fn the_divider_is_on_each_note_of_a_line_within_60_ms() {
    let mut rig = solo("down1", "octave.mode=analog");
    for midi in [45, 57, 52, 76, 50, 62, 43] {
        let hz = hz_from_midi(midi.into());
        let output = rig.play(&faded(Pluck { position: 0.06, ..Pluck::new(hz) }.render(0.2, RATE.into()), RATE));
        // A wave of half the pitch is its own negative one period later.
        let (held, period) = (between(&output, 0.06, 0.18, RATE), (f64::from(RATE) / hz).round() as usize);
        let left_over = peak_db(&sum(held, &held[period..])) - peak_db(held);
        assert!(left_over < -10.0, "note {midi}: {left_over} dB");
    }
}

#[test]
fn each_rectifier_matches_its_fourier_series_within_03_db() {
    // Harmonics 1, 3 and 4 against the second.
    let fifth = -13.98;
    let series = [
        ("square", [None, None, None]),
        ("full-wave", [None, None, Some(fifth)]),
        ("half-wave", [Some(7.18), None, Some(fifth)]),
    ];
    for (rectifier, harmonics) in series {
        let mut rig = solo("up1", &format!("octave.mode=analog octave.rectifier={rectifier}"));
        let spectrum = sustain(&mut rig, &sine(220.0, 0.2, 0.6, RATE));
        for (n, expected) in [1.0, 3.0, 4.0].into_iter().zip(harmonics) {
            let level = spectrum.db_at(220.0 * n) - spectrum.db_at(440.0);
            let holds = expected.map_or(level < -60.0, |expected| (level - expected).abs() < 0.3);
            assert!(holds, "{rectifier}, harmonic {n}: {level} dB");
        }
    }
}

#[test]
fn rectifying_twice_gives_two_octaves_with_aliases_55_db_down() {
    for (rectifier, least_purity) in [("square", 40.0), ("full-wave", -3.0)] {
        let mut rig = solo("up2", &format!("octave.mode=analog octave.rectifier={rectifier}"));
        let spectrum = sustain(&mut rig, &sine(659.0, 0.2, 0.6, RATE));
        let harmonics: Vec<f32> = (1..37_u8).map(|n| 659.0 * f32::from(n)).collect();
        let (octave, clean) = (purity(&spectrum, &[4.0 * 659.0]), purity(&spectrum, &harmonics));
        assert!(octave > least_purity && clean > 55.0, "{rectifier}: {octave} and {clean} dB");
    }
}

#[test]
fn every_voice_follows_40_db_of_dynamics_within_01_db() {
    let input = note(52, 0.2, RATE);
    for mode in ["octave.mode=poly", "octave.mode=analog octave.rectifier=square"] {
        for (voice, _) in VOICES {
            let [loud, soft] = [1.0, 0.01].map(|gain| rms_db(&solo(voice, mode).play(&scaled(&input, gain))));
            assert!((loud - soft - 40.0).abs() < 0.1, "{mode} {voice}: {} dB", loud - soft);
        }
    }
}

#[test]
fn tone_is_3_db_down_at_its_cutoff_and_leaves_the_dry_sound_bit_exact() {
    let input = sine(500.0, 0.2, 0.5, RATE);
    let [open, cut] = ["", "octave.tone=1000"].map(|tone| sustain(&mut solo("up1", tone), &input).db_at(1_000.0));
    assert!((open - cut - 3.01).abs() < 0.05);
    assert!(solo("dry", "octave.tone=100").play(&input) == input);
}

#[test]
fn settings_made_during_a_silence_give_the_same_samples_as_from_the_start() {
    let (rest, input) = (silence(0.1, RATE), note(45, 0.2, RATE));
    for settings in super::TEST_SETTINGS {
        let (mut early, mut late) = (solo("up1", settings), Rig::mono(RATE, ""));
        early.play(&rest[..77]);
        late.play(&rest[..77]);
        late.values = early.values.clone();
        late.set("");
        let input = [rest.as_slice(), &input].concat();
        assert!(late.play(&input) == early.play(&input), "{settings}");
    }
}

#[test]
fn each_side_is_transposed_on_its_own() {
    let (left, right) = (note(45, 0.1, RATE), note(64, 0.1, RATE));
    for mode in ["octave.mode=poly", "octave.mode=analog octave.up1=0"] {
        let both = Rig::stereo(RATE, &solo_settings("down1", mode)).play_stereo(&left, &right);
        assert!(both == [&left, &right].map(|side| solo("down1", mode).play(side)), "{mode}");
    }
}

#[test]
fn vector_and_scalar_code_agree_within_50_db() {
    let input = note(57, 0.2, RATE);
    for mode in ["octave.mode=poly", "octave.mode=analog"] {
        for (voice, _) in VOICES {
            let scalar = Rig::scalar(RATE, &solo_settings(voice, mode)).play(&input);
            let difference = difference_db(&solo(voice, mode).play(&input), &scalar);
            assert!(difference < -50.0, "{mode} {voice}: {difference} dB");
        }
    }
}
