//! The pitches that the bank is on, over time, as CSV.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::dsp::level::db_from_gain;
use crate::dsp::stage::Format;
use crate::engine::Engine;
use crate::output_file::{OutputFile, WriteError};
use crate::partials::Reading;

#[derive(Clone, Copy)]
pub(super) enum Rows {
    /// One each millisecond.
    StrongestNote,
    /// One for each note that is heard, every 10 ms.
    EveryNote,
}

pub(super) struct Track {
    rows: Rows,
    text: BufWriter<File>,
    file: OutputFile,
    rate: f64,
    steps_per_second: f64,
    /// How many have been written.
    steps: u64,
}

impl Track {
    pub(super) fn create(path: &Path, rows: Rows, format: Format) -> Result<Self, WriteError> {
        let (heading, steps_per_second) = match rows {
            Rows::StrongestNote => ("time_s,f0_hz,lock", 1000.0),
            Rows::EveryNote => ("time_s,f0_hz,lock,b,level_db,note", 100.0),
        };
        let file = OutputFile::create(path)?;
        let mut text = BufWriter::new(file.handle()?);
        writeln!(text, "{heading}").map_err(|error| file.error(error))?;
        Ok(Self { rows, text, file, rate: format.rate.into(), steps_per_second, steps: 0 })
    }

    /// Writes the rows that fall on this sample, if any do. Returns the sample of the next ones.
    pub(super) fn observe(&mut self, sample: usize, engine: &Engine) -> Result<usize, WriteError> {
        if sample == self.next_sample() {
            self.write_rows(engine).map_err(|error| self.file.error(error))?;
            self.steps += 1;
        }
        Ok(self.next_sample())
    }

    pub(super) fn finish(mut self) -> Result<(), WriteError> {
        self.text.flush().map_err(|error| self.file.error(error))?;
        self.file.finish()
    }

    fn next_sample(&self) -> usize {
        (self.steps as f64 * self.rate / self.steps_per_second) as usize
    }

    fn write_rows(&mut self, engine: &Engine) -> io::Result<()> {
        let time = self.steps as f64 / self.steps_per_second;
        match self.rows {
            Rows::StrongestNote => {
                let (hz, lock) = engine.strongest_reading().map_or((0.0, 0.0), |reading| (reading.f0_hz, reading.lock));
                writeln!(self.text, "{time:.6},{hz:.3},{lock:.3}")
            }
            Rows::EveryNote => Reading::heard(engine.readings()).into_iter().try_for_each(|reading| {
                let Reading { f0_hz, b, lock, power, .. } = reading;
                let (db, name) = (db_from_gain(power.sqrt()), reading.name());
                writeln!(self.text, "{time:.2},{f0_hz:.3},{lock:.3},{b:.2e},{db:.1},{name}")
            }),
        }
    }
}
