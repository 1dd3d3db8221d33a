//! Finds the periods with which a sound repeats, from McLeod's normalised difference function.
//!
//! Each lag is judged over its own window, about as long as the lag itself. So every note is found two periods after
//! it starts, without an onset detector, and high notes sooner than low ones. The work is the same at every hop.

use fearless_simd::{dispatch, f32x8, prelude::*};

use super::lanes::{Lanes, WIDTH};
use super::parabola::vertex;
use super::stage::Format;
use super::svf::{Svf, Tuning};

/// Just under a piano's lowest A.
const LOWEST_HZ: f32 = 27.0;

/// The input is thinned to about this rate.
const WORKING_RATE: f32 = 12_000.0;
/// Working samples between two estimates.
const HOP: usize = 16;
const SHORTEST_WINDOW_SECONDS: f32 = 0.009;

/// Above this, a stiff string's partials no longer repeat with its period.
const LOW_PASS_HZ: f32 = 1_400.0;
const HIGH_PASS_HZ: f32 = 20.0;
const FILTER_Q: f32 = 0.5;

const LEAST_CLARITY: f32 = 0.75;
/// How much higher than the nearest whole lag a peak can be.
const PEAK_BETWEEN_LAGS: f32 = 0.1;

/// Every multiple of the period repeats too. A longer lag is preferred only if it leaves clearly less unexplained.
const LONGER_LAG_FACTOR: f32 = 2.0;
const LONGER_LAG_MARGIN: f32 = 0.08;

/// One hop's sums for a group of lags.
#[derive(Debug, Clone, Copy, Default)]
struct Sums {
    product: Lanes,
    energy: Lanes,
}

/// The lags of one group, with a ring of the hops in their window.
struct LagGroup {
    hops: Vec<Sums>,
    oldest: usize,
    window: Sums,
}

/// A lag at which the sound repeats better than at its neighbours.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    /// In working samples.
    pub period: f32,
    /// What the repeat leaves unexplained: 1 less the clarity.
    pub misfit: f32,
}

pub(crate) struct PitchTracker {
    format: Format,
    thinning: usize,
    rate: f32,
    sum: f32,
    summed: usize,
    filters: [(Tuning, Svf); 2],
    /// Newest first, so that rising lags lie at rising addresses. The coming hop fills the front.
    history: Vec<f32>,
    filled: usize,
    /// By lag: the energy of the hop that lies so far back.
    energies: Vec<Lanes>,
    groups: Vec<LagGroup>,
    /// By lag, from −1 to 1.
    clarity: Vec<f32>,
    quietest_power: f32,
}

impl PitchTracker {
    /// Clarity falls away as the sound sinks under `quietest_power`.
    pub(crate) fn new(format: Format, quietest_power: f32) -> Self {
        let thinning = ((format.rate / WORKING_RATE).round() as usize).max(1);
        let rate = format.rate / thinning as f32;
        let lags = ((rate / LOWEST_HZ) as usize + 3).next_multiple_of(WIDTH);
        let group = |first_lag: usize| {
            let window = (first_lag + WIDTH).max((SHORTEST_WINDOW_SECONDS * rate) as usize);
            LagGroup { hops: vec![Sums::default(); window.div_ceil(HOP)], oldest: 0, window: Sums::default() }
        };
        Self {
            format,
            thinning,
            rate,
            sum: 0.0,
            summed: 0,
            filters: [LOW_PASS_HZ, HIGH_PASS_HZ].map(|hz| (Tuning::new(hz, FILTER_Q, rate), Svf::default())),
            history: vec![0.0; lags + HOP],
            filled: 0,
            energies: vec![Lanes::default(); lags / WIDTH],
            groups: (0..lags).step_by(WIDTH).map(group).collect(),
            clarity: vec![0.0; lags],
            quietest_power,
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.sum, self.summed, self.filled) = (0.0, 0, 0);
        self.filters.iter_mut().for_each(|(_, filter)| *filter = Svf::default());
        self.history.fill(0.0);
        self.clarity.fill(0.0);
        self.energies.fill(Lanes::default());
        for group in &mut self.groups {
            group.hops.fill(Sums::default());
            (group.oldest, group.window) = (0, Sums::default());
        }
    }

    /// Working samples a second.
    pub(crate) fn rate(&self) -> f32 {
        self.rate
    }

    /// The filtered working samples up to the last estimate, newest first, for as long as the longest period.
    pub(crate) fn history(&self) -> &[f32] {
        &self.history[HOP..]
    }

    /// Returns whether there is a new estimate.
    pub(crate) fn listen(&mut self, samples: impl Iterator<Item = f32>) -> bool {
        let mut has_estimated = false;
        for sample in samples {
            self.sum += sample;
            self.summed += 1;
            if self.summed == self.thinning {
                let mean = self.sum / self.thinning as f32;
                (self.sum, self.summed) = (0.0, 0);
                self.push(mean);
                has_estimated |= self.filled == 0;
            }
        }
        has_estimated
    }

    /// The shortest period that explains the sound about as well as any, if one is clear.
    pub(crate) fn pitch_hz(&self, range_hz: (f32, f32)) -> Option<f32> {
        let mut chosen: Option<Candidate> = None;
        for candidate in self.candidates(range_hz, LEAST_CLARITY - PEAK_BETWEEN_LAGS) {
            if chosen.is_none_or(|best| LONGER_LAG_FACTOR * candidate.misfit + LONGER_LAG_MARGIN < best.misfit) {
                chosen = Some(candidate);
                if candidate.misfit <= LONGER_LAG_MARGIN {
                    break;
                }
            }
        }
        chosen.filter(|best| best.misfit < 1.0 - LEAST_CLARITY).map(|best| self.rate / best.period)
    }

    /// From the shortest period up.
    pub(crate) fn candidates(
        &self,
        (lowest_hz, highest_hz): (f32, f32),
        least_clarity: f32,
    ) -> impl Iterator<Item = Candidate> {
        // Until the wave has once opposed itself, likeness only means that it moves slowly.
        let first_dip = self.clarity.iter().position(|&clarity| clarity < 0.0).unwrap_or(self.clarity.len());
        let shortest = first_dip.max((self.rate / highest_hz) as usize).max(3);
        let end = ((self.rate / lowest_hz) as usize + 2).min(self.clarity.len() - 1);
        let groups = self.clarity.as_chunks::<WIDTH>().0.iter().enumerate().skip(shortest / WIDTH);
        groups
            .filter(move |(_, clarities)| clarities.iter().fold(false, |any, &clarity| any | (clarity > least_clarity)))
            .flat_map(move |(group, _)| (group * WIDTH).max(shortest)..((group + 1) * WIDTH).min(end))
            .filter_map(move |lag| {
                let [before, at, after] = [lag - 1, lag, lag + 1].map(|lag| self.clarity[lag]);
                ((at > least_clarity) & (at > before) & (at >= after)).then(|| {
                    let (offset, clarity) = vertex([before, at, after]);
                    Candidate { period: lag as f32 + offset, misfit: (1.0 - clarity).max(0.0) }
                })
            })
    }

    fn push(&mut self, sample: f32) {
        let [(low_tuning, low_pass), (high_tuning, high_pass)] = &mut self.filters;
        self.filled += 1;
        self.history[HOP - self.filled] = high_pass.process(high_tuning, low_pass.process(low_tuning, sample).low).high;
        if self.filled == HOP {
            dispatch!(self.format.simd, simd => self.correlate(simd));
            self.history.copy_within(..self.clarity.len(), HOP);
            self.filled = 0;
        }
    }

    #[inline(always)]
    fn correlate<S: Simd>(&mut self, simd: S) {
        let Some(hop) = self.history.first_chunk::<HOP>() else { return };
        let zero = f32x8::splat(simd, 0.0);
        // What lay at one lag during the last hop now lies a hop further back, so only the first energies are new.
        self.energies.copy_within(..self.groups.len() - HOP / WIDTH, HOP / WIDTH);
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
        let hop_energy = self.energies[0].0[0];
        let earlier = self.history.windows(HOP + WIDTH).step_by(WIDTH);
        let outputs = self.clarity.chunks_exact_mut(WIDTH);
        for (((group, earlier), energy), clarity) in
            self.groups.iter_mut().zip(earlier).zip(&self.energies).zip(outputs)
        {
            // Two sums, so that each need not wait for the other.
            let mut products = [zero; 2];
            for (age, &sample) in hop.iter().enumerate() {
                products[age % 2] =
                    f32x8::from_slice(simd, &earlier[age..age + WIDTH]).mul_add(sample, products[age % 2]);
            }
            group
                .slide(simd, products[0] + products[1], energy.get(simd) + hop_energy, self.quietest_power)
                .store_slice(clarity);
        }
    }
}

impl LagGroup {
    /// Moves the window on by a hop with these sums, and returns the clarity of each lag.
    #[inline(always)]
    fn slide<S: Simd>(&mut self, simd: S, product: f32x8<S>, energy: f32x8<S>, quietest_power: f32) -> f32x8<S> {
        let oldest = &mut self.hops[self.oldest];
        self.window.product.add(simd, product - oldest.product.get(simd));
        self.window.energy.add(simd, energy - oldest.energy.get(simd));
        oldest.product.set(product);
        oldest.energy.set(energy);
        self.oldest += 1;
        if self.oldest == self.hops.len() {
            // Summed afresh, or the rounding of a loud note would stay through the quiet after it.
            (self.oldest, self.window) = (0, Sums::default());
            for sums in &self.hops {
                self.window.product.add(simd, sums.product.get(simd));
                self.window.energy.add(simd, sums.energy.get(simd));
            }
        }
        let floor = quietest_power * (HOP * self.hops.len()) as f32;
        self.window.product.get(simd) * 2.0 / (self.window.energy.get(simd).max(0.0) + floor)
    }
}
