//! Everything that belongs to one followed note, alone in its loop or in a chord.

use std::f32::consts::{PI, TAU};

use fearless_simd::{dispatch, f32x8, prelude::*};

use super::lanes::{
    GROUPS, Lanes, MAX_PARTIALS, Phasors, QUIETEST_POWER, TICK, TINY_POWER, WIDTH, clamp_to_unit, of_partial,
};
use super::proposal::Proposal;
use super::resonators::{Group, Resonators};
use super::shape::Shape;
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

/// These groups are enough to judge a note and to catch up with it. The others join once it is heard.
const FIRST_GROUPS: usize = 2;

/// A group is added above the top one, if that holds the first multiple of the faintest power that counts, and the
/// second multiple of the share that it held when the last was dropped.
const GROWTH_POWER: f32 = 10.0;
const REGROWTH_SHARE: f32 = 4.0;

/// A note that has left the music empties with this time constant. Gone at once, it would leave a step in the error.
pub(super) const DRAIN_SECONDS: f32 = 0.0012;

/// A resonator with much unrest for its power holds leakage, or another string's partial. Stretched, that would be a
/// haze above the note, so between these ratios it is handed back to the residual.
const CLEAN_UNREST: f32 = 0.5;
const LEAKY_UNREST: f32 = 1.5;

/// Under −55 dBFS, a pitch within 17 cents of the mains' or its double is hum. Under −70 dBFS no note starts at all,
/// which also covers the moment before hum's pitch is known.
const HUM_HZ: [f32; 4] = [50.0, 60.0, 100.0, 120.0];
const HUM_REACH: f32 = 0.01;
const LOUDEST_HUM_POWER: f32 = 3e-6;
const QUIETEST_START_POWER: f32 = 1e-7;

/// Once a partial is no longer moved, the phase that was added to it dies away at this rate, in nepers a second.
const RETURN_RATE: f32 = 30.0;
const RETURNED_RADIANS: f32 = 1e-5;

/// What the other notes in the loop leave to a group of resonators.
#[derive(Debug, Clone, Copy)]
pub(super) struct Clearance {
    /// The largest gain that there is room for.
    pub widest: Lanes,
    /// Of a spectral line that several partials lie on.
    pub share: Lanes,
    /// From 0 to 1: how much its frequency says about this note.
    pub isolation: Lanes,
    /// Its say in the pitch, for each unit of its power.
    pub say: Lanes,
}

impl Clearance {
    pub(super) const ALONE: Self =
        Self { widest: Lanes([PI; WIDTH]), share: Lanes::ONE, isolation: Lanes::ONE, say: Lanes::ONE };
    /// It takes nothing in.
    pub(super) const CLOSED: Self = Self { widest: Lanes([0.0; WIDTH]), ..Self::ALONE };
}

#[derive(Clone)]
pub(super) struct Note {
    format: Format,
    pub resonators: Resonators,
    pub fit: StringFit,
    pub clearances: [Clearance; GROUPS],
    /// The gains of Bloom and Sustain.
    pub envelope: [Lanes; GROUPS],
    /// In radians a sample, like the two after it.
    band_edge: f32,
    lowest: f32,
    highest: f32,
    /// κ: alone, the loop settles in `2/κ` periods.
    pub width: f32,
    /// How many times longer than that it takes among other notes.
    pub slowness: f32,
    /// Added to the power that has a say in the pitch. The less is heard clearly, the more it holds the pitch still.
    pub restraint: f32,
    /// Samples taken in since the start.
    pub age: f32,
    /// Samples for which it has been heard. A key can start a note long before its string does.
    pub heard_age: f32,
    /// Whether the listener has heard its string plucked. Its envelope takes the news.
    pub is_plucked: bool,
    /// The age from which each group may be heard. It is infinite for one that is on its way out.
    ripe_at: [f32; GROUPS],
    /// The top group's share of the power when the one above it was dropped.
    share_at_drop: f32,
    /// How much is heard at the start of the running tick, and at its end.
    fades: [f32; 2],
}

impl Note {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            resonators: Resonators::default(),
            fit: StringFit::default(),
            clearances: [Clearance::ALONE; GROUPS],
            envelope: [Lanes::ONE; GROUPS],
            band_edge: band_edge(format.rate),
            lowest: 0.0,
            highest: 0.0,
            width: 2.0,
            slowness: 1.0,
            restraint: 0.0,
            age: 0.0,
            heard_age: 0.0,
            is_plucked: false,
            ripe_at: [f32::MIN; GROUPS],
            share_at_drop: 0.0,
            fades: [0.0; 2],
        }
    }

    pub(super) fn start(&mut self, proposal: Proposal, width: f32) {
        *self = Self { width, ..Self::new(self.format) };
        let radians = |hz: f32| (TAU * hz / self.format.rate).min(0.5 * PI);
        (self.lowest, self.highest) = (radians(proposal.lowest_hz), radians(proposal.highest_hz));
        self.fit = StringFit::new(radians(proposal.hz));
        self.resonators.groups = self.groups_in_band().min(FIRST_GROUPS);
        self.retune();
    }

    /// As full and as well tuned, but yet to fade in.
    pub(super) fn unheard_copy(&self) -> Self {
        let mut copy = Self { fades: [0.0; 2], ..self.clone() };
        copy.resonators.mute();
        copy
    }

    pub(super) fn hz(&self) -> f32 {
        self.fit.pitch * self.format.rate / TAU
    }

    /// For another note to start where this one is.
    pub(super) fn proposal(&self) -> Proposal {
        let to_hz = self.format.rate / TAU;
        Proposal { hz: self.hz(), lowest_hz: to_hz * self.lowest, highest_hz: to_hz * self.highest }
    }

    /// From 0 to 1: how much is heard of it at the end of the running tick.
    pub(super) fn fade(&self) -> f32 {
        self.fades[1]
    }

    /// How many samples the resonators take to fill.
    pub(super) fn filling(&self) -> f32 {
        self.slowness * 2.0 / self.width * TAU / self.fit.pitch
    }

    /// Whether its resonators have had the time to fill, so that what they hold means something.
    pub(super) fn has_filled(&self) -> bool {
        self.age > FOLLOWS_AFTER * self.filling()
    }

    /// The time in samples on which the tuning and the lock count.
    pub(super) fn settling(&self) -> f32 {
        self.filling().max(SHORTEST_SETTLING_SECONDS * self.format.rate)
    }

    /// A note that is heard must be given each piece of audio as it comes. Others can work on whole ticks, later.
    pub(super) fn is_heard(&self) -> bool {
        self.fades != [0.0; 2]
    }

    /// Whether it is loud enough for a played note. One that `has_started` may fade further.
    pub(super) fn is_played(&self, has_started: bool) -> bool {
        let (hz, quietest) = (self.hz(), if has_started { QUIETEST_POWER } else { QUIETEST_START_POWER });
        let is_like_hum = HUM_HZ.iter().any(|hum| (hz - hum).abs() < HUM_REACH * hum);
        self.power() > if is_like_hum { LOUDEST_HUM_POWER } else { quietest }
    }

    /// Of a channel.
    fn power(&self) -> f32 {
        0.5 * self.fit.total_power / self.format.channels as f32
    }

    /// Puts up to so many groups in the loop. The new ones fade in once they have filled.
    pub(super) fn extend(&mut self, groups: usize) {
        let staying = self.ripe_at[..self.resonators.groups].iter().filter(|age| age.is_finite()).count();
        let new = staying..groups.min(self.groups_in_band());
        if !new.is_empty() {
            self.resonators.groups = new.end;
            let ripe_at = self.age + FOLLOWS_AFTER * self.filling();
            self.ripe_at[new].fill(ripe_at);
            self.share_at_drop = 0.0;
            self.retune();
        }
    }

    /// Keeps all but the lowest group unheard for so many more samples.
    pub(super) fn hold_back_upper_groups(&mut self, samples: f32) {
        self.ripe_at[1..].iter_mut().for_each(|ripe_at| *ripe_at = ripe_at.max(self.age + samples));
    }

    /// Leaves the top group out while it holds under `faintest` power, and adds one when the note grows brighter.
    pub(super) fn fit_band(&mut self, faintest: f32) {
        let top = self.resonators.groups.clamp(1, GROUPS) - 1;
        let power = |group: usize| self.fit.power[group].0.iter().sum::<f32>();
        if self.ripe_at[top] == f32::INFINITY {
            self.share_at_drop = power(top.saturating_sub(1)) / (self.fit.total_power + TINY_POWER);
            self.resonators.groups = top;
            self.resonators.channels.iter_mut().for_each(|channel| channel[top] = Group::default());
            self.fit.forget_group(top);
            self.retune();
        } else if self.is_heard() && self.age > self.ripe_at[top].max(0.0) + self.filling() {
            let power = power(top);
            if power < faintest && top >= FIRST_GROUPS {
                self.ripe_at[top] = f32::INFINITY;
            } else if faintest == 0.0
                || power > (GROWTH_POWER * faintest).max(REGROWTH_SHARE * self.share_at_drop * self.fit.total_power)
            {
                self.extend(top + 2);
            }
        }
    }

    /// Lets the resonators die away, before the note leaves a loop that it shares. No other tuning may follow.
    pub(super) fn drain(&mut self) {
        let length = (-1.0 / (DRAIN_SECONDS * self.format.rate)).exp();
        self.resonators.total_gain = 0.0;
        dispatch!(self.format.simd, simd => {
            for (tuning, frequencies) in self.resonators.tunings.iter_mut().zip(&self.fit.frequencies) {
                tuning.turn.set_polar(simd, f32x8::splat(simd, length), frequencies.get(simd).min(PI));
                tuning.gain = Lanes::default();
            }
        });
    }

    /// Learns from the tick that has just been taken in, and retunes. Unless it `may_follow`, it holds its tuning.
    pub(super) fn finish_tick(&mut self, may_follow: bool) {
        self.age += TICK as f32;
        let (settling, may_follow) = (self.settling(), may_follow && self.has_filled());
        dispatch!(self.format.simd, simd => {
            self.fit.observe(simd, &mut self.resonators, self.format.channels, settling);
            if may_follow {
                self.fit.follow(simd, &self.clearances[..self.resonators.groups], self.restraint, settling);
                self.fit.pitch = self.fit.pitch.max(self.lowest).min(self.highest);
            } else {
                self.fit.forget_slip();
            }
            self.set_tunings(simd);
        });
    }

    /// Sets how much is heard of the note by the end of the next tick.
    pub(super) fn prepare_tick(&mut self, fade: f32, shape: &Shape) {
        let was_heard = self.is_heard();
        self.fades = [self.fades[1], fade];
        self.heard_age = if was_heard { self.heard_age + TICK as f32 } else { 0.0 };
        if !was_heard && self.is_heard() {
            self.envelope = [if shape.blooms { Lanes::default() } else { Lanes::ONE }; GROUPS];
        }
        if was_heard || self.is_heard() {
            dispatch!(self.format.simd, simd => self.aim(simd, shape));
        }
        if was_heard && !self.is_heard() {
            self.resonators.mute();
        }
    }

    pub(super) fn read(&self, shape: &Shape) -> Reading {
        let mut reading = Reading {
            f0_hz: self.hz(),
            b: self.fit.b,
            lock: self.fade(),
            power: self.power(),
            partials: [Default::default(); MAX_PARTIALS],
        };
        let mut destinations = self.fit.frequencies;
        dispatch!(self.format.simd, simd => for (group, lanes) in destinations.iter_mut().enumerate() {
            lanes.set(shape.destination(simd, group, lanes.get(simd), self.first_partial()));
        });
        let to_hz = self.format.rate / TAU;
        for (n, partial) in (1..=self.resonators.groups * WIDTH).zip(&mut reading.partials) {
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

    /// From 0 to 1: how far each resonator of a group holds its own partial, and not leakage.
    #[inline(always)]
    pub(super) fn purity<S: Simd>(&self, simd: S, group: usize) -> f32x8<S> {
        let unrest = self.fit.unrest[group].get(simd) / (self.fit.power[group].get(simd) + TINY_POWER);
        clamp_to_unit((-unrest + LEAKY_UNREST) * (1.0 / (LEAKY_UNREST - CLEAN_UNREST)))
    }

    /// By channel: a group's partials as they will be played at the next sample, with powers that add up to 1.
    #[inline(always)]
    pub(super) fn phases<S: Simd>(&self, simd: S, group: usize) -> [(f32x8<S>, f32x8<S>); 2] {
        let (mut played, mut power) = ([Phasors::default(); 2], f32x8::splat(simd, TINY_POWER));
        for (played, channel) in played.iter_mut().zip(&self.resonators.channels) {
            let (re, im) = channel[group].smooth.get(simd);
            played.set_turned((re, im), channel[group].shift.get(simd));
            power += re.mul_add(re, im * im);
        }
        let (scale, left, right) = (f32x8::splat(simd, 1.0) / power.sqrt(), played[0].get(simd), played[1].get(simd));
        [(left.0 * scale, left.1 * scale), (right.0 * scale, right.1 * scale)]
    }

    /// The gain that each resonator would have alone.
    fn widest(&self) -> f32 {
        self.width * self.fit.pitch / PI
    }

    pub(super) fn retune(&mut self) {
        dispatch!(self.format.simd, simd => self.set_tunings(simd));
    }

    fn groups_in_band(&self) -> usize {
        ((self.band_edge / self.fit.pitch / WIDTH as f32).ceil() as usize).clamp(1, GROUPS)
    }

    pub(super) fn first_partial(&self) -> f32 {
        self.fit.pitch * (1.0 + self.fit.b).sqrt()
    }

    #[inline(always)]
    fn set_tunings<S: Simd>(&mut self, simd: S) {
        let (groups, widest) = (self.resonators.groups, self.widest());
        self.fit.place(simd, groups);
        let smoothing = widest / (1.0 + 0.5 * widest);
        let mut total_gain = f32x8::splat(simd, 0.0);
        let places = self.fit.frequencies.iter().zip(&self.clearances);
        for (tuning, (frequencies, clearance)) in self.resonators.tunings.iter_mut().zip(places).take(groups) {
            let (frequencies, width) = (frequencies.get(simd), clearance.widest.get(simd).min(widest));
            let coupling = clamp_to_unit((-frequencies + self.band_edge) * self.fit.pitch.recip());
            let gain = coupling * width * clearance.share.get(simd);
            // Out of the loop nothing corrects a resonator, so it must die away by itself.
            let length = (coupling - 1.0).mul_add(smoothing * 0.25, 1.0);
            tuning.turn.set_polar(simd, length, frequencies.min(PI));
            tuning.gain.set(gain);
            tuning.smoothing = smoothing;
            total_gain += gain;
        }
        self.resonators.total_gain = total_gain.reduce_sum();
    }

    #[inline(always)]
    fn aim<S: Simd>(&mut self, simd: S, shape: &Shape) {
        let (one, first_partial, filling) = (f32x8::splat(simd, 1.0), self.first_partial(), self.filling());
        for index in 0..self.resonators.groups.min(GROUPS) {
            let purity = self.purity(simd, index);
            let Resonators { tunings, channels, .. } = &mut self.resonators;
            let frequencies = self.fit.frequencies[index].get(simd);
            let destinations = shape.destination(simd, index, frequencies, first_partial);
            let (re, im) = channels[0][index].shift.get(simd);
            let (is_unmoved, is_facing_home) = (destinations.simd_eq(frequencies), re.simd_gt(0.0));
            let is_home = is_unmoved & is_facing_home & im.abs().simd_lt(RETURNED_RADIANS);
            let (re, im) = (is_home.select(one, re), is_home.select(one * 0.0, im));
            let homeward = is_facing_home.select(im, one.copysign(im)) * (-RETURN_RATE / self.format.rate);
            let turn = is_unmoved.select(homeward, (destinations - frequencies).max(-PI).min(PI));
            tunings[index].shift_turn.set_polar(simd, one, turn);

            let taken = purity * (self.fades[1] * ((self.age - self.ripe_at[index]) / filling).clamp(0.0, 1.0));
            let given = taken * shape.in_band(frequencies, destinations) * self.envelope[index].get(simd);
            for (channel, gains) in channels.iter_mut().zip(&shape.gains).take(self.format.channels) {
                let group = &mut channel[index];
                group.shift.set_unit((re, im));
                group.taken.aim(simd, taken);
                group.given.aim(simd, given * gains[index].get(simd));
            }
        }
    }
}

/// The highest frequency that is followed or played, in radians a sample.
pub(super) fn band_edge(rate: f32) -> f32 {
    TAU * HIGHEST_SHARE_OF_RATE.min(HIGHEST_HZ / rate)
}

/// Within half a semitone.
pub(super) fn is_same_note(hz: f32, other_hz: f32) -> bool {
    const RATIO: f32 = 1.03;
    hz < RATIO * other_hz && other_hz < RATIO * hz
}
