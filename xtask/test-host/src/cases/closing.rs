//! Editors that are opened and closed in any order.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use vst3::Steinberg::IPlugViewTrait;

use super::window::{USUAL_SIZE, opened, turn_output_down};
use crate::block::Event;
use crate::clap::{Clap, call};
use crate::desktop::{Desktop, act};
use crate::plugin::{Plugin, Variant};
use crate::vst3::Vst3;

/// In the middle of a drag, and after the frame has gone.
pub fn the_plugin_goes_with_its_editor_open<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    plugin.stop();
    act("mousemove 1040 681 mousedown 1 sleep 0.3 mousemove 1030 681 sleep 0.3 mousemove 1000 681");
    plugin.wait_until("the drag began", |_| plugin.saved_level() < 0.0);
    desktop.destroy();
    plugin.idle_for(0.5);
    drop(plugin);
}

pub fn openings_under_automation() {
    let (desktop, plugin, is_done) = (Desktop::new(), Vst3::new(Variant::Plain), AtomicBool::new(false));
    let id = plugin.id_of("Drive Gain");
    plugin.start();
    thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                plugin.play(&[Event::Value { id, sample: 0, value: fastrand::f64() }]).assert_audio_or_silence();
            }
        });
        let were_attached = [(); 6].map(|()| {
            plugin.create_editor();
            let was_attached = plugin.attach(desktop.frame);
            plugin.close_editor();
            was_attached
        });
        is_done.store(true, Relaxed);
        assert_eq!(were_attached, [true; 6]);
    });
}

pub fn a_second_view_before_the_first_is_removed() {
    let (desktop, plugin) = opened::<Vst3>();
    let first = plugin.view();
    desktop.open(&plugin);
    unsafe { first.removed() };
    unsafe { first.setFrame(null_mut()) };
    drop(plugin.create_view());
    desktop.wait_for_picture(&plugin);
    turn_output_down(&plugin);
}

pub fn a_host_with_no_extension_or_callback() {
    unsafe extern "C" fn none(
        _: *const clap_sys::host::clap_host,
        _: *const std::ffi::c_char,
    ) -> *const std::ffi::c_void {
        std::ptr::null()
    }
    let plugin = Clap::in_host(Variant::Plain, |host| {
        host.get_extension = Some(none);
        host.request_callback = None;
    });
    let desktop = Desktop::new();
    desktop.open(&plugin);
    assert!(!call!(plugin, plugin.gui(), adjust_size, null_mut(), null_mut()));
    act("mousemove 1093 693 mousedown 1 mousemove 1200 800 mouseup 1");
    turn_output_down(&plugin);
    assert_eq!(desktop.editor_size(), USUAL_SIZE);
}
