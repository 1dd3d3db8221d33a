//! The spectrum of a fraction of a second, and its peaks.

use std::f32::consts::PI;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::pieces::RATE;
use crate::dsp::parabola::vertex;

/// Several times the longest stretch, so that a peak's bin gives its frequency.
const PADDED_LENGTH: usize = 8192;
const BIN_HZ: f32 = RATE as f32 / PADDED_LENGTH as f32;
const PEAK_RANGE_HZ: (f32, f32) = (27.0, 5000.0);
const MAX_PEAKS: usize = 60;
/// −40 dB
const WEAKEST_PEAK: f32 = 0.01;

/// Magnitudes under a Hann window, scaled so that a sine's peak is its amplitude.
pub(super) struct Analyser {
    transform: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
}

impl Analyser {
    pub(super) fn new(padded_length: usize) -> Self {
        Self { transform: RealFftPlanner::new().plan_fft_forward(padded_length), window: Vec::new() }
    }

    pub(super) fn for_peaks() -> Self {
        Self::new(PADDED_LENGTH)
    }

    pub(super) fn magnitudes(&mut self, samples: &[f32]) -> Vec<f32> {
        if self.window.len() != samples.len() {
            let length = samples.len() as f32;
            let weight = |index: usize| 4.0 / length * (PI * (index as f32 + 0.5) / length).sin().powi(2);
            self.window = (0..samples.len()).map(weight).collect();
        }
        let (mut input, mut output) = (self.transform.make_input_vec(), self.transform.make_output_vec());
        for ((padded, sample), weight) in input.iter_mut().zip(samples).zip(&self.window) {
            *padded = sample * weight;
        }
        self.transform.process(&mut input, &mut output).expect("the buffers fit the plan");
        output.iter().map(|bin| bin.norm_sqr().sqrt()).collect()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub(super) bin: usize,
    pub(super) hz: f32,
    pub(super) amplitude: f32,
}

/// The peaks in magnitudes from `Analyser::for_peaks`, strongest first.
pub(super) fn peaks(magnitudes: &[f32]) -> Vec<Peak> {
    let bins = (PEAK_RANGE_HZ.0 / BIN_HZ) as usize..(PEAK_RANGE_HZ.1 / BIN_HZ) as usize;
    let floor = WEAKEST_PEAK * magnitudes[bins.clone()].iter().copied().fold(0.0, f32::max);
    let peak_at = |bin: usize| {
        let (below, amplitude, above) = (magnitudes[bin - 1], magnitudes[bin], magnitudes[bin + 1]);
        (amplitude > below.max(floor) && amplitude >= above).then(|| {
            let (offset, _) = vertex([below, amplitude, above]);
            Peak { bin, hz: (bin as f32 + offset) * BIN_HZ, amplitude }
        })
    };
    let mut peaks: Vec<Peak> = bins.filter_map(peak_at).collect();
    peaks.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    peaks.truncate(MAX_PEAKS);
    peaks
}

/// Whether one of the strongest peaks stands higher over its surroundings than a peak of noise can.
pub(super) fn is_pitched(magnitudes: &[f32], peaks: &[Peak]) -> bool {
    const PEAKS_TRIED: usize = 8;
    const REACH_BINS: usize = (150.0 / BIN_HZ) as usize;
    const PROMINENCE: f32 = 10.0;
    /// Lower down, the slope of rumble alone lifts a peak over its surroundings.
    const RUMBLE_HZ: f32 = 200.0;
    peaks.iter().take(PEAKS_TRIED).any(|peak| {
        let mut around = magnitudes[peak.bin.saturating_sub(REACH_BINS)..peak.bin + REACH_BINS].to_vec();
        let quartile = around.len() / 4;
        let floor = *around.select_nth_unstable_by(quartile, f32::total_cmp).1;
        peak.amplitude > PROMINENCE * (RUMBLE_HZ / peak.hz).max(1.0) * floor
    })
}
