//! Several notes at once.

use super::*;
use crate::dsp::pitch::{cents, midi_from_hz};
use crate::dsp::riff;
use crate::dsp::stiff_string::{partial_hz, stretch_ratio};
use crate::partials::KeyEvent;

const SECONDS: f32 = 1.2;
const DOUBLE_STOP: &[i32] = &[57, 61];
const TRIAD: &[i32] = &[50, 57, 66];
const STRUM: &[i32] = &[40, 47, 50, 55, 62, 66];

/// The notes that are at least half heard, from the lowest up.
fn heard(rig: &Rig) -> Vec<i32> {
    let locked = rig.engine.readings().filter(|reading| reading.lock > 0.5);
    let mut notes: Vec<i32> = locked.map(|reading| midi_from_hz(reading.f0_hz.into()).round() as i32).collect();
    notes.sort_unstable();
    notes
}

/// Among three notes or more, the listener may also take the lowest one's even partials for its octave.
fn is_chord(heard: &[i32], played: &[i32]) -> bool {
    heard.iter().filter(|&&note| played.len() < 3 || note != played[0] + 12).eq(played)
}

fn heard_every_10_ms(rig: &mut Rig, input: &[f32]) -> Vec<Vec<i32>> {
    let after = |piece: &[f32]| {
        rig.play(piece);
        heard(rig)
    };
    input.chunks(RATE as usize / 100).map(after).collect()
}

fn delayed(samples: &[f32], seconds: f32) -> Vec<f32> {
    [&silence(seconds, RATE), samples].concat()[..samples.len()].to_vec()
}

/// Downwards, with 12 ms between the strings.
fn strummed(plucks: impl IntoIterator<Item = Pluck>) -> Vec<f32> {
    let add = |strum: Vec<f32>, (place, pluck): (usize, Pluck)| {
        sum(&strum, &delayed(&ring(pluck, SECONDS.into()), 0.012 * place as f32))
    };
    plucks.into_iter().enumerate().fold(silence(SECONDS, RATE), add)
}

fn strings(notes: &[i32]) -> impl Iterator<Item = Pluck> {
    notes.iter().map(|&midi| string(midi))
}

fn sustain(samples: &[f32]) -> &[f32] {
    between(samples, 0.3, SECONDS, RATE)
}

#[test]
fn the_notes_of_a_chord_are_found_within_150_ms_and_do_not_flutter() {
    for notes in [DOUBLE_STOP, &[40, 47], &[60, 64, 67], TRIAD, &[48, 52, 58, 62], &[33, 40]] {
        let frames = heard_every_10_ms(&mut partials(""), &strummed(strings(notes)));
        let changes = frames[15..].windows(2).filter(|pair| pair[0] != pair[1]).count();
        assert!(frames[15..].iter().all(|frame| is_chord(frame, notes)) && changes <= 1, "{notes:?}: {frames:?}");
    }
}

#[test]
fn a_triad_is_found_at_any_sample_rate() {
    for rate in [8_000.0, 22_050.0, 44_100.0, 96_000.0, 192_000.0] {
        let mut rig = Rig::mono(rate, "partials.on=on");
        rig.play(&chord(TRIAD, 0.3, rate));
        assert!(is_chord(&heard(&rig), TRIAD), "{rate} Hz: {:?}", heard(&rig));
    }
}

#[test]
fn strip_1_carries_every_notes_first_partial_and_little_else() {
    for (notes, limit_db) in [(DOUBLE_STOP, -21.0), (TRIAD, -15.0), (STRUM, -9.0)] {
        let firsts = strummed(strings(notes).map(|pluck| Pluck { partials: 1, ..pluck }));
        let strip = partials("partials.solo1=on").play(&strummed(strings(notes)));
        let error = difference_db(sustain(&strip), sustain(&firsts));
        assert!(error < limit_db, "{notes:?}: {error} dB");
    }
}

#[test]
fn the_residual_of_a_strum_is_15_db_under_it() {
    let input = strummed(strings(STRUM));
    let left = rms_db(sustain(&partials("partials.residual_solo=on").play(&input))) - rms_db(sustain(&input));
    assert!(left < -15.0, "{left} dB");
}

#[test]
fn each_note_is_stretched_from_its_own_first_partial_within_2_cents_and_1_5_db() {
    let input = strummed(strings(&[52, 58]));
    let [before, after] =
        [&input, &partials("partials.stretch=0.01").play(&input)].map(|x| Spectrum::new(sustain(x), RATE));
    for (pluck, n) in strings(&[52, 58]).flat_map(|pluck| [1, 2, 4, 5].map(|n| (pluck, n))) {
        let hz = partial_hz(pluck.f0_hz, pluck.b, n) as f32;
        let target = hz * stretch_ratio(0.01, n) as f32;
        let (error, change) =
            (cents(after.peak_near(target, 4.0).into(), target.into()), after.db_at(target) - before.db_at(hz));
        assert!(error.abs() < 2.0 && change.abs() < 1.5, "{hz} Hz: {error} cents, {change} dB");
    }
}

#[test]
fn each_note_finds_its_own_b_within_20_percent() {
    let (plucks, mut rig) = ([Pluck { b: 3e-4, ..string(50) }, Pluck { b: 5e-5, ..string(56) }], partials(""));
    rig.play(&strummed(plucks));
    for pluck in plucks {
        let reading =
            rig.engine.readings().find(|reading| cents(reading.f0_hz.into(), pluck.f0_hz).abs() < 2.0).unwrap();
        assert!((f64::from(reading.b) / pluck.b - 1.0).abs() < 0.2, "{} for {}", reading.b, pluck.b);
    }
}

#[test]
fn one_note_bends_a_tone_under_another_and_both_are_followed_within_30_cents() {
    let (bent, still, mut rig) = (string(59), string(66), partials(""));
    let bend = |seconds: f64| 200.0 * ((seconds - 0.3) / 0.4).clamp(0.0, 1.0);
    let input = sum(&bent.render_bent(1.0, RATE.into(), bend), &ring(still, 1.0));
    for (frame, piece) in (1..).zip(input.chunks(RATE as usize / 100)) {
        rig.play(piece);
        let is_followed = |hz: f64, bend: f64| {
            rig.engine
                .readings()
                .any(|reading| reading.lock > 0.9 && (cents(reading.f0_hz.into(), hz) - bend).abs() < 30.0)
        };
        assert!(
            frame < 15 || is_followed(bent.f0_hz, bend(f64::from(frame) / 100.0)) && is_followed(still.f0_hz, 0.0),
            "frame {frame}"
        );
    }
}

#[test]
fn a_new_pluck_moves_a_ringing_note_by_under_5_cents() {
    let (ringing, mut rig) = (string(50), partials(""));
    let input = sum(&ring(ringing, 0.8), &delayed(&note(65, 0.8, RATE), 0.4));
    for (ms, piece) in input.chunks(RATE as usize / 1000).enumerate() {
        rig.play(piece);
        let is_still = rig
            .engine
            .readings()
            .any(|reading| reading.lock > 0.99 && cents(reading.f0_hz.into(), ringing.f0_hz).abs() < 5.0);
        assert!(ms < 200 || is_still, "at {ms} ms");
    }
    assert_eq!(heard(&rig), [50, 65]);
}

#[test]
fn no_more_notes_are_split_than_there_are_voices() {
    let frames = heard_every_10_ms(&mut partials("partials.voices=3"), &strummed(strings(STRUM)));
    assert!(frames.iter().all(|frame| frame.len() <= 3) && frames[50].len() == 3, "{frames:?}");
}

#[test]
fn every_midi_key_that_is_down_has_a_voice() {
    let (notes, mut rig) = ([36, 43, 50, 54, 59, 64, 69, 73], partials("partials.source=midi partials.voices=8"));
    let (all, without_lowest) = (chord(&notes, 0.2, RATE), chord(&notes[1..], 0.4, RATE));
    notes.iter().for_each(|&key| rig.engine.handle_key(KeyEvent::Down(key as u8)));
    rig.play(&all);
    assert_eq!(heard(&rig), notes);
    rig.engine.handle_key(KeyEvent::Up(36));
    rig.play(&without_lowest[all.len()..]);
    assert_eq!(heard(&rig), notes[1..]);
}

#[test]
fn a_stretch_changes_noise_by_under_minus_20_db() {
    let input = noise(0.2, 2.0, RATE, 1);
    let change = difference_db(&partials("partials.stretch=0.01").play(&input), &input);
    assert!(change < -20.0, "{change} dB");
}

#[test]
fn chord_changes_under_stretch_click_under_minus_55_db() {
    let dull = |notes| strings(notes).map(|pluck| Pluck { partials: (2000.0 / pluck.f0_hz) as usize, ..pluck });
    let bar = |notes| faded(dull(notes).fold(silence(0.25, RATE), |bar, pluck| sum(&bar, &ring(pluck, 0.25))), RATE);
    let input = [STRUM, DOUBLE_STOP, &[45], TRIAD, STRUM].map(bar).concat();
    let clicks = peak_db(&above(&partials("partials.stretch=0.001").play(&input), 9000.0, RATE)) - peak_db(&input);
    assert!(clicks < -55.0, "{clicks} dB");
}

#[test]
fn on_chords_neutral_settings_change_no_bit_and_a_stretch_moves_the_level_under_2_db() {
    let input = riff::chords(RATE.into());
    assert!(partials("").play(&input) == input);
    let output = partials("partials.stretch=0.01").play(&input);
    for (place, (output, input)) in output.chunks(RATE as usize / 4).zip(input.chunks(RATE as usize / 4)).enumerate() {
        assert!((rms_db(output) - rms_db(input)).abs() < 2.0, "quarter second {place}");
    }
}
