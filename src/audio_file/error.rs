//! Why a file could not be read, in one line that says what to do about it.

use std::io;
use std::path::{Path, PathBuf};

use super::FORMATS;
use super::standard_input::LARGEST_GIB;
use crate::output_file::is_standard_input;

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {problem}", path.display())]
pub(crate) struct ReadError {
    path: PathBuf,
    problem: Problem,
}

impl ReadError {
    pub(super) fn new(path: &Path, problem: impl Into<Problem>) -> Self {
        Self {
            path: if is_standard_input(path) { "standard input".into() } else { path.to_owned() },
            problem: problem.into(),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("there is no such file; check the path")]
    Missing,
    #[error("it is a folder, a pipe or a device; give an audio file, or - for standard input")]
    NotAFile,
    #[error("it is a terminal; pipe audio into the command, or give a file")]
    NothingPiped,
    #[error("it could not be copied to the temporary folder ({0}); give a file")]
    NotCopied(io::Error),
    #[error("it reaches the limit of {LARGEST_GIB} GiB; give a file")]
    LargeStream,
    #[error("it is empty; export the audio again")]
    Empty,
    #[error("it is not {FORMATS} audio; convert it to one of these")]
    NotAudio,
    #[error("it has no sound track; choose another file")]
    NoSound,
    #[error("it has no index, as when a recording is broken off; copy it again, or repair it")]
    Unfinished,
    #[error("it is truncated, ending before its audio does; copy or export it again")]
    Truncated,
    #[error("it is damaged ({0}); copy or export it again")]
    Damaged(&'static str),
    #[error("{0} is not supported; convert it to WAV or FLAC")]
    Unsupported(String),
    #[error("its sample rate of {0} Hz is outside 1 to 768 kHz; resample it")]
    Rate(u32),
    #[error("it is longer than the limit of {}; cut out the part you need", describe_duration(*.0))]
    TooLong(f64),
    #[error("the folder holds no {FORMATS} files; choose another")]
    NoAudioInFolder,
    #[error("{0}")]
    System(io::Error),
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::Missing,
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::System(error),
        }
    }
}

fn describe_duration(seconds: f64) -> String {
    match seconds {
        7200.0.. => format!("{} hours", (seconds / 3600.0).floor()),
        120.0.. => format!("{} minutes", (seconds / 60.0).floor()),
        _ => format!("{} s", (seconds * 10.0).floor() / 10.0),
    }
}
