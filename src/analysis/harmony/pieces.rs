//! Cuts a stream into overlapping pieces, each as a spectrum and as samples at one fixed rate.
//!
//! A piece lasts a whole number of seconds, so its bins fall on the same frequencies at every input rate.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::analysis::offset::tapered_mean;
use crate::dsp::level::finite_or_silent;
use crate::dsp::ramp::ease;

/// Holds the top key of the piano, and gives whole numbers of samples to every hop.
pub(super) const RATE: usize = 12_800;
pub(super) const PIECE_SECONDS: usize = 16;
/// Context on each side of the core, as long as the lowest key's wavelet.
pub(super) const MARGIN_SECONDS: usize = 2;
/// The cores follow one another with no gap or overlap.
pub(super) const CORE_SECONDS: usize = PIECE_SECONDS - 2 * MARGIN_SECONDS;

/// Below the lowest key there is only offset and rumble.
const LOWEST_HZ: f32 = 22.0;
/// Far above any real level, and far below what overflows when it is squared.
const MAX_SAMPLE: f32 = 1e10;

pub(super) struct Piece {
    /// Where the piece starts in the take. The first starts a margin early.
    pub(super) start_s: f64,
    /// Bins `1 / PIECE_SECONDS` Hz apart. A steady sine of amplitude 1 gives 0.5.
    pub(super) spectrum: Vec<Complex32>,
    /// At `RATE`.
    pub(super) samples: Vec<f32>,
}

pub(super) struct Pieces {
    rate: usize,
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    pending: Vec<f32>,
    samples_taken: u64,
    pieces_given: usize,
}

impl Pieces {
    pub(super) fn new(rate: u32) -> Self {
        let (rate, mut planner) = (rate as usize, RealFftPlanner::new());
        Self {
            rate,
            forward: planner.plan_fft_forward(PIECE_SECONDS * rate),
            inverse: planner.plan_fft_inverse(PIECE_SECONDS * RATE),
            pending: vec![0.0; MARGIN_SECONDS * rate],
            samples_taken: 0,
            pieces_given: 0,
        }
    }

    pub(super) fn seconds(&self) -> f64 {
        self.samples_taken as f64 / self.rate as f64
    }

    pub(super) fn push(&mut self, samples: &[f32], visit: &mut impl FnMut(&Piece)) {
        self.samples_taken += samples.len() as u64;
        self.pending.extend(samples.iter().copied().map(bounded));
        while self.pending.len() >= PIECE_SECONDS * self.rate {
            visit(&self.next_piece());
        }
    }

    /// Returns the stream's length in seconds.
    pub(super) fn finish(mut self, visit: &mut impl FnMut(&Piece)) -> f64 {
        let last_offset = tapered_mean(&self.pending[self.pending.len() - self.edge_length()..]);
        while ((self.pieces_given * CORE_SECONDS) as f64) < self.seconds() {
            self.pending.resize(PIECE_SECONDS * self.rate, last_offset);
            visit(&self.next_piece());
        }
        self.seconds()
    }

    /// Each end of the take is continued at the offset of so many samples, because a step would be heard as a thump.
    fn edge_length(&self) -> usize {
        self.samples_taken.min(self.rate as u64 / 4) as usize
    }

    fn next_piece(&mut self) -> Piece {
        if self.pieces_given == 0 {
            let margin = MARGIN_SECONDS * self.rate;
            let first_offset = tapered_mean(&self.pending[margin..][..self.edge_length()]);
            self.pending[..margin].fill(first_offset);
        }
        let length = PIECE_SECONDS * self.rate;
        let mean = (self.pending[..length].iter().copied().map(f64::from).sum::<f64>() / length as f64) as f32;
        let mut input: Vec<f32> = self.pending[..length].iter().map(|sample| sample - mean).collect();
        self.pending.drain(..CORE_SECONDS * self.rate);
        // The transform is circular, so the ends must meet without a click.
        let fade = self.rate / 2;
        for index in 0..fade {
            let gain = ease(index as f32 / fade as f32);
            input[index] *= gain;
            input[length - 1 - index] *= gain;
        }
        let mut spectrum = self.forward.make_output_vec();
        self.forward.process(&mut input, &mut spectrum).expect("the buffers fit the plan");

        spectrum.resize(self.inverse.complex_len(), Complex32::ZERO);
        let top_hz = self.rate.min(RATE) as f32 / 2.0;
        for (index, bin) in spectrum.iter_mut().enumerate() {
            // Gentle edges, because a sharp one rings before every attack.
            let hz = index as f32 / PIECE_SECONDS as f32;
            *bin *= ease((hz / LOWEST_HZ).min(10.0 * (1.0 - hz / top_hz)).clamp(0.0, 1.0)) / length as f32;
        }
        let mut samples = self.inverse.make_output_vec();
        self.inverse.process(&mut spectrum.clone(), &mut samples).expect("the end bins are zero");

        let start_s = (self.pieces_given * CORE_SECONDS) as f64 - MARGIN_SECONDS as f64;
        self.pieces_given += 1;
        Piece { start_s, spectrum, samples }
    }
}

fn bounded(sample: f32) -> f32 {
    finite_or_silent(sample).clamp(-MAX_SAMPLE, MAX_SAMPLE)
}
