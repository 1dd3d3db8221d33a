//! Switching, reordering, bypass and the engine's doors.

use crate::capture::generated;
use crate::effects::response::Response;
use crate::engine::{Parcel, ResponseStage, StageId};
use crate::testing::*;

/// Plays a low sine, and makes each change in turn, 0.15 s apart.
fn played_through(start: &str, changes: &[&str]) -> Vec<f32> {
    let tone = faded(sine(223.0, 0.1, 0.15 * (changes.len() + 1) as f32, RATE), RATE);
    let mut rig = Rig::stereo(RATE, start);
    let play = |(step, change): (&[f32], &&str)| {
        rig.set(change);
        rig.play(step)
    };
    tone.chunks((0.15 * RATE) as usize + 1).zip([""].iter().chain(changes)).flat_map(play).collect()
}

#[test]
fn switching_any_stage_on_and_off_clicks_under_minus_70_db() {
    for stage in StageId::ALL.map(StageId::id) {
        let changes = ["on", "off", "on", "off"].map(|state| format!("{stage}.on={state}"));
        let clicks = click_db(&played_through("drive.gain=0 delay.time=60", &changes.each_ref().map(String::as_str)));
        assert!(clicks < -70.0, "{stage}: {clicks} dB");
    }
}

#[test]
fn reordering_and_bypass_click_under_minus_70_db() {
    let start =
        "eq.on=on eq.low_gain=9 tremolo.on=on modulation.on=on delay.on=on delay.time=60 room.on=on output.level=-6";
    let changes = [
        "order=room,delay,modulation,eq",
        "output.bypass=on",
        "output.bypass=off",
        "order=eq,room",
        "input.channel=sum",
    ];
    let clicks = click_db(&played_through(start, &changes));
    assert!(clicks < -70.0, "{clicks} dB");
}

#[test]
fn the_order_is_the_one_asked_for_also_when_it_changes_while_playing() {
    let (input, both) =
        (sine(220.0, 0.3, 1.0, RATE), "drive.on=on drive.gain=40 filter.on=on filter.mode=pedal filter.pedal=0");
    let fifth_harmonic = |start: &str, change: &str| {
        let mut rig = Rig::mono(RATE, &format!("{both} {start}"));
        rig.play(&input[..4800]);
        rig.set(change);
        Spectrum::new(&rig.play(&input[4800..])[12_000..], RATE).db_at(1100.0)
    };
    let (filter_first, drive_first) = (fifth_harmonic("", ""), fifth_harmonic("order=drive,filter", ""));
    assert!(drive_first < filter_first - 15.0);
    assert!((fifth_harmonic("", "order=drive,filter") - drive_first).abs() < 0.01);
}

#[test]
fn any_shuffle_of_the_order_is_reached_without_a_click() {
    let mut random = fastrand::Rng::with_seed(1);
    let sound = "gate.on=on eq.on=on eq.low_gain=9 drive.on=on drive.gain=12 cab.on=on filter.on=on filter.mode=pedal";
    let tone = faded(sine(223.0, 0.1, 0.8, RATE), RATE);
    for _ in 0..8 {
        let mut stages = StageId::ALL.map(StageId::id);
        random.shuffle(&mut stages);
        let (order, mut rig) = (format!("order={}", stages.join(",")), Rig::mono(RATE, sound));
        let before = rig.play(&tone[..4800]);
        rig.set(&order);
        let output = [before, rig.play(&tone[4800..])].concat();
        let expected = Rig::mono(RATE, &format!("{sound} {order}")).play(&tone);
        assert!(difference_db(&output[28_800..], &expected[28_800..]) < -60.0, "{order}");
        assert!(click_db(&output) < -55.0, "{order}: {} dB", click_db(&output));
    }
}

#[test]
fn moving_one_stage_leaves_the_echoes_of_the_others_ringing() {
    let echoes = |change: &str| {
        let mut rig = Rig::mono(RATE, "eq.on=on gate.on=on delay.on=on delay.time=200");
        rig.play(&faded(note(57, 0.1, RATE), RATE));
        rig.set(change);
        rig.play(&silence(0.5, RATE))
    };
    assert!(difference_db(&echoes("eq.position=24"), &echoes("")) < -60.0);
}

#[test]
fn an_echo_rings_on_after_it_is_switched_off_and_takes_in_nothing_new() {
    let (mut rig, pluck) =
        (Rig::mono(RATE, "delay.on=on delay.time=300 delay.feedback=0"), faded(note(57, 0.1, RATE), RATE));
    rig.play(&pluck);
    rig.set("delay.on=off delay.time=10");
    let after = rig.play(&[silence(0.05, RATE), pluck.clone(), silence(0.5, RATE)].concat());
    assert!(difference_db(between(&after, 0.05, 0.15, RATE), &pluck) < -100.0);
    assert!(peak_db(between(&after, 0.2, 0.3, RATE)) > peak_db(&pluck) - 15.0);
    assert!(peak_db(between(&after, 0.35, 0.45, RATE)) < -80.0);
}

#[test]
fn bypass_gives_the_input_bit_for_bit_within_25_ms_trails_and_levels_included() {
    let mut rig = Rig::stereo(RATE, "room.on=on drive.on=on input.level=9 input.channel=left output.level=-9");
    let (left, right) = (noise(0.3, 0.1, RATE, 1), noise(0.3, 0.1, RATE, 2));
    rig.play_stereo(&left, &right);
    rig.set("output.bypass=on");
    let [new_left, new_right] = rig.play_stereo(&left, &right);
    assert!(new_left[1200..] == left[1200..] && new_right[1200..] == right[1200..]);
}

/// The loudest moment of a change, over the louder of the sounds at its two ends.
fn overshoot_db(start: &str, change: &str, measure: fn(&[f32]) -> f32) -> f32 {
    let output = played_through(start, &[change]);
    let level = |from, to| measure(between(&output, from, to, RATE));
    level(0.14, 0.22) - level(0.1, 0.14).max(level(0.24, 0.28))
}

#[test]
fn bypass_never_bursts_in_either_direction_however_the_levels_are_set() {
    for sound in ["input.level=18 drive.on=on drive.gain=40", "input.level=24 output.level=-24"] {
        for (from, to) in [("off", "on"), ("on", "off")] {
            let rise = overshoot_db(&format!("{sound} output.bypass={from}"), &format!("output.bypass={to}"), peak_db);
            assert!(rise < 1.0, "{sound}, bypass {to}: {rise} dB");
        }
    }
}

#[test]
fn moving_a_stage_past_drive_or_cab_lets_no_burst_or_fizz_through() {
    assert!(overshoot_db("drive.on=on drive.level=-18 output.level=18 eq.on=on", "order=eq,drive", peak_db) < 1.0);
    let fizz = |samples: &[f32]| peak_db(&above(samples, 9_000.0, RATE)[200..]);
    let fuzz = "drive.on=on drive.shape=fuzz drive.gain=45 cab.on=on tremolo.on=on tremolo.depth=0";
    assert!(overshoot_db(fuzz, "order=tremolo,cab", fizz) < 1.0);
}

#[test]
fn a_slow_gate_that_comes_in_on_a_held_note_leaves_it_sounding() {
    for (start, change) in [("", "gate.on=on"), ("gate.on=on output.bypass=on", "output.bypass=off")] {
        let output = played_through(&format!("gate.attack=500 {start}"), &[change]);
        assert!(peak_db(between(&output, 0.18, 0.2, RATE)) > -20.1, "{change}");
    }
}

#[test]
fn a_crossfaded_control_trails_its_automation_by_under_15_ms() {
    let mut rig = Rig::mono(RATE, "eq.on=on");
    for millisecond in 0..120 {
        rig.set(&format!("eq.level={}", -0.2 * millisecond as f32));
        let lag_ms = millisecond as f32 + peak_db(&rig.play(&[1.0; 48])[47..]) / 0.2;
        assert!(lag_ms < 15.0, "{lag_ms} ms behind at {millisecond} ms");
    }
}

#[test]
fn the_input_channel_and_both_levels_do_what_they_say() {
    let cases = [("stereo", [0.5, 0.25]), ("left", [0.5, 0.5]), ("right", [0.25, 0.25]), ("sum", [0.375, 0.375])];
    for (channel, expected) in cases {
        let mut rig = Rig::stereo(RATE, &format!("input.channel={channel} input.level=-6 output.level=14"));
        for (side, expected) in rig.play_stereo(&[0.5], &[0.25]).iter().zip(expected) {
            assert!((peak_db(side) - peak_db(&[expected]) - 8.0).abs() < 0.001, "{channel}");
        }
    }
}

#[test]
fn the_largest_floats_come_out_at_plus_18_dbfs_and_harm_no_stage() {
    assert!((peak_db(&Rig::mono(RATE, "").play(&[f32::MAX, f32::MIN])) - 18.0).abs() < 0.001);
    let everything = StageId::ALL.map(|stage| format!("{}.on=on", stage.id())).join(" ");
    let mut rig = Rig::stereo(RATE, &format!("{everything} input.level=24"));
    assert!(peak_db(&rig.play(&noise(f32::MAX, 0.1, RATE, 1))) < 18.001);
    assert_eq!(rig.engine.faults(), 0);
}

#[test]
fn swapping_responses_while_playing_neither_allocates_nor_clicks() {
    let mut rig = Rig::stereo(RATE, "cab.on=on cab.voicing=custom room.on=on room.voicing=custom");
    let mut output = Vec::new();
    for (seed, step) in (1..).zip(faded(sine(223.0, 0.1, 0.6, RATE), RATE).chunks(1500)) {
        let response = Response::new("", 48_000, vec![faded(noise(0.5, 0.05, RATE, seed), RATE)]).ok();
        for stage in ResponseStage::ALL {
            let mut parcel = Parcel::of_response(stage, response.as_ref().filter(|_| seed % 5 != 0), rig.format);
            assert_no_alloc::assert_no_alloc(|| rig.engine.swap(&mut parcel));
        }
        output.extend(rig.play(step));
    }
    assert!(click_db(&output) < -60.0, "{} dB", click_db(&output));
}

#[test]
fn loading_swapping_and_removing_captures_while_playing_neither_allocates_nor_clicks() {
    let captures =
        [generated::small(), generated::lstm(1, 5), generated::light(4, "Tanh")].map(|file| generated::capture(&file));
    let changes = ["", "", "amp.model=bass", "amp.model=capture", "amp.on=off", "amp.on=on", ""];
    for rate in [44_100.0, RATE] {
        let (mut rig, mut output) = (Rig::stereo(rate, "amp.on=on amp.model=capture"), Vec::new());
        for (index, step) in faded(sine(110.0, 0.02, 1.0, rate), rate).chunks(1_700).enumerate() {
            let mut parcel = Parcel::of_capture(captures.get(index % 4), rig.format);
            assert_no_alloc::assert_no_alloc(|| rig.engine.swap(&mut parcel));
            rig.set(changes[index % changes.len()]);
            output.extend(rig.play(step));
        }
        assert!(click_db(&output) < -70.0, "{} dB", click_db(&output));
    }
}

#[test]
fn at_their_defaults_the_amps_knobs_leave_a_capture_as_it_is() {
    let (capture, input) = (generated::capture(&generated::small()), note(45, 0.1, RATE));
    let mut rig = Rig::mono(RATE, "amp.on=on amp.model=capture");
    rig.engine.swap(&mut Parcel::of_capture(Some(&capture), rig.format));
    let (mut player, mut alone) = (crate::capture::CapturePlayer::new(rig.format), input.clone());
    drop(player.load(Some(capture.prepare(rig.format))));
    player.reset();
    alone.chunks_mut(100).for_each(|block| player.process(&mut [block]));
    assert!(difference_db(&rig.play(&input), &alone) < -120.0 && difference_db(&alone, &input) > -10.0);
}
