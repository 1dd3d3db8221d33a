//! A positive Sustain: sines in phase with a note's partials make up what those have lost.
//!
//! A gain would raise the noise too, and the next pluck. The sines hold only what was once a steady tone.

use fearless_simd::{f32x8, prelude::*};

use super::envelope::amplitude_ratios;
use crate::partials::lanes::{GROUPS, Lanes, Phasors, TINY_POWER, clamp_to_unit, speed_per_tick};
use crate::partials::note::Note;
use crate::partials::oscillators::Oscillators;

/// 36 dB. A note that has fallen further takes what is held down with it.
const LARGEST_POWER_GAIN: f32 = 4_000.0;

/// A partial's phase is averaged over the longer of a time and so many periods of its note.
const HEADING_SECONDS: f32 = 0.02;
const HEADING_PERIODS: f32 = 4.0;
/// The squared length of that average is 1 for a steady tone. Noise stays under the first of these.
const NOISY: f32 = 0.6;
const STEADY: f32 = 0.8;

const SIZE_SECONDS: f32 = 0.008;

pub(super) struct Sustainer {
    rate: f32,
    pub oscillators: Oscillators,
    /// By channel: the partials' mean phases against the carriers.
    headings: [[Phasors; GROUPS]; 2],
    /// The phases that are played. They follow the headings of steady partials, and otherwise stay as they are.
    phases: [[Phasors; GROUPS]; 2],
    /// The highest power that each partial has had while it was steady.
    tones: [Lanes; GROUPS],
    /// By how much each partial's amplitude is to be raised.
    lifts: [Lanes; GROUPS],
    /// The sines' amplitudes.
    pub sizes: [Lanes; GROUPS],
}

impl Sustainer {
    pub(super) fn new(rate: f32) -> Self {
        let (oscillators, headings, phases, tones, lifts, sizes) = Default::default();
        Self { rate, oscillators, headings, phases, tones, lifts, sizes }
    }

    pub(super) fn forget(&mut self) {
        self.tones = Default::default();
    }

    /// `levels` are the partials' smoothed powers, and it is the `turn` of one group to have its lifts worked out.
    #[inline(always)]
    pub(super) fn follow<S: Simd>(
        &mut self,
        simd: S,
        note: &Note,
        levels: &[Lanes; GROUPS],
        sustain: f32,
        turn: usize,
    ) {
        self.oscillators.tune_to(note);
        self.lifts[turn] = amplitude_ratios(self.tones[turn], levels[turn], sustain);
        let sum =
            |groups: &[Lanes; GROUPS]| groups.iter().fold(f32x8::splat(simd, 0.0), |sum, one| sum + one.get(simd));
        let ceiling =
            (LARGEST_POWER_GAIN * sum(levels).reduce_sum() / (sum(&self.tones).reduce_sum() + TINY_POWER)).min(1.0);
        let speed = speed_per_tick(SIZE_SECONDS * self.rate);
        for group in 0..self.oscillators.groups.min(GROUPS) {
            let (level, lift) = (levels[group].get(simd), self.lifts[group].get(simd));
            let steadiness = self.follow_phases(simd, note, group, speed);
            let tone = (level * steadiness * steadiness).max(self.tones[group].get(simd));
            self.tones[group].set(tone);
            let goal = (level * lift * lift).min(tone * ceiling).sqrt();
            // At 0% the goal is the smoothed level, which the partial itself wavers around.
            let played = note.fit.power[group].get(simd).max(level * (1.0 - sustain)).sqrt();
            let size = self.sizes[group].approach(simd, (goal - played).max(0.0), speed);

            let [left, right] = self.phases.each_ref().map(|phases| phases[group].get(simd));
            let scale = size * note.envelope[group].get(simd) / (square(left) + square(right)).max(0.25).sqrt();
            for (amplitudes, (re, im)) in self.oscillators.amplitudes.iter_mut().zip([left, right]) {
                amplitudes[group].re.set(re * scale);
                amplitudes[group].im.set(im * scale);
            }
        }
    }

    /// Returns how steady each partial is, from 0 to 1.
    #[inline(always)]
    fn follow_phases<S: Simd>(&mut self, simd: S, note: &Note, group: usize, speed: f32) -> f32x8<S> {
        let averaging = speed_per_tick(self.rate * HEADING_SECONDS.max(HEADING_PERIODS / note.hz()));
        let (carrier, mut length) = (self.oscillators.carriers[group].get(simd), f32x8::splat(simd, 0.0));
        for (headings, phase) in self.headings.iter_mut().zip(note.phases(simd, group)) {
            let mut against_carrier = Phasors::default();
            against_carrier.set_turned(phase, (carrier.0, -carrier.1));
            let re = headings[group].re.approach(simd, against_carrier.re.get(simd), averaging);
            length += square((re, headings[group].im.approach(simd, against_carrier.im.get(simd), averaging)));
        }
        let steadiness = clamp_to_unit((length - NOISY) * (1.0 / (STEADY - NOISY)));
        for (phases, headings) in self.phases.iter_mut().zip(&self.headings) {
            let (phase, heading) = (phases[group].get(simd), headings[group].get(simd));
            phases[group].re.set((heading.0 - phase.0).mul_add(steadiness * speed, phase.0));
            phases[group].im.set((heading.1 - phase.1).mul_add(steadiness * speed, phase.1));
        }
        steadiness
    }
}

#[inline(always)]
fn square<S: Simd>((re, im): (f32x8<S>, f32x8<S>)) -> f32x8<S> {
    re.mul_add(re, im * im)
}
