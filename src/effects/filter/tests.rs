use std::f32::consts::PI;

use super::*;
use crate::dsp::level::db_from_gain;
use crate::testing::*;

fn rig(settings: &str) -> Rig {
    Rig::mono(RATE, &format!("filter.on=on {settings}"))
}

/// The position of the sweep after each millisecond of `input`.
fn positions(settings: &str, input: &[f32], mut clock: Clock) -> Vec<f32> {
    let (settings, mut filter) = (rig(settings).values.settings().filter, Filter::new(Format::new(RATE, 1)));
    filter.configure(&settings);
    filter.reset();
    let position = |block: &[f32]| {
        filter.process(&mut [&mut block.to_vec()], clock);
        clock = clock.after(block.len(), RATE);
        (filter.cutoff_hz() / settings.cutoff_at(0.0)).log2() / settings.range_octaves
    };
    input.chunks(48).map(position).collect()
}

#[test]
fn every_type_follows_its_second_order_response_and_its_picture_within_a_hundredth_of_a_db() {
    for (name, q) in [("low-pass", 0.5_f32), ("low-pass", 8.0), ("band-pass", 4.0), ("high-pass", 2.0), ("notch", 1.0)]
    {
        for (cutoff, hz) in [(500.0, 100.0), (500.0, 490.0), (500.0, 3_000.0), (16_000.0, 15_000.0)] {
            let pedal = format!("filter.mode=pedal filter.cutoff={} filter.range=2 filter.pedal=50", cutoff / 2.0);
            let mut rig = rig(&format!("{pedal} filter.type={name} filter.resonance={q}"));
            let input = sine(hz, 0.1, 0.2, RATE);
            let heard = rms_db(&rig.play(&input)[4_800..]) - rms_db(&input[4_800..]);
            let ratio = (PI * hz / RATE).tan() / (PI * cutoff / RATE).tan();
            let trim = (BUTTERWORTH_Q / q).min(1.0).powf(RESONANCE_TRIM);
            let numerator = match name {
                "low-pass" => trim,
                "band-pass" => BAND_PASS_GAIN * ratio / q.sqrt(),
                "high-pass" => trim * ratio * ratio,
                _ => (1.0 - ratio * ratio).abs(),
            };
            let expected = db_from_gain(numerator / (1.0 - ratio * ratio).hypot(ratio / q));
            let drawn = rig.values.settings().filter.db_at(hz, cutoff, RATE);
            assert!(
                peak(&[heard - expected, drawn - expected]) < 0.01,
                "{name} at {hz} Hz: {heard}, {drawn}, {expected}"
            );
        }
    }
}

#[test]
fn the_fastest_widest_sweep_at_full_resonance_lifts_noise_by_under_20_db() {
    let input = noise(0.05, 0.5, RATE, 1);
    for name in ["low-pass", "band-pass", "high-pass", "notch"] {
        let sweep = "filter.mode=lfo filter.shape=square filter.rate=100 filter.resonance=30";
        let mut rig = rig(&format!("{sweep} filter.type={name} filter.cutoff=80 filter.range=8"));
        assert!(rms_db(&rig.play(&input)) < rms_db(&input) + 20.0 && rig.engine.faults() == 0, "{name}");
    }
}

#[test]
fn a_section_retuned_at_random_on_every_sample_stays_bounded() {
    let (mut random, mut state) = (fastrand::Rng::with_seed(2), Svf::default());
    for input in noise(1.0, 1.0, RATE, 3) {
        let section = Section::low_pass(LOWEST_HZ * 1_000_f32.powf(random.f32()), 30.0, RATE);
        assert!(section.process(&section.tuning(), &mut state, input).abs() < 30.0);
    }
}

#[test]
fn a_sweep_adds_nothing_above_2_khz_to_a_sine_within_minus_80_db() {
    let output = rig("filter.mode=lfo filter.rate=5").play(&faded(sine(440.0, 0.25, 0.7, RATE), RATE));
    assert!(peak_db(between(&above(&output, 2_000.0, RATE), 0.1, 0.6, RATE)) - peak_db(&output) < -80.0);
}

#[test]
fn the_envelope_rises_and_falls_with_its_time_constants_within_5_percent() {
    let input = [square(0.25, 0.3, RATE), silence(0.3, RATE)].concat();
    let positions = positions("filter.attack=40 filter.release=200 filter.sensitivity=0", &input, Clock::default());
    let envelope = |ms: usize| -(1.0 - positions[ms]).ln();
    assert!((envelope(41) / 0.632 - 1.0).abs() < 0.05 && (envelope(299) - 1.0).abs() < 0.01);
    assert!((envelope(599) / envelope(499) / (-0.5_f32).exp() - 1.0).abs() < 0.05);
}

#[test]
fn synced_steps_follow_the_song_and_run_at_120_bpm_without_a_tempo() {
    let pattern = "filter.mode=steps filter.sync=1/8 filter.steps=3 filter.step1=10 filter.step2=90 filter.step3=40";
    for (clock, step_ms, expected) in [
        (Clock::new(Some(150.0), Some(8.0)), 200, [0.9, 0.4, 0.1, 0.9]),
        (Clock::new(None, None), 250, [0.1, 0.9, 0.4, 0.1]),
    ] {
        let positions = positions(pattern, &silence(1.0, RATE), clock);
        for (step, expected) in expected.into_iter().enumerate() {
            let held = &positions[step * step_ms + 50..(step + 1) * step_ms - 1];
            assert!(held.iter().all(|position| (position - expected).abs() < 0.01), "step {step}");
        }
    }
}
