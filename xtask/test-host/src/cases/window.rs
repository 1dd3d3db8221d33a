//! The editor in a frame: its picture, size and edits.

use std::thread;

use crate::clap::Clap;
use crate::desktop::{Desktop, act};
use crate::plugin::{Plugin, Size, Variant};
use crate::vst3::Vst3;

pub const USUAL_SIZE: Size = (1100, 700);
/// The Output field, at the usual size.
pub const OUTPUT: &str = "1040 681";

pub fn opened<P: Plugin>() -> (Desktop, P) {
    let (desktop, plugin) = (Desktop::new(), P::new(Variant::Plain));
    plugin.start();
    assert_eq!(desktop.open(&plugin), USUAL_SIZE);
    (desktop, plugin)
}

#[track_caller]
pub fn turn_output_down(plugin: &impl Plugin) {
    let before = plugin.saved_level();
    act(&format!("mousemove {OUTPUT} sleep 0.2 click 5"));
    plugin.wait_until("the edit was saved", |_| plugin.saved_level() < before);
}

#[track_caller]
pub fn follow(desktop: &Desktop, plugin: &impl Plugin, size: Size) {
    plugin.wait_until("the host was asked for the size", |granted| granted == Some(size));
    desktop.resize(size);
    plugin.wait_until("the window took the size", |_| desktop.editor_size() == size);
}

/// The screen has 2560 × 1700 pixels.
pub fn draws_at_any_stored_size<P: Plugin>() {
    let (desktop, plugin) = (Desktop::new(), P::new(Variant::Plain));
    for (stored, size) in [("1500x866", (1500, 866)), ("1x1", (1000, 640)), ("3840x2160", (2520, 1580))] {
        plugin.load_level(0.0, stored);
        assert_eq!([desktop.open(&plugin), desktop.editor_size()], [size; 2]);
        plugin.close_editor();
    }
}

pub fn draws_when_shown_late() {
    let (desktop, plugin) = (Desktop::new(), Clap::new(Variant::Plain));
    let size = plugin.create_editor();
    plugin.idle_for(1.0);
    desktop.attach(&plugin, size);
}

pub fn a_quick_drag_of_the_grip_resizes_both_ways<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    // The first drag ends on the Output field.
    for (by, size) in [("-60 -12", (1040, 688)), ("200 112", (1240, 800))] {
        let (width, height) = desktop.editor_size();
        act(&format!("mousemove {} {} mousedown 1 mousemove_relative -- {by} mouseup 1", width - 7, height - 7));
        follow(&desktop, &plugin, size);
        plugin.idle_for(0.5);
    }
    assert_eq!(plugin.saved_level(), 0.0);
    assert_eq!(plugin.saved()["fields"]["editor.size"], "1240x800");
}

pub fn edits_take_while_no_block_comes<P: Plugin>() {
    let (_desktop, plugin) = opened::<P>();
    turn_output_down(&plugin);
    let gain = 10_f64.powf(plugin.saved_level() / 20.0) as f32;
    assert!((plugin.play(&[]).heard(0, 0).unwrap() - gain * crate::block::INPUT).abs() < 1e-3);
}

pub fn gestures_come_on_the_main_thread() {
    let (_desktop, plugin) = opened::<Vst3>();
    plugin.stop();
    turn_output_down(&plugin);
    plugin.close_editor();
    let expected = ["begin", "perform", "end"].map(|call| (call, thread::current().id()));
    assert_eq!(*plugin.handler.0.lock().unwrap(), expected);
}

pub fn absurd_sizes_and_scales<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    for scale in [0.0, f64::NAN, -1.0, 1e9] {
        plugin.set_scale(scale);
    }
    for size in [(0, 0), (1, 1), (60_000, 60_000), USUAL_SIZE] {
        plugin.set_size(size);
        plugin.idle_for(0.2);
    }
    assert_eq!(desktop.editor_size(), USUAL_SIZE);
    turn_output_down(&plugin);
}
