//! The pitch that the bank is on, over time, as CSV.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::dsp::stage::Format;
use crate::output_file::{OutputFile, WriteError};
use crate::partials::Reading;

const ROWS_PER_SECOND: usize = 1000;

pub(super) struct Track {
    rows: BufWriter<File>,
    file: OutputFile,
    rate: f64,
    samples_per_row: usize,
}

impl Track {
    pub(super) fn create(path: &Path, format: Format) -> Result<Self, WriteError> {
        let file = OutputFile::create(path)?;
        let mut rows = BufWriter::new(file.handle()?);
        writeln!(rows, "time_s,f0_hz,lock").map_err(|error| file.error(error))?;
        Ok(Self { rows, file, rate: format.rate.into(), samples_per_row: format.rate as usize / ROWS_PER_SECOND })
    }

    pub(super) fn samples_until_row(&self, sample: usize) -> usize {
        self.samples_per_row - sample % self.samples_per_row
    }

    /// Writes a row, if one falls on this sample.
    pub(super) fn note(&mut self, sample: usize, reading: impl FnOnce() -> Option<Reading>) -> Result<(), WriteError> {
        if !sample.is_multiple_of(self.samples_per_row) {
            return Ok(());
        }
        let (hz, lock) = reading().map_or((0.0, 0.0), |reading| (reading.f0_hz, reading.lock));
        writeln!(self.rows, "{:.6},{hz:.3},{lock:.3}", sample as f64 / self.rate)
            .map_err(|error| self.file.error(error))
    }

    pub(super) fn finish(mut self) -> Result<(), WriteError> {
        self.rows.flush().map_err(|error| self.file.error(error))?;
        self.file.finish()
    }
}
