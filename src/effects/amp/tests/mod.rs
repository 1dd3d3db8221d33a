mod tone_stack;
mod valves;

use super::models::Design;
use super::*;
use crate::capture::{Capture, generated};
use crate::dsp::level::{NOMINAL_LEVEL, db_from_gain};
use crate::dsp::riff::riff;
use crate::engine::Parcel;
use crate::testing::*;

const PROBES_HZ: [f32; 5] = [90.0, 310.0, 830.0, 2_900.0, 7_100.0];

fn designs() -> impl Iterator<Item = (&'static str, &'static Design)> {
    AmpModel::NAMED.into_iter().filter_map(|(name, model)| Some((name, model.design()?)))
}

fn amp(settings: &str, rate: f32) -> Rig {
    Rig::mono(rate, &format!("amp.on=on {settings}"))
}

fn small_capture() -> Capture {
    generated::capture(&generated::small())
}

fn load(rig: &mut Rig, capture: Option<&Capture>) {
    rig.engine.swap(&mut Parcel::of_capture(capture, rig.format));
}

/// The spectrum of 0.2 s, once the capacitors and the supply have settled.
fn settled(settings: &str, input: impl Fn(f32) -> Vec<f32>, rate: f32) -> Spectrum {
    Spectrum::new(between(&amp(settings, rate).play(&input(0.55)), 0.35, 0.55, rate), rate)
}

fn settled_sine(settings: &str, hz: f32, amplitude: f32, rate: f32) -> Spectrum {
    settled(settings, |seconds| sine(hz, amplitude, seconds, rate), rate)
}

/// The gains in dB at `PROBES_HZ`, where nothing distorts.
fn quiet_response(settings: &str, rate: f32) -> [f32; 5] {
    let probes = |seconds| PROBES_HZ.map(|hz| sine(hz, 1e-3, seconds, rate)).into_iter().reduce(|a, b| sum(&a, &b));
    let spectrum = settled(&format!("amp.gain=-24 amp.master=2 {settings}"), |seconds| probes(seconds).unwrap(), rate);
    PROBES_HZ.map(|hz| spectrum.db_at(hz) + 60.0)
}

/// All that lies under 20 kHz and off the harmonics, against all that lies on them.
fn aliasing_db(settings: &str, hz: f32, rate: f32) -> f32 {
    let spectrum = settled_sine(settings, hz, 0.25, rate);
    let is_harmonic = |other: f32| (other - (other / hz).round() * hz).abs() <= spectrum.lobe_hz;
    spectrum.db_where(|hz| hz < 20_000.0 && !is_harmonic(hz)) - spectrum.db_where(is_harmonic)
}

#[test]
fn aliasing_at_full_gain_stays_under_75_db_at_any_rate_and_70_db_an_octave_up_or_with_master_at_full() {
    for (name, _) in designs() {
        for rate in [44_100.0, 48_000.0, 96_000.0] {
            for (hz, master, limit) in
                [(331.0, 5, -90.0), (1_319.0, 5, -75.0), (2_637.0, 5, -70.0), (1_319.0, 10, -70.0)]
            {
                let aliasing = aliasing_db(&format!("amp.model={name} amp.gain=24 amp.master={master}"), hz, rate);
                assert!(aliasing < limit, "{name}, Master {master}, {hz} Hz at {rate} Hz: {aliasing} dB");
            }
        }
    }
}

#[test]
fn the_quiet_response_is_the_same_at_any_rate_within_05_db() {
    for (name, _) in designs() {
        let reference = quiet_response(&format!("amp.model={name}"), RATE);
        for rate in [32_000.0, 44_100.0, 88_200.0, 192_000.0] {
            let response = quiet_response(&format!("amp.model={name}"), rate);
            let is_alike = response.iter().zip(reference).all(|(db, reference)| (db - reference).abs() < 0.5);
            assert!(is_alike, "{name} at {rate} Hz: {response:?} against {reference:?}");
        }
    }
}

#[test]
fn a_riff_at_the_nominal_level_keeps_it_within_3_db_at_any_gain_and_master() {
    let input = riff(RATE.into());
    let input = between(&input, 1.25, 2.75, RATE);
    let input = scaled(input, NOMINAL_LEVEL / gain_from_db(rms_db(input)));
    for (name, _) in designs() {
        for (gain, master) in [(-24, 0), (-24, 10), (-12, 5), (0, 5), (12, 5), (24, 0), (24, 10)] {
            let settings = format!("amp.model={name} amp.gain={gain} amp.master={master}");
            let change = rms_db(&amp(&settings, RATE).play(&input)) - rms_db(&input);
            assert!(change.abs() < 3.0, "{settings}: {change} dB");
        }
    }
}

#[test]
fn every_model_keeps_the_polarity_and_answers_a_step_within_025_ms() {
    for (name, _) in designs() {
        let response = amp(&format!("amp.model={name} amp.gain=-24"), RATE).play(&[1e-3; 480]);
        let top = response.iter().position(|sample| sample.abs() > 0.5 * peak(&response));
        assert!(top.is_some_and(|top| response[top] > 0.0 && top as f32 <= 0.25e-3 * RATE), "{name}: {top:?}");
    }
}

#[test]
fn the_sides_are_two_amplifiers_that_share_nothing() {
    let (left, right) = (note(40, 0.1, RATE), note(59, 0.1, RATE));
    for (name, _) in designs() {
        let settings = format!("amp.model={name} amp.gain=12");
        let both = Rig::stereo(RATE, &format!("amp.on=on {settings}")).play_stereo(&left, &right);
        assert!(both == [&left, &right].map(|side| amp(&settings, RATE).play(side)), "{name}");
    }
}

#[test]
fn capture_with_none_loaded_changes_no_bit_at_any_gain() {
    let input = note(45, 0.1, RATE);
    for settings in ["amp.master=9", "amp.gain=24", "amp.gain=-24"] {
        assert!(amp(&format!("amp.model=capture {settings}"), RATE).play(&input) == input, "{settings}");
    }
}

#[test]
fn gain_is_a_plain_level_into_a_capture() {
    let input = note(45, 0.1, RATE);
    let [by_knob, by_input] = [(6.0, 0.0), (0.0, 6.0)].map(|(gain, louder)| {
        let mut rig = amp(&format!("amp.model=capture amp.gain={gain}"), RATE);
        load(&mut rig, Some(&small_capture()));
        rig.play(&scaled(&input, gain_from_db(louder)))
    });
    assert!(difference_db(&by_knob, &by_input) < -100.0, "{} dB", difference_db(&by_knob, &by_input));
}

#[test]
fn at_full_gain_a_capture_comes_and_goes_without_a_click_or_a_bump() {
    let (tone, capture) = (faded(sine(110.0, 0.02, 0.9, RATE), RATE), small_capture());
    let [mut rig, mut loaded] = [(); 2].map(|()| amp("amp.model=capture amp.gain=24", RATE));
    load(&mut loaded, Some(&capture));
    let (steady, mut output) = (loaded.play(&tone), Vec::new());
    for (capture, piece) in [None, Some(&capture), None].into_iter().zip(tone.chunks(tone.len().div_ceil(3))) {
        load(&mut rig, capture);
        output.extend(rig.play(piece));
    }
    let [arrived, expected] = [&output, &steady].map(|sound| rms_db(between(sound, 0.5, 0.6, RATE)));
    assert!((arrived - expected).abs() < 0.1, "{arrived} against {expected} dB");
    assert!(between(&output, 0.7, 0.85, RATE) == between(&tone, 0.7, 0.85, RATE));
    assert!(peak_db(&output) < peak_db(&steady).max(peak_db(&tone)) + 2.0, "{} dB", peak_db(&output));
    assert!(click_db(&output) < -70.0, "{} dB", click_db(&output));
}

#[test]
fn any_model_changes_to_any_other_without_a_click_or_a_bump() {
    let tone = faded(sine(223.0, 0.14, 0.3, RATE), RATE);
    // At full Gain the highs are the edges of a square wave, which are sharper while a model settles from rest.
    for (gain, sharper_db) in [(0, 3.0), (24, 4.5)] {
        let play = |from: &str, to: &str| {
            let mut rig = amp(&format!("amp.model={from} amp.gain={gain}"), RATE);
            let before = rig.play(between(&tone, 0.0, 0.15, RATE));
            rig.set(&format!("amp.model={to}"));
            let output = [before, rig.play(between(&tone, 0.15, 0.28, RATE))].concat();
            [output.clone(), above(&output, 9_000.0, RATE)].map(|part| peak_db(between(&part, 0.1, 0.28, RATE)))
        };
        let steady = AmpModel::NAMED.map(|(name, _)| (name, play(name, name)));
        for ((from, before), (to, after)) in steady.iter().flat_map(|from| steady.iter().map(move |to| (from, to))) {
            let ([loudest, sharpest], change) = (play(from, to), format!("{from} to {to} at Gain {gain}"));
            assert!(
                loudest < before[0].max(after[0]) + 2.0 && loudest < peak_db(&tone) + 6.0,
                "{change}: {loudest} dB"
            );
            let usual = before[1].max(after[1]);
            assert!(sharpest < (usual + sharper_db).max(-90.0), "{change}: {sharpest} against {usual} dB");
        }
    }
}

#[test]
fn a_knob_that_moves_every_128_samples_leaves_its_steps_70_db_down() {
    let tone = sine(440.0, 0.01, 1.0, RATE);
    for model in ["clean", "bass", "capture"] {
        for (knob, middle, reach) in [
            ("gain", -12.0, 12.0),
            ("bass", 5.0, 5.0),
            ("middle", 5.0, 5.0),
            ("treble", 5.0, 5.0),
            ("presence", 5.0, 5.0),
            ("master", 5.0, 5.0),
        ] {
            let mut rig = amp(&format!("amp.model={model} amp.gain=-12"), RATE);
            // Gain does nothing without one.
            load(&mut rig, (knob == "gain").then(small_capture).as_ref());
            let sweep = sine(2.0, reach, 1.0, RATE / 128.0);
            let play = |(piece, offset): (&[f32], f32)| {
                rig.set(&format!("amp.{knob}={}", middle + offset));
                rig.play(piece)
            };
            let spectrum = Spectrum::new(&tone.chunks(128).zip(sweep).flat_map(play).collect::<Vec<_>>(), RATE);
            let is_step = |hz: f32| [440.0, 880.0, 1_320.0].iter().all(|harmonic| (hz - harmonic).abs() > 80.0);
            let steps = spectrum.db_where(|hz| hz > 20.0 && is_step(hz)) - spectrum.db_where(|_| true);
            assert!(steps < -70.0, "{model}, {knob}: {steps} dB");
        }
    }
}

#[test]
fn cutting_gain_or_master_from_full_to_nothing_leaves_no_thump_over_2_db() {
    for ((name, _), hz) in designs().flat_map(|design| [41.0, 82.0, 223.0].map(|hz| (design, hz))) {
        let tone = faded(sine(hz, 0.14, 0.4, RATE), RATE);
        for (full, least) in [("amp.gain=24", "amp.gain=-24"), ("amp.master=10", "amp.master=0")] {
            let mut rig = amp(&format!("amp.model={name} {full}"), RATE);
            let before = peak_db(&rig.play(between(&tone, 0.0, 0.12, RATE)));
            rig.set(least);
            let [during, after] =
                [(0.12, 0.3), (0.3, 0.38)].map(|(from, to)| peak_db(&rig.play(between(&tone, from, to, RATE))));
            assert!(during < before.max(after) + 2.0, "{name}, {hz} Hz, {least}: {before}, {during} and {after} dB");
        }
    }
}

#[test]
fn settings_made_while_playing_end_at_the_same_sound() {
    let input = note(45, 1.2, RATE);
    let settings = "amp.gain=9 amp.bass=2 amp.middle=8 amp.treble=3 amp.presence=9 amp.master=7 amp.level=-3";
    for (from, to) in [("stack", "stack"), ("capture", "chime"), ("lead", "capture")] {
        let (mut rig, settings) = (amp(&format!("amp.model={from}"), RATE), format!("amp.model={to} {settings}"));
        rig.play(&input[..1_000]);
        rig.set(&settings);
        let (late, early) = (rig.play(&input[1_000..]), amp(&settings, RATE).play(&input));
        let difference = difference_db(&late[48_000..], &early[49_000..]);
        assert!(difference < -70.0, "{from} to {to}: {difference} dB");
    }
}

#[test]
fn vector_and_scalar_code_agree_within_70_db() {
    let input = note(45, 0.1, RATE);
    for (name, _) in designs() {
        let scalar = Rig::scalar(RATE, &format!("amp.on=on amp.model={name}")).play(&input);
        let difference = difference_db(&amp(&format!("amp.model={name}"), RATE).play(&input), &scalar);
        assert!(difference < -70.0, "{name}: {difference} dB");
    }
}
