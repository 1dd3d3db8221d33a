//! A peak detector with no ripple.

/// The highest level of this span and the one before. It rises at once, and is steady for any wave whose cycle fits
/// in a span, so a gain that follows it adds no distortion.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PeakHold {
    current: f32,
    previous: f32,
    elapsed: usize,
}

impl PeakHold {
    #[inline]
    pub(crate) fn process(&mut self, level: f32, span_samples: usize) -> f32 {
        if self.elapsed >= span_samples {
            *self = Self { previous: self.current, ..Self::default() };
        }
        self.elapsed += 1;
        self.current = self.current.max(level);
        self.current.max(self.previous)
    }
}
