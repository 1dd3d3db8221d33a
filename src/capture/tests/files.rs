use super::*;
use crate::capture::generated::{a2, lstm};
use crate::sealed::{seal, unseal};

fn read(text: &str) -> Result<Capture, CaptureError> {
    let outcome = Capture::from_file_text("file name", text);
    assert_ne!(outcome, Err(CaptureError::Unplayable), "the limits let through {text}");
    outcome
}

pub(super) fn with(mut file: Value, pointer: &str, value: Value) -> Value {
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    match file.pointer_mut(parent).unwrap() {
        Value::Array(items) => items[key.parse::<usize>().unwrap()] = value,
        parent => parent[key] = value,
    }
    file
}

fn assert_plays_safely(capture: &Capture) {
    let format = Format::new(RATE, 1);
    let (mut player, mut sound) = (CapturePlayer::new(format), noise(1.0, 0.002, RATE, 1));
    drop(player.load(Some(capture.prepare(format))));
    player.reset();
    player.process(&mut [&mut sound]);
    assert!(peak(&sound) <= 16.0);
}

#[test]
fn name_gear_and_cabinet_come_from_the_metadata_however_odd() {
    let cases = [
        (
            json!({"name": " Plexi\n1 ", "gear_make": "Acme", "gear_model": "50", "gear_type": "amp_cab"}),
            "Plexi 1",
            "Acme 50",
            true,
        ),
        (
            json!({"name": "", "gear_make": "Acme", "gear_model": "ACME 50", "gear_type": "amp"}),
            "file name",
            "ACME 50",
            false,
        ),
        (
            json!({"name": 7, "gear_make": "tz-make", "gear_model": null, "loudness": [], "date": "May"}),
            "file name",
            "",
            false,
        ),
        (json!({"name": "\"NaN\\", "gear_type": "Full-Rig"}), "\"NaN\\", "", true),
        (json!("none"), "file name", "", false),
    ];
    for (metadata, name, gear, includes_cabinet) in cases {
        let capture = capture(&with(small(), "/metadata", metadata));
        assert_eq!((capture.name(), capture.gear(), capture.includes_cabinet()), (name, gear, includes_cabinet));
    }
}

#[test]
fn an_ordinary_file_loads_however_it_was_saved() {
    let (folder, text) = (tempfile::tempdir().unwrap(), serde_json::to_string_pretty(&small()).unwrap());
    let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let inserted = |fields: &str| text.replacen('{', &format!("{{{fields},"), 1).into_bytes();
    let saved = [
        format!("\u{feff}\r\n{}\0", text.replace('\n', "\r\n")).into_bytes(),
        wide,
        inserted(r#""metadata": {"loudness": NaN, "gain": -Infinity, "training": {"esr": Infinity}}"#),
        inserted(r#""sample_rate": -1"#),
        inserted(r#""sample_rate": null"#),
        inserted(r#""sample_rate": "48000.0""#),
        text.replace("\"version\"", "\"unknown\"").into_bytes(),
    ];
    for bytes in saved {
        let path = folder.path().join("file name.NAM");
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(load(&path).unwrap(), capture(&small()));
    }
}

#[test]
fn of_an_a2_the_full_model_is_played_and_stored() {
    let sizes = json!([{"max_value": 0.5, "model": a2(3)}, {"max_value": 1.0, "model": a2(8)}]);
    let container = json!({
        "version": "0.7.0", "architecture": "SlimmableContainer", "config": {"submodels": sizes}, "weights": [],
        "metadata": {"name": "file name"},
    });
    assert_eq!(capture(&container), capture(&a2(8)));
}

#[test]
fn what_cannot_be_played_is_refused_with_its_cause() {
    let layer = |key: &str, value| with(small(), &format!("/config/layers/1/{key}"), value).to_string();
    let changed = |pointer, value| with(small(), pointer, value).to_string();
    let all_weights = |weight: f32| {
        let mut file = generated::light(4, "ReLU");
        file["weights"].as_array_mut().unwrap().fill(json!(weight));
        file.to_string()
    };
    let mut gated = generated::standard()["config"].clone();
    gated["layers"][0]["gated"] = json!(true);
    let cases = [
        (String::new(), "no Neural Amp Modeler capture"),
        ("RIFF....WAVE".to_owned(), "no Neural Amp Modeler capture"),
        (r#"{"layers": []}"#.to_owned(), "no Neural Amp Modeler capture"),
        ("PK\u{3}\u{4}".to_owned(), "unpack it"),
        (small().to_string()[..900].to_owned(), "cut short"),
        (format!("{{\"config\":{}", "[".repeat(100_000)), "damaged"),
        (changed("/version", json!("0.8.0")), "version 0.8.0"),
        (changed("/version", json!("0.4.2")), "version 0.4.2"),
        (changed("/architecture", json!("ConvNet")), "the architecture \"ConvNet\""),
        (changed("/architecture", json!("SlimmableContainer")), "it has no model"),
        (changed("/sample_rate", json!(4)), "a sample rate of 4 Hz"),
        (changed("/weights", json!([0.5])), "it has 1 weights and needs"),
        (changed("/weights/9", json!(1e39)), "not finite"),
        (changed("/weights/9", json!("x")).replace("\"x\"", "NaN"), "not finite"),
        (changed("/weights/9", json!(1e30)), "blows up"),
        (all_weights(3.0), "blows up"),
        (all_weights(0.0), "makes no sound"),
        (layer("activation", json!("Softsign")), "the activation \"Softsign\""),
        (layer("input_size", json!(5)), "do not fit together"),
        (layer("condition_size", json!(3)), "3 inputs"),
        (layer("channels", json!(1_000_000)), "1000000 channels"),
        (layer("dilations", json!([1, u64::MAX])), "samples of reach"),
        (layer("dilations", json!(vec![1; 10_000])), "layers"),
        (with(lstm(1, 3), "/config/num_layers", json!(u64::MAX)).to_string(), "layers"),
        (lstm(2, 128).to_string(), "weights where the limit is 150000"),
        (with(generated::file("WaveNet", gated, 0.1), "/sample_rate", json!(96_000)).to_string(), "the limit is 4000"),
    ];
    for (text, cause) in cases {
        let error = read(&text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error:?} lacks {cause:?}");
    }
}

#[test]
fn a_huge_or_missing_file_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.nam");
    assert!(load(&path).unwrap_err().to_string().starts_with("cannot read"));
    std::fs::File::create(&path).unwrap().set_len(17_000_000).unwrap();
    assert!(load(&path).unwrap_err().to_string().contains("huge.nam: it is larger than the 16 MB"));
}

#[test]
fn damaged_files_are_refused_or_play_safely() {
    for file in [small(), lstm(2, 2), rare()] {
        let mut refused = 0;
        // Short weights leave more of the damage to the shape.
        let mut file = with(file, "/sample_rate", json!(8_000));
        file["weights"].as_array_mut().unwrap().iter_mut().for_each(|weight| {
            *weight = json!((weight.as_f64().unwrap() * 10.0).round() / 10.0);
        });
        for bytes in mangled_copies(file.to_string().as_bytes()).take(400) {
            match read(&crate::text_file::decode(&bytes)) {
                Ok(capture) => assert_plays_safely(&capture),
                Err(_) => refused += 1,
            }
        }
        assert!((200..400).contains(&refused), "{refused}");
    }
}

/// A wrong size that comes with the right number of weights gets past nam-rs's own check.
#[test]
fn any_size_in_a_shape_may_be_wrong() {
    fn numbers(value: &Value, pointer: String) -> Vec<String> {
        match value {
            Value::Object(map) => {
                map.iter().flat_map(|(key, inner)| numbers(inner, format!("{pointer}/{key}"))).collect()
            }
            Value::Array(items) => {
                (0..).zip(items).flat_map(|(at, item)| numbers(item, format!("{pointer}/{at}"))).collect()
            }
            _ => (value.is_u64() || value.is_boolean()).then_some(pointer).into_iter().collect(),
        }
    }
    let mut played = 0;
    for file in [small(), lstm(2, 2), rare()].map(|file| with(file, "/sample_rate", json!(8_000))) {
        for pointer in numbers(&file["config"], "/config".to_owned()) {
            for value in json!([0, 1, 2, 3, 8, 1_u64 << 40, u64::MAX, true, false]).as_array().unwrap() {
                let mut file = with(file.clone(), &pointer, value.clone());
                if let Err(CaptureError::Damaged(cause)) = read(&file.to_string())
                    && let Some(count) = cause.split("needs ").nth(1)
                {
                    file["weights"] =
                        (0..count.parse().unwrap()).map(|index: i32| 0.5 * f64::from(index).sin()).collect();
                }
                played += read(&file.to_string()).inspect(assert_plays_safely).iter().count();
            }
        }
    }
    assert!(played > 100, "{played}");
}

#[test]
fn a_stored_capture_comes_back_whole_from_under_six_characters_a_weight() {
    let metadata = json!({"name": "Süd = \"1\"", "gear_make": "Acme", "gear_type": "amp_cab"});
    for file in [with(generated::standard(), "/metadata", metadata), lstm(1, 3), rare()] {
        let (capture, weights) = (capture(&file), file["weights"].as_array().unwrap().len());
        let text = capture.to_text();
        let restored = Capture::from_text(&text).unwrap();
        assert!(restored == capture && restored.to_text() == text && restored.0.gain == capture.0.gain);
        assert!(weights < 1_000 || text.len() < 6 * weights);
    }
}

#[test]
fn damaged_stored_text_is_refused_or_plays_safely() {
    let text = capture(&with(small(), "/sample_rate", json!(8_000))).to_text();
    for end in 0..text.len() {
        assert_eq!(Capture::from_text(&text[..end]), Err(CaptureError::StoredDamaged));
    }
    let bytes = unseal(&text).unwrap();
    mangled_copies(&bytes)
        .take(400)
        .flat_map(|bytes| Capture::from_text(&seal(bytes)))
        .for_each(|capture| assert_plays_safely(&capture));
    assert_eq!(Capture::from_text(&seal([&[2], &bytes[1..]].concat())), Err(CaptureError::NewerVersion));
}
