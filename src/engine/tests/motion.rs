//! Motion's sources, and what it makes of any target.

use crate::dsp::level::gain_from_db;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stage::Clock;
use crate::dsp::stiff_string::Pluck;
use crate::engine::StageId;
use crate::params::{self, SOURCES};
use crate::testing::*;

/// Tremolo without depth is a plain gain, whose travel is 48 dB.
const GAIN: &str = "tremolo.on=on tremolo.depth=0 motion.target1=tremolo.level";
const FRAME_SECONDS: f32 = 0.005;

/// What a source gives in each frame, read from the gain that it puts on the sound.
fn levels_at(rate: f32, settings: &str, input: &[f32]) -> Vec<f32> {
    // Far under anything that a detector hears, so that the gain shows in rests too.
    let input = sum(input, &square(1e-6, input.len() as f32 / rate + 1.0, rate));
    let output = Rig::mono(rate, &format!("{GAIN} motion.amount1=25 {settings}")).play(&input);
    let frame = (FRAME_SECONDS * rate) as usize;
    output
        .chunks(frame)
        .zip(input.chunks(frame))
        .map(|(output, input)| (rms_db(output) - rms_db(input)) / 12.0)
        .collect()
}

fn levels(settings: &str, input: &[f32]) -> Vec<f32> {
    levels_at(RATE, settings, input)
}

fn at(levels: &[f32], seconds: f32) -> f32 {
    levels[(seconds / FRAME_SECONDS).round() as usize]
}

#[track_caller]
fn assert_near(level: f32, expected: f32, tolerance: f32) {
    assert!((level - expected).abs() <= tolerance, "{level} is not within {tolerance} of {expected}");
}

/// When a short Pluck passes a half on its way up.
fn plucks(input: &[f32]) -> Vec<f32> {
    let levels = levels("motion.source1=pluck motion.time1=30", input);
    let rises = (1..levels.len()).filter(|&frame| levels[frame - 1] < 0.5 && levels[frame] >= 0.5);
    rises.map(|frame| frame as f32 * FRAME_SECONDS).collect()
}

fn ringing(notes: &[i32], seconds: f32) -> Vec<f32> {
    let mut samples = chord(notes, seconds, RATE);
    let end = samples.len() - 960;
    let damped = faded(samples.clone(), RATE);
    samples[end..].copy_from_slice(&damped[end..]);
    samples
}

#[test]
fn envelope_is_linear_in_db_from_minus_36_to_minus_6_and_sensitivity_shifts_it() {
    for (db, sensitivity, expected) in
        [(-45.0, 0, 0.0), (-30.0, 0, 0.2), (-12.0, 0, 0.8), (0.0, 0, 1.0), (-30.0, 9, 0.5)]
    {
        let tone = faded(sine(220.0, gain_from_db(db), 0.4, RATE), RATE);
        assert_near(at(&levels(&format!("motion.sensitivity1={sensitivity}"), &tone), 0.3), expected, 0.01);
    }
}

#[test]
fn envelope_takes_its_attack_and_release_and_ripples_under_1_percent_on_a_low_b() {
    let tone = [sine(30.9, 0.25, 3.0, RATE), silence(1.0, RATE)].concat();
    let slow = levels("motion.attack1=300 motion.release1=500", &tone);
    assert_near(at(&slow, 0.325) / 0.8, 0.63, 0.03);
    assert_near(at(&slow, 3.57) / 0.8, 0.37, 0.03);
    let quick = levels("motion.attack1=1 motion.release1=10", &tone);
    quick[40..590].iter().for_each(|&level| assert_near(level, 0.8, 0.01));
}

#[test]
fn pluck_is_at_1_within_35_ms_and_at_0_after_its_time() {
    let input = [silence(0.2, RATE), note(45, 1.0, RATE)].concat();
    let levels = levels("motion.source1=pluck motion.time1=600", &input);
    assert_near(at(&levels, 0.19), 0.0, 1e-3);
    assert_near(at(&levels, 0.23), 1.0, 0.03);
    assert_near(at(&levels, 0.54), 0.25, 0.03);
    assert_near(at(&levels, 0.9), 0.0, 0.005);
}

#[test]
fn pluck_fires_once_for_each_note_or_chord_from_a_low_b_up_and_for_a_string_among_others() {
    let parts: [&[i32]; 6] = [&[23], &[40], &[40], &[76], &[40, 47, 52, 56, 59, 64], &[45, 52, 57, 61]];
    let line = parts.iter().flat_map(|notes| ringing(notes, 0.6));
    let line: Vec<f32> = silence(0.1, RATE).into_iter().chain(line).collect();
    let over_a_chord = [silence(0.1, RATE), ringing(&[40, 47, 56], 1.8)].concat();
    let melody = [silence(0.7, RATE), ringing(&[66], 0.6), ringing(&[69], 0.6)].concat();
    for (input, count) in [(line, 6), (sum(&over_a_chord, &scaled(&melody, 0.6)), 3)] {
        let times = plucks(&input);
        assert_eq!(times.len(), count, "{times:?}");
        for (index, time) in times.iter().enumerate() {
            assert!((0.0..0.07).contains(&(time - 0.1 - 0.6 * index as f32)), "{times:?}");
        }
    }
}

#[test]
fn pluck_ignores_vibrato_hum_and_hiss() {
    let vibrato = Pluck::new(220.0).render_bent(2.0, RATE.into(), |seconds| 40.0 * (35.0 * seconds).sin());
    assert_eq!(plucks(&vibrato).len(), 1);
    assert_eq!(plucks(&sum(&sine(50.0, 4e-4, 2.0, RATE), &noise(3e-4, 2.0, RATE, 1))).len(), 0);
}

#[test]
fn pitch_is_the_lowest_note_within_30_cents_and_stays_through_a_rest() {
    for (notes, lowest) in [(&[45][..], 45), (&[69], 69), (&[48, 52, 58, 62], 48), (&[57, 64], 57)] {
        let levels = levels("motion.source1=pitch", &[ringing(notes, 0.5), silence(0.5, RATE)].concat());
        for seconds in [0.3, 0.9] {
            assert_near(40.0 + 36.0 * at(&levels, seconds), lowest as f32, 0.3);
        }
    }
}

#[test]
fn pitch_follows_a_bend_and_its_two_notes_set_its_span_or_a_split() {
    let bend = Pluck::new(hz_from_midi(57.0)).render_bent(1.0, RATE.into(), |seconds| 200.0 * (2.0 * seconds).min(1.0));
    let level = |ends: &str| at(&levels(&format!("motion.source1=pitch {ends}"), &bend), 0.9);
    assert_near(level("motion.low1=A3 motion.high1=C#4"), 0.5, 0.08);
    assert_near(level("motion.low1=D4 motion.high1=D3"), 0.25, 0.03);
    assert_near(level("motion.low1=B3 motion.high1=B3"), 1.0, 0.01);
    assert_near(level("motion.low1=C4 motion.high1=C4"), 0.0, 0.01);
}

#[test]
fn no_source_hears_an_offset() {
    let quiet = [silence(1.0, RATE), scaled(&note(45, 1.0, RATE), 0.3)].concat();
    let shifted: Vec<f32> = quiet.iter().map(|sample| sample + 0.1).collect();
    for source in ["envelope", "pluck", "pitch"] {
        let [plain, shifted] = [&quiet, &shifted].map(|input| levels(&format!("motion.source1={source}"), input));
        // In the attack itself, the offset would weigh the moving gain differently.
        (180..200).chain(210..400).for_each(|frame| assert_near(shifted[frame], plain[frame], 0.03));
    }
}

#[test]
fn the_sources_agree_at_any_sample_rate() {
    for (source, _) in SOURCES {
        let play = |rate: f32| {
            let input = [silence(0.1, rate), note(52, 0.4, rate)].concat();
            at(&levels_at(rate, &format!("motion.source1={source} motion.pedal=40"), &input), 0.3)
        };
        [32_000.0, 96_000.0, 192_000.0].into_iter().for_each(|rate| assert_near(play(rate), play(RATE), 0.03));
    }
}

#[test]
fn an_lfo_swings_to_both_sides_from_the_first_sample_in_its_shape() {
    for (shape, expected) in
        [("sine", [1.0, 0.71, -0.71]), ("triangle", [1.0, 0.5, -0.5]), ("ramp-down", [1.0, 0.75, -0.25])]
    {
        let levels = levels(&format!("motion.source1=lfo motion.rate1=0.5 motion.shape1={shape}"), &silence(2.3, RATE));
        for (seconds, expected) in [0.0, 0.27, 1.27].into_iter().zip(expected) {
            assert_near(at(&levels, seconds), expected, 0.03);
        }
    }
}

#[test]
fn a_stages_glide_takes_under_3_db_from_an_lfo_at_8_hz() {
    let swing_db = |hz: u32| {
        let settings = format!("motion.target1=output.level motion.amount1=2 motion.source1=lfo motion.rate1={hz}");
        let output = Rig::mono(RATE, &settings).play(&square(1.0, 1.5, RATE));
        20.0 * peak_db(between(&output, 0.5, 1.5, RATE)).log10()
    };
    assert_near(swing_db(1) - swing_db(8), 2.5, 0.5);
}

#[test]
fn a_synced_lfo_keeps_to_the_song() {
    let mut rig =
        Rig::mono(RATE, &format!("{GAIN} motion.amount1=25 motion.source1=lfo motion.sync1=1/2 motion.shape1=square"));
    rig.clock = Clock::new(Some(100.0), Some(16.5));
    let output = rig.play(&square(0.01, 2.0, RATE));
    for (seconds, db) in [(0.25, 12.0), (0.45, -12.0), (0.85, -12.0), (1.05, 12.0), (1.65, -12.0)] {
        assert_near(rms_db(between(&output, seconds, seconds + 0.01, RATE)) + 40.0, db, 0.1);
    }
}

#[test]
fn slots_on_one_target_add_up_and_lfos_of_one_rate_keep_in_step() {
    let (mut rig, input) =
        (Rig::mono(RATE, &format!("{GAIN} motion.amount1=25 motion.source1=lfo")), square(0.01, 0.7, RATE));
    rig.play(&input);
    rig.set("motion.target3=tremolo.level motion.source3=lfo motion.amount3=-25");
    assert!(rig.play(&input)[9_600..] == input[9_600..]);
}

#[test]
fn a_new_target_is_not_moved_by_the_old_amount_that_a_host_is_50_ms_late_to_replace() {
    let (mut rig, input) =
        (Rig::mono(RATE, "motion.source1=pedal motion.pedal=100 motion.amount1=100"), square(0.01, 0.05, RATE));
    rig.play(&input);
    rig.set("motion.target1=output.level");
    assert!(rig.play(&input) == input);
    rig.set("motion.amount1=-10");
    assert!(rms_db(&rig.play(&input.repeat(4))[7_200..]) < rms_db(&input) - 3.0);
}

#[test]
fn the_tail_covers_an_echo_that_a_growing_delay_brings_back() {
    let echo = "delay.on=on delay.feedback=0 delay.time=1500 motion.target1=delay.time motion.amount1=-100";
    let mut rig = Rig::mono(RATE, &format!("{echo} motion.release1=300"));
    rig.play(&faded(sine(220.0, 0.5, 1.0, RATE), RATE));
    assert!(peak_db(&rig.play(&silence(rig.engine.tail_seconds(), RATE))[RATE as usize / 2..]) > -40.0);
    assert!(peak_db(&rig.play(&silence(1.0, RATE))) < -100.0);
}

#[test]
fn the_pedal_moves_four_things_by_shares_of_their_travel_and_stops_at_the_ends() {
    let stages = "drive.on=on delay.on=on delay.time=20 eq.on=on eq.low_mid_gain=6";
    let mut slots = "motion.pedal=50".to_owned();
    let moves = [("drive.gain", 50), ("delay.mix", -100), ("eq.low_mid_frequency", 40), ("output.level", -20)];
    let mut moved = String::new();
    for (slot, (id, amount)) in (1..).zip(moves) {
        slots += &format!(" motion.target{slot}={id} motion.source{slot}=pedal motion.amount{slot}={amount}");
        let param = params::find(id).unwrap();
        let range = param.lever.as_ref().unwrap().range;
        moved += &format!(" {id}={}", range.value_at(range.position(param.default) + amount as f32 / 200.0));
    }
    assert!(moved.starts_with(" drive.gain=35") && moved.contains("delay.mix=0 "), "{moved}");
    let input = note(45, 0.2, RATE);
    let [by_pedal, by_hand] =
        [slots, moved].map(|settings| Rig::mono(RATE, &format!("{stages} {settings}")).play(&input));
    assert!(difference_db(&by_pedal, &by_hand) < -80.0);
}

#[test]
fn digging_in_turns_the_string_to_bell() {
    let sharpness_cents = |gain: f32| {
        let settings = "partials.on=on motion.target1=partials.stretch motion.amount1=25 motion.sensitivity1=6";
        let string = Pluck { b: 0.0, decay_s: 100.0, ..Pluck::new(220.0) }.render(1.0, RATE.into());
        let output = Rig::mono(RATE, settings).play(&scaled(&string, gain));
        1200.0 * (Spectrum::new(between(&output, 0.5, 1.0, RATE), RATE).peak_near(900.0, 60.0) / 880.0).log2()
    };
    assert_near(sharpness_cents(0.04), 0.0, 1.0);
    // A quarter of the travel is a stretch of 0.1 × 0.5⁴.
    assert_near(sharpness_cents(3.0), 600.0 * (1.1_f32 / 1.006_25).log2(), 1.0);
}

#[test]
fn a_slot_without_a_target_or_an_amount_changes_no_bit_and_a_freed_target_returns_to_its_base() {
    let (stages, input) = ("drive.on=on drive.gain=13.7 filter.on=on", note(45, 0.3, RATE));
    let plain = Rig::stereo(RATE, stages).play(&input);
    for slots in ["motion.amount1=80 motion.source1=lfo", "motion.target1=filter.cutoff motion.target2=drive.low_cut"] {
        assert!(Rig::stereo(RATE, &format!("{stages} {slots}")).play(&input) == plain, "{slots}");
    }
    let mut rig = Rig::mono(RATE, "motion.target1=output.level motion.amount1=-50");
    assert!(rig.play(&input) != input);
    rig.set("motion.target1=none");
    assert!(rig.play(&input)[1_000..] == input[1_000..]);
}

#[test]
fn reset_equals_a_new_instance() {
    let slot = |(slot, (source, _)): (usize, &(&str, _))| {
        format!(" motion.target{slot}=drive.gain motion.source{slot}={source} motion.amount{slot}=20")
    };
    let mut rig = Rig::stereo(RATE, &format!("drive.on=on{}", (1..=4).zip(SOURCES).map(slot).collect::<String>()));
    let input = note(52, 0.3, RATE);
    let first = rig.play(&input);
    rig.play(&noise(0.5, 0.0317, RATE, 2));
    assert_no_alloc::assert_no_alloc(|| rig.engine.reset());
    assert!(rig.play(&input) == first);
}

/// A sweep spreads a tone over a few tens of hertz. Steps would put lines farther out, which the tone does not mask.
#[test]
fn sweeping_a_target_leaves_no_zipper_noise_over_minus_55_db() {
    const HZ: f32 = 997.0;
    /// The first opens and closes the gate, the second bends the tone, and the others fade from one delay to the next.
    const ROUGH_BY_NATURE: [&str; 8] = [
        "gate.threshold",
        "partials.tune1",
        "partials.delay1",
        "partials.residual_delay",
        "modulation.depth",
        "delay.time",
        "room.pre_delay",
        "modulation.delay",
    ];
    let (tone, mut faults, mut tried) = (faded(sine(HZ, 0.1, 0.8, RATE), RATE), Vec::new(), 0);
    let spread_db = |settings: &str| {
        // A sharp resonance that rushes past the tone spreads it by itself.
        let mut rig = Rig::mono(RATE, &format!("{settings} filter.resonance=0.7"));
        let spectrum = Spectrum::new(between(&rig.play(&tone), 0.25, 0.75, RATE), RATE);
        spectrum.db_where(|hz| (hz - HZ * (hz / HZ).round()).abs() > 70.0) - peak_db(&tone)
    };
    for stage in StageId::ALL {
        // A mode that spreads the tone by itself would hide the steps.
        let mut quiet =
            cases(stage).into_iter().map(|case| (spread_db(&case.settings), case.settings)).collect::<Vec<_>>();
        quiet.retain(|(db, _)| *db < -65.0);
        quiet.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Of a row of strips, only the first holds the tone.
        let is_tried =
            |id: &str| !id.trim_end_matches('1').ends_with(|c: char| c.is_ascii_digit()) && !id.ends_with("11");
        for param in own_parameters(stage).filter(|param| param.lever.is_some() && is_tried(&param.id)) {
            let case = quiet.iter().find(|(_, settings)| param.is_used(&values_of(settings).settings()));
            let Some((_, settings)) = case.filter(|_| !ROUGH_BY_NATURE.contains(&param.id.as_str())) else { continue };
            let db = spread_db(&format!(
                "{settings} motion.target1={} motion.amount1=15 motion.source1=lfo motion.rate1=2",
                param.id
            ));
            faults.extend((db > -55.0).then(|| format!("{}: {db} dB", param.id)));
            tried += 1;
        }
    }
    assert!(faults.is_empty() && tried > 50, "{tried}: {faults:#?}");
}
