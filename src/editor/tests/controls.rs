//! Every parameter can be reached, and every edit is one balanced gesture. The host panics at any call out of order.

use egui::{Event, Key, Modifiers, vec2};

use super::driver::Driver;
use crate::editor::edits::param;
use crate::editor::size::{self, LARGEST_SIZE, SMALLEST_SIZE, USUAL_SIZE};
use crate::engine::StageId;
use crate::params::{self, Kind, Values};
use crate::state::HostParams;
use crate::testing::{cases, values_of};

#[test]
fn every_parameter_has_a_control_that_edits_it_in_one_gesture() {
    let mut driver = Driver::new();
    let all_on = StageId::ALL.map(|stage| format!("{}.on=on", stage.id())).join(" ");
    let all_cases = StageId::ALL.into_iter().flat_map(cases);
    let modes: Vec<Values> = all_cases.map(|case| values_of(&format!("{all_on} {}", case.settings))).collect();
    // Motion's are tried with its page.
    for param in params::all().iter().filter(|param| !param.is_position() && param.group != params::MOTION_GROUP) {
        let values = modes.iter().find(|values| param.is_used(&values.settings()));
        let values = values.unwrap_or_else(|| panic!("no test setting uses {}", param.id));
        driver.stand().app.instance.edits.set_all(values);
        driver.stand().turn_to(param.stage.unwrap_or(StageId::Gate).id());
        driver.harness.step();
        if param.stage == Some(StageId::Partials) && !driver.words().contains(&param.name) {
            let row = ["Gain", "Tune", "Pan"].into_iter().find(|row| param.label.contains(row));
            driver.click(&format!("{} faders", row.unwrap_or("Delay")));
        }
        driver.gestures();
        let (place, before) = (driver.rect(&param.name).center(), driver.value(&param.id));
        let upwards = if before < param.kind.bounds().1 { 1 } else { -1 };
        match param.kind {
            Kind::Switch => driver.click_at(place, 1),
            Kind::Choice(_) => driver.wheel(place, -upwards),
            _ => driver.drag(place, place - vec2(0.0, 45.0 * upwards as f32)),
        }
        assert_ne!(driver.value(&param.id), before, "{}", param.id);
        assert_eq!(driver.gestures(), [param.id.as_str()]);
    }
}

#[test]
fn every_pedal_can_be_dragged_to_another_place() {
    let mut driver = Driver::new();
    for stage in StageId::ALL.into_iter().rev() {
        let pedal = driver.rect(&format!("{} pedal", stage.name()));
        driver.drag(pedal.center(), egui::pos2(USUAL_SIZE.x, pedal.center().y));
        assert_eq!(driver.stand().host.params.values().settings().order().last(), Some(&stage));
        let gestures = driver.gestures();
        assert!(gestures.windows(2).all(|pair| pair[0] != pair[1]), "{gestures:?}");
    }
}

#[test]
fn controls_that_a_mode_ignores_are_hidden() {
    let mut driver = Driver::new();
    driver.click("Delay pedal");
    assert!(driver.shows("Delay High Cut") && !driver.shows("Delay Taps"));
    driver.click("Delay Mode Comb");
    assert!(!driver.shows("Delay High Cut"));
}

fn on_the_drive() -> (Driver, egui::Pos2) {
    let mut driver = Driver::new();
    driver.automate("drive.on=on");
    driver.turn_to("drive");
    let knob = driver.rect("Drive Gain").center();
    (driver, knob)
}

#[test]
fn shift_makes_a_drag_ten_times_finer_and_a_double_click_resets() {
    let (mut driver, knob) = on_the_drive();
    driver.drag(knob, knob - vec2(0.0, 40.0));
    assert_eq!(driver.value("drive.gain"), 32.0);
    driver.harness.event(Event::ModifiersChanged(Modifiers::SHIFT));
    driver.drag(knob, knob - vec2(0.0, 40.0));
    assert_eq!(driver.value("drive.gain"), 33.2);
    driver.click_at(knob, 2);
    assert_eq!(driver.value("drive.gain"), 20.0);
    assert_eq!(driver.gestures(), ["drive.gain"; 3]);
}

#[test]
fn one_turn_of_the_wheel_is_one_gesture_however_many_notches_it_has() {
    let (mut driver, knob) = on_the_drive();
    driver.wheel(knob, 5);
    assert_eq!((driver.value("drive.gain"), driver.gestures()), (26.0, vec!["drive.gain"]));
}

#[test]
fn a_click_that_moves_nothing_tells_the_host_nothing() {
    let (mut driver, knob) = on_the_drive();
    driver.click_at(knob, 1);
    assert_eq!(driver.gestures(), [""; 0]);
}

#[test]
fn a_typed_value_is_taken_and_a_wrong_one_is_explained() {
    let (mut driver, _) = on_the_drive();
    driver.type_value("Drive Gain", "37,5 dB");
    assert_eq!((driver.value("drive.gain"), driver.gestures()), (37.5, vec!["drive.gain"]));
    driver.type_value("Drive Gain", "loud");
    driver.expect("It takes 0 dB to 60 dB.");
    driver.harness.key_press(Key::Escape);
    driver.harness.run_steps(2);
    assert_eq!((driver.value("drive.gain"), driver.gestures()), (37.5, vec![]));
}

#[test]
fn a_hosts_modulation_is_neither_shown_nor_taken_into_an_edit() {
    let (mut driver, knob) = on_the_drive();
    let (gain, before) = (param("drive.gain"), driver.value("drive.gain"));
    let pointer = driver.stand().host.params.get(gain).as_ptr();
    // SAFETY: The driver keeps the parameter alive.
    unsafe { pointer._internal_modulate_value(0.3) };
    driver.harness.step();
    assert!(driver.stand().host.params.get(gain).value() > before + 10.0);
    assert_eq!(driver.stand().app.instance.edits.values().get(gain), before);
    driver.wheel(knob, 1);
    assert!((0.1..3.0).contains(&(driver.value("drive.gain") - before)));
}

#[test]
fn the_keyboard_is_wanted_only_while_a_field_is_open() {
    let (mut driver, knob) = on_the_drive();
    driver.click_at(knob, 1);
    driver.click("Drive Shape Fuzz");
    [Key::Tab, Key::Space].into_iter().for_each(|key| driver.harness.key_press(key));
    driver.harness.step();
    assert!(!driver.harness.ctx.egui_wants_keyboard_input());
    assert_eq!(driver.gestures(), ["drive.shape"]);
    driver.click("Drive Gain value");
    assert!(driver.harness.ctx.text_edit_focused());
    driver.enter("3");
    assert!(!driver.harness.ctx.egui_wants_keyboard_input());
}

#[test]
fn a_screen_reader_can_set_a_knob() {
    use egui_kittest::kittest::Queryable;
    let (mut driver, _) = on_the_drive();
    driver.harness.get_by_label("Drive Gain").set_value_accesskit(44.0);
    driver.harness.step();
    assert_eq!((driver.value("drive.gain"), driver.gestures()), (44.0, vec!["drive.gain"]));
}

#[test]
fn closing_the_window_in_the_middle_of_a_drag_ends_the_gesture() {
    let (mut driver, knob) = on_the_drive();
    driver.hold_and_move(knob, knob - vec2(0.0, 30.0));
    assert_eq!(driver.stand().host.gestures.lock().unwrap().open, ["drive.gain"]);
    driver.stand().app.close();
    assert_eq!(driver.gestures(), ["drive.gain"]);
}

#[test]
fn editing_a_stage_switches_it_on() {
    let mut driver = Driver::new();
    driver.click("EQ pedal");
    assert_eq!(driver.value("eq.on"), 0.0);
    let band = driver.rect("EQ Low Mid band").center();
    driver.drag(band, band + vec2(40.0, -30.0));
    assert!(driver.value("eq.low_mid_gain") > 3.0 && driver.value("eq.low_mid_frequency") > 600.0);
    assert_eq!(driver.gestures(), ["eq.low_mid_frequency", "eq.low_mid_gain", "eq.on"]);
}

#[test]
fn a_knob_stands_where_the_hosts_automation_lane_does() {
    let (mut driver, host) = (Driver::new(), HostParams::default());
    for id in ["partials.stretch", "partials.odd", "partials.tilt"] {
        let crate::state::HostParam::Number(lane) = host.get(param(id)) else { panic!("{id} is a number") };
        let knob = driver.rect(&param(id).name).center();
        driver.drag(knob, knob + vec2(0.0, 40.0));
        let position = |value| nice_plug::prelude::Param::preview_normalized(lane, value);
        assert!((position(param(id).default) - position(driver.value(id)) - 0.2).abs() < 1e-3, "{id}");
    }
}

#[test]
fn the_corner_asks_for_a_new_size_once_on_the_drop() {
    let mut driver = Driver::new();
    let corner = driver.rect("Window size").center();
    driver.hold_and_move(corner, corner + vec2(120.0, 40.0));
    assert_eq!(driver.stand().app.instance.wanted_size, None);
    driver.button(corner + vec2(120.0, 40.0), false);
    driver.harness.run_steps(3);
    assert_eq!(driver.stand().app.instance.wanted_size, Some(USUAL_SIZE + vec2(120.0, 40.0)));
}

#[test]
fn the_window_remembers_its_size_within_its_limits() {
    let params = HostParams::default();
    assert_eq!(size::stored_size(&params), USUAL_SIZE);
    for (size, kept) in
        [(vec2(1280.0, 800.0), vec2(1280.0, 800.0)), (vec2(1.0, 1.0), SMALLEST_SIZE), (vec2(6e4, 6e4), LARGEST_SIZE)]
    {
        size::store_size(&params, size);
        assert_eq!(size::stored_size(&params), kept);
    }
}
