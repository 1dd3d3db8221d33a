//! A folder of files that appear together or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::output_file::{OutputFolder, WriteError, protect_input};

/// Files wait in a hidden folder inside their destination until `finish`.
pub(super) struct FileSet {
    // Declared first so that it is removed first.
    drafts: TempDir,
    _folder: OutputFolder,
    path: PathBuf,
    names: Vec<String>,
}

impl FileSet {
    /// Checks that all of `names` can be written without harm to `input`.
    pub(super) fn create(path: &Path, names: Vec<String>, input: Option<&Path>) -> Result<Self, WriteError> {
        for file in names.iter().map(|name| path.join(name)) {
            input.map(|input| protect_input(input, &file)).transpose()?;
            if file.exists() && !file.is_file() {
                return Err(WriteError::new(&file, "a folder has that name; move it, or choose another folder"));
            }
        }
        let folder = OutputFolder::create(path)?;
        let drafts = TempDir::with_prefix_in(".aliquot-", path).map_err(|error| WriteError::new(path, error))?;
        Ok(Self { drafts, _folder: folder, path: path.to_owned(), names })
    }

    pub(super) fn draft(&self, name: &str) -> PathBuf {
        self.drafts.path().join(name)
    }

    /// Returns the names of the other files that lie beside the new ones.
    pub(super) fn finish(self) -> Result<Vec<String>, WriteError> {
        for name in &self.names {
            let file = self.path.join(name);
            fs::rename(self.draft(name), &file).map_err(|error| WriteError::new(&file, error))?;
        }
        let present = self.path.read_dir().into_iter().flatten().flatten();
        let names = present.filter_map(|entry| entry.file_name().into_string().ok());
        Ok(names.filter(|name| !self.names.contains(name)).collect())
    }
}
