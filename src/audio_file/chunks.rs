//! The named, sized chunks that WAV and AIFF files are both made of.

use std::fs::File;
use std::io::{BufReader, Read, Seek};

use super::error::Problem;

/// The form's name, size and type, which come before the first chunk.
pub(super) const FORM_HEADER_BYTES: usize = 12;
/// More than any chunk that describes the samples needs.
const DESCRIPTION_BYTES: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The unsigned number in up to eight bytes.
    pub(super) fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

pub(super) struct Chunk {
    pub(super) name: [u8; 4],
    /// Where the content starts in the file.
    pub(super) start: u64,
    pub(super) size: u64,
    /// The start of the content, padded with zeros.
    pub(super) head: [u8; DESCRIPTION_BYTES],
}

/// Walks to the end of the file and ignores the form's own size, which writers often get wrong.
pub(super) struct Chunks<'a> {
    file: BufReader<&'a File>,
    order: ByteOrder,
    position: u64,
    next_chunk: u64,
    pub(super) file_size: u64,
}

impl<'a> Chunks<'a> {
    pub(super) fn new(mut file: &'a File, order: ByteOrder) -> Result<Self, Problem> {
        file.rewind()?;
        let file_size = file.metadata()?.len();
        Ok(Self { file: BufReader::new(file), order, position: 0, next_chunk: FORM_HEADER_BYTES as u64, file_size })
    }

    /// Callers stop once they have what they need, so the end of the file is an error.
    pub(super) fn next(&mut self) -> Result<Chunk, Problem> {
        self.file.seek_relative(self.next_chunk as i64 - self.position as i64)?;
        let (mut name, mut size) = ([0; 4], [0; 4]);
        self.file.read_exact(&mut name)?;
        self.file.read_exact(&mut size)?;
        let (start, size) = (self.next_chunk + 8, self.order.number(&size));

        let mut head = [0; DESCRIPTION_BYTES];
        let head_size = size.min(DESCRIPTION_BYTES as u64).min(self.file_size.saturating_sub(start));
        self.file.read_exact(&mut head[..head_size as usize])?;
        self.position = start + head_size;
        self.next_chunk = start + size;
        // A chunk of odd size should be followed by a zero, but some writers leave it out.
        if size % 2 == 1 && self.next_chunk < self.file_size {
            let mut padding = [0];
            self.file.seek_relative((size - head_size) as i64)?;
            self.file.read_exact(&mut padding)?;
            self.position = self.next_chunk + 1;
            self.next_chunk += u64::from(!padding[0].is_ascii_alphabetic());
        }
        Ok(Chunk { name, start, size, head })
    }
}

/// A writer that cannot seek back leaves a size just under 2 or 4 GiB in place of the real one.
pub(super) fn is_placeholder(size: u64) -> bool {
    matches!(size, 0x7eff_0000..=0x8000_0000 | 0xffff_0000..=0xffff_ffff)
}
