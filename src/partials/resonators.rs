//! Resonators that are all corrected by one shared error: Péceli's resonator-based observer.
//!
//! Each has unity gain at its own partial and a null at every other. The loop is passive, so it is stable at any
//! positive gains, with one note in it or several.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{GROUPS, Lanes, Phasors, TICK, WIDTH};
use super::settings::UPPER;

/// How a group is set for one tick. Both channels share it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tuning {
    /// Each partial's turn in a sample.
    pub turn: Phasors,
    /// The share of the error that it takes. It is 0 for a partial that has left the audio band.
    pub gain: Lanes,
    pub smoothing: f32,
    /// The further turn in a sample that moves each partial to its stretched frequency.
    pub shift_turn: Phasors,
}

impl Default for Tuning {
    fn default() -> Self {
        let (turn, gain, smoothing) = Default::default();
        Self { turn, gain, smoothing, shift_turn: Phasors::ONE }
    }
}

/// A gain that moves in a straight line through the tick.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Glide {
    start: Lanes,
    step: Lanes,
    end: Lanes,
}

impl Glide {
    #[inline(always)]
    pub(super) fn aim<S: Simd>(&mut self, simd: S, end: f32x8<S>) {
        self.start = self.end;
        self.step.set((end - self.end.get(simd)) * (1.0 / TICK as f32));
        self.end.set(end);
    }

    #[inline(always)]
    pub(super) fn after<S: Simd>(&self, simd: S, samples: f32x8<S>) -> f32x8<S> {
        self.step.get(simd).mul_add(samples, self.start.get(simd))
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub state: Phasors,
    /// The partial. A bare resonator's skirts are wide, so this is `state` smoothed around its own frequency.
    pub smooth: Phasors,
    /// `smooth` at the start of the tick.
    last_smooth: Phasors,
    /// The phase that the stretch has added so far.
    pub shift: Phasors,
    /// How much of each partial is taken out of the input, and how much is put back.
    pub taken: Glide,
    pub given: Glide,
}

impl Default for Group {
    fn default() -> Self {
        let (state, smooth, last_smooth, taken, given) = Default::default();
        Self { state, smooth, last_smooth, shift: Phasors::ONE, taken, given }
    }
}

/// One note's.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Resonators {
    /// How many groups are in the loop.
    pub groups: usize,
    pub tunings: [Tuning; GROUPS],
    pub total_gain: f32,
    pub channels: [[Group; GROUPS]; 2],
}

/// One sample of the split, summed over the notes that are heard. Lanes are added up only when a bus needs them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Frame {
    /// Partials 1 to 8, 9 to 16, and all the higher ones.
    pub partials: [Lanes; 3],
    /// The input plus this is the sum of all strips. It is exactly zero at neutral settings.
    pub edit: Lanes,
}

impl Frame {
    /// The sum of all strips but the residual.
    #[inline]
    pub(super) fn all_partials(&self) -> f32 {
        self.partials.iter().map(total).sum()
    }

    /// Any but the residual.
    #[inline]
    pub(super) fn strip(&self, strip: usize) -> f32 {
        if strip == UPPER { total(&self.partials[2]) } else { self.partials[strip / WIDTH].0[strip % WIDTH] }
    }

    #[inline]
    pub(super) fn set_strip(&mut self, strip: usize, sample: f32) {
        if strip == UPPER {
            self.partials[2] = Lanes::default();
        }
        self.partials[strip / WIDTH].0[strip % WIDTH] = sample;
    }
}

/// In pairs, which the compiler can do in vectors.
#[inline]
pub(super) fn total(Lanes([a, b, c, d, e, f, g, h]): &Lanes) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

impl AsMut<Resonators> for Resonators {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// Follows one channel without being heard, and replaces each sample with the loop's error.
#[inline(always)]
pub(super) fn listen<S: Simd>(simd: S, notes: &mut [impl AsMut<Resonators>], channel: usize, samples: &mut [f32]) {
    let (error_scale, mut expected) = open_loop(simd, notes, channel);
    for sample in samples {
        *sample = (*sample - expected) * error_scale;
        let mut prediction = f32x8::splat(simd, 0.0);
        for note in &mut *notes {
            for (group, tuning) in note.as_mut().in_loop(channel) {
                prediction += group.advance(simd, tuning, *sample).0;
            }
        }
        expected = prediction.reduce_sum();
    }
}

/// Takes in samples from `offset` in the tick, as `listen` does, and adds the partials to `frames`.
#[inline(always)]
pub(super) fn split<S: Simd>(
    simd: S,
    notes: &mut [impl AsMut<Resonators>],
    (channel, offset): (usize, usize),
    samples: &mut [f32],
    frames: &mut [Frame],
) {
    let (error_scale, mut expected) = open_loop(simd, notes, channel);
    let (zero, mut elapsed) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, offset as f32));
    for (sample, frame) in samples.iter_mut().zip(frames) {
        let error = (*sample - expected) * error_scale;
        elapsed += 1.0;
        // What is given and what is taken are summed alike, so that they cancel exactly when nothing is edited.
        let (mut prediction, mut sums) = (zero, [(zero, zero); 3]);
        for note in &mut *notes {
            let mut groups = note.as_mut().in_loop(channel);
            let [low, middle, upper] = &mut sums;
            if let Some((group, tuning)) = groups.next() {
                prediction += group.play(simd, tuning, error, elapsed, low);
            }
            if let Some((group, tuning)) = groups.next() {
                prediction += group.play(simd, tuning, error, elapsed, middle);
            }
            for (group, tuning) in groups {
                prediction += group.play(simd, tuning, error, elapsed, upper);
            }
        }
        (*sample, expected) = (error, prediction.reduce_sum());
        let mut edit = zero;
        for (partials, (given, taken)) in frame.partials.iter_mut().zip(sums) {
            partials.add(simd, given);
            edit += given - taken;
        }
        frame.edit.add(simd, edit);
    }
}

/// Returns the factor that solves the loop for its error without a sample of delay, and the next sample's prediction.
#[inline(always)]
fn open_loop<S: Simd>(simd: S, notes: &mut [impl AsMut<Resonators>], channel: usize) -> (f32, f32) {
    let (mut gain, mut prediction) = (0.0, f32x8::splat(simd, 0.0));
    for note in notes {
        gain += note.as_mut().total_gain;
        for (group, _) in note.as_mut().in_loop(channel) {
            prediction += group.state.re.get(simd);
        }
    }
    ((1.0 + 0.5 * gain).recip(), prediction.reduce_sum())
}

impl Resonators {
    /// The next fade from the input then starts in phase with it.
    pub(super) fn mute(&mut self) {
        for group in self.channels.as_flattened_mut() {
            (group.shift, group.taken, group.given) = (Phasors::ONE, Glide::default(), Glide::default());
        }
        self.tunings.iter_mut().for_each(|tuning| tuning.shift_turn = Phasors::ONE);
    }

    #[inline(always)]
    fn in_loop(&mut self, channel: usize) -> impl Iterator<Item = (&mut Group, &Tuning)> {
        let groups = self.groups.min(GROUPS);
        self.channels[channel][..groups].iter_mut().zip(&self.tunings[..groups])
    }
}

impl Group {
    /// How far each partial has run ahead of its resonator in the last tick, in radians, times its power.
    #[inline(always)]
    pub(super) fn take_lead<S: Simd>(&mut self, simd: S, tuning: &Tuning) -> f32x8<S> {
        let mut turn = tuning.turn;
        for _ in 0..TICK.ilog2() {
            turn.set_turned(turn.get(simd), turn.get(simd));
        }
        let mut expected = std::mem::replace(&mut self.last_smooth, self.smooth);
        expected.set_turned(expected.get(simd), turn.get(simd));
        let (smooth, expected) = (self.smooth.get(simd), expected.get(simd));
        smooth.1.mul_sub(expected.0, smooth.0 * expected.1)
    }

    /// Advances, and adds to the sums of what is given and taken, `elapsed` samples into the tick.
    #[inline(always)]
    fn play<S: Simd>(
        &mut self,
        simd: S,
        tuning: &Tuning,
        error: f32,
        elapsed: f32x8<S>,
        (given, taken): &mut (f32x8<S>, f32x8<S>),
    ) -> f32x8<S> {
        let (predicted, partial) = self.advance(simd, tuning, error);
        let shift = self.shift.get(simd);
        self.shift.set_turned(shift, tuning.shift_turn.get(simd));
        let moved = partial.0.mul_sub(shift.0, partial.1 * shift.1);
        *given = moved.mul_add(self.given.after(simd, elapsed), *given);
        *taken = partial.0.mul_add(self.taken.after(simd, elapsed), *taken);
        predicted
    }

    /// Returns the group's part of the next prediction, and this sample's partials.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, tuning: &Tuning, error: f32) -> (f32x8<S>, (f32x8<S>, f32x8<S>)) {
        let (state, smooth, turn) = (self.state.get(simd), self.smooth.get(simd), tuning.turn.get(simd));
        let corrected = (tuning.gain.get(simd).mul_add(error, state.0), state.1);
        let predicted = self.state.set_turned(corrected, turn);
        let smoothing = tuning.smoothing;
        let partial =
            ((state.0 - smooth.0).mul_add(smoothing, smooth.0), (state.1 - smooth.1).mul_add(smoothing, smooth.1));
        self.smooth.set_turned(partial, turn);
        (predicted, partial)
    }
}
