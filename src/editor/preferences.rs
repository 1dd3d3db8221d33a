//! What the editor remembers for the user, in every project: the zoom, favourite presets and recent folders.
//!
//! All instances share the file, so each change starts by reading it again.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::size::{LEAST_ZOOM, MOST_ZOOM};
use crate::output_file::WriteError;
use crate::user_folder::UserFile;

pub(super) const FILE_NAME: &str = "settings.json";
const MOST_BYTES: u64 = 1_000_000;
const MOST_FOLDERS: usize = 24;

const ZOOM: &str = "zoom_percent";
const FAVOURITES: &str = "favourites";
const FOLDERS: &str = "recent_folders";

pub(super) struct Preferences(UserFile);

#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct RecentFolder {
    pub path: PathBuf,
    /// The title of the dialog that it was chosen in.
    pub purpose: String,
}

impl Preferences {
    /// It has the defaults until `read`.
    pub(super) fn in_folder(folder: Option<&Path>) -> Self {
        Self(UserFile::new(folder.map(|folder| folder.join(FILE_NAME)), MOST_BYTES))
    }

    pub(super) fn read(&mut self) {
        self.0.read();
    }

    pub(super) fn zoom(&self) -> f32 {
        self.0.get(ZOOM).map_or(1.0, |percent: f32| (percent.round() / 100.0).clamp(LEAST_ZOOM, MOST_ZOOM))
    }

    pub(super) fn set_zoom(&mut self, zoom: f32) -> Result<(), WriteError> {
        self.read();
        self.0.set(ZOOM, json!((100.0 * zoom).round() as u32))
    }

    /// Such as `factory/Bell` and `own/My rig`.
    pub(super) fn favourites(&self) -> Vec<String> {
        self.0.list(FAVOURITES)
    }

    pub(super) fn change_favourites(&mut self, change: impl FnOnce(&mut Vec<String>)) -> Result<(), WriteError> {
        self.read();
        let mut favourites = self.favourites();
        change(&mut favourites);
        favourites.sort();
        favourites.dedup();
        if favourites == self.favourites() { Ok(()) } else { self.0.set(FAVOURITES, json!(favourites)) }
    }

    /// The latest first.
    pub(super) fn recent_folders(&self) -> Vec<RecentFolder> {
        self.0.list(FOLDERS)
    }

    /// JSON cannot hold a path that is not Unicode, so that is not remembered.
    pub(super) fn remember_folder(&mut self, folder: RecentFolder) -> Result<(), WriteError> {
        self.read();
        let mut folders = self.recent_folders();
        if folder.path.to_str().is_none() || folders.first() == Some(&folder) {
            return Ok(());
        }
        folders.retain(|other| *other != folder);
        folders.insert(0, folder);
        folders.truncate(MOST_FOLDERS);
        self.0.set(FOLDERS, json!(folders))
    }
}
