//! A small pitch follower, which tunes the filters of the Analog mode.
//!
//! It keeps a running normalised autocorrelation (after McLeod), which finds a note's period even when
//! its fundamental is weak. It never picks a pitch that is absent, so on a chord it takes one of the low notes.

use std::f32::consts::TAU;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::super::{Grid, LISTENING_HOP, SILENT};
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};

const LANES: usize = 8;
const LOWEST_HZ: f32 = 27.0;
const HIGHEST_HZ: f32 = 1_600.0;

/// Until the first note: below a guitar, and within a bass.
const RESTING_HZ: f32 = 70.0;

/// A broad band-pass here takes out rumble, and tilts the partials towards the fundamental.
const TILT_HZ: f32 = 70.0;
const TILT_Q: f32 = 0.4;

/// Each lag remembers for its own length, but at least this long.
const LEAST_MEMORY_SECONDS: f32 = 0.012;

/// Every multiple of the period fits as well as the period itself. So a lag's misfit, plus this floor, is weighed by
/// the square of the lag: an octave lower must fit four times better.
const MISFIT_FLOOR: f32 = 0.003;

/// Below this similarity there is no note, and the pitch stays where it was.
const LEAST_SIMILARITY: f32 = 0.3;

/// The share of the power that a fundamental must hold (−27 dB), beyond what leaks in from a misfit.
const LEAST_FUNDAMENTAL: f32 = 0.002;
const LEAK_PER_MISFIT: f32 = 0.3;

/// The points a period at which that share is measured.
const PROBES: usize = 16;

const GLIDE_HZ: f32 = 50.0;

pub(super) struct Follower {
    simd: Level,
    rate: f32,
    glide_step: f32,
    tunings: [Tuning; 2],
    filters: [Svf; 2],
    /// The longest lag's worth of input, and then the newest hop.
    history: Vec<f32>,
    /// These run from the longest lag down to one sample, the order in which `history` meets them.
    retention: Vec<f32>,
    correlation: Vec<f32>,
    energy: Vec<f32>,
    similarity: Vec<f32>,
    /// The sine and cosine at each probe.
    probes: [(f32, f32); PROBES],
    hz: f32,
}

impl Follower {
    pub(super) fn new(grid: Grid) -> Self {
        let rate = grid.listening_rate();
        let count = ((rate / LOWEST_HZ) as usize).next_multiple_of(LANES);
        let lags = (1..=count).rev().map(|lag| lag as f32);
        let retention = |lag: f32| (-(LISTENING_HOP as f32) / lag.max(LEAST_MEMORY_SECONDS * rate)).exp();
        Self {
            simd: grid.format.simd,
            rate,
            glide_step: 1.0 - (-TAU * GLIDE_HZ / grid.hop_rate()).exp(),
            tunings: [Tuning::new(TILT_HZ, TILT_Q, rate), Tuning::new(HIGHEST_HZ, BUTTERWORTH_Q, rate)],
            filters: Default::default(),
            history: vec![0.0; count + LISTENING_HOP],
            retention: lags.map(retention).collect(),
            correlation: vec![0.0; count],
            energy: vec![0.0; count],
            similarity: vec![0.0; count],
            probes: std::array::from_fn(|probe| (TAU * probe as f32 / PROBES as f32).sin_cos()),
            hz: RESTING_HZ,
        }
    }

    pub(super) fn reset(&mut self) {
        self.filters = Default::default();
        [&mut self.history, &mut self.correlation, &mut self.energy].into_iter().for_each(|values| values.fill(0.0));
        self.hz = RESTING_HZ;
    }

    /// Takes one hop, and returns the pitch.
    pub(super) fn follow(&mut self, heard: &[f32; LISTENING_HOP]) -> f32 {
        let [tilt, low_pass] = &mut self.filters;
        let newest =
            heard.map(|sample| low_pass.process(&self.tunings[1], tilt.process(&self.tunings[0], sample).band).low);
        self.history.copy_within(LISTENING_HOP.., 0);
        self.history[self.similarity.len()..].copy_from_slice(&newest);
        dispatch!(self.simd, simd => self.correlate(simd, &newest));
        if let Some(period) = self.best_period() {
            self.hz *= ((self.rate / period).min(HIGHEST_HZ) / self.hz).powf(self.glide_step);
        }
        self.hz
    }

    #[inline(always)]
    fn correlate<S: Simd>(&mut self, simd: S, newest: &[f32; LISTENING_HOP]) {
        let newest_energy: f32 = newest.iter().map(|sample| sample * sample).sum();
        let sums = self.correlation.as_chunks_mut::<LANES>().0.iter_mut().zip(self.energy.as_chunks_mut::<LANES>().0);
        let lags = self.retention.as_chunks::<LANES>().0.iter().zip(self.similarity.as_chunks_mut::<LANES>().0);
        let histories = self.history.windows(LANES + LISTENING_HOP).step_by(LANES);
        for (((kept_correlation, kept_energy), (retention, similarity)), history) in sums.zip(lags).zip(histories) {
            let retention = f32x8::load_array(simd, *retention);
            let mut correlation = f32x8::load_array(simd, *kept_correlation) * retention;
            let mut energy = f32x8::load_array(simd, *kept_energy).mul_add(retention, newest_energy);
            for (offset, &sample) in newest.iter().enumerate() {
                let earlier = f32x8::from_slice(simd, &history[offset..offset + LANES]);
                correlation = earlier.mul_add(sample, correlation);
                energy = earlier.mul_add(earlier, energy);
            }
            correlation.store_array(kept_correlation);
            energy.store_array(kept_energy);
            (correlation * 2.0 / (energy + SILENT * SILENT)).store_array(similarity);
        }
    }

    /// In samples: the best peak after the similarity has first turned negative.
    fn best_period(&self) -> Option<f32> {
        let first_dip = self.similarity.iter().rposition(|&similarity| similarity < 0.0)?;
        let (mut least_cost, mut best_period) = (f32::MAX, None);
        for (index, &[longer, at, shorter]) in self.similarity[..=first_dip].array_windows().enumerate().rev() {
            if at > LEAST_SIMILARITY && at > longer && at >= shorter {
                // The top of the parabola through the three.
                let offset = 0.5 * (shorter - longer) / ((shorter - at) + (longer - at));
                let misfit = (1.0 - at - 0.25 * (longer - shorter) * offset).max(0.0);
                let period = (self.similarity.len() - index - 1) as f32 + offset;
                let cost = (misfit + MISFIT_FLOOR) * period * period;
                if cost < least_cost && self.fundamental_share(period) > LEAST_FUNDAMENTAL + LEAK_PER_MISFIT * misfit {
                    (least_cost, best_period) = (cost, Some(period));
                }
            }
        }
        best_period
    }

    /// The share of the last period's power that lies in its first harmonic.
    fn fundamental_share(&self, period: f32) -> f32 {
        let (mut sine_part, mut cosine_part, mut energy) = (0.0, 0.0, SILENT * SILENT);
        for (probe, (sine, cosine)) in self.probes.iter().enumerate() {
            let place = (self.history.len() - 2) as f32 - period * probe as f32 / PROBES as f32;
            let (before, after) = (self.history[place as usize], self.history[place as usize + 1]);
            let sample = before + (place - place as usize as f32) * (after - before);
            sine_part += sample * sine;
            cosine_part += sample * cosine;
            energy += sample * sample;
        }
        2.0 * (sine_part * sine_part + cosine_part * cosine_part) / (PROBES as f32 * energy)
    }
}
