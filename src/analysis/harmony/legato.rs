//! Notes that the fretting hand plays alone: hammer-ons, pull-offs and slides, which may leave no onset.

use std::ops::Range;

use super::opinions::{Opinion, Opinions, SOUNDS};
use super::wavelet::KEYS;

/// In the listener's steps from the move, which it hears three steps late.
const BEFORE: Range<isize> = -3..1;
const LAST: Range<isize> = 2..3;
const AFTER: Range<isize> = 3..15;
/// In semitones: the span of a hand.
const REACH: usize = 4;
/// A bend leaves one key and enters the next at their edges, which adds up to a semitone. Frets add up to none.
const MOST_BENT: f32 = 0.5;

/// The key that takes over from `from` at this sample, and stays.
pub(super) fn next_key(opinions: &Opinions, sample: usize, from: usize) -> Option<usize> {
    let heard = |steps: Range<isize>| opinions.steps(sample, steps);
    let sounds = |opinion: &Opinion, key: usize| opinion.sounding[key] > SOUNDS;
    let last = heard(LAST).next().filter(|last| sounds(last, from))?;
    if sounds(heard(AFTER).next()?, from) {
        return None;
    }
    let (before, after) = (opinions.mean(sample, BEFORE), opinions.mean(sample, AFTER));
    let gain = |key: usize| after.sounding[key] - before.sounding[key];
    let within_reach = from.saturating_sub(REACH)..(from + REACH + 1).min(KEYS);
    let to = within_reach.max_by(|&a, &b| gain(a).total_cmp(&gain(b)))?;
    let first = heard(AFTER).find(|opinion| sounds(opinion, to))?;
    let bent = (last.detune[from] - first.detune[to]) * if to > from { 1.0 } else { -1.0 };
    (gain(to) > SOUNDS && !sounds(&after, from) && bent < MOST_BENT).then_some(to)
}
