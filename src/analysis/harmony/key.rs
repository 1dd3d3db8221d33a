//! The key, from the notes played and the chords they make, and how sure that is.

use std::array::from_fn;

use super::chroma::{Chroma, dot, normalised, transposed};
use super::triad::{TRIADS, Triad};
use crate::analysis::tone::Confidence;

/// Roughly how much of the time each note sounds in a key: the tonic triad most, then the rest of the scale. Minor
/// keys have the flat seventh that guitarists play far more than the leading note.
const MAJOR_PROFILE: Chroma = [20.0, 1.0, 12.0, 2.0, 16.0, 10.0, 1.0, 19.0, 1.0, 9.0, 2.0, 8.0];
const MINOR_PROFILE: Chroma = [19.0, 1.0, 9.0, 16.0, 1.0, 14.0, 2.0, 19.0, 8.0, 2.0, 10.0, 2.0];
/// For a key whose tonic chord opens the take, and again if it closes it.
const END_BONUS: f32 = 0.05;

/// How far the best key's score is ahead of the next one's.
const CLEAR_LEAD: f32 = 0.15;
const WIDE_LEAD: f32 = 0.25;
/// Fewer different notes fit many keys. A note counts when it sounds for this share of the commonest one's time.
const ENOUGH_PITCH_CLASSES: usize = 5;
const USED_SHARE: f32 = 0.08;
/// A shorter line without chords has not shown which notes it dwells on.
const ENOUGH_NOTES: usize = 12;
/// Chords in which fewer notes were heard to start may be only resonances.
const ENOUGH_STRUMS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Key {
    pub(crate) tonic: Triad,
    pub(crate) confidence: Confidence,
    /// The key that fits next best.
    pub(crate) alternative: Triad,
}

impl Key {
    /// Such as `low confidence, or C minor`.
    pub(crate) fn remark(self) -> String {
        let doubt = (self.confidence == Confidence::Low).then(|| format!(", or {}", self.alternative.key_name()));
        format!("{} confidence{}", self.confidence.name(), doubt.unwrap_or_default())
    }
}

/// `notes` is how long each pitch class sounds, and `chords` holds one entry for each frame that is not silent.
pub(super) fn find(notes: Chroma, chords: &[Option<Triad>], melody_notes: usize) -> Key {
    let centred = |chroma: Chroma| {
        let mean = chroma.iter().sum::<f32>() / 12.0;
        normalised(chroma.map(|value| value - mean))
    };
    let played = || chords.iter().flatten().copied();
    let mut scores: [(f32, Triad); TRIADS] = from_fn(|index| {
        let key = Triad::from_index(index);
        let profile = transposed(if key.is_minor { MINOR_PROFILE } else { MAJOR_PROFILE }, key.root);
        let ends = [played().next(), played().next_back()].into_iter().filter(|&end| end == Some(key)).count();
        let chord_fit = played().map(|chord| belonging(chord, key)).sum::<f32>() / chords.len().max(1) as f32;
        (dot(&centred(notes), &centred(profile)) + chord_fit + END_BONUS * ends as f32, key)
    });
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [(best, tonic), (next, alternative), ..] = scores;

    let commonest = notes.iter().copied().fold(0.0, f32::max);
    let pitch_classes = notes.iter().filter(|&&time| time > USED_SHARE * commonest).count();
    let is_chordal = 2 * played().count() > chords.len();
    let least_notes = if is_chordal { ENOUGH_STRUMS } else { ENOUGH_NOTES };
    let is_enough = pitch_classes >= ENOUGH_PITCH_CLASSES && melody_notes >= least_notes;
    let confidence = match best - next {
        lead if lead < CLEAR_LEAD || !is_enough => Confidence::Low,
        // A line alone never settles its key: the same solo can be played over other chords.
        lead if lead < WIDE_LEAD || !is_chordal => Confidence::Medium,
        _ => Confidence::High,
    };
    Key { tonic, confidence, alternative }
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
