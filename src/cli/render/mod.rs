//! `aliquot render`

mod midi;
mod stems;
mod track;

use std::path::{Path, PathBuf};

use super::{Failure, destinations, interrupt};
use crate::audio_file::{Reader, WavWriter};
use crate::dsp::stage::{Clock, Format};
use crate::engine::{Engine, Outputs, ResponseStage, StageId};
use crate::output_file::WriteError;
use crate::partials::NoteSource;
use crate::presets::{Library, Preset};
use crate::{params, response_file};
use midi::Performance;
use stems::Stems;
use track::{Rows, Track};

/// A long echo at full feedback would ring for over an hour.
const LONGEST_TAIL_SECONDS: f32 = 300.0;
const LARGEST_BLOCK: i64 = 1 << 20;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A WAV, AIFF, FLAC, MP3 or Ogg file
    input: PathBuf,
    /// The 32-bit float WAV file to write
    output: PathBuf,
    /// Start from this preset; `aliquot presets` lists them
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
    /// Set a parameter, as in drive.gain=24; `aliquot params` lists them
    #[arg(long, value_name = "ID=VALUE")]
    set: Vec<String>,
    /// Run these stages in this order; the others keep their places
    #[arg(long, value_name = "STAGE,...")]
    order: Option<String>,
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
    /// Also write each partial, the upper ones and the residual into this folder
    #[arg(long, value_name = "DIR")]
    stems: Option<PathBuf>,
    /// Also write the strongest note's pitch and lock, every millisecond
    #[arg(long, value_name = "CSV")]
    track: Option<PathBuf>,
    /// Also write every note that is heard, every 10 ms
    #[arg(long, value_name = "CSV")]
    notes: Option<PathBuf>,
    /// Play this Standard MIDI File's keys, for partials.source=midi
    #[arg(long, value_name = "FILE")]
    midi: Option<PathBuf>,
    /// How many samples the engine is given at once; it does not change the sound
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = clap::value_parser!(u32).range(1..=LARGEST_BLOCK))]
    block: u32,
}

impl Arguments {
    fn tracks(&self) -> impl Iterator<Item = (&Path, Rows)> {
        let both = [(&self.track, Rows::StrongestNote), (&self.notes, Rows::EveryNote)];
        both.into_iter().filter_map(|(path, rows)| Some((path.as_deref()?, rows)))
    }
}

fn parse_tempo(text: &str) -> Result<f64, String> {
    let bpm = text.trim().replace(',', ".").parse().ok().filter(|bpm| Clock::TEMPOS.contains(bpm));
    bpm.ok_or_else(|| format!("give a tempo from {} to {}", Clock::TEMPOS.start(), Clock::TEMPOS.end()))
}

pub(super) fn run(arguments: &Arguments) -> Result<(), Failure> {
    let sound = sound(arguments)?;
    check_destinations(arguments)?;
    let performance = arguments.midi.as_deref().map(Performance::load).transpose()?.unwrap_or_default();
    let mut reader = Reader::open(&arguments.input)?;
    if reader.channel_count() > 2 {
        eprintln!("note: {} has {} channels; using the first two", arguments.input.display(), reader.channel_count());
    }
    let format = Format::new(reader.rate() as f32, reader.channel_count());
    let outputs = if arguments.stems.is_some() { Outputs::Stems } else { Outputs::MainOnly };
    let mut render = Render {
        engine: sound.engine(format, outputs),
        format,
        clock: Clock::new(Some(arguments.tempo), Some(0.0)),
        block: arguments.block as usize,
        pending: vec![Vec::new(); format.channels],
        done: 0,
        performance,
        stems: arguments.stems.as_deref().map(|folder| Stems::create(folder, format)).transpose()?,
        tracks: arguments.tracks().map(|(path, rows)| Track::create(path, rows, format)).collect::<Result<_, _>>()?,
        output: WavWriter::create(&arguments.output, reader.rate(), format.channels)?,
    };
    while let Some(block) = reader.next_block()? {
        render.feed(block)?;
    }
    render.flush(1)?;
    if arguments.tail {
        render.ring_out()?;
    }
    Ok(render.finish()?)
}

/// The preset, then the responses, then the single settings.
fn sound(arguments: &Arguments) -> Result<Preset, Failure> {
    let find = |wanted| Library::find(Library::of_user().ok().as_ref(), wanted);
    let mut sound = arguments.preset.as_deref().map(find).transpose()?.unwrap_or_default();
    let values = &mut sound.values;
    for (stage, path) in ResponseStage::ALL.into_iter().zip([&arguments.cab, &arguments.room]) {
        if let Some(path) = path {
            sound.responses[stage as usize] = Some(response_file::load(path)?);
            values.play_custom(stage);
        }
    }
    let mut edited = Vec::new();
    for setting in &arguments.set {
        let param = values.assign(setting)?;
        edited.extend(param.stage.filter(|&stage| param.index != params::switch_of(stage).index));
    }
    if let Some(order) = &arguments.order {
        values.assign_order(order)?;
    }
    let on = values.settings().on;
    if (arguments.stems.is_some() || arguments.tracks().next().is_some()) && !on[StageId::Partials as usize] {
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
    Ok(sound)
}

fn check_destinations(arguments: &Arguments) -> Result<(), WriteError> {
    let stems: Vec<PathBuf> = arguments.stems.iter().flat_map(|folder| stems::paths(folder)).collect();
    let audio = stems.iter().chain([&arguments.output]).map(|path| (path.as_path(), "wav"));
    let others = [&arguments.preset, &arguments.cab, &arguments.room, &arguments.midi].into_iter().flatten();
    let inputs: Vec<&PathBuf> = others.chain([&arguments.input]).collect();
    destinations::check(audio.chain(arguments.tracks().map(|(path, _)| (path, "csv"))), &inputs)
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
            self.output.write(&block)?;
            self.done += end - start;
            start = end;
        }
        self.pending.iter_mut().for_each(|channel| drop(channel.drain(..start)));
        Ok(())
    }

    fn ring_out(&mut self) -> Result<(), Failure> {
        let mut remaining = (self.engine.tail_seconds().min(LONGEST_TAIL_SECONDS) * self.format.rate).ceil() as usize;
        while remaining > 0 {
            let length = remaining.min(self.block);
            self.feed(&vec![vec![0.0; length]; self.format.channels])?;
            remaining -= length;
        }
        Ok(self.flush(1)?)
    }

    fn finish(self) -> Result<(), WriteError> {
        self.output.finish()?;
        self.tracks.into_iter().try_for_each(Track::finish)?;
        self.stems.map(Stems::finish).transpose().map(drop)
    }
}
