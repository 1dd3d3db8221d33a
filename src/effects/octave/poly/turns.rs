//! Vector trigonometry on angles in turns, which wrap by rounding.

use std::f32::consts::TAU;

use fearless_simd::{f32x8, prelude::*};

/// The same angle, within half a turn of zero.
#[inline(always)]
pub(super) fn wrap<S: Simd>(turns: f32x8<S>) -> f32x8<S> {
    turns - turns.round_ties_even()
}

#[inline(always)]
pub(super) fn sine<S: Simd>(turns: f32x8<S>) -> f32x8<S> {
    const TAYLOR: [f32; 6] = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5_040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0];
    let turns = wrap(turns);
    let radians = turns.abs().min(-turns.abs() + 0.5) * TAU;
    odd_polynomial(TAYLOR, radians).copysign(turns)
}

/// The angle of a complex number, and 0 for zero.
#[inline(always)]
pub(super) fn angle<S: Simd>(real: f32x8<S>, imaginary: f32x8<S>) -> f32x8<S> {
    /// Hastings' approximation of the arctangent, good to 1e-5 radians.
    const ARCTANGENT: [f32; 5] = [0.999_866, -0.330_299_5, 0.180_141, -0.085_133, 0.020_835_1];
    let (across, up) = (real.abs(), imaginary.abs());
    let octant = odd_polynomial(ARCTANGENT, across.min(up) / across.max(up).max(f32::MIN_POSITIVE)) * TAU.recip();
    let quadrant = up.simd_gt(across).select(-octant + 0.25, octant);
    real.simd_lt(0.0).select(-quadrant + 0.5, quadrant).copysign(imaginary)
}

#[inline(always)]
fn odd_polynomial<S: Simd, const TERMS: usize>(coefficients: [f32; TERMS], x: f32x8<S>) -> f32x8<S> {
    let (square, mut sum) = (x * x, f32x8::splat(x.simd, coefficients[TERMS - 1]));
    for term in (0..TERMS - 1).rev() {
        sum = sum.mul_add(square, coefficients[term]);
    }
    sum * x
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn sines_hold_to_a_millionth_and_angles_to_three_millionths_of_a_turn() {
        for turns in (-1_499..1_500).map(|step| step as f32 / 1_000.3) {
            let (imaginary, real) = (std::f64::consts::TAU * f64::from(turns)).sin_cos();
            let (imaginary, real) = (imaginary as f32, real as f32);
            dispatch!(Level::new(), simd => {
                assert!((sine(f32x8::splat(simd, turns))[0] - imaginary).abs() < 1e-6, "{turns}");
                let error = wrap(angle(f32x8::splat(simd, real), f32x8::splat(simd, imaginary)) - turns)[0];
                assert!(error.abs() < 3e-6, "{turns}");
            });
        }
    }
}
