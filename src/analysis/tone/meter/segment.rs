//! Where the note is, and which part of it to measure.

use std::ops::Range;

use super::NoReading;

const HOP_S: f64 = 0.005;
/// Levels are averaged over this many hops, which is more than a period of the lowest string.
const LEVEL_HOPS: usize = 10;
/// −90 dBFS.
const SILENT_POWER: f64 = 1e-9;
/// The note begins where it comes within 15 dB of its peak, and is over 50 dB under it.
const ONSET_POWER: f64 = 0.03;
const ENDED_POWER: f64 = 1e-5;
/// A rise of 9 dB from one level window to the next is a new note, if it ends within 25 dB of this one's peak.
const NEW_NOTE_RISE: f64 = 8.0;
const NEW_NOTE_POWER: f64 = 0.003;
/// A sound under 0.15 s is a pop, such as a jack's, if a longer one comes within 35 dB of it.
const POP_HOPS: usize = 30;
const BEHIND_POP_POWER: f64 = 3e-4;
/// The most that is analysed of one note.
pub(crate) const LONGEST_NOTE_S: f64 = 20.0;
/// More flat-topped samples than this is heavy clipping.
const CLIPPED_SHARE: f64 = 0.01;

/// A stretch of a recording, in seconds from its start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Segment {
    pub start_s: f64,
    pub end_s: f64,
}

impl Segment {
    pub(crate) fn seconds(&self) -> f64 {
        self.end_s - self.start_s
    }

    /// The part of `samples` that the segment covers.
    pub(crate) fn of<'a>(&self, samples: &'a [f32], rate: f64) -> &'a [f32] {
        &samples[self.indices(samples.len(), rate)]
    }

    fn indices(&self, length: usize, rate: f64) -> Range<usize> {
        let end = ((self.end_s * rate).round() as usize).min(length);
        ((self.start_s * rate).round() as usize).min(end)..end
    }

    /// At most `length_s`, after skipping `skip_s` or a share of the whole, whichever is less.
    pub(super) fn after(&self, skip_s: f64, length_s: f64) -> Self {
        const MOST_SKIPPED: f64 = 0.15;
        let start_s = self.start_s + skip_s.min(MOST_SKIPPED * self.seconds());
        Self { start_s, end_s: self.end_s.min(start_s + length_s) }
    }
}

/// The loudest note, from its onset until it dies away or another begins.
pub(super) fn loudest_note(samples: &[f32], rate: f64) -> Result<Segment, NoReading> {
    let hop = ((HOP_S * rate) as usize).max(1);
    let mut hops: Vec<f64> = samples
        .chunks(hop)
        .map(|chunk| chunk.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / hop as f64)
        .collect();
    let (mut note, loudest) = loudest_event(&hops).ok_or(NoReading::Silence)?;
    if note.len() < POP_HOPS {
        hops[note.clone()].fill(0.0);
        let is_note = |(hops, peak): &(Range<usize>, f64)| hops.len() >= POP_HOPS && *peak > BEHIND_POP_POWER * loudest;
        note = loudest_event(&hops).filter(is_note).map_or(note, |(hops, _)| hops);
    }
    let start_s = (note.start * hop) as f64 / rate;
    let end_s = (note.end * hop).min(samples.len()) as f64 / rate;
    Ok(Segment { start_s, end_s: end_s.min(start_s + LONGEST_NOTE_S) })
}

/// Its hops and its greatest level, from the power of each hop. `None` in silence.
fn loudest_event(hops: &[f64]) -> Option<(Range<usize>, f64)> {
    // Each level looks back, so it rises at the very hop of an onset.
    let levels: Vec<f64> = (0..hops.len())
        .map(|i| hops[(i + 1).saturating_sub(LEVEL_HOPS)..=i].iter().sum::<f64>() / LEVEL_HOPS as f64)
        .collect();
    let peak = levels.iter().copied().fold(0.0, f64::max);
    if peak < SILENT_POWER {
        return None;
    }
    let loudest = levels.iter().position(|&level| level == peak).unwrap_or(0);
    let onset = levels[..loudest].iter().rposition(|&level| level < ONSET_POWER * peak).map_or(0, |i| i + 1);
    let is_over = |i: usize| {
        let ahead = levels.get(i + LEVEL_HOPS).copied().unwrap_or(0.0);
        levels[i] < ENDED_POWER * peak || ahead > (NEW_NOTE_RISE * levels[i]).max(NEW_NOTE_POWER * peak)
    };
    let mut end = (loudest..levels.len()).find(|&i| is_over(i)).unwrap_or(levels.len());
    // The level lags behind a note that is cut off.
    while end > onset + 1 && hops[end - 1] < ENDED_POWER * ENDED_POWER * peak {
        end -= 1;
    }
    Some((onset..end, peak))
}

/// The positions of samples that repeat the signal's highest or lowest value.
fn flat_tops(samples: &[f32]) -> impl DoubleEndedIterator<Item = usize> {
    const NEAR_EXTREME: f32 = 0.9999;
    let (low, high) = samples.iter().fold((0.0_f32, 0.0_f32), |(low, high), &x| (low.min(x), high.max(x)));
    let is_flat = move |three: &[f32]| {
        three.iter().all(|&x| x > NEAR_EXTREME * high) || three.iter().all(|&x| x < NEAR_EXTREME * low)
    };
    samples.windows(3).enumerate().filter(move |(_, three)| is_flat(three)).map(|(i, _)| i)
}

pub(super) fn is_heavily_clipped(samples: &[f32]) -> bool {
    flat_tops(samples).count() as f64 > CLIPPED_SHARE * samples.len() as f64
}

/// The note after its clipping ends, if that leaves `needed_s`. Otherwise all of it.
pub(super) fn clean_part(note: Segment, samples: &[f32], rate: f64, needed_s: f64) -> Segment {
    // The crest of an unclipped low note is flat for a few samples too.
    const FEWEST_CLIPPED_S: f64 = 0.002;
    let samples = note.of(samples, rate);
    let is_clipped = flat_tops(samples).count() as f64 > FEWEST_CLIPPED_S * rate;
    let start_s = note.start_s + flat_tops(samples).next_back().unwrap_or(0) as f64 / rate;
    if is_clipped && note.end_s - start_s >= needed_s { Segment { start_s, ..note } } else { note }
}
