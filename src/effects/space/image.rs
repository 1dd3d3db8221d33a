//! The input's place between the two sides.
//!
//! What its sides have in common is panned, and their difference shrinks on the way out. So a stereo sound narrows as
//! it moves, and neither of its sides is lost.

use std::f32::consts::SQRT_2;
use std::ops::Range;

use super::glide::{Glide, Run};
use crate::dsp::lfo::cosine_and_sine;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Gains {
    /// Of the input's mean, on the left and the right.
    pub sides: [f32; 2],
    difference: f32,
}

impl Gains {
    /// From −1 on the left to 1 on the right, at constant power and with unity in the middle.
    pub(crate) fn panned(position: f32) -> Self {
        let sides = cosine_and_sine((1.0 + position) / 8.0).map(|gain| SQRT_2 * gain);
        Self { sides, difference: sides[0].min(sides[1]) }
    }

    /// In the middle, but a single point by the time that `position` is at either end.
    pub(super) fn narrowed(position: f32) -> Self {
        Self { sides: [1.0; 2], difference: 1.0 - position * position }
    }
}

#[derive(Default)]
pub(super) struct Image {
    sides: [Glide; 2],
    difference: Glide,
}

impl Image {
    pub(super) fn aim(&mut self, gains: Gains, width: f32, level: f32) {
        self.sides.iter_mut().zip(gains.sides).for_each(|(glide, gain)| glide.aim(level * gain));
        self.difference.aim(level * width * gains.difference);
    }

    /// A mono track gets the mean of the two sides, as a microphone between the speakers would.
    #[inline(always)]
    pub(super) fn place(&self, [left, right]: [&[f32]; 2], channels: usize, span: Range<usize>, run: &mut Run) {
        let sides = self.sides[0].over(span.clone()).zip(self.sides[1].over(span.clone()));
        let [new_left, new_right] = run;
        if channels == 1 {
            for ((output, input), (to_left, to_right)) in new_left.iter_mut().zip(left).zip(sides) {
                *output = 0.5 * (to_left + to_right) * input;
            }
            return;
        }
        let (inputs, gains) = (left.iter().zip(right), sides.zip(self.difference.over(span)));
        for (((new_left, new_right), (left, right)), ((to_left, to_right), kept)) in
            new_left.iter_mut().zip(new_right).zip(inputs).zip(gains)
        {
            let (mean, difference) = (0.5 * (left + right), 0.5 * kept * (left - right));
            (*new_left, *new_right) = (to_left * mean + difference, to_right * mean - difference);
        }
    }
}
