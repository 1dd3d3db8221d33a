//! One note's gains: the swell of Bloom, and the early fall of a negative Sustain.

use fearless_simd::{f32x8, prelude::*};

use super::Controls;
use super::sustainer::Sustainer;
use super::touch::{Event, Touch};
use crate::dsp::ramp::ease;
use crate::partials::lanes::{GROUPS, Lanes, TICK, TINY_POWER, clamp_to_unit, numbers, speed_per_tick};
use crate::partials::note::{Note, is_same_note};
use crate::partials::shape::Shape;

/// What Sustain holds fades over this time when the bank has lost the note. Until then the note can come back.
pub(super) const RELEASE_SECONDS: f32 = 0.1;

const LEVEL_SECONDS: f32 = 0.025;
const GAIN_SECONDS: f32 = 0.005;

/// Under Bloom, a partial that rises on its own, as when another string shakes it, is held back from this multiple of
/// its recent amplitude. That falls 20 dB a second, so that beating passes.
const HEADROOM: f32 = 1.4;
const RECENT_NEPERS_A_SECOND: f32 = 2.3;

/// At −100%, a partial falls this many more dB for each one that it falls by itself.
const FASTEST_ADDED_DECAY: f32 = 4.0;

pub(super) struct Envelope {
    rate: f32,
    hz: f32,
    /// Whether a note has been followed in this tick.
    pub has_note: bool,
    /// 1 while the bank is on the note. It falls to just under 0, which leaves a tick to arrive at silence.
    presence: f32,
    touch: Touch,
    /// Each partial's power, smoothed, and the highest since the attack.
    levels: [Lanes; GROUPS],
    peaks: [Lanes; GROUPS],
    /// The power that was heard just before the attack. The swell starts from there, so that it leaves no hole.
    floors: [Lanes; GROUPS],
    /// Each partial's recent amplitude, which rises no faster than the swell.
    recent: [Lanes; GROUPS],
    /// The gains of a negative Sustain.
    falls: [Lanes; GROUPS],
    /// Raising to a power is dear, so the groups take turns, one a tick.
    turn: usize,
    /// The note glides to these. Two notes of one pitch can trade envelopes, so they never jump.
    gains: [Lanes; GROUPS],
    /// From when Sustain is first above 0.
    pub sustainer: Option<Sustainer>,
}

impl Envelope {
    pub(super) fn new(note: &mut Note, rate: f32) -> Self {
        note.is_plucked = false;
        Self {
            rate,
            hz: note.hz(),
            has_note: false,
            presence: 1.0,
            touch: Touch::new(note.heard_age / rate, note.fit.total_power),
            levels: note.fit.power,
            peaks: Default::default(),
            floors: Default::default(),
            recent: note.fit.power.map(|powers| Lanes(powers.0.map(f32::sqrt))),
            falls: [Lanes::ONE; GROUPS],
            turn: 0,
            gains: note.envelope,
            sustainer: None,
        }
    }

    pub(super) fn is_of(&self, note: &Note) -> bool {
        is_same_note(self.hz, note.hz())
    }

    pub(super) fn is_released(&self) -> bool {
        self.presence < 0.0
    }

    /// What Sustain makes of a group's amplitudes.
    #[inline(always)]
    pub(super) fn sustained<S: Simd>(&self, simd: S, group: usize, played: f32x8<S>) -> f32x8<S> {
        let added = self.sustainer.as_ref().map(|sustainer| sustainer.sizes[group]).unwrap_or_default();
        played.mul_add(self.falls[group].get(simd), added.get(simd))
    }

    /// Takes in the note's last tick, and gives it its gains for the next.
    #[inline(always)]
    pub(super) fn follow<S: Simd>(&mut self, simd: S, note: &mut Note, controls: Controls) {
        (self.hz, self.has_note, self.turn) = (note.hz(), true, (self.turn + 1) % GROUPS);
        match self.touch.observe(note, ease(self.presence), TICK as f32 / self.rate) {
            Some(Event::Attack) => self.attack(simd, note),
            Some(Event::Renewal) => self.sustainer.iter_mut().for_each(Sustainer::forget),
            None => {}
        }
        let (level_speed, gain_speed) =
            (speed_per_tick(LEVEL_SECONDS * self.rate), speed_per_tick(GAIN_SECONDS * self.rate));
        for group in 0..GROUPS {
            let power = note.fit.power[group].get(simd);
            let level = self.levels[group].approach(simd, power, level_speed);
            self.peaks[group].set(level.max(self.peaks[group].get(simd)));
            let bloom = self.bloom(simd, group, power, controls.bloom_seconds);
            self.gains[group].set(bloom * self.falls[group].get(simd));
            note.envelope[group].approach(simd, self.gains[group].get(simd), gain_speed);
        }
        let exponent = FASTEST_ADDED_DECAY * (-controls.sustain).max(0.0);
        // The smoothed level alone would be late for a pluck.
        let (mut left, peaks) = (self.levels[self.turn], self.peaks[self.turn]);
        left.set(left.get(simd).max(note.fit.power[self.turn].get(simd)).min(peaks.get(simd)));
        self.falls[self.turn] = amplitude_ratios(left, peaks, exponent);

        if controls.sustain > 0.0 && self.sustainer.is_none() {
            self.sustainer = Some(Sustainer::new(self.rate));
        }
        if let Some(sustainer) = &mut self.sustainer {
            if self.touch.is_damped {
                sustainer.forget();
            }
            let sustain = if self.touch.is_damped { 0.0 } else { controls.sustain.max(0.0) };
            sustainer.follow(simd, note, &self.levels, sustain, self.turn);
        }
    }

    #[inline(always)]
    pub(super) fn prepare_tick<S: Simd>(&mut self, simd: S, shape: &Shape) {
        let step = TICK as f32 / (RELEASE_SECONDS * self.rate);
        let has_note = std::mem::take(&mut self.has_note);
        self.presence = if has_note { (self.presence + 2.0 * step).min(1.0) } else { self.presence - step };
        if let Some(sustainer) = &mut self.sustainer {
            sustainer.oscillators.prepare_tick(simd, ease(self.presence.max(0.0)), shape);
        }
    }

    /// The gains that Bloom gives a group whose partials have this `power`.
    #[inline(always)]
    fn bloom<S: Simd>(&mut self, simd: S, group: usize, power: f32x8<S>, bloom_seconds: f32) -> f32x8<S> {
        let (amplitude, recent) = ((power + TINY_POWER).sqrt(), self.recent[group].get(simd));
        let risen = (amplitude - recent).mul_add(speed_per_tick(bloom_seconds * self.rate / 3.0), recent);
        let recent = risen.min(amplitude).max(recent * (1.0 - RECENT_NEPERS_A_SECOND * TICK as f32 / self.rate));
        self.recent[group].set(recent);
        let swell = swell(simd, group, self.touch.seconds_since_attack, bloom_seconds);
        swell.max(self.floors[group].get(simd).sqrt() / amplitude).min(recent * HEADROOM / amplitude).min(1.0)
    }

    #[inline(always)]
    fn attack<S: Simd>(&mut self, simd: S, note: &Note) {
        for group in 0..GROUPS {
            let gain = self.gains[group].get(simd) * ease(self.presence);
            self.floors[group].set(gain * gain * self.levels[group].get(simd));
            self.levels[group].set(self.levels[group].get(simd).min(note.fit.power[group].get(simd)));
        }
        (self.peaks, self.falls) = (Default::default(), [Lanes::ONE; GROUPS]);
    }
}

/// Each partial swells for half of Bloom's time. The first starts at once, and the 16th when that one is done.
#[inline(always)]
fn swell<S: Simd>(simd: S, group: usize, seconds: f32, bloom_seconds: f32) -> f32x8<S> {
    let lateness = (numbers(simd, group).sqrt().sqrt() - 1.0).min(1.0);
    let way = clamp_to_unit(-lateness + if bloom_seconds > 0.0 { 2.0 * seconds / bloom_seconds } else { 2.0 });
    way * way * way.mul_add(-2.0, 3.0)
}

/// The ratios of the amplitudes that have these powers, raised to `exponent`.
pub(super) fn amplitude_ratios(powers: Lanes, references: Lanes, exponent: f32) -> Lanes {
    if exponent == 0.0 {
        return Lanes::ONE;
    }
    let ratio = |lane: usize| (powers.0[lane] + TINY_POWER) / (references.0[lane] + TINY_POWER);
    Lanes(std::array::from_fn(|lane| ratio(lane).powf(0.5 * exponent)))
}
