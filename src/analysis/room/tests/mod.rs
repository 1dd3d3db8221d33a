mod takes;

use std::f32::consts::{PI, SQRT_2};

use fastrand::Rng;

use super::holder::exponents;
use super::large_deviation::Spectrum;
use super::response::Response;
use super::*;
use crate::dsp::level::gain_from_db;
use crate::testing::{RATE, between, impulse, noise, note, rms_db, scaled, silence, sine, sum};

fn measure(samples: &[f32]) -> Room {
    analyse(&[samples], RATE as u32, Settings::default(), &Progress::default()).unwrap()
}

fn refusal(samples: &[f32]) -> RoomError {
    analyse(&[samples], RATE as u32, Settings::default(), &Progress::default()).unwrap_err()
}

/// With an RMS level of 1.
fn gaussian(seconds: f32, rate: f32, seed: u64) -> Vec<f32> {
    let mut random = Rng::with_seed(seed);
    silence(seconds, rate)
        .iter()
        .map(|_| (-2.0 * (1.0 - random.f32()).ln()).sqrt() * (2.0 * PI * random.f32()).cos())
        .collect()
}

fn decay(decay_s: f32, seconds: f32, rate: f32, seed: u64) -> Vec<f32> {
    let envelope = |index: usize| gain_from_db(-60.0 * index as f32 / rate / decay_s);
    gaussian(seconds, rate, seed).iter().enumerate().map(|(index, sample)| sample * envelope(index)).collect()
}

fn over_floor(samples: &[f32], floor_db: f32) -> Vec<f32> {
    sum(samples, &scaled(&gaussian(samples.len() as f32 / RATE, RATE, 99), gain_from_db(floor_db)))
}

/// Adds a band-limited impulse, which may fall between samples, after a lead of 5 ms.
fn add_arrival(response: &mut [f32], ms: f32, level: f32) {
    let position = (ms + 5.0) * RATE / 1000.0 + 1e-3;
    for (index, sample) in response.iter_mut().enumerate().skip(position as usize - 11).take(24) {
        let angle = PI * (index as f32 - position);
        *sample += level * if angle == 0.0 { 1.0 } else { angle.sin() / angle * (angle / 24.0).cos().powi(2) };
    }
}

/// A rectangular room by the image-source method, with each arrival's time and level.
fn box_room(seed: u64) -> (Vec<f32>, Vec<(f32, f32)>) {
    let mut random = Rng::with_seed(seed);
    let offsets = [9.0, 6.5, 4.0].map(|nominal: f32| {
        let size = nominal * (0.85 + 0.3 * random.f32());
        let (source, listener) = (size * (0.1 + 0.3 * random.f32()), size * (0.6 + 0.3 * random.f32()));
        let image = |order: i32| order as f32 * size + if order % 2 == 0 { source } else { size - source };
        (-14..=14).map(|order: i32| (order.abs(), (image(order) - listener).powi(2))).collect::<Vec<_>>()
    });
    let direct_m = offsets.iter().map(|axis| axis[14].1).sum::<f32>().sqrt();
    let mut arrivals = Vec::new();
    for (x, y) in offsets[0].iter().flat_map(|x| offsets[1].iter().map(move |y| (x, y))) {
        arrivals.extend(offsets[2].iter().map(|z| {
            let metres = (x.1 + y.1 + z.1).sqrt();
            ((metres - direct_m) / 0.343, 0.85_f32.powi(x.0 + y.0 + z.0) * direct_m / metres)
        }));
    }
    arrivals.retain(|&(ms, _)| ms < 200.0);
    let mut response = silence(0.25, RATE);
    arrivals.iter().for_each(|&(ms, level)| add_arrival(&mut response, ms, level));
    (over_floor(&response, -80.0), arrivals)
}

fn assert_near(measured: Option<f32>, expected: f32, tolerance: f32) {
    assert!(measured.is_some_and(|value| (value - expected).abs() <= tolerance), "{measured:?} is not {expected}");
}

#[test]
fn decay_times_are_within_3_percent_over_a_noise_floor_50_db_down() {
    for (seed, decay_s) in [0.3, 1.0, 2.5].into_iter().enumerate() {
        let figures = measure(&over_floor(&decay(decay_s, 1.6 * decay_s, RATE, seed as u64), -50.0)).broadband;
        for time in [figures.edt_s, figures.t20_s, figures.t30_s] {
            assert_near(time, decay_s, 0.03 * decay_s);
        }
        assert_near(figures.range_db, 50.0, 1.5);
    }
}

#[test]
fn clarity_is_within_half_a_db_of_an_exponential_decays() {
    let figures = measure(&decay(1.0, 1.2, RATE, 1)).broadband;
    let expected = |seconds: f32| 10.0 * (10_f32.powf(6.0 * seconds) - 1.0).log10();
    assert_near(figures.c50_db, expected(0.05), 0.5);
    assert_near(figures.c80_db, expected(0.08), 0.5);
}

#[test]
fn each_octave_reads_its_own_decay_within_10_percent() {
    let bass = filters::octave(&decay(2.0, 2.5, RATE, 1), 250.0);
    let room = measure(&sum(&bass, &filters::octave(&decay(0.5, 2.5, RATE, 2), 4000.0)));
    let t30 = |hz: u16| room.octaves.iter().find(|octave| octave.hz == hz).unwrap().figures.t30_s;
    assert_near(t30(250), 2.0, 0.2);
    assert_near(t30(4000), 0.5, 0.05);
}

#[test]
fn an_octave_filter_is_3_db_down_at_its_edges_and_19_db_down_an_octave_away() {
    for (ratio, expected_db) in [(1.0, 0.0), (SQRT_2, -3.01), (1.0 / SQRT_2, -3.01), (2.0, -19.6), (0.5, -19.6)] {
        let input = sine(500.0 * ratio, 1.0, 0.5, RATE);
        let gain_db = rms_db(between(&filters::octave(&input, 500.0), 0.1, 0.5, RATE)) - rms_db(&input);
        assert_near(Some(gain_db), expected_db, 0.1);
    }
}

#[test]
fn a_pre_delay_of_150_ms_moves_t30_by_under_4_percent() {
    let response = [impulse(10.0, 0.15, RATE), decay(0.8, 1.2, RATE, 1)].concat();
    for floor_db in [-50.0, -200.0] {
        assert_near(measure(&over_floor(&response, floor_db)).broadband.t30_s, 0.8, 0.032);
    }
}

#[test]
fn too_little_range_gives_a_reason_in_place_of_t30() {
    let figures = measure(&over_floor(&decay(0.5, 1.0, RATE, 1), -40.0)).broadband;
    assert_near(figures.t20_s, 0.5, 0.025);
    assert_eq!(figures.t30_s, None);
    assert!(figures.reason.unwrap().starts_with("T30 needs 45 dB"));
}

#[test]
fn rate_level_offset_rumble_and_padding_move_t30_by_under_4_percent() {
    for (rate, level) in [(8_000.0, 1e-4), (44_100.0, 0.1), (96_000.0, 1e6)] {
        let padded = [silence(0.7, rate), decay(0.6, 1.0, rate, 3), silence(0.5, rate)].concat();
        let disturbed: Vec<f32> = sum(&padded, &sine(9.0, 0.03, 2.2, rate)).iter().map(|x| level * (x + 0.5)).collect();
        let room = analyse(&[&disturbed], rate as u32, Settings::default(), &Progress::default()).unwrap();
        assert_near(room.broadband.t30_s, 0.6, 0.024);
        assert!((room.direct_s - 0.7).abs() < 0.002);
        assert_eq!(room.octaves[7].figures.t30_s.is_some(), rate > 8_000.0);
    }
}

#[test]
fn holder_exponents_are_0_for_an_impulse_and_1_for_a_constant() {
    assert_near(Some(exponents(&[0.0, 0.0, 1.0, 0.0, 0.0], Measure::Sum)[2]), 0.0, 1e-6);
    assert_near(Some(exponents(&[0.5; 5], Measure::Sum)[2]), 1.0, 1e-6);
    assert_near(Some(exponents(&[5.0, 3.0, 1.0, -3.0, 0.0], Measure::Maximum)[2]), 1.0, 1e-6);
    assert_near(Some(exponents(&[0.2, 1.0 / 3.0, 1.0, 0.0, 9.0], Measure::Minimum)[2]), -1.0, 1e-6);
}

#[test]
fn a_reflection_inserted_20_db_under_the_direct_sound_is_found_within_50_microseconds_and_1_db() {
    let mut response = scaled(&decay(0.4, 0.5, RATE, 5), 0.004);
    add_arrival(&mut response, 0.0, 1.0);
    add_arrival(&mut response, 17.31, -0.1);
    let measures = [Measure::Maximum, Measure::Minimum, Measure::Sum, Measure::Difference].map(Some);
    let waveform = Settings { detector: Detector::Waveform, ..Settings::default() };
    let others = measures.map(|measure| Settings { measure, ..waveform });
    for settings in [Settings::default(), waveform].into_iter().chain(others) {
        let room = analyse(&[&response], RATE as u32, settings, &Progress::default()).unwrap();
        let strongest = room.reflections.iter().max_by(|a, b| a.db.total_cmp(&b.db)).unwrap();
        assert!(
            (strongest.ms - 17.31).abs() < 0.05 && (strongest.db + 20.0).abs() < 1.0,
            "{settings:?}: {strongest:?}"
        );
    }
}

#[test]
fn the_direct_sound_is_the_first_arrival_even_when_a_reflection_is_louder() {
    let mut response = silence(0.2, RATE);
    add_arrival(&mut response, 0.0, 0.25);
    add_arrival(&mut response, 12.0, 1.0);
    let room = measure(&over_floor(&response, -70.0));
    let [Reflection { ms, db }] = room.reflections[..] else { panic!("{:?}", room.reflections) };
    assert!((ms - 12.0).abs() < 0.02 && (db - 12.04).abs() < 0.2, "{ms} ms, {db} dB");
}

#[test]
fn in_box_rooms_95_percent_of_strong_reflections_are_found_with_90_percent_precision() {
    let rooms: Vec<_> = (0..20).map(box_room).collect();
    let detect = |detector| move |response: &Response| reflections::find(response, 0.0, detector, None);
    let pick_peaks = |response: &Response| {
        let magnitudes: Vec<f32> = reflections::early_part(response).iter().map(|sample| sample.abs()).collect();
        reflections::snapped(response, &reflections::strong_maxima(&magnitudes), 0.0)
    };
    let score = |name: &str, find: &dyn Fn(&Response) -> Vec<Reflection>| {
        let (mut recalled, mut real) = (Vec::new(), Vec::new());
        for (samples, arrivals) in &rooms {
            let found = find(&Response::new(samples, RATE as u32).unwrap());
            let strong = arrivals.iter().filter(|&&(ms, level)| ms > 1.0 && level > gain_from_db(-10.0));
            recalled.extend(strong.map(|(ms, _)| found.iter().any(|found| (found.ms - ms).abs() <= 1.0)));
            let is_real =
                |found: &Reflection| arrivals.iter().any(|&(ms, level)| level > 0.1 && (found.ms - ms).abs() <= 0.5);
            real.extend(found.iter().filter(|found| found.db >= -14.0).map(is_real));
        }
        let [recall, precision] =
            [recalled, real].map(|hits| hits.iter().filter(|&&hit| hit).count() as f32 / hits.len() as f32);
        println!("{name}: recall {recall:.3}, precision {precision:.3}");
        (recall, precision)
    };
    let baseline = score("peak picking", &pick_peaks);
    for detector in [Detector::Spectrogram, Detector::Waveform] {
        let (recall, precision) = score(&format!("{detector:?}"), &detect(detector));
        assert!(recall >= 0.95_f32.max(baseline.0 - 0.02) && precision >= 0.9);
    }
}

#[test]
fn the_spectrum_of_a_binomial_cascade_spans_0_515_to_1_737_and_peaks_at_1_126() {
    const LEVELS: i32 = 16;
    let mass = |index: u32| 0.3_f32.powi(index.count_ones() as i32) * 0.7_f32.powi(LEVELS - index.count_ones() as i32);
    let spectrum = Spectrum::of_measures(&(0..1 << LEVELS).map(mass).collect::<Vec<_>>()).unwrap();
    let peak = spectrum.points.iter().max_by(|a, b| a[1].total_cmp(&b[1])).unwrap();
    assert_near(spectrum.points.first().map(|point| point[0]), 0.515, 0.001);
    assert_near(spectrum.points.last().map(|point| point[0]), 1.737, 0.001);
    assert_near(Some(peak[0]), 1.126, 0.01);
    assert_eq!(peak[1], 1.0);
    assert_near(Some(spectrum.descriptors.area_ratio), 1.0, 0.05);

    // The cascade's dimension is the entropy of the share of 0.3s. Sixteen levels leave a small bias.
    for share in [0.125_f32, 0.25, 0.75, 0.875] {
        let alpha = -share * 0.3_f32.log2() - (1.0 - share) * 0.7_f32.log2();
        let nearest = spectrum.points.iter().min_by(|a, b| (a[0] - alpha).abs().total_cmp(&(b[0] - alpha).abs()));
        assert_near(nearest.map(|point| point[1]), -share * share.log2() - (1.0 - share) * (1.0 - share).log2(), 0.06);
    }
}

#[test]
fn the_boundary_is_within_12_ms_of_where_sparse_reflections_are_spliced_to_noise() {
    for (seed, splice_ms) in (0..).zip([30.0, 45.0, 60.0, 80.0, 100.0, 120.0]) {
        let mut response = scaled(&decay(1.2, 1.0, RATE, seed), 0.05);
        response[..samples_in(splice_ms + 5.0)].fill(0.0);
        add_arrival(&mut response, 0.0, 1.0);
        let mut random = Rng::with_seed(seed);
        for _ in 0..splice_ms as usize / 6 {
            add_arrival(&mut response, 2.0 + (splice_ms - 2.0) * random.f32(), 0.6 * (random.f32() - 0.5));
        }
        let room = measure(&over_floor(&response, -70.0));
        let boundary = room.boundary.unwrap();
        println!("spliced at {splice_ms} ms: {boundary:?}, echo density {:?}", room.echo_density_ms);
        assert_near(Some(boundary.ms), splice_ms, 12.0);
        assert_near(room.echo_density_ms, splice_ms, 12.0);
        assert!(boundary.spread_ms()[0] <= boundary.ms && boundary.ms <= boundary.spread_ms()[1]);
    }
}

#[test]
fn what_is_not_a_response_gets_a_reason() {
    let riff = [note(40, 0.4, RATE), silence(0.3, RATE), note(47, 0.4, RATE)].concat();
    for (samples, reason) in [
        (silence(1.0, RATE), NoResponse::Silent),
        (vec![f32::NAN; 48_000], NoResponse::Silent),
        (Vec::new(), NoResponse::TooShort),
        (decay(0.3, 0.03, RATE, 1), NoResponse::TooShort),
        (impulse(1.0, 1.0, RATE), NoResponse::BareImpulse),
        (noise(0.3, 1.0, RATE, 1), NoResponse::NoDecay),
        (note(52, 2.0, RATE), NoResponse::Pitched),
        (riff, NoResponse::Pitched),
    ] {
        assert_eq!(refusal(&samples), reason.into());
    }
}

#[test]
fn any_short_burst_at_any_rate_gives_finite_figures_or_a_reason() {
    let mut random = Rng::with_seed(7);
    for seed in 0..60 {
        let rate = [1_000.0, 8_000.0, 44_100.0, 96_000.0][seed as usize % 4];
        let mut samples = decay(0.002 * 500_f32.powf(random.f32()), 0.05 + 0.1 * random.f32().powi(3), rate, seed);
        let spike = random.usize(..samples.len());
        samples[spike] += 10.0 * random.f32() * f32::from(random.bool());
        match analyse(&[&samples], rate as u32, Settings::default(), &Progress::default()) {
            Ok(room) => assert!(!["NaN", "inf"].iter().any(|word| format!("{room:?}").contains(word)), "seed {seed}"),
            Err(error) => assert!(matches!(error, RoomError::NoResponse(_))),
        }
    }
}

#[test]
fn the_pictures_are_bounded_and_start_from_the_direct_sound() {
    let mut response = scaled(&decay(2.0, 2.0, RATE, 1), 0.01);
    add_arrival(&mut response, 0.0, 0.5);
    let room = measure(&response);
    assert!(room.decay_curve.len() <= 1000 && room.decay_curve[0] == [0.0, 0.0]);
    assert!(room.decay_curve.is_sorted_by(|earlier, later| earlier[1] >= later[1]));
    let [ms, _, highest] = *room.waveform.iter().max_by(|a, b| a[2].total_cmp(&b[2])).unwrap();
    assert!(room.waveform.len() < 2000 && ms.abs() < 0.1 && (highest - 1.0).abs() < 0.02);
}

#[test]
fn a_cancelled_analysis_stops() {
    let progress = Progress::default();
    progress.cancel();
    let outcome = analyse(&[decay(0.5, 0.5, RATE, 1)], RATE as u32, Settings::default(), &progress);
    assert_eq!(outcome, Err(Cancelled.into()));
}

#[test]
fn a_response_that_was_cut_and_faded_is_measured_with_a_warning() {
    let mut response = decay(2.4, 1.0, RATE, 1);
    let half = response.len() / 2;
    response.iter_mut().rev().take(half).enumerate().for_each(|(left, sample)| *sample *= left as f32 / half as f32);
    assert!(measure(&response).broadband.reason.unwrap().contains("faded out"));
}
