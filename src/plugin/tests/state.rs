//! Projects that are saved and opened again.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde_json::{Value, json};

use super::*;
use crate::capture::{self, Capture, generated};
use crate::effects::response::Response;
use crate::params;

/// CLAP state is JSON behind its length.
pub(super) fn packed(state: &impl ToString) -> Vec<u8> {
    let text = state.to_string();
    [&(text.len() as u64).to_le_bytes(), text.as_bytes()].concat()
}

pub(super) fn unpacked(bytes: &[u8]) -> Value {
    serde_json::from_slice(&bytes[8..]).unwrap()
}

fn response(seed: u64) -> String {
    Response::new("Cab", 44_100, vec![faded(noise(0.5, 0.03, RATE, seed), RATE)]).unwrap().to_text()
}

fn with_response(seed: u64) -> Vec<u8> {
    let mut host = Host::new(Layout::Stereo, &format!("{SOUND} cab.voicing=custom room.position=1 input.level=-3"));
    host.play(&[0.0]);
    let mut state = unpacked(&host.save());
    state["fields"]["cab.response"] = response(seed).into();
    state["fields"]["editor.anything"] = "kept".into();
    packed(&state)
}

#[test]
fn a_project_reopens_with_its_sound_order_and_response_in_either_plugin() {
    let (state, input) = (with_response(1), note(45, 0.2, RATE));
    let mut first = Host::new(Layout::Stereo, "");
    assert!(first.load(&state));
    let played = first.play(&input);
    let without_response = expected(&format!("{SOUND} cab.voicing=custom room.position=1 input.level=-3"), &input);
    assert!(difference_db(&played[0], &without_response[0]) > -10.0);
    assert!(unpacked(&first.save())["fields"] == unpacked(&state)["fields"]);

    let mut second = Host::new(Layout::MultiStereo, "tremolo.on=on drive.gain=50");
    second.play(&input);
    assert!(second.load(&first.save()));
    second.activate(96_000.0);
    second.activate(RATE);
    assert!(second.play(&input)[..2] == played);
}

#[test]
fn a_project_opens_with_its_capture_after_the_file_has_gone() {
    let (folder, input) = (tempfile::tempdir().unwrap(), note(45, 0.2, RATE));
    let path = folder.path().join("Lead.nam");
    std::fs::write(&path, generated::small().to_string()).unwrap();
    let stored = crate::state::HostParams::default().stored;
    stored.set_capture(Some(capture::load(&path).unwrap()));
    drop(folder);

    let mut first = Host::new(Layout::Stereo, "amp.on=on amp.model=capture");
    let dry = first.play(&input);
    let mut state = unpacked(&first.save());
    state["fields"] = json!(stored.save());
    let mut second = Host::new(Layout::Stereo, "");
    assert!(first.load(&packed(&state)) && second.load(&first.save()));
    first.audio.reset();
    second.activate(96_000.0);
    second.activate(RATE);
    let played = second.play(&input);
    assert!(played == first.play(&input) && difference_db(&played[0], &dry[0]) > -10.0);

    state["fields"][Capture::KEY] = "AAAA".into();
    stored.load(&serde_json::from_value(state["fields"].clone()).unwrap());
    assert!(stored.take_problems()[0].starts_with("Amp: the stored capture is damaged"));
    assert!(stored.capture().is_none() && stored.save()[Capture::KEY] == "AAAA");
}

#[test]
fn a_state_loaded_twice_has_the_same_capture_or_the_same_problem() {
    let stored = crate::state::HostParams::default().stored;
    let [first, second] = [generated::small(), generated::lstm(1, 3)].map(|file| generated::capture(&file));
    let cases = [(Some(first.to_text()), Some(first)), (Some(second.to_text()), Some(second)), (None, None)];
    for (text, capture) in cases.into_iter().chain([(Some("AAAA".to_owned()), None)]) {
        let problems = usize::from(text.is_some() && capture.is_none());
        let fields = text.map(|text| (Capture::KEY.to_owned(), text)).into_iter().collect();
        for _ in 0..2 {
            stored.load(&fields);
            assert_eq!((&stored.capture(), stored.take_problems().len()), (&capture, problems));
        }
    }
}

#[test]
fn state_loaded_while_audio_runs_takes_over_without_a_burst() {
    let (states, input) =
        ([with_response(1), with_response(2), Host::new(Layout::Stereo, "").save()], note(45, 0.1, RATE));
    let (mut host, is_done) = (Host::new(Layout::Stereo, ""), AtomicBool::new(false));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for _ in 0..20 {
                assert!(peak(&host.audio.play(&input).concat()) < 1.5);
            }
            is_done.store(true, Relaxed);
        });
        for state in states.iter().cycle().take_while(|_| !is_done.load(Relaxed)) {
            assert!(host::load(&mut host.instance, state));
        }
    });
    let mut fresh = Host::new(Layout::Stereo, "");
    assert!(host.load(&states[0]) && fresh.load(&states[0]));
    host.audio.reset();
    assert!(host.play(&input) == fresh.play(&input));
}

#[test]
fn state_is_saved_again_as_the_same_bytes_whatever_the_values() {
    let (mut first, mut random) = (Host::new(Layout::Stereo, ""), fastrand::Rng::with_seed(1));
    let ids: Vec<_> = params::all().iter().map(|param| first.clap_id(&param.id)).collect();
    for share in [Some(0.0), Some(1.0), None, None, None] {
        ids.iter().for_each(|&id| first.automate(0, id, share.unwrap_or_else(|| random.f64())));
        first.play(&[0.0]);
        let (state, mut second) = (first.save(), Host::new(Layout::Mono, ""));
        assert!(second.load(&state) && second.save() == state, "{share:?}");
    }
}

#[test]
fn empty_or_truncated_state_is_refused_and_the_sound_stays() {
    let (mut host, input, whole) = (Host::new(Layout::Stereo, SOUND), note(45, 0.1, RATE), with_response(1));
    for end in [0, 3, 8, 9, whole.len() / 2, whole.len() - 1] {
        assert!(!host.load(&whole[..end]), "{end} bytes");
    }
    assert!(host.play(&input) == expected(SOUND, &input));
}

#[test]
fn values_out_of_range_are_clamped_and_missing_ones_return_to_their_defaults() {
    let mut host = Host::new(Layout::Stereo, "delay.on=on");
    host.play(&[0.0]);
    let params = json!({
        "drive.gain": {"f32": 1e30}, "drive.shape": {"i32": -7}, "drive.mix": {"i32": 40}, "drive.on": {"f32": 1.0},
        "room.voicing": {"string": "hall"}, "drive.colour": {"f32": 1.0},
    });
    assert!(host.load(&packed(&json!({"params": params, "fields": {}}))));
    let shown =
        ["drive.gain", "drive.shape", "drive.mix", "drive.on", "room.voicing", "delay.on"].map(|id| host.shown(id));
    assert_eq!(shown, ["60 dB", "Soft", "40 %", "On", "Hall", "Off"]);
}

#[test]
fn a_newer_or_damaged_state_opens_as_far_as_it_can_says_so_and_loses_no_field() {
    let stored = crate::state::HostParams::default().stored;
    let fields = [("format", "99"), ("cab.response", "AAAA"), ("room.response", &response(1)), ("later", "x")];
    let fields = fields.map(|(key, text)| (key.to_owned(), text.to_owned())).into();
    stored.load(&fields);
    let problems = stored.take_problems();
    assert!(problems[0].contains("newer Aliquot") && problems[1].starts_with("Cab: the stored response is damaged"));
    assert!(matches!(stored.responses(), [None, Some(_)]));
    assert!(stored.save() == fields);
}

#[test]
fn mangled_state_never_panics_and_leaves_every_parameter_in_range() {
    let (mut host, state) = (Host::new(Layout::Mono, ""), with_response(1));
    for mangled in mangled_copies(&state[8..]).take(300) {
        host.load(&[&(mangled.len() as u64).to_le_bytes(), &mangled[..]].concat());
        assert!(peak(&host.play(&[0.1; 64])[0]).is_finite());
        let saved = unpacked(&host.save());
        for param in params::all() {
            let value = saved["params"][&param.id].as_object().unwrap().values().next().unwrap().as_f64();
            let (min, max) = param.kind.bounds();
            assert!(value.is_none_or(|value| (min..=max).contains(&(value as f32))), "{}", param.id);
        }
    }
}
