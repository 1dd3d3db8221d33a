//! Changes of rate by powers of two, with a few samples of group delay and no latency to report.

mod polyphase;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

use super::stage::MAX_BLOCK;
use polyphase::HalfBand;

/// Left and right. Two channels cost the same as one, so mono leaves the right side silent.
pub(crate) type Frame = [f32; 2];

/// Copies a stage's channels to the start of `frames`, and returns that part.
pub(crate) fn interleave<'a>(channels: &[&mut [f32]], frames: &'a mut [Frame]) -> &'a mut [Frame] {
    let frames = &mut frames[..channels[0].len()];
    match channels {
        [left, right] => frames.iter_mut().zip(left.iter().zip(&**right)).for_each(|(to, (l, r))| *to = [*l, *r]),
        _ => frames.iter_mut().zip(&*channels[0]).for_each(|(to, only)| *to = [*only, 0.0]),
    }
    frames
}

pub(crate) fn deinterleave(frames: &[Frame], channels: &mut [&mut [f32]]) {
    for (side, channel) in channels.iter_mut().enumerate().take(2) {
        channel.iter_mut().zip(frames).for_each(|(sample, frame)| *sample = frame[side]);
    }
}

/// Lowers the rate.
pub(crate) struct Decimator {
    simd: Level,
    /// From the highest rate down.
    halvings: Vec<HalfBand>,
}

impl Decimator {
    /// `factor` is a power of two.
    pub(crate) fn new(factor: usize, simd: Level) -> Self {
        Self { simd, halvings: (0..factor.ilog2() as usize).rev().map(HalfBand::halving).collect() }
    }

    pub(crate) fn reset(&mut self) {
        self.halvings.iter_mut().for_each(HalfBand::reset);
    }

    /// Takes a multiple of the factor, and returns the start of `frames`, which then holds the result.
    pub(crate) fn process<'a>(&mut self, frames: &'a mut [Frame]) -> &'a [Frame] {
        let mut length = frames.len();
        for halving in &mut self.halvings {
            dispatch!(self.simd, simd => halving.halve(simd, &mut frames[..length]));
            length /= 2;
        }
        &frames[..length]
    }
}

/// Runs a nonlinear process at a raised rate.
pub(crate) struct Oversampler {
    factor: usize,
    doublings: Vec<HalfBand>,
    decimator: Decimator,
    raised: Vec<Frame>,
}

impl Oversampler {
    /// `factor` is a power of two.
    pub(crate) fn new(factor: usize, simd: Level) -> Self {
        Self {
            factor,
            doublings: (0..factor.ilog2() as usize).map(HalfBand::doubling).collect(),
            decimator: Decimator::new(factor, simd),
            raised: vec![[0.0; 2]; factor * MAX_BLOCK],
        }
    }

    pub(crate) fn reset(&mut self) {
        self.doublings.iter_mut().for_each(HalfBand::reset);
        self.decimator.reset();
    }

    /// Works in place on up to `MAX_BLOCK` frames, of which `work` sees the factor times as many.
    pub(crate) fn process(&mut self, frames: &mut [Frame], work: impl FnOnce(&mut [Frame])) {
        let end = self.factor * frames.len();
        let (raised, mut length) = (&mut self.raised[..end], frames.len());
        // The signal grows from the end of the buffer, so no doubling overwrites what it has yet to read.
        raised[end - length..].copy_from_slice(frames);
        for doubling in &mut self.doublings {
            length *= 2;
            dispatch!(self.decimator.simd, simd => doubling.double(simd, &mut raised[end - length..]));
        }
        work(raised);
        frames.copy_from_slice(self.decimator.process(raised));
    }
}
