//! From the wavelet's magnitudes to the pitch classes played, with overtones discounted.

use std::array::from_fn;

use super::onsets::around;
use super::voices::Texture;
use super::wavelet::{KEYS, Keys, LOWEST_MIDI};

/// The keys that a note's first eight partials fall on, above its own.
const PARTIAL_KEYS: [usize; 8] = [0, 12, 19, 24, 28, 31, 34, 36];
/// Each partial against the one before, after compression.
const PARTIAL_DECAY: f32 = 0.7;
const COMPRESSION: f32 = 0.6;
/// This much of the mean over the surrounding octave is taken to be noise.
const BACKGROUND_SHARE: f32 = 0.5;
const ITERATIONS: usize = 20;
/// Stops the fit before its numbers become denormal.
const NEGLIGIBLE: f32 = 1e-12;

/// One value a pitch class, from C.
pub(super) type Chroma = [f32; 12];

#[derive(Debug, Clone, Copy)]
pub(super) struct Frame {
    pub(super) notes: Chroma,
    /// How likely each pitch class is to be the lowest note. The sum is at most 1.
    pub(super) bass: Chroma,
    pub(super) texture: Texture,
}

impl Frame {
    /// `magnitudes` are relative to the take's peak.
    pub(super) fn new(magnitudes: &Keys, texture: Texture) -> Self {
        let mut notes = fundamentals(magnitudes);
        for (note, midi) in notes.iter_mut().zip(LOWEST_MIDI..) {
            // Chords are played between the bass's low E and the guitar's highest frets.
            *note *= ramp(midi, 22, 28) * ramp(midi, 96, 72);
        }
        let strongest = notes.iter().copied().fold(NEGLIGIBLE, f32::max);
        let mut frame = Self { notes: [0.0; 12], bass: [0.0; 12], texture };
        let mut none_lower = 1.0;
        for (note, midi) in notes.into_iter().zip(LOWEST_MIDI..) {
            let presence = (3.0 * (note / strongest - 0.25)).clamp(0.0, 1.0);
            frame.notes[midi as usize % 12] += note;
            frame.bass[midi as usize % 12] += presence * none_lower * ramp(midi, 67, 55);
            none_lower *= 1.0 - presence;
        }
        frame
    }
}

fn ramp(midi: i32, zero_at: i32, one_at: i32) -> f32 {
    ((midi - zero_at) as f32 / (one_at - zero_at) as f32).clamp(0.0, 1.0)
}

/// The notes whose partials best add up to the magnitudes: non-negative least squares, by Lee and Seung's updates.
fn fundamentals(magnitudes: &Keys) -> Keys {
    let compressed = magnitudes.map(|magnitude| magnitude.powf(COMPRESSION));
    let mut notes: Keys = from_fn(|key| {
        let octave = around(&compressed, key, 6);
        (compressed[key] - BACKGROUND_SHARE * octave.iter().sum::<f32>() / octave.len() as f32).max(0.0)
    });
    let observed = gather_partials(&notes);
    for _ in 0..ITERATIONS {
        let explained = gather_partials(&spread_partials(&notes));
        notes = from_fn(|key| if notes[key] > NEGLIGIBLE { notes[key] * observed[key] / explained[key] } else { 0.0 });
    }
    notes
}

fn partials() -> impl Iterator<Item = (usize, f32)> {
    PARTIAL_KEYS.into_iter().zip(std::iter::successors(Some(1.0), |weight| Some(weight * PARTIAL_DECAY)))
}

fn spread_partials(notes: &Keys) -> Keys {
    let mut sound = [0.0; KEYS];
    for (offset, weight) in partials() {
        sound[offset..].iter_mut().zip(notes).for_each(|(sum, note)| *sum += weight * note);
    }
    sound
}

fn gather_partials(sound: &Keys) -> Keys {
    let mut notes = [0.0; KEYS];
    for (offset, weight) in partials() {
        notes.iter_mut().zip(&sound[offset..]).for_each(|(sum, partial)| *sum += weight * partial);
    }
    notes
}

pub(super) fn dot(first: &Chroma, second: &Chroma) -> f32 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

pub(super) fn length(chroma: &Chroma) -> f32 {
    dot(chroma, chroma).sqrt().max(NEGLIGIBLE)
}

pub(super) fn normalised(chroma: Chroma) -> Chroma {
    let length = length(&chroma);
    chroma.map(|value| value / length)
}

/// A pattern written from C, moved to another root.
pub(super) fn transposed(mut pattern: Chroma, root: u8) -> Chroma {
    pattern.rotate_right(root.into());
    pattern
}
