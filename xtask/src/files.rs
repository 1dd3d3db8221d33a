//! Bundles are a folder on some systems and a file on others. These take either.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use walkdir::WalkDir;

use crate::target::System;

/// Each file at or under `source`, in order, with its place if `source` stood at `destination`.
pub fn relocated(source: &Path, destination: &Path) -> Result<Vec<(PathBuf, PathBuf)>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(source).sort_by_file_name() {
        let path = entry?.into_path();
        if path.is_file() {
            let place = destination.iter().chain(path.strip_prefix(source)?).collect();
            files.push((path, place));
        }
    }
    Ok(files)
}

pub fn create_parent(path: &Path) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

/// With that system's line endings.
pub fn write_text(path: &Path, text: &str, system: System) -> Result<()> {
    let ending = if system == System::Windows { "\r\n" } else { "\n" };
    create_parent(path)?;
    fs::write(path, text.replace("\r\n", "\n").replace('\n', ending))
        .with_context(|| format!("cannot write {}", path.display()))
}

pub fn remove(path: &Path) -> Result<()> {
    let Ok(metadata) = path.symlink_metadata() else { return Ok(()) };
    let removal = if metadata.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removal.with_context(|| format!("cannot remove {}; close any program that uses it", path.display()))
}
