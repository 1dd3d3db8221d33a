//! Loading captures, and stepping through a folder of them or of responses.

use std::path::PathBuf;

use serde_json::{Value, json};

use egui_kittest::kittest::{NodeT, Queryable};

use super::driver::Driver;
use crate::capture::generated::small;
use crate::editor::test_stand::RATE;
use crate::engine::ResponseStage;
use crate::presets;
use crate::testing::*;

pub(super) fn capture_file(driver: &Driver, name: &str, metadata: Value) -> PathBuf {
    let mut file = small();
    file["metadata"] = metadata;
    std::fs::write(driver.path(name), file.to_string()).unwrap();
    driver.path(name)
}

fn on_the_capture_panel() -> Driver {
    let mut driver = Driver::new();
    driver.automate("amp.model=capture");
    driver.click("Amp pedal");
    driver
}

fn playing(driver: &mut Driver) -> Option<String> {
    driver.stand().host.params.stored.capture().map(|capture| capture.file_name().to_owned())
}

fn step(driver: &mut Driver, button: &str) {
    driver.click(button);
    driver.settle();
}

#[test]
fn a_player_loads_a_capture_is_told_of_its_cabinet_saves_it_and_removes_it() {
    let (mut driver, input) = (on_the_capture_panel(), note(45, 0.2, RATE));
    driver.expect("No capture is loaded");
    let metadata = json!({"name": "Lead channel", "gear_make": "Acme", "gear_model": "50", "gear_type": "amp_cab"});
    let path = capture_file(&driver, "acme-3.nam", metadata);
    driver.choose_file("Load capture…", &path);
    assert_eq!(driver.gestures(), ["amp.on"]);
    ["Lead channel", "Acme 50", "acme-3.nam", "WaveNet", "needs no Cab"].iter().for_each(|words| driver.expect(words));
    assert!(difference_db(&driver.play(&input), &input) > -10.0);
    driver.click("Cab light");
    driver.click("Amp pedal");
    driver.expect("Cab adds a second one");

    driver.click("Save");
    driver.enter("Mine");
    std::fs::remove_file(path).unwrap();
    let saved = presets::load(&driver.path("presets/Mine.aliquot")).unwrap();
    assert_eq!(saved.capture.unwrap().name(), "Lead channel");
    driver.click("Next preset");
    assert!(playing(&mut driver).is_some(), "a preset without a capture leaves ours");

    driver.automate("amp.model=capture");
    driver.click("Amp pedal");
    driver.click("Remove capture");
    driver.expect("No capture is loaded");
    driver.click("Previous preset");
    assert_eq!(playing(&mut driver).unwrap(), "acme-3");
}

#[test]
fn the_arrows_go_round_a_folder_in_natural_order_and_past_a_bad_file() {
    let mut driver = on_the_capture_panel();
    step(&mut driver, "Next capture");
    assert_eq!(playing(&mut driver), None);
    for name in ["Gain 10.nam", "gain 2.NAM", "Gain 1.nam", "._Gain 1.nam", "Gain 4.txt"] {
        capture_file(&driver, name, json!({"name": "All alike"}));
    }
    std::fs::write(driver.path("Gain 3.nam"), "{\"weights\": [").unwrap();
    driver.choose_file("Load capture…", &driver.path("Gain 1.nam"));
    for (button, expected, is_refused) in [
        ("Next capture", "gain 2", false),
        ("Next capture", "gain 2", true),
        ("Next capture", "Gain 10", false),
        ("Next capture", "Gain 1", false),
        ("Previous capture", "Gain 10", false),
    ] {
        step(&mut driver, button);
        assert_eq!(playing(&mut driver).unwrap(), expected);
        assert_eq!(driver.shows("Gain 3.nam: the capture is damaged (it is cut short)"), is_refused);
    }
}

#[test]
fn an_undo_forgets_a_refused_file() {
    let mut driver = on_the_capture_panel();
    let paths = ["a.nam", "b.nam", "d.nam"].map(|name| capture_file(&driver, name, Value::Null));
    std::fs::write(driver.path("c.nam"), "{\"weights\": [").unwrap();
    driver.choose_file("Load capture…", &paths[0]);
    for (button, expected, is_refused) in
        [("Next capture", "b", false), ("Next capture", "b", true), ("Undo", "a", false), ("Next capture", "b", false)]
    {
        step(&mut driver, button);
        assert_eq!(playing(&mut driver).unwrap(), expected);
        assert_eq!(driver.shows("it is cut short"), is_refused);
    }
}

#[test]
fn the_arrows_work_in_a_reopened_project_whose_file_has_gone() {
    let mut first = on_the_capture_panel();
    let paths = ["a.nam", "b.nam", "c.nam"].map(|name| capture_file(&first, name, Value::Null));
    first.choose_file("Load capture…", &paths[1]);
    std::fs::remove_file(&paths[1]).unwrap();

    let mut second = on_the_capture_panel();
    second.stand().host.params.stored.load(&first.stand().host.params.stored.save());
    second.settle();
    assert_eq!(playing(&mut second).unwrap(), "b");
    step(&mut second, "Next capture");
    assert_eq!(playing(&mut second).unwrap(), "c");
    drop(first);
    step(&mut second, "Next capture");
    second.expect("Cannot list");
    assert_eq!(playing(&mut second).unwrap(), "c");
}

#[test]
fn another_file_is_an_unsaved_change_and_the_pedal_is_not() {
    let mut driver = Driver::new();
    let has_dot =
        |driver: &Driver| driver.harness.get_by_label("Presets").accesskit_node().toggled() == Some(true.into());
    let paths = ["a.wav", "b.wav"].map(|name| driver.wav(name, &impulse(0.5, 0.05, RATE)));
    driver.turn_to("cab");
    driver.choose_file("Load response…", &paths[0]);
    driver.click("Save");
    driver.enter("Boxed");
    driver.automate("motion.pedal=60");
    driver.settle();
    assert!(!has_dot(&driver));
    for (button, is_changed) in [("Next response", true), ("Undo", false)] {
        step(&mut driver, button);
        assert_eq!(has_dot(&driver), is_changed, "{button}");
    }
}

#[test]
fn cab_and_room_each_step_through_their_responses() {
    let mut driver = Driver::new();
    let paths = ["a.aif.wav", "b.wav", "c.wav"].map(|name| driver.wav(name, &impulse(0.5, 0.05, RATE)));
    for (stage, button) in ResponseStage::ALL.into_iter().zip(["Next response", "Previous response"]) {
        driver.turn_to(stage.id().id());
        driver.choose_file("Load response…", &paths[1]);
        step(&mut driver, button);
    }
    let responses = driver.stand().host.params.stored.responses();
    assert_eq!(responses.each_ref().map(|response| response.as_ref().unwrap().name()), ["c", "a.aif"]);
}
