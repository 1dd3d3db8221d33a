//! The user's presets on disk.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::text::renamed;
use super::{Preset, PresetError, factory};
use crate::output_file::{OutputFolder, WriteError, is_standard_input, open_input, write_whole};
use crate::params::bare;
use crate::text_file::{self, decode};
use crate::user_folder;

pub(crate) const EXTENSION: &str = "aliquot";

/// Two responses of 10 s in stereo at 192 kHz take about 42 MB.
pub(super) const LARGEST_MB: u64 = 400;

/// In bytes, with room for the extension under the 255 that file systems allow.
const LONGEST_FILE_NAME: usize = 200;

const WINDOWS_DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"];

/// A preset's words and parameters come before its files, and fit in this many bytes.
const HEADING_BYTES: u64 = 32_000;

fn read_text(path: &Path) -> Result<String, PresetError> {
    text_file::read(path, LARGEST_MB)
        .map_err(|cause| PresetError::Unreadable { path: path.to_owned(), cause })?
        .ok_or_else(|| PresetError::TooLarge(path.to_owned()))
}

/// A preset without a name takes its file's.
pub(crate) fn load(path: &Path) -> Result<Preset, PresetError> {
    let mut preset =
        Preset::from_text(&read_text(path)?).map_err(|cause| PresetError::Broken { path: path.to_owned(), cause })?;
    if preset.name.is_empty() {
        preset.name = stem(path);
    }
    Ok(preset)
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// A folder of preset files. It is made when the first preset is saved.
#[derive(Debug, Clone)]
pub(crate) struct Library {
    pub folder: PathBuf,
}

impl Library {
    pub(crate) fn of_user() -> Result<Self, PresetError> {
        Ok(Self { folder: user_folder::find().ok_or(PresetError::NoFolder)?.join("presets") })
    }

    /// By name. A broken file is listed too, and says what is wrong when it is loaded.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let entries = self.folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let is_preset = |path: &PathBuf| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
                && !stem(path).starts_with('.')
        };
        let mut files: Vec<PathBuf> = entries.filter(is_preset).collect();
        files.sort_by_key(|path| stem(path).to_lowercase());
        files
    }

    /// A preset without its files, from the start of its text. A file that was renamed by hand goes by that name.
    pub(crate) fn heading(&self, path: &Path) -> Preset {
        let mut bytes = Vec::new();
        // A pipe would never answer. Whatever else is wrong with a file is told when it is loaded.
        if path.is_file() {
            let _ = open_input(path).and_then(|file| file.take(HEADING_BYTES).read_to_end(&mut bytes));
        }
        let mut preset = Preset::skim(&decode(&bytes));
        if preset.name.is_empty() || self.path_for(&preset.name) != path {
            preset.name = stem(path);
        }
        preset
    }

    /// Where `save` puts a preset of this name. The file's name is one that every platform allows.
    pub(crate) fn path_for(&self, name: &str) -> PathBuf {
        let safe = name.replace(|c: char| c.is_control() || r#"<>:"/\|?*"#.contains(c), "_");
        let safe = safe[..safe.floor_char_boundary(LONGEST_FILE_NAME)].trim_matches(['.', ' ']);
        let first_word = safe.split('.').next().unwrap_or(safe).to_uppercase();
        let is_reserved = safe.is_empty() || WINDOWS_DEVICES.contains(&first_word.trim_end_matches(char::is_numeric));
        self.folder.join(format!("{}{safe}.{EXTENSION}", if is_reserved { "_" } else { "" }))
    }

    /// Replaces the file at `path_for` in one step.
    pub(crate) fn save(&self, preset: &Preset) -> Result<PathBuf, PresetError> {
        if preset.name.trim().is_empty() {
            return Err(PresetError::Nameless);
        }
        let (_folder, path) = (OutputFolder::create(&self.folder)?, self.path_for(&preset.name));
        write_whole(&path, preset.to_text().as_bytes())?;
        Ok(path)
    }

    /// Changes the file's name and its `name` line, and nothing else in it. It never replaces another preset.
    pub(crate) fn rename(&self, path: &Path, name: &str) -> Result<PathBuf, PresetError> {
        if name.trim().is_empty() {
            return Err(PresetError::Nameless);
        }
        let (text, new_path) = (renamed(&read_text(path)?, name), self.path_for(name));
        // Where a file system ignores case, the file itself answers to a name that differs only in that.
        let is_itself =
            stem(path).to_lowercase() == stem(&new_path).to_lowercase() && !self.files().contains(&new_path);
        if new_path != path && new_path.exists() && !is_itself {
            return Err(PresetError::Taken(name.to_owned()));
        }
        std::fs::rename(path, &new_path).map_err(|cause| WriteError::new(&new_path, cause))?;
        write_whole(&new_path, text.as_bytes())?;
        Ok(new_path)
    }

    pub(crate) fn delete(path: &Path) -> Result<(), PresetError> {
        std::fs::remove_file(path).map_err(|cause| PresetError::Undeletable { path: path.to_owned(), cause })
    }

    /// A file's path, or the name of one of the user's presets or else of a factory preset. Names ignore case, spaces
    /// and hyphens.
    pub(crate) fn find(library: Option<&Self>, wanted: &Path) -> Result<Preset, PresetError> {
        if is_standard_input(wanted) || (wanted.exists() && !wanted.is_dir()) {
            return load(wanted);
        }
        let name = wanted.to_string_lossy();
        let files = library.map(Self::files).unwrap_or_default();
        if let Some(path) = files.iter().find(|path| bare(&stem(path)) == bare(&name)) {
            return load(path);
        }
        let mut own = files.iter().filter_map(|path| load(path).ok());
        own.find(|preset| bare(&preset.name) == bare(&name)).map_or_else(|| Self::built_in(&name), Ok)
    }

    pub(crate) fn built_in(name: &str) -> Result<Preset, PresetError> {
        let preset = factory().iter().find(|preset| bare(&preset.name) == bare(name));
        preset.cloned().ok_or_else(|| PresetError::Unknown(name.to_owned()))
    }
}
