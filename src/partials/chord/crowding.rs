//! How the resonators of several notes make room for each other.
//!
//! A resonator is as wide as its neighbours allow. Partials that coincide share one spectral line, and those that
//! stand alone tune their note.

use std::f32::consts::{PI, TAU};

use super::SLOTS;
use super::voice::Voice;
use crate::dsp::stage::Format;
use crate::partials::lanes::{GROUPS, MAX_PARTIALS, QUIETEST_POWER, TICK, TINY_POWER, WIDTH};

/// Partials nearer than this are one spectral line, and divide its gain.
const LINE_HZ: f32 = 20.0;
/// Up to this distance, their states are drawn towards their shares, at most at this rate a second.
const SHARING_HZ: f32 = 35.0;
const SHARING_RATE: f32 = 30.0;
/// Above this the rate rises steeply. High partials are faint, and states that cancel would stand out among them.
const QUICKER_SHARING_HZ: f32 = 4_000.0;
const MOST_PAIRS: usize = 512;
/// Partials further apart than this ignore each other.
const HORIZON_HZ: f32 = 200.0;

/// A partial's claim on a line falls with this power of its number, and grows with this one of its note's strength.
const USUAL_FALL: f32 = 1.5;
const STRENGTH_EXPONENT: f32 = 0.75;
const LEAST_STRENGTH: f32 = 0.05;

/// A narrower resonator could not keep up with a pluck.
const LEAST_ROOM_HZ: f32 = 60.0;
/// The room of a ringing note while another string is plucked.
const GUARDED_ROOM_HZ: f32 = 20.0;
/// The room of a resonator with as much unrest as power.
const RESTLESS_ROOM_HZ: f32 = 25.0;
/// A neighbour of equal power counts as further away by this share.
const WEAK_NEIGHBOUR_ROOM: f32 = 0.5;

/// The body's resonances pull at the partials below this one, so they have less say in the pitch.
const FIRST_TRUSTED: f32 = 3.0;
/// How strongly neighbours and unrest count against a partial's say.
const CROWD_WEIGHT: f32 = 5.0;
const UNREST_WEIGHT: f32 = 2.0;
/// Under this share of its note's power, a partial's say falls with its power and not its amplitude.
const FAINT_SAY_SHARE: f32 = 1e-4;
/// A note follows at half speed when crowding has left it this share of its say.
const RESTRAINT: f32 = 0.05;

/// One resonator, with what its neighbours mean to it. Frequencies are in radians a sample.
#[derive(Debug, Clone, Copy, Default)]
struct Partial {
    frequency: f32,
    power: f32,
    /// The fourth root of its power.
    presence: f32,
    /// What it would be expected to hold of a shared line, against the other partials' claims.
    claim: f32,
    /// The sum of the claims on its line.
    claims: f32,
    /// The distance to its nearest neighbour off that line. Weak ones count as further away.
    room: f32,
    /// Its neighbours' power, weighted by their nearness.
    crowd: f32,
}

/// Two partials on one line.
struct Pair {
    /// Places in `Crowding::partials`.
    places: [u16; 2],
    first_share: f32,
    /// How far they move towards their shares in a tick.
    pull: f32,
}

pub(super) struct Crowding {
    format: Format,
    /// By voice, and then by number.
    partials: Vec<Partial>,
    /// The places of those in the loop, each under its frequency's leading bits, so that they sort as integers.
    order: Vec<u32>,
    pairs: Vec<Pair>,
    /// By number: a partial's usual amplitude, and how far its frequency can be trusted against the body's resonances.
    usual: [(f32, f32); MAX_PARTIALS],
}

const PLACE_MASK: u32 = (SLOTS * MAX_PARTIALS).next_power_of_two() as u32 - 1;

impl Crowding {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            partials: vec![Partial::default(); SLOTS * MAX_PARTIALS],
            order: Vec::with_capacity(SLOTS * MAX_PARTIALS),
            pairs: Vec::with_capacity(MOST_PAIRS),
            usual: std::array::from_fn(|index| {
                let n = index as f32 + 1.0;
                (n.powf(-USUAL_FALL), (n / FIRST_TRUSTED).min(1.0).powi(2))
            }),
        }
    }

    /// Sets every voice's clearances. Just after a pluck, the notes that already ring are narrowed to keep it out.
    pub(super) fn survey(&mut self, voices: &mut [Voice], is_plucked: bool) {
        self.list(voices);
        self.meet_neighbours();
        for (voice, partials) in voices.iter_mut().zip(self.partials.chunks_exact(MAX_PARTIALS)) {
            if !voice.is_draining() {
                self.clear(voice, partials, is_plucked && voice.is_settled());
            }
        }
    }

    /// Two resonators on one line can hold large states that cancel. The error cannot see that, but a stretch would
    /// play both, so each is drawn to its share of their sum.
    pub(super) fn share_lines(&self, voices: &mut [Voice]) {
        for pair in &self.pairs {
            let places = pair.places.map(usize::from);
            let Ok([first, second]) = voices.get_disjoint_mut(places.map(|place| place / MAX_PARTIALS)) else {
                continue;
            };
            let [(first_group, first_lane), (second_group, second_lane)] =
                places.map(|place| (place / WIDTH % GROUPS, place % WIDTH));
            let (first, second) = (&mut first.note.resonators, &mut second.note.resonators);
            if first_group >= first.groups || second_group >= second.groups {
                continue;
            }
            for (first, second) in first.channels.iter_mut().zip(&mut second.channels).take(self.format.channels) {
                let (first, second) = (&mut first[first_group].state, &mut second[second_group].state);
                for (first, second) in [(&mut first.re, &mut second.re), (&mut first.im, &mut second.im)] {
                    let (first, second) = (&mut first.0[first_lane], &mut second.0[second_lane]);
                    let moved = pair.pull * (pair.first_share * (*first + *second) - *first);
                    *first += moved;
                    *second -= moved;
                }
            }
        }
    }

    fn radians(&self, hz: f32) -> f32 {
        TAU * hz / self.format.rate
    }

    fn list(&mut self, voices: &[Voice]) {
        self.order.clear();
        for (index, voice) in voices.iter().enumerate().filter(|(_, voice)| !voice.is_draining()) {
            let (fit, first) = (&voice.note.fit, index * MAX_PARTIALS);
            let loudness = ((voice.strength + LEAST_STRENGTH) * (voice.note.fade() + 1.0)).powf(STRENGTH_EXPONENT);
            for group in 0..voice.note.resonators.groups.min(GROUPS) {
                let powers = fit.power[group].0.map(|power| power + TINY_POWER);
                let presences = powers.map(|power| power.sqrt().sqrt());
                // What a resonator already holds counts a little, and no further down than 30 dB under its note.
                let held = powers.map(|power| (power + 1e-3 * fit.total_power + QUIETEST_POWER).sqrt().sqrt().sqrt());
                for lane in 0..WIDTH {
                    let (number, frequency) = (group * WIDTH + lane, fit.frequencies[group].0[lane]);
                    let claim = loudness * self.usual[number].0 * held[lane];
                    let (power, presence, room) = (powers[lane], presences[lane], fit.pitch);
                    self.partials[first + number] =
                        Partial { frequency, power, presence, claim, claims: claim, room, crowd: 0.0 };
                    self.order.push(frequency.to_bits() & !PLACE_MASK | (first + number) as u32);
                }
            }
        }
        self.order.sort_unstable();
    }

    fn meet_neighbours(&mut self) {
        let [line, least_room, reach, horizon] =
            [LINE_HZ, LEAST_ROOM_HZ, SHARING_HZ, HORIZON_HZ].map(|hz| self.radians(hz));
        let (pull, quickening) = (SHARING_RATE * TICK as f32 / self.format.rate, self.radians(QUICKER_SHARING_HZ));
        self.pairs.clear();
        for (rank, lower) in self.order.iter().enumerate() {
            for upper in &self.order[rank + 1..] {
                let places = [lower, upper].map(|entry| (entry & PLACE_MASK) as usize);
                let Ok([lower, upper]) = self.partials.get_disjoint_mut(places) else { break };
                let distance = (upper.frequency - lower.frequency).abs();
                if distance > horizon || places[0] / MAX_PARTIALS == places[1] / MAX_PARTIALS {
                    break;
                }
                let nearness = (line / distance).min(1.0).powi(2);
                lower.crowd += nearness * upper.power;
                upper.crowd += nearness * lower.power;
                if distance < line {
                    lower.claims += upper.claim;
                    upper.claims += lower.claim;
                } else {
                    let (room, ratio) = (distance.max(least_room), lower.presence / upper.presence);
                    lower.room = lower.room.min(room * (1.0 + WEAK_NEIGHBOUR_ROOM * ratio));
                    upper.room = upper.room.min(room * (1.0 + WEAK_NEIGHBOUR_ROOM / ratio));
                }
                if distance < reach && self.pairs.len() < MOST_PAIRS {
                    self.pairs.push(Pair {
                        places: places.map(|place| place as u16),
                        first_share: lower.claim / (lower.claim + upper.claim),
                        pull: (pull * (1.0 + (lower.frequency / quickening).powi(2))).min(0.5)
                            * (1.0 - distance / reach),
                    });
                }
            }
        }
    }

    fn clear(&self, Voice { note, granted, .. }: &mut Voice, partials: &[Partial], is_guarded: bool) {
        let gain_per_room = note.width / PI;
        let least_room = self.radians(LEAST_ROOM_HZ);
        let most_room = if is_guarded { self.radians(GUARDED_ROOM_HZ) } else { PI };
        let (steady_room, total_power) = (self.radians(RESTLESS_ROOM_HZ), note.fit.total_power + TINY_POWER);
        let mut sums = [[0.0; WIDTH]; 3];
        let groups = granted.iter_mut().zip(&note.fit.unrest).take(note.resonators.groups);
        for ((clearance, unrests), (partials, usual)) in
            groups.zip(partials.as_chunks::<WIDTH>().0.iter().zip(self.usual.as_chunks::<WIDTH>().0))
        {
            for (lane, (partial, (_, trust))) in partials.iter().zip(usual).enumerate() {
                let unrest = unrests.0[lane] / partial.power;
                // A resonator through which much else passes is narrowed, whether or not that has a voice.
                let room = partial.room.min((steady_room / unrest.sqrt()).max(least_room)).min(most_room);
                let isolation = partial.power / (partial.power + CROWD_WEIGHT * partial.crowd);
                // A say grows with amplitude. By power, one loud partial could drag the note.
                let full_say = trust * (total_power / (partial.power + FAINT_SAY_SHARE * total_power)).sqrt();
                let say = full_say * isolation / (1.0 + (UNREST_WEIGHT * unrest).powi(2));
                clearance.widest.0[lane] = gain_per_room * room;
                clearance.share.0[lane] = partial.claim / partial.claims;
                (clearance.isolation.0[lane], clearance.say.0[lane]) = (isolation, say);
                for (sum, weight) in sums.iter_mut().zip([full_say, say, say * room]) {
                    sum[lane] += weight * partial.power;
                }
            }
        }
        let [full_say, say, room] = sums.map(|lanes| lanes.iter().sum::<f32>());
        note.restraint = RESTRAINT * full_say;
        note.slowness = (note.fit.pitch * say / room).max(1.0).min(note.fit.pitch / most_room.min(least_room)).max(1.0);
    }
}
