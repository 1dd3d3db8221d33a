//! `aliquot tone`

use std::path::{Path, PathBuf};

use super::meter_options::MeterOptions;
use super::record::{self, Record};
use super::values::LONGEST_FILE_S;
use super::{Failure, tables};
use crate::analysis::Progress;
use crate::analysis::tone::{self, Frame, NoReading, Settings, ThirdOctaves, Tone};
use crate::audio_file;
use crate::cli::output::{csv, print, print_json, rounded};
use crate::cli::{batch, destinations};
use crate::output_file::{OutputFile, write_whole};

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// Recordings of one clean note each, or folders of them
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Print JSON: an object for one file, an array for several or for a folder
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV, with a row for each file
    #[arg(long)]
    csv: bool,
    /// Write one note's glide and B over time to this file
    #[arg(long, value_name = "CSV")]
    track: Option<PathBuf>,
    /// Write the notes' long-term spectrum in third octaves to this file
    #[arg(long, value_name = "CSV")]
    spectrum: Option<PathBuf>,
    #[command(flatten)]
    meter: MeterOptions,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let settings = arguments.meter.settings()?;
    let files = audio_file::expand_folders(&arguments.paths)?;
    let outputs = arguments.track.iter().chain(&arguments.spectrum);
    destinations::check(outputs.clone().map(|output| (output.as_path(), "csv")), &files)?;
    outputs.into_iter().try_for_each(|output| OutputFile::create(output).map(drop))?;
    if files.len() == 1 && files == arguments.paths {
        one_file(&files[0], &settings, arguments)
    } else if arguments.track.is_some() {
        Err("--track follows one note; give one file".into())
    } else {
        many_files(&files, &settings, arguments)
    }
}

fn read_and_measure(
    path: &Path,
    settings: &Settings,
    wants_frames: bool,
) -> Result<(Result<Tone, NoReading>, Vec<Frame>), Failure> {
    let audio = audio_file::read(path, LONGEST_FILE_S)?;
    let (rate, samples, progress) = (f64::from(audio.rate), audio.into_mono(), Progress::default());
    let reading = tone::measure(&samples, rate, settings, &progress);
    let frames = match &reading {
        Ok(tone) if wants_frames => tone::over_time(&samples, rate, tone, &progress)?,
        _ => Vec::new(),
    };
    Ok((reading, frames))
}

fn one_file(path: &Path, settings: &Settings, arguments: &Arguments) -> Result<(), Failure> {
    let is_table = !arguments.json && !arguments.csv;
    let (reading, frames) = read_and_measure(path, settings, is_table || arguments.track.is_some())?;
    match (&arguments.track, &reading) {
        (Some(output), Ok(tone)) => {
            let (header, rows) = record::track(tone, &frames);
            write_whole(output, &csv(&header.iter().map(String::as_str).collect::<Vec<_>>(), rows)?)?;
        }
        (Some(output), Err(_)) => warn_unwritten(output),
        (None, _) => {}
    }
    write_spectrum(arguments, reading.iter().map(|tone| &tone.third_octaves))?;
    let record = Record::new(path, &reading);
    if arguments.json {
        print_json(&record)
    } else if arguments.csv {
        print(csv(&Record::CSV_HEADER, [record.csv_row()])?)
    } else {
        print(tables::one_note(&record, &frames))
    }
}

fn many_files(files: &[PathBuf], settings: &Settings, arguments: &Arguments) -> Result<(), Failure> {
    let outcomes = batch::each_file(files, |index, _| {
        let (reading, _) = read_and_measure(&files[index], settings, false)?;
        Ok((Record::new(&files[index], &reading), reading.ok().map(|tone| tone.third_octaves)))
    })?;
    let verdict = batch::verdict(&outcomes, "could not be read");
    let results = files.iter().zip(outcomes);
    let (records, spectra): (Vec<_>, Vec<_>) =
        results.map(|(path, outcome)| outcome.unwrap_or_else(|why| (Record::unmeasured(path, &why), None))).unzip();
    write_spectrum(arguments, spectra.iter().flatten())?;
    if arguments.json {
        print_json(&records)?;
    } else if arguments.csv {
        print(csv(&Record::CSV_HEADER, records.iter().map(Record::csv_row))?)?;
    } else {
        let spectrum =
            ThirdOctaves::long_term_db(spectra.iter().flatten()).map(|levels| tables::long_term_spectrum(&levels));
        print(tables::many_notes(&records) + &spectrum.unwrap_or_default())?;
    }
    verdict
}

fn write_spectrum<'a>(arguments: &Arguments, notes: impl IntoIterator<Item = &'a ThirdOctaves>) -> Result<(), Failure> {
    let Some(output) = &arguments.spectrum else { return Ok(()) };
    match ThirdOctaves::long_term_db(notes) {
        Some(levels) => {
            let rows = ThirdOctaves::CENTRES_HZ.into_iter().zip(levels.map(|db| rounded(db, 2)));
            write_whole(output, &csv(&["hz", "db"], rows)?)?;
        }
        None => warn_unwritten(output),
    }
    Ok(())
}

fn warn_unwritten(output: &Path) {
    eprintln!("warning: {} was not written, because no note was measured", output.display());
}
