//! `aliquot render`

mod folder;
mod midi;
mod stems;
mod track;

use std::path::{Path, PathBuf};

use super::batch::{self, Step};
use super::{Failure, destinations, interrupt};
use crate::audio_file::{FORMATS, Reader, WavWriter};
use crate::dsp::level::db_from_gain;
use crate::dsp::stage::{Clock, Format};
use crate::engine::{Engine, Outputs, ResponseStage, StageId};
use crate::output_file::{WriteError, is_standard_input};
use crate::params::{TARGET_KEYS, Target, Values};
use crate::partials::NoteSource;
use crate::presets::{Library, Preset};
use crate::{capture, params, response_file};
use midi::Performance;
use stems::Stems;
use track::{Rows, Track};

/// A long echo at full feedback would ring for over an hour.
const LONGEST_TAIL_SECONDS: f32 = 300.0;
/// In samples. It is fixed, so that the block size does not change a tail's length.
const TAIL_PIECE: usize = 1024;
const LARGEST_BLOCK: i64 = 1 << 20;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    files: Files,
    /// Start from this preset; `aliquot presets` lists them
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
    /// Set a parameter, as in drive.gain=24; `aliquot params` lists them
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
    /// Run these stages in this order; the others keep their places
    #[arg(long, value_name = "STAGE,...")]
    order: Option<String>,
    /// Switch Amp on, with this Neural Amp Modeler capture (.nam)
    #[arg(long, value_name = "FILE")]
    amp: Option<PathBuf>,
    /// Switch Cab on, with this impulse response
    #[arg(long, value_name = "FILE")]
    cab: Option<PathBuf>,
    /// Switch Room on, with this impulse response
    #[arg(long, value_name = "FILE")]
    room: Option<PathBuf>,
    /// The tempo that synced rates and times follow
    #[arg(long, value_name = "BPM", default_value = "120", value_parser = parse_tempo)]
    tempo: f64,
    /// Keep going after the input ends, until echoes and reverberation have died away (5 minutes at most)
    #[arg(long)]
    tail: bool,
    /// Play this Standard MIDI File's keys, for partials.source=midi
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    /// In a folder run, replace results that exist already
    #[arg(long)]
    overwrite: bool,
    /// How many samples the engine is given at once; it does not change the sound
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = clap::value_parser!(u32).range(1..=LARGEST_BLOCK))]
    block: u32,
}

impl Arguments {
    /// The inputs beside the audio.
    fn sources(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.preset, &self.amp, &self.cab, &self.room, &self.midi].into_iter().flatten()
    }
}

#[derive(clap::Args)]
struct Files {
    #[arg(help = format!("A {FORMATS} file, a folder of them, or - for standard input"))]
    input: PathBuf,
    /// The 32-bit float WAV file to write. If the input is a folder, so is this, and so are --track and --notes
    output: PathBuf,
    /// Also write each partial, the upper ones and the residual into this folder
    #[arg(long, value_name = "DIR")]
    stems: Option<PathBuf>,
    /// Also write the strongest note's pitch and lock, every millisecond
    #[arg(long, value_name = "CSV")]
    track: Option<PathBuf>,
    /// Also write every note that is heard, every 10 ms
    #[arg(long, value_name = "CSV")]
    notes: Option<PathBuf>,
}

impl Files {
    fn tracks(&self) -> impl Iterator<Item = (&Path, Rows)> {
        let both = [(&self.track, Rows::StrongestNote), (&self.notes, Rows::EveryNote)];
        both.into_iter().filter_map(|(path, rows)| Some((path.as_deref()?, rows)))
    }

    /// Every file that is written, with the extension that suits it.
    fn outputs(&self) -> Vec<(PathBuf, &'static str)> {
        let audio = self.stems.iter().flat_map(|folder| stems::paths(folder)).chain([self.output.clone()]);
        audio.map(|path| (path, "wav")).chain(self.tracks().map(|(path, _)| (path.to_owned(), "csv"))).collect()
    }
}

fn parse_tempo(text: &str) -> Result<f64, String> {
    let bpm = text.trim().replace(',', ".").parse().ok().filter(|bpm| Clock::TEMPOS.contains(bpm));
    bpm.ok_or_else(|| format!("give a tempo from {} to {}", Clock::TEMPOS.start(), Clock::TEMPOS.end()))
}

/// What every file of a run is played through.
struct Setup<'a> {
    arguments: &'a Arguments,
    sound: Preset,
    performance: Performance,
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let files = &arguments.files;
    if arguments.sources().chain([&files.input]).filter(|path| is_standard_input(path)).count() > 1 {
        return Err("only one input can be - (standard input); give files for the others".into());
    }
    let sound = sound(arguments)?;
    let performance = arguments.midi.as_deref().map(Performance::load).transpose()?.unwrap_or_default();
    let setup = Setup { arguments, sound, performance };
    if files.input.is_dir() && !is_standard_input(&files.input) {
        folder::render(files, &setup)
    } else {
        batch::with_progress_bar(|step| render_file(files, &setup, step))
    }
}

fn render_file(files: &Files, Setup { arguments, sound, performance }: &Setup, step: &Step) -> Result<(), Failure> {
    check_destinations(files, arguments)?;
    let (mut reader, name) = (Reader::open(&files.input)?, files.input.display());
    if reader.channel_count() > 2 {
        step.say(format_args!("note: {name} has {} channels; using the first two", reader.channel_count()));
    }
    if reader.lacks_top_octave() {
        step.say(format_args!("note: {name} is HE-AAC, whose top octave is not read; convert it to WAV to keep that"));
    }
    if reader.channel_count() == 1 && sound.responses.iter().flatten().any(|response| response.is_true_stereo()) {
        step.say(format_args!("note: {name} is mono, so only the strongest channel of a true-stereo response plays"));
    }
    // From here on there are drafts to remove.
    interrupt::check()?;
    let format = Format::new(reader.rate() as f32, reader.channel_count());
    let outputs = if files.stems.is_some() { Outputs::Stems } else { Outputs::MainOnly };
    let mut render = Render {
        engine: sound.engine(format, outputs),
        format,
        clock: Clock::new(Some(arguments.tempo), Some(0.0)),
        block: arguments.block as usize,
        pending: vec![Vec::new(); format.channels],
        done: 0,
        peak: 0.0,
        performance: performance.clone(),
        stems: files.stems.as_deref().map(|folder| Stems::create(folder, format)).transpose()?,
        tracks: files.tracks().map(|(path, rows)| Track::create(path, rows, format)).collect::<Result<_, _>>()?,
        output: WavWriter::create(&files.output, reader.rate(), format.channels)?,
    };
    let frames = reader.frames().map_or(f32::INFINITY, |frames| frames.max(1) as f32);
    while let Some(block) = reader.next_block()? {
        render.feed(block)?;
        step.progress.report(render.done as f32 / frames)?;
    }
    render.flush(1)?;
    if arguments.tail {
        render.ring_out()?;
    }
    let peak = render.peak;
    render.finish()?;
    if peak > 1.0 {
        // Rounded up, so that the cure is enough.
        let (name, excess_db) = (files.output.display(), (10.0 * db_from_gain(peak)).ceil() / 10.0);
        step.say(format_args!(
            "warning: {name} peaks at +{excess_db:.1} dBFS and will clip when played; lower output.level by that much"
        ));
    }
    Ok(())
}

/// The preset, then the capture and the responses, then the single settings.
fn sound(arguments: &Arguments) -> Result<Preset, Failure> {
    let find = |wanted| Library::find(Library::of_user().ok().as_ref(), wanted);
    let mut sound = arguments.preset.as_deref().map(find).transpose()?.unwrap_or_default();
    let values = &mut sound.values;
    if let Some(path) = &arguments.amp {
        sound.capture = Some(capture::load(path)?);
        values.play_capture();
    }
    for (stage, path) in ResponseStage::ALL.into_iter().zip([&arguments.cab, &arguments.room]) {
        if let Some(path) = path {
            let response = response_file::load(path)?;
            response.remarks().for_each(|remark| eprintln!("note: {}: {remark}", path.display()));
            sound.responses[stage as usize] = Some(response);
            values.play_custom(stage);
        }
    }
    let mut edited = Vec::new();
    for setting in &arguments.set {
        let Some(param) = values.assign(setting)? else { continue };
        edited.extend(param.stage.filter(|&stage| param.index != params::switch_of(stage).index));
    }
    if let Some(order) = &arguments.order {
        values.assign_order(order)?;
    }
    remark_on_motion(values);
    let on = values.settings().on;
    if (arguments.files.stems.is_some() || arguments.files.tracks().next().is_some()) && !on[StageId::Partials as usize]
    {
        return Err("--stems, --track and --notes need the Partials stage; add --set partials.on=on".into());
    }
    match (on[StageId::Partials as usize] && values.settings().partials.source == NoteSource::Midi, &arguments.midi) {
        (true, None) => eprintln!("note: Partials waits for MIDI keys, so it splits nothing; add --midi FILE"),
        (false, Some(_)) => {
            eprintln!("note: nothing plays the MIDI file; add --set partials.on=on --set partials.source=midi")
        }
        _ => {}
    }
    for stage in StageId::ALL.into_iter().filter(|stage| edited.contains(stage) && !on[*stage as usize]) {
        eprintln!("note: {} is off, so its settings do nothing; add --set {}.on=on", stage.name(), stage.id());
    }
    for (stage, response) in ResponseStage::ALL.into_iter().zip(&sound.responses) {
        if on[stage.id() as usize] && stage.is_custom(&sound.values.settings()) && response.is_none() {
            eprintln!(
                "note: {} has no response, and plays its first voicing; add --{}",
                stage.id().name(),
                stage.id().id()
            );
        }
    }
    remark_on_capture(&sound, arguments);
    Ok(sound)
}

fn remark_on_motion(values: &Values) {
    values.target_problems().for_each(|problem| eprintln!("warning: {problem}"));
    for (index, slot) in values.settings().motion.slots.iter().enumerate() {
        let cure = match &values.targets[index] {
            Target::Nothing if slot.amount != 0.0 => format!("no target; add --set {}=ID", TARGET_KEYS[index]),
            Target::Param(_) if slot.amount == 0.0 => format!("no amount; add --set motion.amount{}=50", index + 1),
            _ => continue,
        };
        eprintln!("note: Motion's slot {} has {cure}", index + 1);
    }
}

fn remark_on_capture(sound: &Preset, arguments: &Arguments) {
    let settings = sound.values.settings();
    match (settings.on[StageId::Amp as usize] && settings.amp.plays_capture(), &sound.capture) {
        (true, None) => eprintln!("note: Amp has no capture, so it only sets the level and the tone; add --amp FILE"),
        (true, Some(capture)) if capture.includes_cabinet() && settings.on[StageId::Cab as usize] => {
            eprintln!("note: the capture includes a cabinet, and Cab adds a second one; add --set cab.on=off");
        }
        (false, _) if arguments.amp.is_some() => {
            eprintln!("note: nothing plays the capture; leave amp.on and amp.model as --amp sets them");
        }
        _ => {}
    }
}

fn check_destinations(files: &Files, arguments: &Arguments) -> Result<(), WriteError> {
    let inputs: Vec<&PathBuf> = arguments.sources().chain([&files.input]).collect();
    destinations::check(files.outputs().iter().map(|(path, extension)| (path.as_path(), *extension)), &inputs)
}

struct Render {
    engine: Engine,
    format: Format,
    /// At the first sample.
    clock: Clock,
    block: usize,
    /// Input that does not yet fill a block.
    pending: Vec<Vec<f32>>,
    /// Samples processed so far.
    done: usize,
    /// Of the main output.
    peak: f32,
    performance: Performance,
    output: WavWriter,
    tracks: Vec<Track>,
    /// Last, so that a new folder can be removed after the other outputs' drafts have left it.
    stems: Option<Stems>,
}

impl Render {
    fn feed(&mut self, channels: &[Vec<f32>]) -> Result<(), Failure> {
        interrupt::check()?;
        self.pending.iter_mut().zip(channels).for_each(|(pending, channel)| pending.extend(channel));
        Ok(self.flush(self.block)?)
    }

    /// Processes blocks for as long as `least` samples are pending.
    fn flush(&mut self, least: usize) -> Result<(), WriteError> {
        let (mut start, pending) = (0, self.pending[0].len());
        while pending - start >= least {
            let mut next_stop = self.performance.play(self.done, self.format.rate, &mut self.engine);
            for track in &mut self.tracks {
                next_stop = next_stop.min(track.observe(self.done, &self.engine)?);
            }
            let end = pending.min(start + self.block.min(next_stop - self.done));
            let mut block: Vec<&mut [f32]> = self.pending.iter_mut().map(|channel| &mut channel[start..end]).collect();
            let clock = self.clock.after(self.done, self.format.rate);
            match &mut self.stems {
                Some(stems) => {
                    stems.record(end - start, |receiver| self.engine.process(&mut block, clock, receiver))?
                }
                None => self.engine.process(&mut block, clock, &mut |_| {}),
            }
            self.peak =
                block.iter().flat_map(|channel| channel.iter()).fold(self.peak, |peak, sample| peak.max(sample.abs()));
            self.output.write(&block)?;
            self.done += end - start;
            start = end;
        }
        self.pending.iter_mut().for_each(|channel| drop(channel.drain(..start)));
        Ok(())
    }

    /// Motion can lengthen the tail while it rings, so the engine is asked again and again.
    fn ring_out(&mut self) -> Result<(), Failure> {
        self.engine.thaw();
        let (start, mut end) = (self.done, self.done);
        loop {
            let seconds = self.engine.tail_seconds().min(LONGEST_TAIL_SECONDS);
            end = end.max(start + (seconds * self.format.rate).ceil() as usize);
            if self.done == end {
                return Ok(());
            }
            self.feed(&vec![vec![0.0; TAIL_PIECE.min(end - self.done)]; self.format.channels])?;
            self.flush(1)?;
        }
    }

    fn finish(self) -> Result<(), WriteError> {
        self.output.finish()?;
        self.tracks.into_iter().try_for_each(Track::finish)?;
        self.stems.map(Stems::finish).transpose().map(drop)
    }
}
