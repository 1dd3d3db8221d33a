use super::tests::player;
use super::*;
use crate::dsp::level::gain_from_db;
use crate::dsp::stage::MAX_BLOCK;
use crate::testing::*;

const LOW_RATE: f32 = 8_000.0;

fn load(rate: f32, channels: Vec<Vec<f32>>) -> Response {
    Response::from_recording("take", rate as u32, channels).unwrap()
}

fn said(response: &Response) -> String {
    response.remarks().map(|remark| format!("{remark}. ")).collect()
}

/// Noise that falls by 60 dB in `decay_seconds`.
fn decay(decay_seconds: f32, seconds: f32, rate: f32, seed: u64) -> Vec<f32> {
    let fade = |(index, sample): (usize, f32)| sample * gain_from_db(-60.0 * index as f32 / rate / decay_seconds);
    noise(1.0, seconds, rate, seed).into_iter().enumerate().map(fade).collect()
}

/// Nearly Gaussian, with this RMS level.
fn hiss(db: f32, seconds: f32, rate: f32, seed: u64) -> Vec<f32> {
    noise(gain_from_db(db) / 2.0, 12.0 * seconds, rate, 100 + seed).chunks(12).map(|parts| parts.iter().sum()).collect()
}

/// In a second of silence.
fn placed(sound: &[f32], seconds: f32) -> Vec<f32> {
    let mut all = [silence(seconds, RATE), sound.to_vec()].concat();
    all.resize(RATE as usize, 0.0);
    all
}

/// How long after playing starts the peak comes.
fn peak_ms(response: &Response) -> f32 {
    let taps = &response.impulse(1).channels[0];
    let top = peak(taps);
    1e3 * taps.iter().position(|tap| tap.abs() == top).unwrap() as f32 / response.rate as f32
}

#[test]
fn noise_hum_and_sweep_harmonics_before_the_direct_sound_delay_it_by_under_1_ms() {
    for seed in 1..=10 {
        let direct =
            [vec![0.05, 0.4, 1.0], scaled(&decay([0.014, 0.4][seed as usize % 2], 0.5, RATE, seed), 0.5)].concat();
        let lead = 0.2 + 0.02102 * seed as f32;
        let harmonic = |db: f32, early: f32| placed(&scaled(&direct, gain_from_db(db)), lead - early);
        let faults = [
            hiss(-50.0, 1.0, RATE, seed),
            hiss(-40.0, 1.0, RATE, seed),
            hiss(-30.0, 1.0, RATE, seed),
            sine(50.0, 0.02, 1.0, RATE),
            vec![0.02; RATE as usize],
            harmonic(-36.0, 0.07),
            sum(&sum(&harmonic(-22.0, 0.12), &harmonic(-30.0, 0.19)), &hiss(-50.0, 1.0, RATE, seed)),
        ];
        for (index, fault) in faults.iter().enumerate() {
            let response = load(RATE, vec![sum(&placed(&direct, lead), fault)]);
            assert!(peak_ms(&response) < 1.0, "fault {index}, seed {seed}: {} ms", peak_ms(&response));
            let expected = format!("the {:.0} ms before its direct sound", 1e3 * lead);
            assert!(said(&response).contains(&expected), "fault {index}, seed {seed}: {}", said(&response));
        }
    }
}

#[test]
fn a_stored_response_keeps_the_delay_that_it_was_saved_with() {
    let take = sum(&placed(&[1.0], 0.3), &placed(&[0.02], 0.1));
    let stored = Response::from_text(&Response::new("old", 48_000, vec![take]).unwrap().to_text()).unwrap();
    assert!((peak_ms(&stored) - 200.0).abs() < 0.05);
}

#[test]
fn a_clean_response_a_faint_direct_sound_and_a_swell_are_kept_whole() {
    let room = decay(0.5, 0.5, RATE, 1);
    let screened = sum(&placed(&[0.05], 0.1), &placed(&room, 0.115));
    for take in [room.clone(), placed(&room, 0.3), screened] {
        let response = load(RATE, vec![take.clone()]);
        assert!(response.channels[0] == take && said(&response).is_empty(), "{}", said(&response));
    }
    let reversed: Vec<f32> = room.into_iter().rev().collect();
    let response = load(RATE, vec![reversed.clone()]);
    assert!(response.channels[0] == reversed && said(&response).contains("its peak comes"), "{}", said(&response));
}

#[test]
fn silence_and_steady_noise_past_10_s_are_cut_and_a_longer_decay_is_refused() {
    let (hall, pause) = (decay(1.0, 2.0, LOW_RATE, 1), silence(12.0, LOW_RATE));
    let taps = |response: Response| response.impulse(1).channels[0][..11_000].to_vec();
    let expected = taps(load(LOW_RATE, vec![hall.clone()]));
    for take in [[&hall[..], &pause].concat(), [&pause[..], &hall, &pause].concat()] {
        let response = load(LOW_RATE, vec![take]);
        assert!(said(&response).contains("the silence after"));
        assert!(difference_db(&taps(response), &expected) < -120.0);
    }
    for db in [-90.0, -50.0] {
        let response = load(LOW_RATE, vec![sum(&decay(1.0, 20.0, LOW_RATE, 1), &hiss(db, 20.0, LOW_RATE, 2))]);
        let decay_seconds = -db / 60.0;
        assert!((response.seconds() / decay_seconds - 1.2).abs() < 0.25, "{db} dB: {response:?}");
        assert_eq!(response.channels[0].last(), Some(&0.0));
    }
    assert_eq!(load(LOW_RATE, vec![decay(8.0, 14.0, LOW_RATE, 1)]).seconds(), 10.0);
    for take in [decay(14.0, 14.0, LOW_RATE, 1), noise(1.0, 10.1, LOW_RATE, 1), [&hall[..], &pause, &hall].concat()] {
        assert_eq!(Response::from_recording("", 8_000, vec![take]), Err(ResponseError::TooLong));
    }
}

/// Each channel has a direct sound with a gain and a delay in samples, and its own reverberation with a gain.
fn four_channels(direct: [(f32, usize); 4], late: [f32; 4], seed: u64) -> Vec<Vec<f32>> {
    let channel = |index: usize| {
        let tail = scaled(&decay(0.3, 0.3, RATE, 4 * seed + index as u64), 0.1 * late[index]);
        let mut samples = [silence(0.01, RATE), tail].concat();
        samples[100 + direct[index].1] = direct[index].0;
        samples
    };
    (0..4).map(channel).collect()
}

#[test]
fn b_format_is_told_from_true_stereo_for_sources_all_around() {
    let (third, half) = (3_f32.sqrt().recip(), 0.5_f32.sqrt());
    for degrees in (0..360).step_by(15) {
        let (y, x) = (degrees as f32).to_radians().sin_cos();
        let ambix = ([1.0, y, 0.0, x], [1.0, third, third, third]);
        let fuma = ([half, x, y, 0.0], [half, third, third, third]);
        let n3d = ([third, y, 0.0, x], [third; 4]);
        for (direct, late) in [ambix, fuma, n3d] {
            let channels = four_channels(direct.map(|gain| (gain, 0)), late, degrees);
            let response = load(RATE, channels.clone());
            // In N3D, a source 23° to 69° off the axis makes the first and last channels alike. It needs its name.
            let is_mirror_image = late == [third; 4] && (0.36..0.92).contains(&x.abs());
            assert!(is_mirror_image || response.channels[..] == channels[..1], "{direct:?}: {}", said(&response));
        }
    }
    let spaced = ([(1.0, 0), (0.7, 40), (0.7, 45), (0.9, 3)], [1.0; 4]);
    let coincident = ([(1.0, 0), (0.4, 0), (0.4, 0), (1.0, 0)], [1.0; 4]);
    let digital = ([(1.0, 0), (0.0, 0), (0.0, 0), (1.0, 0)], [1.0, 0.3, 0.3, 1.0]);
    let lopsided = ([(1.0, 0), (0.3, 0), (0.2, 0), (0.6, 0)], [1.0, 0.3, 0.2, 0.6]);
    for (direct, late) in [spaced, coincident, digital, lopsided] {
        let response = load(RATE, four_channels(direct, late, 1));
        assert!(response.is_true_stereo() && said(&response).contains("true stereo"), "{direct:?}");
    }
}

#[test]
fn a_name_settles_the_layout_and_silent_channels_are_left_out() {
    let kept = |name, channels| Response::from_recording(name, 48_000, channels).unwrap().channels.len();
    assert_eq!(kept("Kiln B-Format", four_channels([(1.0, 0); 4], [1.0; 4], 1)), 1);
    assert_eq!(kept("kiln_true_stereo", four_channels([(1.0, 0); 4], [1.0, 0.5, 0.5, 0.5], 1)), 4);
    let pair = load(RATE, four_channels([(0.0, 0), (0.0, 0), (1.0, 0), (1.0, 9)], [0.0, 0.0, 1.0, 1.0], 1));
    assert!(pair.channels.len() == 2 && said(&pair).contains("channels 3 and 4 play"));
    assert!(said(&load(RATE, vec![vec![1.0]; 6])).contains("first of its 6 channels"));
}

#[test]
fn true_stereo_is_four_convolutions_within_minus_110_db_and_allocates_nothing() {
    let response = load(RATE, (1..=4).map(|seed| decay(0.5, 0.2, RATE, seed)).collect());
    let paths = response.impulse(2).channels;
    let (mut left, mut right) = (placed(&[1.0], 0.0), placed(&[0.5], 0.05));
    let mut player = player(Format::new(RATE, 2), Some(&response));
    for (left, right) in left.chunks_mut(MAX_BLOCK - 3).zip(right.chunks_mut(MAX_BLOCK - 3)) {
        assert_no_alloc::assert_no_alloc(|| player.process(&mut [left, right]));
    }
    for (side, heard) in [left, right].iter().enumerate() {
        let expected = sum(&placed(&paths[side], 0.0), &placed(&scaled(&paths[2 + side], 0.5), 0.05));
        assert!(difference_db(heard, &expected) < -110.0);
    }
}

#[test]
fn true_stereo_passes_a_sound_in_the_middle_at_unity() {
    let (mut left, mut right) = ([1.0], [1.0]);
    let response = load(RATE, [1.0, 0.5, 0.5, 1.0].map(|gain| vec![gain]).to_vec());
    player(Format::new(RATE, 2), Some(&response)).process(&mut [&mut left, &mut right]);
    assert!(response.is_true_stereo() && peak_db(&left).abs() < 0.01 && left == right);
    assert_eq!(response.impulse(1).channels.len(), 1);
}

#[test]
fn any_short_recording_loads_or_is_refused_and_never_panics() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let length = [random.usize(..50), random.usize(9_990..10_200)][usize::from(random.u8(..10) == 0)];
        let (count, density) = (random.usize(..6), random.f32().powi(8));
        let mut sample = |_| if random.f32() < density { [3e38, 1e-30, -1.0, 0.02][random.usize(..4)] } else { 0.0 };
        let channels = (0..count).map(|_| (0..length).map(&mut sample).collect()).collect();
        if let Ok(response) = Response::from_recording("", 1_000, channels) {
            assert!(response.impulse(2).channels.iter().flatten().all(|tap| tap.is_finite()));
        }
    }
}
