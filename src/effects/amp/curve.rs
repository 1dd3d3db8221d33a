//! The curve of every valve, `v/√(1 + v²)`, from cut-off at −1 to saturation at 1.
//!
//! It has no corner, so its harmonics die away quickly. Its antiderivative is `√(1 + v²)`, whose difference quotient
//! factors into a ratio of sums: anti-aliasing then needs no care for inputs that lie close together.

use fearless_simd::prelude::*;

pub(super) fn slope(grid: f32) -> f32 {
    grid.mul_add(grid, 1.0).powf(-1.5)
}

/// Grid voltages, each with the antiderivative there.
#[derive(Clone, Copy)]
pub(super) struct Point<V> {
    pub grid: V,
    pub area: V,
}

impl<V> Point<V> {
    #[inline(always)]
    pub(super) fn at<S: Simd>(grid: V) -> Self
    where
        V: SimdFloat<S, Element = f32>,
    {
        Self { grid, area: grid.mul_add(grid, 1.0).sqrt() }
    }

    /// The curve's mean on the way here.
    #[inline(always)]
    pub(super) fn mean_since<S: Simd>(self, earlier: Self) -> V
    where
        V: SimdFloat<S, Element = f32>,
    {
        (self.grid + earlier.grid) / (self.area + earlier.area)
    }
}
