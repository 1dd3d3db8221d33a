//! The continuous bump-wavelet transform, with one scale for each key of the piano.

use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::pieces::{CORE_SECONDS, MARGIN_SECONDS, PIECE_SECONDS, Piece};
use crate::dsp::pitch::hz_from_midi;

pub(super) const KEYS: usize = 88;
/// A0
pub(super) const LOWEST_MIDI: i32 = 21;
pub(super) const FRAMES_PER_SECOND: usize = 20;

/// The wavelet's centre and half-width, which make each scale a semitone wide.
const MU: f64 = 3.4375;
const SIGMA: f64 = 0.1;

/// One value a key, from the lowest.
pub(super) type Keys = [f32; KEYS];

struct Scale {
    first_bin: usize,
    weights: Vec<f32>,
    /// Just long enough for this scale's band, which is all that needs inverting.
    inverse: Arc<dyn Fft<f32>>,
}

pub(super) struct Wavelets(Vec<Scale>);

impl Wavelets {
    pub(super) fn new(tuning_cents: f64) -> Self {
        let mut planner = FftPlanner::new();
        let scale = |key: i32| {
            let centre_bin = hz_from_midi(f64::from(LOWEST_MIDI + key) + tuning_cents / 100.0) * PIECE_SECONDS as f64;
            let first_bin = (centre_bin * (1.0 - SIGMA / MU)) as usize;
            let last_bin = (centre_bin * (1.0 + SIGMA / MU)) as usize;
            let weights: Vec<f32> = (first_bin..=last_bin).map(|bin| bump(MU * bin as f64 / centre_bin)).collect();
            let frames = PIECE_SECONDS * FRAMES_PER_SECOND;
            let points_per_frame = weights.len().div_ceil(frames).next_power_of_two().max(4);
            Scale { first_bin, weights, inverse: planner.plan_fft_inverse(frames * points_per_frame) }
        };
        Self((0..KEYS as i32).map(scale).collect())
    }

    /// Each key's magnitude in each frame of the piece's core. A sine on a key gives its amplitude.
    pub(super) fn transform(&self, piece: &Piece) -> Vec<Keys> {
        let mut frames = vec![[0.0; KEYS]; CORE_SECONDS * FRAMES_PER_SECOND];
        for (key, scale) in self.0.iter().enumerate() {
            let bins = piece.spectrum[scale.first_bin..].iter().zip(&scale.weights);
            let mut band: Vec<Complex32> = bins.map(|(bin, weight)| 2.0 * weight * bin).collect();
            band.resize(scale.inverse.len(), Complex32::ZERO);
            scale.inverse.process(&mut band);
            let points_per_frame = band.len() / (PIECE_SECONDS * FRAMES_PER_SECOND);
            let core = band.chunks(points_per_frame).skip(MARGIN_SECONDS * FRAMES_PER_SECOND);
            for (frame, points) in frames.iter_mut().zip(core) {
                frame[key] = (points.iter().map(Complex32::norm_sqr).sum::<f32>() / points.len() as f32).sqrt();
            }
        }
        frames
    }
}

fn bump(scaled_frequency: f64) -> f32 {
    let distance = (scaled_frequency - MU) / SIGMA;
    if distance.abs() < 1.0 { (1.0 - 1.0 / (1.0 - distance * distance)).exp() as f32 } else { 0.0 }
}
