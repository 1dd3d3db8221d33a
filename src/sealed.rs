//! Bytes as one line of text that shows any damage: Base64 of the bytes and their 32-bit FNV-1a hash, low byte first.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

pub(crate) fn seal(mut bytes: Vec<u8>) -> String {
    bytes.extend(hash(&bytes).to_le_bytes());
    STANDARD.encode(bytes)
}

/// White space is ignored, so the text may have been wrapped.
pub(crate) fn unseal(text: &str) -> Option<Vec<u8>> {
    let mut bytes = STANDARD.decode(text.split_whitespace().collect::<String>()).ok()?;
    let stored_hash = bytes.split_off(bytes.len().checked_sub(size_of::<u32>())?);
    (stored_hash == hash(&bytes).to_le_bytes()).then_some(bytes)
}

pub(crate) fn hash(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
