//! `-` as the name of an input.
//!
//! The stream is copied to a nameless temporary file, since an M4A has its index at the end and `harmony` reads twice.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::sync::OnceLock;

use super::error::Problem;

/// Four hours of stereo floats at 48 kHz take 5.2.
pub(super) const LARGEST_GIB: u64 = 8;
/// More than symphonia searches for the start of the audio.
const FIRST_CHECK_BYTES: u64 = 1 << 21;

/// All handles share one position, so only the newest may be read.
pub(super) fn open(check: impl Fn(File) -> Result<(), Problem>) -> Result<File, Problem> {
    static COPY: OnceLock<File> = OnceLock::new();
    if let Some(copy) = COPY.get() {
        return Ok(copy.try_clone()?);
    }
    if io::stdin().is_terminal() {
        return Err(Problem::NothingPiped);
    }
    let copy = copy(io::stdin().lock(), check)?;
    Ok(COPY.get_or_init(|| copy).try_clone()?)
}

/// `check` sees the copy each time that it has doubled, so that an endless stream can be refused early.
pub(super) fn copy(mut stream: impl Read, check: impl Fn(File) -> Result<(), Problem>) -> Result<File, Problem> {
    let mut copy = tempfile::tempfile().map_err(Problem::NotCopied)?;
    let mut wanted = FIRST_CHECK_BYTES;
    while io::copy(&mut stream.by_ref().take(wanted), &mut copy).map_err(Problem::NotCopied)? == wanted {
        // Any other problem may pass when the rest arrives.
        if let Err(problem @ (Problem::NotAudio | Problem::TooLong(_))) = check(copy.try_clone()?) {
            return Err(problem);
        }
        wanted = copy.seek(SeekFrom::End(0))?;
        if wanted >= LARGEST_GIB << 30 {
            return Err(Problem::LargeStream);
        }
    }
    Ok(copy)
}
