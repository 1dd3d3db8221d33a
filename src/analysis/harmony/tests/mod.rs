mod playing;

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};

use super::wavelet::{FRAMES_PER_SECOND, Keys, Wavelets};
use super::*;
use crate::analysis::tone::Confidence;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;
use crate::testing::{faded, noise, scaled, silence, sine, sum};

const RATE: f32 = 16_000.0;
const TUNE: [u8; 12] = [40, 52, 55, 55, 57, 69, 68, 64, 83, 76, 45, 47];

fn try_at(samples: &[f32], rate: f32) -> Result<Harmony, HarmonyError> {
    analyse(&Take::Samples { samples, rate: rate as u32 }, &Progress::default())
}

fn hear(samples: &[f32]) -> Harmony {
    try_at(samples, RATE).unwrap()
}

fn pluck(midi: f64, seconds: f64, rate: f32) -> Vec<f32> {
    faded(Pluck { partials: 16, decay_s: 4.0, ..Pluck::new(hz_from_midi(midi)) }.render(seconds, rate.into()), rate)
}

fn line(tune: &[u8], seconds: f64, cents: f64, rate: f32) -> Vec<f32> {
    tune.iter().flat_map(|&midi| pluck(f64::from(midi) + cents / 100.0, seconds, rate)).collect()
}

fn together(notes: &[u8], seconds: f64) -> Vec<f32> {
    notes.iter().map(|&midi| pluck(midi.into(), seconds, RATE)).reduce(|a, b| sum(&a, &b)).unwrap()
}

/// A barre chord with its root on the low string.
fn strum(triad: Triad, seconds: f64) -> Vec<f32> {
    let root = 40 + (triad.root + 8) % 12;
    together(&[root, root + 7, root + 12, root + 12 + triad.intervals()[1], root + 19], seconds)
}

fn triad(root: u8, is_minor: bool) -> Triad {
    Triad { root: root % 12, is_minor }
}

fn pitches(harmony: &Harmony) -> Vec<u8> {
    harmony.melody.iter().map(|note| note.midi).collect()
}

fn chord_names(harmony: &Harmony) -> String {
    harmony.chords.iter().map(|chord| chord.triad.map_or("N".into(), Triad::symbol)).collect::<Vec<_>>().join(" ")
}

fn transform(samples: &[f32]) -> Vec<Keys> {
    let (wavelets, mut pieces, mut frames) = (Wavelets::new(0.0), Pieces::new(RATE as u32), Vec::new());
    let mut visit = |piece: &Piece| frames.extend(wavelets.transform(piece));
    pieces.push(samples, &mut visit);
    pieces.finish(&mut visit);
    frames
}

#[test]
fn a_sine_reads_the_bump_formula_within_1_percent_of_its_amplitude() {
    for (key, cents) in [(19, 0.0), (19, 20.0), (48, -35.0), (48, 45.0), (87, 10.0), (87, -30.0)] {
        let hz = hz_from_midi(21.0 + key as f64 + cents / 100.0);
        let frame = transform(&sine(hz as f32, 0.5, 6.0, RATE))[3 * FRAMES_PER_SECOND];
        for (other, magnitude) in frame.into_iter().enumerate() {
            let offset = 3.4375 * hz / hz_from_midi(21.0 + other as f64) - 3.4375;
            let expected = if offset.abs() < 0.1 { (1.0 - 1.0 / (1.0 - offset * offset / 0.01)).exp() } else { 0.0 };
            assert!((f64::from(magnitude) / 0.5 - expected).abs() < 0.01, "{hz} Hz on key {other}: {magnitude}");
        }
    }
}

#[test]
fn a_steady_low_e_varies_under_a_tenth_of_a_db_across_the_joins_between_pieces() {
    let frames = transform(&sine(hz_from_midi(28.0) as f32, 1.0, 28.0, RATE));
    assert!(frames[3 * FRAMES_PER_SECOND..25 * FRAMES_PER_SECOND].iter().all(|frame| (frame[7] - 1.0).abs() < 0.011));
}

#[test]
fn every_note_of_a_line_is_named_and_timed_within_15_ms_at_any_rate() {
    for rate in [8_000.0, 44_100.0, 96_000.0] {
        let harmony = try_at(&line(&TUNE, 0.25, 0.0, rate), rate).unwrap();
        assert_eq!(pitches(&harmony), TUNE);
        for (note, start_s) in harmony.melody.iter().zip((0..).map(|index| 0.25 * f64::from(index))) {
            assert!((note.start_s - start_s).abs() < 0.015 && (note.end_s - start_s - 0.25).abs() < 0.03, "{note:?}");
        }
        assert_eq!(chord_names(&harmony), "N");
    }
}

#[test]
fn a_bass_line_down_to_low_b_is_named() {
    let tune = [28, 31, 33, 23, 35, 28, 40];
    assert_eq!(pitches(&hear(&line(&tune, 0.4, 0.0, RATE))), tune);
}

#[test]
fn the_tuning_is_read_within_5_cents_and_does_not_change_the_notes() {
    for cents in [-42.0, 0.0, 31.0] {
        let harmony = hear(&line(&TUNE, 0.3, cents, RATE));
        assert!((harmony.tuning_cents - cents).abs() < 5.0, "{} for {cents}", harmony.tuning_cents);
        assert_eq!(pitches(&harmony), TUNE);
    }
}

#[test]
fn a_take_60_db_down_or_over_noise_gives_the_same_notes() {
    let take = line(&TUNE, 0.3, 0.0, RATE);
    assert_eq!(pitches(&hear(&scaled(&take, 1e-3))), TUNE);
    assert_eq!(pitches(&hear(&sum(&take, &noise(0.01, 3.6, RATE, 1)))), TUNE);
}

#[test]
fn a_note_on_the_join_between_pieces_is_heard_once_and_whole() {
    for start_s in [11.5, 11.99, 12.0, 12.004] {
        let harmony = hear(&[silence(start_s, RATE), pluck(57.0, 1.0, RATE), silence(0.5, RATE)].concat());
        let [Note { midi: 57, end_s, .. }] = harmony.melody[..] else { panic!("{:?}", harmony.melody) };
        assert!((end_s - f64::from(start_s) - 1.0).abs() < 0.03);
        assert_eq!(harmony.key, None);
    }
}

#[test]
fn a_cadence_in_each_of_the_24_keys_gives_its_key_and_its_chords_within_30_ms() {
    for key in (0..24).map(Triad::from_index) {
        let cadence = [key, triad(key.root + 5, key.is_minor), triad(key.root + 7, false), key];
        let harmony = hear(&cadence.map(|chord| strum(chord, 1.0)).concat());
        assert_eq!(harmony.key.map(|key| (key.tonic, key.confidence)), Some((key, Confidence::High)));
        assert_eq!(chord_names(&harmony), cadence.map(Triad::symbol).join(" "));
        assert!(harmony.chords.iter().zip(0..).all(|(chord, second)| (chord.start_s - f64::from(second)).abs() < 0.03));
    }
}

#[test]
fn the_bass_decides_between_chords_with_the_same_notes() {
    assert_eq!(chord_names(&hear(&together(&[48, 55, 57, 64], 1.5))), "C");
    assert_eq!(chord_names(&hear(&together(&[45, 55, 60, 64], 1.5))), "Am");
}

#[test]
fn a_ringing_arpeggio_is_a_chord() {
    let string = |(midi, order): (u8, u8)| {
        let delay_s = 0.25 * f32::from(order);
        [silence(delay_s, RATE), pluck(midi.into(), (2.0 - delay_s).into(), RATE)].concat()
    };
    let take = [45, 52, 60, 57, 64].into_iter().zip(0..).map(string).reduce(|a, b| sum(&a, &b)).unwrap();
    assert_eq!(chord_names(&hear(&take)).trim_start_matches("N "), "Am");
}

#[test]
fn silence_and_a_single_line_between_chords_are_no_chord() {
    let (g, e_minor) = (strum(triad(7, false), 1.0), strum(triad(4, true), 1.0));
    let take = [&silence(1.0, RATE)[..], &g, &silence(2.0, RATE), &e_minor, &line(&TUNE, 0.25, 0.0, RATE), &g].concat();
    let harmony = hear(&take);
    assert_eq!(chord_names(&harmony), "N G N Em N G");
    assert!(harmony.chords.windows(2).all(|pair| pair[0].end_s == pair[1].start_s));
    assert_eq!(harmony.chords[5].end_s, harmony.duration_s);
}

#[test]
fn silence_noise_and_a_take_too_short_each_get_a_reason() {
    for (samples, expected) in [
        (silence(2.0, RATE), NoHarmony::Silent),
        (vec![f32::NAN; 16_000], NoHarmony::Silent),
        (noise(0.3, 5.0, RATE, 1), NoHarmony::Unpitched),
        (pluck(57.0, 0.1, RATE), NoHarmony::TooShort),
        (Vec::new(), NoHarmony::TooShort),
    ] {
        assert!(matches!(try_at(&samples, RATE), Err(HarmonyError::NoHarmony(reason)) if reason == expected));
    }
}

#[test]
fn the_piano_roll_is_brightest_on_the_note_and_never_wider_than_2048_columns() {
    let roll: PianoRoll = hear(&[silence(110.0, RATE), pluck(60.0, 1.0, RATE)].concat()).piano_roll;
    assert!(roll.columns.len() <= 2048);
    let brightest = roll.columns.as_flattened().iter().position(|&cell| cell == 255).unwrap();
    assert_eq!(roll.lowest_midi + (brightest % 88) as i32, 60);
    assert!((110.0..110.4).contains(&((brightest / 88) as f64 * roll.seconds_per_column)));
}

#[test]
fn the_midi_file_holds_the_key_the_melody_and_the_chords_on_time() {
    let harmony = Harmony {
        key: Some(Key { tonic: triad(0, true), confidence: Confidence::High, alternative: triad(3, false) }),
        melody: [(0.5, 0.0), (1.0, -12.0)]
            .map(|(start_s, db)| Note { start_s, end_s: start_s + 0.5, midi: 67, db, is_second_voice: false })
            .into(),
        chords: vec![Chord { start_s: 1.0, end_s: 2.0, triad: Some(triad(5, true)) }],
        ..hear(&pluck(60.0, 0.5, RATE))
    };
    let bytes = harmony.to_midi();
    let file = Smf::parse(&bytes).unwrap();
    let notes = |track: usize| -> Vec<(u32, u8, u8)> {
        let mut tick = 0;
        let events = file.tracks[track].iter().filter_map(|event| {
            tick += event.delta.as_int();
            let TrackEventKind::Midi { message, .. } = event.kind else { return None };
            let (MidiMessage::NoteOn { key, vel } | MidiMessage::NoteOff { key, vel }) = message else { return None };
            Some((tick, key.as_int(), vel.as_int()))
        });
        events.collect()
    };
    assert_eq!(file.tracks[0][1].kind, TrackEventKind::Meta(MetaMessage::KeySignature(-3, true)));
    assert_eq!(notes(1), [(480, 67, 112), (960, 67, 0), (960, 67, 56), (1440, 67, 0)]);
    assert_eq!(notes(2)[..4], [(960, 53, 72), (960, 56, 72), (960, 60, 72), (1920, 53, 0)]);
}

#[test]
fn progress_reaches_1_and_a_cancelled_analysis_stops() {
    let (samples, progress) = (pluck(60.0, 0.5, RATE), Progress::default());
    let take = Take::Samples { samples: &samples, rate: RATE as u32 };
    analyse(&take, &progress).unwrap();
    assert!((progress.fraction() - 1.0).abs() < 1e-6);
    progress.cancel();
    assert!(matches!(analyse(&take, &progress), Err(HarmonyError::Cancelled(_))));
}

#[test]
fn a_full_scale_click_does_not_hide_a_quiet_tune() {
    let mut take = [scaled(&line(&TUNE, 0.3, 0.0, RATE), 0.03), silence(1.0, RATE)].concat();
    let end = take.len();
    take[end - 4000..end - 3984].fill(1.0);
    assert!(pitches(&hear(&take)).starts_with(&TUNE));
}
