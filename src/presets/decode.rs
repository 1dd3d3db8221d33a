//! Text from a file, however an editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Every line of the result ends in a bare line feed.
pub(super) fn decode(bytes: &[u8]) -> String {
    // A preset starts with ASCII, so UTF-16 without a byte-order mark shows in its zero bytes. Only names and comments
    // can hold anything else, so taking an old code page for the western one cannot change the sound.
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
