//! Major and minor chords over time, and where there is none.

use std::array::from_fn;

use super::chroma::{Chroma, Frame, dot, length, normalised, transposed};
use super::key::{self, Key};
use super::onsets::around;
use super::triad::{TRIADS, Triad};
use super::viterbi::best_path;
use super::wavelet::FRAMES_PER_SECOND;
use crate::analysis::{Cancelled, Progress};

/// Notes that players add to a triad without changing its name, in semitones above the root.
const MAJOR_EXTENSIONS: &[&[u8]] = &[&[], &[10], &[11], &[9], &[2], &[10, 2], &[11, 2]];
const MINOR_EXTENSIONS: &[&[u8]] = &[&[], &[10], &[10, 2]];
const EXTENSION_WEIGHT: f32 = 0.65;
/// For each added or missing note, so that the plainest reading wins a tie.
const DEPARTURE_PENALTY: f32 = 0.05;
/// The bonus for the root, third or fifth in the bass.
const BASS_BONUS: [f32; 3] = [0.27, 0.05, 0.12];
const KEY_BONUS: f32 = 0.06;
/// In score summed over frames. A clear chord pays for its change in a few tenths of a second.
const CHANGE_PRICE: f32 = 1.5;

const SMOOTHING_REACH: usize = 2;
/// A frame counts in full when it is this strong against the strongest within a second.
const FULL_WEIGHT: f32 = 0.7;

/// Between chords and a single line, and at the edge of silence.
const TEXTURE_CHANGE_PRICE: f32 = 2.5;
const ENTRY_PRICE: f32 = 0.4;
/// A chord holds through a rest or a fill that is shorter than this.
const HELD_FRAMES: usize = 3 * FRAMES_PER_SECOND / 2;
const SNAP_SECONDS: f64 = 0.15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Chord {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    /// `None` for silence, noise or a single line.
    pub(crate) triad: Option<Triad>,
}

/// The key, and each frame's chord. The two inform each other, so the chords are decoded twice.
///
/// `heard` is how long the listener heard each pitch class.
pub(super) fn find(
    frames: &[Frame],
    heard: Chroma,
    melody_notes: usize,
    progress: &Progress,
) -> Result<(Key, Vec<Option<Triad>>), Cancelled> {
    let templates: [Template; TRIADS] = from_fn(|index| Template::new(Triad::from_index(index)));
    let weights = weights(frames);
    let is_chordal = chordal_frames(frames, &progress.part(0.0, 0.1))?;
    let decode = |key: Option<Triad>, progress: Progress| -> Result<Vec<Option<Triad>>, Cancelled> {
        let bonuses: [f32; TRIADS] =
            from_fn(|index| key.map_or(0.0, |key| KEY_BONUS * key::belonging(Triad::from_index(index), key)));
        let path = best_path::<TRIADS>(frames.len(), &progress, |index| {
            let (notes, bass) = (normalised(smoothed(frames, index)), &frames[index].bass);
            (from_fn(|triad| weights[index] * (templates[triad].score(&notes, bass) + bonuses[triad])), CHANGE_PRICE)
        })?;
        let chord = |(triad, &is_chordal): (u8, &bool)| is_chordal.then(|| Triad::from_index(triad.into()));
        Ok(path.into_iter().zip(&is_chordal).map(chord).collect())
    };

    let first_guess = frames.iter().zip(decode(None, progress.part(0.1, 0.55))?);
    let sounding: Vec<Option<Triad>> = first_guess
        .filter(|(frame, chord)| chord.is_some() || !frame.texture.is_silent)
        .map(|(_, chord)| chord)
        .collect();
    let key = key::find(heard, &sounding, melody_notes);
    Ok((key, decode(Some(key.tonic), progress.part(0.55, 1.0))?))
}

/// Joins frames into chords, and moves each change to the nearest onset, which is timed far more sharply.
pub(super) fn spans(triads: &[Option<Triad>], onsets_s: &[f64], duration_s: f64) -> Vec<Chord> {
    let mut chords: Vec<Chord> = Vec::new();
    let mut frame = 0;
    for run in triads.chunk_by(PartialEq::eq) {
        let time_s = frame as f64 / FRAMES_PER_SECOND as f64;
        let nearest = around(onsets_s, onsets_s.partition_point(|&onset| onset < time_s), 1)
            .iter()
            .copied()
            .filter(|onset| (onset - time_s).abs() < SNAP_SECONDS && run[0].is_some())
            .min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs()));
        let mut start_s = nearest.unwrap_or(time_s);
        while let Some(overtaken) = chords.pop_if(|last| last.start_s >= start_s) {
            start_s = overtaken.start_s;
        }
        match chords.last_mut() {
            None => start_s = 0.0,
            Some(last) => last.end_s = start_s,
        }
        start_s = chords.pop_if(|last| last.triad == run[0]).map_or(start_s, |same| same.start_s);
        chords.push(Chord { start_s, end_s: duration_s, triad: run[0] });
        frame += run.len();
    }
    chords
}

struct Template {
    voicings: Vec<Chroma>,
    bass: Chroma,
}

impl Template {
    fn new(triad: Triad) -> Self {
        let voicing = |tones: &[u8], added: &[u8]| {
            let mut pattern = [0.0; 12];
            tones.iter().for_each(|&tone| pattern[usize::from(tone)] = 1.0);
            added.iter().for_each(|&tone| pattern[usize::from(tone)] = EXTENSION_WEIGHT);
            let plainness = 1.0 - DEPARTURE_PENALTY * (added.len() + 3 - tones.len()) as f32;
            transposed(normalised(pattern).map(|value| plainness * value), triad.root)
        };
        let extensions = if triad.is_minor { MINOR_EXTENSIONS } else { MAJOR_EXTENSIONS };
        let mut voicings: Vec<Chroma> = extensions.iter().map(|added| voicing(&triad.intervals(), added)).collect();
        // A power chord fits major and minor alike, which leaves the choice to the key.
        voicings.push(voicing(&[0, 7], &[]));
        let mut bass = [0.0; 12];
        triad.intervals().into_iter().zip(BASS_BONUS).for_each(|(tone, bonus)| bass[usize::from(tone)] = bonus);
        Self { voicings, bass: transposed(bass, triad.root) }
    }

    fn score(&self, notes: &Chroma, bass: &Chroma) -> f32 {
        self.voicings.iter().map(|voicing| dot(voicing, notes)).fold(0.0, f32::max) + dot(&self.bass, bass)
    }
}

fn smoothed(frames: &[Frame], index: usize) -> Chroma {
    from_fn(|class| around(frames, index, SMOOTHING_REACH).iter().map(|frame| frame.notes[class]).sum())
}

/// Gaps between strums say little about the chord, and silence nothing.
fn weights(frames: &[Frame]) -> Vec<f32> {
    let levels: Vec<f32> = (0..frames.len()).map(|index| length(&smoothed(frames, index))).collect();
    let weight = |(index, frame): (usize, &Frame)| {
        let strongest = around(&levels, index, FRAMES_PER_SECOND).iter().copied().fold(0.0, f32::max);
        if frame.texture.is_silent { 0.0 } else { (levels[index] / (FULL_WEIGHT * strongest)).min(1.0) }
    };
    frames.iter().enumerate().map(weight).collect()
}

fn chordal_frames(frames: &[Frame], progress: &Progress) -> Result<Vec<bool>, Cancelled> {
    let path = best_path(frames.len(), progress, |index| {
        let (earlier, now) = (frames[index.saturating_sub(1)].texture, frames[index].texture);
        let price = if earlier.is_silent == now.is_silent { TEXTURE_CHANGE_PRICE } else { ENTRY_PRICE };
        ([0.0, now.chord_evidence], price)
    })?;
    let mut is_chordal = Vec::with_capacity(path.len());
    for run in path.chunk_by(PartialEq::eq) {
        let is_between_chords = !is_chordal.is_empty() && is_chordal.len() + run.len() < path.len();
        let is_held = is_between_chords && run.len() < HELD_FRAMES;
        is_chordal.extend(std::iter::repeat_n(run[0] == 1 || is_held, run.len()));
    }
    Ok(is_chordal)
}
