//! What a file is wanted for, and which files in a folder will do.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::places;
use crate::audio_file::{has_audio_extension, is_hidden};
use crate::capture;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FileRequest {
    pub title: &'static str,
    pub goal: Goal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    ReadAudio,
    ReadCapture,
    /// With this name suggested, and its extension supplied.
    Write(&'static str),
    /// With this name suggested.
    MakeFolder(&'static str),
}

/// Whether it is a file, and its name.
pub(super) type Entry = (bool, OsString);

impl FileRequest {
    /// Whether it reads files of this kind.
    pub(crate) fn takes(self, path: &Path) -> bool {
        match self.goal {
            Goal::ReadAudio => has_audio_extension(path),
            Goal::ReadCapture => path.extension().is_some_and(|typed| typed.eq_ignore_ascii_case(capture::EXTENSION)),
            Goal::Write(_) | Goal::MakeFolder(_) => false,
        }
    }

    /// The folders, and then the files of its kind. Hidden ones are left out. A network folder may take long to answer.
    pub(crate) fn list(self, folder: &Path) -> std::io::Result<Vec<Entry>> {
        if places::is_above_drives(folder) {
            return Ok(places::drives().into_iter().map(|drive| (false, drive)).collect());
        }
        let is_wanted = |path: &Path| match self.goal {
            Goal::Write(name) => path.extension().is_some() && path.extension() == Path::new(name).extension(),
            _ => self.takes(path),
        };
        let visible = folder.read_dir()?.flatten().filter(|entry| !is_hidden(entry));
        let entries = visible.map(|entry| (!entry.path().is_dir(), entry.file_name()));
        let mut entries: Vec<Entry> =
            entries.filter(|(is_file, name)| !is_file || is_wanted(Path::new(name))).collect();
        entries.sort_by_cached_key(|(is_file, name)| (*is_file, list_order(name)));
        Ok(entries)
    }
}

/// It ignores case, and puts "Gain 2" before "Gain 10".
pub(crate) fn list_order(name: &OsStr) -> (Vec<u8>, OsString) {
    let (lower, mut key) = (name.to_string_lossy().to_lowercase(), Vec::new());
    for run in lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let padding = if run[0].is_ascii_digit() { 12_usize.saturating_sub(run.len()) } else { 0 };
        key.extend(std::iter::repeat_n(&b'0', padding).chain(run));
    }
    (key, name.to_owned())
}
