//! The curves between layers, on vectors of any width.

use fearless_simd::prelude::*;
use nam_rs::ActivationSpec;

#[derive(Debug, Clone, Copy)]
pub(super) enum Activation {
    Tanh,
    /// With its slope below zero.
    Rectifier(f32),
}

impl Activation {
    pub(super) fn of(spec: &ActivationSpec) -> Option<Self> {
        let ActivationSpec::Named { name, negative_slope } = spec else { return None };
        match name.as_str() {
            "Tanh" => Some(Self::Tanh),
            "ReLU" => Some(Self::Rectifier(0.0)),
            "LeakyReLU" => Some(negative_slope.unwrap_or(0.01)).filter(|&slope| slope <= 1.0).map(Self::Rectifier),
            _ => None,
        }
    }
}

/// `slope` is at most 1.
#[inline(always)]
pub(super) fn rectify<S: Simd, V: SimdFloat<S, Element = f32>>(x: V, slope: f32) -> V {
    x.max(x * slope)
}

/// A minimax ratio of polynomials, whose own error is far below a float's rounding.
#[inline(always)]
pub(super) fn tanh<S: Simd, V: SimdFloat<S, Element = f32>>(x: V) -> V {
    const LIMIT: f32 = 8.5;
    let x = x.min(LIMIT).max(-LIMIT);
    let square = x * x;
    let above =
        square.mul_add(1.433_285_5e-8, 2.129_926_9e-5).mul_add(square, 3.537_072e-3).mul_add(square, 0.134_158_54);
    let below =
        square.mul_add(8.171_821e-7, 3.353_761_3e-4).mul_add(square, 2.603_446_5e-2).mul_add(square, 0.467_491_8);
    x * above.mul_add(square, 1.0) / below.mul_add(square, 1.0)
}

/// Never above 1, so that a cell which it holds cannot grow.
#[inline(always)]
pub(super) fn sigmoid<S: Simd, V: SimdFloat<S, Element = f32>>(x: V) -> V {
    tanh(x * 0.5).mul_add(0.5, 0.5).min(1.0)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch, f32x4};

    use super::*;

    #[test]
    fn tanh_is_within_five_parts_in_ten_million() {
        for x in (-12_000..12_000).map(|step| step as f32 / 1_000.0).chain([1e-20, f32::MAX, f32::NEG_INFINITY]) {
            let ours = dispatch!(Level::new(), simd => tanh(f32x4::splat(simd, x))[0]);
            assert!((ours - x.tanh()).abs() <= 5e-7 * x.tanh().abs(), "{x}: {ours}");
        }
    }
}
