//! The note on show, and the work that keeps it in step with the player's choices.

use std::sync::Arc;

use crate::analysis::Progress;
use crate::analysis::tone::lab::{Bank, Prototype};
use crate::analysis::tone::{self, Frame, NoReading, Segment, Settings, Tone};
use crate::audio_file::{MonoMix, Reader};
use crate::editor::examples;
use crate::editor::recording::{self, Source};
use crate::editor::worker::{Outcome, Task, Worker};

const LONGEST_FILE_SECONDS: f64 = 300.0;
const OUTLINE_POINTS: usize = 2048;
/// A period of a bass's lowest note, or the outline would ripple.
const SHORTEST_OUTLINE_STEP_SECONDS: f32 = 0.025;

pub(super) struct Recording {
    pub name: String,
    pub rate: u32,
    pub samples: Vec<f32>,
    /// Peaks at even steps, for the waveform.
    pub outline: Vec<f32>,
}

impl Recording {
    fn load(source: Source, progress: &Progress) -> Outcome<Self> {
        let (name, mut mix) = (source.name(), MonoMix::default());
        let audio = match source {
            Source::Input(audio) => audio,
            Source::Example => examples::note(),
            Source::File(path) => {
                let reader = Reader::open(&path)?.limited_to(LONGEST_FILE_SECONDS)?;
                recording::read(reader, LONGEST_FILE_SECONDS, progress, |block| vec![mix.mix(block)])?
            }
        };
        let (rate, samples) = (audio.rate, audio.into_first_channel());
        let peak = |span: &[f32]| span.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        let step = samples.len().div_ceil(OUTLINE_POINTS).max((SHORTEST_OUTLINE_STEP_SECONDS * rate as f32) as usize);
        let outline = samples.chunks(step).map(peak).collect();
        Ok(Self { name, rate, samples, outline })
    }

    pub(super) fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }
}

pub(super) struct Measured {
    pub recording: Arc<Recording>,
    pub tone: Tone,
    pub frames: Vec<Frame>,
    /// The edges of the lab's channels.
    pub crossovers_hz: Vec<f64>,
}

impl Measured {
    fn attempt(recording: Arc<Recording>, settings: Settings, progress: &Progress) -> Outcome<Attempt> {
        let (samples, rate) = (&recording.samples, f64::from(recording.rate));
        let tone = match tone::measure(samples, rate, &settings, &progress.part(0.2, 0.5)) {
            Ok(tone) => tone,
            Err(reason) => return Ok(Attempt { settings, outcome: Err((recording, reason)) }),
        };
        let frames = tone::over_time(samples, rate, &tone, &progress.part(0.5, 1.0))?;
        let bank = Bank::for_tone(&tone, Prototype::default(), rate);
        let crossovers_hz = (0..=bank.partials()).map(|channel| bank.edges_hz(channel).1).collect();
        Ok(Attempt { settings, outcome: Ok(Self { recording, tone, frames, crossovers_hz }) })
    }
}

pub(super) struct Attempt {
    settings: Settings,
    outcome: Result<Measured, (Arc<Recording>, NoReading)>,
}

#[derive(Default)]
pub(super) struct Meter {
    pub measured: Option<Arc<Measured>>,
    pub task: Task<Attempt>,
    /// A recording in which several notes were found, until the player has named one that can be measured.
    chord: Option<Arc<Recording>>,
    /// What the player wants. It may be ahead of `measured`.
    pub settings: Settings,
    pub second_segment: Option<Segment>,
    pub compared: Option<Tone>,
    pub comparing: Task<Tone>,
    /// What the last jobs were started with.
    started: (Settings, Option<Segment>),
}

impl Meter {
    pub(super) fn open(&mut self, source: Source, worker: &mut Worker) {
        self.chord = None;
        self.task.start(worker, "Measuring", |progress| {
            let recording = Recording::load(source, &progress.part(0.0, 0.2))?;
            Measured::attempt(Arc::new(recording), Settings::default(), progress)
        });
    }

    pub(super) fn takes_a_name(&self) -> bool {
        self.chord.is_some() || self.settings.note_hz.is_some()
    }

    pub(super) fn name_note(&mut self, hz: f64, worker: &mut Worker) {
        match self.chord.clone().filter(|chord| self.is_new(chord)) {
            Some(recording) => {
                let settings = Settings { note_hz: Some(hz), ..Settings::default() };
                self.task.start(worker, "Measuring", move |progress| Measured::attempt(recording, settings, progress));
            }
            // An f0 that was set by hand would overrule the name.
            None => (self.settings.note_hz, self.settings.f0_hz) = (Some(hz), None),
        }
    }

    fn is_new(&self, recording: &Arc<Recording>) -> bool {
        self.measured.as_ref().is_none_or(|before| !Arc::ptr_eq(&before.recording, recording))
    }

    /// Returns whether the recording is a new one.
    fn take_up(&mut self, Attempt { settings, outcome }: Attempt) -> bool {
        let recording = outcome.as_ref().map_or_else(|(recording, _)| recording, |measured| &measured.recording);
        let is_new = self.is_new(recording);
        match outcome {
            Ok(measured) => {
                if is_new {
                    *self = Self { settings, started: (settings, None), ..Self::default() };
                }
                (self.measured, self.chord) = (Some(Arc::new(measured)), None);
                is_new
            }
            Err((recording, reason)) => {
                self.task.fail(recording::about(&recording.name, reason));
                self.chord.take_if(|chord| !Arc::ptr_eq(chord, &recording));
                if reason == NoReading::Chord {
                    self.chord = Some(recording);
                }
                false
            }
        }
    }

    /// One job runs at a time, so a drag is followed as fast as the machine allows. Returns whether the recording is
    /// a new one.
    pub(super) fn update(&mut self, worker: &mut Worker) -> bool {
        if self.task.finished().is_some_and(|attempt| self.take_up(attempt)) {
            return true;
        }
        self.compared = self.comparing.finished().or(self.compared.take());
        let Some(measured) = &self.measured else { return false };
        if self.settings != self.started.0 && !self.task.is_running() {
            let (recording, settings) = (Arc::clone(&measured.recording), self.settings);
            self.started.0 = settings;
            self.task.start(worker, "Measuring", move |progress| Measured::attempt(recording, settings, progress));
        }
        if self.second_segment.is_none() {
            (self.compared, self.comparing, self.started.1) = Default::default();
        } else if self.second_segment != self.started.1 && !self.comparing.is_running() {
            let recording = Arc::clone(&measured.recording);
            let settings = Settings { segment: self.second_segment, ..Settings::default() };
            self.started.1 = self.second_segment;
            self.comparing.start(worker, "Comparing", move |progress| {
                match tone::measure(&recording.samples, recording.rate.into(), &settings, progress) {
                    // A name is for the first segment only.
                    Err(NoReading::Chord) => Err("the second segment holds several notes; move it to one".into()),
                    outcome => Ok(outcome?),
                }
            });
        }
        false
    }
}
