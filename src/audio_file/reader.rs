//! Reads any supported file block by block, in constant memory.

use std::fs::File;
use std::io::{Read, Seek};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::chunks::FORM_HEADER_BYTES;
use super::compressed::Compressed;
use super::error::{Problem, ReadError};
use super::pcm::Pcm;
use super::{aiff, caf, standard_input, wav};
use crate::dsp::level::finite_or_silent;
use crate::output_file::is_standard_input;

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
    /// The format is told from the content, never from the name. `-` is standard input.
    pub(crate) fn open(path: &Path) -> Result<Self, ReadError> {
        Self::open_within(path, f64::INFINITY)
    }

    /// As `limited_to`, and it also stops taking standard input that has grown too long.
    pub(super) fn open_within(path: &Path, max_seconds: f64) -> Result<Self, ReadError> {
        let from_file = |file| Self::from_file(path, file, max_seconds);
        let file = if is_standard_input(path) {
            standard_input::open(|part| from_file(part).map(drop))
        } else {
            open_file(path)
        };
        file.and_then(from_file).map_err(|problem| ReadError::new(path, problem))
    }

    pub(super) fn from_file(path: &Path, file: File, max_seconds: f64) -> Result<Self, Problem> {
        let source = open_source(file)?;
        let (rate, channels, frames) = match &source {
            Source::Pcm(pcm) => (pcm.layout.rate, pcm.layout.channels, Some(pcm.frames)),
            Source::Compressed(compressed) => (compressed.rate, compressed.channels, compressed.frames),
        };
        if !RATES.contains(&rate) {
            return Err(Problem::Rate(rate));
        }
        if !CHANNEL_COUNTS.contains(&channels) {
            return Err(Problem::Unsupported(format!("audio with {channels} channels")));
        }
        let block = vec![Vec::new(); channels];
        let reader = Self { path: path.to_owned(), source, rate, frames, frames_read: 0, max_seconds, block };
        reader.check_length(frames.unwrap_or(0)).map(|()| reader)
    }

    /// Refuses a longer file: at once if it states its length, and otherwise when reading gets that far.
    pub(crate) fn limited_to(mut self, max_seconds: f64) -> Result<Self, ReadError> {
        self.max_seconds = max_seconds;
        self.check_length(self.frames.unwrap_or(0)).map_err(|problem| ReadError::new(&self.path, problem))?;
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

    /// Whether it is known to be HE-AAC, of which all but the top octave is read, at half the rate.
    pub(crate) fn lacks_top_octave(&self) -> bool {
        matches!(&self.source, Source::Compressed(compressed) if compressed.lacks_top_octave)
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
        self.check_length(self.frames_read).map_err(|problem| ReadError::new(&self.path, problem))?;
        Ok((!self.block[0].is_empty()).then_some(&self.block))
    }

    fn check_length(&self, frames: u64) -> Result<(), Problem> {
        if frames as f64 > self.max_seconds * f64::from(self.rate) {
            return Err(Problem::TooLong(self.max_seconds));
        }
        Ok(())
    }
}

fn open_file(path: &Path) -> Result<File, Problem> {
    // Opening a pipe would wait for its writer.
    if path.metadata()?.is_file() { Ok(File::open(path)?) } else { Err(Problem::NotAFile) }
}

fn open_source(mut file: File) -> Result<Source, Problem> {
    let size = file.metadata()?.len();
    if size == 0 {
        return Err(Problem::Empty);
    }
    let mut form = [0; FORM_HEADER_BYTES];
    file.rewind()?;
    file.read_exact(&mut form[..size.min(FORM_HEADER_BYTES as u64) as usize])?;
    let layout = match (&form[..4], &form[8..]) {
        (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", b"WAVE") => wav::layout(&file, &form)?,
        (b"FORM", kind @ (b"AIFF" | b"AIFC")) => Some(aiff::layout(&file, kind == b"AIFC")?),
        (b"caff", _) => caf::layout(&file)?,
        _ => None,
    };
    match layout {
        Some(layout) => Pcm::new(file, layout).map(Source::Pcm),
        None => Compressed::new(file, &form).map(Source::Compressed),
    }
}
