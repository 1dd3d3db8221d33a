//! Finds an input's DC offset, so that detectors can leave it out.
//!
//! A high-pass would turn the phase of low notes, and ring on after each. This moves far more slowly than that. It is
//! still quick in any rest, because an offset must lie near the middle of the recent samples.

/// Longer than a cycle of the lowest note.
const SPAN_SECONDS: f32 = 0.04;
const LOOKS_PER_SPAN: u32 = 128;
/// The share of the way to a span's mean that the estimate moves.
const SPEED: f32 = 0.06;
/// As shares of a span's range: how far an unfinished cycle can move its mean, and the least offset that is taken out.
/// A smaller one does no harm, so a sound without an offset is heard just as it is.
const MEAN_ERROR: f32 = 0.15;
const LEAST_OFFSET: f32 = 0.03;

/// Of one channel.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Offset {
    estimate: f32,
    /// What is taken out.
    value: f32,
    /// It glides there during the running span.
    target: f32,
    /// On average.
    samples_per_look: u32,
    samples_to_look: u32,
    span: Span,
}

#[derive(Debug, Clone, Copy)]
struct Span {
    looks_left: u32,
    sum: f32,
    lowest: f32,
    highest: f32,
}

impl Span {
    const EMPTY: Self = Self { looks_left: LOOKS_PER_SPAN, sum: 0.0, lowest: f32::MAX, highest: f32::MIN };
}

impl Offset {
    pub(crate) fn new(rate: f32) -> Self {
        let samples_per_look = (SPAN_SECONDS * rate / LOOKS_PER_SPAN as f32).round().max(1.0) as u32;
        Self {
            estimate: 0.0,
            value: 0.0,
            target: 0.0,
            samples_per_look,
            samples_to_look: samples_per_look,
            span: Span::EMPTY,
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, sample: f32) -> f32 {
        self.samples_to_look -= 1;
        if self.samples_to_look == 0 {
            self.look(sample);
        }
        sample - self.value
    }

    pub(crate) fn remove_from(&mut self, samples: &mut [f32]) {
        // A copy stays in registers.
        let mut offset = *self;
        samples.iter_mut().for_each(|sample| *sample = offset.remove(*sample));
        *self = offset;
    }

    #[inline]
    fn look(&mut self, sample: f32) {
        let Span { looks_left, sum, lowest, highest } = self.span;
        let (sum, lowest, highest) = (sum + sample, lowest.min(sample), highest.max(sample));
        // At uneven steps, or a tone at the rate of the looks would pass for an offset.
        let scatter = looks_left.wrapping_mul(0x9e37_79b9) >> 16;
        self.samples_to_look = 1 + ((scatter * (2 * self.samples_per_look - 1)) >> 16);
        self.value += (self.target - self.value) / looks_left as f32;
        self.span = Span { looks_left: looks_left - 1, sum, lowest, highest };
        if looks_left == 1 {
            let (mean, range) = (sum / LOOKS_PER_SPAN as f32, highest - lowest);
            let miss = (1.0 - SPEED) * (self.estimate - mean);
            self.estimate = (mean + miss.max(-MEAN_ERROR * range).min(MEAN_ERROR * range)).max(lowest).min(highest);
            let target = if self.estimate.abs() > LEAST_OFFSET * range { self.estimate } else { 0.0 };
            (self.value, self.target, self.span) = (self.target, target, Span::EMPTY);
        }
    }
}

/// The level that a detector hears of one channel or two.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LinkedLevel([Offset; 2]);

impl LinkedLevel {
    pub(crate) fn new(rate: f32) -> Self {
        Self([Offset::new(rate); 2])
    }

    #[inline]
    pub(crate) fn of(&mut self, channels: &[&mut [f32]], sample: usize) -> f32 {
        self.0
            .iter_mut()
            .zip(channels)
            .map(|(offset, channel)| offset.remove(channel[sample]).abs())
            .fold(0.0, f32::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    fn without_offset(input: &[f32]) -> Vec<f32> {
        let mut offset = Offset::new(RATE);
        input.iter().map(|&sample| offset.remove(sample)).collect()
    }

    #[test]
    fn a_bare_offset_is_gone_after_90_ms() {
        assert_eq!(peak(between(&without_offset(&[0.1; 9_600]), 0.09, 0.2, RATE)), 0.0);
    }

    #[test]
    fn sounds_with_no_offset_change_by_no_bit() {
        let input =
            [note(23, 1.0, RATE), sine(3_200.0, 0.1, 0.5, RATE), noise(0.1, 0.5, RATE, 1), silence(0.2, RATE)].concat();
        assert!(without_offset(&input) == input);
    }
}
