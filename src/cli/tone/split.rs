//! `aliquot split`

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Failure;
use super::edits::EditOptions;
use super::meter_options::MeterOptions;
use super::record::Record;
use crate::analysis::Progress;
use crate::analysis::tone::lab::{self, Bank, Channel, Envelope, Family, MOST_CHANNEL_PARTIALS, Prototype};
use crate::analysis::tone::{self, NoReading};
use crate::audio_file::{self, write_wav};
use crate::cli::file_set::FileSet;
use crate::cli::output::{csv, print, print_json, rounded, significant};
use crate::cli::{batch, interrupt};
use crate::dsp::level::db_from_power;
use crate::output_file::write_whole;

/// A hundred channels of this length at 48 kHz fill 2.4 GB.
const LONGEST_FILE_S: f64 = 120.0;
const SUM: &str = "sum.wav";
const ENVELOPES: &str = "envelopes.csv";
const ENVELOPE_ROW_S: f64 = 0.005;

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// A recording of one note
    file: PathBuf,
    /// The folder for the channels, their sum and their envelopes; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// The crossovers' filter
    #[arg(long, value_enum, ignore_case = true, default_value = "emqf")]
    filter: FilterName,
    /// The crossovers' order, odd from 3 to 99 [default: 23 for emqf, 63 for butterworth]
    #[arg(long, value_parser = order)]
    order: Option<usize>,
    #[command(flatten)]
    edits: EditOptions,
    #[command(flatten)]
    meter: MeterOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FilterName {
    Emqf,
    Butterworth,
}

fn order(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|order| (3..=99).contains(order) && order % 2 == 1)
        .ok_or("give an odd number from 3 to 99")
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    tone: Record,
    channels: Vec<ChannelRecord>,
}

/// A channel as it was recorded, before any edit.
#[derive(Serialize)]
struct ChannelRecord {
    file: String,
    hz: Option<f64>,
    low_hz: f64,
    high_hz: f64,
    peak_db: f64,
    peak_s: f64,
    /// The gain of the channel at the nearer of the neighbouring partials.
    leak_db: Option<f64>,
    beats: bool,
    phantom: bool,
    fit: Option<FitRecord>,
}

#[derive(Serialize)]
struct FitRecord {
    a: [f64; 5],
    onset_s: f64,
    error_db: f64,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let settings = arguments.meter.settings()?;
    if let Some(count) = settings.partials.filter(|&count| count > MOST_CHANNEL_PARTIALS) {
        return Err(
            format!("--partials {count} is more than a split holds; give {MOST_CHANNEL_PARTIALS} at most").into()
        );
    }
    let audio = audio_file::read(&arguments.file, LONGEST_FILE_S)?;
    let (file_rate, rate, samples) = (audio.rate, f64::from(audio.rate), audio.into_mono());
    let reading = tone::measure(&samples, rate, &settings, &Progress::default());
    let tone = reading.as_ref().map_err(|reason| cannot_split(&arguments.file, reason))?;
    let family = match arguments.filter {
        FilterName::Emqf => Family::Emqf,
        FilterName::Butterworth => Family::Butterworth,
    };
    let bank = Bank::for_tone(tone, Prototype { family, order: arguments.order }, rate);
    if bank.partials() == 0 {
        return Err(format!("no partial lies under half the sample rate of {file_rate} Hz; give a lower --f0").into());
    }
    let edits = arguments.edits.edits(bank.partials())?;
    let resynthesis = arguments.edits.resynthesis(tone.model);

    let names: Vec<String> = (0..edits.len()).map(|channel| channel_name(channel, &bank)).collect();
    let files = names.iter().map(|name| format!("{name}.wav")).chain([SUM, ENVELOPES].map(String::from));
    let folder = FileSet::create(&arguments.folder, files.collect(), Some(&arguments.file))?;
    let mut sum = vec![0.0; samples.len()];
    let (mut channels, mut envelopes) = (Vec::new(), Vec::new());
    batch::with_progress_bar(|step| -> Result<(), Failure> {
        for channel in lab::split(&samples, tone, &bank, &step.progress) {
            interrupt::check()?;
            let channel = channel?;
            let sound = channel.render(&bank, &edits[channel.index], resynthesis.as_ref());
            sum.iter_mut().zip(&sound).for_each(|(sum, &sample)| *sum += f64::from(sample));
            let record = ChannelRecord::new(&channel, &bank, tone.model);
            write_wav(&folder.draft(&record.file), file_rate, &[sound])?;
            channels.push(record);
            envelopes.push(channel.envelope);
        }
        Ok(())
    })?;
    write_wav(&folder.draft(SUM), file_rate, &[sum.iter().map(|&sample| sample as f32).collect::<Vec<_>>()])?;
    write_whole(&folder.draft(ENVELOPES), &envelope_table(&names, &envelopes, samples.len() as f64 / rate)?)?;
    let stale = folder.finish()?.iter().filter(|name| name.starts_with("partial_")).count();
    if stale > 0 {
        eprintln!("warning: {} also holds {stale} partials of an earlier split", arguments.folder.display());
    }

    let report = Report { tone: Record::new(&arguments.file, &reading), channels };
    if arguments.json { print_json(&report) } else { print(table(&report, &arguments.folder)) }
}

fn cannot_split(path: &Path, reason: &NoReading) -> String {
    let by_hand = if reason.f0_hz().is_some() { ", or set --b by hand" } else { "" };
    format!("cannot split {}: {reason}{by_hand}", path.display())
}

fn channel_name(channel: usize, bank: &Bank) -> String {
    match channel {
        0 => "below".to_owned(),
        n if n > bank.partials() => "above".to_owned(),
        n => format!("partial_{n:03}"),
    }
}

impl ChannelRecord {
    fn new(channel: &Channel, bank: &Bank, model: tone::Model) -> Self {
        let ((low_hz, high_hz), (peak_s, peak)) = (bank.edges_hz(channel.index), channel.envelope.peak());
        let leak = |n: usize| bank.gain(channel.index, model.hz(n).min(bank.rate() / 2.0));
        let decibels = |amplitude: f64| rounded(db_from_power(amplitude * amplitude), 2);
        Self {
            file: channel_name(channel.index, bank) + ".wav",
            hz: channel.hz.map(|hz| rounded(hz, 4)),
            low_hz: rounded(low_hz, 4),
            high_hz: rounded(high_hz, 4),
            peak_db: decibels(peak),
            peak_s: rounded(peak_s, 3),
            leak_db: (!channel.is_outer).then(|| decibels(leak(channel.index - 1).max(leak(channel.index + 1)))),
            beats: channel.beats,
            phantom: channel.has_phantom,
            fit: channel.fit.map(|fit| FitRecord {
                a: fit.a.map(significant),
                onset_s: rounded(fit.onset_s, 4),
                error_db: rounded(fit.error_db, 1),
            }),
        }
    }
}

fn envelope_table(names: &[String], envelopes: &[Envelope], seconds: f64) -> Result<Vec<u8>, Failure> {
    let header: Vec<&str> = std::iter::once("time_s").chain(names.iter().map(String::as_str)).collect();
    let times = (0..(seconds / ENVELOPE_ROW_S).ceil() as usize).map(|row| row as f64 * ENVELOPE_ROW_S);
    let levels = |time_s| envelopes.iter().map(|envelope| significant(envelope.at(time_s))).collect::<Vec<_>>();
    csv(&header, times.map(|time_s| (rounded(time_s, 3), levels(time_s))))
}

fn table(report: &Report, folder: &Path) -> String {
    let mut text = "Channel                 Hz  Peak dB    at s  Fit error dB\n".to_owned();
    for channel in &report.channels {
        let remarks = [(channel.beats, "  beats"), (channel.phantom, "  phantom")];
        text += &format!(
            "{:<16} {:>9} {:>8.1} {:>7.3} {:>13}{}\n",
            channel.file,
            channel.hz.map_or("-".to_owned(), |hz| format!("{hz:.2}")),
            channel.peak_db,
            channel.peak_s,
            channel.fit.as_ref().map_or("-".to_owned(), |fit| format!("{:.1}", fit.error_db)),
            remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)).collect::<String>(),
        );
    }
    text + &format!(
        "\nSplit {} (f0 {:.3} Hz, B {:.3e}) into {} channels in {}, with {SUM} and {ENVELOPES}\n",
        report.tone.note.as_deref().unwrap_or_default(),
        report.tone.f0_hz.unwrap_or_default(),
        report.tone.b.unwrap_or_default(),
        report.channels.len(),
        folder.display(),
    )
}
