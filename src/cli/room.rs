//! `aliquot room`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use indicatif::ProgressIterator;
use serde::Serialize;

use super::Failure;
use super::output::{print_json, print_line, progress_bar, short_names};
use crate::analysis::Progress;
use crate::analysis::room::{
    self, Descriptors, Detector, Figures, Form, Measure, Multifractal, Octave, Reflection, Room, Settings,
};
use crate::audio_file::{self, ReadError};

/// The rest are in the JSON.
const SHOWN_REFLECTIONS: usize = 10;
const FIGURES_HEADER: &str = "   EDT s   T20 s   T30 s  C50 dB  C80 dB";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Impulse responses, or folders of them. Of several channels the first is measured
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Print JSON: an object for one file, an array for several or for a folder
    #[arg(long)]
    json: bool,
    /// What the reflections are looked for in
    #[arg(long, value_enum, default_value = "spectrogram", ignore_case = true)]
    detector: DetectorName,
    /// The measure behind the Hölder exponent [default: squared-difference, or difference for the waveform]
    #[arg(long, value_enum, ignore_case = true)]
    measure: Option<MeasureName>,
    /// The form of the signal for the multifractal spectrum and the boundary
    #[arg(long, value_enum, default_value = "signed", ignore_case = true)]
    form: FormName,
}

#[derive(Clone, Copy, ValueEnum)]
enum DetectorName {
    Spectrogram,
    Waveform,
}

#[derive(Clone, Copy, ValueEnum)]
enum MeasureName {
    Maximum,
    Minimum,
    Sum,
    Difference,
    SquaredDifference,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormName {
    Signed,
    Absolute,
    Squared,
}

impl Arguments {
    fn settings(&self) -> Settings {
        Settings {
            detector: match self.detector {
                DetectorName::Spectrogram => Detector::Spectrogram,
                DetectorName::Waveform => Detector::Waveform,
            },
            measure: self.measure.map(|measure| match measure {
                MeasureName::Maximum => Measure::Maximum,
                MeasureName::Minimum => Measure::Minimum,
                MeasureName::Sum => Measure::Sum,
                MeasureName::Difference => Measure::Difference,
                MeasureName::SquaredDifference => Measure::SquaredDifference,
            }),
            form: match self.form {
                FormName::Signed => Form::Signed,
                FormName::Absolute => Form::Absolute,
                FormName::Squared => Form::Squared,
            },
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let files = audio_file::expand_folders(&arguments.paths)?;
    if files.len() == 1 && files == arguments.paths {
        let record = Record::measure(&files[0], arguments.settings())?;
        return if arguments.json { print_json(&record) } else { print_line(&one_room(&record)) };
    }

    let (bar, mut unread) = (progress_bar(files.len(), "files"), 0);
    let measure = |path: &PathBuf| {
        Record::measure(path, arguments.settings()).unwrap_or_else(|failure| {
            bar.suspend(|| eprintln!("error: {failure}"));
            unread += 1;
            Record::unmeasured(path, failure)
        })
    };
    let records: Vec<Record> = files.iter().progress_with(bar.clone()).map(measure).collect();
    if arguments.json {
        print_json(&records)?
    } else {
        print_line(&comparison(&records))?
    }
    if unread > 0 { Err(format!("{unread} of {} files could not be read", files.len()).into()) } else { Ok(()) }
}

#[derive(Default, Serialize)]
struct Record {
    file: String,
    direct_s: Option<f64>,
    #[serde(flatten)]
    broadband: Figures,
    octaves: Option<Vec<Octave>>,
    reflections: Option<Vec<Reflection>>,
    boundary_ms: Option<f32>,
    boundary_spread_ms: Option<[f32; 2]>,
    boundary_estimates_ms: Option<[f32; 6]>,
    echo_density_ms: Option<f32>,
    multifractal: Option<Multifractal>,
}

impl Record {
    fn measure(path: &Path, settings: Settings) -> Result<Self, ReadError> {
        let audio = audio_file::read(path, room::MAX_FILE_SECONDS)?;
        let outcome = room::analyse(&audio.channels[0], audio.rate, settings, &Progress::default());
        let caveat = if audio.channels.len() > 1 { " (only the first channel is measured)" } else { "" };
        Ok(outcome
            .map_or_else(|reason| Self::unmeasured(path, format!("{reason}{caveat}")), |room| Self::new(path, room)))
    }

    fn unmeasured(path: &Path, reason: impl ToString) -> Self {
        Self { file: path.display().to_string(), broadband: Figures::missing(reason), ..Self::default() }
    }

    fn new(path: &Path, room: Room) -> Self {
        let reason = room.broadband.reason.clone().or_else(|| room.experimental_reason().map(String::from));
        Self {
            file: path.display().to_string(),
            direct_s: Some(room.direct_s),
            broadband: Figures { reason, ..room.broadband },
            octaves: Some(room.octaves),
            reflections: Some(room.reflections),
            boundary_ms: room.boundary.map(|boundary| boundary.ms),
            boundary_spread_ms: room.boundary.map(|boundary| boundary.spread_ms()),
            boundary_estimates_ms: room.boundary.map(|boundary| boundary.estimates_ms),
            echo_density_ms: room.echo_density_ms,
            multifractal: Some(room.multifractal),
        }
    }
}

fn cell(value: Option<f32>, width: usize, decimals: usize) -> String {
    value.map_or(format!("{:>width$}", "-"), |value| format!("{value:>width$.decimals$}"))
}

fn figure_cells(figures: &Figures) -> String {
    let times = [figures.edt_s, figures.t20_s, figures.t30_s].map(|seconds| cell(seconds, 8, 2));
    times.concat() + &[figures.c50_db, figures.c80_db].map(|db| cell(db, 8, 1)).concat()
}

fn remark(figures: &Figures) -> String {
    figures.reason.as_ref().map_or(String::new(), |reason| format!("  {reason}"))
}

fn one_room(record: &Record) -> String {
    let (Some(octaves), Some(reflections), Some(multifractal)) =
        (&record.octaves, &record.reflections, &record.multifractal)
    else {
        return format!("Not measured: {}", record.broadband.reason.as_deref().unwrap_or_default());
    };
    let row = |band: String, figures: &Figures| {
        format!("{band:<10}{}{}{}", figure_cells(figures), cell(figures.range_db, 10, 0), remark(figures))
    };
    let mut lines = vec!["Standard figures (ISO 3382)".into(), format!("{:<10}{FIGURES_HEADER}  Range dB", "Band")];
    lines.push(row("Broadband".into(), &record.broadband));
    lines.extend(octaves.iter().map(|octave| row(format!("{} Hz", octave.hz), &octave.figures)));
    lines.extend(strongest_reflections(reflections));

    lines.push("\nEnd of the early reflections (experimental)".into());
    lines.push(match (record.boundary_ms, record.boundary_spread_ms) {
        (Some(ms), Some([first, last])) => {
            format!("Multifractal  {ms:.0} ms, from estimates of {first:.0} to {last:.0} ms")
        }
        _ => "Multifractal  not found".into(),
    });
    lines.push(format!(
        "Echo density  {}",
        record.echo_density_ms.map_or("not found".into(), |ms| format!("{ms:.0} ms"))
    ));

    lines.push("\nMultifractal spectrum (experimental)".into());
    lines.push(format!("Part {}", Descriptors::NAMES.map(|name| format!("{name:>13}")).concat()));
    for (part, spectrum) in
        [("Whole", &multifractal.whole), ("Early", &multifractal.early), ("Late", &multifractal.late)]
    {
        let values = spectrum.as_ref().map_or([None; 6], |spectrum| spectrum.descriptors.values().map(Some));
        lines.push(format!("{part:<5}{}", values.map(|value| cell(value, 13, 3)).concat()));
    }
    lines.join("\n")
}

fn strongest_reflections(reflections: &[Reflection]) -> Vec<String> {
    let mut shown = reflections.to_vec();
    shown.sort_by(|a, b| b.db.total_cmp(&a.db));
    shown.truncate(SHOWN_REFLECTIONS);
    shown.sort_by(|a, b| a.ms.total_cmp(&b.ms));
    if shown.is_empty() {
        return vec!["\nEarly reflections (experimental): none found".into()];
    }
    let cells = |of: fn(&Reflection) -> f32| shown.iter().map(|shown| cell(Some(of(shown)), 7, 1)).collect::<String>();
    vec![
        format!("\nEarly reflections (experimental): the strongest {} of {}", shown.len(), reflections.len()),
        format!("ms{}", cells(|reflection| reflection.ms)),
        format!("dB{}", cells(|reflection| reflection.db)),
    ]
}

/// One row a file, with the two late descriptors that were published as following wall diffusion.
fn comparison(records: &[Record]) -> String {
    let name = short_names(records.iter().map(|record| record.file.as_str()));
    let width = records.iter().map(|record| name(&record.file).chars().count()).fold("File".len(), usize::max);
    let mut lines = vec![format!("{:<width$}{FIGURES_HEADER}  Boundary ms*  Late left area*  Late ratio*", "File")];
    lines.extend(records.iter().map(|record| {
        let late = record.multifractal.as_ref().and_then(|multifractal| Some(multifractal.late.as_ref()?.descriptors));
        format!(
            "{:<width$}{}{}{}{}{}",
            name(&record.file),
            figure_cells(&record.broadband),
            cell(record.boundary_ms, 14, 0),
            cell(late.map(|late| late.left_area), 17, 3),
            cell(late.map(|late| late.area_ratio), 13, 3),
            remark(&record.broadband),
        )
    }));
    lines.push("\n* Experimental. The other figures follow ISO 3382.".into());
    lines.join("\n")
}
