//! A vector's worth of numbers, kept in memory for whichever instruction set is in use.

use fearless_simd::{f32x8, prelude::*};

pub(crate) const WIDTH: usize = 8;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[repr(align(32))]
pub(crate) struct Lanes(pub [f32; WIDTH]);

impl Lanes {
    pub(crate) const ONE: Self = Self([1.0; WIDTH]);

    #[inline(always)]
    pub(crate) fn get<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn set<S: Simd>(&mut self, value: f32x8<S>) {
        value.store_array(&mut self.0);
    }

    #[inline(always)]
    pub(crate) fn add<S: Simd>(&mut self, simd: S, value: f32x8<S>) {
        self.set(self.get(simd) + value);
    }

    /// Moves a share `speed` of the way to `target`, and returns the new value.
    #[inline(always)]
    pub(crate) fn approach<S: Simd>(&mut self, simd: S, target: f32x8<S>, speed: f32) -> f32x8<S> {
        let value = (target - self.get(simd)).mul_add(speed, self.get(simd));
        self.set(value);
        value
    }
}
