//! Motion, from a control's own menu and from its page.

use egui::{Event, Key, Modifiers, PointerButton, vec2};
use nice_plug::prelude::Params;

use super::driver::Driver;
use crate::editor::edits::param;
use crate::editor::test_stand::RATE;
use crate::editor::widgets::Movement;
use crate::params::{self, MOTION_GROUP, SOURCES};
use crate::presets;
use crate::testing::{faded, note, silence, sine};

impl Driver {
    pub(super) fn right_click(&mut self, name: &str) {
        let pos = self.rect(name).center();
        self.harness.hover_at(pos);
        for pressed in [true, false] {
            let (button, modifiers) = (PointerButton::Secondary, Modifiers::NONE);
            self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
        }
        self.harness.run_steps(3);
    }

    /// As the project has it.
    fn target(&mut self, slot: usize) -> Option<String> {
        self.stand().host.params.serialize_fields().remove(&format!("motion.target{slot}"))
    }

    fn movement(&mut self, id: &str) -> Option<Movement> {
        self.stand().app.instance.edits.control(param(id)).movement
    }
}

#[test]
fn a_knobs_menu_starts_sets_and_stops_its_movement_and_leaves_its_value_alone() {
    let mut driver = Driver::new();
    driver.right_click("Partials Stretch");
    driver.click("Pluck");
    assert_eq!(driver.target(1).as_deref(), Some("partials.stretch"));
    assert_eq!(driver.gestures(), ["motion.amount1", "motion.source1", "partials.on"]);
    driver.type_value("Pluck amount", "-35");
    assert_eq!((driver.value("motion.amount1"), driver.value("partials.stretch")), (-35.0, 0.0));
    driver.click("LFO");
    assert_eq!(driver.movement("partials.stretch").unwrap().reach, [-0.55, 0.2]);

    driver.click("Pluck");
    assert_eq!((driver.target(1), driver.value("motion.amount1")), (None, 0.0));
    driver.click("Open Motion");
    assert!(driver.shows("Motion Rate 2") && !driver.shows("Move Partials Stretch by"));
}

#[test]
fn faders_and_fields_have_the_menu_too_but_what_cannot_be_moved_has_none() {
    let mut driver = Driver::new();
    for (name, has_menu) in
        [("Partials Gain 3", true), ("Output Level", true), ("Input Level", false), ("Partials Voices", false)]
    {
        driver.right_click(name);
        assert_eq!(driver.shows(&format!("Move {name} by")), has_menu, "{name}");
        let covers = |row: &str| driver.rect(row).intersects(driver.rect(name));
        assert!(!has_menu || !(covers("Envelope") || covers("Open Motion")), "{name}");
        driver.harness.key_press(Key::Escape);
        driver.harness.run_steps(2);
    }
    assert_eq!(driver.gestures(), [""; 0]);
}

#[test]
fn with_all_slots_in_use_the_menu_says_so_and_takes_none_over() {
    let mut driver = Driver::new();
    driver.automate(
        "motion.target1=drive.gain motion.target2=drive.mix motion.target3=room.mix motion.target4=room.width",
    );
    let before = driver.stand().host.params.values();
    driver.right_click("Partials Tilt");
    driver.expect("All four slots are in use");
    driver.click("Envelope");
    assert_eq!(driver.stand().host.params.values(), before);
}

#[test]
fn the_ring_follows_the_playing_and_the_pedal() {
    let mut driver = Driver::new();
    driver.automate("motion.target1=drive.gain motion.amount1=50 motion.target2=room.mix motion.source2=pedal");
    driver.play(&faded(sine(220.0, 0.25, 0.6, RATE), RATE)[..24_000]);
    assert!((driver.movement("drive.gain").unwrap().now - 0.4).abs() < 0.01);
    driver.play(&silence(2.0, RATE));
    driver.automate("motion.amount2=-40 motion.pedal=50");
    assert_eq!(driver.movement("drive.gain"), Some(Movement { reach: [0.0, 0.5], now: 0.0 }));
    assert_eq!(driver.movement("room.mix"), Some(Movement { reach: [-0.4, 0.0], now: -0.2 }));
    assert_eq!((driver.movement("drive.mix"), driver.value("drive.gain")), (None, 20.0));
}

#[test]
fn the_page_chooses_a_target_says_how_far_it_goes_and_clears_it() {
    let mut driver = Driver::new();
    driver.click("Motion page");
    assert!(!driver.shows("Motion Amount 3"));
    for name in ["Motion Target 3", "Drive", "Gain"] {
        driver.click(name);
    }
    assert_eq!((driver.target(3).as_deref(), driver.value("drive.on")), (Some("drive.gain"), 1.0));
    driver.expect("20 dB to 32 dB");
    driver.click("Drive light");
    driver.expect("Drive is off");
    driver.click("Clear slot 3");
    assert_eq!(driver.target(3), None);
    driver.click("Drive pedal");
    assert!(driver.shows("Drive Gain") && !driver.shows("Motion Target 3"));
}

#[test]
fn every_parameter_of_motion_has_a_control_that_edits_it_in_one_gesture() {
    let mut driver = Driver::new();
    driver.automate(&params::TARGET_KEYS.map(|key| format!("{key}=room.mix")).join(" "));
    driver.turn_to("motion");
    for param in params::all().iter().filter(|param| param.group == MOTION_GROUP) {
        let is_shown = SOURCES.iter().any(|(source, _)| {
            driver.automate(&[1, 2, 3, 4].map(|slot| format!("motion.source{slot}={source}")).join(" "));
            param.is_used(driver.stand().app.instance.edits.settings())
        });
        let (place, before) = (driver.rect(&param.name).center(), driver.value(&param.id));
        match param.kind.choices() {
            Some(_) => driver.wheel(place, -1),
            None => driver.drag(place, place - vec2(0.0, 30.0)),
        }
        assert!(is_shown && driver.value(&param.id) != before, "{}", param.id);
        assert_eq!(driver.gestures(), [param.id.as_str()]);
    }
}

#[test]
fn an_unknown_target_is_named_and_is_kept_in_the_project_and_in_a_preset() {
    let mut driver = Driver::new();
    driver.stand().host.params.deserialize_fields(&[("motion.target1".to_owned(), "drive.sag".to_owned())].into());
    driver.play(&note(45, 0.1, RATE));
    driver.expect("Motion's slot 1 has nothing to move: there is no parameter \"drive.sag\"");
    driver.click("Dismiss");
    driver.right_click("Partials Tilt");
    driver.click("Pitch");
    driver.click("Open Motion");
    driver.expect("there is no parameter \"drive.sag\"");
    assert_eq!([driver.target(1), driver.target(2)].map(Option::unwrap), ["drive.sag", "partials.tilt"]);

    driver.click("Save");
    driver.enter("Kept");
    let saved = presets::load(&driver.path("presets/Kept.aliquot")).unwrap();
    assert_eq!(saved.values.targets, driver.stand().host.params.values().targets);
    driver.click("Next preset");
    assert_eq!(driver.target(1), None);
    driver.click("Previous preset");
    driver.expect("\"drive.sag\"");
    assert_eq!(driver.stand().host.params.values(), saved.values);
}
