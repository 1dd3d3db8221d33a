//! A line in the list of presets.

use std::path::PathBuf;

use crate::presets::{self, Preset, PresetError};

pub(super) struct Entry {
    pub name: String,
    pub category: &'static str,
    pub about: &'static str,
    pub source: Source,
}

pub(super) enum Source {
    Factory(&'static Preset),
    File(PathBuf),
}

impl Entry {
    pub(super) fn read(&self) -> Result<Preset, PresetError> {
        match &self.source {
            Source::Factory(preset) => Ok((*preset).clone()),
            Source::File(path) => presets::load(path),
        }
    }
}
