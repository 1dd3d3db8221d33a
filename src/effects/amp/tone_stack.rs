//! The passive Bass, Middle and Treble network, after Yeh and Smith (2006).
//!
//! The input feeds the top of the treble pot through one capacitor, and the slope resistor feeds the other two. One of
//! those goes to the foot of the treble pot, and one to the middle pot's wiper. The treble pot, the bass rheostat and
//! the middle pot stand in series to ground, and the output is the treble pot's wiper.

use std::f64::consts::TAU;

use rustfft::num_complex::Complex;

use super::{FULL, NOON};

/// A pot's track never quite ends, and without that the stack could fall silent or lose an order.
const END_SHARE: f64 = 0.02;
/// The bass pot is logarithmic: the ratio of its resistance at full and at nought.
const BASS_TAPER: f64 = 200.0;

/// In ohms and farads.
#[derive(Debug, Clone, Copy)]
pub(super) struct ToneStack {
    pub treble_pot: f64,
    pub bass_pot: f64,
    pub middle_pot: f64,
    pub slope: f64,
    pub treble_cap: f64,
    pub bass_cap: f64,
    pub middle_cap: f64,
}

/// The share of each pot's track that lies under its wiper, for Bass, Middle and Treble.
pub(super) fn wipers(knobs: [f32; 3]) -> [f64; 3] {
    let [bass, middle, treble] = knobs.map(|knob| f64::from(knob / FULL));
    let linear = |turn: f64| END_SHARE + (1.0 - END_SHARE) * turn;
    [BASS_TAPER.powf(bass - 1.0), linear(middle), linear(treble)]
}

/// A network of resistors and capacitors has only real poles, so it equals its input and three first-order low-passes
/// of it, each by a weight. Unlike a direct form, that stays exact in single precision, and calm while a knob turns.
#[derive(Debug, Clone, Copy)]
pub(super) struct Modes {
    pub direct: f64,
    /// From the slowest to the quickest.
    pub seconds: [f64; 3],
    pub weights: [f64; 3],
}

impl Modes {
    pub(super) fn at(&self, hz: f32) -> Complex<f64> {
        let low_pass = |mode: usize| self.weights[mode] / Complex::new(1.0, TAU * f64::from(hz) * self.seconds[mode]);
        self.direct + (0..3).map(low_pass).sum::<Complex<f64>>()
    }
}

impl ToneStack {
    /// For Bass, Middle and Treble.
    pub(super) fn modes(&self, knobs: [f32; 3]) -> Modes {
        let Self { treble_pot: r1, slope: r4, treble_cap: c1, bass_cap: c2, middle_cap: c3, .. } = *self;
        let [bass, middle, treble] = wipers(knobs);
        // The resistances above and below the middle pot's wiper.
        let (upper, lower) = (bass * self.bass_pot + (1.0 - middle) * self.middle_pot, middle * self.middle_pot);
        // The numerator's coefficients of s, s² and s³. With Treble at full they nearly make the denominator.
        let numerator = |treble: f64| {
            let (both, tapped) = (upper + lower, treble * r1);
            [
                c1 * tapped + (c1 + c2) * both + c3 * lower,
                c1 * (r4 * (c2 + c3) * (tapped + both) + r1 * (c2 * both + c3 * lower))
                    + c3 * (c1 + c2) * upper * lower,
                c1 * c2 * c3 * upper * (lower * (r1 + r4) + tapped * r4),
            ]
        };
        let ([b1, b2, b3], [a1, a2, a3]) = (numerator(treble), numerator(1.0));
        let seconds = time_constants(a1 + r4 * (c2 + c3), a2 + c2 * c3 * r4 * upper, a3);
        let weights = [0, 1, 2].map(|mode| {
            let [own, next, last] = [0, 1, 2].map(|step| seconds[(mode + step) % 3]);
            (b2 - b1 * own - b3 / own) / ((own - next) * (own - last))
        });
        Modes { direct: b3 / a3, seconds, weights }
    }

    /// What restores the level of an instrument's range, with the knobs at noon.
    pub(super) fn recovery(&self) -> f32 {
        let (modes, octaves) = (self.modes([NOON; 3]), [100.0, 200.0, 400.0, 800.0, 1_600.0, 3_200.0]);
        (octaves.len() as f64 / octaves.map(|hz| modes.at(hz).norm_sqr()).iter().sum::<f64>()).sqrt() as f32
    }
}

/// The three with this sum, this sum of products in pairs, and this product: Viète's solution of the cubic.
fn time_constants(sum: f64, pairs: f64, product: f64) -> [f64; 3] {
    let mean = sum / 3.0;
    let radius = (mean * mean - pairs / 3.0).sqrt();
    let cosine = (mean.powi(3) - 0.5 * (mean * pairs - product)) / radius.powi(3);
    let slowest = mean + 2.0 * radius * (cosine.clamp(-1.0, 1.0).acos() / 3.0).cos();
    // The others are far smaller, so they come from the quadratic that is left, where nothing cancels.
    let product = product / slowest;
    let half_sum = 0.5 * (pairs - product) / slowest;
    let second = half_sum + (half_sum * half_sum - product).max(0.0).sqrt();
    [slowest, second, product / second]
}
