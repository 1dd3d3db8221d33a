//! Where the sound comes from: a pan, a rotary speaker, or a source around the listener's head.
//!
//! The geometry is worked out once a step, and the gains and delays glide between the steps.

pub(crate) mod binaural;
mod glide;
pub(crate) mod image;
pub(crate) mod params;
mod pickups;
pub(crate) mod rotary;
mod rotor;
mod scene;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::lfo::{Pace, Shape};
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::{Clock, Format, Stage};
use binaural::Binaural;
use glide::{Run, SILENT_RUN, STEP};
use image::{Gains, Image};
use rotary::Rotary;
use scene::Mover;
pub(crate) use scene::Scene;

/// A mode that comes in starts empty. Its input rises this fast, or the start would leave its delay lines as a click.
const WAKE_SECONDS: f32 = 0.005;

/// The longest path, and the ring of the drum's filters.
const RING_SECONDS: f32 = 0.02;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum SpaceMode {
    Pan,
    #[default]
    Rotary,
    Binaural,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Speed {
    Stop,
    #[default]
    Slow,
    Fast,
    /// The horn follows the oscillator's pace.
    Variable,
}

/// How the binaural source moves, seen from above.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Orbit {
    Swing,
    #[default]
    Clockwise,
    Anticlockwise,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct SpaceSettings {
    pub mode: SpaceMode,
    pub speed: Speed,
    pub orbit: Orbit,
    pub pace: Pace,
    pub shape: Shape,
    /// The horn's two speeds.
    pub slow_hz: f32,
    pub fast_hz: f32,
    /// Scales the time that the rotors take to change speed.
    pub inertia: f32,
    pub depth: f32,
    /// Clockwise from straight ahead.
    pub angle_degrees: f32,
    pub distance_metres: f32,
    /// Between the two microphones.
    pub spread_degrees: f32,
    /// From the drum alone at −1 to the horn alone at 1.
    pub balance: f32,
    /// How much of the difference between the input's sides is kept.
    pub width: f32,
    pub level_db: f32,
}

/// Each mode places the input between the sides, and two of them then send it through the air.
struct Modes {
    channels: usize,
    /// By `SpaceMode`.
    images: [Image; 3],
    rotary: Rotary,
    binaural: Binaural,
}

impl Modes {
    fn reset(&mut self, mode: SpaceMode) {
        self.images[mode as usize] = Image::default();
        match mode {
            SpaceMode::Pan => {}
            SpaceMode::Rotary => self.rotary.reset(),
            SpaceMode::Binaural => self.binaural.reset(),
        }
    }

    fn aim(&mut self, mode: SpaceMode, scene: &Scene, feed: f32) {
        let gains = match mode {
            SpaceMode::Pan => Gains::panned(scene.swept_position()),
            SpaceMode::Rotary => {
                self.rotary.aim(scene);
                Gains::panned(if self.channels == 1 { 0.0 } else { scene.position() })
            }
            SpaceMode::Binaural => {
                self.binaural.aim(scene);
                Gains::narrowed(scene.direction[0])
            }
        };
        self.images[mode as usize].aim(gains, scene.width, feed * scene.gain);
    }

    /// `input` is as long as `span`, which is a part of the step.
    #[inline(always)]
    fn play<S: Simd>(&mut self, simd: S, mode: SpaceMode, input: [&[f32]; 2], span: Range<usize>, run: &mut Run) {
        self.images[mode as usize].place(input, self.channels, span.clone(), run);
        match mode {
            SpaceMode::Pan => {}
            SpaceMode::Rotary => self.rotary.play(simd, span, run),
            SpaceMode::Binaural => self.binaural.play(simd, span, run),
        }
    }
}

pub(crate) struct Space {
    format: Format,
    settings: SpaceSettings,
    mover: Mover,
    scene: Scene,
    mode: Crossfade<SpaceMode>,
    wake: Ramp,
    modes: Modes,
    /// How many samples of the step have been played.
    played: usize,
    /// Of the current mode and of the outgoing one.
    runs: [Run; 2],
}

impl Space {
    pub(crate) fn scene(&self) -> Scene {
        self.scene
    }

    fn step(&mut self, clock: Clock) {
        self.played = 0;
        if self.mode.steer(&self.settings.mode) {
            self.modes.reset(self.settings.mode);
            self.wake.jump(0.0);
        }
        self.scene = self.mover.step(&self.settings, clock.after(glide::LAG, self.format.rate));
        if self.format.channels == 1 {
            self.scene.spread = 0.0;
        }
        for (&mode, feed) in self.mode.sounding().zip([ease(self.wake.value()), 1.0]) {
            self.modes.aim(mode, &self.scene, feed);
        }
        self.wake.set(1.0);
        self.wake.next();
    }

    #[inline(always)]
    fn process_runs<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]], clock: Clock) {
        let (mut start, length) = (0, channels[0].len());
        while start < length {
            if self.played == STEP {
                self.step(clock.after(start, self.format.rate));
            }
            let count = self.mode.limit((length - start).min(STEP - self.played));
            let input = [&channels[0][start..][..count], &channels[channels.len() - 1][start..][..count]];
            for (&mode, run) in self.mode.sounding().zip(&mut self.runs) {
                self.modes.play(simd, mode, input, self.played..self.played + count, run);
            }
            for (side, channel) in channels.iter_mut().enumerate() {
                let samples = &mut channel[start..][..count];
                samples.copy_from_slice(&self.runs[0][side][..count]);
                if self.mode.outgoing().is_some() {
                    self.mode.blend(&self.runs[1][side], samples);
                }
            }
            self.mode.advance(count);
            self.played += count;
            start += count;
        }
    }
}

impl Stage for Space {
    type Settings = SpaceSettings;

    fn new(format: Format) -> Self {
        let steps_a_second = format.rate / STEP as f32;
        Self {
            format,
            settings: SpaceSettings::default(),
            mover: Mover::new(steps_a_second),
            scene: Scene::default(),
            mode: Crossfade::new(SpaceMode::default(), format.samples(CROSSFADE_SECONDS)),
            wake: Ramp::lasting(WAKE_SECONDS, steps_a_second),
            modes: Modes {
                channels: format.channels,
                images: Default::default(),
                rotary: Rotary::new(format),
                binaural: Binaural::new(format),
            },
            played: STEP,
            runs: [SILENT_RUN; 2],
        }
    }

    fn configure(&mut self, settings: &SpaceSettings) {
        self.settings = *settings;
    }

    fn reset(&mut self) {
        self.mover.reset();
        self.scene = Scene::at_start(&self.settings, Clock::default());
        self.mode.jump(self.settings.mode);
        self.modes.reset(self.settings.mode);
        self.wake.jump(1.0);
        self.played = STEP;
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        dispatch!(self.format.simd, simd => self.process_runs(simd, channels, clock));
    }

    fn tail_seconds(&self) -> f32 {
        let is_pan = self.mode.sounding().chain([&self.settings.mode]).all(|&mode| mode == SpaceMode::Pan);
        if is_pan { 0.0 } else { RING_SECONDS }
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "space.mode=pan space.rate=3 space.angle=20",
    "space.mode=pan space.shape=triangle space.sync=1/4",
    "space.mode=pan space.shape=square space.rate=4 space.depth=100",
    "space.mode=pan space.shape=ramp-up space.rate=2",
    "space.mode=pan space.shape=ramp-down space.sync=1/16",
    "space.mode=rotary space.speed=slow",
    "space.mode=rotary space.speed=fast space.depth=100 space.distance=0.3",
    "space.mode=rotary space.speed=variable space.rate=3",
    "space.mode=binaural space.rate=2",
    "space.mode=binaural space.orbit=swing space.angle=60 space.sync=1/4",
];
