//! Measurements of sound, in dB and hertz.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;

use crate::dsp::level::db_from_power;
use crate::dsp::parabola::vertex;
use crate::dsp::svf::{Svf, Tuning};

/// Infinite if any sample is not a number.
pub(crate) fn peak(samples: &[f32]) -> f32 {
    samples.iter().map(|sample| if sample.is_nan() { f32::INFINITY } else { sample.abs() }).fold(0.0, f32::max)
}

pub(crate) fn peak_db(samples: &[f32]) -> f32 {
    db_from_power(f64::from(peak(samples)).powi(2)) as f32
}

pub(crate) fn rms_db(samples: &[f32]) -> f32 {
    let power = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64;
    assert!(power.is_finite());
    db_from_power(power) as f32
}

/// The largest difference, against the reference's peak.
pub(crate) fn difference_db(samples: &[f32], reference: &[f32]) -> f32 {
    assert_eq!(samples.len(), reference.len());
    let difference: Vec<f32> = samples.iter().zip(reference).map(|(a, b)| a - b).collect();
    peak_db(&difference) - peak_db(reference)
}

/// The part between two times.
pub(crate) fn between(samples: &[f32], from_s: f32, to_s: f32, rate: f32) -> &[f32] {
    &samples[(from_s * rate).round() as usize..(to_s * rate).round() as usize]
}

/// What lies above `hz`, by a Butterworth filter of order 12. On a dull input, that is the clicks.
pub(crate) fn above(samples: &[f32], hz: f32, rate: f32) -> Vec<f32> {
    let mut filtered = samples.to_vec();
    for section in 0..6 {
        let q = 0.5 / (PI * f64::from(2 * section + 1) / 24.0).sin();
        let (tuning, mut filter) = (Tuning::new(hz, q as f32, rate), Svf::default());
        filtered.iter_mut().for_each(|sample| *sample = filter.process(&tuning, *sample).high);
    }
    filtered
}

/// A power spectrum under a window whose side lobes lie 160 dB down. A full-scale sine reads 0 dB.
pub(crate) struct Spectrum {
    power: Vec<f64>,
    bin_hz: f64,
    /// How far a steady sine spreads to each side.
    pub lobe_hz: f32,
}

impl Spectrum {
    pub(crate) fn new(samples: &[f32], rate: f32) -> Self {
        const BLACKMAN_HARRIS_7: [f64; 7] = [
            0.271_051_400_693_42,
            -0.433_297_939_234_48,
            0.218_122_999_543_11,
            -0.065_925_446_388_03,
            0.010_811_742_098_37,
            -0.000_776_584_825_22,
            0.000_013_887_217_35,
        ];
        assert!(peak(samples).is_finite());
        let size = (2 * samples.len()).next_power_of_two();
        let (mut padded, mut window_energy) = (vec![0.0; size], 0.0);
        for (i, (slot, &sample)) in padded.iter_mut().zip(samples).enumerate() {
            let angle = TAU * i as f64 / samples.len() as f64;
            let window: f64 = (0..).zip(BLACKMAN_HARRIS_7).map(|(k, term)| term * (f64::from(k) * angle).cos()).sum();
            *slot = window * f64::from(sample);
            window_energy += window * window;
        }
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let mut bins = fft.make_output_vec();
        fft.process(&mut padded, &mut bins).unwrap();
        Self {
            power: bins.iter().map(|bin| 4.0 * bin.norm_sqr() / (window_energy * size as f64)).collect(),
            bin_hz: f64::from(rate) / size as f64,
            lobe_hz: 7.0 * rate / samples.len() as f32,
        }
    }

    /// The level of everything at the frequencies that `is_counted` accepts.
    pub(crate) fn db_where(&self, is_counted: impl Fn(f32) -> bool) -> f32 {
        let counted = self.power.iter().enumerate().filter(|(bin, _)| is_counted((*bin as f64 * self.bin_hz) as f32));
        db_from_power(counted.map(|(_, power)| power).sum()) as f32
    }

    /// The level of the sine at `hz`.
    pub(crate) fn db_at(&self, hz: f32) -> f32 {
        self.db_where(|other| (other - hz).abs() <= self.lobe_hz)
    }

    /// The frequency of the highest peak within `reach_hz` of `hz`.
    pub(crate) fn peak_near(&self, hz: f32, reach_hz: f32) -> f32 {
        let bin = |hz: f32| ((f64::from(hz) / self.bin_hz) as usize).clamp(1, self.power.len() - 2);
        let top = (bin(hz - reach_hz)..=bin(hz + reach_hz)).max_by(|&a, &b| self.power[a].total_cmp(&self.power[b]));
        let top = top.unwrap();
        let (offset, _) = vertex([top - 1, top, top + 1].map(|bin| self.power[bin].ln()));
        ((top as f64 + offset) * self.bin_hz) as f32
    }
}

pub(crate) fn click_db(samples: &[f32]) -> f32 {
    peak_db(&above(samples, 9_000.0, super::RATE)) - peak_db(samples)
}
