//! Recent folders, and files that are dropped on the window.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{DroppedFile, HoveredFile, pos2};

use super::driver::Driver;
use crate::editor::examples;
use crate::editor::test_stand::RATE;
use crate::engine::StageId;
use crate::testing::impulse;

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// `offer` is what the window has to say before the drop.
#[track_caller]
fn drop_at(driver: &mut Driver, x: f32, paths: &[&Path], offer: &str) {
    let hovered = paths.iter().map(|&path| HoveredFile { path: Some(path.into()), ..HoveredFile::default() });
    driver.harness.input_mut().hovered_files = hovered.collect();
    driver.harness.hover_at(pos2(x, 300.0));
    driver.harness.run_steps(2);
    driver.expect(offer);
    let input = driver.harness.input_mut();
    input.hovered_files.clear();
    input.dropped_files = paths.iter().map(|&path| Arc::new(Dropped(path.into())) as _).collect();
    driver.settle();
}

fn response_names(driver: &mut Driver) -> [String; 2] {
    let responses = driver.stand().host.params.stored.responses();
    responses.map(|response| response.map(|response| response.name().to_owned()).unwrap_or_default())
}

#[test]
fn a_response_goes_to_the_stage_that_it_is_dropped_on_and_can_be_undone() {
    let mut driver = Driver::new();
    for (x, name, offer, stage) in
        [(200.0, "Box", "a cabinet's", StageId::Cab), (900.0, "Nave", "a room's", StageId::Room)]
    {
        let path = driver.wav(&format!("{name}.wav"), &impulse(0.5, 0.05, RATE));
        drop_at(&mut driver, x, &[&path], offer);
        assert_eq!(driver.stand().app.play.open, stage);
    }
    assert_eq!(response_names(&mut driver), ["Box", "Nave"]);
    let recent = driver.stand().app.instance.preferences.recent_folders();
    assert_eq!(recent.into_iter().map(|folder| folder.path).collect::<Vec<_>>(), [driver.path(""), driver.path("")]);
    driver.click("Undo");
    assert_eq!(response_names(&mut driver), ["Box", ""]);
}

#[test]
fn a_dropped_capture_goes_to_amp_and_after_an_undo_the_arrows_go_on_from_the_one_that_plays() {
    let mut driver = Driver::new();
    let paths = ["a.nam", "b.nam", "c.nam"].map(|name| super::captures::capture_file(&driver, name, ().into()));
    drop_at(&mut driver, 500.0, &[&paths[0]], "an amplifier's capture");
    for (button, expected) in [
        ("Next capture", Some("b")),
        ("Undo", Some("a")),
        ("Next capture", Some("b")),
        ("Remove capture", None),
        ("Undo", Some("b")),
        ("Undo", Some("a")),
        ("Undo", None),
    ] {
        driver.click(button);
        driver.settle();
        assert_eq!(driver.stand().host.params.stored.capture().as_ref().map(|capture| capture.name()), expected);
    }
    assert_eq!(driver.value("amp.on"), 0.0);
}

#[test]
fn a_recording_goes_to_the_open_view_or_dialog_and_a_preset_loads_anywhere() {
    let mut driver = Driver::new();
    let (note, preset) = (driver.wav("note.wav", &examples::note().into_first_channel()), driver.path("Hot.ALIQUOT"));
    driver.click("Cab pedal");
    driver.click("Load response…");
    let response = driver.wav("Box.wav", &impulse(0.5, 0.05, RATE));
    drop_at(&mut driver, 900.0, &[&response], "a cabinet's");
    assert_eq!(response_names(&mut driver), ["Box", ""]);

    driver.click("Tone view");
    drop_at(&mut driver, 500.0, &[&note], "Open a recording of one note");
    driver.expect("Inharmonicity B");
    fs::write(&preset, "format = 1\ndrive.gain = 44").unwrap();
    drop_at(&mut driver, 500.0, &[&preset], "Load this preset");
    assert_eq!(driver.value("drive.gain"), 44.0);
}

#[test]
fn a_drop_that_is_of_no_use_gets_a_sentence_and_changes_nothing() {
    let mut driver = Driver::new();
    let [picture, torn, sound] = ["cover.png", "torn.aliquot", "a.wav"].map(|name| driver.path(name));
    fs::write(&torn, "drive").unwrap();
    for (paths, offer, answer) in [
        (vec![&*picture], "is of no use here", "“cover.png” is of no use here"),
        (vec![&*sound, &*sound], "one file at a time", "one file at a time"),
        (vec![&*torn], "Load this preset", "it is no Aliquot preset"),
    ] {
        drop_at(&mut driver, 500.0, &paths, offer);
        driver.expect(answer);
    }
    assert_eq!(driver.gestures(), [""; 0]);
}

#[test]
fn each_dialog_opens_where_it_was_last_used_in_any_instance_and_lists_recent_folders() {
    let mut first = Driver::new();
    for (stage, folder, file) in [("cab", "Cabinets", "Alnico.wav"), ("room", "Halls", "Nave.wav")] {
        fs::create_dir(first.path(folder)).unwrap();
        first.turn_to(stage);
        first.choose_file("Load response…", &first.wav(&format!("{folder}/{file}"), &impulse(0.5, 0.05, RATE)));
    }
    let mut second = Driver::new();
    second.share_preferences_of(&first);
    second.turn_to("cab");
    second.click("Load response…");
    second.expect("Alnico.wav");
    second.click("Halls");
    second.expect("Nave.wav");

    second.click("Cancel");
    fs::remove_dir_all(first.path("Cabinets")).unwrap();
    second.click("Load response…");
    assert!(second.shows("Nave.wav") && !second.shows("Cabinets"));
}

#[cfg(windows)]
#[test]
fn the_dialog_leads_to_every_drive_and_leaves_out_what_windows_hides() {
    use std::os::windows::fs::OpenOptionsExt;
    let mut driver = Driver::new();
    let hidden = windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_HIDDEN;
    fs::File::options().write(true).create_new(true).attributes(hidden).open(driver.path("Hidden.wav")).unwrap();
    let drive = driver.wav("Shown.wav", &impulse(0.5, 0.05, RATE)).display().to_string()[..2].to_owned();
    driver.turn_to("cab");
    driver.choose_file("Load response…", &driver.path(""));
    assert!(driver.shows("Shown.wav") && !driver.shows("Hidden.wav"));
    driver.enter(&drive);
    driver.click("Up a folder");
    driver.enter("Shown.wav");
    assert!(driver.shows("Choose a drive first") && !driver.shows("Up a folder"));
    driver.click(&format!("{drive}\\"));
    driver.expect("Up a folder");
}
