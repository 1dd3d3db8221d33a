//! Loads the user's impulse response from an audio file.

use std::path::{Path, PathBuf};

use crate::audio_file::{self, ReadError};
use crate::effects::response::{Response, ResponseError};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ResponseFileError {
    #[error(transparent)]
    Unreadable(#[from] ReadError),
    #[error("cannot use {}: {cause}", path.display())]
    Unusable { path: PathBuf, cause: ResponseError },
}

pub(crate) fn load(path: &Path) -> Result<Response, ResponseFileError> {
    let audio = audio_file::read(path, Response::LONGEST_RECORDING_SECONDS)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Response::from_recording(&name, audio.rate, audio.channels)
        .map_err(|cause| ResponseFileError::Unusable { path: path.to_owned(), cause })
}
