//! The pitch that tunes the filters of the Analog mode.
//!
//! Of the periods with which the sound repeats, it never picks one whose pitch is absent. So on a chord it takes one of
//! the low notes.

use std::f32::consts::TAU;

use super::super::{Grid, LISTENING_HOP, SILENT};
use crate::dsp::periodicity::{Candidate, FadingWindow, LOWEST_HZ, Periodicity};
use crate::dsp::stage::Format;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};

const HIGHEST_HZ: f32 = 1_600.0;

/// Until the first note: below a guitar, and within a bass.
const RESTING_HZ: f32 = 70.0;

/// A broad band-pass here takes out rumble, and tilts the partials towards the fundamental.
const TILT_HZ: f32 = 70.0;
const TILT_Q: f32 = 0.4;

/// Every multiple of the period fits as well as the period itself. So a lag's misfit, plus this floor, is weighed by
/// the square of the lag: an octave lower must fit four times better.
const MISFIT_FLOOR: f32 = 0.003;

/// Below this clarity there is no note, and the pitch stays where it was.
const LEAST_CLARITY: f32 = 0.3;

/// The share of the power that a fundamental must hold (−27 dB), beyond what leaks in from a misfit.
const LEAST_FUNDAMENTAL: f32 = 0.002;
const LEAK_PER_MISFIT: f32 = 0.3;

/// The points a period at which that share is measured.
const PROBES: usize = 16;

const GLIDE_HZ: f32 = 50.0;

pub(super) struct Follower {
    rate: f32,
    tunings: [Tuning; 2],
    filters: [Svf; 2],
    /// Its window, hop and longest lag decide which note of a chord is taken, and so are part of the stored sounds.
    periodicity: Periodicity<FadingWindow, LISTENING_HOP>,
    /// The sine and cosine at each probe.
    probes: [(f32, f32); PROBES],
    glide_step: f32,
    hz: f32,
}

impl Follower {
    pub(super) fn new(grid: Grid) -> Self {
        let rate = grid.listening_rate();
        let longest_lag = ((rate / LOWEST_HZ) as usize).next_multiple_of(LISTENING_HOP) - 1;
        Self {
            rate,
            tunings: [Tuning::new(TILT_HZ, TILT_Q, rate), Tuning::new(HIGHEST_HZ, BUTTERWORTH_Q, rate)],
            filters: Default::default(),
            periodicity: Periodicity::new(Format { rate, ..grid.format }, longest_lag, LEAST_CLARITY, SILENT * SILENT),
            probes: std::array::from_fn(|probe| (TAU * probe as f32 / PROBES as f32).sin_cos()),
            glide_step: 1.0 - (-TAU * GLIDE_HZ / grid.hop_rate()).exp(),
            hz: RESTING_HZ,
        }
    }

    pub(super) fn reset(&mut self) {
        self.periodicity.reset();
        (self.filters, self.hz) = (Default::default(), RESTING_HZ);
    }

    /// Takes one hop, and returns the pitch.
    pub(super) fn follow(&mut self, heard: &[f32; LISTENING_HOP]) -> f32 {
        let ([tilt, low_pass], [tilt_tuning, low_tuning]) = (&mut self.filters, &self.tunings);
        let mut filtered = *heard;
        for sample in &mut filtered {
            *sample = low_pass.process(low_tuning, tilt.process(tilt_tuning, *sample).band).low;
        }
        self.periodicity.listen(&filtered);
        if let Some(period) = self.best_period() {
            self.hz *= ((self.rate / period).min(HIGHEST_HZ) / self.hz).powf(self.glide_step);
        }
        self.hz
    }

    fn best_period(&self) -> Option<f32> {
        let (mut least_cost, mut best_period) = (f32::MAX, None);
        for Candidate { period, misfit, .. } in self.periodicity.candidates() {
            // Not even a perfect fit could win from here on.
            if MISFIT_FLOOR * period * period >= least_cost {
                break;
            }
            let cost = (misfit + MISFIT_FLOOR) * period * period;
            if cost < least_cost && self.fundamental_share(period) > LEAST_FUNDAMENTAL + LEAK_PER_MISFIT * misfit {
                (least_cost, best_period) = (cost, Some(period));
            }
        }
        best_period
    }

    /// The share of the last period's power that lies in its first harmonic.
    fn fundamental_share(&self, period: f32) -> f32 {
        let (mut sine_part, mut cosine_part, mut energy) = (0.0, 0.0, SILENT * SILENT);
        for (probe, (sine, cosine)) in self.probes.iter().enumerate() {
            let (history, place) = (self.periodicity.history(), 1.0 + period * probe as f32 / PROBES as f32);
            let (before, after) = (history[place as usize], history[place as usize + 1]);
            let sample = before + (place - place as usize as f32) * (after - before);
            sine_part += sample * sine;
            cosine_part += sample * cosine;
            energy += sample * sample;
        }
        2.0 * (sine_part * sine_part + cosine_part * cosine_part) / (PROBES as f32 * energy)
    }
}
