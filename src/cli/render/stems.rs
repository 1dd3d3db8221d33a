//! One WAV file for each strip of the split.

use std::path::{Path, PathBuf};

use crate::audio_file::WavWriter;
use crate::dsp::stage::Format;
use crate::engine::Delivery;
use crate::output_file::{OutputFolder, WriteError};
use crate::partials::{Destination, RESIDUAL, STRIPS, UPPER};

pub(super) fn paths(folder: &Path) -> impl Iterator<Item = PathBuf> {
    (0..STRIPS).map(|strip| match strip {
        UPPER => folder.join("upper.wav"),
        RESIDUAL => folder.join("residual.wav"),
        _ => folder.join(format!("partial_{:02}.wav", strip + 1)),
    })
}

pub(super) struct Stems {
    writers: Vec<WavWriter>,
    /// By strip, then by channel.
    blocks: Vec<Vec<Vec<f32>>>,
    _folder: OutputFolder,
}

impl Stems {
    pub(super) fn create(path: &Path, format: Format) -> Result<Self, WriteError> {
        let folder = OutputFolder::create(path)?;
        let writers = paths(path).map(|path| WavWriter::create(&path, format.rate as u32, format.channels));
        Ok(Self {
            writers: writers.collect::<Result<_, _>>()?,
            blocks: vec![vec![Vec::new(); format.channels]; STRIPS],
            _folder: folder,
        })
    }

    /// Writes what `process` delivers for a block of `length` samples.
    pub(super) fn record(
        &mut self,
        length: usize,
        process: impl FnOnce(&mut dyn FnMut(Delivery)),
    ) -> Result<(), WriteError> {
        for channel in self.blocks.iter_mut().flatten() {
            channel.clear();
            channel.resize(length, 0.0);
        }
        process(&mut |delivery| {
            if let Destination::Stem(strip) = delivery.destination {
                for (block, piece) in self.blocks[strip].iter_mut().zip(delivery.channels) {
                    block[delivery.start..][..piece.len()].copy_from_slice(piece);
                }
            }
        });
        self.writers.iter_mut().zip(&self.blocks).try_for_each(|(writer, block)| writer.write(block))
    }

    pub(super) fn finish(self) -> Result<(), WriteError> {
        self.writers.into_iter().try_for_each(WavWriter::finish)
    }
}
