//! A bank of complex band-passes, which measures each band's level and frequency once a hop.

use std::f64::consts::TAU;

use fearless_simd::{f32x8, prelude::*};

use super::super::{Grid, LISTENING_HOP, SILENT};
use super::turns::{angle, wrap};
use super::{BANDS, LANES, Padded, PerBand, load, store};

const LOWEST_HZ: f32 = 26.0;

/// Each band is this many one-poles in a row, each with a half-width of `WIDTH` times the spacing.
const POLES: usize = 3;
const WIDTH: f32 = 0.72;

/// Brings a sine's bands, as `weigh` sums them, back to its level.
const UNITY: f32 = 0.915;

/// A band that follows a stronger neighbour does so in full once it is weaker by one part in this.
const FOLLOWING_SLOPE: f32 = 6.0;

/// The first poles' energy over the last poles' is 8/3 on a steady sound and wavers a little on a low one. Beyond
/// this, the bands are still filling.
const STEADY_ENERGY_RATIO: f32 = 4.8;
const MOST_ATTACK_BOOST: f32 = 10.0;

/// Like the ear's: 8 Hz at the bottom, and nearly a fixed ratio at the top, where the bank ends at 5 kHz.
fn spacing_hz(hz: f32) -> f32 {
    0.0189 * (hz + 420.0) * (1.0 + (hz / 9_500.0).powi(2))
}

pub(super) fn centres_hz() -> PerBand {
    let mut next = LOWEST_HZ;
    std::array::from_fn(|_| {
        let hz = next;
        next += spacing_hz(hz);
        hz
    })
}

/// What the voices need to know about the last hop.
pub(super) struct Reading {
    /// How far each band's phase moved, in turns.
    pub advance: Padded,
    pub magnitude: Padded,
    /// Each band's part of the output at the start and the end of the hop.
    pub last_amplitude: PerBand,
    pub amplitude: PerBand,
    /// From 0, for a band on a peak of the spectrum, to 1 for one on its flank.
    pub following: PerBand,
}

impl Reading {
    const SILENCE: Self = Self {
        advance: [0.0; _],
        magnitude: [0.0; _],
        last_amplitude: [0.0; _],
        amplitude: [0.0; _],
        following: [0.0; _],
    };
}

pub(super) struct Bands {
    /// Real and imaginary parts.
    pole: [PerBand; 2],
    /// The inverse of one pole's gain at the centre, or 0 for a band that the rate cannot hold.
    pole_scale: PerBand,
    centre_advance: PerBand,
    state: [[PerBand; 2]; POLES],
    phase: PerBand,
    pub reading: Reading,
}

impl Bands {
    pub(super) fn new(grid: Grid) -> Self {
        let (centres, rate) = (centres_hz(), grid.listening_rate());
        let radians = |hz: f32| TAU * f64::from(hz / rate);
        let radius = |hz: f32| (-radians(WIDTH * spacing_hz(hz))).exp();
        Self {
            pole: [f64::cos, f64::sin].map(|part| centres.map(|hz| (radius(hz) * part(radians(hz))) as f32)),
            pole_scale: centres.map(|hz| if hz < 0.46 * rate { (1.0 - radius(hz)) as f32 } else { 0.0 }),
            centre_advance: centres.map(|hz| hz / grid.hop_rate()),
            state: [[[0.0; _]; 2]; POLES],
            phase: [0.0; _],
            reading: Reading::SILENCE,
        }
    }

    pub(super) fn reset(&mut self) {
        (self.state, self.phase, self.reading) = ([[[0.0; _]; 2]; POLES], [0.0; _], Reading::SILENCE);
    }

    #[inline(always)]
    pub(super) fn listen<S: Simd>(&mut self, simd: S, input: &[f32; LISTENING_HOP]) {
        for band in (0..BANDS / LANES).map(|vector| vector * LANES) {
            self.filter(simd, band, input);
        }
        let attack_boost = self.measure(simd);
        self.weigh(simd, attack_boost);
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, band: usize, input: &[f32; LISTENING_HOP]) {
        let (cosine, sine) = (load(simd, &self.pole[0], band), load(simd, &self.pole[1], band));
        let zero = f32x8::splat(simd, 0.0);
        let mut state = [(zero, zero); POLES];
        for (state, [real, imaginary]) in state.iter_mut().zip(&self.state) {
            *state = (load(simd, real, band), load(simd, imaginary, band));
        }
        for &sample in input {
            let mut signal = (f32x8::splat(simd, sample), zero);
            for state in &mut state {
                signal = (
                    cosine.mul_add(state.0, (-sine).mul_add(state.1, signal.0)),
                    cosine.mul_add(state.1, sine.mul_add(state.0, signal.1)),
                );
                *state = signal;
            }
        }
        for (state, [real, imaginary]) in state.into_iter().zip(&mut self.state) {
            store(state.0, real, band);
            store(state.1, imaginary, band);
        }
    }

    /// Narrow bands take tens of milliseconds to fill, which would blunt the pick. Their first poles fill sooner,
    /// and tell how much is missing: that gain is returned.
    #[inline(always)]
    fn measure<S: Simd>(&mut self, simd: S) -> f32 {
        let (mut early_energy, mut energy) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
        for band in (0..BANDS / LANES).map(|vector| vector * LANES) {
            let scale = load(simd, &self.pole_scale, band);
            let [real, imaginary] = &self.state[0];
            let (real, imaginary) = (load(simd, real, band) * scale, load(simd, imaginary, band) * scale);
            early_energy += real.mul_add(real, imaginary * imaginary);

            let ([real, imaginary], scale) = (&self.state[POLES - 1], scale * scale * scale);
            let (real, imaginary) = (load(simd, real, band) * scale, load(simd, imaginary, band) * scale);
            let power = real.mul_add(real, imaginary * imaginary);
            energy += power;
            store((power.sqrt() - SILENT).max(0.0), &mut self.reading.magnitude, band + 1);

            let (phase, expected) = (angle(real, imaginary), load(simd, &self.centre_advance, band));
            let advance = expected + wrap(phase - load(simd, &self.phase, band) - expected);
            store(advance, &mut self.reading.advance, band + 1);
            store(phase, &mut self.phase, band);
        }
        let steady_energy = STEADY_ENERGY_RATIO * energy.reduce_sum() + SILENT * SILENT;
        (early_energy.reduce_sum() / steady_energy).sqrt().clamp(1.0, MOST_ATTACK_BOOST)
    }

    /// Bands on a flank are turned down, since they are the ones that hear two partials at once.
    #[inline(always)]
    fn weigh<S: Simd>(&mut self, simd: S, attack_boost: f32) {
        let Reading { magnitude, last_amplitude, amplitude, following, .. } = &mut self.reading;
        *last_amplitude = *amplitude;
        for band in (0..BANDS / LANES).map(|vector| vector * LANES) {
            let own = load(simd, magnitude, band + 1);
            let strongest = load(simd, magnitude, band).max(load(simd, magnitude, band + 2)).max(own);
            let share = own / strongest.max(f32::MIN_POSITIVE);
            // A complex band holds half of a real sine.
            store(own * share * (2.0 * UNITY * attack_boost), amplitude, band);
            store(((-share + 1.0) * FOLLOWING_SLOPE).min(1.0), following, band);
        }
    }
}
