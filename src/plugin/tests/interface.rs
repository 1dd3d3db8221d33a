//! What hosts and stored projects rely on. The samples under `tests/frozen/` are never edited.

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use serde_json::Value;

use super::state::{packed, unpacked};
use super::*;
use crate::params;

#[test]
fn the_bundle_holds_multi_and_then_plain_aliquot() {
    let entry = host::entry();
    let plugins = entry.get_plugin_factory().unwrap().plugin_descriptors();
    let names: Vec<_> = plugins.map(|plugin| (plugin.id().unwrap(), plugin.name().unwrap())).collect();
    assert_eq!(names, [(c"aliquot.multi", c"Aliquot Multi"), (c"aliquot.plain", c"Aliquot")]);
}

/// Hosts store automation as a share of the range, so the value at each share must stay too.
#[test]
fn every_released_parameter_keeps_its_id_default_range_curve_and_choices() {
    let mut host = Host::new(Layout::Mono, "");
    let extension: PluginParams = host.extension();
    let plugin = host.instance.plugin_handle();
    let mut lines = Vec::new();
    for param in params::all() {
        let mut buffer = ParamInfoBuffer::new();
        let info = extension.get_info(&plugin, param.index as u32, &mut buffer).unwrap();
        assert_eq!(info.flags.contains(ParamInfoFlags::IS_BYPASS), param.id == "output.bypass");
        let steps = param.kind.choices().map_or(4, |choices| choices.len() - 1);
        let values = (0..=steps).map(|step| info.max_value * step as f64 / steps as f64);
        let text =
            |value| String::from_utf8(extension.value_to_text(&plugin, info.id, value, &mut [0; 64]).unwrap().to_vec());
        let texts: Vec<String> = values.map(text).map(Result::unwrap).collect();
        lines.push(format!(
            "{} #{} = {}: {}",
            param.id,
            info.id.get(),
            param.kind.write(param.default),
            texts.join(", ")
        ));
    }
    for frozen in include_str!("../../../tests/frozen/parameters-1.txt").lines() {
        assert!(lines.iter().any(|line| line == frozen), "this has changed: {frozen}");
    }
}

#[test]
fn the_frozen_state_of_format_1_opens_whole() {
    let text = include_str!("../../../tests/frozen/state-1.json");
    let (frozen, mut host): (Value, _) = (serde_json::from_str(text).unwrap(), Host::new(Layout::MultiStereo, ""));
    assert!(host.load(&packed(&text)));
    let saved = unpacked(&host.save());
    for part in ["params", "fields"] {
        for (key, value) in frozen[part].as_object().unwrap() {
            assert_eq!(saved[part][key], *value, "{key}");
        }
    }
    let stored = crate::state::HostParams::default().stored;
    stored.load(&serde_json::from_value(frozen["fields"].clone()).unwrap());
    assert!(stored.take_problems().is_empty() && stored.responses().iter().all(Option::is_some));
}

#[test]
fn remote_control_pages_start_with_performance_and_reach_every_stage_parameter() {
    let mut host = Host::new(Layout::Mono, "");
    let (extension, mut pages) = (host.extension::<PluginRemoteControls>(), Vec::new());
    let plugin = host.instance.plugin_handle();
    for index in 0..extension.count(&plugin) {
        pages.push(extension.get(&plugin, index, &mut RemoteControlsPageBuffer::new()).unwrap().param_ids);
    }
    assert!(pages[0][0] == Some(host.clap_id("partials.stretch")) && pages[0].iter().all(Option::is_some));
    for param in params::all().iter().filter(|param| param.stage.is_some()) {
        assert!(pages.as_flattened().contains(&Some(host.clap_id(&param.id))), "{}", param.id);
    }
}
