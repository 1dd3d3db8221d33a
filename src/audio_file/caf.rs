//! Where the samples are in a Core Audio Format file, and how they are stored.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::chunks::ByteOrder::{Big, Little};
use super::error::Problem;
use super::pcm::{Encoding, Layout};

const FILE_HEADER_BYTES: u64 = 8;
/// At the start of the data chunk.
const EDIT_COUNT_BYTES: u64 = 4;
/// The size of a data chunk that runs to the end of the file, as it does while it is being recorded.
const OPEN_ENDED: u64 = u64::MAX;

const IS_FLOAT: u64 = 1;
const IS_LITTLE_ENDIAN: u64 = 2;

/// `None` for a compressed file, such as AAC or ALAC.
pub(super) fn layout(file: &File) -> Result<Option<Layout>, Problem> {
    let (file_size, mut file) = (file.metadata()?.len(), BufReader::new(file));
    let (mut start, mut description) = (file.seek(SeekFrom::Start(FILE_HEADER_BYTES))?, None);
    loop {
        let mut header = [0; 12];
        file.read_exact(&mut header)?;
        start += header.len() as u64;
        let available = file_size.saturating_sub(start);
        let size = Some(Big.number(&header[4..])).filter(|&size| size != OPEN_ENDED).unwrap_or(available);
        if size > available {
            return Err(Problem::Truncated);
        }
        let mut unread = size as i64;
        match (&header[..4], description) {
            (b"desc", _) => {
                let fields = description.insert([0; 32]);
                file.read_exact(fields)?;
                unread -= fields.len() as i64;
            }
            (b"data", Some(fields)) => {
                return Ok(describe(&fields, start + EDIT_COUNT_BYTES, size.saturating_sub(EDIT_COUNT_BYTES)));
            }
            (b"data", None) => return Err(Problem::Damaged("it does not describe its samples")),
            _ => {}
        }
        file.seek_relative(unread)?;
        start += size;
    }
}

fn describe(fields: &[u8; 32], start: u64, size: u64) -> Option<Layout> {
    let field = |offset: usize| Big.number(&fields[offset..offset + 4]);
    let (flags, frame_bytes, channels) = (field(12), field(16) as usize, field(24) as usize);
    let encoding = match &fields[8..12] {
        b"lpcm" if flags & IS_FLOAT != 0 => Encoding::Float,
        b"lpcm" => Encoding::Signed,
        b"alaw" => Encoding::ALaw,
        b"ulaw" => Encoding::MuLaw,
        _ => return None,
    };
    let rate = f64::from_bits(Big.number(&fields[..8])).round() as u32;
    let order = if flags & IS_LITTLE_ENDIAN != 0 { Little } else { Big };
    Some(Layout { rate, channels, encoding, sample_bytes: frame_bytes / channels.max(1), order, start, size })
}
