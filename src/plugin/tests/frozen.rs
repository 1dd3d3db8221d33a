//! What hosts and stored sounds rely on, against the samples in `tests/frozen/`.

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use serde_json::{Value, json};

use super::state::{packed, unpacked};
use super::*;
use crate::capture::{Capture, generated};
use crate::engine::StageId;
use crate::params::formats::{self, FIRST_FORMAT, FORMAT};
use crate::params::{self, Param, Values};
use crate::presets::Preset;
use crate::state::HostParams;

/// The samples of this format and the earlier ones are never written again. A release raises it to `FORMAT`.
const RELEASED_FORMAT: u64 = 1;

/// What Motion moves in the samples.
const TARGETS: [&str; 4] = ["partials.stretch", "drive.gain", "room.mix", "output.level"];

fn frozen(name: &str) -> String {
    std::fs::read_to_string(project_file(&format!("tests/frozen/{name}"))).unwrap()
}

fn frozen_state(format: u64) -> Value {
    serde_json::from_str(&frozen(&format!("state-{format}.json"))).unwrap()
}

fn opened(state: &Value) -> Host {
    let mut host = Host::new(Layout::MultiStereo, "");
    assert!(host.load(&packed(state)));
    host
}

fn saved_values(host: &mut Host) -> Values {
    let (saved, mut values) = (unpacked(&host.save()), Values::default());
    for param in params::all() {
        let value = saved["params"][&param.id].as_object().unwrap().values().next().unwrap();
        values.set(param, value.as_bool().map_or_else(|| value.as_f64().unwrap() as f32, f32::from));
    }
    values
}

/// The format's part of the host's list. Automation is stored as a share of the range, so each line has the values at
/// some shares too.
fn host_list(format: u64) -> String {
    let mut host = Host::new(Layout::Mono, "");
    let extension: PluginParams = host.extension();
    let plugin = host.instance.plugin_handle();
    let line = |(index, param): (u32, &Param)| {
        let mut buffer = ParamInfoBuffer::new();
        let info = extension.get_info(&plugin, index, &mut buffer).unwrap();
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_BYPASS), param.id == "output.bypass");
        let steps = param.kind.choices().map_or(4, |choices| choices.len() - 1);
        let values = (0..=steps).map(|step| info.max_value * step as f64 / steps as f64);
        let text =
            |value| String::from_utf8(extension.value_to_text(&plugin, info.id, value, &mut [0; 64]).unwrap().to_vec());
        let texts: Vec<String> = values.map(text).map(Result::unwrap).collect();
        let mut default = param.kind.write(param.default);
        if param.legacy_value != param.default {
            default += &format!(", but {} in earlier formats", param.kind.write(param.legacy_value));
        }
        format!("{} #{} = {default}: {}\n", param.id, info.id.get(), texts.join(", "))
    };
    (0..).zip(params::in_host_order()).filter(|(_, param)| param.format == format).map(line).collect()
}

#[test]
fn the_hosts_list_only_grows_at_its_end_and_keeps_every_id_default_range_curve_and_choice() {
    assert!(params::in_host_order().is_sorted_by_key(|param| param.format));
    for format in FIRST_FORMAT..=RELEASED_FORMAT {
        let (now, then) = (host_list(format), frozen(&format!("parameters-{format}.txt")));
        now.lines().zip(then.lines()).for_each(|(now, then)| assert_eq!(now, then));
        assert!(now == then, "format {format} is released, so new parameters need a higher `FORMAT`");
    }
}

#[test]
fn no_parameter_joins_a_host_group_of_an_earlier_format() {
    let mut formats = std::collections::HashMap::new();
    for param in params::in_host_order() {
        assert_eq!(*formats.entry(param.host_group()).or_insert(param.format), param.format, "{}", param.id);
    }
}

#[test]
fn no_host_group_sorts_before_the_one_that_was_first() {
    assert_eq!(params::all().iter().map(|param| param.host_group()).min().unwrap(), formats::FIRST_HOST_GROUP);
}

/// `tests/frozen_sound.rs` plays whichever it finds.
#[test]
fn every_released_format_has_its_sound_recorded() {
    for format in FIRST_FORMAT..=RELEASED_FORMAT {
        assert!(frozen(&format!("sound-{format}.txt")).contains("\n# dB: "), "format {format}");
    }
}

/// The samples of a format that is not released yet are the last one's, with each new parameter moved as well.
#[test]
fn the_newest_formats_samples_are_in_step_with_the_code() {
    let unlisted = params::in_host_order().into_iter().skip(formats::listed().count());
    let order = unlisted.fold(formats::HOST_ORDER.to_owned(), |order, param| order + &param.id + "\n");
    assert_generated("src/params/host_order.txt", &order);
    if FORMAT == RELEASED_FORMAT {
        return;
    }
    let mut preset = Preset::from_text(&frozen(&format!("preset-{RELEASED_FORMAT}.aliquot"))).unwrap();
    let mut state = frozen_state(RELEASED_FORMAT);
    for param in params::all().iter().filter(|param| param.format == FORMAT && !param.is_position()) {
        let (min, max) = param.kind.bounds();
        let moved = if param.default == max { min } else { max };
        state["params"][&param.id] = json!({"f32": moved});
        if param.in_presets {
            preset.values.set(param, moved);
        }
    }
    for (key, id) in params::TARGET_KEYS.into_iter().zip(TARGETS) {
        state["fields"][key] = id.into();
        preset.values.assign(&format!("{key}={id}")).unwrap();
    }
    // A stated loudness is stored as it stands, where a measured one would differ in its last digit between machines.
    let mut file = generated::small();
    file["metadata"] = json!({"name": "Sample", "gear_make": "Acme", "gear_type": "amp_cab", "loudness": -30});
    let capture = preset.capture.insert(generated::capture(&file));
    state["fields"][Capture::KEY] = capture.to_text().into();
    let state = unpacked(&opened(&state).save());
    let lines = |part: &str| {
        let entries = state[part].as_object().unwrap().iter().map(|(key, value)| format!("    \"{key}\": {value}"));
        format!("  \"{part}\": {{\n{}\n  }}", entries.collect::<Vec<_>>().join(",\n"))
    };
    let state = format!("{{\n  \"version\": {},\n{},\n{}\n}}\n", state["version"], lines("params"), lines("fields"));
    assert_generated(&format!("tests/frozen/parameters-{FORMAT}.txt"), &host_list(FORMAT));
    assert_generated(&format!("tests/frozen/preset-{FORMAT}.aliquot"), &preset.to_text());
    assert_generated(&format!("tests/frozen/state-{FORMAT}.json"), &state);
}

#[test]
fn the_state_of_every_format_opens_whole_and_is_saved_in_the_newest() {
    for format in FIRST_FORMAT..=FORMAT {
        let mut state = frozen_state(format);
        let saved = unpacked(&opened(&state).save());
        let stored = HostParams::default().stored;
        stored.load(&serde_json::from_value(state["fields"].clone()).unwrap());
        assert!(stored.take_problems().is_empty() && stored.responses().iter().all(Option::is_some));
        assert_eq!(stored.capture().is_some(), format > FIRST_FORMAT);
        state["fields"]["format"] = FORMAT.to_string().into();
        for part in ["params", "fields"] {
            for (key, value) in state[part].as_object().unwrap() {
                assert_eq!(saved[part][key], *value, "{key} of format {format}");
            }
        }
    }
}

#[test]
fn the_preset_of_every_format_opens_whole() {
    for format in FIRST_FORMAT..=FORMAT {
        let text = frozen(&format!("preset-{format}.aliquot"));
        let preset = Preset::from_text(&text).unwrap();
        let saved = preset.to_text();
        for line in text.lines().filter(|line| !line.starts_with("format") && !line.starts_with("order")) {
            assert!(saved.lines().any(|saved| saved == line), "lost from format {format}: {line}");
        }
        let named = text.lines().find_map(|line| line.strip_prefix("order = ")).unwrap();
        let order = Preset::from_text(&saved).unwrap().values.settings().order().map(StageId::id);
        let is_named = |id: &&str| named.split(", ").any(|name| name == *id);
        assert_eq!(order.into_iter().filter(is_named).collect::<Vec<_>>().join(", "), named);
    }
}

/// The samples run their stages backwards, so a newer stage that kept its default position would stand out.
#[test]
fn in_an_older_sound_newer_parameters_take_their_legacy_values_and_newer_stages_follow_their_predecessors() {
    let mut unnumbered = frozen_state(FIRST_FORMAT);
    unnumbered["fields"].as_object_mut().unwrap().remove("format").unwrap();
    let mut sounds = vec![(FIRST_FORMAT, saved_values(&mut opened(&unnumbered)))];
    for format in FIRST_FORMAT..FORMAT {
        let mut host = opened(&frozen_state(format));
        let preset = Preset::from_text(&frozen(&format!("preset-{format}.aliquot"))).unwrap();
        let saved_again =
            [saved_values(&mut opened(&unpacked(&host.save()))), Preset::from_text(&preset.to_text()).unwrap().values];
        sounds.extend([saved_values(&mut host), preset.values].into_iter().chain(saved_again).map(|one| (format, one)));
    }
    for (format, values) in sounds {
        for param in params::all().iter().filter(|param| param.format > format && !param.is_position()) {
            assert_eq!(values.get(param), param.legacy_value, "{} in format {format}", param.id);
        }
        let order = values.settings().order();
        assert_eq!(order[0], StageId::Room);
        for pair in StageId::ALL.windows(2).filter(|pair| params::position_of(pair[1]).format > format) {
            assert!(order.windows(2).any(|other| other == pair), "{pair:?} in {order:?}");
        }
    }
}

#[test]
fn what_a_sound_of_the_newest_format_leaves_out_has_its_default() {
    let state = json!({"params": {}, "fields": {"format": FORMAT.to_string()}});
    assert_eq!(saved_values(&mut opened(&state)), Values::default());
    assert_eq!(Preset::from_text(&format!("format = {FORMAT}")).unwrap().values, Values::default());
}
