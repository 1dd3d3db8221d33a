//! Finds the audio files in a folder.

use std::fs::DirEntry;
use std::path::{Path, PathBuf};

use super::error::{Problem, ReadError};
use crate::output_file::is_standard_input;

const EXTENSIONS: [&str; 21] = [
    "wav", "wave", "bwf", "rf64", "amb", "aif", "aiff", "aifc", "caf", "flac", "mp3", "aac", "m4a", "m4b", "m4r",
    "mp4", "m4v", "mov", "3gp", "ogg", "oga",
];

pub(crate) fn has_audio_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// Such as the `._` files of macOS, and the `$RECYCLE.BIN` of Windows.
pub(crate) fn is_hidden(entry: &DirEntry) -> bool {
    #[cfg(windows)]
    {
        use std::os::windows::fs::MetadataExt;
        use windows_sys::Win32::Storage::FileSystem::FILE_ATTRIBUTE_HIDDEN;
        if entry.metadata().is_ok_and(|facts| facts.file_attributes() & FILE_ATTRIBUTE_HIDDEN != 0) {
            return true;
        }
    }
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// The audio files directly in `folder`, by name, without the hidden ones.
fn list_folder(folder: &Path) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(|error| ReadError::new(folder, error))? {
        let entry = entry.map_err(|error| ReadError::new(folder, error))?;
        let path = entry.path();
        if has_audio_extension(&path) && !is_hidden(&entry) && !path.is_dir() {
            files.push(path);
        }
    }
    files.sort_by_cached_key(|path| (path.to_string_lossy().to_lowercase(), path.clone()));
    Ok(files)
}

/// Replaces each folder among `paths` with its audio files. A folder with none is an error.
pub(crate) fn expand_folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>, ReadError> {
    let mut files = Vec::new();
    for path in paths {
        let found = if path.is_dir() && !is_standard_input(path) { list_folder(path)? } else { vec![path.clone()] };
        if found.is_empty() {
            return Err(ReadError::new(path, Problem::NoAudioInFolder));
        }
        files.extend(found);
    }
    Ok(files)
}
