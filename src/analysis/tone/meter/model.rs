//! The stiff string's series of partials.

use crate::dsp::stiff_string::partial_hz;

/// `f_n = n·f0·√(1 + B·n²)`
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Model {
    pub f0_hz: f64,
    pub b: f64,
}

impl Model {
    /// Well past a piano's top note.
    pub(crate) const HIGHEST_B: f64 = 0.05;

    pub(crate) fn hz(&self, n: usize) -> f64 {
        partial_hz(self.f0_hz, self.b, n)
    }

    /// Where nonlinear coupling puts a sum tone under partial `n`, which is at least 2.
    pub(crate) fn phantom_hz(&self, n: usize) -> f64 {
        self.hz(n / 2) + self.hz(n - n / 2)
    }

    /// The partial number at `hz`, with its fraction.
    pub(crate) fn number_at(&self, hz: f64) -> f64 {
        let ratio = hz / self.f0_hz;
        ratio * (2.0 / (1.0 + (1.0 + 4.0 * self.b * ratio * ratio).sqrt())).sqrt()
    }

    /// The series whose partial `n` lies at `hz`, for B of 0 and then rising by factors of `step`.
    pub(super) fn through(hz: f64, n: usize, step: f64) -> impl Iterator<Item = Self> {
        const LOWEST_B: f64 = 3e-6;
        // A low string as stiff as a piano's top one would be a rod, and such a series fits stray peaks too well.
        const HIGHEST_B_PER_HZ: f64 = 4e-5;
        let highest = (HIGHEST_B_PER_HZ * hz / n as f64).clamp(3e-3, Self::HIGHEST_B);
        let rising = std::iter::successors(Some(LOWEST_B), move |b| Some(b * step)).take_while(move |&b| b < highest);
        std::iter::once(0.0).chain(rising).map(move |b| Self { f0_hz: hz / partial_hz(1.0, b, n), b })
    }
}
