//! Text from a file, however an editor saved it.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::output_file::open_input;

/// `None` if the file is larger than that.
pub(crate) fn read(path: &Path, largest_mb: u64) -> io::Result<Option<String>> {
    let (file, limit, mut bytes) = (open_input(path)?, largest_mb * 1_000_000, Vec::new());
    // A pipe states no length, so reading is bounded too.
    let is_too_large = path.metadata().is_ok_and(|file| file.len() > limit)
        || file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit;
    Ok((!is_too_large).then(|| decode(&bytes)))
}

/// Every line of the result ends in a bare line feed.
pub(crate) fn decode(bytes: &[u8]) -> String {
    // Presets and captures start with ASCII, so UTF-16 without a byte-order mark shows in its zero bytes. Only names
    // and comments can hold anything else, so taking an old code page for the western one cannot change the sound.
    let unmarked = || match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(), 0));
    let text = encoding.decode_without_bom_handling(&bytes[mark..]).0;
    text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']).replace("\r\n", "\n").replace('\r', "\n")
}
