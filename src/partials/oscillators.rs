//! One note's partials as sines of our own making, for Sustain and Freeze. They go through the same edits as the
//! played ones.

use std::f32::consts::PI;

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{GROUPS, Lanes, Phasors, TICK};
use super::note::Note;
use super::resonators::{Frame, Glide};
use super::shape::Shape;

#[derive(Clone)]
pub(super) struct Oscillators {
    pub groups: usize,
    /// Before the stretch, in radians a sample, like `first_partial`.
    frequencies: [Lanes; GROUPS],
    first_partial: f32,
    /// Of length 1, turning at the frequencies that are heard.
    pub carriers: [Phasors; GROUPS],
    turns: [Phasors; GROUPS],
    /// By channel: each partial's size, and its phase against its carrier.
    pub amplitudes: [[Phasors; GROUPS]; 2],
    /// The real and imaginary parts of what is heard of those.
    heard: [[[Glide; 2]; GROUPS]; 2],
}

impl Default for Oscillators {
    fn default() -> Self {
        let (groups, frequencies, first_partial, amplitudes, heard) = Default::default();
        let (carriers, turns) = ([Phasors::ONE; GROUPS], [Phasors::ONE; GROUPS]);
        Self { groups, frequencies, first_partial, carriers, turns, amplitudes, heard }
    }
}

impl Oscillators {
    /// A group that leaves the note's bank plays on where it was.
    pub(super) fn tune_to(&mut self, note: &Note) {
        let groups = note.resonators.groups.min(GROUPS);
        self.frequencies[..groups].copy_from_slice(&note.fit.frequencies[..groups]);
        (self.groups, self.first_partial) = (self.groups.max(groups), note.first_partial());
    }

    /// Sets what is heard by the end of the next tick.
    #[inline(always)]
    pub(super) fn prepare_tick<S: Simd>(&mut self, simd: S, level: f32, shape: &Shape) {
        for group in 0..self.groups.min(GROUPS) {
            let frequencies = self.frequencies[group].get(simd);
            let destinations = shape.destination(simd, group, frequencies, self.first_partial);
            self.turns[group].set_polar(simd, f32x8::splat(simd, 1.0), destinations.min(PI));
            self.carriers[group].set_unit(self.carriers[group].get(simd));
            let level = shape.in_band(frequencies, destinations) * level;
            for ((heard, amplitudes), gains) in self.heard.iter_mut().zip(&self.amplitudes).zip(&shape.gains) {
                let ((re, im), gain) = (amplitudes[group].get(simd), gains[group].get(simd) * level);
                heard[group][0].aim(simd, re * gain);
                heard[group][1].aim(simd, im * gain);
            }
        }
    }

    /// Adds `length` samples, from `offset` in the tick, to each channel's frames.
    #[inline(always)]
    pub(super) fn play<S: Simd>(&mut self, simd: S, offset: usize, length: usize, channels: &mut [[Frame; TICK]]) {
        for index in 0..length.min(TICK) {
            let elapsed = f32x8::splat(simd, (offset + index + 1) as f32);
            for group in 0..self.groups.min(GROUPS) {
                let carrier = self.carriers[group].get(simd);
                self.carriers[group].set_turned(carrier, self.turns[group].get(simd));
                for (frames, heard) in channels.iter_mut().zip(&self.heard) {
                    let [re, im] = &heard[group];
                    let sines = carrier.0.mul_sub(re.after(simd, elapsed), carrier.1 * im.after(simd, elapsed));
                    frames[index].partials[group.min(2)].add(simd, sines);
                    frames[index].edit.add(simd, sines);
                }
            }
        }
    }
}
