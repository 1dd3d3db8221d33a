//! The guitarist's, the producer's and the sound designer's way through the Play view.

use egui::vec2;

use super::driver::Driver;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;
use crate::editor::size::USUAL_SIZE;
use crate::editor::test_stand::{RATE, TestStand};
use crate::engine::{ResponseStage, StageId};
use crate::presets::{self, factory};
use crate::testing::{Spectrum, between, chord, impulse, note, peak_db, scaled};

#[test]
fn a_guitarist_picks_a_preset_tunes_builds_a_board_loads_a_cabinet_and_saves() {
    let (mut driver, preset) = (Driver::new(), &factory()[1]);
    driver.automate("input.level=3");
    driver.click("Presets");
    driver.click(&preset.name);
    driver.click("Done");
    let mut expected = preset.values.clone();
    expected.assign("input.level=3").unwrap();
    assert_eq!(driver.stand().host.params.values(), expected);

    driver.automate("partials.on=off drive.on=off");
    driver.play(&Pluck { b: 0.0, ..Pluck::new(hz_from_midi(40.12)) }.render(1.0, RATE.into()));
    driver.expect("Tuner: E2 +12¢");

    driver.click("Drive light");
    assert_eq!(driver.gestures(), ["drive.on"]);
    let first = driver.stand().host.params.values().settings().order()[0];
    driver.drag(driver.rect("Drive pedal").center(), driver.rect(&format!("{} pedal", first.name())).center());
    assert_eq!(driver.stand().host.params.values().settings().order()[..2], [StageId::Drive, first]);

    driver.harness.run_steps(4);
    driver.click("Cab pedal");
    driver.choose_file("Load response…", &driver.wav("Greenback.wav", &impulse(0.5, 0.05, RATE)));
    driver.expect("Custom is “Greenback”");

    driver.click("Save");
    driver.enter("My rig");
    let saved = presets::load(&driver.path("presets/My rig.aliquot")).unwrap();
    let settings = saved.values.settings();
    assert!(settings.on[StageId::Cab as usize] && ResponseStage::Cab.is_custom(&settings));
    assert_eq!((settings.order()[0], saved.responses[0].as_ref().unwrap().name()), (StageId::Drive, "Greenback"));
    driver.gestures();

    driver.click("Next preset");
    driver.expect(&factory()[0].name);
    assert!(driver.stand().host.params.stored.responses()[0].is_some(), "a preset without a response leaves ours");
}

#[test]
fn a_saved_preset_is_replaced_only_after_a_question() {
    let mut driver = Driver::new();
    let gain =
        |driver: &Driver| presets::load(&driver.path("presets/Lead.aliquot")).unwrap().values.settings().drive.gain_db;
    for setting in ["drive.gain=10", "drive.gain=50"] {
        driver.automate(setting);
        driver.click("Save");
        driver.enter("Lead");
        assert_eq!(gain(&driver), 10.0);
    }
    driver.expect("Replace it?");
    driver.click("Replace");
    assert_eq!(gain(&driver), 50.0);
}

#[test]
fn a_file_that_is_no_response_gets_a_sentence_and_changes_nothing() {
    let mut driver = Driver::new();
    driver.click("Cab pedal");
    driver.choose_file("Load response…", &driver.path("missing.wav"));
    driver.expect("There is no file");
    driver.click("Cancel");
    driver.choose_file("Load response…", &driver.wav("blank.wav", &[0.0; 100]));
    driver.expect("the response is silent");
    assert_eq!(driver.gestures(), [""; 0]);
}

#[test]
fn the_editor_says_what_was_cut_from_a_response() {
    let mut driver = Driver::new();
    driver.click("Cab pedal");
    let take = [impulse(0.02, 0.25, RATE), impulse(1.0, 0.05, RATE)].concat();
    driver.choose_file("Load response…", &driver.wav("Sweep.wav", &take));
    driver.expect("The 250 ms before its direct sound were cut.");
}

#[test]
fn the_file_list_leads_through_folders_to_a_file() {
    let mut driver = Driver::new();
    std::fs::create_dir(driver.path("Cabinets")).unwrap();
    driver.wav("Cabinets/Alnico.wav", &impulse(0.5, 0.05, RATE));
    driver.click("Cab pedal");
    driver.choose_file("Load response…", &driver.path(""));
    let folder = format!("Cabinets{}", std::path::MAIN_SEPARATOR);
    [&folder, "Alnico.wav", "Open"].into_iter().for_each(|name| driver.click(name));
    driver.settle();
    driver.expect("Custom is “Alnico”");
}

#[test]
fn set_level_brings_firm_notes_to_within_1_db_of_the_mark() {
    let (mut driver, quiet) = (Driver::new(), scaled(&note(45, 1.0, RATE), 0.2).repeat(5));
    driver.click("Set level");
    driver.play(&quiet);
    assert_eq!(driver.gestures(), ["input.level"]);
    assert!((peak_db(&quiet) + driver.value("input.level") + 11.0).abs() <= 1.0);
}

#[test]
fn a_producer_sees_the_note_mutes_and_solos_partials_and_is_told_that_auxes_need_multi() {
    let (mut driver, input) = (Driver::new(), note(45, 1.0, RATE));
    let level = |samples: &[f32], n: f32| Spectrum::new(between(samples, 0.4, 1.0, RATE), RATE).db_at(110.0 * n);
    driver.expect("Play a single note");
    driver.play(&input);
    driver.expect("Locked on A2");

    driver.click("Partials Mute 2");
    assert!(level(&driver.play(&input), 2.0) < level(&input, 2.0) - 20.0);
    driver.click("Partials Solo 3");
    let soloed = driver.play(&input);
    assert!(level(&soloed, 1.0) < level(&input, 1.0) - 20.0 && (level(&soloed, 3.0) - level(&input, 3.0)).abs() < 1.0);
    assert_eq!(driver.gestures(), ["partials.mute2", "partials.on", "partials.solo3"]);

    driver.click("Partials Route 4");
    driver.click("Aux 2");
    assert_eq!(driver.gestures(), ["partials.route4"]);
    driver.expect("Separate outputs need Aliquot Multi");
}

#[test]
fn one_action_routes_the_partials_and_an_aux_that_is_off_is_named() {
    let mut driver = Driver::on(TestStand::new(true), USUAL_SIZE, 1.0);
    let routes = |driver: &Driver| [1, 2, 8, 9].map(|n| driver.value(&format!("partials.route{n}")) - 1.0);
    driver.click("1–8 to aux");
    assert_eq!(routes(&driver), [1.0, 2.0, 8.0, -1.0]);
    driver.play(&note(45, 0.1, RATE));
    assert!(!driver.shows("Aliquot Multi") && !driver.shows("switched off"));
    driver.click("Odd / even");
    assert_eq!(routes(&driver), [1.0, 2.0, 2.0, 1.0]);
    driver.stand().engine.taps.as_mut().unwrap().live_auxes[1] = false;
    driver.play(&note(45, 0.1, RATE));
    driver.expect("The host has aux 2 switched off");
}

#[test]
fn one_stroke_paints_every_fader_that_it_crosses_in_one_gesture_each() {
    let mut driver = Driver::new();
    driver.automate("partials.on=on");
    driver.drag(driver.rect("Partials Gain 1").center(), driver.rect("Partials Gain 9").center() + vec2(0.0, 40.0));
    let gains: Vec<f32> = (2..=9).map(|n| driver.value(&format!("partials.gain{n}"))).collect();
    assert!(gains.is_sorted_by(|a, b| a > b), "{gains:?}");
    assert_eq!(driver.gestures(), (1..=9).map(|n| format!("partials.gain{n}")).collect::<Vec<_>>());
}

#[test]
fn the_faders_switch_to_tune_pan_and_delay_and_a_shape_fills_only_its_row() {
    let mut driver = Driver::new();
    assert!(!driver.shows("1–8 to aux"), "plain Aliquot has no aux");
    ["Tune faders", "Bell"].into_iter().for_each(|name| driver.click(name));
    let tierce = 3.0 * (driver.value("partials.tune3") / 1200.0).exp2();
    assert!((tierce - 2.4).abs() < 1e-3 && driver.value("partials.on") == 1.0);
    driver.click("Tempered");
    assert_eq!([2, 5, 7].map(|n| driver.value(&format!("partials.tune{n}"))), [0.0, 13.7, 31.2]);

    driver.click("Pan faders");
    driver.type_value("Partials Residual Pan", "-40");
    ["Delay faders", "Rise"].into_iter().for_each(|name| driver.click(name));
    driver.type_value("Partials Echo", "30");
    let delays = ["delay1", "delay2", "upper_delay", "residual_delay", "echo"];
    assert_eq!(delays.map(|name| driver.value(&format!("partials.{name}"))), [0.0, 60.0, 900.0, 0.0, 30.0]);
    driver.click("Reset");
    assert_eq!(["delay2", "residual_pan"].map(|name| driver.value(&format!("partials.{name}"))), [0.0, -40.0]);
    driver.gestures();
}

#[test]
fn the_notes_of_a_chord_are_named_until_voices_is_turned_down_to_one() {
    let mut driver = Driver::new();
    driver.automate("partials.on=on");
    driver.expect("Play a note or a chord");
    driver.play(&chord(&[48, 55, 64], 0.5, RATE));
    for name in ["C3", "G3", "E4"] {
        driver.expect(name);
    }
    driver.type_value("Partials Voices", "1");
    driver.play(&chord(&[48, 55, 64], 0.5, RATE));
    driver.expect("Play a single note");
}

#[test]
fn a_sound_designer_turns_stretch_and_sees_the_partials_and_the_sweet_octave_move() {
    let mut driver = Driver::new();
    driver.expect("P8 0¢");
    driver.type_value("Partials Stretch", "0.0012");
    driver.play(&note(45, 0.6, RATE));
    let partial = driver.stand().app.instance.live.readings(true)[0].partials[7];
    assert!((partial.stretched_hz / partial.hz - (1.0768_f32 / 1.0012).sqrt()).abs() < 0.002);
    // The fourth partial now lies 600·log₂(1.0192 / 1.0048) = 12 cents more than an octave over the second.
    driver.expect("P8 +12¢");
    driver.click("Tone view");
    driver.click("Strings page");
    driver.expect("octave\u{a0}+12¢");
}

#[test]
fn stretch_says_what_it_is_like() {
    let mut driver = Driver::new();
    driver.expect("no stiffness added");
    for (stretch, words) in [("0.00024", "as stiff as a piano's A3"), ("-0.001", "drawn together")] {
        driver.type_value("Partials Stretch", stretch);
        driver.expect(words);
    }
}
