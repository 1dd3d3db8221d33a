//! Seeded random choices.

use crate::dsp::level::gain_from_db;

pub(super) struct Dice(fastrand::Rng);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub(super) fn chance(&mut self, probability: f32) -> bool {
        self.0.f32() < probability
    }

    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// Each octave is as likely as any other.
    pub(super) fn log_between(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub(super) fn gain_between(&mut self, low_db: f32, high_db: f32) -> f32 {
        gain_from_db(self.between(low_db, high_db))
    }

    /// Both ends are included.
    pub(super) fn whole(&mut self, low: i32, high: i32) -> i32 {
        self.0.i32(low..=high)
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.u32(..choices.len() as u32) as usize]
    }

    /// Nearly Gaussian, with this standard deviation.
    pub(super) fn normal(&mut self, spread: f32) -> f32 {
        2.0 * spread * (self.0.f32() + self.0.f32() + self.0.f32() - 1.5)
    }

    /// A factor around 1.
    pub(super) fn scatter(&mut self, spread_db: f32) -> f32 {
        gain_from_db(self.normal(spread_db))
    }
}
