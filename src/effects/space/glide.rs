//! Values that are set once a step, and glide through the samples between.

use std::ops::Range;

use crate::dsp::delay_line::SweptLine;

/// In samples.
pub(super) const STEP: usize = 64;

/// A glide passes each value this many samples after it was given.
pub(super) const LAG: usize = 3 * STEP / 2;

/// A step, and room for a line to read it in whole groups from any start.
pub(super) const PADDED_STEP: usize = STEP + SweptLine::SLOW_LANES;

/// Up to a step of sound, on the left and the right.
pub(super) type Run = [[f32; STEP]; 2];
pub(super) const SILENT_RUN: Run = [[0.0; STEP]; 2];

/// How far into the step each sample lies.
static SHARES: [f32; PADDED_STEP] = {
    let (mut shares, mut index) = ([0.0; PADDED_STEP], 0);
    while index < PADDED_STEP {
        shares[index] = index as f32 / STEP as f32;
        index += 1;
    }
    shares
};

/// A quadratic B-spline. Its slope has no corners, so a delay bends the pitch without steps, and it never overshoots.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Glide {
    /// The last two values. A new glide jumps to its first.
    recent: Option<[f32; 2]>,
    start: f32,
    slope: f32,
    bend: f32,
}

impl Glide {
    /// Begins the next step.
    #[inline]
    pub(super) fn aim(&mut self, value: f32) {
        let [older, newer] = self.recent.unwrap_or([value; 2]);
        let slope = newer - older;
        *self = Self {
            recent: Some([newer, value]),
            start: older + 0.5 * slope,
            slope,
            bend: 0.5 * (value - newer - slope),
        };
    }

    /// Its value at each sample of a part of the step.
    #[inline(always)]
    pub(super) fn over(&self, span: Range<usize>) -> impl Iterator<Item = f32> + use<> {
        let Self { start, slope, bend, .. } = *self;
        SHARES[span].iter().map(move |share| start + share * (slope + share * bend))
    }
}
