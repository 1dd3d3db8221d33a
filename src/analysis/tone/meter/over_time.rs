//! Glide and B over time: the meter's steps, frame by frame.

use super::choice::{SOLID, is_same};
use super::fit::Fixed;
use super::series::{Search, Series};
use super::spectrum::Analyser;
use super::{Model, Partial, Tone, finite};
use crate::analysis::{Cancelled, Progress};

/// Enough periods for the M2M gate, and enough time for B on a high note.
const WINDOW_PERIODS: f64 = 32.0;
const SHORTEST_WINDOW_S: f64 = 0.2;
const HOPS_PER_WINDOW: usize = 8;
/// The search for each frame's pitch reaches this far to each side.
const GLIDE_CENTS: i32 = 60;

#[derive(Debug, Clone)]
pub(crate) struct Frame {
    /// The middle of the frame, in seconds from the start of the recording.
    pub time_s: f64,
    pub f0_hz: f64,
    /// B, and half the width of its 95% interval. `None` where buzz or sum tones hide the string.
    pub b: Option<(f64, f64)>,
    /// Those that pass the M2M gate in this frame.
    pub partials: Vec<Partial>,
}

/// Follows `tone` through the `samples` that it was measured in. Frames with too few living partials are left out.
pub(crate) fn over_time(samples: &[f32], rate: f64, tone: &Tone, progress: &Progress) -> Result<Vec<Frame>, Cancelled> {
    let note = finite(tone.note.of(samples, rate));
    let length = (((WINDOW_PERIODS / tone.model.f0_hz).max(SHORTEST_WINDOW_S) * rate) as usize).min(note.len());
    let hop = length / HOPS_PER_WINDOW;
    if hop == 0 {
        return Ok(Vec::new());
    }
    let analyser = Analyser::new(length, rate, tone.spectrum.window);
    let bent = |cents: i32| Model { f0_hz: tone.model.f0_hz * (f64::from(cents) / 1200.0).exp2(), ..tone.model };
    let candidates: Vec<Model> = (-GLIDE_CENTS..=GLIDE_CENTS).map(bent).collect();
    let mut frames = Vec::new();
    for start in (0..=note.len() - length).step_by(hop) {
        progress.report(start as f32 / note.len() as f32)?;
        let spectrum = analyser.spectrum(&note[start..start + length]);
        let peaks = spectrum.peaks();
        let search = Search {
            spectrum: &spectrum,
            peaks: &peaks,
            fixed: Fixed::default(),
            most_partials: tone.count,
            is_faint: false,
        };
        let is_string = |series: &Series| {
            let model = series.fit.model;
            tone.is_harmonic
                || is_same(model, tone.model)
                || (model.b > tone.model.b && search.evidence(model) >= SOLID)
        };
        let Some(loud) = search.series_from(&candidates) else { continue };
        let faint = || {
            let start = Model { f0_hz: loud.fit.model.f0_hz, ..tone.model };
            let found = Search { is_faint: true, ..search }.series_from(&[start]);
            found.filter(|series| is_string(series) && search.evidence(series.fit.model) >= SOLID)
        };
        let series = if is_string(&loud) { None } else { faint() }.unwrap_or(loud);
        frames.push(Frame {
            time_s: tone.note.start_s + (start + length / 2) as f64 / rate,
            f0_hz: series.fit.model.f0_hz,
            b: is_string(&series).then(|| (series.fit.model.b, series.fit.b_uncertainty.unwrap_or_default())),
            partials: series.partials,
        });
    }
    progress.report(1.0)?;
    Ok(frames)
}
