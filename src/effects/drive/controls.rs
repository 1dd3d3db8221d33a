//! From the Drive's settings to the numbers that each sample needs.

use super::DriveSettings;
use super::curve::Curve;
use crate::dsp::level::{NOMINAL_LEVEL, gain_from_db};
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::svf::pole;

/// Where the tone control divides lows from highs.
pub(super) const TONE_HZ: f32 = 1_000.0;

/// Full bias goes this far towards the curve's corner. Any further would choke quiet notes.
const BIAS_REACH: f32 = 0.8;

/// The wave shaper, with the gains around it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Clipper {
    pub gain: f32,
    pub curve: Curve,
    pub bias: f32,
    pub make_up: f32,
}

impl Clipper {
    pub(super) fn new(curve: Curve, gain_db: f32, bias: f32) -> Self {
        let gain = gain_from_db(gain_db);
        // A clean signal needs the gain undone, and a square wave needs the ceiling brought to the nominal level.
        // Between the two, a rounder curve loses more.
        let (clean, clipped) = ((gain * curve.slope).recip(), NOMINAL_LEVEL / curve.ceiling());
        let roundness = 1.0 - curve.knee / curve.end;
        let make_up = (clean * clean + roundness.powi(2) * clean * clipped + clipped * clipped).sqrt();
        Self { gain, curve, bias: BIAS_REACH * bias * curve.corner(), make_up }
    }
}

/// The gains far below and far above `TONE_HZ`. They move against each other, which keeps the loudness.
pub(super) fn tone_gains(tone: f32) -> (f32, f32) {
    let (low_db, high_db) = if tone < 0.0 { (-1.5 * tone, 20.0 * tone) } else { (-4.0 * tone, 7.0 * tone) };
    (gain_from_db(low_db), gain_from_db(high_db))
}

/// What is in force for one sample.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Controls {
    pub low_cut_pole: f32,
    pub clipper: Clipper,
    /// The output is the sum of the shaped signal less its offset, its highs, and the dry signal, by these weights.
    pub shaped: f32,
    pub highs: f32,
    pub dry: f32,
    /// The share of the High quality path.
    pub high_quality: f32,
}

/// The controls on their way to the latest settings.
pub(super) struct Smoother {
    rate: f32,
    ramps: [Ramp; 11],
}

impl Smoother {
    pub(super) fn new(rate: f32) -> Self {
        Self { rate, ramps: [Ramp::new(rate); _] }
    }

    pub(super) fn set(&mut self, settings: &DriveSettings) {
        let &DriveSettings { shape, gain_db, bias, low_cut_hz, tone, mix, level_db, quality } = settings;
        let (Curve { slope, knee, end }, (lows, highs)) = (Curve::of(shape), tone_gains(tone));
        let (level, quality) = (gain_from_db(level_db), f32::from(quality as u8));
        let targets = [slope, knee, end, gain_db, bias, low_cut_hz.ln(), lows, highs, mix, level, quality];
        self.ramps.iter_mut().zip(targets).for_each(|(ramp, target)| ramp.set(target));
    }

    pub(super) fn finish(&mut self) {
        self.ramps.iter_mut().for_each(Ramp::finish);
    }

    pub(super) fn is_moving(&self) -> bool {
        self.ramps.iter().any(Ramp::is_moving)
    }

    pub(super) fn next(&mut self) -> Controls {
        let [slope, knee, end, gain_db, bias, log_low_cut, lows, highs, mix, level, quality] =
            self.ramps.each_mut().map(Ramp::next);
        let clipper = Clipper::new(Curve { slope, knee, end }, gain_db, bias);
        let wet = level * mix * clipper.make_up;
        Controls {
            low_cut_pole: pole(log_low_cut.exp(), self.rate),
            clipper,
            shaped: wet * lows,
            highs: wet * (highs - lows),
            dry: level * (1.0 - mix),
            high_quality: ease(quality),
        }
    }
}

/// The controls of one block: one for each sample, until the last, which then stays in force.
#[derive(Clone, Copy)]
pub(super) struct Timeline<'a>(pub &'a [Controls]);

impl<'a> Timeline<'a> {
    #[inline]
    pub(super) fn at(self, sample: usize) -> &'a Controls {
        &self.0[sample.min(self.0.len() - 1)]
    }

    pub(super) fn any(self, holds: impl Fn(&Controls) -> bool) -> bool {
        self.0.iter().any(holds)
    }
}
