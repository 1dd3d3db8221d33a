//! The wavelet transform as a picture of bounded size.

use super::wavelet::{FRAMES_PER_SECOND, KEYS, Keys, LOWEST_MIDI};
use crate::dsp::level::db_from_gain;

/// Fits a texture on any graphics card.
const MAX_COLUMNS: usize = 2048;
const RANGE_DB: f32 = 50.0;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PianoRoll {
    /// The key in each column's first row.
    pub(crate) lowest_midi: i32,
    pub(crate) seconds_per_column: f64,
    /// At most 2048. The strongest cell is 255, and 0 is 50 dB or more under it.
    pub(crate) columns: Vec<[u8; KEYS]>,
}

/// Keeps each key's largest magnitude over the frames of a column.
pub(super) struct Painter {
    frames_per_column: usize,
    columns: Vec<Keys>,
}

impl Painter {
    pub(super) fn new(frames: usize) -> Self {
        let frames_per_column = frames.div_ceil(MAX_COLUMNS);
        Self { frames_per_column, columns: vec![[0.0; KEYS]; frames.div_ceil(frames_per_column)] }
    }

    pub(super) fn add(&mut self, frame: usize, magnitudes: &Keys) {
        let column = &mut self.columns[frame / self.frames_per_column];
        column.iter_mut().zip(magnitudes).for_each(|(cell, magnitude)| *cell = cell.max(*magnitude));
    }

    pub(super) fn finish(self) -> PianoRoll {
        let strongest = self.columns.iter().flatten().copied().fold(f32::MIN_POSITIVE, f32::max);
        let brightness = |cell: f32| (255.0 * (1.0 + db_from_gain(cell / strongest) / RANGE_DB)).round() as u8;
        PianoRoll {
            lowest_midi: LOWEST_MIDI,
            seconds_per_column: self.frames_per_column as f64 / FRAMES_PER_SECOND as f64,
            columns: self.columns.iter().map(|column| column.map(brightness)).collect(),
        }
    }
}
