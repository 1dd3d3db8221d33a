//! One channel's resonators, all corrected by one shared error: Péceli's resonator-based observer.
//!
//! Each has unity gain at its own partial and a null at every other. The loop is passive, so it is stable at any gain.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{GROUPS, Lanes, Phasors};

/// How the resonators are set for one tick. Both channels share it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tuning {
    /// How many groups hold a partial within the audio band.
    pub groups: usize,
    pub loop_gain: f32,
    /// Solves the loop for the error without a sample of delay.
    pub error_scale: f32,
    pub smoothing: f32,
    /// The speed of the low-pass through which input and error are measured.
    pub dulling: f32,
    /// Each partial's turn in a sample.
    pub turn: [Phasors; GROUPS],
    /// 1 for a partial in the loop, down to 0 for one that has left the audio band.
    pub coupling: [Lanes; GROUPS],
    /// The further turn in a sample that moves each partial to its stretched frequency.
    pub shift_turn: [Phasors; GROUPS],
}

/// A gain that moves in a straight line through the tick.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Glide {
    value: Lanes,
    step: Lanes,
    end: Lanes,
}

impl Glide {
    /// Starts from the exact end of the last line, so that rounding cannot build up.
    #[inline(always)]
    pub(super) fn aim<S: Simd>(&mut self, simd: S, end: f32x8<S>, samples: usize) {
        self.value = self.end;
        self.step.set((end - self.end.get(simd)) * (1.0 / samples as f32));
        self.end.set(end);
    }

    #[inline(always)]
    fn next<S: Simd>(&mut self, simd: S) -> f32x8<S> {
        self.value.add(simd, self.step.get(simd));
        self.value.get(simd)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub state: Phasors,
    /// The partial. A bare resonator's skirts are wide, so this is `state` smoothed around its own frequency.
    pub smooth: Phasors,
    /// How far `state` led `smooth` in phase, times their power, summed over the tick.
    pub lead: Lanes,
    /// The phase that the stretch has added so far.
    pub shift: Phasors,
    /// How much of each partial is taken out of the input, and how much is put back.
    pub taken: Glide,
    pub given: Glide,
}

/// One sample of the split, summed over the notes that are heard. Lanes are added up only when a bus needs them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Frame {
    /// Partials 1 to 8, 9 to 16, and all the higher ones.
    pub partials: [Lanes; 3],
    /// The input less this is the residual.
    pub taken: Lanes,
    /// The input plus this is the sum of all strips. It is exactly zero at neutral settings.
    pub edit: Lanes,
}

/// How well the resonators fit. A hard pluck rattles far above the partials that carry the note, so this is judged on
/// low-passed copies of the input and the error.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Agreement {
    dull_input: f32,
    dull_error: f32,
    /// Sums over the tick.
    pub input_energy: f32,
    pub error_energy: f32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Resonators {
    pub groups: [Group; GROUPS],
    /// What the resonators expect the next sample to be.
    prediction: f32,
    pub agreement: Agreement,
}

impl Default for Resonators {
    fn default() -> Self {
        let (state, smooth, lead, taken, given) = Default::default();
        let group = Group { state, smooth, lead, shift: Phasors::ONE, taken, given };
        Self { groups: [group; GROUPS], prediction: 0.0, agreement: Agreement::default() }
    }
}

impl Resonators {
    /// Follows the input without being heard.
    #[inline(always)]
    pub(super) fn listen<S: Simd>(&mut self, simd: S, tuning: &Tuning, input: &[f32]) {
        // Copies stay in registers.
        let (mut agreement, mut expected) = (self.agreement, self.prediction);
        for &sample in input {
            let correction = agreement.correction(tuning, sample, expected);
            let mut prediction = f32x8::splat(simd, 0.0);
            for (index, group) in self.groups.iter_mut().enumerate().take(tuning.groups) {
                prediction += group.advance(simd, tuning, index, correction).0;
            }
            expected = prediction.reduce_sum();
        }
        (self.agreement, self.prediction) = (agreement, expected);
    }

    /// Follows the input, and adds its partials to `frames`.
    #[inline(always)]
    pub(super) fn split<S: Simd>(&mut self, simd: S, tuning: &Tuning, input: &[f32], frames: &mut [Frame]) {
        let (mut agreement, mut expected) = (self.agreement, self.prediction);
        for (&sample, frame) in input.iter().zip(frames) {
            let correction = agreement.correction(tuning, sample, expected);
            let zero = f32x8::splat(simd, 0.0);
            let (mut prediction, mut upper, mut all_taken, mut edit) = (zero, zero, zero, zero);
            for (index, group) in self.groups.iter_mut().enumerate().take(tuning.groups) {
                let (predicted, partial) = group.advance(simd, tuning, index, correction);
                let shift = group.shift.get(simd);
                group.shift.set_turned(shift, tuning.shift_turn[index].get(simd));
                let given = partial.0.mul_sub(shift.0, partial.1 * shift.1) * group.given.next(simd);
                let taken = partial.0 * group.taken.next(simd);
                match index {
                    0 | 1 => frame.partials[index].add(simd, given),
                    _ => upper += given,
                }
                prediction += predicted;
                all_taken += taken;
                edit += given - taken;
            }
            expected = prediction.reduce_sum();
            frame.partials[2].add(simd, upper);
            frame.taken.add(simd, all_taken);
            frame.edit.add(simd, edit);
        }
        (self.agreement, self.prediction) = (agreement, expected);
    }
}

impl Agreement {
    /// Takes in a sample and what was predicted for it, and returns the correction for the resonators.
    #[inline(always)]
    fn correction(&mut self, tuning: &Tuning, sample: f32, prediction: f32) -> f32 {
        let surprise = sample - prediction;
        self.dull_input += tuning.dulling * (sample - self.dull_input);
        self.dull_error += tuning.dulling * (surprise * tuning.error_scale - self.dull_error);
        self.input_energy += self.dull_input * self.dull_input;
        self.error_energy += self.dull_error * self.dull_error;
        surprise * (tuning.error_scale * tuning.loop_gain)
    }
}

impl Group {
    /// Returns the group's part of the next prediction, and this sample's partials.
    #[inline(always)]
    fn advance<S: Simd>(
        &mut self,
        simd: S,
        tuning: &Tuning,
        index: usize,
        correction: f32,
    ) -> (f32x8<S>, (f32x8<S>, f32x8<S>)) {
        let (state, smooth, turn) = (self.state.get(simd), self.smooth.get(simd), tuning.turn[index].get(simd));
        let corrected = (tuning.coupling[index].get(simd).mul_add(correction, state.0), state.1);
        let predicted = self.state.set_turned(corrected, turn);
        self.lead.add(simd, state.1.mul_sub(smooth.0, state.0 * smooth.1));
        let partial = (
            (state.0 - smooth.0).mul_add(tuning.smoothing, smooth.0),
            (state.1 - smooth.1).mul_add(tuning.smoothing, smooth.1),
        );
        self.smooth.set_turned(partial, turn);
        (predicted, partial)
    }
}
