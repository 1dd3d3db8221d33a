//! Editors that are opened and closed in any order, from any thread.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use vst3::Steinberg::IPlugViewTrait;
use x11rb::protocol::xproto::ConnectionExt;

use super::window::{USUAL_SIZE, opened, turn_output_down};
use crate::block::Event;
use crate::clap::{Clap, call};
use crate::desktop::{Desktop, xdotool};
use crate::plugin::{Plugin, Variant};
use crate::vst3::Vst3;

fn count(folder: &str) -> usize {
    std::fs::read_dir(folder).unwrap().count()
}

pub fn the_editor_is_used_from_other_threads<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    let elsewhere = |work: fn(&P)| thread::scope(|scope| scope.spawn(|| work(&plugin)).join().unwrap());
    elsewhere(|plugin| plugin.set_size((1200, 800)));
    assert_eq!(desktop.editor_size(), (1200, 800));
    elsewhere(|plugin| plugin.load(&plugin.save()));
    elsewhere(P::close_editor);
    assert_eq!(desktop.editor(), None);
}

/// In the middle of a drag, and after the frame has gone.
pub fn the_plugin_goes_with_its_editor_open<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    plugin.stop();
    xdotool("mousemove 1040 681 mousedown 1 sleep 0.3 mousemove 1030 681 sleep 0.3 mousemove 1000 681");
    plugin.wait_until("the drag began", |_| plugin.saved_level() < 0.0);
    desktop.server.destroy_window(desktop.frame).unwrap().check().unwrap();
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

pub fn a_run_loop_that_refuses() {
    let (desktop, plugin) = (Desktop::new(), Vst3::new(Variant::Plain));
    plugin.frame.refuses_handlers.store(true, Relaxed);
    desktop.open(&plugin);
    turn_output_down(&plugin);
    plugin.close_editor();
    assert_eq!(plugin.handler.0.lock().unwrap().len(), 3);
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

pub fn openings_leak_no_files() {
    let (desktop, plugin) = opened::<Vst3>();
    plugin.close_editor();
    plugin.idle_for(0.5);
    let files = count("/proc/self/fd");
    for _ in 0..3 {
        desktop.open(&plugin);
        plugin.close_editor();
    }
    plugin.wait_until("the files were closed", |_| count("/proc/self/fd") <= files);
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
    xdotool("mousemove 1093 693 mousedown 1 mousemove 1200 800 mouseup 1");
    turn_output_down(&plugin);
    assert_eq!(desktop.editor_size(), USUAL_SIZE);
}

/// A thread that outlived the editor would crash once the library is unloaded.
pub fn the_editor_goes_at_once() {
    let (_desktop, plugin) = (Desktop::new(), Clap::new(Variant::Plain));
    let threads = [(); 12].map(|()| {
        plugin.create_editor();
        plugin.close_editor();
        count("/proc/self/task")
    });
    plugin.wait_until("the threads ended", |_| count("/proc/self/task") <= threads[0]);
}
