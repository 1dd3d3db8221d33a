//! How many different notes sound together, which tells a chord from a single line.

use super::opinions::Opinion;
use super::short_spectrum::Peak;
use super::wavelet::{KEYS, LOWEST_MIDI};
use crate::dsp::pitch::midi_from_hz;

/// Higher peaks are nearly all overtones.
const TOP_HZ: f32 = 1400.0;
/// Against the strongest peak: one that may be a weak fundamental, and one that proves a note.
const FAINTEST_PARTIAL: f32 = 0.04;
const FAINTEST_NOTE: f32 = 0.2;
/// A triad's worth. More would tell nothing new.
const MAX_VOICES: u32 = 3;
/// A coarser spectrum smears the partials of one low note into what looks like a triad.
const COARSE_HZ: f32 = 10.0;

/// The listener's note counts from this probability and this share of the sound.
const SOUNDS: f32 = 0.4;
const FAINTEST_SHARE: f32 = 0.05;
/// A fifth over a root up to G♯3 is a power chord. Higher up it is a double stop.
const POWER_ROOT_KEYS: usize = (57 - LOWEST_MIDI) as usize;

/// What 0, 1, 2 or 3 voices say for there being a chord. The spectrum takes a body's thump or a sympathetic string for
/// a voice, and the listener misses the faint strings of a soft chord, so each has half the vote.
const SPECTRUM_EVIDENCE: [f32; 4] = [-0.1, -0.15, 0.0, 0.25];
const LISTENER_EVIDENCE: [f32; 4] = [-0.05, -0.15, -0.1, 0.25];

#[derive(Debug, Clone, Copy)]
pub(super) struct Texture {
    /// Or only noise.
    pub(super) is_silent: bool,
    /// Positive for a chord, and negative against.
    pub(super) chord_evidence: f32,
}

impl Texture {
    /// `voices` is the spectrum's count, or 0 if it shows no pitch.
    pub(super) fn new(voices: u8, heard: &Opinion) -> Self {
        if voices == 0 {
            return Self { is_silent: true, chord_evidence: SPECTRUM_EVIDENCE[0] };
        }
        let sounds = |key: usize| heard.sounding[key] > SOUNDS && heard.share[key] > FAINTEST_SHARE;
        let keys = || (0..KEYS).filter(|&key| sounds(key));
        let is_power_chord = keys().next().is_some_and(|root| root < POWER_ROOT_KEYS && sounds(root + 7));
        let pitch_classes = keys().fold(0_u16, |classes, key| classes | 1 << (key % 12)).count_ones();
        let heard_voices = if is_power_chord { MAX_VOICES } else { pitch_classes.min(MAX_VOICES) };
        let chord_evidence = 0.5 * (SPECTRUM_EVIDENCE[usize::from(voices)] + LISTENER_EVIDENCE[heard_voices as usize]);
        Self { is_silent: false, chord_evidence }
    }
}

/// Takes away the strongest series of harmonics, again and again, and counts their pitch classes.
pub(super) fn count(peaks: &[Peak], resolution_hz: f32, tuning_cents: f64) -> u8 {
    let strongest = peaks.first().map_or(0.0, |peak| peak.amplitude);
    let mut left: Vec<Peak> = peaks
        .iter()
        .copied()
        .filter(|peak| peak.hz < TOP_HZ && peak.amplitude > FAINTEST_PARTIAL * strongest)
        .collect();
    let harmonic_number = |peak: &Peak, fundamental_hz: f32| {
        let number = (peak.hz / fundamental_hz).round().max(1.0);
        let tolerance_hz = (0.012 * peak.hz + 0.15 * resolution_hz).min(0.2 * fundamental_hz);
        ((peak.hz - number * fundamental_hz).abs() < tolerance_hz).then_some(number)
    };

    let most_voices = if resolution_hz > COARSE_HZ { MAX_VOICES - 1 } else { MAX_VOICES };
    let mut pitch_classes = 0_u16;
    while pitch_classes.count_ones() < most_voices {
        let weight = |fundamental_hz: f32| -> f32 {
            left.iter().filter_map(|peak| Some(peak.amplitude / harmonic_number(peak, fundamental_hz)?.powf(0.3))).sum()
        };
        let best = left.iter().map(|peak| (weight(peak.hz), peak.hz)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, hz)) = best else { break };
        let series: Vec<Peak> = left.extract_if(.., |peak| harmonic_number(peak, hz).is_some()).collect();
        if series.iter().all(|peak| peak.amplitude < FAINTEST_NOTE * strongest) {
            break;
        }
        pitch_classes |= 1 << ((midi_from_hz(hz.into()) - tuning_cents / 100.0).round() as u32 % 12);
    }
    pitch_classes.count_ones().max(1) as u8
}
