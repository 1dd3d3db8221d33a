//! Where the samples are in an AIFF or AIFC file, and how they are stored.

use std::fs::File;

use super::chunks::ByteOrder::{Big, Little};
use super::chunks::{Chunk, Chunks, is_placeholder};
use super::error::Problem;
use super::pcm::{Encoding, Layout};

/// The offset and block size at the start of the sound chunk.
const SOUND_HEADER_BYTES: u64 = 8;

pub(super) fn layout(file: &File, names_its_encoding: bool) -> Result<Layout, Problem> {
    let mut chunks = Chunks::new(file, Big)?;
    let (mut common, mut sound) = (None, None);
    let (common, sound) = loop {
        let chunk = chunks.next()?;
        match &chunk.name {
            b"COMM" => common = Some(chunk),
            b"SSND" => sound = Some(chunk),
            _ => {}
        }
        match (common, sound) {
            (Some(common), Some(sound)) => break (common, sound),
            incomplete => (common, sound) = incomplete,
        }
    };

    let mut layout = describe(&common, if names_its_encoding { &common.head[18..22] } else { b"NONE" })?;
    let skipped = SOUND_HEADER_BYTES + Big.number(&sound.head[..4]);
    layout.start = sound.start + skipped;
    let available = chunks.file_size.saturating_sub(layout.start);
    let never_set = sound.size == 0 || (sound.size > available && is_placeholder(sound.size));
    layout.size = if never_set { available } else { sound.size.saturating_sub(skipped) };
    Ok(layout)
}

fn describe(common: &Chunk, encoding_name: &[u8]) -> Result<Layout, Problem> {
    let channels = Big.number(&common.head[..2]) as usize;
    let stated_bytes = (Big.number(&common.head[6..8]) as usize).div_ceil(8);
    let (encoding, sample_bytes, order) = match encoding_name.to_ascii_lowercase().as_slice() {
        b"none" | b"twos" => (Encoding::Signed, stated_bytes, Big),
        b"sowt" => (Encoding::Signed, stated_bytes, Little),
        b"in24" => (Encoding::Signed, 3, Big),
        b"42ni" => (Encoding::Signed, 3, Little),
        b"in32" => (Encoding::Signed, 4, Big),
        b"23ni" => (Encoding::Signed, 4, Little),
        b"raw " => (Encoding::Unsigned, 1, Big),
        b"fl32" => (Encoding::Float, 4, Big),
        b"fl64" => (Encoding::Float, 8, Big),
        b"alaw" => (Encoding::ALaw, 1, Big),
        b"ulaw" => (Encoding::MuLaw, 1, Big),
        _ => return Err(Problem::Unsupported(format!("AIFC compression `{}`", encoding_name.escape_ascii()))),
    };
    let rate = extended_float(&common.head[8..18]).round() as u32;
    Ok(Layout { rate, channels, encoding, sample_bytes, order, start: 0, size: 0 })
}

/// A positive 80-bit float: a biased exponent, then a 64-bit mantissa with its leading one.
fn extended_float(bytes: &[u8]) -> f64 {
    const EXPONENT_BIAS: f64 = 16383.0;
    Big.number(&bytes[2..]) as f64 * (Big.number(&bytes[..2]) as f64 - EXPONENT_BIAS - 63.0).exp2()
}
