//! Undo, redo and A/B.

use egui::{Key, Modifiers, vec2};
use keyboard_types::Key::Character;
use nice_plug::prelude::Params;
use nice_plug_egui::KeyCapture;

use super::driver::Driver;
use crate::editor::edits::param;
use crate::editor::history::{Direction, MOST_STEPS};
use crate::editor::sound::{self, Sound};
use crate::editor::test_stand::RATE;
use crate::testing::impulse;

fn sound(driver: &mut Driver) -> Sound {
    let values = driver.stand().host.params.values();
    Sound { values, ..sound::whole(&driver.stand().app.instance.edits) }
}

fn next(driver: &mut Driver, direction: Direction) -> Option<String> {
    driver.stand().app.instance.history.next(direction).map(str::to_owned)
}

fn drag_up(driver: &mut Driver, control: &str) {
    let knob = driver.rect(control).center();
    driver.drag(knob, knob - vec2(0.0, 40.0));
}

fn press(driver: &mut Driver, modifiers: Modifiers, key: Key) {
    driver.harness.key_press_modifiers(modifiers, key);
    driver.harness.run_steps(2);
}

#[test]
fn every_kind_of_edit_is_one_step_that_can_be_undone_and_redone() {
    type Edit = fn(&mut Driver);
    let edits: [(&str, Edit); 13] = [
        ("the change to Partials Stretch", |driver| drag_up(driver, "Partials Stretch")),
        ("the change to Partials Tilt", |driver| driver.wheel(driver.rect("Partials Tilt").center(), 5)),
        ("the change to Partials", |driver| {
            let [from, to] = ["Partials Gain 1", "Partials Gain 9"].map(|fader| driver.rect(fader).center());
            driver.drag(from, to + vec2(0.0, 30.0));
        }),
        ("the change to Motion", |driver| {
            driver.right_click("Partials Stretch");
            driver.click("Pluck");
            press(driver, Modifiers::NONE, Key::Escape);
        }),
        // Only a target, which is no parameter.
        ("the change to Motion", |driver| {
            let edits = &mut driver.stand().app.instance.edits;
            let mut values = edits.values().clone();
            values.assign("motion.target1=partials.tilt").unwrap();
            edits.set_all(&values);
        }),
        ("the change to Input Level", |driver| driver.type_value("Input Level", "4")),
        ("the change to Drive On", |driver| driver.click("Drive light")),
        ("the change to the order", |driver| {
            driver.drag(driver.rect("Drive pedal").center(), driver.rect("Gate pedal").center());
        }),
        ("loading “First”", |driver| {
            driver.turn_to("cab");
            driver.choose_file("Load response…", &driver.wav("First.wav", &impulse(0.5, 0.05, RATE)));
        }),
        ("loading “Second”", |driver| {
            driver.choose_file("Load response…", &driver.wav("Second.wav", &impulse(0.25, 0.05, RATE)));
        }),
        ("the change to Cab Voicing", |driver| driver.click("Remove response")),
        ("loading “Dry”", |driver| driver.click("Next preset")),
        ("loading “Clean Combo”", |driver| driver.click("Next preset")),
    ];
    let mut driver = Driver::new();
    let mut sounds = vec![sound(&mut driver)];
    for (name, edit) in edits {
        edit(&mut driver);
        driver.settle();
        assert_eq!(next(&mut driver, Direction::Undo).as_deref(), Some(name));
        sounds.push(sound(&mut driver));
    }
    assert!(sounds.windows(2).all(|pair| pair[0] != pair[1]));
    for expected in sounds.iter().rev().skip(1) {
        driver.click("Undo");
        assert_eq!(sound(&mut driver), *expected);
    }
    assert_eq!(next(&mut driver, Direction::Undo), None);
    driver.expect("Choose a preset");
    for expected in &sounds[1..] {
        driver.click("Redo");
        assert_eq!(sound(&mut driver), *expected);
    }
    assert_eq!(next(&mut driver, Direction::Redo), None);
}

#[test]
fn undo_is_one_balanced_gesture_for_each_parameter_of_the_step() {
    let mut driver = Driver::new();
    driver.click("Start with guitar");
    let loading = driver.gestures();
    assert!(loading.len() > 3 && loading.windows(2).all(|pair| pair[0] != pair[1]));
    for button in ["Undo", "Redo"] {
        driver.click(button);
        assert_eq!(driver.gestures(), loading);
    }
}

#[test]
fn the_hosts_automation_makes_no_step_and_is_not_undone() {
    let mut driver = Driver::new();
    driver.automate("drive.gain=40");
    assert_eq!(next(&mut driver, Direction::Undo), None);
    let knob = driver.rect("Partials Stretch").center();
    driver.hold_and_move(knob, knob - vec2(0.0, 30.0));
    let mut values = driver.stand().host.params.values();
    values.assign("delay.mix=77").unwrap();
    driver.stand().host.params.set_values(&values);
    driver.button(knob, false);
    driver.automate("drive.gain=50");
    driver.click("Undo");
    assert_eq!(driver.gestures(), ["partials.on", "partials.stretch"]);
    assert_eq!(["partials.stretch", "drive.gain", "delay.mix"].map(|id| driver.value(id)), [0.0, 50.0, 77.0]);
    assert_eq!(next(&mut driver, Direction::Undo), None);
}

#[test]
fn the_usual_keys_work_and_a_new_edit_ends_the_way_forward() {
    let mut driver = Driver::new();
    ["Drive light", "Delay light"].into_iter().for_each(|light| driver.click(light));
    for (modifiers, key, expected) in [
        (Modifiers::NONE, Key::Z, [1.0, 1.0]),
        (Modifiers::COMMAND, Key::Z, [1.0, 0.0]),
        (Modifiers::COMMAND, Key::Z, [0.0, 0.0]),
        (Modifiers::COMMAND, Key::Z, [0.0, 0.0]),
        (Modifiers::COMMAND | Modifiers::SHIFT, Key::Z, [1.0, 0.0]),
        (Modifiers::COMMAND, Key::Y, [1.0, 1.0]),
        (Modifiers::COMMAND, Key::Z, [1.0, 0.0]),
    ] {
        press(&mut driver, modifiers, key);
        assert_eq!(["drive.on", "delay.on"].map(|id| driver.value(id)), expected);
    }
    driver.expect("Undid the change to Delay On.");
    driver.click("Gate light");
    assert_eq!(next(&mut driver, Direction::Redo), None);

    driver.click("Output Level value");
    press(&mut driver, Modifiers::COMMAND, Key::Z);
    assert_eq!(driver.value("gate.on"), 1.0, "in a field, the key is the field's");
}

#[test]
fn the_undo_keys_are_the_hosts_until_an_edit_and_once_the_pointer_has_left() {
    let mut driver = Driver::new();
    driver.click("Drive pedal");
    assert_eq!(driver.wanted_keys(), KeyCapture::IgnoreAll);
    driver.click("Drive light");
    assert_eq!(driver.wanted_keys(), KeyCapture::CaptureKeys(["y", "z"].map(|key| Character(key.into())).into()));
    driver.harness.event(egui::Event::PointerGone);
    driver.harness.step();
    driver.harness.hover_at(driver.rect("Drive pedal").center());
    driver.harness.step();
    assert_eq!(driver.wanted_keys(), KeyCapture::IgnoreAll);
}

#[test]
fn the_history_outlasts_the_window_but_not_another_project() {
    let mut driver = Driver::new();
    driver.click("Drive light");
    let host = nice_plug::context::gui::GuiContext::new(driver.stand().host.clone());
    driver.stand().app.close();
    driver.stand().app.open(host);
    driver.click("Undo");
    assert_eq!(driver.value("drive.on"), 0.0);
    driver.stand().host.params.deserialize_fields(&Default::default());
    driver.click("Redo");
    assert_eq!(driver.value("drive.on"), 0.0);
}

#[test]
fn only_the_oldest_steps_make_way() {
    let mut driver = Driver::new();
    let (instance, time) = (&mut driver.stand().app.instance, param("delay.time"));
    for step in 1..=MOST_STEPS + 20 {
        instance.edits.set(time, step as f32);
        instance.history.record(&mut instance.edits);
    }
    while instance.history.go(&mut instance.edits, Direction::Undo).is_some() {}
    assert_eq!(driver.value("delay.time"), 20.0);
}

#[test]
fn a_and_b_are_two_whole_sounds_on_one_rig() {
    let mut driver = Driver::new();
    driver.click("Start with partials");
    driver.automate("motion.target2=partials.odd motion.amount2=20");
    driver.turn_to("cab");
    driver.choose_file("Load response…", &driver.wav("Of A.wav", &impulse(0.5, 0.05, RATE)));
    let mut a = sound(&mut driver);
    driver.gestures();
    driver.click("B sound");
    assert_eq!((sound(&mut driver), driver.gestures()), (a.clone(), vec![]));
    driver.choose_file("Load response…", &driver.wav("Of B.wav", &impulse(0.25, 0.05, RATE)));
    driver.automate("amp.model=capture");
    driver.turn_to("amp");
    driver.choose_file("Load capture…", &super::captures::capture_file(&driver, "Of B.nam", ().into()));
    driver.click("Next preset");
    driver.type_value("Input Level", "5");
    a.values.assign("input.level=5").unwrap();
    let b = sound(&mut driver);
    assert!(a.capture.is_none() && b.capture.is_some() && a.values.targets != b.values.targets);
    for (button, expected) in [("A sound", &a), ("A sound", &a), ("B sound", &b), ("Undo", &a), ("B sound", &b)] {
        driver.click(button);
        assert_eq!(sound(&mut driver), *expected, "{button}");
        driver.expect(&expected.title.name);
    }
    ["Copy B to A", "A sound"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(sound(&mut driver), b);
    ["Undo", "Undo", "A sound"].into_iter().for_each(|button| driver.click(button));
    assert_eq!(sound(&mut driver), a, "the copy can be undone");
}

#[test]
fn undo_and_redo_leave_a_parameter_that_the_host_has_moved_since() {
    let mut driver = Driver::new();
    drag_up(&mut driver, "Partials Tilt");
    driver.automate("partials.tilt=-2");
    for button in ["Undo", "Redo"] {
        driver.click(button);
        assert_eq!((driver.gestures(), driver.value("partials.tilt")), (vec!["partials.on"], -2.0));
    }
}

#[test]
fn a_switch_of_sides_or_a_preset_leaves_the_pedal_where_it_is() {
    let mut driver = Driver::new();
    for (position, button) in [(20, "B sound"), (70, "A sound"), (40, "Undo"), (90, "Next preset")] {
        driver.automate(&format!("motion.pedal={position}"));
        driver.click(button);
        assert_eq!((driver.gestures(), driver.value("motion.pedal")), (vec![], position as f32));
    }
}

#[test]
fn bypass_is_no_step_and_keeps_the_way_forward() {
    let mut driver = Driver::new();
    ["Drive light", "Undo", param("output.bypass").name.as_str()].into_iter().for_each(|button| driver.click(button));
    assert_eq!(next(&mut driver, Direction::Undo), None);
    driver.click("Redo");
    assert_eq!(["drive.on", "output.bypass"].map(|id| driver.value(id)), [1.0; 2]);
}

#[test]
fn another_project_has_no_other_side() {
    let mut driver = Driver::new();
    ["B sound", "Drive light"].into_iter().for_each(|button| driver.click(button));
    driver.stand().host.params.deserialize_fields(&Default::default());
    driver.settle();
    driver.expect("Copy A to B");
    driver.click("B sound");
    assert_eq!(driver.value("drive.on"), 1.0);
}

#[test]
fn a_file_counts_once_and_only_when_neither_side_has_it() {
    let mut driver = Driver::new();
    driver.turn_to("cab");
    for (name, side) in [("Of A.wav", "B sound"), ("Of B.wav", "A sound")] {
        driver.choose_file("Load response…", &driver.wav(name, &impulse(0.5, 0.05, RATE)));
        driver.click(side);
    }
    ["B sound", "A sound"].into_iter().for_each(|side| driver.click(side));
    assert_eq!(driver.stand().app.instance.history.steps_within(0), 6);
    let (_, bytes) = sound(&mut driver).allocations().next().unwrap();
    driver.click("Remove response");
    assert_eq!([bytes - 1, bytes].map(|most| driver.stand().app.instance.history.steps_within(most)), [0, 7]);
}
