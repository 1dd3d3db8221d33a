//! Sustain, Bloom and Freeze.

use super::editing::hz;
use super::*;
use crate::dsp::pitch::cents;
use crate::dsp::stiff_string::stretch_ratio;
use crate::partials::KeyEvent;

/// Of the quarter second from `start`.
fn spectrum(samples: &[f32], start: f32) -> Spectrum {
    Spectrum::new(between(samples, start, start + 0.25, RATE), RATE)
}

fn level(samples: &[f32], start: f32) -> f32 {
    rms_db(between(samples, start, start + 0.1, RATE))
}

fn later(seconds: f32, samples: &[f32]) -> Vec<f32> {
    [&silence(seconds, RATE), samples].concat()
}

#[test]
fn sustain_scales_each_partials_decay_within_1_db() {
    let pluck = string(52);
    let input = ring(pluck, 1.8);
    for (settings, scale, end) in [
        ("partials.sustain=100", 0.0, 1.5),
        ("partials.sustain=100 partials.voices=1", 0.0, 1.5),
        ("partials.sustain=50", 0.5, 1.5),
        ("partials.sustain=-25", 2.0, 0.7),
    ] {
        let output = partials(settings).play(&input);
        for n in 1..=6 {
            let fall =
                |samples| spectrum(samples, 0.2).db_at(hz(pluck, n)) - spectrum(samples, end).db_at(hz(pluck, n));
            assert!((fall(&output) - scale * fall(&input)).abs() < 1.0, "{settings}, {n}: {} dB", fall(&output));
        }
    }
}

#[test]
fn full_sustain_holds_each_note_of_an_arpeggio_within_3_db() {
    let notes = [50, 57, 66];
    let add = |all: Vec<f32>, (place, &midi): (usize, _)| sum(&all, &later(0.4 * place as f32, &note(midi, 2.5, RATE)));
    let input = notes.iter().enumerate().fold(silence(2.5, RATE), add);
    let output = partials("partials.sustain=100").play(&input);
    for (place, first) in notes.map(|midi| hz(string(midi), 1)).into_iter().enumerate() {
        let fall = spectrum(&output, 0.4 * place as f32 + 0.1).db_at(first) - spectrum(&output, 2.2).db_at(first);
        assert!(fall.abs() < 3.0, "{first} Hz: {fall} dB");
    }
}

#[test]
fn a_sustained_note_falls_35_db_within_150_ms_of_its_damping() {
    for voices in [1, 6] {
        // The damped string rings on, 30 dB down.
        let mut input = note(52, 1.6, RATE);
        for (index, sample) in input.iter_mut().enumerate().skip(RATE as usize) {
            *sample *= 0.03_f32.max((-(index as f32 / RATE - 1.0) / 0.01).exp());
        }
        let output = partials(&format!("partials.sustain=100 partials.voices={voices}")).play(&input);
        let left = [1.15, 1.5].map(|start| level(&output, start) - level(&output, 0.8));
        assert!(left[0].max(left[1]) < -35.0, "{voices}: {left:?} dB");
    }
}

#[test]
fn sustain_raises_neither_noise_nor_the_next_pluck() {
    let pluck = Pluck { partials: 4, decay_s: 5.0, ..string(45) };
    let input = sum(&[ring(pluck, 2.0), ring(pluck, 0.5)].concat(), &noise(0.001, 2.5, RATE, 1));
    let output = partials("partials.sustain=100").play(&input);
    let hiss = |samples| spectrum(samples, 1.7).db_where(|at| at > 520.0);
    assert!(level(&output, 1.7) > level(&input, 1.7) + 15.0 && hiss(&output) < hiss(&input) + 1.0);
    assert!(peak_db(&output) < peak_db(&input) + 6.0);
}

#[test]
fn a_note_that_died_early_is_back_at_its_next_pluck() {
    let input = note(52, 1.0, RATE).repeat(2);
    let output = partials("partials.sustain=-100").play(&input);
    assert!(level(&output, 0.85) < level(&input, 0.85) - 20.0);
    let change = level(&output, 1.02) - level(&output, 0.02);
    assert!(change.abs() < 2.0, "{change} dB");
}

#[test]
fn a_softer_pluck_of_the_same_string_is_not_taken_for_its_decay() {
    // The pick stops the string for a moment.
    let input = [faded(note(45, 0.48, RATE), RATE), later(0.02, &scaled(&note(45, 0.5, RATE), 0.4))].concat();
    let change = level(&partials("partials.sustain=-100").play(&input), 0.56) - level(&input, 0.56);
    assert!(change > -6.0, "{change} dB");
}

#[test]
fn freeze_waits_for_the_string_when_a_key_is_early() {
    let (mut rig, input) = (partials("partials.freeze=on partials.source=midi"), faded(note(45, 0.4, RATE), RATE));
    rig.engine.handle_key(KeyEvent::Down(45));
    rig.play(&later(0.3, &input));
    let change = level(&rig.play(&silence(0.5, RATE)), 0.4) - level(&input, 0.08);
    assert!(change.abs() < 1.5, "{change} dB");
}

#[test]
fn bloom_brings_the_higher_partials_in_later() {
    let pluck = string(57);
    let input = ring(pluck, 1.6);
    for voices in [1, 6] {
        let output = partials(&format!("partials.bloom=1200 partials.voices={voices}")).play(&input);
        let change =
            |n, start| spectrum(&output, start).db_at(hz(pluck, n)) - spectrum(&input, start).db_at(hz(pluck, n));
        assert!(change(1, 0.03) < -12.0 && change(1, 0.55).abs() < 0.3, "{voices}");
        assert!(change(4, 0.45) < -2.0 && change(10, 0.45) < -12.0, "{voices}");
        assert!((1..=12).all(|n| change(n, 1.25).abs() < 0.3), "{voices}");
    }
}

#[test]
fn bloom_leaves_a_ringing_note_alone_and_swells_a_repeated_one() {
    let input = sum(&note(57, 2.0, RATE), &later(1.2, &note(61, 0.8, RATE)));
    let output = partials("partials.bloom=1000").play(&input);
    let change = |midi| [&output, &input].map(|samples| spectrum(samples, 1.22).db_at(hz(string(midi), 1)));
    let ([old, old_dry], [new, new_dry]) = (change(57), change(61));
    assert!((old - old_dry).abs() < 1.0 && new < new_dry - 9.0, "{} and {} dB", old - old_dry, new - new_dry);

    let input = ring(Pluck { decay_s: 4.0, ..string(57) }, 1.2).repeat(2);
    let output = partials("partials.bloom=1000").play(&input);
    assert!(level(&output, 1.25) < level(&input, 1.25) - 12.0 && level(&output, 1.25) > level(&input, 1.1) - 3.0);
}

#[test]
fn freeze_holds_a_chord_within_half_a_db_under_later_notes_until_it_is_switched_off() {
    let (mut rig, input) = (partials(""), faded(chord(&[57, 61], 1.0, RATE), RATE));
    let (before, after) = input.split_at(input.len() / 2);
    rig.play(before);
    rig.set("partials.freeze=on");
    rig.play(after);
    let output = rig.play(&[faded(note(78, 0.6, RATE), RATE), silence(2.0, RATE)].concat());
    for played in [57, 61].map(|midi| hz(string(midi), 1)) {
        let frozen = spectrum(&input, 0.375).db_at(played);
        assert!([0.2, 2.3].iter().all(|&start| (spectrum(&output, start).db_at(played) - frozen).abs() < 0.5));
        assert!(cents(spectrum(&output, 2.3).peak_near(played, 10.0).into(), played.into()).abs() < 2.0);
    }
    let lead = |start| spectrum(&output, start).db_at(hz(string(78), 1));
    assert!(lead(0.2) > -26.0 && lead(1.0) < -80.0 && rig.engine.tail_seconds() == f32::INFINITY);
    rig.set("partials.freeze=off");
    assert_eq!(peak(between(&rig.play(&silence(0.4, RATE)), 0.3, 0.4, RATE)), 0.0);
}

#[test]
fn freeze_waits_for_a_note_and_the_edits_still_reach_it() {
    let (pluck, mut rig) = (string(45), partials("partials.freeze=on"));
    rig.play(&later(0.3, &faded(ring(pluck, 0.4), RATE)));
    let before = spectrum(&rig.play(&silence(0.5, RATE)), 0.25);
    rig.set("partials.stretch=0.01 partials.tune2=300 partials.gain3=-6");
    let after = Spectrum::new(&rig.play(&silence(1.0, RATE))[4800..], RATE);
    for (n, tune, gain) in [(1, 0.0, 0.0), (2, 300.0_f64, 0.0), (3, 0.0, -6.0), (6, 0.0, 0.0)] {
        let target = hz(pluck, n) * (stretch_ratio(0.01, n) * (tune / 1200.0).exp2()) as f32;
        assert!(cents(after.peak_near(target, 10.0).into(), target.into()).abs() < 2.0, "partial {n}");
        assert!((after.db_at(target) - before.db_at(hz(pluck, n)) - gain).abs() < 0.1, "partial {n}");
    }
}

#[test]
fn back_at_neutral_the_controls_change_no_bit() {
    let mut rig =
        partials("partials.sustain=60 partials.bloom=900 partials.tune2=50 partials.delay3=80 partials.freeze=on");
    let input = note(52, 1.6, RATE);
    let (first, rest) = input.split_at(input.len() / 4);
    rig.play(first);
    rig.set("partials.sustain=0 partials.bloom=0 partials.tune2=0 partials.delay3=0 partials.freeze=off");
    assert!(between(&rig.play(rest), 1.0, 1.2, RATE) == between(rest, 1.0, 1.2, RATE));
}

#[test]
fn a_phrase_through_all_of_them_clicks_under_minus_55_db_and_surges_under_9() {
    let dull =
        |midi| faded(ring(Pluck { partials: (2000.0 / string(midi).f0_hz) as usize, ..string(midi) }, 0.4), RATE);
    let input = [dull(40), dull(52), dull(52), sum(&dull(57), &dull(61)), dull(76), dull(33)].concat();
    for settings in
        ["partials.sustain=100 partials.freeze=on", "partials.sustain=-100 partials.bloom=150 partials.voices=1"]
    {
        let output = partials(&format!("{settings} partials.tune2=700 partials.delay4=120")).play(&input);
        let [clicks, surge] = [&above(&output, 9000.0, RATE), &output].map(|part| peak_db(part) - peak_db(&input));
        assert!(clicks < -55.0 && surge < 9.0, "{settings}: {clicks} and {surge} dB");
    }
}
