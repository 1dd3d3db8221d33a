//! How strongly a spectrum speaks for a stiff series.
//!
//! Fret buzz and a pickup's distortion put exact harmonics and sum tones under the string's partials, and often
//! louder ones. So loudness proves nothing. What does is a run of peaks that lie clear of the harmonics, each the
//! strongest of its surroundings and each just where one series puts it.

use super::Model;
use super::series::{BAND, LONGEST_GAP};
use super::spectrum::{Peak, Spectrum, near, strongest};

/// A clearing reaches this share of the way to the nearest harmonic. The phantom lies at three quarters.
const CLEARING: f64 = 0.55;
/// Half of a string's partials lie within this share of their frequency from its series: about 1 cent.
const MEDIAN_MISS: f64 = 0.0006;
const MEDIAN_MISS_BINS: f64 = 0.2;
/// How often the strongest peak of a partial's clearing is something else, such as hum.
const STRAY_SHARE: f64 = 0.25;
/// A clearing counts as no more than this many misses wide, so that no single peak can prove a series.
const WIDEST: f64 = 12.0;

/// How far to each side of partial `n` no exact harmonic lies. `None` where the spectrum cannot tell it from one.
pub(super) fn clearing_hz(spectrum: &Spectrum, model: Model, n: usize) -> Option<f64> {
    let (hz, first_hz) = (model.hz(n), model.hz(1));
    let apart_hz = (hz - (hz / first_hz).round() * first_hz).abs();
    (apart_hz > spectrum.resolution_hz()).then(|| (CLEARING * apart_hz).min(BAND * model.f0_hz))
}

/// The natural logarithm of how much likelier the peaks of the first `count` clearings are as partials of `model`
/// than as chance. It counts up to where the series ends, so it is never under 0.
pub(super) fn weigh(spectrum: &Spectrum, peaks: &[Peak], model: Model, count: usize) -> f64 {
    let (mut sum, mut most, mut missing) = (0.0_f64, 0.0, 0);
    for n in 2..=count {
        let Some(reach_hz) = clearing_hz(spectrum, model, n) else { continue };
        let hz = model.hz(n);
        let odds = strongest(near(peaks, hz, reach_hz)).map_or(0.0, |peak| {
            // A Cauchy distribution within the clearing, against an even one.
            let scale_hz = (MEDIAN_MISS * hz).min(0.02 * model.f0_hz) + MEDIAN_MISS_BINS * spectrum.bin_hz;
            let width = (reach_hz / scale_hz).min(WIDEST);
            width / width.atan() / (1.0 + ((peak.hz - hz) / scale_hz).powi(2))
        });
        sum += (STRAY_SHARE + (1.0 - STRAY_SHARE) * odds).ln();
        most = sum.max(most);
        missing = if odds > 0.0 { 0 } else { missing + 1 };
        if missing == LONGEST_GAP {
            break;
        }
    }
    most
}
