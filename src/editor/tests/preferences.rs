//! The zoom, and the file that remembers it.

use std::fs;

use egui::{Vec2, vec2};

use super::driver::Driver;
use crate::editor::preferences::{FILE_NAME, Preferences};
use crate::editor::size::{SMALLEST_SIZE, USUAL_SIZE, fitted_zoom, follow_zoom, window_size};

const FROZEN: &str = include_str!("../../../tests/frozen/settings-1.json");

fn read(driver: &Driver) -> Preferences {
    let mut preferences = Preferences::in_folder(Some(&driver.path("")));
    preferences.read();
    preferences
}

/// Does the framework's part for a few frames, in a window of this size.
fn show_in(driver: &mut Driver, window: Vec2) -> f32 {
    let context = driver.harness.ctx.clone();
    for _ in 0..3 {
        follow_zoom(&context, &mut context.zoom_factor(), driver.stand().app.instance.zoom, window);
        driver.harness.set_size(window / context.zoom_factor());
        driver.harness.step();
    }
    context.zoom_factor()
}

#[test]
fn a_zoom_asks_for_a_window_to_match_and_is_remembered() {
    let mut driver = Driver::new();
    for (opener, percent) in [("Zoom", 200.0), ("Aliquot", 75.0), ("Zoom", 125.0)] {
        driver.click(opener);
        driver.click(&format!("Zoom {percent}%"));
        let (zoom, window) = (percent / 100.0, driver.stand().app.instance.wanted_size.take().unwrap());
        assert_eq!([window, driver.harness.ctx.content_rect().size()], [USUAL_SIZE * zoom, USUAL_SIZE]);
        assert_eq!([show_in(&mut driver, window), read(&driver).zoom()], [zoom; 2]);
    }
    let corner = driver.rect("Window size").center();
    driver.drag(corner, corner + vec2(100.0, 20.0));
    assert_eq!(driver.stand().app.instance.wanted_size, Some(vec2(1500.0, 900.0)));
}

#[test]
fn a_host_that_refuses_the_size_leaves_every_control_in_the_window() {
    let mut driver = Driver::new();
    ["Zoom", "Zoom 200%"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(show_in(&mut driver, USUAL_SIZE), 1.05);
    assert!(driver.harness.ctx.content_rect().contains_rect(driver.rect("Output Level")));
}

#[test]
fn a_small_screen_limits_the_zoom_and_the_player_is_told() {
    let (mut driver, room) = (Driver::new(), vec2(1880.0, 960.0));
    driver.stand().app.instance.screen_room = room;
    ["Zoom", "Zoom 200%"].into_iter().for_each(|button| driver.click(button));
    driver.expect("This screen has room for 150% at most.");
    assert_eq!(driver.stand().app.instance.wanted_size, Some(vec2(1650.0, 960.0)));
    assert_eq!(read(&driver).zoom(), 2.0, "a larger screen will have it");
}

#[test]
fn the_smallest_window_of_every_zoom_has_room_for_that_zoom() {
    for zoom in (75..=200).map(|percent| percent as f32 / 100.0) {
        let window = window_size(SMALLEST_SIZE, zoom, Vec2::INFINITY);
        assert_eq!(fitted_zoom(zoom, window), zoom);
    }
}

#[test]
fn the_frozen_settings_are_read_whole_and_written_alike() {
    let driver = Driver::new();
    fs::write(driver.path(FILE_NAME), FROZEN).unwrap();
    let mut preferences = read(&driver);
    assert_eq!((preferences.zoom(), preferences.favourites()), (1.25, vec!["factory/Bell".into(), "own/Größe".into()]));
    let folders = preferences.recent_folders();
    assert_eq!(folders.iter().map(|folder| folder.path.to_str().unwrap()).collect::<Vec<_>>(), ["/cabs", "/takes"]);
    preferences.set_zoom(1.25).unwrap();
    folders.into_iter().rev().for_each(|folder| preferences.remember_folder(folder).unwrap());
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&fs::read_to_string(driver.path(FILE_NAME)).unwrap()), json(FROZEN));
}

#[test]
fn a_bad_field_costs_no_other_and_a_newer_versions_are_kept() {
    let driver = Driver::new();
    let text =
        r#"{"version": 7, "zoom_percent": "big", "favourites": [3, "own/Lead"], "recent_folders": 1, "skin": "oak"}"#;
    fs::write(driver.path(FILE_NAME), format!("\u{feff}{text}")).unwrap();
    let mut preferences = read(&driver);
    assert_eq!((preferences.zoom(), preferences.favourites()), (1.0, vec!["own/Lead".into()]));
    preferences.set_zoom(1.5).unwrap();
    let written = fs::read_to_string(driver.path(FILE_NAME)).unwrap();
    assert!([r#""version": 7"#, r#""skin": "oak""#, "own/Lead", "150"].iter().all(|part| written.contains(part)));
    for (percent, zoom) in [("0", 0.75), ("1e300", 2.0)] {
        fs::write(driver.path(FILE_NAME), format!(r#"{{"zoom_percent": {percent}}}"#)).unwrap();
        assert_eq!(read(&driver).zoom(), zoom);
    }
}

#[test]
fn a_damaged_file_gives_the_defaults_and_is_moved_aside() {
    let driver = Driver::new();
    for damaged in [&FROZEN.as_bytes()[..40], b"", b"[1]", &[0xff, 0, 0xfe]] {
        fs::write(driver.path(FILE_NAME), damaged).unwrap();
        assert_eq!(read(&driver).zoom(), 1.0);
        read(&driver).set_zoom(1.5).unwrap();
        assert_eq!(read(&driver).zoom(), 1.5);
        assert_eq!(fs::read(driver.path("settings.json.damaged")).unwrap(), damaged);
    }
}

#[test]
fn a_zoom_that_cannot_be_kept_still_holds_and_the_cause_is_told() {
    let mut driver = Driver::new();
    fs::write(driver.path("taken"), "").unwrap();
    driver.stand().app.instance.preferences = Preferences::in_folder(Some(&driver.path("taken")));
    ["Zoom", "Zoom 150%"].into_iter().for_each(|button| driver.click(button));
    driver.expect("Cannot write");
    assert_eq!(driver.stand().app.instance.zoom, 1.5);
}

#[test]
fn a_deleted_file_is_not_brought_back_from_memory() {
    let driver = Driver::new();
    fs::write(driver.path(FILE_NAME), FROZEN).unwrap();
    let mut preferences = read(&driver);
    fs::remove_file(driver.path(FILE_NAME)).unwrap();
    preferences.set_zoom(1.5).unwrap();
    assert_eq!((read(&driver).zoom(), read(&driver).favourites()), (1.5, vec![]));
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_read_is_left_as_it_is() {
    let driver = Driver::new();
    // Permissions would not stop a test that runs as root.
    std::os::unix::fs::symlink(FILE_NAME, driver.path(FILE_NAME)).unwrap();
    assert!(read(&driver).set_zoom(1.5).unwrap_err().to_string().contains("could not be read"));
    assert!(driver.path(FILE_NAME).is_symlink());
}
