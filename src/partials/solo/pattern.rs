//! Tells a string from other things that repeat at the same pitch, by which partials hold the power.
//!
//! A bank explains a note an octave or a twelfth above it just as well as its own, and a consonant chord too.

use crate::partials::lanes::{GROUPS, Lanes, of_partial};

const PARTIALS_WEIGHED: usize = 16;

/// With this share of the power in the first partial, the sound is that note, whatever else it holds.
const CERTAIN_FUNDAMENTAL: f32 = 0.6;

/// A note an octave up leaves the odd partials this weak against their even neighbours. A body resonance or the last
/// note can fill the first partial, and the second can dwarf all others, so those two are left out.
const ODD_AGAINST_EVEN: f32 = 0.08;
/// It holds at least the first share of the power in even partials. The second share settles the matter by itself.
const MOSTLY_EVEN: f32 = 0.8;
const ONLY_EVEN: f32 = 0.995;

/// A note at a higher multiple leaves the partials between its own this weak against them.
const BETWEEN_MULTIPLES: f32 = 0.05;

/// A chord leaves the first partial under the first share of everything, and partials 7, 11 and 13, which no
/// consonant interval reaches, under the second share of those from 6 up.
const CHORD_FUNDAMENTAL: f32 = 0.006;
const CHORD_PRIMES: f32 = 0.06;
/// A chord with a seventh does reach partial 7, but leaves the first two under this share.
const CHORD_LOWEST_TWO: f32 = 0.01;
/// One string with this share of a chord's power is a melody note over others that still ring.
const MELODY_SHARE: f32 = 0.7;
const HIGHEST_MELODY: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pattern {
    String,
    /// A string at this multiple of the pitch.
    Higher(usize),
    /// Several strings, over a pitch that none of them plays.
    Chord,
}

/// Under a `leniency` above 1, it takes that much stronger evidence to find anything but a string.
pub(super) fn recognise(powers: &[Lanes; GROUPS], leniency: f32) -> Pattern {
    let powers: [f32; PARTIALS_WEIGHED] = std::array::from_fn(|index| of_partial(powers, index + 1));
    let power = |n: usize| powers[n - 1];
    let total: f32 = powers.iter().sum();
    if power(1) > CERTAIN_FUNDAMENTAL * total {
        return Pattern::String;
    }
    let on_multiples = |multiple: usize| powers[multiple - 1..].iter().step_by(multiple).sum::<f32>();
    let is_faint = |power: f32, share: f32, reference: f32| leniency * power < share * reference;
    let is_only_at = |multiple: usize| {
        let on = on_multiples(multiple);
        let between = total - on - power(1);
        match multiple {
            2 if on < MOSTLY_EVEN * total => false,
            2 => is_faint(between, ODD_AGAINST_EVEN, on - power(2)) || is_faint(total - on, 1.0 - ONLY_EVEN, total),
            _ => is_faint(between, BETWEEN_MULTIPLES, on),
        }
    };
    if let Some(multiple) = [7, 5, 3, 2].into_iter().find(|&multiple| is_only_at(multiple)) {
        return Pattern::Higher(multiple);
    }
    let is_consonance = is_faint(power(1), CHORD_FUNDAMENTAL, total)
        && is_faint(power(7) + power(11) + power(13), CHORD_PRIMES, powers[5..].iter().sum());
    if !is_consonance && !is_faint(power(1) + power(2), CHORD_LOWEST_TWO, total) {
        return Pattern::String;
    }
    let melody = (2..=HIGHEST_MELODY).rev().find(|&multiple| on_multiples(multiple) > MELODY_SHARE * total);
    melody.map_or(Pattern::Chord, Pattern::Higher)
}
