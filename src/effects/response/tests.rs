use assert_no_alloc::assert_no_alloc;

use super::*;
use crate::dsp::stage::MAX_BLOCK;
use crate::testing::*;

/// Two plain gains, which are easy to tell apart.
static GAINS: BuiltIn = BuiltIn::new(2, |index, rate| Impulse { rate, channels: vec![vec![[0.25, 0.5][index]]] });

fn response(rate: u32, channels: &[&[f32]]) -> Response {
    Response::new("test", rate, channels.iter().map(|channel| channel.to_vec()).collect()).unwrap()
}

pub(super) fn player(format: Format, response: Option<&Response>) -> ResponsePlayer {
    let mut player = ResponsePlayer::new(&GAINS, 0.03, format);
    player.choose(None);
    assert!(player.load(response.map(|response| response.prepare(format))).is_none());
    player.reset();
    player
}

fn play(player: &mut ResponsePlayer, input: &[f32]) -> Vec<f32> {
    let mut output = input.to_vec();
    assert_no_alloc(|| output.chunks_mut(MAX_BLOCK).for_each(|block| player.process(&mut [block])));
    output
}

#[test]
fn a_bad_response_is_refused_with_its_cause() {
    let error = |rate, channels| Response::new("bad", rate, channels).unwrap_err();
    assert_eq!(error(48_000, vec![]), ResponseError::Empty);
    assert_eq!(error(48_000, vec![vec![]]), ResponseError::Empty);
    assert_eq!(error(48_000, vec![vec![0.0; 9]; 2]), ResponseError::Silent);
    assert_eq!(error(48_000, vec![vec![1.0, f32::NAN]]), ResponseError::NotFinite);
    assert_eq!(error(0, vec![vec![1.0]]), ResponseError::Rate(0));
    assert_eq!(error(48_000, vec![vec![1.0]; 3]), ResponseError::Channels);
    assert_eq!(error(48_000, vec![vec![1.0], vec![1.0; 2]]), ResponseError::Channels);
    assert!(error(1_000, vec![vec![1.0; 10_001]]).to_string().contains("limit of 10 s"));
    assert_eq!(Response::new("two\nlines", 1_000, vec![vec![1.0; 10_000]]).unwrap().name(), "twolines");
}

#[test]
fn a_late_impulse_of_any_size_plays_at_once_and_at_unity() {
    let input = noise(0.5, 0.05, RATE, 1);
    for size in [1e-8, 1.0, 3e38] {
        let late = [silence(0.1, RATE), impulse(size, 0.5, RATE)].concat();
        let mut player = player(Format::new(RATE, 1), Some(&response(48_000, &[&late])));
        assert!(difference_db(&play(&mut player, &input), &input) < -120.0 && player.tail_seconds() < 1e-3);
    }
}

#[test]
fn an_impulse_from_another_rate_is_flat_to_12_khz_within_a_tenth_of_a_db_and_under_0_2_ms_late() {
    for (from, to) in [(44_100, 48_000.0), (48_000, 44_100.0), (96_000, 48_000.0), (44_100, 192_000.0)] {
        let mut player = player(Format::new(to, 1), Some(&response(from, &[&[1.0]])));
        let heard = play(&mut player, &impulse(1.0, 0.02, to));
        assert!(peak(between(&heard, 0.0, 0.000_21, to)) == peak(&heard));
        let gains = Impulse { rate: to as u32, channels: vec![heard] }.spectrum_db(&[50.0, 1e3, 5e3, 12e3]);
        assert!(peak(&gains) < 0.1, "{from} to {to} Hz: {gains:?}");
    }
}

#[test]
fn a_response_with_nothing_in_a_guitars_range_is_not_lifted_past_plus_24_db() {
    let whistle = response(96_000, &[&faded(sine(30_000.0, 1.0, 0.1, 96_000.0), 96_000.0)]);
    for rate in [1_000.0, 48_000.0, 96_000.0] {
        let input = noise(0.1, 0.3, rate, 2);
        assert!(rms_db(&play(&mut player(Format::new(rate, 1), Some(&whistle)), &input)) < rms_db(&input) + 26.0);
    }
}

#[test]
fn a_stereo_response_keeps_its_balance_and_timing_and_a_mono_track_takes_the_stronger_side() {
    let stereo = response(48_000, &[&[0.0, 0.0, 0.0, 0.5], &[0.0, -1.0, 0.0, 0.0]]);
    let (mut left, mut right) = ([1.0, 0.0, 0.0], [1.0, 0.0, 0.0]);
    player(Format::new(RATE, 2), Some(&stereo)).process(&mut [&mut left, &mut right]);
    assert_eq!((left, right), ([0.0, 0.0, -0.5 * right[0]], [right[0], 0.0, 0.0]));
    assert!((play(&mut player(Format::new(RATE, 1), Some(&stereo)), &[1.0])[0] + 1.0).abs() < 1e-4);
}

#[test]
fn custom_with_nothing_loaded_is_the_first_voicing_and_a_reset_brings_in_the_newest_at_once() {
    let format = Format::new(RATE, 1);
    let mut player = player(format, None);
    assert_eq!(play(&mut player, &[1.0]), [0.25]);
    assert!(player.load(Some(response(48_000, &[&[1.0]]).prepare(format))).is_none());
    assert!(player.load(Some(response(48_000, &[&[-1.0]]).prepare(format))).is_some());
    player.reset();
    assert_eq!(play(&mut player, &[1.0]), [-1.0]);
    assert!(player.load(Some(response(48_000, &[&[1.0]]).prepare(Format::new(44_100.0, 1)))).is_some());
    assert!(player.load(None).is_none());
    player.reset();
    assert!(play(&mut player, &[1.0]) == [0.25] && player.load(None).is_some());
}

#[test]
fn responses_swapped_at_any_moment_add_nothing_above_minus_80_db_and_all_come_back() {
    let (format, mut random) = (Format::new(RATE, 1), fastrand::Rng::with_seed(3));
    let (mut player, mut output, mut held) = (player(format, None), Vec::new(), 0);
    for part in faded(sine(220.0, 0.25, 1.5, RATE), RATE).chunks(611) {
        let response = (random.u8(..4) > 0).then(|| response(48_000, &[&noise(1.0, 0.03, RATE, random.u64(..))]));
        let prepared = response.map(|response| response.prepare(format));
        held += usize::from(prepared.is_some());
        held -= usize::from(assert_no_alloc(|| player.load(prepared)).is_some());
        player.choose((random.u8(..4) == 0).then(|| random.usize(..2)));
        output.extend(play(&mut player, part));
    }
    assert!(peak_db(&above(&output, 9_000.0, RATE)) < -80.0);
    held -= usize::from(player.load(None).is_some());
    play(&mut player, &silence(0.1, RATE));
    assert_eq!(std::iter::from_fn(|| player.load(None)).count(), held);
}
