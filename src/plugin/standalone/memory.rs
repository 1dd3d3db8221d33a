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

const DEVICES: &str = "devices";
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

    pub(super) fn devices(&self) -> Devices {
        self.file.get(DEVICES).unwrap_or_default()
    }

    /// Without a state that can be read, the instance stays fresh.
    pub(super) fn restore_sound(&mut self, host: &HostParams) {
        if let Some(state) = self.file.get::<PluginState>(STATE) {
            host.set_values(&values_in(&state));
            host.deserialize_fields(&state.fields);
        }
        self.kept = Some((host.values(), host.serialize_fields()));
    }

    /// Writes only what has changed.
    pub(super) fn keep(&mut self, devices: &Devices, host: &HostParams) -> Result<(), WriteError> {
        if *devices != self.devices() {
            self.file.set(DEVICES, json!(devices))?;
        }
        let present = (host.values(), host.serialize_fields());
        if self.kept.as_ref() != Some(&present) {
            let (values, fields) = &present;
            let params = params::all().iter().map(|param| (param.id.clone(), ParamValue::F32(values.get(param))));
            let version = env!("CARGO_PKG_VERSION").to_owned();
            self.file.set(STATE, json!(PluginState { version, params: params.collect(), fields: fields.clone() }))?;
            self.kept = Some(present);
        }
        Ok(())
    }
}
