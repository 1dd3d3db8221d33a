//! A whole amplifier: one of the built-in circuits, or a capture with an EQ after it.

mod capture_path;
mod circuit;
mod controls;
mod curve;
mod ends;
mod knob;
mod loudness;
mod models;
pub(crate) mod params;
mod power;
mod preamp;
#[cfg(test)]
mod tests;
mod tone_stack;

use crate::capture::PreparedCapture;
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use capture_path::CapturePath;
use circuit::Circuit;
pub(crate) use models::AmpModel;

/// The top of the knobs that count from 0, as on an amplifier's panel.
const FULL: f32 = 10.0;
const NOON: f32 = 0.5 * FULL;
/// How far Gain reaches to each side.
const GAIN_REACH_DB: f32 = 24.0;

/// The knobs without a unit run from 0 to `FULL`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct AmpSettings {
    pub model: AmpModel,
    pub gain_db: f32,
    pub bass: f32,
    pub middle: f32,
    pub treble: f32,
    pub presence: f32,
    pub master: f32,
    pub level_db: f32,
}

impl AmpSettings {
    pub(crate) fn plays_capture(&self) -> bool {
        self.model == AmpModel::Capture
    }

    /// The gain in dB at any frequency: of the tone stack and Presence, or of the EQ after a capture.
    pub(crate) fn tone_curve(&self, rate: f32) -> Box<dyn Fn(f32) -> f32> {
        match self.model.design() {
            Some(design) => Box::new(controls::tone_curve(design, self)),
            None => {
                let sections = capture_path::sections(capture_path::eq_knobs(self), rate);
                Box::new(move |hz| sections.iter().map(|section| section.db_at(hz, rate)).sum())
            }
        }
    }

    /// How hard a peak of this size drives each triode and then the power stage, where 1 is the onset of clipping.
    pub(crate) fn drives(&self, peak: f32) -> Vec<f32> {
        self.model.design().map(|design| controls::drives(design, self, peak)).unwrap_or_default()
    }

    /// With the tone controls at noon.
    pub(crate) fn at_noon(&self) -> Self {
        Self { bass: NOON, middle: NOON, treble: NOON, presence: NOON, ..*self }
    }
}

pub(crate) struct Amp {
    settings: AmpSettings,
    model: Crossfade<AmpModel>,
    /// For the current model, and for the one that is fading out.
    circuits: [Box<Circuit>; 2],
    capture: CapturePath,
    level: Ramp,
}

impl Stage for Amp {
    type Settings = AmpSettings;

    const FADE_SPAN: std::ops::Range<f32> = 0.5..1.0;
    /// Its absence would be a burst of level.
    const REORDER_WEIGHT: u32 = 64;

    fn new(format: Format) -> Self {
        Self {
            settings: AmpSettings::default(),
            model: Crossfade::new(AmpModel::default(), format.samples(CROSSFADE_SECONDS)),
            circuits: [(); 2].map(|()| Box::new(Circuit::new(format))),
            capture: CapturePath::new(format),
            level: Ramp::new(format.rate),
        }
    }

    /// A model on its way out keeps its old settings, so that a change of preset does not bend it.
    fn configure(&mut self, settings: &AmpSettings) {
        if *settings == self.settings {
            return;
        }
        self.settings = *settings;
        self.level.set(gain_from_db(settings.level_db));
        match settings.model {
            model if model != *self.model.current() => {}
            AmpModel::Capture => self.capture.set(settings),
            _ => self.circuits[0].set(settings),
        }
    }

    fn reset(&mut self) {
        self.model.jump(self.settings.model);
        self.level.jump(gain_from_db(self.settings.level_db));
        self.start_model();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        let (mut start, length) = (0, channels[0].len());
        while start < length {
            if self.model.steer(&self.settings.model) {
                self.circuits.swap(0, 1);
                self.start_model();
                if self.settings.plays_capture() {
                    self.capture.join();
                }
            }
            let end = start + self.model.limit(length - start);
            match channels {
                [left, right] => self.play_run(&mut [&mut left[start..end], &mut right[start..end]]),
                _ => self.play_run(&mut [&mut channels[0][start..end]]),
            }
            self.model.advance(end - start);
            start = end;
        }
        self.level.scale(channels);
    }

    fn tail_seconds(&self) -> f32 {
        let tail = |model: &AmpModel| match model.design() {
            Some(design) => design.tail_seconds(),
            None => self.capture.tail_seconds(),
        };
        self.model.sounding().chain([&self.settings.model]).map(tail).fold(0.0, f32::max)
    }
}

impl Amp {
    /// As `CapturePlayer::load`.
    #[must_use = "it must be dropped off the audio thread"]
    pub(crate) fn load_capture(&mut self, capture: Option<Box<PreparedCapture>>) -> Option<Box<PreparedCapture>> {
        self.capture.load(capture)
    }

    fn start_model(&mut self) {
        match self.settings.model.design() {
            Some(design) => self.circuits[0].start(design, &self.settings),
            None => {
                self.capture.set(&self.settings);
                self.capture.reset();
            }
        }
    }

    /// The run does not reach past the end of a fade.
    fn play_run(&mut self, channels: &mut [&mut [f32]]) {
        let Some(&outgoing) = self.model.outgoing() else { return self.play(*self.model.current(), 0, channels) };
        let mut copies = [[0.0; MAX_BLOCK]; 2];
        let copies = &mut copies.each_mut().map(|copy| &mut copy[..channels[0].len()])[..channels.len()];
        copies.iter_mut().zip(&*channels).for_each(|(copy, channel)| copy.copy_from_slice(channel));
        self.play(outgoing, 1, copies);
        self.play(*self.model.current(), 0, channels);
        let span = fade_span(outgoing, *self.model.current());
        for (copy, channel) in copies.iter().zip(channels) {
            for (step, (old, new)) in copy.iter().zip(channel.iter_mut()).enumerate() {
                let way = (self.model.weight(step) - span.start) / (span.end - span.start);
                *new = old + ease(way.clamp(0.0, 1.0)) * (*new - old);
            }
        }
    }

    fn play(&mut self, model: AmpModel, circuit: usize, channels: &mut [&mut [f32]]) {
        match model {
            AmpModel::Capture => self.capture.process(channels),
            _ => self.circuits[circuit].process(channels),
        }
    }
}

/// The part of the crossfade in which the model changes. As with `Stage::FADE_SPAN`, the one that distorts more goes
/// first and comes last, so that a change of preset never plays it without its cabinet.
fn fade_span(from: AmpModel, to: AmpModel) -> std::ops::Range<f32> {
    match from.design().zip(to.design()) {
        Some((from, to)) if from.preamp_gain_db() > to.preamp_gain_db() => 0.0..0.35,
        Some(_) => 0.65..1.0,
        None => 0.0..1.0,
    }
}

/// What the contract suite runs. It adds every other model to the first.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "",
    "amp.model=capture amp.gain=3 amp.bass=7 amp.middle=3 amp.presence=6",
    "amp.model=modern amp.gain=24 amp.bass=10 amp.treble=8 amp.presence=10 amp.master=10",
];
