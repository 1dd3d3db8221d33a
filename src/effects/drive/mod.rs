//! Overdrive, distortion and fuzz: a low cut, gain, an oversampled clipping curve and a tone control.

mod controls;
mod curve;
mod high_pass;
pub(crate) mod params;
mod path;
#[cfg(test)]
mod tests;

use std::f32::consts::{LN_10, TAU};

use fearless_simd::{Level, dispatch};

use crate::dsp::level::{db_from_gain, gain_from_db};
use crate::dsp::oversampler::{Frame, deinterleave, interleave};
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use controls::{Clipper, Controls, Smoother, TONE_HZ, Timeline, tone_gains};
use curve::Curve;
use high_pass::HighPasses;
use path::{DC_BLOCK_HZ, Path};

const NORMAL_OVERSAMPLING: usize = 4;
const HIGH_OVERSAMPLING: usize = 16;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum DriveShape {
    #[default]
    Soft,
    Valve,
    Fuzz,
    Saturate,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum DriveQuality {
    #[default]
    Normal = 0,
    High = 1,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct DriveSettings {
    pub shape: DriveShape,
    pub gain_db: f32,
    /// From −1 to 1.
    pub bias: f32,
    pub low_cut_hz: f32,
    /// From −1, dark, to 1, bright.
    pub tone: f32,
    pub mix: f32,
    pub level_db: f32,
    pub quality: DriveQuality,
}

impl DriveSettings {
    /// The output for an input sample, with the gains, bias and mix but without the filters.
    pub(crate) fn transfer(&self, input: f32) -> f32 {
        let Clipper { gain, curve, bias, make_up } = Clipper::new(Curve::of(self.shape), self.gain_db, self.bias);
        let wet = make_up * (curve.at(gain * input + bias) - curve.at(bias));
        gain_from_db(self.level_db) * (self.mix * wet + (1.0 - self.mix) * input)
    }

    /// What the low cut and the tone control together do to a quiet sine. The DC blocker is left out.
    pub(crate) fn response_db(&self, hz: f32) -> f32 {
        let (lows, highs) = tone_gains(self.tone);
        let tone = (lows * TONE_HZ).hypot(highs * hz) / TONE_HZ.hypot(hz);
        db_from_gain(tone * hz / hz.hypot(self.low_cut_hz))
    }
}

pub(crate) struct Drive {
    simd: Level,
    settings: DriveSettings,
    smoother: Smoother,
    /// The first is the one in force whenever the smoother rests.
    controls: [Controls; MAX_BLOCK],
    low_cut: HighPasses,
    normal: Path,
    high: Path,
}

impl Stage for Drive {
    type Settings = DriveSettings;

    const FADE_SPAN: std::ops::Range<f32> = 0.5..1.0;
    /// Its absence would be a burst of level.
    const REORDER_WEIGHT: u32 = 64;

    fn new(format: Format) -> Self {
        Self {
            simd: format.simd,
            settings: DriveSettings::default(),
            smoother: Smoother::new(format.rate),
            controls: [Controls::default(); MAX_BLOCK],
            low_cut: HighPasses::default(),
            normal: Path::new(NORMAL_OVERSAMPLING, format),
            high: Path::new(HIGH_OVERSAMPLING, format),
        }
    }

    fn configure(&mut self, settings: &DriveSettings) {
        if *settings != self.settings {
            self.settings = *settings;
            self.smoother.set(settings);
        }
    }

    fn reset(&mut self) {
        self.smoother.finish();
        self.controls[0] = self.smoother.next();
        self.low_cut = HighPasses::default();
        self.normal.reset();
        self.high.reset();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        let (mut dry, mut wet) = ([[0.0; 2]; MAX_BLOCK], [[0.0; 2]; MAX_BLOCK]);
        let dry = interleave(channels, &mut dry);
        let wet = &mut wet[..dry.len()];
        wet.copy_from_slice(dry);

        let mut steps = 0;
        while steps < dry.len() && self.smoother.is_moving() {
            self.controls[steps] = self.smoother.next();
            steps += 1;
        }
        let timeline = Timeline(&self.controls[..steps.max(1)]);

        let at = |sample| [[timeline.at(sample).low_cut_pole; 2], [timeline.at(sample).clipper.gain, 0.0]];
        dispatch!(self.simd, simd => self.low_cut.process(simd, wet, at));

        if !timeline.any(|controls| controls.high_quality > 0.0) {
            self.normal.process(wet, dry, timeline);
            self.high.reset();
        } else if !timeline.any(|controls| controls.high_quality < 1.0) {
            self.high.process(wet, dry, timeline);
            self.normal.reset();
        } else {
            crossfade(&mut self.normal, &mut self.high, wet, dry, timeline);
        }
        deinterleave(wet, channels);
        self.controls[0] = *timeline.at(MAX_BLOCK);
    }

    /// The low cut must fall by the gain as well, before the DC blocker has its turn.
    fn tail_seconds(&self) -> f32 {
        let fall_seconds = |db: f32, hz: f32| db / 20.0 * LN_10 / (TAU * hz);
        fall_seconds(100.0 + self.settings.gain_db, self.settings.low_cut_hz) + fall_seconds(100.0, DC_BLOCK_HZ)
    }
}

fn crossfade(normal: &mut Path, high: &mut Path, wet: &mut [Frame], dry: &[Frame], timeline: Timeline) {
    let mut finer = [[0.0; 2]; MAX_BLOCK];
    let finer = &mut finer[..wet.len()];
    finer.copy_from_slice(wet);
    normal.process(wet, dry, timeline);
    high.process(finer, dry, timeline);
    for (sample, (wet, finer)) in wet.iter_mut().zip(finer).enumerate() {
        let share = timeline.at(sample).high_quality;
        *wet = [0, 1].map(|side| (1.0 - share) * wet[side] + share * finer[side]);
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "",
    "drive.shape=valve drive.gain=12 drive.bias=60 drive.tone=-50 drive.mix=70",
    "drive.shape=fuzz drive.gain=40 drive.bias=-30 drive.quality=high",
    "drive.shape=saturate drive.gain=6 drive.low_cut=300 drive.tone=50",
];
