//! The pitch that tunes the filters of the Analog mode.
//!
//! Of the tracker's candidates it never picks a pitch that is absent, so on a chord it takes one of the low notes.

use std::f32::consts::TAU;

use super::super::{Grid, LISTENING_HOP, SILENT};
use crate::dsp::pitch_tracker::{Candidate, PitchTracker};
use crate::dsp::stage::Format;
use crate::dsp::svf::{Svf, Tuning};

const LOWEST_HZ: f32 = 27.0;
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
    tracker: PitchTracker,
    tilt: (Tuning, Svf),
    /// The sine and cosine at each probe.
    probes: [(f32, f32); PROBES],
    glide_step: f32,
    /// What the last estimate found.
    target_hz: Option<f32>,
    hz: f32,
    has_listened: bool,
}

impl Follower {
    pub(super) fn new(grid: Grid) -> Self {
        let rate = grid.listening_rate();
        Self {
            tracker: PitchTracker::new(Format { rate, ..grid.format }, SILENT * SILENT),
            tilt: (Tuning::new(TILT_HZ, TILT_Q, rate), Svf::default()),
            probes: std::array::from_fn(|probe| (TAU * probe as f32 / PROBES as f32).sin_cos()),
            glide_step: 1.0 - (-TAU * GLIDE_HZ / grid.hop_rate()).exp(),
            target_hz: None,
            hz: RESTING_HZ,
            has_listened: false,
        }
    }

    pub(super) fn reset(&mut self) {
        // A silence asks for this at every hop, and clearing the tracker costs more than running it.
        if std::mem::take(&mut self.has_listened) {
            self.tracker.reset();
        }
        (self.tilt.1, self.target_hz, self.hz) = (Svf::default(), None, RESTING_HZ);
    }

    /// Takes one hop, and returns the pitch.
    pub(super) fn follow(&mut self, heard: &[f32; LISTENING_HOP]) -> f32 {
        self.has_listened = true;
        let (tuning, tilt) = &mut self.tilt;
        if self.tracker.listen(heard.iter().map(|&sample| tilt.process(tuning, sample).band)) {
            self.target_hz = self.best_period().map(|period| (self.tracker.rate() / period).min(HIGHEST_HZ));
        }
        if let Some(target_hz) = self.target_hz {
            self.hz *= (target_hz / self.hz).powf(self.glide_step);
        }
        self.hz
    }

    fn best_period(&self) -> Option<f32> {
        let (mut least_cost, mut best_period) = (f32::MAX, None);
        for Candidate { period, misfit } in self.tracker.candidates((LOWEST_HZ, HIGHEST_HZ), LEAST_CLARITY) {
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
            let (history, place) = (self.tracker.history(), period * probe as f32 / PROBES as f32);
            let (before, after) = (history[place as usize], history[place as usize + 1]);
            let sample = before + (place - place as usize as f32) * (after - before);
            sine_part += sample * sine;
            cosine_part += sample * cosine;
            energy += sample * sample;
        }
        2.0 * (sine_part * sine_part + cosine_part * cosine_part) / (PROBES as f32 * energy)
    }
}
