//! Strings as a pickup hears them: with fret buzz, sum tones and an offset.

use super::*;
use crate::analysis::tone::lab::{self, Bank, Prototype};

const B: f64 = 2e-4;

fn string(f0_hz: f64, count: usize, seconds: f64) -> TestTone {
    TestTone { seconds, scatter_cents: 0.3, ..TestTone::new(f0_hz, B, count) }
}

/// The string under exact harmonics of its first partial, which start `gain` times as loud and fade out by `until_s`.
fn buzzing(string: &TestTone, gain: f32, until_s: f32) -> Vec<f32> {
    let harmonics = TestTone { seconds: string.seconds, seed: 5, ..TestTone::new(string.model.hz(1), 0.0, 40) };
    let fade = |(i, sample): (usize, f32)| gain * sample * (1.0 - i as f32 / RATE as f32 / until_s).max(0.0);
    mix(&string.samples(), &harmonics.samples().into_iter().enumerate().map(fade).collect::<Vec<_>>())
}

/// A string whose upper partials die fast, through a pickup with a square term.
fn through_pickup(f0_hz: f64) -> Vec<f32> {
    let note = Pluck { b: B, partials: 16, level: 0.3, decay_s: 4.0, ..Pluck::new(f0_hz) }.render(4.0, RATE);
    let bent: Vec<f32> = note.iter().map(|sample| sample + 0.8 * sample * sample).collect();
    mix(&bent, &noise(2e-5, bent.len(), 1))
}

#[test]
fn a_note_that_starts_with_fret_buzz_gives_its_b_within_3_percent() {
    for (f0_hz, seconds) in [(46.2, 3.0), (110.0, 1.5), (311.0, 3.0)] {
        let tone = read(&buzzing(&string(f0_hz, 20, seconds), 30.0, 0.9), RATE).unwrap();
        assert!(percent_off(&tone, B) < 3.0 && tone.warning().is_none(), "{:?} in {:?}", tone.model, tone.segment);
    }
}

#[test]
fn a_clean_note_is_read_from_its_start_and_a_chosen_segment_is_kept() {
    assert!(read(&string(110.0, 20, 3.0).samples(), RATE).unwrap().segment.start_s < 0.12);
    let segment = Segment { start_s: 0.1, end_s: 0.6 };
    let samples = buzzing(&string(110.0, 20, 3.0), 30.0, 0.9);
    assert_eq!(
        read_with(&samples, Settings { segment: Some(segment), ..Settings::default() }).unwrap().segment,
        segment
    );
}

#[test]
fn a_series_26_db_under_lasting_harmonics_gives_its_b_within_3_percent_with_any_value_set() {
    for f0_hz in [92.5, 185.0] {
        let samples = buzzing(&string(f0_hz, 20, 2.5), 20.0, f32::INFINITY);
        let tone = read(&samples, RATE).unwrap();
        assert!(percent_off(&tone, B) < 3.0, "{:?}", tone.model);
        let set = read_with(&samples, Settings { b: Some(B), ..Settings::default() }).unwrap();
        assert!(set.segment == tone.segment && cents(set.model.f0_hz, f0_hz).abs() < 1.0, "{:?}", set.model);
    }
}

#[test]
fn a_run_of_sum_tones_is_not_taken_for_a_string_with_a_quarter_of_the_b() {
    let sum_tones = TestTone { seed: 3, ..TestTone::new(110.0, B / 4.0, 30) }.samples();
    let samples = mix(&string(110.0, 16, 2.0).samples(), &sum_tones.iter().map(|x| 3.0 * x).collect::<Vec<_>>());
    let tone = read(&samples, RATE).unwrap();
    assert!(percent_off(&tone, B) < 5.0, "{:?}", tone.model);
}

#[test]
fn as_a_note_dies_away_b_is_within_20_percent_or_the_confidence_is_low() {
    let mut sure = 0;
    for f0_hz in [55.0, 130.8, 440.0] {
        let samples = through_pickup(f0_hz);
        for start in (0..7).map(|half_seconds| half_seconds * RATE as usize / 2) {
            let Ok(tone) = read(&samples[start..], RATE) else { continue };
            if tone.confidence > Confidence::Low {
                assert!(percent_off(&tone, B) < 20.0, "{:?} from sample {start}", tone.model);
                sure += 1;
            }
        }
    }
    assert!(sure >= 3, "{sure}");
}

#[test]
fn frames_give_no_b_while_buzz_hides_the_string() {
    let samples = buzzing(&string(82.4, 12, 2.5), 30.0, 0.9);
    let frames = over_time(&samples, RATE, &read(&samples, RATE).unwrap(), &Progress::default()).unwrap();
    assert_eq!(frames[0].b, None);
    for frame in frames.iter().filter(|frame| frame.time_s > 1.2) {
        assert!((frame.b.unwrap().0 / B - 1.0).abs() < 0.1, "{frame:?}");
    }
}

#[test]
fn an_offset_far_louder_than_the_note_reaches_no_figure_but_stays_in_the_labs_sum() {
    let note: Vec<f32> = pluck(33.0, 1.5).iter().map(|sample| 0.01 * sample).collect();
    let [(plain, plain_peaks), (shifted, shifted_peaks)] = [0.0, 0.3].map(|offset| {
        let samples = [vec![0.0; 9600], note.iter().map(|sample| sample + offset).collect(), vec![0.0; 9600]].concat();
        let tone = read_with(&samples, Settings { partials: Some(8), ..Settings::default() }).unwrap();
        let (bank, progress) = (Bank::for_tone(&tone, Prototype::default(), RATE), Progress::default());
        let channels: Vec<_> = lab::split(&samples, &tone, &bank, &progress).map(Result::unwrap).collect();
        let total = channels.iter().fold(vec![0.0; samples.len()], |sum, channel| mix(&sum, &channel.samples));
        assert!(total.iter().zip(&samples).all(|(total, sample)| (total - sample).abs() < 1e-6));
        (tone, channels.iter().map(|channel| channel.envelope.peak().1).collect::<Vec<_>>())
    });
    assert!(percent_off(&shifted, plain.model.b) < 0.1 && shifted.note == plain.note);
    assert!((shifted.third_octaves.0[0] / plain.third_octaves.0[0] - 1.0).abs() < 0.02);
    assert!(plain_peaks.iter().zip(shifted_peaks).all(|(plain, shifted)| (shifted / plain - 1.0).abs() < 0.01));
}
