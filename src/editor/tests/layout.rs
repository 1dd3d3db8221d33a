//! Nothing is clipped, overlapping or cut short. With `ALIQUOT_PAGES` set to a folder, every page is also drawn there.

use std::path::Path;

use egui::{Key, Rect, Shape, Vec2};
use serde_json::json;

use super::captures::capture_file;
use super::driver::Driver;
use crate::editor::size::{LEAST_ZOOM, SMALLEST_SIZE, USUAL_SIZE};
use crate::editor::test_stand::{RATE, TestStand};
use crate::testing::note;

/// The modes with the most controls.
const CROWDED: &str = "filter.mode=steps octave.mode=analog delay.mode=multi-tap modulation.mode=flanger tremolo.width=40 \
                       partials.keep_lows=on partials.route3=aux3 partials.route4=direct partials.gain5=-12.3 partials.mute6=on \
                       partials.stretch=0.0012 partials.on=on gate.on=on compressor.on=on drive.on=on eq.low_mid_gain=-8 \
                       eq.high_gain=5 amp.model=modern amp.middle=1 filter.on=on space.speed=variable";

/// The longest names and values, and a ring on each kind of control.
const MOVING: &str = "motion.target1=partials.stretch motion.amount1=-21.5 motion.target2=eq.high_mid_frequency motion.amount2=30 \
                      motion.source2=lfo motion.shape2=ramp-down motion.sync2=1/16-triplet motion.target3=partials.gain4 \
                      motion.source3=pitch motion.amount3=-40 motion.target4=partials.tilt motion.source4=pluck motion.amount4=35";

/// What is wrong with the text on the screen.
fn faults(driver: &Driver, is_dialog: bool) -> Vec<String> {
    let (mut texts, mut faults) = (Vec::<(&str, Rect)>::new(), Vec::new());
    let screen = driver.harness.ctx.content_rect();
    for clipped in &driver.harness.output().shapes {
        match &clipped.shape {
            // A dialog's backdrop covers what came before.
            Shape::Rect(cover) if is_dialog && cover.rect.contains_rect(screen) => texts.clear(),
            Shape::Text(shape) if !shape.galley.text().trim().is_empty() => {
                let (text, ink) = (shape.galley.text(), shape.visual_bounding_rect().shrink(1.0));
                if !is_dialog && (shape.galley.elided || !clipped.clip_rect.intersect(screen).contains_rect(ink)) {
                    faults.push(format!("{text:?} is cut"));
                }
                // A list draws rows past its edge.
                let ink = ink.intersect(clipped.clip_rect);
                let others =
                    texts.iter().filter(|(_, other)| other.is_positive() && ink.is_positive() && other.intersects(ink));
                faults.extend(others.map(|(other, _)| format!("{text:?} overlaps {other:?}")));
                texts.push((text, ink));
            }
            _ => {}
        }
    }
    faults
}

fn check_every_page(size: Vec2, scale: f32) {
    let (mut driver, mut found) = (Driver::on(TestStand::new(false), size, scale), Vec::new());
    let draw = |driver: &Driver, name: &str| {
        if let Some(folder) = std::env::var_os("ALIQUOT_PAGES") {
            driver.save_picture(&Path::new(&folder).join(format!("{}x{scale}-{name}.png", size.x)));
        }
    };
    let mut check = |driver: &Driver, name: &str| {
        draw(driver, name);
        found.extend(faults(driver, name.starts_with("dialog")).into_iter().map(|fault| format!("{name}: {fault}")));
    };
    for page in ["partials", "gate", "motion", "Note", "Log", "Harmony", "Response"] {
        driver.turn_to(page);
        check(&driver, &format!("empty-{page}"));
    }
    driver.turn_to("partials");
    driver.automate("motion.target1=partials.tilt motion.amount1=-22.5");
    driver.right_click("Partials Tilt");
    draw(&driver, "menu-of-a-knob");
    driver.click("Open Motion");
    driver.click("Motion Target 3");
    draw(&driver, "menu-of-targets");
    driver.harness.key_press(Key::Escape);
    driver.turn_to("Response");
    for button in ["Presets", "Save", "Open…"] {
        driver.click(button);
        driver.harness.hover_at(egui::Pos2::ZERO);
        driver.harness.run_steps(4);
        check(&driver, &format!("dialog-{}", button.trim_end_matches('…')));
        (0..2).for_each(|_| driver.harness.key_press(Key::Escape));
        driver.harness.run_steps(2);
    }
    driver.automate(CROWDED);
    driver.automate(MOVING);
    driver.stand().load_examples();
    driver.play(&note(45, 1.0, RATE));
    for page in TestStand::pages() {
        driver.turn_to(page);
        driver.play(&note(45, 0.3, RATE));
        check(&driver, page);
    }
    driver.turn_to("partials");
    for (row, shape) in [("Tune", "Drum"), ("Pan", "Rise"), ("Delay", "Fall")] {
        [&format!("{row} faders"), shape].into_iter().for_each(|name| driver.click(name));
        driver.harness.hover_at(egui::Pos2::ZERO);
        driver.play(&note(45, 0.3, RATE));
        check(&driver, &format!("partials-{row}"));
    }
    driver.automate("amp.model=capture cab.on=on");
    driver.turn_to("amp");
    check(&driver, "empty-capture");
    let metadata = json!({
        "name": "Hundred-watt head, lead channel, gain at seven, two microphones", "gear_type": "amp_cab",
        "gear_make": "Acme Amplification", "gear_model": "Thunderer 100 with its 4 × 12 cabinet",
    });
    driver.choose_file("Load capture…", &capture_file(&driver, "Thunderer 100 lead G7 blend.nam", metadata));
    driver.play(&note(45, 0.3, RATE));
    check(&driver, "capture");
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn every_page_fits_the_smallest_window() {
    check_every_page(SMALLEST_SIZE, 1.0);
}

#[test]
fn every_pedal_holds_its_name_at_full_size_in_the_smallest_window() {
    let driver = Driver::on(TestStand::new(false), SMALLEST_SIZE, 1.0);
    for stage in crate::engine::StageId::ALL {
        let inside = driver.rect(&format!("{} pedal", stage.name())).shrink(3.0);
        let is_name = |shape: &Shape| {
            matches!(shape, Shape::Text(text) if text.galley.text() == stage.name()
                && text.galley.job.sections[0].format.font_id.size >= 11.5
                && inside.contains_rect(text.visual_bounding_rect()))
        };
        assert!(driver.harness.output().shapes.iter().any(|clipped| is_name(&clipped.shape)), "{}", stage.name());
    }
}

#[test]
fn every_page_fits_the_usual_window_at_twice_the_scale() {
    check_every_page(USUAL_SIZE, 2.0);
}

#[test]
fn every_page_fits_the_smallest_window_at_the_least_zoom() {
    check_every_page(SMALLEST_SIZE, LEAST_ZOOM);
}
