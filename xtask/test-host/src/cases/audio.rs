//! Whatever the host passes to `process`, and whenever, the result is audio or silence.

use std::thread;

use crate::block::{Block, Event, INPUT, NULL_BUS, SAMPLES};
use crate::clap::Clap;
use crate::plugin::{Plugin, Variant};
use crate::vst3::Vst3;

/// It turns the level down by 20 dB, which shows that it has run.
fn playing<P: Plugin>(variant: Variant, is_mono: bool) -> P {
    let plugin = P::new(variant);
    assert!(!is_mono || plugin.choose_mono());
    plugin.load_level(-20.0, "");
    plugin.start();
    plugin
}

#[track_caller]
fn assert_played(block: &Block) {
    block.assert_audio_or_silence();
    let heard = block.heard(0, 0).unwrap();
    assert!((heard - 0.1 * INPUT).abs() < 1e-4, "the output is {heard}");
}

pub fn two_channels_for_a_mono_layout<P: Plugin>() {
    for variant in [Variant::Plain, Variant::Multi] {
        assert_played(&playing::<P>(variant, true).play(&[]));
    }
}

pub fn one_channel_for_a_stereo_layout<P: Plugin>() {
    let mut block = Block::new(&["x"], &["x"]);
    playing::<P>(Variant::Plain, false).process(&mut block);
    assert_played(&block);
}

pub fn any_buses_and_null_buffers<P: Plugin>() {
    let shapes = ["", "x", "-", "xx", "x-", "-x", "--", "xxxx", NULL_BUS];
    let sets = shapes.iter().flat_map(|&shape| [vec![shape], vec!["xx", shape], vec![shape; 9], vec![shape; 12]]);
    let sets: Vec<_> = sets.chain([Vec::new()]).collect();
    for (variant, is_mono) in [Variant::Plain, Variant::Multi].into_iter().flat_map(|one| [(one, false), (one, true)]) {
        let plugin = playing::<P>(variant, is_mono);
        let buses = if variant == Variant::Multi { 9 } else { 1 };
        for (inputs, outputs) in sets.iter().flat_map(|inputs| sets.iter().map(move |outputs| (inputs, outputs))) {
            let mut block = Block::new(inputs, outputs);
            plugin.process(&mut block);
            // Buses that were never declared are the host's own affair.
            block.outputs.truncate(buses);
            block.assert_audio_or_silence();
            if [inputs, outputs].iter().all(|set| set.first().is_some_and(|main| main.starts_with('x'))) {
                assert_played(&block);
            }
        }
    }
}

pub fn the_tail_is_endless_before_the_first_block<P: Plugin>() {
    let plugin = playing::<P>(Variant::Plain, false);
    assert_eq!(plugin.tail(), u32::MAX);
    plugin.play(&[]);
    assert_eq!(plugin.tail(), 0);
}

pub fn blocks_before_the_setup_and_after_absurd_ones<P: Plugin>() {
    let plugin = P::new(Variant::Plain);
    plugin.load_level(-20.0, "");
    plugin.play(&[]).assert_audio_or_silence();
    for (rate, largest_block) in [(0.0, 0), (f64::NAN, -1), (-48_000.0, 1), (1e12, i32::MAX)] {
        plugin.start_at(rate, largest_block);
        assert_played(&plugin.play(&[]));
    }
    for step in [P::stop, P::start, P::start, P::stop, P::stop, |plugin: &P| assert!(plugin.choose_mono()), P::start] {
        step(&plugin);
        plugin.play(&[]).assert_audio_or_silence();
    }
    assert_played(&plugin.play(&[]));
}

pub fn blocks_from_two_threads_beside_restarts<P: Plugin>() {
    let plugin = playing::<P>(Variant::Plain, false);
    thread::scope(|scope| {
        let play = || (0..5000).for_each(|_| plugin.play(&[]).assert_audio_or_silence());
        let players = [scope.spawn(play), scope.spawn(play)];
        while !players.iter().all(|player| player.is_finished()) {
            plugin.stop();
            plugin.load(&plugin.save());
            plugin.start();
        }
    });
    assert_played(&plugin.play(&[]));
}

pub fn broken_events<P: Plugin>() {
    let plugin = playing::<P>(Variant::Plain, false);
    let (unknown, id) = (Event::Value { id: 7, sample: 9, value: 0.5 }, plugin.id_of("Output Level"));
    let not_a_number = Event::Value { id, sample: 3, value: f64::NAN };
    assert_played(&plugin.play(&[Event::SysExWithoutBytes, Event::Missing, unknown, not_a_number]));
}

pub fn negative_counts_and_double_precision() {
    let plugin = playing::<Vst3>(Variant::Multi, false);
    let block = || Block::new(&["xx"], &["xx"; 9]);
    plugin.process_with(&mut block(), |data| data.numSamples = -1);
    plugin.process_with(&mut block(), |data| (data.numInputs, data.numOutputs) = (-1, -1));
    plugin.process_with(&mut block(), |data| unsafe { (*data.outputs).numChannels = -1 });
    let mut doubles = block();
    plugin.process_with(&mut doubles, |data| (data.symbolicSampleSize, data.numSamples) = (1, SAMPLES as i32 / 2));
    doubles.assert_audio_or_silence();
    assert_played(&plugin.play(&[]));
}

pub fn an_event_beyond_the_block() {
    let plugin = playing::<Clap>(Variant::Plain, false);
    let id = plugin.id_of("Drive Gain");
    assert_played(&plugin.play(&[Event::Value { id, sample: 2 * SAMPLES as u32, value: 1.0 }]));
    assert_eq!(plugin.value(id), 1.0);
}

pub fn flushes_beside_blocks() {
    let plugin = playing::<Clap>(Variant::Plain, false);
    let change = Event::Value { id: plugin.id_of("Drive Gain"), sample: 0, value: 1.0 };
    thread::scope(|scope| {
        let player = scope.spawn(|| (0..5000).for_each(|_| plugin.play(&[]).assert_audio_or_silence()));
        while !player.is_finished() {
            plugin.flush(&[change, Event::Missing]);
        }
    });
    assert_played(&plugin.play(&[]));
}
