//! The pitch of a single note, chosen among the periods with which the sound repeats.

use super::periodicity::{Candidate, LOWEST_HZ, Periodicity, SlidingWindow};
use super::stage::Format;
use super::svf::{Svf, Tuning};

/// The input is thinned to about this rate.
const WORKING_RATE: f32 = 12_000.0;
/// Working samples between two estimates.
const HOP: usize = 16;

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

pub(crate) struct PitchTracker {
    thinning: usize,
    rate: f32,
    sum: f32,
    summed: usize,
    filters: [(Tuning, Svf); 2],
    hop: [f32; HOP],
    filled: usize,
    periodicity: Periodicity<SlidingWindow, HOP>,
}

impl PitchTracker {
    /// Clarity falls away as the sound sinks under `quietest_power`.
    pub(crate) fn new(format: Format, quietest_power: f32) -> Self {
        let thinning = ((format.rate / WORKING_RATE).round() as usize).max(1);
        let rate = format.rate / thinning as f32;
        let (longest_lag, least_clarity) = ((rate / LOWEST_HZ) as usize + 1, LEAST_CLARITY - PEAK_BETWEEN_LAGS);
        Self {
            thinning,
            rate,
            sum: 0.0,
            summed: 0,
            filters: [LOW_PASS_HZ, HIGH_PASS_HZ].map(|hz| (Tuning::new(hz, FILTER_Q, rate), Svf::default())),
            hop: [0.0; HOP],
            filled: 0,
            periodicity: Periodicity::new(Format { rate, ..format }, longest_lag, least_clarity, quietest_power),
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.sum, self.summed, self.filled) = (0.0, 0, 0);
        self.filters.iter_mut().for_each(|(_, filter)| *filter = Svf::default());
        self.periodicity.reset();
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
    pub(crate) fn pitch_hz(&self, (lowest_hz, highest_hz): (f32, f32)) -> Option<f32> {
        let lags = ((self.rate / highest_hz) as usize).max(3)..(self.rate / lowest_hz) as usize + 2;
        let mut chosen: Option<Candidate> = None;
        for candidate in self.periodicity.candidates().filter(|candidate| lags.contains(&candidate.lag)) {
            if chosen.is_none_or(|best| LONGER_LAG_FACTOR * candidate.misfit + LONGER_LAG_MARGIN < best.misfit) {
                chosen = Some(candidate);
                if candidate.misfit <= LONGER_LAG_MARGIN {
                    break;
                }
            }
        }
        chosen.filter(|best| best.misfit < 1.0 - LEAST_CLARITY).map(|best| self.rate / best.period)
    }

    fn push(&mut self, sample: f32) {
        let [(low_tuning, low_pass), (high_tuning, high_pass)] = &mut self.filters;
        self.hop[self.filled] = high_pass.process(high_tuning, low_pass.process(low_tuning, sample).low).high;
        self.filled += 1;
        if self.filled == HOP {
            self.periodicity.listen(&self.hop);
            self.filled = 0;
        }
    }
}
