//! The recurrent network. The same weights serve every key.
//!
//! A key looks at the spectra on multiples and fractions of its pitch, then at a summary of the keys that it could be
//! confused with, and then updates a gated memory of its own.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};

use super::KEYS;
use super::layer::{Layer, Row};
use super::spectra::{Picture, SEMITONES_BELOW};

/// In thirds of a semitone: 1/3, 1/2, 2/3, 1, 3/2, 2, 5/2, 3, 7/2, and 4 to 10 times the pitch.
const HARMONICS: [isize; 16] = [-57, -36, -21, 0, 21, 36, 48, 57, 65, 72, 84, 93, 101, 108, 114, 120];
/// Three bins of each spectrum, and one of the rise.
const BINS_PER_HARMONIC: usize = 7;

/// In semitones: the keys that share partials with a key, and its neighbours.
pub(super) const RIVALS: [isize; 14] = [-28, -24, -19, -12, -7, -5, -2, -1, 1, 2, 5, 7, 12, 19];

pub(super) const SUMMARY_ROWS: usize = 4;
pub(super) const MEMORY_ROWS: usize = 24;

const fn after(earlier: Range<usize>, rows: usize) -> Range<usize> {
    earlier.end..earlier.end + rows
}

// The activations, in an order that makes each layer's inputs one run of rows.
/// The key's height and its square, the level, and the bins.
pub(super) const SEEN: Range<usize> = 0..3 + HARMONICS.len() * BINS_PER_HARMONIC;
/// For each row of the summary: each rival's, and the largest of all keys.
pub(super) const CONTEXT: Range<usize> = after(SEEN, SUMMARY_ROWS * (RIVALS.len() + 1));
pub(super) const FEATURES: Range<usize> = after(CONTEXT, 48);
pub(super) const LAST_MEMORY: Range<usize> = after(FEATURES, MEMORY_ROWS);
pub(super) const EVIDENCE: Range<usize> = after(LAST_MEMORY, 40);
pub(super) const MEMORY: Range<usize> = after(EVIDENCE, MEMORY_ROWS);
pub(super) const SUMMARY: Range<usize> = after(MEMORY, SUMMARY_ROWS);
/// From −1 to 1: how much of each memory is kept, and then what replaces the rest.
pub(super) const GATES: Range<usize> = after(SUMMARY, 2 * MEMORY_ROWS);
pub(super) const OUTPUTS: Range<usize> = after(GATES, 4);

pub(super) const FEATURE_LAYER: Layer = Layer::new(SEEN, FEATURES, 0);
pub(super) const SUMMARY_LAYER: Layer = Layer::new(FEATURES.start..LAST_MEMORY.end, SUMMARY, FEATURE_LAYER.weights.end);
pub(super) const EVIDENCE_LAYER: Layer = Layer::new(CONTEXT.start..FEATURES.end, EVIDENCE, SUMMARY_LAYER.weights.end);
pub(super) const GATE_LAYER: Layer = Layer::new(LAST_MEMORY.start..EVIDENCE.end, GATES, EVIDENCE_LAYER.weights.end);
pub(super) const OUTPUT_LAYER: Layer = Layer::new(EVIDENCE.start..MEMORY.end, OUTPUTS, GATE_LAYER.weights.end);
pub(super) const WEIGHTS: usize = OUTPUT_LAYER.weights.end;

/// A frame is worked through in so many steps of about equal cost.
pub(super) const STEPS: usize = 3;

/// The first two are logits. See `HeardNote`.
#[derive(Debug, Clone, Copy)]
pub(super) enum Output {
    Sounding,
    Plucked,
    Detune,
    Strength,
}

#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Activations(pub [Row; OUTPUTS.end]);

impl Default for Activations {
    fn default() -> Self {
        Self([[0.0; KEYS]; OUTPUTS.end])
    }
}

impl Activations {
    pub(super) fn forget(&mut self) {
        self.0[MEMORY].fill([0.0; KEYS]);
    }

    /// Starts on a new frame.
    pub(super) fn see(&mut self, picture: &Picture) {
        self.0.copy_within(MEMORY, LAST_MEMORY.start);
        let [height, square, level, bins @ ..] = &mut self.0[SEEN] else { return };
        *height = std::array::from_fn(|key| 2.0 * key as f32 / KEYS as f32 - 1.0);
        *square = height.map(|height| 2.0 * height * height - 1.0);
        *level = [picture.level; KEYS];
        let Picture { long, short, rise, .. } = picture;
        let views = [(long, 0), (long, 1), (long, 2), (short, 0), (short, 1), (short, 2), (rise, 1)];
        for (rows, harmonic) in bins.chunks_exact_mut(BINS_PER_HARMONIC).zip(HARMONICS) {
            for (row, (spectrum, third)) in rows.iter_mut().zip(views) {
                let third = (3 * SEMITONES_BELOW + third).saturating_add_signed(harmonic);
                row.copy_from_slice(&spectrum[third % 3][third / 3..][..KEYS]);
            }
        }
    }

    pub(super) fn take_step(&mut self, simd: Level, weights: &[f32], step: usize) {
        dispatch!(simd, simd => match step {
            0 => self.rectified(simd, weights, &FEATURE_LAYER),
            1 => {
                SUMMARY_LAYER.apply(simd, weights, &mut self.0);
                self.gather_context();
                self.rectified(simd, weights, &EVIDENCE_LAYER);
            }
            _ => {
                GATE_LAYER.apply(simd, weights, &mut self.0);
                self.remember();
                OUTPUT_LAYER.apply(simd, weights, &mut self.0);
            }
        });
    }

    pub(super) fn output(&self, output: Output) -> &Row {
        &self.0[OUTPUTS.start + output as usize]
    }

    #[inline(always)]
    fn rectified<S: Simd>(&mut self, simd: S, weights: &[f32], layer: &Layer) {
        layer.apply(simd, weights, &mut self.0);
        self.0[layer.outputs.clone()].as_flattened_mut().iter_mut().for_each(|value| *value = value.max(0.0));
    }

    #[inline(always)]
    fn gather_context(&mut self) {
        let Ok([context, summary]) = self.0.get_disjoint_mut([CONTEXT, SUMMARY]) else { return };
        for (rows, summary) in context.chunks_exact_mut(RIVALS.len() + 1).zip(&*summary) {
            for (row, rival) in rows.iter_mut().zip(RIVALS) {
                let (keys, rivals) = keys_with_rival(rival);
                row[keys].copy_from_slice(&summary[rivals]);
            }
            rows[RIVALS.len()] = [summary.iter().copied().fold(f32::MIN, f32::max); KEYS];
        }
    }

    #[inline(always)]
    fn remember(&mut self) {
        let Ok([last, memory, gates]) = self.0.get_disjoint_mut([LAST_MEMORY, MEMORY, GATES]) else { return };
        let gates = gates.as_flattened_mut();
        // A sigmoid that vectorises.
        gates.iter_mut().for_each(|gate| *gate /= (1.0 + *gate * *gate).sqrt());
        let (keep, fresh) = gates.split_at(MEMORY_ROWS * KEYS);
        for ((memory, last), (keep, fresh)) in
            memory.as_flattened_mut().iter_mut().zip(last.as_flattened()).zip(keep.iter().zip(fresh))
        {
            *memory = fresh + 0.5 * (1.0 + keep) * (last - fresh);
        }
    }
}

/// The keys that have a rival so many semitones away, and those rivals.
#[inline(always)]
pub(super) fn keys_with_rival(semitones: isize) -> (Range<usize>, Range<usize>) {
    let (low, high) = (0..KEYS - semitones.unsigned_abs(), semitones.unsigned_abs()..KEYS);
    if semitones > 0 { (low, high) } else { (high, low) }
}
