//! Parameters and state.

use std::ptr::{null, null_mut};

use clap_sys::ext::note_ports::{CLAP_EXT_NOTE_PORTS, clap_plugin_note_ports};
use vst3::Steinberg::Vst::IEditControllerTrait;
use vst3::Steinberg::{IPluginFactoryTrait, kInvalidArgument};

use crate::block::Event;
use crate::clap::{Clap, call};
use crate::plugin::{Plugin, Variant};
use crate::vst3::Vst3;

fn ids(plugin: &impl Plugin) -> Vec<u32> {
    (0..plugin.param_count()).map(|index| plugin.param(index).unwrap().0).collect()
}

pub fn indices_and_values_out_of_range<P: Plugin>() {
    let plugin = P::new(Variant::Plain);
    assert_eq!([plugin.param_count(), u32::MAX].map(|index| plugin.param(index)), [None, None]);
    plugin.start();
    for value in [f64::NAN, f64::INFINITY, -1e300, 1e30, -1.0] {
        assert!(ids(&plugin).into_iter().all(|id| plugin.text(id, value).is_some()));
        let events: Vec<_> = ids(&plugin).into_iter().map(|id| Event::Value { id, sample: 0, value }).collect();
        assert!(plugin.play(&events).heard(0, 0).unwrap().is_finite());
        plugin.load(&plugin.save());
    }
}

pub fn state_is_saved_again_as_the_same_bytes<P: Plugin>() {
    let (first, second, mut random) = (P::new(Variant::Plain), P::new(Variant::Multi), fastrand::Rng::with_seed(1));
    first.start();
    for _ in 0..50 {
        let mut value = || [0.0, 0.5, 1.0, random.f64(), random.f64()][random.usize(..5)];
        first.play(&Vec::from_iter(ids(&first).into_iter().map(|id| Event::Value { id, sample: 0, value: value() })));
        second.load(&first.save());
        assert!(first.save() == second.save());
    }
}

/// Steinberg's validator does this with Bypass.
pub fn a_value_set_while_no_block_comes_takes() {
    let plugin = Vst3::new(Variant::Plain);
    plugin.start();
    let id = plugin.id_of("Output Bypass");
    unsafe { plugin.controller.setParamNormalized(id, 1.0) };
    assert_eq!(plugin.value(id), 1.0);
    assert_eq!(plugin.saved()["params"]["output.bypass"]["bool"], true);
}

pub fn a_stream_that_moves_a_part_at_a_time() {
    let mut plugin = Vst3::new(Variant::Plain);
    plugin.stream_step = 17;
    plugin.load_level(-20.0, "");
    assert_eq!(plugin.saved_level(), -20.0);
}

pub fn null_pointers_for_vst3() {
    assert_eq!(unsafe { Vst3::factory().getClassInfo(0, null_mut()) }, kInvalidArgument);
}

pub fn null_pointers_for_clap() {
    let plugin = Clap::new(Variant::Plain);
    let note_ports: &clap_plugin_note_ports = plugin.extension(CLAP_EXT_NOTE_PORTS);
    assert!(!call!(plugin, note_ports, get, 0, true, null_mut()));
    assert!(!call!(plugin, plugin.gui(), is_api_supported, null(), false));
}

pub fn modulation_is_never_saved() {
    let plugin = Clap::new(Variant::Plain);
    let id = plugin.id_of("Output Level");
    plugin.load_level(-6.0, "");
    plugin.start();
    let base = plugin.value(id);
    assert_eq!(plugin.play(&[Event::Modulation { id, amount: -1.0 }]).heard(0, 0), Some(0.0));
    assert_eq!((plugin.saved_level(), plugin.value(id)), (-6.0, base));
    // The modulation holds the level at its limit, and the base still moves.
    plugin.load_level(-12.0, "");
    assert_eq!(plugin.saved_level(), -12.0);
}
