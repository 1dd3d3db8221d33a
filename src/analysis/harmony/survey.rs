//! The first reading of a take: its level and its tuning.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::pieces::{CORE_SECONDS, MARGIN_SECONDS, Piece, RATE};
use super::short_spectrum::{Analyser, is_pitched, peaks};
use crate::dsp::pitch::midi_from_hz;

const STRETCH: usize = RATE / 4;
/// Lower peaks are too coarse to read, and higher ones are mostly partials that stiffness has made sharp.
const TUNING_RANGE_HZ: std::ops::Range<f32> = 70.0..1200.0;

pub(super) struct Survey {
    analyser: Analyser,
    pub(super) peak: f32,
    /// Each peak adds its amplitude, at an angle that turns once a semitone.
    detuning: Option<Complex64>,
}

impl Survey {
    pub(super) fn new() -> Self {
        Self { analyser: Analyser::for_peaks(), peak: 0.0, detuning: None }
    }

    pub(super) fn add(&mut self, piece: &Piece) {
        let core = &piece.samples[MARGIN_SECONDS * RATE..][..CORE_SECONDS * RATE];
        for stretch in core.chunks(STRETCH) {
            self.peak = self.peak.max(lasting_peak(stretch));
            let magnitudes = self.analyser.magnitudes(stretch);
            let peaks = peaks(&magnitudes);
            if !is_pitched(&magnitudes, &peaks) {
                continue;
            }
            let detuning = self.detuning.get_or_insert_default();
            for peak in peaks {
                let trust = if TUNING_RANGE_HZ.contains(&peak.hz) { 1.0 } else { 0.1 };
                let angle = TAU * midi_from_hz(peak.hz.into());
                *detuning += Complex64::from_polar(trust * f64::from(peak.amplitude), angle);
            }
        }
    }

    /// `None` if nothing had a pitch.
    pub(super) fn tuning_cents(&self) -> Option<f64> {
        self.detuning.map(|detuning| 100.0 * detuning.arg() / TAU)
    }
}

/// The peak that several moments of a stretch reach, which leaves out a click.
fn lasting_peak(stretch: &[f32]) -> f32 {
    const MOMENTS: usize = 20;
    const MOMENTS_OF_A_CLICK: usize = 3;
    let peak = |moment: &[f32]| moment.iter().fold(0.0_f32, |peak, sample| peak.max(sample.abs()));
    let mut peaks: Vec<f32> = stretch.chunks(STRETCH / MOMENTS).map(peak).collect();
    peaks.sort_by(|a, b| b.total_cmp(a));
    peaks.get(MOMENTS_OF_A_CLICK).copied().unwrap_or(0.0)
}
