//! The spectrum of the latest sound. It is worked out only when a picture asks.

use std::collections::VecDeque;
use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use crate::dsp::level::gain_from_db;

/// Long enough to part the partials of a bass's low B.
const LEAST_SECONDS: f32 = 0.15;
/// Peaks fall this fast, which steadies the picture.
const FALL_DB_A_SECOND: f32 = 90.0;

#[derive(Default)]
pub(crate) struct Spectrum {
    rate: f32,
    samples: VecDeque<f32>,
    /// The samples since the last transform.
    unseen: usize,
    plan: Option<(Arc<dyn RealToComplex<f32>>, Vec<f32>)>,
    amplitudes: Vec<f32>,
}

impl Spectrum {
    pub(super) fn push(&mut self, samples: impl ExactSizeIterator<Item = f32>, rate: f32) {
        if rate != self.rate {
            let length = ((LEAST_SECONDS * rate) as usize).next_power_of_two();
            *self = Self { rate, samples: vec![0.0; length].into(), ..Self::default() };
        }
        let count = samples.len();
        self.samples.extend(samples);
        self.samples.drain(..count);
        self.unseen = self.unseen.saturating_add(count);
    }

    /// Amplitudes from 0 Hz up, and the hertz from one to the next. A steady sine reads its own amplitude.
    pub(crate) fn amplitudes(&mut self) -> (&[f32], f32) {
        let length = self.samples.len();
        if self.unseen > 0 {
            let (transform, window) = self.plan.get_or_insert_with(|| {
                let hann = |index| (2.0 - 2.0 * (TAU * index as f32 / length as f32).cos()) / length as f32;
                (RealFftPlanner::new().plan_fft_forward(length), (0..length).map(hann).collect())
            });
            let mut windowed: Vec<f32> =
                self.samples.iter().zip(&*window).map(|(sample, gain)| sample * gain).collect();
            let mut bins = transform.make_output_vec();
            if transform.process(&mut windowed, &mut bins).is_ok() {
                let seconds = std::mem::take(&mut self.unseen) as f32 / self.rate;
                let fall = gain_from_db(-FALL_DB_A_SECOND * seconds);
                self.amplitudes.resize(bins.len(), 0.0);
                for (shown, bin) in self.amplitudes.iter_mut().zip(bins) {
                    *shown = (*shown * fall).max(bin.norm_sqr().sqrt()).max(1e-9);
                }
            }
        }
        (&self.amplitudes, self.rate.max(1.0) / length.max(1) as f32)
    }
}
