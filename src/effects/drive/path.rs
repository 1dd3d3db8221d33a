//! The Drive's signal path at one rate of oversampling.

use fearless_simd::{Level, dispatch, prelude::*};

use super::controls::{Clipper, TONE_HZ, Timeline};
use super::high_pass::HighPasses;
use crate::dsp::oversampler::{Frame, Oversampler};
use crate::dsp::stage::{Format, MAX_BLOCK};
use crate::dsp::svf::pole;

/// Removes the offset that lopsided clipping leaves. It costs a low B 0.3 dB.
pub(super) const DC_BLOCK_HZ: f32 = 8.0;

/// The oversampler has rung out this many samples after its input has stopped.
const RING_SAMPLES: usize = 2_048;

pub(super) struct Path {
    simd: Level,
    is_mono: bool,
    /// Of the DC blocker and the tone control.
    poles: [f32; 2],
    wet: Oversampler,
    /// The dry signal makes the same round trip as the wet one, or their mix would comb.
    dry: Oversampler,
    /// For how many more samples the dry signal has to be worked out.
    dry_ring: usize,
    last_raised: Frame,
    filters: HighPasses,
}

impl Path {
    /// `factor` is at least 4, so that one frame of the input fills a vector.
    pub(super) fn new(factor: usize, format: Format) -> Self {
        Self {
            simd: format.simd,
            is_mono: format.channels == 1,
            poles: [DC_BLOCK_HZ, TONE_HZ].map(|hz| pole(hz, format.rate)),
            wet: Oversampler::new(factor, format.simd),
            dry: Oversampler::new(factor, format.simd),
            dry_ring: 0,
            last_raised: [0.0; 2],
            filters: HighPasses::default(),
        }
    }

    pub(super) fn reset(&mut self) {
        self.wet.reset();
        self.dry.reset();
        (self.dry_ring, self.last_raised, self.filters) = Default::default();
    }

    /// Turns `frames`, which have had their low cut and gain, into the output.
    pub(super) fn process(&mut self, frames: &mut [Frame], dry: &[Frame], timeline: Timeline) {
        let length = frames.len();
        self.wet.process(frames, |raised| {
            let factor = raised.len() / length;
            dispatch!(self.simd, simd => clip(simd, raised, factor, self.is_mono, &mut self.last_raised, timeline));
        });
        let at = |sample| [self.poles, [timeline.at(sample).shaped, timeline.at(sample).highs]];
        dispatch!(self.simd, simd => self.filters.process(simd, frames, at));

        if timeline.any(|controls| controls.dry != 0.0) {
            self.dry_ring = RING_SAMPLES;
        }
        if self.dry_ring > 0 {
            self.add_dry(frames, dry, timeline);
            self.dry_ring = self.dry_ring.saturating_sub(length);
        } else {
            self.dry.reset();
        }
    }

    fn add_dry(&mut self, frames: &mut [Frame], dry: &[Frame], timeline: Timeline) {
        let mut scaled = [[0.0; 2]; MAX_BLOCK];
        let scaled = &mut scaled[..dry.len()];
        for (sample, (scaled, dry)) in scaled.iter_mut().zip(dry).enumerate() {
            *scaled = dry.map(|side| side * timeline.at(sample).dry);
        }
        self.dry.process(scaled, |_| ());
        frames.as_flattened_mut().iter_mut().zip(scaled.as_flattened()).for_each(|(wet, dry)| *wet += dry);
    }
}

#[inline(always)]
fn clip<S: Simd>(
    simd: S,
    mut raised: &mut [Frame],
    factor: usize,
    is_mono: bool,
    last: &mut Frame,
    timeline: Timeline,
) {
    for (sample, controls) in timeline.0.iter().enumerate() {
        let span = if sample + 1 == timeline.0.len() { raised.len() } else { factor };
        let (now, later) = raised.split_at_mut(span);
        let Clipper { curve, bias, .. } = controls.clipper;
        if is_mono {
            curve.shape_left(simd, bias, last, now)
        } else {
            curve.shape(simd, bias, last, now)
        }
        raised = later;
    }
}
