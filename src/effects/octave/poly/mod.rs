//! Transposes chords, as a phase vocoder on a bank of band-passes whose neighbours are locked in phase.

mod bands;
mod turns;
mod voice;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};

use super::{Glide, Grid, LISTENING_HOP, RATIOS};
use crate::dsp::stage::MAX_BLOCK;
use bands::Bands;
use voice::Voice;

const BANDS: usize = 128;
const LANES: usize = 8;

type PerBand = [f32; BANDS];

/// With a silent band at each end, so that every band has two neighbours. Band `n` is at `n + 1`.
type Padded = [f32; BANDS + 2];

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f32], first: usize) -> f32x8<S> {
    f32x8::from_slice(simd, &values[first..first + LANES])
}

#[inline(always)]
fn store<S: Simd>(vector: f32x8<S>, values: &mut [f32], first: usize) {
    vector.store_slice(&mut values[first..first + LANES]);
}

/// One channel.
pub(super) struct Poly {
    simd: Level,
    bands: Bands,
    voices: [Voice; 4],
    sums: [[f32; LANES]; MAX_BLOCK],
}

impl Poly {
    pub(super) fn new(grid: Grid) -> Self {
        let voices = RATIOS.map(|ratio| Voice::new(ratio, grid));
        Self { simd: grid.format.simd, bands: Bands::new(grid), voices, sums: [[0.0; _]; _] }
    }

    pub(super) fn reset(&mut self) {
        self.bands.reset();
        self.voices.iter_mut().for_each(Voice::reset);
    }

    /// Adds one hop of the voices to `output`.
    pub(super) fn add(&mut self, heard: &[f32; LISTENING_HOP], levels: [Glide; 4], output: &mut [f32]) {
        dispatch!(self.simd, simd => self.add_with(simd, heard, levels, output));
    }

    #[inline(always)]
    fn add_with<S: Simd>(&mut self, simd: S, heard: &[f32; LISTENING_HOP], levels: [Glide; 4], output: &mut [f32]) {
        self.bands.listen(simd, heard);
        let sums = &mut self.sums[..output.len()];
        sums.fill([0.0; LANES]);
        for (voice, level) in self.voices.iter_mut().zip(levels) {
            voice.follow(simd, &self.bands.reading);
            if !level.is_silent() {
                voice.render(simd, &self.bands.reading, level, sums);
            }
        }
        for (sample, lanes) in output.iter_mut().zip(sums) {
            *sample += f32x8::load_array(simd, *lanes).reduce_sum();
        }
    }
}
