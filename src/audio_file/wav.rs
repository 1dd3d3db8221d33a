//! Where the samples are in a WAV file (RIFF, RIFX, RF64 or BW64), and how they are stored.

use std::fs::File;

use super::chunks::{ByteOrder, Chunk, Chunks, FORM_HEADER_BYTES, is_placeholder};
use super::error::Problem;
use super::pcm::{Encoding, Layout};

const INTEGER: u64 = 1;
pub(super) const FLOAT: u64 = 3;
const A_LAW: u64 = 6;
const MU_LAW: u64 = 7;
const EXTENSIBLE: u64 = 0xfffe;

/// `None` for a compressed file, such as ADPCM.
pub(super) fn layout(file: &File, form: &[u8; FORM_HEADER_BYTES]) -> Result<Option<Layout>, Problem> {
    let order = if form.starts_with(b"RIFX") { ByteOrder::Big } else { ByteOrder::Little };
    let mut chunks = Chunks::new(file, order)?;
    let (mut form_size, mut long_data_size) = (order.number(&form[4..8]), None);
    let (mut format, mut data) = (None, None);
    let (format, data) = loop {
        let chunk = chunks.next()?;
        match &chunk.name {
            b"ds64" => {
                form_size = order.number(&chunk.head[..8]);
                long_data_size = Some(order.number(&chunk.head[8..16]));
            }
            b"fmt " => format = Some(chunk),
            b"data" => data = Some(chunk),
            _ => {}
        }
        match (format, data) {
            (Some(format), Some(data)) => break (format, data),
            incomplete => (format, data) = incomplete,
        }
    };

    let available = chunks.file_size.saturating_sub(data.start);
    let size = long_data_size.unwrap_or(data.size);
    let never_set = match size {
        // A file with no samples may still have more chunks, but then the form's size counts them.
        0 => form_size.saturating_add(8) != chunks.file_size,
        _ if long_data_size.is_some() => size == u64::MAX,
        _ => size > available && is_placeholder(size),
    };
    describe(&format, order, data.start, if never_set { available } else { size })
}

fn describe(format: &Chunk, order: ByteOrder, start: u64, size: u64) -> Result<Option<Layout>, Problem> {
    let field = |offset: usize, bytes: usize| order.number(&format.head[offset..offset + bytes]);
    let tag = if field(0, 2) == EXTENSIBLE { field(24, 4) } else { field(0, 2) };
    let (channels, frame_bytes, bits) = (field(2, 2) as usize, field(12, 2) as usize, field(14, 2) as usize);
    let sample_bytes = frame_bytes.checked_div(channels).unwrap_or(0).max(bits.div_ceil(8));
    let encoding = match tag {
        INTEGER if sample_bytes == 1 => Encoding::Unsigned,
        // ALSA's recorder puts 24 bits at the low end of 32, where the standard has them at the top.
        INTEGER if (bits, sample_bytes) == (24, 4) && field(0, 2) != EXTENSIBLE => Encoding::Signed24In32,
        INTEGER => Encoding::Signed,
        FLOAT => Encoding::Float,
        A_LAW => Encoding::ALaw,
        MU_LAW => Encoding::MuLaw,
        _ => return Ok(None),
    };
    Ok(Some(Layout { rate: field(4, 4) as u32, channels, encoding, sample_bytes, order, start, size }))
}
