//! Finding a lone note and staying on it.

use std::f64::consts::TAU;

use super::*;
use crate::dsp::pitch::cents;
use crate::partials::KeyEvent;

/// The pitch that is heard after each millisecond, or 0.
fn locked_pitches(rig: &mut Rig, input: &[f32]) -> Vec<f64> {
    let pitch_after = |millisecond: &[f32]| {
        rig.play(millisecond);
        rig.engine.strongest_reading().filter(|reading| reading.lock > 0.5).map_or(0.0, |reading| reading.f0_hz.into())
    };
    input.chunks(RATE as usize / 1000).map(pitch_after).collect()
}

/// One voice, and six.
const BOTH: [&str; 2] = ["partials.voices=1", "partials.voices=6"];

fn is_on(pitch: f64, hz: f64) -> bool {
    cents(pitch, hz).abs() < 30.0
}

#[test]
fn every_note_from_low_a_to_high_e_locks_within_three_periods_and_15_ms_and_stays() {
    for (midi, voices) in (21..=88).step_by(3).chain([88]).flat_map(|midi| BOTH.map(|voices| (midi, voices))) {
        let pluck = string(midi);
        let pitches = locked_pitches(&mut partials(voices), &[silence(0.02, RATE), ring(pluck, 0.4)].concat());
        let last_miss = pitches.iter().rposition(|&pitch| !is_on(pitch, pluck.f0_hz)).unwrap() as f64 - 20.0;
        assert!(last_miss < 3000.0 / pluck.f0_hz + 15.0, "{voices}: note {midi} locked after {last_miss} ms");
    }
}

#[test]
fn a_fundamental_25_db_under_the_second_partial_is_still_the_note() {
    let pluck = string(28);
    let without_first = sum(&ring(pluck, 0.6), &scaled(&ring(Pluck { partials: 1, ..pluck }, 0.6), -0.96));
    for voices in BOTH {
        assert!(
            locked_pitches(&mut partials(voices), &without_first)[120..].iter().all(|&pitch| is_on(pitch, pluck.f0_hz)),
            "{voices}"
        );
    }
}

#[test]
fn the_bank_finds_f0_within_1_cent_and_b_within_10_percent() {
    let strings = [(28, 3e-4), (40, 1e-4), (55, 2e-5), (64, 5e-4)];
    for ((midi, b), voices) in BOTH.into_iter().flat_map(|voices| strings.map(|string| (string, voices))) {
        let (pluck, mut rig) = (Pluck { b, ..string(midi) }, partials(voices));
        rig.play(&ring(pluck, 1.5));
        let reading = rig.engine.strongest_reading().unwrap();
        assert!(cents(reading.f0_hz.into(), pluck.f0_hz).abs() < 1.0, "note {midi}: {} Hz", reading.f0_hz);
        assert!((f64::from(reading.b) / b - 1.0).abs() < 0.1, "note {midi}: B is {}", reading.b);
    }
}

#[test]
fn a_whole_tone_bend_with_vibrato_is_followed_within_20_cents() {
    let bend = |t: f64| 200.0 * ((t - 0.2) / 0.25).clamp(0.0, 1.0) + 25.0 * (TAU * 5.5 * (t - 0.5).max(0.0)).sin();
    let pluck = string(59);
    for voices in BOTH {
        let pitches = locked_pitches(&mut partials(voices), &pluck.render_bent(1.0, RATE.into(), bend));
        for (ms, &pitch) in pitches.iter().enumerate().skip(50) {
            let error = cents(pitch, pluck.f0_hz) - bend(ms as f64 / 1000.0);
            assert!(error.abs() < 20.0, "{voices}: {error} cents at {ms} ms");
        }
    }
}

#[test]
fn leaps_of_an_octave_and_a_fifth_are_followed_within_60_ms() {
    let tune = [45, 57, 45, 52, 64, 40];
    for voices in BOTH {
        let pitches =
            locked_pitches(&mut partials(voices), &tune.map(|midi| faded(note(midi, 0.3, RATE), RATE)).concat());
        for (midi, pitches) in tune.into_iter().zip(pitches.chunks(300)) {
            assert!(
                pitches[60..285].iter().all(|&pitch| is_on(pitch, string(midi).f0_hz)),
                "{voices}: note {midi}: {pitches:.0?}"
            );
        }
    }
}

#[test]
fn with_one_voice_chords_and_noise_pass_through_a_stretch_unharmed() {
    let sounds = [
        ("power chord", chord(&[40, 47], 1.0, RATE)),
        ("fourth", chord(&[57, 62], 1.0, RATE)),
        ("major third", chord(&[60, 64], 1.0, RATE)),
        ("C7", chord(&[48, 52, 58, 60], 1.0, RATE)),
        ("noise", noise(0.2, 1.0, RATE, 1)),
    ];
    for (name, input) in sounds {
        let output = partials("partials.voices=1 partials.stretch=0.01").play(&input);
        let change = difference_db(between(&output, 0.1, 1.0, RATE), between(&input, 0.1, 1.0, RATE));
        assert!(change < -100.0, "{name}: {change} dB");
    }
}

/// Most of this chord lies on the low E's partials, so the bank may take it for that note at first.
#[test]
fn with_one_voice_an_open_e_minor_is_left_alone_after_200_ms() {
    let pitches = locked_pitches(&mut partials("partials.voices=1"), &chord(&[40, 47, 52, 55, 59, 64], 1.0, RATE));
    assert!(pitches[200..].iter().all(|&pitch| pitch == 0.0));
}

#[test]
fn the_ranges_ignore_notes_outside_them() {
    for (range, midi) in [("guitar", 28), ("bass", 84)] {
        let pitches = locked_pitches(&mut partials(&format!("partials.range={range}")), &note(midi, 0.4, RATE));
        assert!(!pitches.iter().any(|&pitch| is_on(pitch, string(midi).f0_hz)), "{range}");
    }
}

#[test]
fn with_one_voice_the_latest_midi_key_that_is_down_names_the_note() {
    let (mut rig, input) = (partials("partials.voices=1 partials.source=midi"), note(45, 0.8, RATE));
    let mut steps = input.chunks(input.len() / 5);
    let mut pitch_after = |event| {
        rig.engine.handle_key(event);
        *locked_pitches(&mut rig, steps.next().unwrap()).last().unwrap()
    };
    assert_eq!(pitch_after(KeyEvent::AllUp), 0.0);
    assert!(is_on(pitch_after(KeyEvent::Down(45)), 110.0));
    assert_eq!(pitch_after(KeyEvent::Down(51)), 0.0);
    assert!(is_on(pitch_after(KeyEvent::Up(51)), 110.0));
    assert_eq!(pitch_after(KeyEvent::Up(45)), 0.0);
}

#[test]
fn a_fixed_note_is_split_and_no_other() {
    let mut rig = partials("partials.source=fixed partials.note=D3");
    assert!(locked_pitches(&mut rig, &note(53, 0.3, RATE)).iter().all(|&pitch| pitch == 0.0));
    assert!(is_on(locked_pitches(&mut rig, &note(50, 0.3, RATE))[120], string(50).f0_hz));
}

#[test]
fn a_guitar_on_one_side_is_followed_and_the_other_side_stays_silent() {
    let (mut rig, input) = (Rig::stereo(RATE, "partials.on=on partials.stretch=0.01"), note(52, 0.3, RATE));
    let [left, right] = rig.play_stereo(&silence(0.3, RATE), &input);
    assert!(peak(&left) == 0.0 && difference_db(&right, &input) > -10.0);
}

#[test]
fn vector_and_scalar_code_agree_within_60_db() {
    let (settings, input) = ("partials.on=on partials.stretch=0.002 partials.gain3=-20", note(43, 0.3, RATE));
    assert!(difference_db(&Rig::mono(RATE, settings).play(&input), &Rig::scalar(RATE, settings).play(&input)) < -60.0);
}
