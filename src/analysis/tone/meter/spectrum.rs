//! One long windowed spectrum, and the peaks that stand out of it.

use std::f64::consts::{PI, TAU};
use std::ops::Range;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::median;
use crate::dsp::parabola::vertex;

/// Zero padding, which keeps the bias of parabolic interpolation under a thousandth of a bin.
const PADDING: usize = 3;
const LOWEST_HZ: f64 = 15.0;
const HIGHEST_HZ: f64 = 22_000.0;
/// The noise floor is the median of blocks this many bins wide.
const FLOOR_BINS: f64 = 96.0;
/// Noise passes this multiple of its median in about one bin of a million.
const PEAK_OVER_FLOOR: f64 = 4.5;
/// Peaks more than 100 dB under the strongest are rounding error.
const WEAKEST_PEAK: f64 = 1e-5;
/// The frequency error of a peak in bins, for each unit of floor over amplitude.
const NOISE_ERROR_BINS: f64 = 0.7;
const INTERPOLATION_ERROR_BINS: f64 = 3e-4;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Window {
    /// Separates close peaks best.
    #[default]
    Hann,
    /// Leaks least.
    BlackmanHarris,
}

impl Window {
    fn at(self, position: f64) -> f64 {
        let cosine = (TAU * position).cos();
        match self {
            Self::Hann => 0.5 - 0.5 * cosine,
            Self::BlackmanHarris => {
                let second = 2.0 * cosine * cosine - 1.0;
                0.35875 - 0.48829 * cosine + 0.14128 * second - 0.01168 * cosine * (2.0 * second - 1.0)
            }
        }
    }

    /// Half the width of the main lobe: two peaks closer than this merge.
    fn lobe_bins(self) -> f64 {
        match self {
            Self::Hann => 2.0,
            Self::BlackmanHarris => 3.0,
        }
    }

    /// The most that a side lobe can reach, `bins` away from a peak of 1.
    fn leakage(self, bins: f64) -> f64 {
        match self {
            Self::Hann => 1.0 / (PI * bins.max(2.0) * (bins.max(2.0).powi(2) - 1.0)),
            Self::BlackmanHarris => 3e-5,
        }
    }
}

/// Amplitudes on a linear frequency axis from 0 Hz. A steady sine reads its own amplitude.
#[derive(Debug, Clone, Default)]
pub(crate) struct Spectrum {
    pub amplitudes: Vec<f32>,
    pub step_hz: f64,
    /// One over the segment's duration.
    pub bin_hz: f64,
    pub window: Window,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Peak {
    pub hz: f64,
    pub amplitude: f64,
    /// The standard error of `hz` that the noise around the peak causes.
    pub error_hz: f64,
}

/// Takes the spectra of segments of one length.
pub(super) struct Analyser {
    transform: Arc<dyn RealToComplex<f64>>,
    taper: Vec<f64>,
    window: Window,
    rate: f64,
}

impl Analyser {
    pub(super) fn new(length: usize, rate: f64, window: Window) -> Self {
        let taper = (0..length).map(|i| window.at((i as f64 + 0.5) / length as f64)).collect();
        let transform = RealFftPlanner::new().plan_fft_forward((PADDING * length).next_power_of_two());
        Self { transform, taper, window, rate }
    }

    pub(super) fn spectrum(&self, samples: &[f32]) -> Spectrum {
        let offset = samples.iter().copied().map(f64::from).sum::<f64>() / samples.len() as f64;
        let (mut input, mut output) = (self.transform.make_input_vec(), self.transform.make_output_vec());
        for ((slot, &sample), weight) in input.iter_mut().zip(samples).zip(&self.taper) {
            *slot = (f64::from(sample) - offset) * weight;
        }
        self.transform.process(&mut input, &mut output).expect("the transform made both buffers");
        let step_hz = self.rate / input.len() as f64;
        let scale = 2.0 / self.taper.iter().sum::<f64>();
        let audible = output.iter().take((HIGHEST_HZ / step_hz) as usize);
        Spectrum {
            amplitudes: audible.map(|value| (scale * value.norm_sqr().sqrt()) as f32).collect(),
            step_hz,
            bin_hz: self.rate / self.taper.len() as f64,
            window: self.window,
        }
    }
}

impl Spectrum {
    /// The least distance at which two peaks are seen apart.
    pub(super) fn resolution_hz(&self) -> f64 {
        self.window.lobe_bins() * self.bin_hz
    }

    /// M2M: the maximum of the band around `hz` over its mean.
    pub(super) fn prominence(&self, hz: f64, reach_hz: f64) -> f64 {
        let band = &self.amplitudes[self.indices(hz, reach_hz)];
        let (highest, sum) = band.iter().fold((0.0_f32, 0.0), |(highest, sum), &a| (highest.max(a), sum + a));
        if sum > 0.0 { f64::from(highest / sum) * band.len() as f64 } else { 0.0 }
    }

    /// The share of all audible power that lies in `peaks`.
    pub(super) fn share_of(&self, peaks: impl Iterator<Item = Peak>) -> f64 {
        let power = |band: &[f32]| band.iter().map(|&amplitude| f64::from(amplitude).powi(2)).sum::<f64>();
        let in_peaks: f64 =
            peaks.map(|peak| power(&self.amplitudes[self.indices(peak.hz, 2.0 * self.resolution_hz())])).sum();
        in_peaks / power(&self.amplitudes[self.indices(0.0, LOWEST_HZ).end..]).max(f64::MIN_POSITIVE)
    }

    fn indices(&self, hz: f64, reach_hz: f64) -> Range<usize> {
        let index = |hz: f64| ((hz / self.step_hz).ceil() as usize).min(self.amplitudes.len());
        index(hz - reach_hz)..index(hz + reach_hz)
    }

    /// The local maxima that are neither noise nor side lobes, by rising frequency.
    pub(super) fn peaks(&self) -> Vec<Peak> {
        let stride = (self.bin_hz / self.step_hz).max(1.0) as usize;
        let block = FLOOR_BINS as usize * stride;
        let floors: Vec<f64> = (0..self.amplitudes.len())
            .step_by(block)
            .map(|start| {
                let around = start.saturating_sub(block / 4)..(start + block + block / 4).min(self.amplitudes.len());
                median(self.amplitudes[around].iter().step_by(stride).copied().map(f64::from))
            })
            .collect();
        let first = ((LOWEST_HZ / self.step_hz) as usize).max(1);
        let strongest = f64::from(self.amplitudes.iter().skip(first).copied().fold(0.0, f32::max));
        let maxima: Vec<Peak> = (first..self.amplitudes.len().saturating_sub(1))
            .filter_map(|i| {
                let [left, middle, right] = [i - 1, i, i + 1].map(|i| f64::from(self.amplitudes[i]));
                if middle <= left || middle < right {
                    return None;
                }
                let floor = floors[i / block];
                if middle < (PEAK_OVER_FLOOR * floor).max(WEAKEST_PEAK * strongest) {
                    return None;
                }
                let (shift, log_amplitude) = vertex([left, middle, right].map(|a| a.max(f64::MIN_POSITIVE).ln()));
                let amplitude = log_amplitude.exp();
                let error_bins = (NOISE_ERROR_BINS * floor / amplitude).hypot(INTERPOLATION_ERROR_BINS);
                Some(Peak { hz: (i as f64 + shift) * self.step_hz, amplitude, error_hz: error_bins * self.bin_hz })
            })
            .collect();
        maxima.iter().filter(|peak| !self.is_side_lobe(peak, &maxima)).copied().collect()
    }

    fn is_side_lobe(&self, peak: &Peak, maxima: &[Peak]) -> bool {
        // A decay lifts the side lobes against the main one.
        const MARGIN: f64 = 3.0;
        near(maxima, peak.hz, FLOOR_BINS * self.bin_hz).iter().any(|other| {
            peak.amplitude < MARGIN * other.amplitude * self.window.leakage((other.hz - peak.hz).abs() / self.bin_hz)
        })
    }
}

/// Those of `peaks`, which rise in frequency, that lie within `reach_hz` of `hz`.
pub(super) fn near(peaks: &[Peak], hz: f64, reach_hz: f64) -> &[Peak] {
    &peaks[indices_near(peaks, hz, reach_hz)]
}

pub(super) fn indices_near(peaks: &[Peak], hz: f64, reach_hz: f64) -> Range<usize> {
    let first = peaks.partition_point(|peak| peak.hz < hz - reach_hz);
    first..first + peaks[first..].iter().take_while(|peak| peak.hz <= hz + reach_hz).count()
}

pub(super) fn strongest(peaks: &[Peak]) -> Option<&Peak> {
    peaks.iter().max_by(|a, b| a.amplitude.total_cmp(&b.amplitude))
}
