//! What the application keeps between runs: its devices, and the state that a DAW would keep in a project.

use std::collections::BTreeMap;
use std::path::Path;

use nice_plug::plugin::{ParamValue, PluginState};
use nice_plug::prelude::Params;
use serde_json::json;

use super::devices::Devices;
use crate::output_file::WriteError;
use crate::params::{self, Values};
use crate::state::{HostParams, values_in};
use crate::user_folder::UserFile;

pub(super) const FILE_NAME: &str = "standalone.json";
/// As for a preset, which holds the same files.
const MOST_BYTES: u64 = 400_000_000;

/// Those of the back end that was last chosen.
const DEVICES: &str = "devices";
const EARLIER_DEVICES: &str = "earlier_devices";
const STATE: &str = "state";

pub(super) struct Memory {
    file: UserFile,
    /// As last restored or written.
    kept: Option<(Values, BTreeMap<String, String>)>,
}

impl Memory {
    pub(super) fn in_folder(folder: Option<&Path>) -> Self {
        let mut file = UserFile::new(folder.map(|folder| folder.join(FILE_NAME)), MOST_BYTES);
        file.read();
        Self { file, kept: None }
    }

    /// Each back end's, the latest first.
    pub(super) fn devices(&self) -> Vec<Devices> {
        let all = self.file.get::<Devices>(DEVICES).into_iter().chain(self.file.list(EARLIER_DEVICES));
        all.filter(|devices| !devices.is_empty()).collect()
    }

    /// Without a state that can be read, the instance stays fresh.
    pub(super) fn restore_sound(&mut self, host: &HostParams) {
        if let Some(state) = self.file.get::<PluginState>(STATE) {
            host.set_values(&values_in(&state));
            host.deserialize_fields(&state.fields);
        }
        self.kept = Some((host.values(), host.serialize_fields()));
    }

    /// Writes only what has changed, into the file as it now is.
    pub(super) fn keep(&mut self, devices: Option<&[Devices]>, host: &HostParams) -> Result<(), WriteError> {
        if let Some(devices) = devices.filter(|&devices| devices != self.devices()) {
            self.file.read();
            self.file.set(EARLIER_DEVICES, json!(devices.get(1..).unwrap_or_default()))?;
            self.file.set(DEVICES, json!(devices.first().cloned().unwrap_or_default()))?;
        }
        let present = (host.values(), host.serialize_fields());
        if self.kept.as_ref() != Some(&present) {
            let (values, fields) = &present;
            let params = params::all().iter().map(|param| (param.id.clone(), ParamValue::F32(values.get(param))));
            let version = env!("CARGO_PKG_VERSION").to_owned();
            self.file.read();
            self.file.set(STATE, json!(PluginState { version, params: params.collect(), fields: fields.clone() }))?;
            self.kept = Some(present);
        }
        Ok(())
    }
}
