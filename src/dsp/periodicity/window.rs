//! How a group of lags remembers the hops that it has heard.

use fearless_simd::{f32x8, prelude::*};

use crate::dsp::lanes::{Lanes, WIDTH};

pub(crate) trait Window {
    fn new(first_lag: usize, hop: usize, rate: f32) -> Self;

    /// In samples, for its longest lag.
    fn length(&self) -> f32;

    fn reset(&mut self);

    /// Takes in a hop's product and energy, and returns the window's.
    fn advance<S: Simd>(&mut self, simd: S, product: f32x8<S>, energy: f32x8<S>) -> [f32x8<S>; 2];
}

#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    product: Lanes,
    energy: Lanes,
}

/// Forgets a hop at once, so that a new note is soon clear of the last.
pub(crate) struct SlidingWindow {
    ring: Vec<Sums>,
    oldest: usize,
    total: Sums,
    length: f32,
}

impl Window for SlidingWindow {
    fn new(first_lag: usize, hop: usize, rate: f32) -> Self {
        const SHORTEST_SECONDS: f32 = 0.009;
        let hops = (first_lag + WIDTH).max((SHORTEST_SECONDS * rate) as usize).div_ceil(hop);
        Self { ring: vec![Sums::default(); hops], oldest: 0, total: Sums::default(), length: (hop * hops) as f32 }
    }

    #[inline(always)]
    fn length(&self) -> f32 {
        self.length
    }

    fn reset(&mut self) {
        self.ring.fill(Sums::default());
        (self.oldest, self.total) = (0, Sums::default());
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, product: f32x8<S>, energy: f32x8<S>) -> [f32x8<S>; 2] {
        let oldest = &mut self.ring[self.oldest];
        self.total.product.add(simd, product - oldest.product.get(simd));
        self.total.energy.add(simd, energy - oldest.energy.get(simd));
        oldest.product.set(product);
        oldest.energy.set(energy);
        self.oldest += 1;
        if self.oldest == self.ring.len() {
            // Summed afresh, or the rounding of a loud note would stay through the quiet after it.
            (self.oldest, self.total) = (0, Sums::default());
            for sums in &self.ring {
                self.total.product.add(simd, sums.product.get(simd));
                self.total.energy.add(simd, sums.energy.get(simd));
            }
        }
        [self.total.product.get(simd), self.total.energy.get(simd).max(0.0)]
    }
}

/// Forgets gradually, with each lag as its own time constant. That is cheaper, and slower to leave a note.
pub(crate) struct FadingWindow {
    retention: Lanes,
    total: Sums,
    length: f32,
}

impl Window for FadingWindow {
    fn new(first_lag: usize, hop: usize, rate: f32) -> Self {
        const SHORTEST_SECONDS: f32 = 0.012;
        let length = |lane| ((first_lag + lane) as f32).max(SHORTEST_SECONDS * rate);
        let retention = Lanes(std::array::from_fn(|lane| (-(hop as f32) / length(lane)).exp()));
        Self { retention, total: Sums::default(), length: length(WIDTH - 1) }
    }

    #[inline(always)]
    fn length(&self) -> f32 {
        self.length
    }

    fn reset(&mut self) {
        self.total = Sums::default();
    }

    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, product: f32x8<S>, energy: f32x8<S>) -> [f32x8<S>; 2] {
        let retention = self.retention.get(simd);
        let product = self.total.product.get(simd).mul_add(retention, product);
        let energy = self.total.energy.get(simd).mul_add(retention, energy);
        self.total.product.set(product);
        self.total.energy.set(energy);
        [product, energy]
    }
}
