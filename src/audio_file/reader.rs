//! Reads any supported file block by block, in constant memory.

use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::chunks::FORM_HEADER_BYTES;
use super::compressed::Compressed;
use super::error::{Problem, ReadError};
use super::pcm::Pcm;
use super::{aiff, wav};
use crate::dsp::level::finite_or_silent;

const RATES: RangeInclusive<u32> = 1_000..=768_000;
const CHANNEL_COUNTS: RangeInclusive<usize> = 1..=1024;

enum Source {
    Pcm(Pcm),
    Compressed(Compressed),
}

pub(crate) struct Reader {
    path: PathBuf,
    source: Source,
    rate: u32,
    frames: Option<u64>,
    frames_read: u64,
    max_seconds: f64,
    block: Vec<Vec<f32>>,
}

impl Reader {
    /// The format is told from the content, never from the name.
    pub(crate) fn open(path: &Path) -> Result<Self, ReadError> {
        let refuse = |problem| ReadError::new(path, problem);
        let source = open_source(path).map_err(refuse)?;
        let (rate, channels, frames) = match &source {
            Source::Pcm(pcm) => (pcm.layout.rate, pcm.layout.channels, Some(pcm.frames)),
            Source::Compressed(compressed) => (compressed.rate, compressed.channels, compressed.frames),
        };
        if !RATES.contains(&rate) {
            return Err(refuse(Problem::Rate(rate)));
        }
        if !CHANNEL_COUNTS.contains(&channels) {
            return Err(refuse(Problem::Unsupported(format!("audio with {channels} channels"))));
        }
        let block = vec![Vec::new(); channels];
        Ok(Self { path: path.to_owned(), source, rate, frames, frames_read: 0, max_seconds: f64::INFINITY, block })
    }

    /// Refuses a longer file: at once if it states its length, and otherwise when reading gets that far.
    pub(crate) fn limited_to(mut self, max_seconds: f64) -> Result<Self, ReadError> {
        self.max_seconds = max_seconds;
        self.check_length(self.frames.unwrap_or(0))?;
        Ok(self)
    }

    /// From 1 to 768 kHz.
    pub(crate) fn rate(&self) -> u32 {
        self.rate
    }

    /// At least 1.
    pub(crate) fn channel_count(&self) -> usize {
        self.block.len()
    }

    /// The length that the file states, which a streamed FLAC or an untagged MP3 does not.
    pub(crate) fn frames(&self) -> Option<u64> {
        self.frames
    }

    /// The next frames, one vector a channel, or `None` at the end. Blocks vary in length and are never
    /// empty. Samples are always finite.
    pub(crate) fn next_block(&mut self) -> Result<Option<&[Vec<f32>]>, ReadError> {
        self.block.iter_mut().for_each(Vec::clear);
        match &mut self.source {
            Source::Pcm(pcm) => pcm.read(&mut self.block),
            Source::Compressed(compressed) => compressed.read(&mut self.block),
        }
        .map_err(|problem| ReadError::new(&self.path, problem))?;
        for sample in self.block.iter_mut().flatten() {
            *sample = finite_or_silent(*sample);
        }
        self.frames_read += self.block[0].len() as u64;
        self.check_length(self.frames_read)?;
        Ok((!self.block[0].is_empty()).then_some(&self.block))
    }

    fn check_length(&self, frames: u64) -> Result<(), ReadError> {
        if frames as f64 > self.max_seconds * f64::from(self.rate) {
            return Err(ReadError::new(&self.path, Problem::TooLong(self.max_seconds)));
        }
        Ok(())
    }
}

fn open_source(path: &Path) -> Result<Source, Problem> {
    // Opening a pipe would wait for its writer.
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(Problem::NotAFile);
    }
    if metadata.len() == 0 {
        return Err(Problem::Empty);
    }
    let mut file = File::open(path)?;
    let mut form = [0; FORM_HEADER_BYTES];
    file.read_exact(&mut form[..metadata.len().min(FORM_HEADER_BYTES as u64) as usize])?;
    let layout = match (&form[..4], &form[8..]) {
        (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", b"WAVE") => wav::layout(&file, &form)?,
        (b"FORM", kind @ (b"AIFF" | b"AIFC")) => Some(aiff::layout(&file, kind == b"AIFC")?),
        _ => None,
    };
    match layout {
        Some(layout) => Pcm::new(file, layout).map(Source::Pcm),
        None => Compressed::new(file, form.starts_with(b"OggS")).map(Source::Compressed),
    }
}
