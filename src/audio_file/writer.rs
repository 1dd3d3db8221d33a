//! Writes 32-bit float WAV, which becomes RF64 past 4 GiB.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use super::wav::FLOAT;
use crate::output_file::{OutputFile, WriteError};

const SAMPLE_BYTES: u16 = 4;
const HEADER_BYTES: u64 = 94;

/// The file appears when `finish` succeeds. Dropping the writer leaves nothing behind.
pub(crate) struct WavWriter {
    // Declared first so that it closes first: Windows cannot remove an open file.
    stream: BufWriter<File>,
    output: OutputFile,
    rate: u32,
    channels: u16,
    frames: u64,
}

impl WavWriter {
    pub(crate) fn create(path: &Path, rate: u32, channels: usize) -> Result<Self, WriteError> {
        if !(1..=usize::from(u16::MAX / SAMPLE_BYTES)).contains(&channels) {
            return Err(WriteError::new(path, format!("a WAV file cannot hold {channels} channels")));
        }
        let output = OutputFile::create(path)?;
        let mut stream = BufWriter::with_capacity(1 << 16, output.handle()?);
        stream.write_all(&[0; HEADER_BYTES as usize]).map_err(|error| output.error(error))?;
        Ok(Self { stream, output, rate, channels: channels as u16, frames: 0 })
    }

    /// Appends one slice a channel, all of the same length.
    pub(crate) fn write(&mut self, channels: &[impl AsRef<[f32]>]) -> Result<(), WriteError> {
        let frames = channels.first().map_or(0, |channel| channel.as_ref().len());
        assert_eq!(channels.len(), usize::from(self.channels));
        assert!(channels.iter().all(|channel| channel.as_ref().len() == frames));
        for frame in 0..frames {
            for channel in channels {
                let bytes = channel.as_ref()[frame].to_le_bytes();
                self.stream.write_all(&bytes).map_err(|error| self.output.error(error))?;
            }
        }
        self.frames += frames as u64;
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<(), WriteError> {
        let Self { mut stream, output, rate, channels, frames } = self;
        let written = stream.rewind().and_then(|()| stream.write_all(&header(rate, channels, frames)));
        let flushed = written.and_then(|()| stream.flush());
        drop(stream);
        flushed.map_err(|error| output.error(error))?;
        output.finish()
    }
}

/// Writes one slice a channel, all of the same length.
pub(crate) fn write_wav(path: &Path, rate: u32, channels: &[impl AsRef<[f32]>]) -> Result<(), WriteError> {
    let mut writer = WavWriter::create(path, rate, channels.len())?;
    writer.write(channels)?;
    writer.finish()
}

/// As EBU Tech 3306 lays it out: a filler chunk keeps the place of the 64-bit sizes until they are needed.
pub(super) fn header(rate: u32, channels: u16, frames: u64) -> Vec<u8> {
    let frame_bytes = channels * SAMPLE_BYTES;
    let data_size = frames * u64::from(frame_bytes);
    let form_size = HEADER_BYTES - 8 + data_size;
    let is_long = form_size >= u64::from(u32::MAX);
    let short = |size: u64| if is_long { u32::MAX } else { size as u32 }.to_le_bytes();
    let long = |size: u64| if is_long { size } else { 0 }.to_le_bytes();
    let chunk = |name: &[u8; 4], fields: &[&[u8]]| {
        let content = fields.concat();
        [name, &(content.len() as u32).to_le_bytes(), content.as_slice()].concat()
    };
    let format: [&[u8]; 7] = [
        &(FLOAT as u16).to_le_bytes(),
        &channels.to_le_bytes(),
        &rate.to_le_bytes(),
        &rate.saturating_mul(u32::from(frame_bytes)).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        &(8 * SAMPLE_BYTES).to_le_bytes(),
        &[0; 2],
    ];
    [
        if is_long { b"RF64" } else { b"RIFF" }.as_slice(),
        &short(form_size),
        b"WAVE",
        &chunk(if is_long { b"ds64" } else { b"JUNK" }, &[&long(form_size), &long(data_size), &long(frames), &[0; 4]]),
        &chunk(b"fmt ", &format),
        &chunk(b"fact", &[&short(frames)]),
        b"data",
        &short(data_size),
    ]
    .concat()
}
