use std::f32::consts::PI;

use super::*;
use crate::dsp::level::db_from_gain;
use crate::testing::*;

fn rig(settings: &str) -> Rig {
    Rig::mono(RATE, &format!("delay.on=on {settings}"))
}

fn loudest_sample(samples: &[f32]) -> usize {
    (0..samples.len()).max_by(|&a, &b| samples[a].abs().total_cmp(&samples[b].abs())).unwrap()
}

#[test]
fn the_comb_follows_its_equation_within_minus_120_db() {
    let input = noise(0.2, 0.2, RATE, 1);
    for (ms, delay, feedback) in [(0.125, 6, 0.9), (10.0, 480, 0.0), (10.0, 480, -0.5), (50.0, 2_400, 0.99)] {
        let mut wet = vec![0.0; input.len()];
        for n in delay..input.len() {
            wet[n] = input[n - delay] + feedback * wet[n - delay];
        }
        let settings = format!("delay.mode=comb delay.time={ms} delay.feedback={} delay.mix=30", 100.0 * feedback);
        let error = difference_db(&rig(&settings).play(&input), &sum(&scaled(&input, 0.7), &scaled(&wet, 0.3)));
        assert!(error < -120.0, "{settings}: {error} dB");
    }
}

#[test]
fn a_comb_of_a_fractional_length_has_its_notch_in_place_60_db_deep() {
    let mut rig = Rig::mono(44_100.0, "delay.on=on delay.mode=comb delay.time=0.5 delay.feedback=0 delay.mix=50");
    assert!(peak_db(&rig.play(&sine(1_000.0, 1.0, 0.1, 44_100.0))[100..]) < -60.0);
}

#[test]
fn repeats_come_at_the_stated_time_level_and_side_within_half_a_db() {
    let burst = [faded(sine(1_000.0, 0.2, 0.03, RATE), RATE), silence(0.32, RATE)].concat();
    for (mode, count) in [("comb", 6), ("echo", 6), ("multi-tap", 4), ("ping-pong", 6)] {
        let open = "delay.low_cut=20 delay.high_cut=20000 delay.time=50 delay.feedback=-60 delay.mix=50";
        let mut rig = Rig::stereo(RATE, &format!("delay.on=on delay.mode={mode} {open}"));
        let output = rig.play_stereo(&burst, &burst);
        let repeats: Vec<Repeat> = rig.values.settings().delay.repeats(120.0).take(6).collect();
        assert_eq!(repeats.len(), count);
        for repeat in &repeats {
            for (side, samples) in [-1.0, 1.0].into_iter().zip(&output) {
                let heard = between(samples, repeat.seconds, repeat.seconds + 0.03, RATE);
                let gain = repeat.gain * (1.0 + side * repeat.pan).sqrt();
                let error = peak(&sum(heard, &scaled(&burst, -gain))) / (0.2 * repeat.gain.abs());
                // Most of this is the phase of the low cut, a degree for each trip.
                assert!(
                    error < 0.15 && (peak(heard) / 0.2 - gain.abs()).abs() < 0.05 * repeat.gain.abs(),
                    "{mode} {repeat:?}"
                );
            }
        }
        assert_eq!(peak_db(between(&output[0], 0.25, 0.35, RATE)) < -80.0, count == 4, "{mode}");
    }
}

#[test]
fn each_trip_of_an_echo_loses_what_its_two_first_order_filters_take_within_a_tenth_of_a_db() {
    for hz in [200.0, 1_000.0, 6_000.0] {
        let burst = [faded(sine(hz, 0.2, 0.08, RATE), RATE), silence(0.22, RATE)].concat();
        let output = rig("delay.time=100 delay.feedback=50 delay.low_cut=200 delay.high_cut=3000").play(&burst);
        let [first, second] = [0.1, 0.2].map(|start| rms_db(between(&output, start + 0.02, start + 0.06, RATE)));
        let ratio = |cutoff: f32| (PI * hz / RATE).tan() / (PI * cutoff / RATE).tan();
        let expected = 0.5 / ratio(3_000.0).hypot(1.0) / ratio(200.0).recip().hypot(1.0);
        assert!((second - first - db_from_gain(expected)).abs() < 0.1, "{hz} Hz");
    }
}

#[test]
fn an_echo_fed_in_phase_at_full_feedback_stays_under_plus_7_dbfs() {
    let output = rig("delay.time=5 delay.feedback=99 delay.mix=100").play(&sine(600.0, 1.0, 1.0, RATE));
    assert!((3.0..7.0).contains(&peak_db(&output)));
}

#[test]
fn a_synced_repeat_lands_on_its_sample_at_any_tempo_or_none() {
    let cases = [
        (Some(100.0), "1/8dotted", 21_600),
        (None, "1/8", 12_000),
        (Some(f64::NAN), "1/8", 12_000),
        (Some(-5.0), "1/8", 12_000),
        (Some(1e12), "1/4", 2_883),
        (Some(1e-9), "16/1", 144_000),
    ];
    for (bpm, note, expected) in cases {
        let mut rig = rig(&format!("delay.mode=comb delay.mix=100 delay.sync={note}"));
        rig.clock = Clock::new(bpm, None);
        assert_eq!(loudest_sample(&rig.play(&impulse(0.5, expected as f32 / RATE + 0.1, RATE))), expected, "{bpm:?}");
    }
}

#[test]
fn a_tempo_that_changes_with_every_block_adds_nothing_above_minus_90_db() {
    let (mut rig, mut output) = (rig("delay.sync=1/16 delay.mix=50"), Vec::new());
    for (index, block) in faded(sine(220.0, 0.5, 1.0, RATE), RATE).chunks(500).enumerate() {
        rig.clock = Clock::new(Some(80.0 + 37.0 * (index % 11) as f64), None);
        output.extend(rig.play(block));
    }
    assert!(peak_db(&above(&output, 5_000.0, RATE)) < -90.0);
}

#[test]
fn taps_later_than_8_s_are_left_out() {
    let mut rig = Rig::mono(2_000.0, "delay.on=on delay.mode=multi-tap delay.time=4000 delay.taps=8 delay.feedback=99");
    let output = rig.play(&impulse(1.0, 13.0, 2_000.0));
    assert!(peak(&output[16_000..16_010]) > 0.1 && peak(&output[18_000..]) == 0.0);
}

#[test]
fn vector_and_scalar_code_agree_within_minus_120_db() {
    for settings in TEST_SETTINGS.iter().map(|settings| format!("delay.on=on {settings}")) {
        let [vector, scalar] = [Rig::mono, Rig::scalar].map(|rig| rig(RATE, &settings).play(&note(45, 0.3, RATE)));
        assert!(difference_db(&vector, &scalar) < -120.0, "{settings}");
    }
}
