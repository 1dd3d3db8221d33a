//! Keeps the resonators on the string: its pitch, its stiffness B, and each partial's own small offset.
//!
//! Frequencies are in radians a sample.

use fearless_simd::{f32x8, prelude::*};

use super::lanes::{GROUPS, Lanes, MAX_PARTIALS, TICK, TINY_POWER, clamp_to_unit, numbers, speed_per_tick};
use super::note::Clearance;
use super::resonators::Resonators;

/// Between a plain guitar string and a wound bass string.
const FIRST_B: f32 = 6e-5;
const LARGEST_B: f32 = 3e-3;

/// Time constants, in units of the time that the bank takes to settle.
const AVERAGING: f32 = 0.7;
const PITCH_FOLLOWING: f32 = 2.5;
const OFFSET_FOLLOWING: f32 = 6.0;
const B_FOLLOWING: f32 = 4.0;

/// Partials join the fit from the bottom up. Admitted all at once, upper ones would lock onto their neighbours.
const FIRST_ADMITTED: f32 = 6.0;
const ADMITTED_PER_SETTLING: f32 = 1.5;
/// Admission waits while B is still so far off that the next partial would be missed by this many pitches.
const LARGEST_MISS: f32 = 0.08;

/// In a chord, a partial's offset stays within this multiple of its widest gain, or it would take a neighbour's line.
const OFFSET_REACH: f32 = 0.03;

/// A partial is half trusted when it stands this far, in power, over the unsteadiness around it.
const TRUST_RATIO: f32 = 12.0;
/// Partials under this share of the note's power count as silent.
const SILENT_SHARE: f32 = 1e-7;
/// Slows B down while only the lowest partials, which say little about it, are trusted.
const B_RESTRAINT: f32 = 100.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct StringFit {
    pub pitch: f32,
    pub b: f32,
    /// Where each partial is now.
    pub frequencies: [Lanes; GROUPS],
    /// Each partial's squared amplitude, summed over the channels.
    pub power: [Lanes; GROUPS],
    pub total_power: f32,
    /// The power that passes through each resonator without being its partial.
    pub unrest: [Lanes; GROUPS],
    /// Each partial's frequency error, times its power.
    slip: [Lanes; GROUPS],
    offsets: [Lanes; GROUPS],
    admitted: f32,
}

impl StringFit {
    pub(super) fn new(pitch: f32) -> Self {
        Self { pitch, b: FIRST_B, admitted: FIRST_ADMITTED, ..Self::default() }
    }

    /// Takes in the last tick. `settling` is the bank's settling time in samples.
    #[inline(always)]
    pub(super) fn observe<S: Simd>(&mut self, simd: S, resonators: &mut Resonators, channels: usize, settling: f32) {
        let speed = speed_per_tick(AVERAGING * settling);
        let zero = f32x8::splat(simd, 0.0);
        let mut total = zero;
        for index in 0..resonators.groups.min(GROUPS) {
            let (mut power, mut unrest, mut lead) = (zero, zero, zero);
            for channel in resonators.channels.iter_mut().take(channels) {
                let group = &mut channel[index];
                let (state, smooth) = (group.state.get(simd), group.smooth.get(simd));
                let gap = (state.0 - smooth.0, state.1 - smooth.1);
                power += smooth.0.mul_add(smooth.0, smooth.1 * smooth.1);
                unrest += gap.0.mul_add(gap.0, gap.1 * gap.1);
                lead += group.take_lead(simd, &resonators.tunings[index]);
            }
            total += self.power[index].approach(simd, power, speed);
            self.unrest[index].approach(simd, unrest, speed);
            self.slip[index].approach(simd, lead * (1.0 / TICK as f32), speed);
        }
        self.total_power = total.reduce_sum();
    }

    /// Drops the frequency errors seen so far, which mean nothing until the bank has settled.
    pub(super) fn forget_slip(&mut self) {
        self.slip = Default::default();
    }

    pub(super) fn forget_group(&mut self, group: usize) {
        for lanes in [&mut self.power, &mut self.unrest, &mut self.slip, &mut self.offsets] {
            lanes[group] = Lanes::default();
        }
    }

    /// Moves the pitch by what all partials' errors share, and each offset by the rest. What the offsets then have in
    /// common goes to B.
    #[inline(always)]
    pub(super) fn follow<S: Simd>(&mut self, simd: S, clearances: &[Clearance], restraint: f32, settling: f32) {
        let groups = clearances.len().min(GROUPS);
        let zero = f32x8::splat(simd, 0.0);
        let (mut slip, mut power) = (zero, zero + TINY_POWER);
        for (index, clearance) in clearances.iter().enumerate().take(groups) {
            let say = self.admission(simd, index) * clearance.say.get(simd);
            slip += say * self.slip[index].get(simd) / numbers(simd, index);
            power += say * self.power[index].get(simd);
        }
        let common_error = slip.reduce_sum() / (power.reduce_sum() + restraint);

        let speed = speed_per_tick(OFFSET_FOLLOWING * settling);
        let mut trusts = [zero; GROUPS];
        // Sums for the weighted least-squares line of each offset's relative size against n²/2.
        let (mut weight, mut x_sum, mut y_sum, mut xx_sum, mut xy_sum) = (zero + 0.01, zero, zero, zero, zero);
        for (index, trust) in trusts.iter_mut().enumerate().take(groups) {
            let (n, power) = (numbers(simd, index), self.power[index].get(simd) + TINY_POWER);
            let doubt = self.unrest[index].get(simd).mul_add(TRUST_RATIO, SILENT_SHARE * self.total_power) / power;
            let admission = self.admission(simd, index) * clearances[index].isolation.get(simd);
            *trust = admission / doubt.min(1e6).mul_add(doubt.min(1e6), 1.0);
            let own_error = self.slip[index].get(simd) / power - n * common_error;
            let offset = self.offsets[index].get(simd);
            let moved = offset + (*trust * own_error + (*trust - 1.0) * offset * 0.25) * speed;
            let reach = (clearances[index].widest.get(simd) * OFFSET_REACH).min(0.25 * self.pitch);
            let offset = moved.max(-reach).min(reach);
            self.offsets[index].set(offset);
            let (x, y) = (n * n * 0.5, (offset + own_error * *trust) / (n * self.pitch));
            weight += *trust;
            x_sum += *trust * x;
            y_sum += *trust * y;
            xx_sum += *trust * x * x;
            xy_sum += *trust * x * y;
        }
        let (weight, x_sum, y_sum) = (weight.reduce_sum(), x_sum.reduce_sum(), y_sum.reduce_sum());
        let spread = (xx_sum.reduce_sum() - x_sum * x_sum / weight).max(0.0);
        let slope = (xy_sum.reduce_sum() - x_sum * y_sum / weight) / (spread + B_RESTRAINT);
        let speed = speed_per_tick(B_FOLLOWING * settling);
        let b_step = (self.b + speed * slope).clamp(0.0, LARGEST_B) - self.b;
        let pitch_step = self.pitch * (speed * y_sum - b_step * x_sum) / weight;
        for (index, trust) in trusts.iter().enumerate().take(groups) {
            let n = numbers(simd, index);
            self.offsets[index].add(simd, -*trust * n * (n * n).mul_add(0.5 * b_step * self.pitch, pitch_step));
        }
        self.b += b_step;
        self.pitch += pitch_step + common_error * speed_per_tick(PITCH_FOLLOWING * settling);
        let next_miss = 0.5 * self.admitted.powi(3) * b_step.abs() / speed;
        self.admitted += ADMITTED_PER_SETTLING * speed_per_tick(settling) * (1.0 - next_miss / LARGEST_MISS).max(0.0);
        self.admitted = self.admitted.min(MAX_PARTIALS as f32);
    }

    /// Brings `frequencies` up to date.
    #[inline(always)]
    pub(super) fn place<S: Simd>(&mut self, simd: S, groups: usize) {
        for (index, (frequency, offset)) in self.frequencies.iter_mut().zip(&self.offsets).enumerate().take(groups) {
            let n = numbers(simd, index);
            frequency.set((n * (n * n).mul_add(self.b, 1.0).sqrt()).mul_add(self.pitch, offset.get(simd)));
        }
    }

    #[inline(always)]
    fn admission<S: Simd>(&self, simd: S, group: usize) -> f32x8<S> {
        clamp_to_unit(-numbers(simd, group) + (self.admitted + 1.0))
    }
}
