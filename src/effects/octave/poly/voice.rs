//! One transposed voice: an oscillator for each band, at a multiple of the band's frequency.

use fearless_simd::{f32x8, prelude::*};

use super::super::{Glide, Grid};
use super::bands::{Reading, centres_hz};
use super::turns::{sine, wrap};
use super::{BANDS, LANES, Padded, PerBand, load, store};

/// The time in which a band falls into step with a stronger neighbour. Left alone, the bands that share a partial
/// would add up differently on every note.
const LOCK_SECONDS: f32 = 0.002;

/// So many vectors of oscillators run side by side, to hide the latency of each one's recurrence.
const ABREAST: usize = 4;

pub(super) struct Voice {
    ratio: f32,
    /// The share of a phase difference that is closed in one hop.
    lock_step: f32,
    /// 1, or 0 for a band that would land too near the Nyquist frequency.
    audible: PerBand,
    /// Where each oscillator waits while its band is silent. All in step, they would cancel at the next attack.
    resting_phase: PerBand,
    /// At the end of the hop, in turns.
    phase: Padded,
    advance: PerBand,
}

impl Voice {
    pub(super) fn new(ratio: f32, grid: Grid) -> Self {
        const GOLDEN_TURN: f32 = 0.381_966;
        Self {
            ratio,
            lock_step: 1.0 - (-(LOCK_SECONDS * grid.hop_rate()).recip()).exp(),
            audible: centres_hz().map(|hz| (ratio * hz < 0.46 * grid.format.rate).into()),
            resting_phase: std::array::from_fn(|band| (GOLDEN_TURN * (band * band) as f32).fract()),
            phase: [0.0; _],
            advance: [0.0; _],
        }
    }

    pub(super) fn reset(&mut self) {
        self.phase[1..=BANDS].copy_from_slice(&self.resting_phase);
    }

    /// Moves the oscillators on by one hop. It runs for a muted voice too, so that its phases never depend on when
    /// its level was raised.
    #[inline(always)]
    pub(super) fn follow<S: Simd>(&mut self, simd: S, reading: &Reading) {
        let mut free = self.phase;
        free.iter_mut().zip(&reading.advance).for_each(|(phase, advance)| *phase += self.ratio * advance);
        for band in (0..BANDS / LANES).map(|vector| vector * LANES) {
            let is_led_from_below =
                load(simd, &reading.magnitude, band).simd_gt(load(simd, &reading.magnitude, band + 2));
            let leader = is_led_from_below.select(load(simd, &free, band), load(simd, &free, band + 2));
            let own = load(simd, &free, band + 1);
            let pull = wrap(leader - own) * load(simd, &reading.following, band) * self.lock_step;
            store(load(simd, &reading.advance, band + 1).mul_add(self.ratio, pull), &mut self.advance, band);

            let is_sounding = load(simd, &reading.magnitude, band + 1).simd_gt(0.0);
            let phase = is_sounding.select(wrap(own + pull), load(simd, &self.resting_phase, band));
            store(phase, &mut self.phase, band + 1);
        }
    }

    /// Adds the hop to `sums`, whose lanes together make each sample.
    #[inline(always)]
    pub(super) fn render<S: Simd>(&self, simd: S, reading: &Reading, level: Glide, sums: &mut [[f32; LANES]]) {
        let per_sample = (sums.len() as f32).recip();
        for group in 0..BANDS / (ABREAST * LANES) {
            let zero = f32x8::splat(simd, 0.0);
            let mut oscillators =
                [Oscillator { value: zero, slope: zero, stiffness: zero, amplitude: zero, swell: zero }; ABREAST];
            for (place, oscillator) in oscillators.iter_mut().enumerate() {
                let band = (group * ABREAST + place) * LANES;
                let (advance, audible) = (load(simd, &self.advance, band), load(simd, &self.audible, band));
                let (start, half_step) = (load(simd, &self.phase, band + 1) - advance, advance * (0.5 * per_sample));
                let chord = sine(half_step) * 2.0;
                let amplitude = load(simd, &reading.last_amplitude, band) * audible * level.from;
                *oscillator = Oscillator {
                    value: sine(start),
                    slope: chord * sine(start - half_step + 0.25),
                    stiffness: -(chord * chord),
                    amplitude,
                    swell: (load(simd, &reading.amplitude, band) * audible * level.to - amplitude) * per_sample,
                };
            }
            for lanes in &mut *sums {
                let mut sum = f32x8::load_array(simd, *lanes);
                for oscillator in &mut oscillators {
                    sum = oscillator.add_next(sum);
                }
                sum.store_array(lanes);
            }
        }
    }
}

/// A sine by its second difference, which stays accurate at low frequencies.
#[derive(Clone, Copy)]
struct Oscillator<S: Simd> {
    value: f32x8<S>,
    slope: f32x8<S>,
    stiffness: f32x8<S>,
    amplitude: f32x8<S>,
    swell: f32x8<S>,
}

impl<S: Simd> Oscillator<S> {
    #[inline(always)]
    fn add_next(&mut self, sum: f32x8<S>) -> f32x8<S> {
        self.slope = self.stiffness.mul_add(self.value, self.slope);
        self.value += self.slope;
        self.amplitude += self.swell;
        self.amplitude.mul_add(self.value, sum)
    }
}
