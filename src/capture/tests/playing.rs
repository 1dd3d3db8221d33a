use assert_no_alloc::assert_no_alloc;
use fearless_simd::Level;

use super::*;
use crate::capture::generated::lstm;
use crate::capture::sides::Sides;
use crate::dsp::resample::resample;

/// One for each way of playing.
fn kinds() -> [Value; 3] {
    [small(), lstm(1, 5), rare()]
}

fn player_of(file: &Value, rate: f32, channels: usize) -> CapturePlayer {
    let format = Format::new(rate, channels);
    let mut player = CapturePlayer::new(format);
    assert!(player.load(Some(capture(file).prepare(format))).is_none());
    player.reset();
    player
}

fn play_sides<const SIDES: usize>(
    player: &mut CapturePlayer,
    input: [&[f32]; SIDES],
    block: usize,
) -> [Vec<f32>; SIDES] {
    let mut sides = input.map(<[f32]>::to_vec);
    for start in (0..input[0].len()).step_by(block) {
        let span = start..input[0].len().min(start + block);
        assert_no_alloc(|| player.process(&mut sides.each_mut().map(|side| &mut side[span.clone()])));
    }
    sides
}

fn play(player: &mut CapturePlayer, input: &[f32]) -> Vec<f32> {
    let [output] = play_sides(player, [input], 128);
    output
}

#[test]
fn at_other_rates_the_spectrum_is_within_minus_40_db_and_the_sound_under_a_third_of_a_millisecond_late() {
    let input = faded(scaled(&chord(&[45, 52, 61, 76], 0.4, RATE), 4.0), RATE);
    let expected = play(&mut player_of(&small(), RATE, 1), &input);
    for rate in [44_100, 88_200, 96_000, 192_000] {
        let output = play(&mut player_of(&small(), rate as f32, 1), &resample(&input, 48_000, rate));
        let output = resample(&output, rate, 48_000);
        let likeness = |&lag: &usize| output[lag..].iter().zip(&expected).map(|(a, b)| a * b).sum::<f32>();
        let lag = (0..100).max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap();
        assert!(lag as f32 / RATE < 0.000_25, "{rate} Hz: {lag} samples");
        let [ours, theirs] = [&output, &expected].map(|sound| Spectrum::new(&sound[..expected.len()], RATE));
        for band in 0..24 {
            let level = |spectrum: &Spectrum| spectrum.db_where(|hz| (hz / 500.0) as usize == band);
            assert!((level(&ours) - level(&theirs)).abs() < 0.08, "{rate} Hz, band {band}");
        }
    }
}

#[test]
fn a_capture_runs_at_its_own_rate() {
    let mut fast = small();
    fast["sample_rate"] = json!(96_000);
    let input = noise(0.3, 0.02, RATE, 1);
    let [slow, fast] =
        [(small(), RATE), (fast, 96_000.0)].map(|(file, rate)| play(&mut player_of(&file, rate, 1), &input));
    let gain = 10_f32.powf((rms_db(&slow) - rms_db(&fast)) / 20.0);
    assert!(difference_db(&scaled(&fast, gain), &slow) < -40.0);
}

#[test]
fn the_block_size_changes_no_bit_at_any_rate_through_silence_and_changes_of_width() {
    for (file, rate) in kinds().iter().flat_map(|file| [1_000.0, 44_100.0, RATE, 768_000.0].map(|rate| (file, rate))) {
        // Long enough for an LSTM to stop, and for its sides to meet.
        let long = if rate > RATE { 0.01 } else { 0.6 };
        let with = |seed| {
            [noise(0.2, 0.01, rate, 1), noise(0.2, 0.01, rate, seed), noise(0.2, long, rate, 2), silence(long, rate)]
                .concat()
                .repeat(2)
        };
        let (left, right) = (with(3), with(4));
        let [whole, pieces] = [128, 7].map(|block| play_sides(&mut player_of(file, rate, 2), [&left, &right], block));
        assert!(whole == pieces, "{rate} Hz");
    }
}

#[test]
fn each_side_sounds_as_it_would_alone_when_the_sides_part_and_meet() {
    let left = note(45, 1.0, RATE);
    let mut right = left.clone();
    right[2_001..4_000].iter_mut().for_each(|sample| *sample *= 0.5);
    right[40_003..].fill(0.0);
    for file in kinds() {
        let sides = play_sides(&mut player_of(&file, RATE, 2), [&left, &right], 128);
        for (side, input) in sides.iter().zip([&left, &right]) {
            assert!(difference_db(side, &play(&mut player_of(&file, RATE, 1), input)) < -100.0);
        }
    }
}

#[test]
fn equal_sides_take_one_pass_and_return_to_it() {
    for file in [small(), lstm(1, 5)] {
        let mut sides = Sides::new(&generated::model(&file), None, 48_000, 2, Level::new());
        for (seeds, seconds, is_one_pass) in [([1, 1], 0.01, true), ([2, 3], 0.01, false), ([4, 4], 0.51, true)] {
            let [mut left, mut right] = seeds.map(|seed| noise(0.2, seconds, RATE, seed));
            sides.process(&mut left, &mut right);
            assert_eq!(sides.is_one_pass(), is_one_pass);
        }
    }
}

#[test]
fn a_copied_rest_sounds_as_one_reached_through_silence() {
    let inputs = [1, 2].map(|seed| noise(0.2, 0.02, RATE, seed));
    for (file, keeps_rest) in kinds().iter().zip([false, true, false]) {
        let capture = capture(file);
        let Contents { model, rested, .. } = &*capture.0;
        assert_eq!(rested.is_some(), keeps_rest);
        let [mut left, mut right] = inputs.clone();
        Sides::new(model, rested.as_ref(), 48_000, 2, Level::new()).process(&mut left, &mut right);
        for (side, mut expected) in [left, right].into_iter().zip(inputs.clone()) {
            Network::at_rest(model, 48_000, Level::new()).process(&mut expected);
            assert!(side == expected);
        }
    }
}

#[test]
fn silence_is_true_zeros_before_a_note_and_after_its_tail() {
    for (file, rate) in kinds().iter().flat_map(|file| [44_100.0, RATE].map(|rate| (file, rate))) {
        let mut player = player_of(file, rate, 1);
        assert_eq!(peak(&play(&mut player, &silence(0.1, rate))), 0.0);
        let sound = peak_db(&play(&mut player, &note(40, 0.1, rate)));
        let after = play(&mut player, &silence(2.0, rate));
        assert!(peak_db(between(&after, player.tail_seconds(), 2.0, rate)) < sound - 100.0);
        assert_eq!(peak(between(&after, 1.9, 2.0, rate)), 0.0);
    }
}

#[test]
fn an_offset_that_the_playing_makes_is_blocked() {
    let output = play(&mut player_of(&generated::light(4, "ReLU"), RATE, 1), &sine(200.0, 1.0, 0.8, RATE));
    let settled = between(&output, 0.6, 0.8, RATE);
    assert!((settled.iter().sum::<f32>() / settled.len() as f32).abs() < 1e-4 * peak(settled));
}

#[test]
fn a_reset_forgets_all_sound() {
    let input = note(50, 0.1, 44_100.0);
    for (file, forgotten_by) in kinds().iter().zip([0, 0, 200]) {
        let mut player = player_of(file, 44_100.0, 2);
        let [first, _] = play_sides(&mut player, [&input, &scaled(&input, 0.5)], 128);
        assert_no_alloc(|| player.reset());
        let [again, _] = play_sides(&mut player, [&input, &input], 128);
        assert!(forgotten_by > 0 || again == first);
        assert!(difference_db(&again[forgotten_by..], &first[forgotten_by..]) < -30.0);
        assert_no_alloc(|| player.reset());
        assert_eq!(play_sides(&mut player, [&[0.0; 999]; 2], 128).map(|side| peak(&side)), [0.0; 2]);
    }
}

#[test]
fn captures_are_loaded_swapped_and_removed_without_a_click_or_an_allocation() {
    let format = Format::new(RATE, 1);
    let [first, second, third] = kinds().map(|file| Some(capture(&file)));
    let (mut player, mut output, input) =
        (CapturePlayer::new(format), Vec::new(), faded(sine(110.0, 0.1, 1.0, RATE), RATE));
    // Some changes come in the middle of a fade.
    let changes =
        [(&None, 0.1), (&first, 0.1), (&second, 0.01), (&third, 0.001), (&first, 0.1), (&third, 0.1), (&None, 0.1)];
    for (capture, seconds) in changes {
        let prepared = capture.as_ref().map(|capture| capture.prepare(format));
        drop(assert_no_alloc(|| player.load(prepared)));
        output.extend(play(&mut player, &input[output.len()..][..format.samples(seconds)]));
    }
    let clicks = peak_db(&above(&output, 3_000.0, RATE)) - peak_db(&output);
    assert!(clicks < -80.0, "{clicks}");
    assert!(output[output.len() - 999..] == input[output.len() - 999..output.len()]);
}

#[test]
fn a_capture_for_another_format_comes_back() {
    let mut player = CapturePlayer::new(Format::new(RATE, 1));
    for format in [Format::new(44_100.0, 1), Format::new(RATE, 2)] {
        assert!(player.load(Some(capture(&small()).prepare(format))).is_some());
    }
}

#[test]
fn the_level_follows_a_credible_loudness_and_is_otherwise_measured() {
    let input = chord(&[45, 52, 57], 0.3, RATE);
    let level = |loudness: Value, scale: f64| {
        let mut file = small();
        file["metadata"] = json!({"loudness": loudness});
        *file["weights"].as_array_mut().unwrap().last_mut().unwrap() = json!(scale);
        rms_db(&play(&mut player_of(&file, RATE, 1), &input))
    };
    let measured = level(Value::Null, 1.0);
    assert!((measured - rms_db(&input)).abs() < 3.0);
    for (loudness, scale) in [(Value::Null, 0.01), (json!(-300), 1.0), (json!(1e300), 1.0), (json!("nan"), 1.0)] {
        assert!((level(loudness, scale) - measured).abs() < 0.01);
    }
    let loudness = capture(&small()).0.description.loudness.unwrap();
    let scale = small()["weights"].as_array().unwrap().last().unwrap().as_f64().unwrap();
    assert!((level(json!(loudness + 6.0), scale) - (measured - 6.0)).abs() < 0.01);
}

#[test]
fn a_network_that_overflows_on_a_huge_input_stays_bounded_and_recovers() {
    let file = generated::light(4, "ReLU");
    let (mut player, input) = (player_of(&file, RATE, 1), note(45, 0.8, RATE));
    assert!(peak(&play(&mut player, &noise(f32::MAX, 0.1, RATE, 1))) <= 16.0);
    let [after, fresh] = [&mut player, &mut player_of(&file, RATE, 1)].map(|player| play(player, &input));
    assert!(difference_db(between(&after, 0.7, 0.8, RATE), between(&fresh, 0.7, 0.8, RATE)) < -80.0);
}
