//! A loudspeaker cabinet: one of the built-in voicings, or the user's impulse response.

pub(crate) mod params;
#[cfg(test)]
mod tests;
mod voicings;

use super::response::{BuiltIn, Response, ResponsePlayer};
use crate::dsp::cascade::{Cascade, Cuts};
use crate::dsp::crossfade::CROSSFADE_SECONDS;
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, Stage};
pub(crate) use voicings::voicing_names;

static CABINETS: BuiltIn = BuiltIn::new(voicings::COUNT, voicings::impulse);

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct CabSettings {
    /// The index of a built-in voicing, or `None` for the user's response.
    pub voicing: Option<usize>,
    pub cuts: Cuts,
    pub level_db: f32,
}

impl CabSettings {
    /// The gain of the whole stage at each of `frequencies`. It takes a transform, so a picture should keep the result.
    pub(crate) fn spectrum_db(&self, custom: Option<&Response>, frequencies: &[f32], rate: f32) -> Vec<f32> {
        let impulse = match (self.voicing, custom) {
            (None, Some(custom)) => custom.impulse(2),
            (index, _) => voicings::impulse(index.unwrap_or(0), rate as u32),
        };
        let cuts = self.cuts.sections(rate);
        let controls_db = |hz: f32| self.level_db + cuts.iter().map(|cut| cut.db_at(hz, rate)).sum::<f32>();
        impulse.spectrum_db(frequencies).iter().zip(frequencies).map(|(db, &hz)| db + controls_db(hz)).collect()
    }
}

pub(crate) struct Cab {
    rate: f32,
    /// Takes the user's response.
    pub player: ResponsePlayer,
    cuts: Cascade<2>,
    level: Ramp,
}

impl Stage for Cab {
    type Settings = CabSettings;

    const FADE_SPAN: std::ops::Range<f32> = 0.0..0.5;
    /// Its absence would be a burst of fizz.
    const REORDER_WEIGHT: u32 = 32;

    fn new(format: Format) -> Self {
        Self {
            rate: format.rate,
            player: ResponsePlayer::new(&CABINETS, CROSSFADE_SECONDS, format),
            cuts: Cascade::new(format),
            level: Ramp::new(format.rate),
        }
    }

    fn configure(&mut self, settings: &CabSettings) {
        self.player.choose(settings.voicing);
        self.cuts.set(settings.cuts.sections(self.rate));
        self.level.set(gain_from_db(settings.level_db));
    }

    fn reset(&mut self) {
        self.player.reset();
        self.cuts.reset();
        self.level.finish();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        self.player.process(channels);
        self.cuts.process(channels);
        self.level.scale(channels);
    }

    fn tail_seconds(&self) -> f32 {
        self.player.tail_seconds() + self.cuts.tail_seconds()
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] =
    &["cab.voicing=custom", "cab.voicing=bass1x15 cab.low_cut=90 cab.high_cut=3000"];
