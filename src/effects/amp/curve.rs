//! The curve of every valve, `v/√(1 + v²)`, from cut-off at −1 to saturation at 1.
//!
//! It has no corner, so its harmonics die away quickly. Its antiderivative is `√(1 + v²)`, whose difference quotient
//! factors into a ratio of sums: anti-aliasing then needs no care for inputs that lie close together.

use fearless_simd::prelude::*;

pub(super) fn slope(grid: f32) -> f32 {
    grid.mul_add(grid, 1.0).powf(-1.5)
}

/// The grid voltages of `N` valves, each with the antiderivative there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point<const N: usize> {
    grid: [f32; N],
    area: [f32; N],
}

impl<const N: usize> Default for Point<N> {
    fn default() -> Self {
        Self { grid: [0.0; N], area: [1.0; N] }
    }
}

impl<const N: usize> Point<N> {
    #[inline(always)]
    pub(super) fn at<S: Simd, V: SimdFloat<S, Element = f32>>(grid: V) -> Self {
        Self::of(grid, grid.mul_add(grid, 1.0).sqrt())
    }

    /// The way from an earlier point to this one, as the sum of both.
    #[inline(always)]
    pub(super) fn since<S: Simd, V: SimdFloat<S, Element = f32>>(&self, simd: S, earlier: &Self) -> Self {
        let sum = |now: &[f32], then: &[f32]| V::from_slice(simd, now) + V::from_slice(simd, then);
        Self::of(sum(&self.grid, &earlier.grid), sum(&self.area, &earlier.area))
    }

    /// The curve's value at a point, or its mean along a way.
    #[inline(always)]
    pub(super) fn current<S: Simd, V: SimdFloat<S, Element = f32>>(&self, simd: S) -> V {
        V::from_slice(simd, &self.grid) / V::from_slice(simd, &self.area)
    }

    #[inline(always)]
    fn of<S: Simd, V: SimdFloat<S, Element = f32>>(grid: V, area: V) -> Self {
        let mut point = Self::default();
        grid.store_slice(&mut point.grid);
        area.store_slice(&mut point.area);
        point
    }
}
