//! How many different notes sound together, which tells a chord from a single line.

use super::short_spectrum::Peak;
use crate::dsp::pitch::midi_from_hz;

/// Higher peaks are nearly all overtones.
const TOP_HZ: f32 = 1400.0;
/// Against the strongest peak: one that may be a weak fundamental, and one that proves a note.
const FAINTEST_PARTIAL: f32 = 0.04;
const FAINTEST_NOTE: f32 = 0.2;
/// A triad's worth. More would tell nothing new.
const MAX_VOICES: u32 = 3;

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

    let mut pitch_classes = 0_u16;
    while pitch_classes.count_ones() < MAX_VOICES {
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
