//! What the player sees after a panic.

use egui::vec2;

use super::driver::Driver;

#[test]
fn a_panic_in_a_frame_is_shown_ends_the_gesture_and_can_be_left() {
    let mut driver = Driver::new();
    let knob = driver.rect("Partials Stretch").center();
    driver.hold_and_move(knob, knob - vec2(0.0, 30.0));
    let stretch = driver.value("partials.stretch");
    let mut frame = egui::Context::default().run_ui(Default::default(), |ui| {
        driver.stand().app.show_guarded(ui, |_, _| panic!("an index ran over"));
    });
    frame.textures_delta.clear();
    driver.harness.step();
    driver.expect("an index ran over");
    assert_eq!(driver.gestures(), ["partials.on", "partials.stretch"]);

    driver.button(knob, false);
    driver.click("Try again");
    driver.expect("Partials Stretch");
    assert!(stretch > 0.0 && driver.value("partials.stretch") == stretch);
}

#[test]
fn a_panic_on_the_audio_thread_is_told_in_the_footer() {
    let mut driver = Driver::new();
    assert!(!driver.shows("passes through dry"));
    driver.stand().app.has_audio_failed = true;
    driver.harness.step();
    driver.expect("passes through dry");
}
