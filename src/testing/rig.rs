//! An engine that is set with text, and always runs under the allocation guard.

use assert_no_alloc::assert_no_alloc;

use crate::dsp::stage::{Clock, Format};
use crate::engine::{Engine, Outputs};
use crate::params::Values;

pub(crate) struct Rig {
    pub engine: Engine,
    pub values: Values,
    pub format: Format,
    pub clock: Clock,
    /// How many samples the engine is given at once.
    pub block: usize,
}

impl Rig {
    /// `settings` is like `"drive.on=on drive.gain=24"`, and is in force from the first sample.
    pub(crate) fn mono(rate: f32, settings: &str) -> Self {
        Self::new(Format::new(rate, 1), settings)
    }

    pub(crate) fn stereo(rate: f32, settings: &str) -> Self {
        Self::new(Format::new(rate, 2), settings)
    }

    /// In mono, with no vector instructions, to check the vector code against.
    pub(crate) fn scalar(rate: f32, settings: &str) -> Self {
        Self::new(Format { simd: fearless_simd::Level::fallback(), ..Format::new(rate, 1) }, settings)
    }

    pub(crate) fn new(format: Format, settings: &str) -> Self {
        let values = Values::default();
        let engine = Engine::new(format, Outputs::MainOnly, &values.settings());
        let mut rig = Self { engine, values, format, clock: Clock::default(), block: 256 };
        rig.set(settings);
        rig
    }

    pub(crate) fn set(&mut self, settings: &str) {
        for setting in settings.split_whitespace() {
            match setting.strip_prefix("order=") {
                Some(order) => self.values.assign_order(order).unwrap(),
                None => _ = self.values.assign(setting).unwrap(),
            }
        }
        assert_no_alloc(|| self.engine.configure(&self.values.settings()));
    }

    /// Feeds every channel alike, and returns the first.
    pub(crate) fn play(&mut self, input: &[f32]) -> Vec<f32> {
        let [left, _] = self.play_stereo(input, input);
        left
    }

    /// A mono rig leaves the right side as it came.
    pub(crate) fn play_stereo(&mut self, left: &[f32], right: &[f32]) -> [Vec<f32>; 2] {
        let (mut left, mut right) = (left.to_vec(), right.to_vec());
        assert_no_alloc(|| {
            for (left, right) in left.chunks_mut(self.block).zip(right.chunks_mut(self.block)) {
                let length = left.len();
                self.engine.process(&mut [left, right][..self.format.channels], self.clock, &mut |_| {});
                self.clock = self.clock.after(length, self.format.rate);
            }
        });
        [left, right]
    }
}
