//! Which notes of the melody start at an onset, by the listener's opinion and the change in the spectrum.

use std::array::from_fn;
use std::ops::{Range, RangeInclusive};

use super::onsets::{Onset, around};
use super::opinions::{Opinions, SOUNDS, STEP};
use super::pieces::RATE;
use super::short_spectrum::{Analyser, Peak, peaks};
use super::viterbi::best;
use super::wavelet::{KEYS, Keys, LOWEST_MIDI};
use crate::dsp::pitch::hz_from_midi;

/// From the low B of a five-string bass to C7.
const MIDI_RANGE: RangeInclusive<u8> = 23..=96;
/// Above this, the listener has no opinion and the spectrum alone decides.
const HIGHEST_HEARD: u8 = 91;
const HARMONICS: usize = 12;
/// A partial that was already sounding keeps this share of its vote, so that a repeated note is still heard.
const HELD_SHARE: f32 = 0.15;
/// Evens out the partials, because a pickup or a microphone can nearly hide the fundamental.
const COMPRESSION: f32 = 0.45;
/// The least share of all energy that is new and its own, for a note that needs no pluck to be believed.
const MIN_FRESHNESS: f32 = 0.5;
/// The least share of its amplitude that is new, for a string that has grown.
const MIN_GROWTH: f32 = 0.4;
/// Under both of these a ringing string was not touched, however sharp the onset.
const UNTOUCHED_GROWTH: f32 = 0.1;
const UNTOUCHED_PLUCK: f32 = 0.25;
/// A low string that is picked again as it rings shows little rise, so a sure pluck counts as an onset this strong.
const PLUCK_STRENGTH: f32 = 0.4;

/// In the listener's steps after an onset: it takes a few to name a note, and calls it plucked for about four.
const SETTLING_STEPS: isize = 4;
const PLUCKED_STEPS: f32 = 4.0;
const PLUCK_WITHIN_STEPS: RangeInclusive<isize> = 6..=8;
/// Long enough for a note that is slid into or bent at once to be named where it arrives.
const NOTE_STEPS: RangeInclusive<isize> = 7..=25;
/// A note that still sounds here, 50 to 110 ms in, was more than a finger on its way.
const LASTING_STEPS: Range<isize> = 8..14;

/// Log odds that a note starts. Each string of a strum gets less than a note alone would.
const LIKELY: f32 = -0.5;
const LIKELY_SECOND: f32 = 0.0;
const LIKELY_IN_STRUM: f32 = -1.0;
const POSSIBLE: f32 = -3.0;
/// A note this plain is the melody even under a string that rings on.
const PLAIN: f32 = 2.5;
/// Any pick makes other strings look a little plucked. One this far behind the likeliest note was not.
const RINGING_BEHIND: f32 = 3.0;
/// A probability of sounding.
const SILENT: f32 = 0.3;
/// From a third to a tenth. Closer notes are one bent note, and of wider ones the lower is a bass.
const DOUBLE_STOP: RangeInclusive<u8> = 3..=16;

/// A note's pitch and first amplitude.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attack {
    pub(super) midi: u8,
    pub(super) hz: f32,
    pub(super) amplitude: f32,
    pub(super) log_odds: f32,
    /// The probability that a pick or a finger plucked it.
    pub(super) plucked: f32,
}

impl Attack {
    /// Whether it is in the melody's range, and over the `faintest` amplitude.
    pub(super) fn is_wanted(&self, faintest: f32) -> bool {
        MIDI_RANGE.contains(&self.midi) && self.amplitude > faintest
    }
}

#[derive(Debug)]
pub(super) enum Stroke {
    /// One note, or a double stop from its upper note down. Empty if the onset was only a noise.
    Notes(Vec<Attack>),
    /// Three strings or more, with the top one, unless a higher note rings on over them.
    Strum(Option<Attack>),
}

#[derive(Debug)]
struct Candidate {
    attack: Attack,
    sounds: bool,
    was_silent: bool,
    has_grown: bool,
}

/// The peaks after an onset, each with how much it has grown.
pub(super) struct Change {
    peaks: Vec<(Peak, f32)>,
    resolution_hz: f32,
}

impl Change {
    /// Between two stretches of equal length.
    pub(super) fn new(analyser: &mut Analyser, before: &[f32], after: &[f32]) -> Self {
        let earlier = analyser.magnitudes(before);
        let with_growth = |peak: Peak| (peak, (peak.amplitude - earlier[peak.bin]).max(0.0));
        let peaks = peaks(&analyser.magnitudes(after)).into_iter().map(with_growth).collect();
        Self { peaks, resolution_hz: RATE as f32 / after.len() as f32 }
    }

    /// For each pitch, the weighted sum of the best vote near each harmonic, against the largest such sum.
    fn saliences(&self, pitches_hz: &Keys) -> Keys {
        let vote = |&(peak, growth): &(Peak, f32)| (peak.hz, growth.max(HELD_SHARE * peak.amplitude).powf(COMPRESSION));
        let votes: Vec<(f32, f32)> = self.peaks.iter().map(vote).collect();
        let saliences = pitches_hz.map(|fundamental_hz| {
            let mut best = [0.0_f32; HARMONICS];
            for &(hz, vote) in &votes {
                let number = ((hz / fundamental_hz + 0.5) as usize).max(1);
                if let Some(best) = best.get_mut(number - 1) {
                    // The tolerance allows for stiff strings, and for the blur of a short stretch.
                    let miss = (hz - number as f32 * fundamental_hz) / (0.02 * hz + 0.2 * self.resolution_hz);
                    *best = best.max(vote * (1.0 - miss * miss));
                }
            }
            best.iter().zip(1_u8..).map(|(vote, number)| vote / f32::from(number).sqrt()).sum::<f32>()
        });
        let largest = saliences.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        saliences.map(|salience| salience / largest)
    }

    fn partials(&self, fundamental_hz: f32) -> impl Iterator<Item = &(Peak, f32)> {
        self.peaks.iter().filter(move |(peak, _)| {
            let number = (peak.hz / fundamental_hz).round().max(1.0);
            (peak.hz / fundamental_hz - number).abs() < (0.02 + 0.03 * number).min(0.25)
        })
    }

    fn amplitude(&self, fundamental_hz: f32) -> f32 {
        self.partials(fundamental_hz).map(|(peak, _)| peak.amplitude.powi(2)).sum::<f32>().sqrt()
    }

    fn growth(&self, fundamental_hz: f32) -> f32 {
        self.partials(fundamental_hz).map(|(_, growth)| growth.powi(2)).sum::<f32>().sqrt()
    }

    fn is_fresh(&self, fundamental_hz: f32) -> bool {
        let energy: f32 = self.peaks.iter().map(|(peak, _)| peak.amplitude.powi(2)).sum();
        self.growth(fundamental_hz).powi(2) > MIN_FRESHNESS * energy
    }
}

pub(super) struct Judge {
    pitches_hz: Keys,
}

impl Judge {
    pub(super) fn new(tuning_cents: f64) -> Self {
        Self { pitches_hz: from_fn(|key| hz_from_midi(f64::from(midi_of(key)) + tuning_cents / 100.0) as f32) }
    }

    /// A note on this key, at even odds and with no pluck.
    pub(super) fn attack(&self, key: usize, change: &Change) -> Attack {
        let hz = self.pitches_hz[key];
        Attack { midi: midi_of(key), hz, amplitude: change.amplitude(hz), log_odds: 0.0, plucked: 0.0 }
    }

    /// `until_next` counts samples to the next onset. A note under the `faintest` amplitude is left out.
    pub(super) fn stroke(
        &self,
        onset: Onset,
        until_next: usize,
        change: &Change,
        opinions: &Opinions,
        faintest: f32,
    ) -> Stroke {
        let free_steps = (until_next / STEP) as isize + 1;
        let steps = |range: RangeInclusive<isize>| free_steps.clamp(*range.start(), *range.end());
        let before = opinions.mean(onset.sample, -SETTLING_STEPS..1);
        let after = opinions.mean(onset.sample, SETTLING_STEPS..steps(NOTE_STEPS));
        let lasting = opinions.mean(onset.sample, LASTING_STEPS);
        let pluck_steps = 1..steps(PLUCK_WITHIN_STEPS);
        let scale = pluck_steps.len() as f32 / PLUCKED_STEPS;
        let plucked = opinions.mean(onset.sample, pluck_steps).plucked.map(|plucked| scale * plucked);
        let saliences = change.saliences(&self.pitches_hz);

        let candidate = |key: usize| {
            // A logistic regression on annotated solos and on lines of recorded notes. The pluck of a note that is
            // slid into is heard on the next key. A note that rings already needs a pluck of its own.
            let log_odds = -6.7
                + 2.7 * around(&plucked, key, 1).iter().sum::<f32>().sqrt()
                + 1.65 * before.sounding[key] * (plucked[key] + 0.02).ln()
                + 4.3 * after.sounding[key]
                + 1.3 * lasting.sounding[key]
                + 3.4 * saliences[key]
                + 0.85 * onset.strength.max(PLUCK_STRENGTH * plucked[key]).ln();
            let hz = self.pitches_hz[key];
            let (sounds, was_silent) = (after.sounding[key] > SOUNDS, before.sounding[key] < SILENT);
            // A soft attack, such as a thumb's on a bass, is heard as no pluck at all.
            let has_arrived = sounds && was_silent && saliences[key] == 1.0 && change.is_fresh(hz);
            let log_odds = if has_arrived { log_odds.max(LIKELY_SECOND) } else { log_odds };
            let mut attack = Attack { log_odds, plucked: plucked[key], ..self.attack(key, change) };
            let growth = change.growth(hz) / attack.amplitude;
            if before.sounding[key] > SOUNDS && plucked[key] < UNTOUCHED_PLUCK && growth < UNTOUCHED_GROWTH {
                attack.log_odds = log_odds.min(LIKELY_IN_STRUM);
            }
            Candidate { attack, sounds, was_silent, has_grown: growth > MIN_GROWTH }
        };

        let salient = candidate(best(&saliences)).attack;
        if salient.midi > HIGHEST_HEARD && salient.is_wanted(faintest) && change.is_fresh(salient.hz) {
            return Stroke::Notes(vec![salient]);
        }
        let heard = (0..KEYS).filter(|&key| after.sounding[key] + plucked[key] > 0.0 || saliences[key] == 1.0);
        choose(heard.map(candidate).filter(|candidate| candidate.attack.is_wanted(faintest)).collect())
    }
}

/// `candidates` are in rising order.
fn choose(candidates: Vec<Candidate>) -> Stroke {
    let mut attacks: Vec<Attack> = candidates.iter().map(|candidate| candidate.attack).collect();
    attacks.sort_by(|a, b| b.log_odds.total_cmp(&a.log_odds));
    let best_odds = attacks.first().map_or(f32::MIN, |attack| attack.log_odds);
    let starts = |string: &Candidate, least: f32| {
        string.was_silent || string.attack.log_odds > least.max(best_odds - RINGING_BEHIND)
    };
    let strings = |least: f32| candidates.iter().filter(|string| string.sounds && starts(string, least)).count();

    if (strings(LIKELY_IN_STRUM) >= 3 || strings(POSSIBLE) >= 4) && best_odds > 2.0 * LIKELY_IN_STRUM {
        let mut from_top = candidates.iter().rev().filter(|top| top.sounds || top.attack.log_odds > LIKELY_SECOND);
        let highest =
            from_top.next().filter(|top| starts(top, POSSIBLE) || (top.has_grown && top.attack.log_odds > POSSIBLE));
        let top = highest.or_else(|| from_top.next().filter(|next| next.attack.log_odds > PLAIN));
        return Stroke::Strum(top.map(|top| top.attack));
    }
    Stroke::Notes(match attacks[..] {
        [first, second, ..] if second.log_odds > LIKELY_SECOND.max(best_odds - RINGING_BEHIND) => {
            let (upper, lower) = if first.midi > second.midi { (first, second) } else { (second, first) };
            match upper.midi - lower.midi {
                interval if DOUBLE_STOP.contains(&interval) => vec![upper, lower],
                interval if interval > *DOUBLE_STOP.end() => vec![upper],
                _ => vec![first],
            }
        }
        [first, ..] if first.log_odds > LIKELY => vec![first],
        _ => Vec::new(),
    })
}

fn midi_of(key: usize) -> u8 {
    (LOWEST_MIDI + key as i32) as u8
}
