//! A dense layer that treats every key alike. Keys are the lanes of the vectors.

use std::ops::Range;

use fearless_simd::{f32x8, prelude::*};

use super::KEYS;

/// One value for each key.
pub(super) type Row = [f32; KEYS];

/// So many outputs, of three vectors each, are summed at once. That fills AVX2's registers.
const TILE_ROWS: usize = 4;
const TILE_KEYS: usize = 24;

/// Reads some rows of the network's activations, and writes later ones.
#[derive(Clone)]
pub(super) struct Layer {
    pub inputs: Range<usize>,
    /// A multiple of `TILE_ROWS`.
    pub outputs: Range<usize>,
    /// Its place among the network's: the weights from each input to all outputs in turn, and last the biases.
    pub weights: Range<usize>,
}

impl Layer {
    pub(super) const fn new(inputs: Range<usize>, outputs: Range<usize>, first_weight: usize) -> Self {
        let count = (inputs.end - inputs.start + 1) * (outputs.end - outputs.start);
        Self { inputs, outputs, weights: first_weight..first_weight + count }
    }

    #[inline(always)]
    pub(super) fn apply<S: Simd>(&self, simd: S, weights: &[f32], rows: &mut [Row]) {
        let Ok([inputs, outputs]) = rows.get_disjoint_mut([self.inputs.clone(), self.outputs.clone()]) else { return };
        let tiles = outputs.len() / TILE_ROWS;
        let (weights, biases) = weights[self.weights.clone()].as_chunks::<TILE_ROWS>().0.split_at(inputs.len() * tiles);
        for (tile, (outputs, biases)) in outputs.as_chunks_mut::<TILE_ROWS>().0.iter_mut().zip(biases).enumerate() {
            for start in (0..KEYS).step_by(TILE_KEYS) {
                let mut sums = [[f32x8::splat(simd, 0.0); TILE_KEYS / 8]; TILE_ROWS];
                for (input, weights) in inputs.iter().zip(weights.chunks_exact(tiles)) {
                    let input = input[start..start + TILE_KEYS].as_chunks::<8>().0;
                    for (sums, &weight) in sums.iter_mut().zip(&weights[tile]) {
                        for (sum, input) in sums.iter_mut().zip(input) {
                            *sum = f32x8::load_array_ref(simd, input).mul_add(weight, *sum);
                        }
                    }
                }
                for ((output, sums), &bias) in outputs.iter_mut().zip(sums).zip(biases) {
                    for (output, sum) in output[start..].as_chunks_mut::<8>().0.iter_mut().zip(sums) {
                        (sum + bias).store_array(output);
                    }
                }
            }
        }
    }
}
