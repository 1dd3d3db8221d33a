//! The bank's layout: partials are the lanes of a vector, eight to a group.

use fearless_simd::{f32x8, prelude::*};

pub(super) use crate::dsp::lanes::{Lanes, WIDTH};

pub(super) const GROUPS: usize = 8;
pub(crate) const MAX_PARTIALS: usize = WIDTH * GROUPS;

/// The samples between two updates of the tuning, the lock and the gains.
pub(super) const TICK: usize = 32;

/// −85 dBFS. Anything quieter is no note.
pub(super) const QUIETEST_POWER: f32 = 3e-9;

/// Keeps ratios of powers finite in silence.
pub(super) const TINY_POWER: f32 = 1e-18;

/// One complex number a lane.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Phasors {
    pub re: Lanes,
    pub im: Lanes,
}

impl Phasors {
    pub(super) const ONE: Self = Self { re: Lanes::ONE, im: Lanes([0.0; WIDTH]) };

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S) -> (f32x8<S>, f32x8<S>) {
        (self.re.get(simd), self.im.get(simd))
    }

    /// Stores the product of `value` and `turn`, and returns its real part.
    #[inline(always)]
    pub(super) fn set_turned<S: Simd>(&mut self, value: (f32x8<S>, f32x8<S>), turn: (f32x8<S>, f32x8<S>)) -> f32x8<S> {
        let re = value.0.mul_sub(turn.0, value.1 * turn.1);
        self.re.set(re);
        self.im.set(value.0.mul_add(turn.1, value.1 * turn.0));
        re
    }

    /// Stores `value` at a length of 1. It must be close to that, as one Newton step only undoes rounding.
    #[inline(always)]
    pub(super) fn set_unit<S: Simd>(&mut self, (re, im): (f32x8<S>, f32x8<S>)) {
        let scale = re.mul_add(re, im * im).mul_add(-0.5, 1.5);
        self.re.set(re * scale);
        self.im.set(im * scale);
    }

    /// For angles from −π to π. Going by the half angle keeps small ones precise, and zero exact.
    #[inline(always)]
    pub(super) fn set_polar<S: Simd>(&mut self, simd: S, length: f32x8<S>, angle: f32x8<S>) {
        let half = angle * 0.5;
        let square = half * half;
        let one = f32x8::splat(simd, 1.0);
        // Taylor's series, nested from the inside out.
        let (mut sine, mut cosine) = (one, one);
        for order in [12.0_f32, 10.0, 8.0, 6.0, 4.0, 2.0] {
            sine = (square * (-1.0 / (order * (order + 1.0)))).mul_add(sine, one);
            cosine = (square * (-1.0 / (order * (order - 1.0)))).mul_add(cosine, one);
        }
        sine *= half;
        self.re.set(length * (sine * -2.0).mul_add(sine, one));
        self.im.set(length * sine * cosine * 2.0);
    }
}

/// The partial numbers of a group, from 1.
#[inline(always)]
pub(super) fn numbers<S: Simd>(simd: S, group: usize) -> f32x8<S> {
    f32x8::load_array(simd, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]) + (group * WIDTH) as f32
}

#[inline(always)]
pub(super) fn clamp_to_unit<S: Simd>(value: f32x8<S>) -> f32x8<S> {
    value.max(0.0).min(1.0)
}

/// The entry for partial `n`, counted from 1.
pub(super) fn of_partial(groups: &[Lanes; GROUPS], n: usize) -> f32 {
    groups[(n - 1) / WIDTH].0[(n - 1) % WIDTH]
}

/// The share of the way that a one-pole with this time constant goes in a tick.
pub(super) fn speed_per_tick(samples: f32) -> f32 {
    TICK as f32 / (samples + 0.5 * TICK as f32).max(TICK as f32)
}

/// Of one tick, summed over the channels.
pub(super) fn mean_power([left, right]: &[[f32; TICK]; 2]) -> f32 {
    // Lane by lane, which the compiler can do in vectors.
    let squares: [f32; TICK] = std::array::from_fn(|index| left[index] * left[index] + right[index] * right[index]);
    let (first, second) = squares.split_at(TICK / 2);
    first.iter().zip(second).map(|(first, second)| first + second).sum::<f32>() / TICK as f32
}
