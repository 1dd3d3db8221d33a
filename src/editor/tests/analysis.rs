//! The Harmony and Acoustics views, and the worker behind them.

use std::sync::mpsc;

use super::driver::Driver;
use crate::editor::examples;
use crate::editor::test_stand::RATE;
use crate::editor::worker::{Task, Worker};
use crate::engine::ResponseStage;
use crate::testing::{noise, note, silence};

#[test]
fn a_recorded_idea_gives_its_key_and_chords_and_exports_as_midi() {
    let mut driver = Driver::new();
    driver.click("Harmony view");
    driver.expect("What did you just play?");
    driver.click("Start recording");
    driver.play(&examples::take().into_first_channel());
    driver.click("Stop");
    driver.settle();
    driver.expect("G major");
    driver.expect("High confidence.");
    driver.expect("G   Em   C   D   G");
    driver.expect("17 notes");
    driver.expect("from G4 to G5");

    std::fs::write(driver.path("idea.mid"), "older").unwrap();
    driver.choose_file("Export MIDI…", &driver.path("idea.mid"));
    assert_eq!(std::fs::read(driver.path("idea.mid")).unwrap(), b"older");
    driver.click("Replace");
    assert_eq!(midly::Smf::parse(&std::fs::read(driver.path("idea.mid")).unwrap()).unwrap().tracks.len(), 3);

    driver.choose_file("Open…", &driver.wav("nothing.wav", &silence(1.0, RATE)));
    driver.expect("the take is silent");
    driver.expect("G major");
    assert_eq!(driver.gestures(), [""; 0]);
}

#[test]
fn a_take_is_said_not_to_be_kept_both_before_and_after_a_reload() {
    use nice_plug::prelude::Params;
    let (mut driver, mut reopened) = (Driver::new(), Driver::new());
    driver.click("Harmony view");
    driver.choose_file("Open…", &driver.wav("Idea.wav", &note(57, 1.0, RATE)));
    driver.expect("The project does not keep this take.");
    reopened.stand().host.params.deserialize_fields(&driver.stand().host.params.serialize_fields());
    reopened.click("Harmony view");
    reopened.expect("“Idea” is no longer here");
}

#[test]
fn closing_the_window_ends_a_recording_and_keeps_what_it_has_heard() {
    let mut driver = Driver::new();
    driver.click("Harmony view");
    driver.click("Record");
    driver.play(&note(57, 1.0, RATE));
    driver.stand().app.close();
    driver.settle();
    driver.expect("from A3 to A3");
    driver.expect("The recording was interrupted");
}

#[test]
fn a_response_is_measured_compared_and_loaded_into_the_room_stage() {
    let mut driver = Driver::new();
    let fall =
        |(index, sample): (usize, f32)| sample * crate::dsp::level::gain_from_db(-60.0 * index as f32 / (0.5 * RATE));
    let booth: Vec<f32> = noise(0.5, 0.8, RATE, 1).into_iter().enumerate().map(fall).collect();
    driver.click("Acoustics view");
    driver.click("Try the example");
    driver.settle();
    driver.choose_file("Open…", &driver.wav("Booth.wav", &booth));
    driver.expect("0.50 s");

    driver.click("Compare page");
    driver.click("Form Absolute");
    driver.settle();
    assert!(driver.shows("1  Built-in example") && driver.shows("2  Booth"));
    driver.click("Use in Room");
    assert_eq!(driver.gestures(), ["room.on", "room.voicing"]);
    let response = driver.stand().host.params.stored.responses()[ResponseStage::Room as usize].take().unwrap();
    assert_eq!((response.name(), response.seconds()), ("Booth", 0.8));

    driver.choose_file("Open…", &driver.wav("song.wav", &examples::take().into_first_channel()));
    driver.expect("like music");
    driver.expect("0.50 s");
    ["Remove response 2", "Remove response 1"].into_iter().for_each(|button| driver.click(button));
    driver.expect("What does this room hold?");
}

/// Starts a job that ends only when it is cancelled. The channel hangs up then.
fn start_endless(task: &mut Task<()>, worker: &mut Worker) -> mpsc::Receiver<()> {
    let (alive, watcher) = mpsc::channel();
    task.start(worker, "Waiting", move |progress| {
        let _alive = alive;
        loop {
            progress.report(0.5)?;
            std::thread::yield_now();
        }
    });
    watcher
}

#[test]
fn dropping_the_worker_ends_its_jobs_before_it_returns() {
    let (mut task, mut worker) = (Task::default(), Worker::default());
    let watcher = start_endless(&mut task, &mut worker);
    drop(worker);
    assert_eq!(watcher.try_recv(), Err(mpsc::TryRecvError::Disconnected));
}

#[test]
fn cancel_ends_a_job() {
    use egui_kittest::kittest::Queryable;
    let (mut task, mut worker) = (Task::default(), Worker::default());
    let watcher = start_endless(&mut task, &mut worker);
    let builder = egui_kittest::Harness::builder().with_context_setup(crate::editor::theme::install);
    let mut harness = builder.build_ui(|ui| _ = task.show(ui, ui.max_rect()));
    harness.get_by_label("Cancel waiting").click();
    harness.step();
    assert!(watcher.recv().is_err());
}
