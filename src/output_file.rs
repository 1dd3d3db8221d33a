//! Files that appear whole or not at all, and never in the place of an input.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: String,
}

impl WriteError {
    pub(crate) fn new(path: &Path, cause: impl ToString) -> Self {
        Self { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Written beside its destination, and moved there by `finish`. Dropping it leaves nothing behind.
pub(crate) struct OutputFile {
    draft: NamedTempFile,
    path: PathBuf,
}

impl OutputFile {
    pub(crate) fn create(path: &Path) -> Result<Self, WriteError> {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(WriteError::new(path, "its folder does not exist; create it first"));
        }
        // Renaming over a folder fails late, and renaming over a device would replace it.
        if path.exists() && !path.is_file() {
            return Err(WriteError::new(path, "it is a folder or a device; give a file name"));
        }
        let draft = tempfile::Builder::new()
            .prefix(".aliquot-")
            // Plain creation gives the user's usual permissions, where a temporary file is private.
            .make_in(folder, |draft| File::options().read(true).write(true).create_new(true).open(draft))
            .map_err(|error| WriteError::new(path, error))?;
        Ok(Self { draft, path: path.to_owned() })
    }

    /// A handle to write through. Flush any buffer around it before `finish`.
    pub(crate) fn handle(&self) -> Result<File, WriteError> {
        self.draft.as_file().try_clone().map_err(|error| self.error(error))
    }

    pub(crate) fn error(&self, cause: impl ToString) -> WriteError {
        WriteError::new(&self.path, cause)
    }

    pub(crate) fn finish(self) -> Result<(), WriteError> {
        let Self { draft, path } = self;
        let mut draft = draft.into_temp_path();
        // On Windows, `persist` fails on a path of more than 260 characters.
        std::fs::rename(&draft, &path).map_err(|error| WriteError::new(&path, error))?;
        draft.disable_cleanup(true);
        Ok(())
    }
}

/// Replaces the file at `path` in one step, once `bytes` are safely on the disk.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    let output = OutputFile::create(path)?;
    let store = |mut file: &File| -> io::Result<()> {
        file.write_all(bytes)?;
        file.sync_all()
    };
    store(output.draft.as_file()).map_err(|error| output.error(error))?;
    output.finish()
}

pub(crate) fn is_standard_input(input: &Path) -> bool {
    input.as_os_str() == "-"
}

/// For an input that is read once, from its start to its end.
pub(crate) fn open_input(input: &Path) -> io::Result<Box<dyn Read>> {
    Ok(if is_standard_input(input) { Box::new(io::stdin()) } else { Box::new(File::open(input)?) })
}

/// Refuses an output that is the input, under any spelling of its path.
pub(crate) fn protect_input(input: &Path, output: &Path) -> Result<(), WriteError> {
    let is_input = if is_standard_input(input) {
        // Opening a pipe would wait for its writer.
        output.is_file()
            && matches!((Handle::stdin(), Handle::from_path(output)), (Ok(read), Ok(written)) if read == written)
    } else {
        matches!((input.canonicalize(), output.canonicalize()), (Ok(read), Ok(written)) if read == written)
    };
    if is_input { Err(WriteError::new(output, "it is also an input; choose another name")) } else { Ok(()) }
}

/// A folder for results. If it had to be created and is still empty when dropped, it is removed again.
pub(crate) struct OutputFolder {
    /// Innermost first.
    created: Vec<PathBuf>,
}

impl OutputFolder {
    pub(crate) fn create(path: &Path) -> Result<Self, WriteError> {
        if path.exists() && !path.is_dir() {
            return Err(WriteError::new(path, "it is a file; give a folder"));
        }
        let missing = path.ancestors().take_while(|folder| !folder.as_os_str().is_empty() && !folder.exists());
        let folder = Self { created: missing.map(Path::to_owned).collect() };
        std::fs::create_dir_all(path).map_err(|error| WriteError::new(path, error))?;
        Ok(folder)
    }
}

impl Drop for OutputFolder {
    fn drop(&mut self) {
        // This fails, as it should, on a folder that holds anything.
        let _ = self.created.iter().try_for_each(std::fs::remove_dir);
    }
}
