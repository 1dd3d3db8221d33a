//! The periods with which a sound repeats, from McLeod's normalised difference function.
//!
//! Each lag is judged over its own window, about as long as the lag itself. So every note is found two periods after
//! it starts, without an onset detector, and high notes sooner than low ones. The work is the same at every hop.

mod window;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
pub(crate) use window::{FadingWindow, SlidingWindow, Window};

use super::lanes::{Lanes, WIDTH};
use super::parabola::vertex;
use super::stage::Format;

/// The lowest pitch worth a search: just under a piano's lowest A.
pub(crate) const LOWEST_HZ: f32 = 27.0;

/// A lag at which the sound repeats better than at its neighbours.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub lag: usize,
    /// In samples, within half a sample of the lag.
    pub period: f32,
    /// What the repeat leaves unexplained: 1 less the clarity.
    pub misfit: f32,
}

/// `HOP` is the samples between two estimates, a multiple of `WIDTH`.
pub(crate) struct Periodicity<W, const HOP: usize> {
    simd: Level,
    /// Newest first, so that rising lags lie at rising addresses.
    history: Vec<f32>,
    /// By lag: the energy of the hop that lies so far back.
    energies: Vec<Lanes>,
    /// One for each `WIDTH` lags.
    windows: Vec<W>,
    /// By lag, from −1 to 1. Two more fill the last vector of `find_peaks`.
    clarity: Vec<f32>,
    /// The candidates' lags. It has room for every lag, and so never allocates.
    peaks: Vec<usize>,
    longest_lag: usize,
    least_clarity: f32,
    quietest_power: f32,
}

impl<W: Window, const HOP: usize> Periodicity<W, HOP> {
    /// A candidate needs more than `least_clarity`, which falls away as the sound sinks under `quietest_power`.
    pub(crate) fn new(format: Format, longest_lag: usize, least_clarity: f32, quietest_power: f32) -> Self {
        let lags = (longest_lag + 2).next_multiple_of(WIDTH);
        Self {
            simd: format.simd,
            history: vec![0.0; lags + HOP],
            energies: vec![Lanes::default(); lags / WIDTH],
            windows: (0..lags).step_by(WIDTH).map(|first_lag| W::new(first_lag, HOP, format.rate)).collect(),
            clarity: vec![0.0; lags + 2],
            peaks: Vec::with_capacity(lags),
            longest_lag,
            least_clarity,
            quietest_power,
        }
    }

    pub(crate) fn reset(&mut self) {
        self.history.fill(0.0);
        self.peaks.clear();
        self.energies.fill(Lanes::default());
        self.windows.iter_mut().for_each(W::reset);
    }

    /// Newest first, for a little longer than the longest period.
    pub(crate) fn history(&self) -> &[f32] {
        &self.history
    }

    pub(crate) fn listen(&mut self, hop: &[f32; HOP]) {
        self.history.copy_within(..WIDTH * self.windows.len(), HOP);
        self.history.iter_mut().zip(hop.iter().rev()).for_each(|(place, &sample)| *place = sample);
        dispatch!(self.simd, simd => {
            self.correlate(simd);
            self.find_peaks(simd);
        });
    }

    /// From the shortest period up.
    pub(crate) fn candidates(&self) -> impl Iterator<Item = Candidate> {
        self.peaks.iter().take_while(|&&lag| lag <= self.longest_lag).map(|&lag| {
            let (offset, clarity) = vertex([self.clarity[lag - 1], self.clarity[lag], self.clarity[lag + 1]]);
            Candidate { lag, period: lag as f32 + offset, misfit: (1.0 - clarity).max(0.0) }
        })
    }

    #[inline(always)]
    fn find_peaks<S: Simd>(&mut self, simd: S) {
        self.peaks.clear();
        // Until the wave has once opposed itself, likeness only means that it moves slowly.
        let mut has_dipped = false;
        for (group, around) in self.clarity.windows(WIDTH + 2).step_by(WIDTH).enumerate() {
            let before = f32x8::from_slice(simd, &around[..WIDTH]);
            let at = f32x8::from_slice(simd, &around[1..=WIDTH]);
            let after = f32x8::from_slice(simd, &around[2..]);
            let mut lanes = (at.simd_gt(self.least_clarity) & at.simd_gt(before) & at.simd_ge(after)).to_bitmask();
            if !has_dipped {
                let dips = at.simd_lt(0.0).to_bitmask();
                has_dipped = dips != 0;
                // The bits from the lowest dip upwards.
                lanes &= dips | dips.wrapping_neg();
            }
            while lanes != 0 {
                self.peaks.push(group * WIDTH + 1 + lanes.trailing_zeros() as usize);
                lanes &= lanes - 1;
            }
        }
    }

    #[inline(always)]
    fn correlate<S: Simd>(&mut self, simd: S) {
        let Some(&hop) = self.history.first_chunk::<HOP>() else { return };
        let zero = f32x8::splat(simd, 0.0);
        // What lay at one lag during the last hop now lies a hop further back, so only the first energies are new.
        self.energies.copy_within(..self.windows.len() - HOP / WIDTH, HOP / WIDTH);
        for (energy, earlier) in
            self.energies.iter_mut().zip(self.history.windows(HOP + WIDTH).step_by(WIDTH)).take(HOP / WIDTH)
        {
            let mut sum = zero;
            for age in 0..HOP {
                let lagged = f32x8::from_slice(simd, &earlier[age..age + WIDTH]);
                sum = lagged.mul_add(lagged, sum);
            }
            energy.set(sum);
        }
        let (hop_energy, quietest_power) = (self.energies[0].0[0], self.quietest_power);
        let earlier = self.history.windows(HOP + WIDTH).step_by(WIDTH);
        let outputs = self.clarity.chunks_exact_mut(WIDTH);
        for (((window, earlier), energy), clarity) in
            self.windows.iter_mut().zip(earlier).zip(&self.energies).zip(outputs)
        {
            // Two sums, so that each need not wait for the other.
            let mut products = [zero; 2];
            for (age, &sample) in hop.iter().enumerate() {
                products[age % 2] =
                    f32x8::from_slice(simd, &earlier[age..age + WIDTH]).mul_add(sample, products[age % 2]);
            }
            let [product, energy] = window.advance(simd, products[0] + products[1], energy.get(simd) + hop_energy);
            (product * 2.0 / (energy + quietest_power * window.length())).store_slice(clarity);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{silence, sine};

    const RATE: f32 = 12_000.0;

    fn periods<W: Window>(input: &[f32]) -> Vec<f32> {
        let mut periodicity = Periodicity::<W, 8>::new(Format::new(RATE, 1), 440, 0.9, 1e-12);
        input.as_chunks().0.iter().for_each(|hop| periodicity.listen(hop));
        periodicity.candidates().map(|candidate| candidate.period).collect()
    }

    #[test]
    fn either_window_finds_each_multiple_of_a_period_within_02_samples_and_nothing_in_silence() {
        for periods in [periods::<SlidingWindow>, periods::<FadingWindow>] {
            for period in [9.3, 63.7, 128.0, 439.2] {
                let found = periods(&sine(RATE / period, 0.3, 0.6, RATE));
                assert_eq!(found.len(), (440.0 / period) as usize, "{period}: {found:?}");
                let is_multiple = |(n, found): (u8, &f32)| (found - f32::from(n) * period).abs() < 0.2;
                assert!((1..).zip(&found).all(is_multiple), "{period}: {found:?}");
            }
            assert!(periods(&silence(0.1, RATE)).is_empty());
        }
    }
}
