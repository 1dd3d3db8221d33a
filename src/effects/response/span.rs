//! Which part of a recording is the response.

use std::ops::Range;

use super::impulse::{FOOT_SECONDS, ONSET};
use super::{Response, ResponseError};

/// The direct sound is the first arrival within 20 dB of the peak.
const ARRIVAL: f32 = 0.1;
/// The start is looked for in frames of this length.
const FRAME_SECONDS: f32 = 0.001;
/// So many frames before an arrival show what it stands out from. That covers a cycle of hum.
const BACKGROUND_FRAMES: usize = 30;
/// An arrival is sharp if it rises 12 dB above the background within so many frames.
const RISE_FRAMES: usize = 10;
const SHARP_RISE: f32 = 4.0;
/// Noise stays under this multiple of the peak of its quieter frames.
const NOISE_CREST: f32 = 3.0;
/// A fainter arrival just before the direct sound belongs to it down to −30 dB, as when something is in the way.
const FAINT_ARRIVAL: f32 = 0.03;
/// So many quiet frames in a row lie before the sound.
const GAP_FRAMES: usize = 3;

/// The end is looked for in frames of this length.
const TAIL_FRAME_SECONDS: f32 = 0.1;
/// As powers against the peak: −90 dB is silence, at −60 dB a decay is over, and noise may reach −46 dB.
const SILENT: f32 = 1e-9;
const DECAYED: f32 = 1e-6;
const LOUDEST_NOISE: f32 = 2.5e-5;
/// Noise falls less than 1 dB in a second, and its frames stay within 6 dB of their median.
const STEADY: f32 = 1.26;
const NOISE_SPREAD: f32 = 4.0;

/// The largest size among the channels at each sample, against the peak.
pub(super) struct Envelope {
    sizes: Vec<f32>,
    rate: u32,
}

impl Envelope {
    /// The channels are of one length, finite, and not silent.
    pub(super) fn new(channels: &[Vec<f32>], rate: u32) -> Self {
        let size_at = |index: usize| channels.iter().fold(0.0, |size, channel| channel[index].abs().max(size));
        let mut sizes: Vec<f32> = (0..channels[0].len()).map(size_at).collect();
        let peak = largest(&sizes);
        sizes.iter_mut().for_each(|size| *size /= peak);
        Self { sizes, rate }
    }

    pub(super) fn samples(&self, seconds: f32) -> usize {
        ((seconds * self.rate as f32) as usize).max(1)
    }

    /// Where playing would start if nothing were cut.
    pub(super) fn first_sound(&self) -> usize {
        first_at(&self.sizes, ONSET)
    }

    pub(super) fn peak(&self) -> usize {
        first_at(&self.sizes, 1.0)
    }

    /// Where the direct sound rises out of the noise, hum or sweep harmonics before it.
    pub(super) fn onset(&self) -> usize {
        let frame = self.samples(FRAME_SECONDS);
        let levels: Vec<f32> = self.sizes.chunks(frame).map(largest).collect();
        let noise = NOISE_CREST * quantile(&levels[..self.peak() / frame], 0.25);
        let arrival = first_at(&levels, noise.clamp(ARRIVAL, 0.5));
        let recent = arrival.saturating_sub(BACKGROUND_FRAMES)..arrival;
        let rise = largest(&levels[arrival..levels.len().min(arrival + RISE_FRAMES)]);
        let (anchor, threshold) = if rise >= SHARP_RISE * quantile(&levels[recent.clone()], 0.5) {
            // A short lead is more likely the sound's own foot than a sample of noise.
            let is_sample = recent.len() >= RISE_FRAMES;
            let background = if is_sample { quantile(&levels[recent.clone()], 0.25) } else { 0.0 };
            let threshold = (NOISE_CREST * background).max(ONSET).min(levels[arrival]);
            let is_arrival = |&index: &usize| levels[index] >= FAINT_ARRIVAL.max(2.0 * threshold);
            (recent.into_iter().find(is_arrival).unwrap_or(arrival), threshold)
        } else {
            // A swell, such as a reversed room, is its own background, so only the quietest frames count as noise.
            let arrival = first_at(&levels, ARRIVAL);
            (arrival, (NOISE_CREST * quantile(&levels[..arrival], 0.1)).clamp(ONSET, ARRIVAL))
        };
        let is_quiet = |gap: &[f32]| gap.iter().all(|&level| level < threshold);
        let from = levels[..anchor].windows(GAP_FRAMES).rposition(is_quiet).map_or(0, |gap| gap * frame);
        from + first_at(&self.sizes[from..], threshold)
    }

    /// The part to keep: from just before the onset, and if that is too long, up to where only noise or silence is left.
    pub(super) fn span(&self, onset: usize) -> Result<Range<usize>, ResponseError> {
        let start = onset.saturating_sub(self.samples(FOOT_SECONDS));
        let (sound, limit) = (&self.sizes[start..], (Response::LONGEST_SECONDS * self.rate) as usize);
        let Some((within, beyond)) = sound.split_at_checked(limit).filter(|(_, beyond)| !beyond.is_empty()) else {
            return Ok(start..self.sizes.len());
        };
        let frame = self.samples(TAIL_FRAME_SECONDS);
        let power = |frame: &[f32]| frame.iter().map(|size| size * size).sum::<f32>() / frame.len() as f32;
        let powers: Vec<f32> = within.chunks(frame).map(power).collect();
        let second = self.rate as usize / frame;
        let (earlier, last) = powers[powers.len() - 2 * second..].split_at(second);
        let level = quantile(last, 0.5);
        let is_noise = level <= LOUDEST_NOISE && quantile(earlier, 0.5) <= STEADY * level;
        if !(is_noise || level <= DECAYED) || largest(beyond) >= ARRIVAL {
            return Err(ResponseError::TooLong);
        }
        let floor = if is_noise { SILENT.max(NOISE_SPREAD * level) } else { SILENT };
        let frames = powers.iter().rposition(|&power| power > floor).map_or(0, |last| last + 1);
        // A quarter more lets the decay sink into the noise, and one frame more is faded out.
        let length = (frames * frame * 5 / 4).max(self.peak().saturating_sub(start) + 1) + frame;
        Ok(start..start + length.min(limit))
    }

    /// For the end of a span that is cut short.
    pub(super) fn fade_length(&self) -> usize {
        self.samples(TAIL_FRAME_SECONDS)
    }

    pub(super) fn is_silent_from(&self, index: usize) -> bool {
        largest(&self.sizes[index..]).powi(2) <= SILENT
    }
}

fn largest(values: &[f32]) -> f32 {
    values.iter().copied().fold(0.0, f32::max)
}

fn first_at(values: &[f32], threshold: f32) -> usize {
    values.iter().position(|&value| value >= threshold).unwrap_or(0)
}

/// 0 if there are no values.
fn quantile(values: &[f32], share: f32) -> f32 {
    let rank = (share * values.len() as f32) as usize;
    if values.is_empty() { 0.0 } else { *values.to_vec().select_nth_unstable_by(rank, f32::total_cmp).1 }
}
