use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;

use super::crossover::Crossover;
use super::*;
use crate::analysis::tone::test_tones::{TestTone, mix, noise, read};
use crate::analysis::tone::{Model, Segment};
use crate::dsp::level::db_from_power;
use crate::dsp::pitch::cents;

const RATE: f64 = 48_000.0;
const BUTTERWORTH: Prototype = Prototype { family: Family::Butterworth, order: None };

fn power(samples: &[impl Into<f64> + Copy]) -> f64 {
    samples.iter().map(|&sample| sample.into().powi(2)).sum()
}

fn error_db(got: &[impl Into<f64> + Copy], wanted: &[f32]) -> f64 {
    let errors: Vec<f64> = got.iter().zip(wanted).map(|(&got, &wanted)| got.into() - f64::from(wanted)).collect();
    db_from_power(power(&errors) / power(wanted))
}

/// Clear of the attack and of the cut at the end, both of which spread over every channel.
fn sustain<T>(samples: &[T]) -> &[T] {
    &samples[samples.len() / 4..samples.len() / 2]
}

fn bank_for(source: &TestTone, prototype: Prototype) -> Bank {
    Bank::new(&(1..=source.count + 1).map(|n| source.model.hz(n)).collect::<Vec<_>>(), prototype, source.rate)
}

struct Lab {
    tone: Tone,
    bank: Bank,
    channels: Vec<Channel>,
}

impl Lab {
    fn of(samples: &[f32]) -> Self {
        let tone = read(samples, RATE).unwrap();
        let bank = Bank::for_tone(&tone, Prototype::default(), RATE);
        let channels = split(samples, &tone, &bank, &Progress::default()).collect::<Result<_, _>>().unwrap();
        Self { tone, bank, channels }
    }

    fn edited(&self, n: usize, edit: Edit) -> Vec<f32> {
        self.channels[n].render(&self.bank, &edit, None)
    }

    fn moved(&self, n: usize, to: Model, damping_db_per_s: f64) -> Vec<f32> {
        let resynthesis = Resynthesis { from: self.tone.model, to, damping_db_per_s };
        self.channels[n].render(&self.bank, &Edit::default(), Some(&resynthesis))
    }
}

#[test]
fn the_102_channels_sum_to_the_input_within_minus_200_db() {
    let source = TestTone { seconds: 0.25, ..TestTone::new(174.4, 1.8e-5, 100) };
    let samples = mix(&source.samples(), &noise(0.01, 12_000, 1));
    for prototype in [Prototype::default(), BUTTERWORTH] {
        let channels: Vec<Vec<f64>> = bank_for(&source, prototype).channels(&samples).collect();
        let sum: Vec<f64> = (0..samples.len()).map(|i| channels.iter().map(|channel| channel[i]).sum()).collect();
        assert_eq!(channels.len(), 102);
        assert!(error_db(&sum, &samples) < -200.0);
    }
}

#[test]
fn each_channel_of_92_matches_its_partial_within_minus_40_db() {
    let source = TestTone { noise: 0.0, seconds: 1.0, ..TestTone::new(174.4, 1.8e-5, 90) };
    for (n, channel) in bank_for(&source, Prototype::default()).channels(&source.samples()).enumerate().skip(1).take(90)
    {
        let error = error_db(sustain(&channel), sustain(&source.partial(n)));
        assert!(error < -40.0, "{error} dB in channel {n}");
    }
}

/// The power gains of both sides at each bin, from the filters' own impulse responses.
fn measured_powers(crossover: &Crossover) -> Vec<(f64, f64, f64)> {
    let length = (8 * crossover.ring_samples()).next_power_of_two();
    let mut high = vec![0.0; length];
    high[length / 2] = 1.0;
    let low = crossover.split_off_low(&mut high);
    let transform = RealFftPlanner::new().plan_fft_forward(length);
    let [low, high] = [low, high].map(|mut response| {
        let mut bins = transform.make_output_vec();
        transform.process(&mut response, &mut bins).unwrap();
        bins
    });
    (0..low.len()).map(|i| (RATE * i as f64 / length as f64, low[i].norm_sqr(), high[i].norm_sqr())).collect()
}

/// Where `hz` lies on the half-band prototype of a crossover, as the tangent of half its angle.
fn warped(hz: f64, crossover: &Crossover) -> f64 {
    (PI * hz / RATE).tan() / (PI * crossover.hz / RATE).tan()
}

#[test]
fn every_emqf_crossover_is_power_complementary_and_stops_80_db() {
    let edge = (Prototype::PASS_EDGE / 2.0).tan();
    for hz in [120.0, 1000.0, 12_000.0, 21_000.0] {
        let crossover = Crossover::new(Prototype::default(), hz, RATE);
        for (hz, low, high) in measured_powers(&crossover) {
            assert!((low + high - 1.0).abs() < 1e-8, "{} at {hz} Hz", low + high);
            assert!(warped(hz, &crossover) > edge || db_from_power(high) < -Prototype::STOP_DB);
            assert!(warped(hz, &crossover) < 1.0 / edge || db_from_power(low) < -Prototype::STOP_DB);
        }
        assert!((crossover.gains(hz, RATE).0.powi(2) - 0.5).abs() < 1e-6);
    }
}

#[test]
fn every_butterworth_crossover_is_power_complementary_and_falls_as_its_order_says() {
    for (hz, order) in [(120.0, 63), (1000.0, 9), (15_000.0, 23)] {
        let crossover = Crossover::new(Prototype { order: Some(order), ..BUTTERWORTH }, hz, RATE);
        for (hz, low, high) in measured_powers(&crossover) {
            assert!((low + high - 1.0).abs() < 1e-8);
            assert!((low - 1.0 / (1.0 + warped(hz, &crossover).powi(2 * order as i32))).abs() < 1e-8);
            assert!((low - crossover.gains(hz, RATE).0.powi(2)).abs() < 1e-8);
        }
    }
}

#[test]
fn crossovers_lie_at_geometric_means_and_stop_short_of_the_nyquist_frequency() {
    let bank = Bank::new(&[100.0, 200.0, 450.0, 800.0], Prototype::default(), 1000.0);
    assert_eq!((bank.partials(), bank.edges_hz(3)), (2, (300.0, 500.0)));
    assert!((bank.edges_hz(0).1 - 70.71).abs() < 0.01);
    assert!((bank.gain(2, 200.0) - 1.0).abs() < 1e-6 && bank.gain(2, 100.0) < 1e-4);
}

#[test]
fn a_known_envelope_is_measured_within_1_percent_and_fitted_within_minus_40_db() {
    for a in [[0.3, 1.4, 20.0, 0.1, 1.0], [2.0, 3.0, 9.0, 0.0, 2.0], [1e-4, 1.6, 3000.0, -0.05, 0.8]] {
        let truth = EnvelopeFit { a, onset_s: 0.1, error_db: 0.0 };
        let sample = |time_s: f64| (truth.at(time_s) * (TAU * 440.0 * time_s + 1.0).cos()) as f32;
        let samples: Vec<f32> = (0..24_000).map(|i| sample(f64::from(i) / 8000.0)).collect();
        let (envelope, phase) = Hilbert::new(samples.len(), 8000.0).analyse(&samples, 440.0);
        let fit = EnvelopeFit::of(&envelope, Segment { start_s: 0.1, end_s: 2.9 }).unwrap();
        assert!((phase - 1.0).abs() < 0.01 && fit.error_db < -40.0, "{fit:?} against {a:?}");
        for time_s in [0.2, 0.4, 0.7] {
            assert!((envelope.at(time_s) / truth.at(time_s) - 1.0).abs() < 0.01);
            assert!((fit.at(time_s) - truth.at(time_s)).abs() < 0.02 * envelope.peak().1, "{fit:?} against {a:?}");
        }
    }
}

#[test]
fn only_the_channels_with_a_phantom_beat() {
    let lab = Lab::of(&TestTone { phantoms: 7..9, ..TestTone::new(220.0, 2e-4, 10) }.samples());
    for channel in &lab.channels {
        let expected = (7..9).contains(&channel.index);
        assert_eq!((channel.beats, channel.has_phantom), (expected, expected), "channel {}", channel.index);
    }
}

#[test]
fn edits_scale_mute_and_replace_a_channel_at_its_own_level() {
    let lab = Lab::of(&TestTone::new(220.0, 2e-4, 8).samples());
    let (original, plain) = (&lab.channels[3].samples, Edit::default());
    let level_db = |samples: &[f32]| db_from_power(power(samples) / power(original));
    assert_eq!(&lab.edited(3, plain), original);
    assert!((level_db(&lab.edited(3, Edit { gain: 0.5, ..plain })) + 6.02).abs() < 0.01);
    assert_eq!(power(&lab.edited(3, Edit { gain: 0.0, ..plain })), 0.0);

    let sinusoid = Edit { source: Source::Sinusoid, ..plain };
    assert!(error_db(sustain(&lab.edited(3, sinusoid)), sustain(original)) < -50.0);
    assert!(error_db(sustain(&lab.edited(3, Edit { shape: Shape::Fitted, ..sinusoid })), sustain(original)) < -25.0);
    assert!((error_db(&lab.edited(3, Edit { noise: 0.1, ..sinusoid }), &lab.edited(3, sinusoid)) + 20.0).abs() < 1.0);

    let hiss = lab.edited(3, Edit { source: Source::Noise, ..plain });
    assert!(level_db(&hiss).abs() < 1.0 && error_db(&hiss, original) > 2.0);
    assert!(power(&lab.bank.channels(&hiss).nth(3).unwrap()) > 0.97 * power(&hiss));
}

#[test]
fn a_resynthesis_measures_as_its_new_pitch_and_b_and_keeps_the_outer_channels() {
    let lab = Lab::of(&TestTone::new(110.0, 1e-4, 12).samples());
    let to = Model { f0_hz: 146.8, b: 1.5e-3 };
    let sum = (0..14).map(|n| lab.moved(n, to, 0.0)).reduce(|sum, channel| mix(&sum, &channel)).unwrap();
    let tone = read(&sum, RATE).unwrap();
    assert!(cents(tone.model.f0_hz, to.f0_hz).abs() < 0.05 && (tone.model.b / to.b - 1.0).abs() < 0.001);
    for outer in [0, 13] {
        assert_eq!(lab.moved(outer, to, 0.0), lab.channels[outer].samples);
    }
    assert_eq!(power(&lab.moved(12, Model { f0_hz: 3000.0, ..to }, 0.0)), 0.0, "a partial past Nyquist is dropped");
}

#[test]
fn a_resynthesis_skips_missing_partials_and_damps_only_weak_ones() {
    let source = TestTone::new(220.0, 1e-4, 8);
    let weak: Vec<f32> = source.partial(8).iter().map(|sample| 0.05 * sample).collect();
    let samples =
        [1, 2, 3, 4, 6, 7].iter().fold(mix(&weak, &noise(1e-5, 96_000, 1)), |sum, &n| mix(&sum, &source.partial(n)));
    let lab = Lab::of(&samples);
    let at_one_second = |n: usize, damping| power(&lab.moved(n, source.model, damping)[47_000..49_000]);
    assert_eq!(at_one_second(5, 0.0), 0.0);
    assert_eq!(at_one_second(2, 20.0), at_one_second(2, 0.0));
    assert!((db_from_power(at_one_second(8, 20.0) / at_one_second(8, 0.0)) + 20.0).abs() < 0.5);
}

#[test]
fn cancelling_stops_a_split_at_the_next_channel() {
    let (samples, progress) =
        (TestTone { seconds: 0.5, ..TestTone::new(220.0, 1e-4, 8) }.samples(), Progress::default());
    let tone = read(&samples, RATE).unwrap();
    let bank = Bank::for_tone(&tone, Prototype::default(), RATE);
    let mut channels = split(&samples, &tone, &bank, &progress);
    assert!(channels.next().unwrap().is_ok());
    progress.cancel();
    assert!(channels.next().unwrap().is_err());
}
