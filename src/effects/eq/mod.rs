//! Two shelves and two constant-Q peaks.

pub(crate) mod params;
#[cfg(test)]
mod tests;

use crate::dsp::cascade::Cascade;
use crate::dsp::level::gain_from_db;
use crate::dsp::stage::{Clock, Format, Stage};
use crate::dsp::svf::Section;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Shelf {
    pub db: f32,
    /// Where half of the gain is reached.
    pub hz: f32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Peak {
    pub db: f32,
    pub hz: f32,
    pub q: f32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct EqSettings {
    pub low: Shelf,
    pub peaks: [Peak; 2],
    pub high: Shelf,
    pub level_db: f32,
}

impl EqSettings {
    /// The gain of the whole stage.
    pub(crate) fn db_at(&self, hz: f32, rate: f32) -> f32 {
        self.sections(rate).iter().map(|section| section.db_at(hz, rate)).sum()
    }

    fn sections(&self, rate: f32) -> [Section; 4] {
        let [first, second] = self.peaks.map(|peak| Section::peak(peak.hz, peak.q, peak.db, rate));
        let high = Section::high_shelf(self.high.hz, self.high.db, rate).mixed(0.0, gain_from_db(self.level_db));
        [Section::low_shelf(self.low.hz, self.low.db, rate), first, second, high]
    }
}

pub(crate) struct Eq {
    rate: f32,
    bands: Cascade<4>,
}

impl Stage for Eq {
    type Settings = EqSettings;

    fn new(format: Format) -> Self {
        Self { rate: format.rate, bands: Cascade::new(format) }
    }

    fn configure(&mut self, settings: &EqSettings) {
        self.bands.set(settings.sections(self.rate));
    }

    fn reset(&mut self) {
        self.bands.reset();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        self.bands.process(channels);
    }

    fn tail_seconds(&self) -> f32 {
        self.bands.tail_seconds()
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &["eq.low_gain=6 eq.low_mid_gain=-9 eq.high_mid_gain=8 eq.high_gain=-6"];
