//! From a played note to its B, its channels, the log and the live stage.

use std::collections::BTreeMap;

use egui::vec2;
use nice_plug::prelude::Params;

use super::driver::Driver;
use crate::audio_file;
use crate::dsp::stiff_string::Pluck;
use crate::editor::test_stand::RATE;
use crate::testing::{Spectrum, noise, peak_db, scaled, silence, sum};

fn pluck(f0_hz: f64, b: f64, seconds: f64) -> Vec<f32> {
    Pluck { b, partials: 14, ..Pluck::new(f0_hz) }.render(seconds, RATE.into())
}

fn on_the_example() -> Driver {
    let mut driver = Driver::new();
    driver.click("Tone view");
    driver.click("Try the example");
    driver.settle();
    driver
}

#[test]
fn a_recorded_note_is_measured_clean_logged_and_put_on_the_live_stage() {
    let mut driver = Driver::new();
    driver.automate("drive.on=on drive.gain=50");
    driver.click("Tone view");
    driver.click("Record");
    driver.expect("No audio is arriving");
    driver.play(&noise(1e-4, 0.5, RATE, 1));
    driver.play(&pluck(146.83, 3e-4, 3.1));
    driver.settle();
    ["D3", "146.83 Hz", "3.00 × 10⁻⁴", "as a piano"].into_iter().for_each(|text| driver.expect(text));

    driver.click("Use as stretch");
    assert!((driver.value("partials.stretch") / 3e-4 - 1.0).abs() < 0.01);
    assert_eq!(driver.value("partials.straighten"), 100.0);
    assert_eq!(driver.gestures(), ["partials.on", "partials.straighten", "partials.stretch"]);

    driver.click("Add to log");
    driver.choose_file("Open…", &driver.wav("fret 12.wav", &pluck(293.66, 1.2e-3, 1.5)));
    driver.click("Add to log");
    assert_eq!(driver.gestures(), ["input.channel"; 2], "the host must hear that the project has changed");
    driver.click("Log page");
    driver.choose_file("Export CSV…", &driver.path("string"));
    let csv = std::fs::read_to_string(driver.path("string.csv")).unwrap();
    assert_eq!(csv.lines().map(|line| line.split(',').next().unwrap()).collect::<Vec<_>>(), ["note", "D3", "D4"]);

    let mut reopened = Driver::new();
    reopened.stand().host.params.deserialize_fields(&driver.stand().host.params.serialize_fields());
    reopened.turn_to("Log");
    reopened.click("Clear");
    assert!(!reopened.shows("293.66 Hz"));
    reopened.click("Undo");
    reopened.expect("293.66 Hz");
}

#[test]
fn the_lab_mutes_a_channel_plays_the_sum_through_the_output_and_exports_it() {
    let mut driver = Driver::new();
    driver.click("Tone view");
    driver.choose_file("Open a file…", &driver.wav("note.wav", &pluck(220.0, 1e-4, 1.2)));
    driver.click("Lab page");
    driver.settle();
    driver.click("Partial 2");
    driver.expect("Envelope, 311 to 539 Hz");
    driver.click("Mute");
    let second_under_first = |samples: &[f32]| {
        let spectrum = Spectrum::new(&samples[..RATE as usize], RATE);
        spectrum.db_at(220.0) - spectrum.db_at(440.1)
    };

    driver.harness.hover_at(driver.rect("Sum").center());
    driver.play(&silence(0.1, RATE));
    [true, false].into_iter().for_each(|pressed| driver.button(driver.rect("Sum").center(), pressed));
    driver.settle();
    let heard = driver.play(&silence(1.0, RATE));
    assert!(peak_db(&heard) > -30.0 && second_under_first(&heard) > 50.0);

    driver.choose_file("Export…", &driver.path("channels"));
    let read = |name: &str| audio_file::read(&driver.path("channels").join(name), 10.0).unwrap().into_mono();
    assert!(second_under_first(&read("sum.wav")) > 50.0 && peak_db(&read("partial_001.wav")) > -30.0);
    assert_eq!(driver.gestures(), [""; 0]);
}

#[test]
fn the_example_shows_its_phantoms_and_takes_values_by_hand() {
    let mut driver = on_the_example();
    assert!(driver.shows("1.90 × 10⁻⁴") && driver.shows("phantoms") && !driver.shows(" 0 phantoms"));
    driver.type_value("B by hand", "5e-4");
    driver.settle();
    assert!(driver.shows("5.00 × 10⁻⁴") && driver.shows("set by hand"));
    driver.click("Automatic");
    driver.settle();
    driver.expect("1.90 × 10⁻⁴");
}

#[test]
fn two_segments_compare_two_notes() {
    let mut driver = Driver::new();
    driver.click("Tone view");
    driver.choose_file("Open…", &driver.wav("two.wav", &[pluck(110.0, 1e-4, 2.0), pluck(165.0, 4e-4, 2.0)].concat()));
    let waveform = driver.rect("Waveform");
    driver.click("Compare");
    for (name, share) in [("Segment", 0.25), ("Second segment", 0.75)] {
        let from = driver.rect(name).center();
        driver.drag(from, from + vec2(waveform.left() + share * waveform.width() - from.x, 0.0));
        driver.settle();
    }
    driver.expect("110.00 Hz");
    driver.expect("Second segment: f0 165.00 Hz (+702.0¢), B 4.00 × 10⁻⁴");
}

#[test]
fn a_failure_is_one_sentence_and_the_last_result_stays() {
    let mut driver = on_the_example();
    driver.choose_file("Open…", &driver.wav("hiss.wav", &noise(0.1, 1.0, RATE, 1)));
    driver.expect("“hiss”: there is noise but no steady pitch");
    driver.expect("1.90 × 10⁻⁴");
}

#[test]
fn one_note_of_a_chord_is_measured_once_it_is_named() {
    let mut driver = Driver::new();
    driver.click("Tone view");
    driver.choose_file("Open…", &driver.wav("fourth.wav", &sum(&pluck(110.0, 1e-4, 2.0), &pluck(146.83, 4e-4, 2.0))));
    driver.expect("name the note");
    for (note, answer) in [("F2", "no series of partials starts at the given note"), ("D3", "146.83 Hz")] {
        driver.type_value("Note to measure", note);
        driver.click("Measure this note");
        driver.settle();
        driver.expect(answer);
    }
    driver.click("Any note");
    driver.settle();
    ["name the note", "Measure this note"].into_iter().for_each(|text| driver.expect(text));
}

#[test]
fn a_segment_that_is_dragged_onto_a_chord_asks_for_the_note() {
    let (mut driver, chord) = (Driver::new(), sum(&pluck(110.0, 1e-4, 2.0), &pluck(146.83, 4e-4, 2.0)));
    driver.click("Tone view");
    driver.choose_file("Open…", &driver.wav("both.wav", &[pluck(196.0, 1e-4, 2.0), scaled(&chord, 0.3)].concat()));
    assert!(driver.shows("196.00 Hz") && !driver.shows("Measure this note"));
    let from = driver.rect("Segment").center();
    driver.drag(from, from + vec2(0.47 * driver.rect("Waveform").width(), 0.0));
    driver.settle();
    driver.expect("name the note");
    driver.type_value("Note to measure", "D3");
    driver.click("Measure this note");
    driver.settle();
    ["¢ from D3", "Measure this note"].into_iter().for_each(|text| driver.expect(text));
}

#[test]
fn a_log_from_a_newer_version_is_left_as_it_is() {
    let mut driver = on_the_example();
    let log = r#"{"version":2,"notes":"in another form"}"#.to_owned();
    driver.stand().host.params.deserialize_fields(&BTreeMap::from([("editor.note_log".to_owned(), log.clone())]));
    driver.click("Add to log");
    driver.expect("from a newer Aliquot");
    assert_eq!(driver.stand().host.params.stored.field("editor.note_log"), Some(log));
}

#[test]
fn the_calculator_gives_a_piano_a4_its_published_b() {
    let mut driver = Driver::new();
    driver.turn_to("Strings");
    driver.click("Wound");
    for (field, value) in [("Length, mm", "404"), ("Core diameter, mm", "0.947"), ("Tension, N", "701")] {
        driver.type_value(field, value);
    }
    driver.expect("6.88 × 10⁻⁴");
}
