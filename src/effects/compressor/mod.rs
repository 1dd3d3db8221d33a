//! A pedal's compressor: one amount sets the threshold, the ratio and the make-up. Both channels get the same gain.

pub(crate) mod params;
#[cfg(test)]
mod tests;

use std::f32::consts::LN_10;

use crate::dsp::level::{db_from_gain, gain_from_db};
use crate::dsp::offset::LinkedLevel;
use crate::dsp::peak_hold::PeakHold;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, Stage};

/// The threshold at no amount and at the full one. Over the same travel the ratio goes from 1:1 to `TOP_RATIO`.
const THRESHOLDS_DB: (f32, f32) = (-20.0, -44.0);
const TOP_RATIO: f32 = 10.0;
const KNEE_DB: f32 = 12.0;

/// The peak level of a DI instrument's notes, which the make-up leaves where it was.
const NOMINAL_PEAK_DB: f32 = -11.0;

/// Half a cycle of a low B.
const PEAK_SPAN_SECONDS: f32 = 0.0165;

/// A slow attack lets the pick through, but only by this much: after a rest, it would meet the whole make-up.
const OVERSHOOT_DB: f32 = 6.0;
const CATCH_SECONDS: f32 = 0.000_03;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct CompressorSettings {
    /// From 0 to 1.
    pub amount: f32,
    pub attack_seconds: f32,
    pub release_seconds: f32,
    pub mix: f32,
    pub level_db: f32,
}

impl CompressorSettings {
    /// The peak level that a steady input settles at, with the make-up, mix and level.
    pub(crate) fn output_db(&self, input_db: f32) -> f32 {
        input_db + db_from_gain(blend(gain_db(self.amount, input_db), self.mix)) + self.level_db
    }
}

/// The static law, with its make-up.
fn gain_db(amount: f32, peak_db: f32) -> f32 {
    let threshold_db = THRESHOLDS_DB.0 + amount * (THRESHOLDS_DB.1 - THRESHOLDS_DB.0);
    let slope = 1.0 - (1.0 + (TOP_RATIO - 1.0) * amount * amount).recip();
    let excess = |level_db: f32| {
        let over = level_db - threshold_db;
        let into_knee = (over + 0.5 * KNEE_DB).clamp(0.0, KNEE_DB);
        over.max(into_knee * into_knee / (2.0 * KNEE_DB))
    };
    slope * (excess(NOMINAL_PEAK_DB) - excess(peak_db))
}

fn blend(gain_db: f32, mix: f32) -> f32 {
    // `exp` takes half the time of `gain_from_db`, and this runs for every sample.
    1.0 + mix * ((gain_db * (LN_10 / 20.0)).exp() - 1.0)
}

/// The share of the way that a one-pole smoother covers in one sample.
fn step(seconds: f32, rate: f32) -> f64 {
    -(-f64::from(seconds * rate).recip()).exp_m1()
}

pub(crate) struct Compressor {
    format: Format,
    amount: Ramp,
    mix: Ramp,
    level: Ramp,
    attack_step: f64,
    release_step: f64,
    catch_step: f64,
    input: LinkedLevel,
    peak: PeakHold,
    /// The amount and peak for which `target_db` was worked out. Both stand still most of the time.
    target_for: (f32, f32),
    target_db: f32,
    /// In double precision, because a long release takes steps too small for single.
    gain_db: f64,
    has_heard: bool,
}

impl Compressor {
    /// The gain in force, for a meter: 1 at rest and less as it compresses, without the make-up, mix and level.
    pub(crate) fn gain(&self) -> f32 {
        gain_from_db(self.gain_db as f32 - gain_db(self.amount.value(), f32::NEG_INFINITY)).min(1.0)
    }

    #[inline]
    fn follow(&mut self, peak: f32) {
        let amount = self.amount.next();
        if (amount, peak) != self.target_for {
            self.target_for = (amount, peak);
            self.target_db = gain_db(amount, db_from_gain(peak));
        }
        let too_loud_db = self.gain_db - f64::from(self.target_db);
        self.gain_db -= too_loud_db * if too_loud_db > 0.0 { self.attack_step } else { self.release_step };
        let overshoot_db = self.gain_db - f64::from(self.target_db + OVERSHOOT_DB);
        if overshoot_db > 0.0 {
            self.gain_db -= overshoot_db * self.catch_step;
        }
    }
}

impl Stage for Compressor {
    type Settings = CompressorSettings;

    fn new(format: Format) -> Self {
        Self {
            format,
            amount: Ramp::new(format.rate),
            mix: Ramp::new(format.rate),
            level: Ramp::new(format.rate),
            attack_step: 1.0,
            release_step: 1.0,
            catch_step: step(CATCH_SECONDS, format.rate),
            input: LinkedLevel::new(format.rate),
            peak: PeakHold::default(),
            target_for: (0.0, 0.0),
            target_db: 0.0,
            gain_db: 0.0,
            has_heard: false,
        }
    }

    fn configure(&mut self, settings: &CompressorSettings) {
        self.amount.set(settings.amount);
        self.mix.set(settings.mix);
        self.level.set(gain_from_db(settings.level_db));
        self.attack_step = step(settings.attack_seconds, self.format.rate);
        self.release_step = step(settings.release_seconds, self.format.rate);
    }

    /// Woken in the middle of a note, it starts at unity gain and so makes no jump. Woken in silence, it waits at rest.
    fn reset(&mut self) {
        [&mut self.amount, &mut self.mix, &mut self.level].into_iter().for_each(Ramp::finish);
        self.input = LinkedLevel::new(self.format.rate);
        (self.peak, self.has_heard) = Default::default();
        (self.target_for, self.target_db, self.gain_db) = ((0.0, 0.0), 0.0, 0.0);
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        let span = self.format.samples(PEAK_SPAN_SECONDS);
        for sample in 0..channels[0].len() {
            let level = self.input.of(channels, sample);
            self.has_heard |= level > 0.0;
            if self.has_heard {
                let peak = self.peak.process(level, span);
                self.follow(peak);
            } else {
                self.gain_db = gain_db(self.amount.next(), f32::NEG_INFINITY).into();
            }
            let gain = blend(self.gain_db as f32, self.mix.next());
            channels.iter_mut().for_each(|channel| channel[sample] *= gain);
        }
        self.level.scale(channels);
    }

    fn tail_seconds(&self) -> f32 {
        0.0
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] =
    &["", "compressor.amount=100 compressor.attack=1 compressor.release=40 compressor.mix=60"];
