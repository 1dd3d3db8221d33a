//! What hosts find in the bundle.

use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};

use super::*;
use crate::params;

#[test]
fn the_bundle_holds_multi_and_then_plain_aliquot() {
    let entry = host::entry();
    let plugins = entry.get_plugin_factory().unwrap().plugin_descriptors();
    let names: Vec<_> = plugins.map(|plugin| (plugin.id().unwrap(), plugin.name().unwrap())).collect();
    assert_eq!(names, [(c"aliquot.multi", c"Aliquot Multi"), (c"aliquot.plain", c"Aliquot")]);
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
