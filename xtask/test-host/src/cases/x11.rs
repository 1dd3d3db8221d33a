//! What only X11 and Linux do to an editor.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use std::{fs, thread};

use super::window::{OUTPUT, USUAL_SIZE, follow, opened, turn_output_down};
use crate::clap::{Clap, TIMER_RUNS};
use crate::desktop::{Desktop, act};
use crate::plugin::{Plugin, Variant};
use crate::vst3::Vst3;

/// Drags the grip from the usual size to 1200 × 750.
const ENLARGE: &str = "mousemove 1093 693 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1193 743 sleep 0.3 mouseup 1";

pub fn is_as_large_as_it_said_at_192_dpi<P: Plugin>() {
    let (desktop, plugin) = (Desktop::new(), P::new(Variant::Plain));
    desktop.set_dpi(192);
    for _ in 0..2 {
        assert_eq!([desktop.open(&plugin), desktop.editor_size()], [(2200, 1400); 2]);
        plugin.close_editor();
        assert_eq!(plugin.saved()["fields"]["editor.size"], "1100x700");
    }
}

pub fn follows_the_hosts_scale<P: Plugin>() {
    let (desktop, plugin) = (Desktop::new(), P::new(Variant::Plain));
    desktop.resize(plugin.create_editor());
    plugin.set_scale(1.5);
    assert!(plugin.attach(desktop.frame));
    follow(&desktop, &plugin, (1650, 1050));
    assert_eq!(plugin.saved()["fields"]["editor.size"], "1100x700");
}

pub fn a_frame_that_lags_behind_is_not_asked_to_go_back<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    act(ENLARGE);
    plugin.wait_until("the host was asked for the size", |granted| granted == Some((1200, 750)));
    for (size, saved) in [(USUAL_SIZE, "1100x700"), ((1200, 750), "1200x750")] {
        desktop.size_editor(size);
        plugin.wait_until("the size was saved", |granted| {
            assert_eq!(granted, None);
            plugin.saved()["fields"]["editor.size"] == saved
        });
        thread::sleep(Duration::from_millis(200));
        assert_eq!(plugin.idle(), None);
    }
}

pub fn a_frame_that_stays_too_large_is_asked_again<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    act("mousemove 1093 693 sleep 0.3 mousedown 1 sleep 0.3 mousemove 1033 653 sleep 0.3 mouseup 1");
    plugin.wait_until("the host was asked for the size", |granted| granted == Some((1040, 660)));
    plugin.set_size(USUAL_SIZE);
    follow(&desktop, &plugin, (1040, 660));
}

pub fn the_grip_works_without_callbacks() {
    let (desktop, plugin) = (Desktop::new(), Clap::with_a_timer_and_no_callbacks());
    desktop.open(&plugin);
    act(ENLARGE);
    follow(&desktop, &plugin, (1200, 750));
    plugin.close_editor();
    assert!(!TIMER_RUNS.load(Relaxed));
}

pub fn fits_a_host_that_takes_pixels_for_points() {
    let (desktop, plugin) = (Desktop::new(), Clap::new(Variant::Plain));
    desktop.set_dpi(192);
    let (width, height) = plugin.create_editor();
    desktop.resize((2 * width, 2 * height));
    assert!(plugin.attach(desktop.frame));
    plugin.wait_until("the host was asked for points", |granted| granted == Some(USUAL_SIZE));
    assert_eq!(desktop.editor_size(), (2200, 1400));
    plugin.set_size((1200, 750));
    assert_eq!(desktop.editor_size(), (2400, 1500));
}

pub fn keys_reach_the_host_unless_a_field_is_open<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    let press_space = || {
        act("key space");
        plugin.wait_until("Space reached the host", |_| desktop.key_presses() > 0);
        plugin.wait_until("the host had the keyboard", |_| desktop.has_focus());
    };
    act("mousemove 300 176 click 1 sleep 0.5");
    press_space();
    act(&format!("mousemove {OUTPUT} sleep 0.5 click 1"));
    plugin.wait_until("the field took the keyboard", |_| !desktop.has_focus());
    act("sleep 0.5 key minus 9 space Return");
    plugin.wait_until("the typed value was saved", |_| plugin.saved_level() == -9.0);
    assert_eq!(desktop.key_presses(), 0);
    act("sleep 0.5 key space");
    plugin.wait_until("Space was passed on", |_| desktop.key_presses() > 0);
    act("mousemove 2000 1500");
    plugin.wait_until("the keyboard went back as the pointer left", |_| desktop.has_focus());
    press_space();
}

pub fn the_undo_keys_follow_an_edit<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    turn_output_down(&plugin);
    let lowered = plugin.saved_level();
    plugin.wait_until("the window took the keyboard", |_| !desktop.has_focus());
    act("key z");
    plugin.wait_until("the bare letter reached the host", |_| desktop.key_presses() > 0);
    for (keys, level) in [("ctrl+z", 0.0), ("ctrl+shift+z", lowered), ("ctrl+z", 0.0), ("ctrl+y", lowered)] {
        act(&format!("key {keys}"));
        plugin.wait_until(keys, |_| plugin.saved_level() == level);
    }
}

/// It is in the temporary folder that `run` makes for each case.
fn user_folder() -> PathBuf {
    let folder = PathBuf::from(std::env::var_os("XDG_DATA_HOME").expect("XDG_DATA_HOME is set")).join("aliquot");
    fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn opens_at_the_users_zoom_times_the_screens_scale<P: Plugin>() {
    let (desktop, plugin) = (Desktop::new(), P::new(Variant::Plain));
    desktop.set_dpi(144);
    for (percent, size) in [(125, (2063, 1313)), (75, (1238, 788))] {
        fs::write(user_folder().join("settings.json"), format!(r#"{{"zoom_percent": {percent}}}"#)).unwrap();
        assert_eq!([desktop.open(&plugin), desktop.editor_size()], [size; 2]);
        plugin.close_editor();
        assert_eq!(plugin.saved()["fields"]["editor.size"], "1100x700");
    }
}

pub fn a_new_zoom_goes_through_the_host<P: Plugin>() {
    let (folder, (desktop, plugin)) = (user_folder(), opened::<P>());
    // The logo's list, and in it 150%.
    act("mousemove 26 26 sleep 0.5 click 1 sleep 0.5 mousemove 60 180 sleep 0.5 click 1");
    follow(&desktop, &plugin, (1650, 1050));
    plugin.idle_for(1.5);
    assert_eq!(desktop.editor_size(), (1650, 1050));
    assert_eq!(plugin.saved()["fields"]["editor.size"], "1100x700");
    assert!(fs::read_to_string(folder.join("settings.json")).unwrap().contains("150"));
    act("mousemove 1560 1021 sleep 0.2 click 5");
    plugin.wait_until("the zoomed Output field was edited", |_| plugin.saved_level() < 0.0);
}

pub fn takes_a_dropped_preset<P: Plugin>() {
    let (path, (desktop, plugin)) = (user_folder().join("Quiet one.aliquot"), opened::<P>());
    fs::write(&path, "format = 1\noutput.level = -7").unwrap();
    desktop.drop_file(&path);
    plugin.wait_until("the preset was loaded", |_| plugin.saved_level() == -7.0);
}

pub fn a_dialog_keeps_escape_and_passes_space_on<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    // Opens the presets, and leaves the window so that only the focus can bring it keys.
    act("mousemove 244 26 sleep 0.5 click 1 sleep 0.5 mousemove 2000 1500");
    plugin.wait_until("the dialog took the keyboard", |_| !desktop.has_focus());
    act("key space");
    plugin.wait_until("Space reached the host", |_| desktop.key_presses() > 0);
    act("key ctrl+s");
    plugin.wait_until("Ctrl+S reached the host", |_| desktop.key_presses() > 0);
    act("key Escape");
    plugin.wait_until("the closed dialog gave the keyboard back", |_| desktop.has_focus());
    assert_eq!(desktop.key_presses(), 0);
}

pub fn an_unchanging_picture_is_not_painted_again<P: Plugin>() {
    let (desktop, plugin) = opened::<P>();
    plugin.wait_until("painting stopped", |_| {
        desktop.mark();
        plugin.idle_for(1.0);
        desktop.is_marked()
    });
    plugin.load_level(-20.0, "");
    plugin.wait_until("the new value was painted", |_| !desktop.is_marked());
    desktop.hide();
    plugin.idle_for(1.0);
    desktop.show();
    desktop.wait_for_picture(&plugin);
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

pub fn a_run_loop_that_refuses() {
    let (desktop, plugin) = (Desktop::new(), Vst3::new(Variant::Plain));
    plugin.frame.refuses_handlers.store(true, Relaxed);
    desktop.open(&plugin);
    turn_output_down(&plugin);
    plugin.close_editor();
    assert_eq!(plugin.handler.0.lock().unwrap().len(), 3);
}

fn count(folder: &str) -> usize {
    std::fs::read_dir(folder).unwrap().count()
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
