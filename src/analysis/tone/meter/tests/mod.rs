mod electric;

use super::*;
use crate::analysis::Cancelled;
use crate::analysis::tone::REFERENCES;
use crate::analysis::tone::test_tones::{TestTone, mix, noise, read};
use crate::dsp::pitch::{cents, hz_from_midi};
use crate::dsp::stiff_string::Pluck;

const RATE: f64 = 48_000.0;

fn percent_off(tone: &Tone, b: f64) -> f64 {
    100.0 * (tone.model.b / b - 1.0).abs()
}

fn read_with(samples: &[f32], settings: Settings) -> Result<Tone, NoReading> {
    measure(samples, RATE, &settings, &Progress::default())
}

fn pluck(midi: f64, seconds: f64) -> Vec<f32> {
    Pluck::new(hz_from_midi(midi)).render(seconds, RATE)
}

fn chord(notes: &[f64]) -> Vec<f32> {
    notes.iter().map(|&midi| pluck(midi, 1.5)).reduce(|sum, note| mix(&sum, &note)).unwrap()
}

#[test]
fn b_is_within_half_a_percent_on_piano_keys_1_to_35() {
    for key in 1..=35 {
        let midi = f64::from(key + 20);
        let (f0_hz, b) = (hz_from_midi(midi), REFERENCES[0].b_at(midi).unwrap());
        let tone =
            TestTone { rate: 22_050.0, phantoms: 14..20, seed: key as u64, ..TestTone::new(f0_hz, b, 40) }.measured();
        assert!(percent_off(&tone, b) < 0.5, "key {key}: {} against {b}", tone.model.b);
        assert!(cents(tone.model.f0_hz, f0_hz).abs() < 0.1, "key {key}: {} Hz", tone.model.f0_hz);
    }
}

#[test]
fn the_three_published_cases_give_their_f0_b_and_partial_count() {
    for (f0_hz, b, count) in [(416.9, 2.2e-4, 15), (220.6, 2.65e-4, 25), (174.4, 1.8e-5, 90)] {
        let tone = TestTone { noise: 2e-6, ..TestTone::new(f0_hz, b, count) }.measured();
        assert!(cents(tone.model.f0_hz, f0_hz).abs() < 0.01 && percent_off(&tone, b) < 0.05, "{:?}", tone.model);
        assert_eq!((tone.count, tone.partials.len()), (count, count));
        assert!((tone.pfd_b / b - 1.0).abs() < 0.02, "PFD gives {}", tone.pfd_b);
        assert_eq!(tone.confidence, Confidence::High);
        assert_eq!(tone.phantoms, []);
    }
}

#[test]
fn phantoms_stronger_than_their_partials_are_reported_and_move_b_under_a_tenth_of_a_percent() {
    let samples = TestTone { phantoms: 10..16, ..TestTone::new(110.0, 2e-4, 20) }.samples();
    for window in [Window::Hann, Window::BlackmanHarris] {
        let tone = read_with(&samples, Settings { window, ..Settings::default() }).unwrap();
        assert!(percent_off(&tone, 2e-4) < 0.1, "{:?}", tone.model);
        assert_eq!(tone.phantoms.iter().map(|phantom| phantom.n).collect::<Vec<_>>(), [10, 11, 12, 13, 14, 15]);
        for phantom in &tone.phantoms {
            assert!((phantom.db - tone.partial(phantom.n).unwrap().db - 2.9).abs() < 0.2, "{phantom:?}");
        }
    }
}

#[test]
fn the_95_percent_interval_covers_the_true_b_90_to_99_percent_of_the_time() {
    const TONES: u64 = 200;
    for (noise, scatter_cents) in [(1e-3, 0.0), (2e-5, 0.5)] {
        let covers = |&seed: &u64| {
            let tone = TestTone::new(100.0 + seed as f64, 2e-4, 8 + seed as usize % 8);
            let tone = TestTone { rate: 9000.0, seconds: 0.8, noise, scatter_cents, seed, ..tone }.measured();
            (tone.model.b - 2e-4).abs() <= tone.b_uncertainty.unwrap()
        };
        let share = (0..TONES).filter(covers).count() as f64 / TONES as f64;
        println!("coverage {share}");
        assert!((0.90..=0.99).contains(&share), "{share} with noise {noise} and scatter {scatter_cents}");
    }
}

#[test]
fn missing_partials_are_left_out_and_the_climb_goes_on() {
    let source = TestTone::new(41.2, 3e-4, 30);
    let present = |n: &usize| ![1, 7, 14, 21, 22].contains(n);
    let samples = (1..=30).filter(present).fold(noise(2e-5, 96_000, 1), |sum, n| mix(&sum, &source.partial(n)));
    let tone = read(&samples, RATE).unwrap();
    assert!(tone.partials.iter().map(|partial| partial.n).eq((1..=30).filter(present)));
    assert!(percent_off(&tone, 3e-4) < 0.05);
}

#[test]
fn a_pianos_top_octave_and_a_harmonic_tone_are_both_measured() {
    assert!(percent_off(&TestTone::new(2093.0, 8e-3, 6).measured(), 8e-3) < 0.1);
    let harmonic = TestTone::new(196.0, 0.0, 20).measured();
    assert!((0.0..1e-8).contains(&harmonic.model.b), "{:?}", harmonic.model);
    assert!(harmonic.warning().is_some() && harmonic.confidence == Confidence::Low);
}

#[test]
fn a_pickups_faint_harmonics_do_not_outvote_a_dull_strings_ten_partials() {
    let string = TestTone::new(82.4, 3e-4, 10);
    let harmonics = TestTone { seed: 2, ..TestTone::new(string.model.hz(1), 0.0, 30) }.samples();
    let samples = mix(&string.samples(), &harmonics.iter().map(|sample| 0.1 * sample).collect::<Vec<_>>());
    let tone = read(&samples, RATE).unwrap();
    assert!(percent_off(&tone, 3e-4) < 2.0, "{:?}", tone.model);
}

#[test]
fn the_reading_is_the_same_at_any_rate_level_offset_and_start() {
    for (rate, gain, offset) in [(8000.0, 1.0, 0.0), (44_100.0, 0.003, 0.0), (192_000.0, 5.0, 0.3)] {
        let note = TestTone { rate, seconds: 1.0, ..TestTone::new(146.8, 1e-4, 20) }.samples();
        let late = std::iter::repeat_n(0.0, rate as usize).chain(note);
        let tone = read(&late.map(|sample| gain * sample + offset).collect::<Vec<_>>(), rate).unwrap();
        assert!(percent_off(&tone, 1e-4) < 0.1, "{:?} at {rate} Hz", tone.model);
        assert!((tone.note.start_s - 1.0).abs() < 0.02, "{:?}", tone.note);
    }
}

#[test]
fn silence_noise_and_a_short_note_each_get_their_reason() {
    assert_eq!(read(&[], RATE).unwrap_err(), NoReading::Silence);
    assert_eq!(read(&[f32::NAN; 48_000], RATE).unwrap_err(), NoReading::Silence);
    for seed in 0..4 {
        let white = noise(0.1, 48_000, seed);
        let leak = |sum: &mut f32, sample: &f32| Some(std::mem::replace(sum, 0.995 * *sum + 0.1 * sample));
        let rumble: Vec<f32> = white.iter().scan(0.0, leak).collect();
        assert_eq!(read(&white, RATE).unwrap_err(), NoReading::Noise);
        assert_eq!(read(&rumble, RATE).unwrap_err(), NoReading::Noise);
    }
    for (midi, seconds) in [(69.0, 0.001), (69.0, 0.05), (40.0, 0.15), (28.0, 0.13), (28.0, 0.3)] {
        let reason = read(&pluck(midi, seconds), RATE).unwrap_err();
        assert!(matches!(reason, NoReading::TooShort { .. }), "{midi} for {seconds} s: {reason}");
    }
}

#[test]
fn chords_get_no_b() {
    let open_e = [40.0, 47.0, 52.0, 56.0, 59.0, 64.0];
    for notes in [&open_e[..], &[60.0, 64.0, 67.0], &[57.0, 60.0, 64.0], &[40.0, 47.0], &[45.0, 50.0], &[50.0, 56.0]] {
        assert_eq!(read(&chord(notes), RATE).map(|tone| tone.model), Err(NoReading::Chord), "{notes:?}");
    }
}

#[test]
fn a_clipped_note_is_measured_after_the_clipping_or_gets_only_its_pitch() {
    let clipped =
        |gain: f32| pluck(45.0, 3.0).iter().map(|sample| (gain * sample).clamp(-1.0, 1.0)).collect::<Vec<_>>();
    assert!(percent_off(&read(&clipped(15.0), RATE).unwrap(), 1e-4) < 0.1);
    let reason = read(&clipped(500.0), RATE).unwrap_err();
    assert!(matches!(reason, NoReading::Clipped { f0_hz } if cents(f0_hz, 110.0).abs() < 5.0), "{reason}");
}

#[test]
fn a_treble_note_that_dies_in_half_a_second_is_found_over_hum() {
    let note = Pluck { b: 5e-3, partials: 5, decay_s: 0.6, ..Pluck::new(1760.0) }.render(1.5, RATE);
    let hum = Pluck { b: 0.0, partials: 5, level: 1e-3, decay_s: 1e3, ..Pluck::new(50.0) }.render(1.5, RATE);
    let tone = read(&mix(&note, &hum), RATE).unwrap();
    assert!(cents(tone.model.f0_hz, 1760.0).abs() < 1.0 && percent_off(&tone, 5e-3) < 1.0, "{:?}", tone.model);
}

#[test]
fn a_sine_has_a_pitch_but_no_b() {
    let reason = read(&TestTone::new(440.0, 0.0, 1).samples(), RATE).unwrap_err();
    assert!(matches!(reason, NoReading::TooFewPartials { f0_hz } if cents(f0_hz, 440.0).abs() < 1.0), "{reason}");
}

#[test]
fn a_named_note_is_picked_out_of_a_chord_and_a_wrong_one_is_refused() {
    let named = |midi: f64| Settings { note_hz: Some(hz_from_midi(midi)), ..Settings::default() };
    let tone = read_with(&chord(&[50.0, 56.0]), named(56.0)).unwrap();
    assert!(cents(tone.model.f0_hz, hz_from_midi(56.0)).abs() < 0.1 && percent_off(&tone, 1e-4) < 1.0);
    for wrong in [33.0, 40.0, 48.0] {
        assert_eq!(read_with(&pluck(45.0, 1.5), named(wrong)).map(|tone| tone.model), Err(NoReading::NotThatNote));
    }
}

#[test]
fn a_segment_chooses_between_two_notes() {
    let quiet = pluck(57.0, 1.0).into_iter().map(|sample| 0.5 * sample);
    let samples: Vec<f32> = pluck(45.0, 1.0).into_iter().chain(quiet).collect();
    let from = |start_s| Settings { segment: Some(Segment { start_s, end_s: 9.0 }), ..Settings::default() };
    let tone = read_with(&samples, from(1.1)).unwrap();
    assert!(cents(tone.model.f0_hz, 220.0).abs() < 0.1);
    assert_eq!(tone.segment, Segment { start_s: 1.1, end_s: 2.0 });
    assert_eq!(read_with(&samples, from(3.0)).unwrap_err(), NoReading::OutsideRecording { seconds: 2.0 });
}

#[test]
fn values_set_by_hand_are_kept_and_the_rest_is_fitted() {
    let samples = TestTone::new(110.0, 2e-4, 30).samples();
    let with =
        |f0_hz, b, partials| read_with(&samples, Settings { f0_hz, b, partials, ..Settings::default() }).unwrap();
    let tone = with(Some(110.0), None, Some(12));
    assert!(tone.model.f0_hz == 110.0 && percent_off(&tone, 2e-4) < 0.05 && tone.partials.len() == 12);
    let tone = with(None, Some(2e-4), None);
    assert!(cents(tone.model.f0_hz, 110.0).abs() < 0.01 && tone.model.b == 2e-4 && tone.b_uncertainty.is_none());
    let tone = with(Some(123.0), Some(1e-3), Some(50));
    assert_eq!((tone.model, tone.count, tone.confidence), (Model { f0_hz: 123.0, b: 1e-3 }, 50, Confidence::Low));
}

#[test]
fn a_glide_of_12_cents_is_followed_within_half_a_cent_and_b_holds_within_2_percent() {
    let glide = |time_s: f64| 12.0 * (-time_s / 0.6).exp();
    let samples = Pluck { partials: 20, ..Pluck::new(196.0) }.render_bent(3.0, RATE, glide);
    let samples = mix(&samples, &noise(2e-5, samples.len(), 1));
    let frames = over_time(&samples, RATE, &read(&samples, RATE).unwrap(), &Progress::default()).unwrap();
    assert!(frames.len() > 100);
    for frame in frames {
        assert!((cents(frame.f0_hz, 196.0) - glide(frame.time_s)).abs() < 0.5, "{frame:?}");
        assert!((frame.b.unwrap().0 / 1e-4 - 1.0).abs() < 0.02, "{frame:?}");
    }
}

#[test]
fn cancelling_stops_the_meter_and_the_frames() {
    let (samples, progress) = (pluck(45.0, 1.0), Progress::default());
    let tone = measure(&samples, RATE, &Settings::default(), &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert_eq!(measure(&samples, RATE, &Settings::default(), &progress).unwrap_err(), Cancelled.into());
    assert_eq!(over_time(&samples, RATE, &tone, &progress).unwrap_err(), Cancelled);
}

#[test]
fn any_settings_on_any_tone_give_finite_numbers_or_a_reason() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut maybe = |low: f64, high: f64| random.bool().then(|| low * (high / low).powf(random.f64()));
    for seed in 0..300 {
        let rate = maybe(1000.0, 16_000.0).unwrap_or(4000.0);
        let source = TestTone::new(maybe(10.0, 3000.0).unwrap_or(110.0), maybe(1e-6, 0.1).unwrap_or(0.0), 8);
        let samples = TestTone { rate, seconds: maybe(0.001, 1.0).unwrap_or(0.6), seed, ..source }.samples();
        let settings = Settings {
            segment: maybe(0.001, 0.5).map(|start_s| Segment { start_s, end_s: maybe(0.01, 3.0).unwrap_or(1.0) }),
            f0_hz: maybe(LOWEST_F0_HZ, HIGHEST_F0_HZ).or(maybe(1.0, 1.01).map(|off| off * source.model.f0_hz)),
            b: maybe(1e-7, Model::HIGHEST_B),
            partials: maybe(1.0, 300.0).map(|count| count as usize),
            ..Settings::default()
        };
        if let Ok(tone) = measure(&samples, rate, &settings, &Progress::default()) {
            let numbers = [tone.model.f0_hz, tone.model.b, tone.b_uncertainty.unwrap_or(0.0), tone.pfd_b];
            assert!(numbers.iter().all(|number| (0.0..1e4).contains(number)), "{numbers:?} from {settings:?}");
        }
    }
}

#[test]
fn a_loud_pop_before_the_note_is_passed_over() {
    let take = [crate::testing::noise(0.9, 0.02, RATE as f32, 1), vec![0.0; 24_000], pluck(45.0, 2.0)].concat();
    assert!(percent_off(&read_with(&take, Settings::default()).unwrap(), 1e-4) < 0.5);
}

#[test]
fn a_note_named_an_octave_too_high_gets_a_warning() {
    let named = |hz| read_with(&pluck(45.0, 2.0), Settings { note_hz: Some(hz), ..Settings::default() }).unwrap();
    assert!(named(220.0).warning().unwrap().contains("octave") && named(110.0).warning().is_none());
}
