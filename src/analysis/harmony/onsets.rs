//! Where notes start: the maxima of the rise in magnitude.
//!
//! A semitone-wide wavelet smears a low note over half a second, so the times come from a short spectrogram.

use super::pieces::RATE;
use super::short_spectrum::Analyser;

/// 40 ms
const WINDOW: usize = 512;
/// 5 ms
pub(super) const HOP: usize = 64;
pub(super) const BIN_HZ: f32 = RATE as f32 / WINDOW as f32;

/// A bin rises only when it passes all of these earlier frames, which span a period of the lowest bass note.
const REFERENCE_LAGS: std::ops::Range<usize> = 3..9;
/// A rise is greatest this many samples before the window's centre reaches the attack.
const ATTACK_LEAD: usize = 96;
/// Rises 45 dB under the loudest partial nearby hardly count.
const FLOOR: f32 = 0.0056;
/// Keeps the floor from following a take down into its background noise.
const QUIETEST_PASSAGE: f32 = 0.015;
const LEVEL_REACH: usize = RATE / HOP;
/// Onsets are at least 50 ms apart.
const SPACING: usize = 10;
const MEDIAN_REACH: usize = 30;
const MIN_STRENGTH: f32 = 0.04;
const OVER_MEDIAN: f32 = 1.5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Onset {
    /// In the piece, at `RATE`.
    pub(super) sample: usize,
    /// The mean rise over all frequencies, in nepers.
    pub(super) strength: f32,
}

pub(super) struct Spectrogram(Vec<Vec<f32>>);

impl Spectrogram {
    pub(super) fn new(samples: &[f32]) -> Self {
        let mut analyser = Analyser::new(WINDOW);
        Self(samples.windows(WINDOW).step_by(HOP).map(|window| analyser.magnitudes(window)).collect())
    }

    /// The magnitudes centred on a sample.
    pub(super) fn at(&self, sample: usize) -> &[f32] {
        &self.0[(sample - WINDOW / 2) / HOP]
    }

    pub(super) fn onsets(&self, take_peak: f32) -> Vec<Onset> {
        let rises = self.rises(take_peak);
        let onset_at = |frame: usize| {
            let strength = rises[frame];
            if strength < MIN_STRENGTH || around(&rises, frame, SPACING).iter().any(|&rise| rise > strength) {
                return None;
            }
            let mut nearby = around(&rises, frame, MEDIAN_REACH).to_vec();
            nearby.sort_by(f32::total_cmp);
            (strength > MIN_STRENGTH + OVER_MEDIAN * nearby[nearby.len() / 2])
                .then_some(Onset { sample: frame * HOP + WINDOW / 2 + ATTACK_LEAD, strength })
        };
        (0..rises.len()).filter_map(onset_at).collect()
    }

    fn rises(&self, take_peak: f32) -> Vec<f32> {
        let largest = |values: &[f32]| values.iter().copied().fold(0.0, f32::max);
        let levels: Vec<f32> = self.0.iter().map(|frame| largest(frame)).collect();
        // Low bins count for more: a hammer-on has little treble, and string noise has little else.
        let weights: Vec<f32> = (0..=WINDOW / 2).map(|bin| (300.0 + bin as f32 * BIN_HZ).powf(-0.5)).collect();
        let total_weight: f32 = weights.iter().sum();

        let mut rises = vec![0.0; self.0.len()];
        let mut reference = vec![0.0; weights.len()];
        for (frame, rise) in rises.iter_mut().enumerate().skip(REFERENCE_LAGS.end) {
            reference.fill(0.0);
            for lag in REFERENCE_LAGS {
                reference.iter_mut().zip(&self.0[frame - lag]).for_each(|(most, &earlier)| *most = earlier.max(*most));
            }
            let floor = FLOOR * largest(around(&levels, frame, LEVEL_REACH)).max(QUIETEST_PASSAGE * take_peak);
            for ((now, before), weight) in self.0[frame].iter().zip(&reference).zip(&weights) {
                if now > before {
                    *rise += weight / total_weight * ((now + floor) / (before + floor)).ln();
                }
            }
        }
        rises
    }
}

/// The values within `reach` of an index.
pub(super) fn around<T>(values: &[T], index: usize, reach: usize) -> &[T] {
    &values[index.saturating_sub(reach)..(index + reach + 1).min(values.len())]
}
