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

/// Of more than two channels, as in an ambisonic or a true-stereo response, it takes the first.
pub(crate) fn load(path: &Path) -> Result<Response, ResponseFileError> {
    let mut audio = audio_file::read(path, Response::LONGEST_SECONDS.into())?;
    if audio.channels.len() > 2 {
        audio.channels.truncate(1);
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Response::new(&name, audio.rate, audio.channels)
        .map_err(|cause| ResponseFileError::Unusable { path: path.to_owned(), cause })
}
