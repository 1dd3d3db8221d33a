//! `aliquot room`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;

use super::Failure;
use super::batch::{self, Step};
use super::output::{print_json, print_line, short_names};
use crate::analysis::room::{
    self, ClapFigures, Descriptors, Detector, Figures, Form, Measure, Multifractal, Octave, Reflection, Room, Settings,
};
use crate::audio_file;

/// The rest are in the JSON.
const SHOWN_REFLECTIONS: usize = 10;
const FIGURES_HEADER: &str = "   EDT s   T20 s   T30 s  C50 dB  C80 dB";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Impulse responses or recorded claps, or folders of them. The first channel that holds a response is measured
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
    let measure = |path: &Path, step: &Step| Record::measure(path, arguments.settings(), step);
    if files.len() == 1 && files == arguments.paths {
        let record = batch::with_progress_bar(|step| measure(&files[0], step))?;
        return if arguments.json { print_json(&record) } else { print_line(&one_room(&record)) };
    }

    let outcomes = batch::each_file(&files, |index, step| measure(&files[index], step))?;
    let verdict = batch::verdict(&outcomes, "could not be read");
    let record =
        |(path, outcome): (&PathBuf, Result<_, _>)| outcome.unwrap_or_else(|why| Record::unmeasured(path, why));
    let records: Vec<Record> = files.iter().zip(outcomes).map(record).collect();
    if arguments.json {
        print_json(&records)?
    } else {
        print_line(&comparison(&records))?
    }
    verdict
}

#[derive(Default, Serialize)]
struct Record {
    file: String,
    channel: Option<usize>,
    direct_s: Option<f64>,
    #[serde(flatten)]
    broadband: Figures,
    claps: Option<Vec<ClapFigures>>,
    sounds_left_out: Option<usize>,
    #[serde(skip)]
    source: Option<String>,
    octaves: Option<Vec<Octave>>,
    reflections: Option<Vec<Reflection>>,
    boundary_ms: Option<f32>,
    boundary_spread_ms: Option<[f32; 2]>,
    boundary_estimates_ms: Option<[f32; 6]>,
    echo_density_ms: Option<f32>,
    multifractal: Option<Multifractal>,
}

impl Record {
    fn measure(path: &Path, settings: Settings, step: &Step) -> Result<Self, Failure> {
        let audio = audio_file::read(path, room::MAX_FILE_SECONDS)?;
        let outcome = room::analyse(&audio.channels, audio.rate, settings, &step.progress);
        Ok(outcome.map_or_else(|reason| Self::unmeasured(path, reason), |room| Self::new(path, room)))
    }

    fn unmeasured(path: &Path, reason: impl ToString) -> Self {
        Self { file: path.display().to_string(), broadband: Figures::missing(reason), ..Self::default() }
    }

    fn new(path: &Path, room: Room) -> Self {
        let reason = room.broadband.reason.clone().or_else(|| room.experimental_reason().map(String::from));
        Self {
            file: path.display().to_string(),
            source: room.source(),
            channel: Some(room.channel + 1),
            direct_s: Some(room.direct_s),
            claps: Some(room.claps),
            sounds_left_out: Some(room.sounds_left_out),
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

/// A decay time's mark stands in the gap after it.
fn figure_cells(figures: &Figures, octave: Option<&Octave>) -> String {
    let time =
        |seconds| format!("{}{}", cell(seconds, 7, 2), octave.and_then(|band| band.mark(seconds)).unwrap_or(' '));
    let times = [figures.edt_s, figures.t20_s, figures.t30_s].map(time).concat();
    format!(" {times}{}{}", cell(figures.c50_db, 7, 1), cell(figures.c80_db, 8, 1))
}

fn remarks<'a>(texts: impl IntoIterator<Item = &'a Option<String>>) -> String {
    let texts: Vec<&str> = texts.into_iter().flatten().map(String::as_str).collect();
    if texts.is_empty() { String::new() } else { format!("  {}", texts.join("; ")) }
}

fn one_room(record: &Record) -> String {
    let (Some(octaves), Some(reflections), Some(multifractal)) =
        (&record.octaves, &record.reflections, &record.multifractal)
    else {
        return format!("Not measured: {}", record.broadband.reason.as_deref().unwrap_or_default());
    };
    let row = |name: String, figures: &Figures, octave: Option<&Octave>| {
        let (cells, range) = (figure_cells(figures, octave), cell(figures.range_db, 10, 0));
        format!("{name:<10}{cells}{range}{}", remarks([&figures.reason]))
    };
    let source = record.source.as_ref().map_or(String::new(), |source| format!(": {source}"));
    let mut lines =
        vec![format!("Standard figures (ISO 3382){source}"), format!("{:<10}{FIGURES_HEADER}  Range dB", "Band")];
    lines.push(row("Broadband".into(), &record.broadband, None));
    lines.extend(octaves.iter().map(|octave| row(format!("{} Hz", octave.hz), &octave.figures, Some(octave))));
    if octaves.iter().any(|octave| octave.figures.warning.is_some()) {
        lines.push("? Bandwidth times decay time is 16 or less, so the band's filter lengthens this time.".into());
    }
    lines.extend(record.broadband.warning.iter().map(|warning| format!("Warning: {warning}")));
    if let Some(claps) = record.claps.as_ref().filter(|claps| claps.len() > 1) {
        lines.push(format!("\n{:<10}{FIGURES_HEADER}  Range dB", "Clap at"));
        lines.extend(claps.iter().map(|clap| row(format!("{:.2} s", clap.direct_s), &clap.figures, None)));
    }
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
            figure_cells(&record.broadband, None),
            cell(record.boundary_ms, 14, 0),
            cell(late.map(|late| late.left_area), 17, 3),
            cell(late.map(|late| late.area_ratio), 13, 3),
            remarks([&record.source, &record.broadband.warning, &record.broadband.reason]),
        )
    }));
    lines.push("\n* Experimental. The other figures follow ISO 3382.".into());
    lines.join("\n")
}
