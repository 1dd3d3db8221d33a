//! Everything that belongs to one followed note.

use std::f32::consts::{PI, TAU};

use fearless_simd::{dispatch, f32x8, prelude::*};

use super::lanes::{GROUPS, MAX_PARTIALS, Phasors, TICK, TINY_POWER, WIDTH, clamp_to_unit, of_partial};
use super::lock::{Entry, Lock};
use super::pattern::{Pattern, recognise};
use super::resonators::{Frame, Resonators, Tuning};
use super::shape::{Shape, in_band};
use super::string_fit::StringFit;
use super::{Reading, ReadingOfPartial};
use crate::dsp::stage::Format;

/// Partials are followed up to the lower of these.
const HIGHEST_HZ: f32 = 20_000.0;
const HIGHEST_SHARE_OF_RATE: f32 = 0.45;

/// The bank is tuned no faster than this, however high the note: the pick's noise would shake it.
const SHORTEST_SETTLING_SECONDS: f32 = 0.004;

/// In the times that the bank takes to fill.
const FOLLOWS_AFTER: f32 = 1.5;
const JUDGED_AFTER: f32 = 1.9;
const LOCK_AVERAGING: f32 = 0.7;

/// Beyond this the bank holds its tuning. Dragged along by the next pluck, it would come back with a chirp.
const HOPELESS_MISMATCH: f32 = 0.5;

/// Most trials lose, and these groups are enough to judge one. The others join when the note is first heard.
const GROUPS_ON_TRIAL: usize = 2;

/// The lock listens mostly to this many partials.
const JUDGED_PARTIALS: f32 = 10.0;

/// A resonator with much unrest for its power holds leakage, or another string's partial. Stretched, that would be a
/// haze above the note, so between these ratios it is handed back to the residual.
const CLEAN_UNREST: f32 = 0.5;
const LEAKY_UNREST: f32 = 1.5;

/// With no stretch, the phase that it had added dies away at this rate, in nepers a second.
const RETURN_RATE: f32 = 30.0;
const RETURNED_RADIANS: f32 = 1e-5;

/// A pitch to start from, and how far the bank may move from it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Proposal {
    pub hz: f32,
    pub lowest_hz: f32,
    pub highest_hz: f32,
}

pub(super) struct Note {
    format: Format,
    channels: [Resonators; 2],
    tuning: Tuning,
    fit: StringFit,
    pub lock: Lock,
    /// In radians a sample, like the two after it.
    band_edge: f32,
    lowest: f32,
    highest: f32,
    /// κ: the loop settles in `2/κ` periods.
    pub width: f32,
    /// Samples taken in since the start.
    age: f32,
    /// The groups from this one on joined later, `late_age` samples ago.
    first_late_group: usize,
    late_age: f32,
    /// The fade at the start of the running tick.
    last_fade: f32,
}

impl Note {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            channels: Default::default(),
            tuning: Tuning::default(),
            fit: StringFit::default(),
            lock: Lock::default(),
            band_edge: TAU * HIGHEST_SHARE_OF_RATE.min(HIGHEST_HZ / format.rate),
            lowest: 0.0,
            highest: 0.0,
            width: 2.0,
            age: 0.0,
            first_late_group: GROUPS,
            late_age: 0.0,
            last_fade: 0.0,
        }
    }

    pub(super) fn start(&mut self, proposal: Proposal, width: f32) {
        *self = Self { width, ..Self::new(self.format) };
        let radians = |hz: f32| (TAU * hz / self.format.rate).min(0.5 * PI);
        (self.lowest, self.highest) = (radians(proposal.lowest_hz), radians(proposal.highest_hz));
        self.fit = StringFit::new(radians(proposal.hz));
        self.tuning.groups = self.groups_in_band().min(GROUPS_ON_TRIAL);
        dispatch!(self.format.simd, simd => self.retune(simd));
    }

    pub(super) fn hz(&self) -> f32 {
        self.fit.pitch * self.format.rate / TAU
    }

    pub(super) fn pattern(&self, leniency: f32) -> Pattern {
        recognise(&self.fit.power, leniency)
    }

    /// Whether it has heard enough for its mismatch to mean something.
    pub(super) fn can_be_judged(&self) -> bool {
        self.age >= JUDGED_AFTER * self.filling()
    }

    /// A note that is heard must be given each piece of audio as it comes. Others can work on whole ticks, later.
    pub(super) fn is_heard(&self) -> bool {
        self.last_fade > 0.0 || self.lock.fade() > 0.0
    }

    pub(super) fn listen(&mut self, channel: usize, input: &[f32]) {
        dispatch!(self.format.simd, simd => self.channels[channel].listen(simd, &self.tuning, input));
    }

    pub(super) fn split(&mut self, channel: usize, input: &[f32], frames: &mut [Frame]) {
        dispatch!(self.format.simd, simd => self.channels[channel].split(simd, &self.tuning, input, frames));
    }

    /// Learns from the tick that has just been taken in, and retunes.
    pub(super) fn finish_tick(&mut self) {
        self.age += TICK as f32;
        self.late_age += TICK as f32;
        let settling = self.filling().max(SHORTEST_SETTLING_SECONDS * self.format.rate);
        let (mut input, mut error) = (0.0, 0.0);
        for channel in &mut self.channels {
            input += std::mem::take(&mut channel.agreement.input_energy);
            error += std::mem::take(&mut channel.agreement.error_energy);
        }
        // Scaled so that noise gives as much error as input, at any width.
        let error = error * (1.0 + 0.5 * self.width);
        self.lock.observe(input / TICK as f32, error / TICK as f32, LOCK_AVERAGING * settling, self.format.rate);
        if self.age <= self.filling() {
            self.lock.forget_error();
        }
        dispatch!(self.format.simd, simd => self.follow(simd, settling));
    }

    /// Sets what is heard of the note during the next tick.
    pub(super) fn prepare_tick(&mut self, entry: Option<Entry>, shape: &Shape) {
        let was_heard = self.is_heard();
        self.last_fade = self.lock.fade();
        self.lock.decide(entry, self.format.rate);
        if self.is_heard() {
            if !was_heard && self.tuning.groups < self.groups_in_band() {
                self.first_late_group = self.tuning.groups;
                self.late_age = 0.0;
                self.tuning.groups = self.groups_in_band();
                dispatch!(self.format.simd, simd => self.retune(simd));
            }
            dispatch!(self.format.simd, simd => self.aim(simd, shape));
        } else if was_heard {
            // The next fade from the input then starts in phase with it.
            self.channels
                .iter_mut()
                .flat_map(|channel| &mut channel.groups)
                .for_each(|group| group.shift = Phasors::ONE);
        }
    }

    pub(super) fn read(&self, shape: &Shape) -> Reading {
        let mut reading = Reading {
            f0_hz: self.hz(),
            b: self.fit.b,
            lock: self.lock.fade(),
            partials: [Default::default(); MAX_PARTIALS],
        };
        let mut destinations = self.fit.frequencies;
        dispatch!(self.format.simd, simd => for (group, lanes) in destinations.iter_mut().enumerate() {
            lanes.set(shape.destination(simd, group, lanes.get(simd), self.first_partial()));
        });
        let to_hz = self.format.rate / TAU;
        for (n, partial) in (1..=self.tuning.groups * WIDTH).zip(&mut reading.partials) {
            if of_partial(&self.fit.frequencies, n) < self.band_edge {
                *partial = ReadingOfPartial {
                    hz: to_hz * of_partial(&self.fit.frequencies, n),
                    stretched_hz: to_hz * of_partial(&destinations, n),
                    amplitude: (of_partial(&self.fit.power, n) / self.format.channels as f32).sqrt(),
                };
            }
        }
        reading
    }

    fn groups_in_band(&self) -> usize {
        ((self.band_edge / self.fit.pitch / WIDTH as f32).ceil() as usize).clamp(1, GROUPS)
    }

    /// How many samples the resonators take to fill.
    fn filling(&self) -> f32 {
        2.0 / self.width * TAU / self.fit.pitch
    }

    fn first_partial(&self) -> f32 {
        self.fit.pitch * (1.0 + self.fit.b).sqrt()
    }

    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, settling: f32) {
        self.fit.observe(simd, &mut self.channels[..self.format.channels], &self.tuning, settling);
        if self.age > FOLLOWS_AFTER * self.filling() && self.lock.mismatch() < HOPELESS_MISMATCH {
            self.fit.follow(simd, self.tuning.groups, settling);
            self.fit.pitch = self.fit.pitch.max(self.lowest).min(self.highest);
        } else {
            self.fit.forget_slip();
        }
        self.retune(simd);
    }

    #[inline(always)]
    fn retune<S: Simd>(&mut self, simd: S) {
        let tuning = &mut self.tuning;
        self.fit.place(simd, tuning.groups);
        tuning.loop_gain = self.width * self.fit.pitch / PI;
        tuning.smoothing = tuning.loop_gain / (1.0 + 0.5 * tuning.loop_gain);
        tuning.dulling = (JUDGED_PARTIALS * self.fit.pitch).min(1.0);
        let mut coupled = f32x8::splat(simd, 0.0);
        for index in 0..tuning.groups.min(GROUPS) {
            let frequencies = self.fit.frequencies[index].get(simd);
            let coupling = clamp_to_unit((-frequencies + self.band_edge) * self.fit.pitch.recip());
            // Out of the loop nothing corrects a resonator, so it must die away by itself.
            let length = (coupling - 1.0).mul_add(0.25 * tuning.smoothing, 1.0);
            tuning.turn[index].set_polar(simd, length, frequencies.min(PI));
            tuning.coupling[index].set(coupling);
            coupled += coupling;
        }
        tuning.error_scale = (1.0 + 0.5 * tuning.loop_gain * coupled.reduce_sum()).recip();
    }

    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, shape: &Shape) {
        let one = f32x8::splat(simd, 1.0);
        // Resonators ring with their own start until they have filled.
        let late_share = (self.late_age / self.filling() - FOLLOWS_AFTER).clamp(0.0, 1.0);
        for index in 0..self.tuning.groups.min(GROUPS) {
            let frequencies = self.fit.frequencies[index].get(simd);
            let destinations = shape.destination(simd, index, frequencies, self.first_partial());
            let (mut re, mut im) = self.channels[0].groups[index].shift.get(simd);
            let mut turn = (destinations - frequencies).max(-PI).min(PI);
            if !shape.moves_partials() {
                let is_facing_home = re.simd_gt(0.0);
                let is_home = is_facing_home & im.abs().simd_lt(RETURNED_RADIANS);
                (re, im) = (is_home.select(one, re), is_home.select(one * 0.0, im));
                turn = is_facing_home.select(im, one.copysign(im)) * (-RETURN_RATE / self.format.rate);
            }
            self.tuning.shift_turn[index].set_polar(simd, one, turn);
            // One Newton step undoes the rounding of the phasor's length.
            let length = re.mul_add(re, im * im).mul_add(-0.5, 1.5);

            let unrest = self.fit.unrest[index].get(simd) / (self.fit.power[index].get(simd) + TINY_POWER);
            let taken = clamp_to_unit((-unrest + LEAKY_UNREST) * (1.0 / (LEAKY_UNREST - CLEAN_UNREST)))
                * self.lock.fade()
                * if index < self.first_late_group { 1.0 } else { late_share };
            let given = taken * in_band(frequencies, destinations, self.band_edge);
            for (channel, gains) in self.channels.iter_mut().zip(&shape.gains).take(self.format.channels) {
                let group = &mut channel.groups[index];
                group.shift.re.set(re * length);
                group.shift.im.set(im * length);
                group.taken.aim(simd, taken, TICK);
                group.given.aim(simd, given * gains[index].get(simd), TICK);
            }
        }
    }
}

/// Within half a semitone.
pub(super) fn is_same_note(hz: f32, other_hz: f32) -> bool {
    const RATIO: f32 = 1.03;
    hz < RATIO * other_hz && other_hz < RATIO * hz
}
