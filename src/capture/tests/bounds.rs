//! Files and stored text that would take too much memory or time.

use super::files::with;
use super::*;
use crate::capture::generated::lstm;
use crate::sealed::seal;

#[track_caller]
fn assert_refused<T: fmt::Debug>(outcome: Result<T, CaptureError>, cause: &str) {
    let error = outcome.unwrap_err().to_string();
    assert!(error.contains(cause) && error.len() < 500, "{error:?} lacks {cause:?}");
}

fn read(file: &Value) -> Result<Capture, CaptureError> {
    Capture::from_file_text("file name", &file.to_string())
}

fn stored(config: &Value) -> String {
    let description = Description { config: config.clone(), ..capture(&small()).0.description.clone() };
    let description = serde_json::to_vec(&description).unwrap();
    seal([&[1][..], &(description.len() as u32).to_le_bytes(), &description].concat())
}

#[test]
fn a_config_that_would_swell_is_refused_at_any_depth_in_a_file_and_in_a_project() {
    let layer = |key: &str, value| with(small(), &format!("/config/layers/1/{key}"), value);
    let long_name = json!("x".repeat(50_000));
    let cases = [
        (
            with(layer("dilations", json!(vec![1; 50_000])), "/config/layers/1/activation", long_name.clone()),
            "activation",
        ),
        (layer("dilations", json!(vec![1; 50_000])), "or more layers"),
        (layer("dilations", json!(vec![1; 126])), "129 or more layers"),
        (layer("secondary_activation", json!({"other": vec![0; 999]})), "the activation"),
        (with(small(), "/config/layers/1", json!([4, 1, 2, null, vec![1; 9_999], 3, null, long_name])), "no names"),
        (layer("other", json!(vec![0; 20_000])), "more than 16000 settings"),
        (layer("other", json!("x".repeat(256_000))), "more than 256000 bytes"),
    ];
    for (file, cause) in cases {
        let container = json!({
            "version": "0.7.0", "architecture": "SlimmableContainer", "weights": [],
            "config": {"submodels": [{"max_value": 1, "model": file}]},
        });
        let around = |inner: &Value| with(small(), "/config/condition_dsp", inner.clone());
        assert_refused(read(&container), cause);
        for file in [around(&file), around(&container), file] {
            assert_refused(read(&file), cause);
            assert_refused(Capture::from_text(&stored(&file["config"])), cause);
        }
    }
}

#[test]
fn too_many_values_are_refused_before_they_are_parsed() {
    // Each is cut short, which parsing would report.
    for (item, count, cause) in [("0,", 1_000_000, "numbers where the limit is 1000000"), ("{},", 50_000, "names")] {
        assert_refused(Capture::from_file_text("", &format!("{{\"config\":[{}", item.repeat(count))), cause);
    }
    let notes = json!({"notes": "[{,\"".repeat(60_000), "losses": vec![0.5; 60_000]});
    assert_eq!(capture(&with(small(), "/metadata", notes)), capture(&small()));
}

#[test]
fn the_largest_capture_is_stored_and_larger_text_is_refused() {
    let file = with(with(lstm(3, 86), "/sample_rate", json!(8_000)), "/config/other", json!("x".repeat(255_900)));
    let largest = capture(&with(file, "/metadata", json!({"name": "🎸".repeat(999), "gear_make": "🎸".repeat(999)})));
    let weights = largest.0.model.weights.len();
    assert!(weights > 149_000 && largest.allocation().1 > 4 * weights + 255_900);
    let text = largest.to_text();
    let lines: Vec<_> = text.as_bytes().chunks(64).map(String::from_utf8_lossy).collect();
    assert_eq!(Capture::from_text(&lines.join("\r\n    ")), Ok(largest));
    for text in ["A".repeat(2_000_000), stored(&json!(vec![0; 200_000]))] {
        assert_eq!(Capture::from_text(&text), Err(CaptureError::StoredTooLarge));
    }
}

#[test]
fn on_nam_rs_only_what_fits_twice_into_a_sample_plays() {
    let gated = |channels: usize, groups: usize, dilations: &[usize]| {
        let array = json!({
            "input_size": 1, "condition_size": 1, "head_size": 1, "channels": channels, "kernel_size": 3,
            "dilations": dilations, "activation": "Tanh", "gated": true, "groups_input": groups,
            "layer1x1": {"groups": groups},
        });
        generated::file("WaveNet", json!({"layers": [array], "head_scale": 1}), 0.4)
    };
    assert!(read(&gated(8, 1, &[1; 16])).is_ok());
    assert_refused(read(&gated(8, 1, &[1; 17])), "weights where the limit is 8000");
    assert_refused(read(&gated(1, 1, &[1; 40])), "layers where the limit is 40");
    assert_refused(read(&gated(32, 32, &[1; 8])), "channels in all where the limit is 256");
    assert_refused(read(&gated(8, 1, &[512; 7])), "memory where the limit is 50000");
    let conditioned = |condition| read(&with(small(), "/config/condition_dsp", condition));
    assert_refused(conditioned(lstm(1, 40)), "channels in all");
    assert_refused(conditioned(generated::standard()), "weights where the limit is 8000");
}
