//! What real takes hold: quick picks, strums under a tune, double stops, slides, ringing strings and offsets.

use super::*;
use crate::audio_file::WavWriter;

/// Each note is a key, a start, a length and a gain.
fn perform(notes: impl IntoIterator<Item = (u8, f64, f64, f32)>) -> Vec<f32> {
    let mut take = Vec::new();
    for (midi, start_s, seconds, gain) in notes {
        let (start, sound) = ((start_s * f64::from(RATE)) as usize, pluck(midi.into(), seconds, RATE));
        take.resize(take.len().max(start + sound.len()), 0.0);
        take[start..].iter_mut().zip(sound).for_each(|(sum, sample)| *sum += gain * sample);
    }
    take
}

fn key_of(samples: &[f32]) -> (Triad, Confidence) {
    let key = hear(samples).key.unwrap();
    (key.tonic, key.confidence)
}

#[test]
fn each_of_16_quick_picks_on_one_note_is_timed_within_20_ms_and_makes_no_chord() {
    for (midi, seconds, decay_s) in
        [(40, 0.125, 0.4), (40, 0.1, 4.0), (52, 0.09, 0.4), (64, 0.09, 4.0), (33, 0.14, 0.4)]
    {
        let mut pick = Pluck { decay_s, ..Pluck::new(hz_from_midi(midi.into())) }.render(seconds, RATE.into());
        // The pick stops the string in 3 ms, and then lets it go at once.
        pick.iter_mut().rev().zip(0..48_u8).for_each(|(sample, left)| *sample *= f32::from(left) / 48.0);
        let harmony = hear(&[1.0, 0.8, 0.9, 0.85].map(|gain| scaled(&pick, gain)).concat().repeat(4));
        assert_eq!(pitches(&harmony), [midi; 16], "every {seconds} s");
        assert!(harmony.melody.iter().zip(0..).all(|(note, n)| (note.start_s - f64::from(n) * seconds).abs() < 0.02));
        assert_eq!(chord_names(&harmony), "N");
    }
}

#[test]
fn a_tune_over_strums_is_the_melody_and_the_inner_voices_are_not() {
    let tune = [73, 69, 76, 73, 74, 78, 81, 78, 76, 71, 68, 71];
    let chords = [[45, 52, 57, 61], [50, 57, 62, 66], [40, 47, 52, 56]];
    let strings = chords.into_iter().zip(0..).flat_map(|(chord, bar)| {
        chord.into_iter().zip(0..).map(move |(midi, n)| (midi, 1.6 * f64::from(bar) + 0.01 * f64::from(n), 1.55, 0.5))
    });
    let harmony =
        hear(&perform(strings.chain(tune.into_iter().zip(0..).map(|(midi, n)| (midi, 0.4 * f64::from(n), 0.4, 1.0)))));
    assert_eq!(pitches(&harmony), tune);
    assert_eq!(chord_names(&harmony), "A D E");
}

#[test]
fn a_strum_under_a_held_note_leaves_the_melody_alone() {
    let strum = [48, 55, 60, 64].map(|midi| (midi, 0.5, 1.0, 0.5));
    let harmony = hear(&perform(strum.into_iter().chain([(74, 0.0, 1.5, 1.5)])));
    let [Note { midi: 74, end_s, .. }] = harmony.melody[..] else { panic!("{:?}", harmony.melody) };
    assert!((end_s - 1.5).abs() < 0.03);
}

#[test]
fn double_stops_give_both_notes_and_no_chord() {
    let stops = [[64, 60], [65, 62], [67, 64], [72, 64], [71, 62], [69, 60]];
    let harmony = hear(&stops.map(|stop| together(&stop, 0.4)).concat());
    assert_eq!(pitches(&harmony), stops.as_flattened());
    for [upper, lower] in harmony.melody.as_chunks().0 {
        assert!(!upper.is_second_voice && lower.is_second_voice && upper.start_s == lower.start_s);
    }
    assert_eq!(chord_names(&harmony), "N");
}

#[test]
fn a_slide_into_a_note_is_that_note_from_the_pick() {
    let cents_at = |seconds: f64| if seconds < 0.06 { -100.0 } else { 0.0 };
    let slide = Pluck::new(hz_from_midi(62.0)).render_bent(0.6, RATE.into(), cents_at);
    let harmony = hear(&[silence(0.5, RATE), faded(slide, RATE)].concat());
    let [Note { midi: 62, start_s, .. }] = harmony.melody[..] else { panic!("{:?}", harmony.melody) };
    assert!((start_s - 0.5).abs() < 0.015);
}

#[test]
fn a_note_that_is_reached_with_no_attack_is_timed_within_30_ms() {
    for (midi, frets) in [(57, 2), (64, -1), (45, 1), (69, -3)] {
        // The string takes 20 ms to reach the fret, which leaves no click.
        let cents_at = |seconds: f64| 100.0 * f64::from(frets) * ((seconds - 0.39) / 0.02).clamp(0.0, 1.0);
        let string = Pluck { partials: 4, ..Pluck::new(hz_from_midi(midi.into())) };
        let harmony = hear(&faded(string.render_bent(0.8, RATE.into(), cents_at), RATE));
        assert_eq!(pitches(&harmony), [midi, midi + frets].map(|midi: i32| midi as u8));
        assert!((harmony.melody[1].start_s - 0.4).abs() < 0.03, "{:?}", harmony.melody);
    }
}

#[test]
fn a_slow_bend_and_a_wide_vibrato_stay_one_note() {
    let bend = |cents: f64| move |seconds: f64| cents * ((seconds - 0.3) / 0.3).clamp(0.0, 1.0);
    let vibrato = |seconds: f64| 40.0 * (1.0 - (std::f64::consts::TAU * 4.0 * (seconds - 0.3).max(0.0)).cos());
    for cents_at in [&bend(100.0) as &dyn Fn(f64) -> f64, &bend(200.0), &vibrato] {
        let bent = faded(Pluck::new(hz_from_midi(62.0)).render_bent(1.1, RATE.into(), cents_at), RATE);
        assert_eq!(pitches(&hear(&[line(&[55, 57], 0.5, 0.0, RATE), bent].concat())), [55, 57, 62]);
    }
}

#[test]
fn clicks_do_not_start_a_ringing_note_again() {
    let mut take = pluck(55.0, 2.0, RATE);
    for (seed, start_s) in (1..).zip([0.7, 1.1, 1.5]) {
        let click = noise(0.02, 0.004, RATE, seed);
        take[(start_s * RATE) as usize..].iter_mut().zip(click).for_each(|(sum, sample)| *sum += sample);
    }
    assert_eq!(pitches(&hear(&take)), [55]);
}

#[test]
fn a_note_that_is_fretted_just_before_its_pick_starts_at_the_pick() {
    let harmony = hear(&perform([(57, 0.0, 0.4, 1.0), (60, 0.4, 0.085, 0.25), (60, 0.485, 0.5, 1.0)]));
    assert_eq!(pitches(&harmony), [57, 60]);
    assert!((harmony.melody[1].start_s - 0.485).abs() < 0.015);
}

#[test]
fn notes_above_the_listeners_range_are_named() {
    let tune = [88, 91, 93, 96, 92, 86];
    assert_eq!(pitches(&hear(&line(&tune, 0.3, 0.0, RATE))), tune);
}

#[test]
fn a_line_whose_notes_ring_into_the_next_over_a_thump_is_no_chord() {
    let tune = [64, 67, 69, 72, 71, 67, 69, 74, 72, 69, 67, 64];
    let notes = perform(tune.into_iter().zip(0..).map(|(midi, n)| (midi, 0.25 * f64::from(n), 0.45, 1.0)));
    let body = Pluck { partials: 1, decay_s: 0.4, level: 0.06, ..Pluck::new(101.0) }.render(0.25, RATE.into());
    let harmony = hear(&sum(&notes, &body.repeat(tune.len())));
    assert_eq!(pitches(&harmony), tune);
    assert_eq!(chord_names(&harmony), "N");
}

#[test]
fn power_chords_are_chords() {
    let harmony = hear(&[40, 43, 45, 40].map(|root| together(&[root, root + 7, root + 12], 0.8)).concat());
    let roots: Vec<Option<u8>> = harmony.chords.iter().map(|chord| Some(chord.triad?.root)).collect();
    assert_eq!(roots, [4, 7, 9, 4].map(Some));
}

#[test]
fn a_solo_that_dwells_on_its_tonic_triad_gives_its_key_with_medium_confidence() {
    let major = [0, 4, 7, 9, 7, 4, 5, 2, 0, 4, 7, 12, 11, 7, 4, 2, 0, 0];
    let minor = [0, 3, 5, 7, 10, 7, 5, 3, 0, 3, 7, 12, 8, 7, 3, 2, 0, 0];
    for (tonic, steps, is_minor) in [(55, major, false), (63, major, false), (57, minor, true), (49, minor, true)] {
        let solo = line(&steps.map(|step| tonic + step), 0.25, 0.0, RATE);
        assert_eq!(key_of(&solo), (triad(tonic, is_minor), Confidence::Medium));
    }
}

#[test]
fn a_key_is_in_doubt_on_a_bare_scale_a_few_notes_or_one_chord() {
    let pentatonic = line(&[57, 60, 62, 64, 67].repeat(3), 0.25, 0.0, RATE);
    let Key { tonic, alternative, confidence } = hear(&pentatonic).key.unwrap();
    assert!([triad(0, false), triad(9, true)].iter().all(|key| [tonic, alternative].contains(key)));
    assert_eq!(confidence, Confidence::Low);
    assert_eq!(key_of(&line(&[60, 64, 67, 62, 65, 60], 0.3, 0.0, RATE)).1, Confidence::Low);
    assert_eq!(key_of(&strum(triad(7, false), 2.0)), (triad(7, false), Confidence::Low));
}

fn assert_same_within_1_ms(found: &Harmony, expected: &Harmony) {
    assert_eq!(
        (pitches(found), chord_names(found), found.key),
        (pitches(expected), chord_names(expected), expected.key)
    );
    for (a, b) in found.melody.iter().zip(&expected.melody) {
        assert!((a.start_s - b.start_s).abs() < 1e-3 && (a.end_s - b.end_s).abs() < 1e-3, "{a:?} for {b:?}");
    }
    let cells = found.piano_roll.columns.as_flattened().iter().zip(expected.piano_roll.columns.as_flattened());
    assert!(cells.into_iter().all(|(a, b)| a.abs_diff(*b) <= 1));
}

#[test]
fn an_offset_30_db_over_a_quiet_take_changes_nothing_and_alone_is_silence() {
    let take = scaled(&[line(&TUNE, 0.25, 0.0, RATE), strum(triad(4, true), 1.0)].concat(), 0.01);
    let shifted: Vec<f32> = take.iter().map(|sample| sample - 0.1).collect();
    assert_same_within_1_ms(&hear(&shifted), &hear(&take));
    assert!(matches!(try_at(&[0.5; 16_000], RATE), Err(HarmonyError::NoHarmony(NoHarmony::Silent))));
}

#[test]
fn opposite_offsets_do_not_make_two_channels_cancel() {
    let (take, folder) = (scaled(&line(&TUNE, 0.25, 0.0, RATE), 0.05), tempfile::tempdir().unwrap());
    let path = folder.path().join("take.wav");
    let mut writer = WavWriter::create(&path, RATE as u32, 2).unwrap();
    writer.write(&[0.01, -0.01].map(|offset| take.iter().map(|sample| sample + offset).collect::<Vec<_>>())).unwrap();
    writer.finish().unwrap();
    assert_same_within_1_ms(&analyse(&Take::File(&path), &Progress::default()).unwrap(), &hear(&take));
}
