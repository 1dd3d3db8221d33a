//! A Fourier transform for overlap-save that comes apart into small, equal jobs.
//!
//! Two blocks of real samples are taken as one block of complex ones, `x[n] + i·x[n + block]`, and transformed at
//! frequencies a quarter of a bin off the usual ones. Products of such spectra are convolutions whose overflow wraps
//! round with its sign changed, into the half that overlap-save throws away. So no real FFT is needed, and the second
//! half is simply the imaginary part.
//!
//! A large block is then decimated in frequency: with `n` bands, band `b` holds bins `b`, `b + n`, `b + 2n` and so on,
//! and takes one short FFT. Each band goes from input to output without the others.

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::{f32x8, prelude::*};
use rustfft::num_complex::Complex;
use rustfft::{Fft, FftPlanner};

use super::LANES;

/// The real parts of some neighbouring bins, then their imaginary parts.
pub(super) type Bins = [f32; 2 * LANES];

pub(super) struct Transform {
    pub block: usize,
    /// The number of bins in a band.
    pub band_size: usize,
    bands: Vec<Band>,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
}

/// The phasor that shifts a band to the FFT's own frequencies, as the product of two short tables.
struct Band {
    /// At the start of each stretch of `band_size` samples.
    coarse: Vec<Complex<f32>>,
    /// Within a stretch.
    fine: Vec<Bins>,
}

/// One band's bins, and the room that the FFT needs.
pub(super) struct Workspace {
    pub spectrum: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
}

impl Transform {
    pub(super) fn new(block: usize, band_size: usize, planner: &mut FftPlanner<f32>) -> Self {
        let band = |index: usize| {
            let phasor = |sample: usize| {
                let (sine, cosine) = (TAU * (0.25 - index as f64) * sample as f64 / block as f64).sin_cos();
                Complex::new(cosine as f32, sine as f32)
            };
            let group = |start: usize| split(&std::array::from_fn(|lane| phasor(start + lane)));
            Band {
                coarse: (0..block).step_by(band_size).map(phasor).collect(),
                fine: (0..band_size).step_by(LANES).map(group).collect(),
            }
        };
        let (forward, inverse) = (planner.plan_fft_forward(band_size), planner.plan_fft_inverse(band_size));
        Self { block, band_size, bands: (0..block / band_size).map(band).collect(), forward, inverse }
    }

    pub(super) fn workspace(&self) -> Workspace {
        let scratch = self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len());
        Workspace { spectrum: vec![Complex::ZERO; self.band_size], scratch: vec![Complex::ZERO; scratch] }
    }

    /// Puts one band of two blocks of samples into the workspace.
    #[inline(always)]
    pub(super) fn analyse<S: Simd>(&self, simd: S, band: usize, samples: &[f32], work: &mut Workspace) {
        let (band, groups) = (&self.bands[band], self.band_size / LANES);
        let (first, second) = samples.as_chunks::<LANES>().0.split_at(self.block / LANES);
        for (group, (bins, fine)) in work.spectrum.as_chunks_mut().0.iter_mut().zip(&band.fine).enumerate() {
            let mut sum = Lanes::zero(simd);
            for (index, coarse) in (group..first.len()).step_by(groups).zip(&band.coarse) {
                let (re, im) =
                    (f32x8::load_array_ref(simd, &first[index]), f32x8::load_array_ref(simd, &second[index]));
                sum.re += re.mul_sub(coarse.re, im * coarse.im);
                sum.im += re.mul_add(coarse.im, im * coarse.re);
            }
            sum.times(Lanes::load(simd, fine)).store(bins);
        }
        self.forward.process_with_scratch(&mut work.spectrum, &mut work.scratch);
    }

    /// Adds the band in the workspace to the second block of the result, `block` times too large.
    #[inline(always)]
    pub(super) fn synthesise<S: Simd>(&self, simd: S, band: usize, work: &mut Workspace, samples: &mut [f32]) {
        self.inverse.process_with_scratch(&mut work.spectrum, &mut work.scratch);
        let (band, groups, samples) = (&self.bands[band], self.band_size / LANES, samples.as_chunks_mut::<LANES>().0);
        for (group, (bins, fine)) in work.spectrum.as_chunks().0.iter().zip(&band.fine).enumerate() {
            let fine = Lanes::load(simd, fine);
            let shifted = Lanes::load(simd, &split(bins)).times(Lanes { im: -fine.im, ..fine });
            for (index, coarse) in (group..samples.len()).step_by(groups).zip(&band.coarse) {
                let share = shifted.im.mul_sub(coarse.re, shifted.re * coarse.im);
                (f32x8::load_array_ref(simd, &samples[index]) + share).store_array(&mut samples[index]);
            }
        }
    }
}

#[inline(always)]
pub(super) fn split(bins: &[Complex<f32>; LANES]) -> Bins {
    let mut parts = [0.0; 2 * LANES];
    for lane in 0..LANES {
        (parts[lane], parts[LANES + lane]) = (bins[lane].re, bins[lane].im);
    }
    parts
}

/// [`Bins`] in registers.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd> {
    pub re: f32x8<S>,
    pub im: f32x8<S>,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(super) fn zero(simd: S) -> Self {
        Self { re: f32x8::splat(simd, 0.0), im: f32x8::splat(simd, 0.0) }
    }

    #[inline(always)]
    pub(super) fn load(simd: S, bins: &Bins) -> Self {
        Self { re: f32x8::from_slice(simd, &bins[..LANES]), im: f32x8::from_slice(simd, &bins[LANES..]) }
    }

    #[inline(always)]
    pub(super) fn store(self, bins: &mut [Complex<f32>; LANES]) {
        let (low, high) = self.re.interleave(self.im);
        for (bin, &[re, im]) in bins.iter_mut().zip([low.to_array(), high.to_array()].as_flattened().as_chunks().0) {
            *bin = Complex::new(re, im);
        }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self { re: self.re.mul_sub(other.re, self.im * other.im), im: self.re.mul_add(other.im, self.im * other.re) }
    }
}
