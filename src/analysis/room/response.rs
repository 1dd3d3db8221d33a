//! A response made ready for analysis: at one rate and level, with its direct sound found.

use std::f32::consts::PI;

use super::clipping::Clipping;
use super::filters::without_rumble;
use super::screening::{self, ARRIVAL_LEVEL, NoResponse};
use super::statistics::{extremes, index_of_largest, largest, mean};
use super::time_base::{DIRECT_LENGTH, RATE, milliseconds_in, samples_in};
use crate::dsp::resample::resample;

/// Silence put in front, so that a window centred on the first sample fits.
const PADDING_SECONDS: f64 = 0.02;

pub(super) struct Response {
    /// Scaled to a peak of 1.
    pub(super) recorded: Vec<f32>,
    /// The same without rumble.
    pub(super) samples: Vec<f32>,
    /// The first sample within 20 dB of the largest, and the peak that it leads to.
    pub(super) onset: usize,
    pub(super) direct: usize,
    pub(super) clipping: Option<Clipping>,
    /// The onset, or the end of heavy clipping.
    pub(super) decay_start: usize,
    /// Half the recording's own rate.
    pub(super) nyquist_hz: f32,
    start_s: f64,
}

/// A peak of the waveform, found between its samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub(super) position: f32,
    pub(super) height: f32,
}

impl Response {
    /// `recording` is finite, and has no offset.
    pub(super) fn new(recording: &[f32], rate: u32) -> Result<Self, NoResponse> {
        let extent = screening::extent(recording, rate)?;
        let padding = (PADDING_SECONDS * f64::from(rate)) as usize;
        let start_s = (extent.start as f64 - padding as f64) / f64::from(rate);
        let part = &recording[extent];
        // An offset drifts over a take, and what is left would start with a step where the padding ends.
        let (offset, peak) = (mean(&part[part.len() / 2..]) as f32, largest(part).max(f32::MIN_POSITIVE));
        let mut padded = vec![0.0; padding];
        padded.extend(part.iter().map(|sample| sample / peak - offset / peak));

        let recorded = resample(&padded, rate, RATE as u32);
        let samples = without_rumble(&recorded);
        let threshold = ARRIVAL_LEVEL * largest(&samples);
        let onset = samples.iter().position(|sample| sample.abs() >= threshold).unwrap_or(0);
        // Only rumble or ultrasound came first, and what is audible leaves no room for a decay.
        if onset < samples_in(15.0) || samples.len() < onset + samples_in(40.0) {
            return Err(NoResponse::NoDecay);
        }
        let direct = onset + index_of_largest(&samples[onset..onset + DIRECT_LENGTH]);
        let direct = direct + index_of_largest(&samples[direct..direct + DIRECT_LENGTH / 4]);
        let clipping = Clipping::find(part, rate);
        let decay_start = match clipping {
            Some(Clipping::Heavy { until }) => ((padding + until) as f64 / f64::from(rate) * RATE as f64) as usize,
            _ => onset,
        };
        let decay_start = decay_start.clamp(onset, samples.len() - samples_in(40.0));
        Ok(Self { recorded, samples, onset, direct, clipping, decay_start, nyquist_hz: rate as f32 / 2.0, start_s })
    }

    pub(super) fn is_heavily_clipped(&self) -> bool {
        matches!(self.clipping, Some(Clipping::Heavy { .. }))
    }

    pub(super) fn direct_s(&self) -> f64 {
        (self.start_s + self.direct as f64 / RATE as f64).max(0.0)
    }

    /// The true peak beside a sample. An arrival between two samples reads up to 4 dB low on either.
    pub(super) fn peak_at(&self, index: usize) -> Peak {
        const REACH: usize = 16;
        const STEPS: i8 = 8;
        let near = self.samples.iter().skip(index - REACH).zip(0..=2 * REACH as u8);
        let interpolated = |shift: f32| {
            let term = |(sample, tap): (&f32, u8)| {
                let angle = PI * (f32::from(tap) - REACH as f32 - shift);
                let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
                sample * sinc * (angle / (2 * REACH + 2) as f32).cos().powi(2)
            };
            Peak { position: index as f32 + shift, height: near.clone().map(term).sum::<f32>().abs() }
        };
        let shifts = (-STEPS / 2..=STEPS / 2).map(|step| f32::from(step) / f32::from(STEPS));
        shifts.map(interpolated).max_by(|a, b| a.height.total_cmp(&b.height)).expect("there are shifts")
    }

    pub(super) fn waveform(&self) -> Vec<[f32; 3]> {
        const COLUMN: usize = 8;
        let (first, height) = (self.direct - samples_in(5.0), self.peak_at(self.direct).height);
        let column = |(index, samples): (usize, &[f32])| {
            let (lowest, highest) = extremes(samples);
            let from_direct = (first + index * COLUMN + COLUMN / 2) as f32 - self.direct as f32;
            [milliseconds_in(from_direct), lowest / height, highest / height]
        };
        self.samples[first..].chunks(COLUMN).take(samples_in(305.0) / COLUMN).enumerate().map(column).collect()
    }
}
