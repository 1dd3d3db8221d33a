//! The key, from the notes played and the chords they make.

use std::array::from_fn;

use super::chroma::{Chroma, dot, normalised, transposed};
use super::triad::{TRIADS, Triad};
use super::viterbi::best;

/// How well listeners judge each note to fit a key (Krumhansl and Kessler, 1982).
const MAJOR_PROFILE: Chroma = [6.35, 2.23, 3.48, 2.33, 4.38, 4.09, 2.52, 5.19, 2.39, 3.66, 2.29, 2.88];
const MINOR_PROFILE: Chroma = [6.33, 2.68, 3.52, 5.38, 2.60, 3.53, 2.54, 4.75, 3.98, 2.69, 3.34, 3.17];
/// For a key whose tonic chord opens the take, and again if it closes it.
const END_BONUS: f32 = 0.05;

/// `chords` holds one entry a frame.
pub(super) fn find(notes: Chroma, chords: &[Option<Triad>]) -> Triad {
    let centred = |chroma: Chroma| {
        let mean = chroma.iter().sum::<f32>() / 12.0;
        normalised(chroma.map(|value| value - mean))
    };
    let played = || chords.iter().flatten().copied();
    let scores: [f32; TRIADS] = from_fn(|index| {
        let key = Triad::from_index(index);
        let profile = transposed(if key.is_minor { MINOR_PROFILE } else { MAJOR_PROFILE }, key.root);
        let ends = [played().next(), played().next_back()].into_iter().filter(|&end| end == Some(key)).count();
        let chord_fit = played().map(|chord| belonging(chord, key)).sum::<f32>() / chords.len() as f32;
        dot(&centred(notes), &centred(profile)) + chord_fit + END_BONUS * ends as f32
    });
    Triad::from_index(best(&scores))
}

/// How much a chord is at home in a key, from 0 to 1.
pub(super) fn belonging(chord: Triad, key: Triad) -> f32 {
    let degree = (12 + chord.root - key.root) % 12;
    match (key.is_minor, degree, chord.is_minor) {
        (false, 0, false) | (true, 0, true) => 1.0,
        (false, 5 | 7, false) | (true, 5, true) => 0.8,
        (false, 9, true) | (true, 7 | 8 | 10, false) => 0.7,
        (false, 2, true) | (true, 7, true) | (true, 3, false) => 0.6,
        (false, 4, true) => 0.5,
        (false, 10, false) => 0.3,
        _ => 0.0,
    }
}
