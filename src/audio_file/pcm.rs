//! Uncompressed samples, as WAV and AIFF store them.
//!
//! symphonia refuses several ordinary kinds of these files (RF64, µ-law, sizes slightly off), so they are read here.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::chunks::ByteOrder;
use super::error::Problem;

const BLOCK_FRAMES: u64 = 4096;

#[derive(Debug, Clone, Copy)]
pub(super) enum Encoding {
    Signed,
    Signed24In32,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

pub(super) struct Layout {
    pub(super) rate: u32,
    pub(super) channels: usize,
    pub(super) encoding: Encoding,
    pub(super) sample_bytes: usize,
    pub(super) order: ByteOrder,
    /// The samples' place in the file, in bytes.
    pub(super) start: u64,
    pub(super) size: u64,
}

pub(super) struct Pcm {
    file: File,
    pub(super) layout: Layout,
    pub(super) frames: u64,
    frames_left: u64,
    bytes: Vec<u8>,
}

impl Pcm {
    pub(super) fn new(mut file: File, layout: Layout) -> Result<Self, Problem> {
        match (layout.encoding, layout.sample_bytes) {
            (Encoding::Signed | Encoding::Signed24In32, 1..=8) | (Encoding::Float, 4 | 8) => {}
            (Encoding::Unsigned | Encoding::ALaw | Encoding::MuLaw, 1) => {}
            (_, bytes) => return Err(Problem::Unsupported(format!("a sample size of {} bits", 8 * bytes))),
        }
        let frame_bytes = (layout.channels * layout.sample_bytes) as u64;
        let frames = layout.size.checked_div(frame_bytes).ok_or(Problem::Damaged("it has no channels"))?;
        if layout.start.saturating_add(frames * frame_bytes) > file.metadata()?.len() {
            return Err(Problem::Truncated);
        }
        file.seek(SeekFrom::Start(layout.start))?;
        Ok(Self { file, layout, frames, frames_left: frames, bytes: Vec::new() })
    }

    /// Appends to the empty channels of `block`, and leaves them empty at the end of the file.
    pub(super) fn read(&mut self, block: &mut [Vec<f32>]) -> Result<(), Problem> {
        let Layout { channels, encoding, sample_bytes, order, .. } = self.layout;
        let frames = self.frames_left.min(BLOCK_FRAMES);
        self.frames_left -= frames;
        self.bytes.resize(frames as usize * channels * sample_bytes, 0);
        self.file.read_exact(&mut self.bytes)?;
        for (index, channel) in block.iter_mut().enumerate() {
            channel.extend(self.bytes.chunks_exact(channels * sample_bytes).map(|frame| {
                encoding.decode(order.number(&frame[index * sample_bytes..][..sample_bytes]), sample_bytes)
            }));
        }
        Ok(())
    }
}

impl Encoding {
    fn decode(self, word: u64, bytes: usize) -> f32 {
        let fraction = |bits: usize| (word << (64 - bits)) as i64 as f32 / -(i64::MIN as f32);
        match self {
            Self::Signed => fraction(8 * bytes),
            Self::Signed24In32 => fraction(24),
            Self::Unsigned => word as f32 / 128.0 - 1.0,
            Self::Float if bytes == 4 => f32::from_bits(word as u32),
            Self::Float => f64::from_bits(word) as f32,
            Self::ALaw => expand_a_law(word as u8),
            Self::MuLaw => expand_mu_law(word as u8),
        }
    }
}

/// ITU-T G.711 keeps a sign, a three-bit segment and a four-bit step in each byte.
fn companded_fields(code: u8) -> (f32, u8, u16) {
    (if code & 0x80 == 0 { -1.0 } else { 1.0 }, code >> 4 & 7, u16::from(code & 15))
}

fn expand_a_law(code: u8) -> f32 {
    let (sign, segment, step) = companded_fields(code ^ 0x55);
    let magnitude = if segment == 0 { 2 * step + 1 } else { (2 * step + 33) << (segment - 1) };
    sign * f32::from(magnitude) / 4096.0
}

fn expand_mu_law(code: u8) -> f32 {
    let (sign, segment, step) = companded_fields(code ^ 0x7f);
    sign * f32::from(((2 * step + 33) << segment) - 33) / 8192.0
}
