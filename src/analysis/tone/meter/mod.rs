//! The inharmonicity meter: f0 and B of one plucked or struck note.

mod choice;
mod deviation;
mod evidence;
mod fit;
mod model;
mod no_reading;
mod over_time;
mod pitch;
mod reading;
mod segment;
mod series;
mod spectrum;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use choice::View;
use fit::Fixed;
pub(crate) use model::Model;
pub(crate) use no_reading::NoReading;
pub(crate) use over_time::{Frame, over_time};
pub(crate) use pitch::{HIGHEST_F0_HZ, LOWEST_F0_HZ};
pub(crate) use reading::{Confidence, Partial, Phantom, Tone};
pub(crate) use segment::{LONGEST_NOTE_S, Segment};
use series::Series;
use spectrum::Analyser;
pub(crate) use spectrum::{Spectrum, Window};

use super::ThirdOctaves;
use crate::analysis::Progress;
use crate::analysis::offset::without_offset;
use crate::dsp::level::finite_or_silent;
use crate::dsp::pitch::cents;

pub(crate) const MOST_PARTIALS: usize = 200;
/// The pitch is found early in the note, while even a high one still has its upper partials.
const PITCH_SKIP_S: f64 = 0.03;
const PITCH_LENGTH_S: f64 = 0.8;
/// A treble note can die so fast that hum and sympathetic strings outlast it, so it gets a second, shorter look.
const TREBLE_HZ: f64 = 800.0;
const TREBLE_LENGTH_S: f64 = 0.2;
/// With fewer periods, the window's own width keeps a partial from passing the M2M gate.
const FEWEST_PERIODS: f64 = 20.0;
const SHORTEST_SEGMENT_S: f64 = 0.1;
/// Under a longer window, a guitar's upper partials have died and only the pickup's distortion is left.
pub(crate) const LONGEST_SUSTAIN_S: f64 = 1.2;
/// The limpest real string, a harpsichord's, has nearly three times this B.
const LEAST_STRING_B: f64 = 3e-6;
/// One or two peaks with less of the power than this are resonances in a noise, and not a note.
const LEAST_TONAL_SHARE: f64 = 0.5;

/// The default finds everything by itself.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Settings {
    /// Measure this part of the recording. It is cut at the recording's end, and at [`LONGEST_NOTE_S`].
    pub segment: Option<Segment>,
    /// The note that was played, to within 80 cents. This also picks one note out of several.
    pub note_hz: Option<f64>,
    pub window: Window,
    /// Set by hand, in place of the fitted value.
    pub f0_hz: Option<f64>,
    /// Set by hand, in place of the fitted value.
    pub b: Option<f64>,
    /// Use this many partials, up to [`MOST_PARTIALS`].
    pub partials: Option<usize>,
}

/// Measures the loudest note in `samples`.
pub(crate) fn measure(samples: &[f32], rate: f64, settings: &Settings, progress: &Progress) -> Result<Tone, NoReading> {
    progress.report(0.0)?;
    let samples = &without_offset(samples, rate);
    let chosen = settings.segment.map(|segment| within(segment, samples.len() as f64 / rate)).transpose()?;
    let note = note_around(chosen, samples, rate)?;
    let spectrum_of = |segment: Segment, window| {
        let part = segment.of(samples, rate);
        Analyser::new(part.len(), rate, window).spectrum(part)
    };

    let fixed = Fixed { f0_hz: settings.f0_hz, b: settings.b };
    let clean = segment::clean_part(note, samples, rate, PITCH_LENGTH_S);
    let early = chosen.unwrap_or(clean.after(PITCH_SKIP_S, PITCH_LENGTH_S));
    require_length(early, SHORTEST_SEGMENT_S)?;
    let early_spectrum = spectrum_of(early, Window::Hann);
    let found = pitch::find(&early_spectrum.peaks(), settings.f0_hz.or(settings.note_hz));
    let found = found.or_else(|reason| {
        let opening = spectrum_of(early.after(0.0, TREBLE_LENGTH_S), Window::Hann);
        let treble = pitch::find(&opening.peaks(), settings.f0_hz.or(settings.note_hz));
        treble.ok().filter(|pitch| pitch.model.f0_hz > TREBLE_HZ).ok_or(reason)
    });
    let misnaming = misnaming(&found, &early_spectrum, settings);
    let pitch = match (found, fixed.model()) {
        (Err(_), Some(model)) => pitch::Pitch { model, members: Vec::new(), share: 0.0 },
        // A low note's partials run together in so short a segment, and then pass for anything.
        (Err(NoReading::Noise), _) if early.seconds() < 2.0 * SHORTEST_SEGMENT_S => {
            return Err(NoReading::TooShort { seconds: early.seconds(), needed_s: 2.0 * SHORTEST_SEGMENT_S });
        }
        (found, _) => found?,
    };
    progress.report(0.3)?;

    let rough_hz = pitch.model.hz(1);
    let segment = chosen.unwrap_or_else(|| sustain(clean, rough_hz));
    require_length(segment, FEWEST_PERIODS / rough_hz)?;
    if fixed.b.is_none() && segment::is_heavily_clipped(segment.of(samples, rate)) {
        return Err(NoReading::Clipped { f0_hz: rough_hz });
    }
    let spectrum_of = |segment| spectrum_of(segment, settings.window);
    let shortest_s = SHORTEST_SEGMENT_S.max(FEWEST_PERIODS / rough_hz);
    let further = if chosen.is_some() { Vec::new() } else { choice::further_segments(segment, clean, shortest_s) };
    let first = View::new(segment, spectrum_of(segment), pitch.clone());
    let choice = choice::choose(first, &further, spectrum_of, &progress.part(0.4, 0.8))?;

    let most_partials = settings.partials.unwrap_or(MOST_PARTIALS).clamp(1, MOST_PARTIALS);
    let (search, series) = choice.series(fixed, most_partials).ok_or_else(|| {
        let is_tonal = early_spectrum.share_of(pitch.members.iter().map(|member| member.1)) > LEAST_TONAL_SHARE;
        if is_tonal { NoReading::TooFewPartials { f0_hz: rough_hz } } else { NoReading::Noise }
    })?;
    progress.report(0.8)?;

    let model = series.fit.model;
    let highest = series.partials.last().map_or(1, |partial| partial.n);
    let pfd_b = deviation::estimate_b(search.peaks, model.f0_hz, highest);
    let is_harmonic = fixed.b.is_none() && model.b < LEAST_STRING_B;
    let tone = Tone {
        model,
        b_uncertainty: series.fit.b_uncertainty,
        pfd_b,
        confidence: if is_harmonic || misnaming.is_some() {
            Confidence::Low
        } else {
            confidence(&series, pfd_b, pitch.share, search.evidence(model), choice.is_disputed)
        },
        is_harmonic,
        misnaming,
        count: settings.partials.map_or(highest, |_| most_partials),
        phantoms: search.phantoms(&series),
        partials: series.partials,
        note,
        segment: choice.view.segment,
        third_octaves: ThirdOctaves::of(note.of(samples, rate), rate),
        spectrum: choice.view.spectrum,
    };
    progress.report(1.0)?;
    Ok(tone)
}

/// What speaks against the pitch that the user gave. It may still be right, so it is measured all the same.
fn misnaming(
    found: &Result<pitch::Pitch, NoReading>,
    spectrum: &Spectrum,
    settings: &Settings,
) -> Option<&'static str> {
    const SAME_NOTE_CENTS: f64 = 50.0;
    settings.f0_hz.or(settings.note_hz)?;
    let Ok(named) = found else { return Some("no note was found at the pitch that was set; check it") };
    let heard_hz = pitch::find(&spectrum.peaks(), None).ok()?.model.f0_hz;
    let is_partial = |n: f64| cents(named.model.f0_hz, n * heard_hz).abs() < SAME_NOTE_CENTS;
    [2.0, 3.0, 4.0].into_iter().any(is_partial).then_some(
        "the note seems to lie an octave or more under the one that was named, which makes B too high; \
         guitar and bass sound an octave under their written notes",
    )
}

fn within(segment: Segment, seconds: f64) -> Result<Segment, NoReading> {
    let start_s = segment.start_s.max(0.0);
    if start_s >= seconds {
        return Err(NoReading::OutsideRecording { seconds });
    }
    Ok(Segment { start_s, end_s: segment.end_s.min(seconds).clamp(start_s, start_s + LONGEST_NOTE_S) })
}

/// The loudest note, unless the chosen segment lies elsewhere: then the segment is the note.
fn note_around(chosen: Option<Segment>, samples: &[f32], rate: f64) -> Result<Segment, NoReading> {
    let loudest = segment::loudest_note(samples, rate)?;
    let Some(chosen) = chosen else { return Ok(loudest) };
    require_length(chosen, SHORTEST_SEGMENT_S)?;
    segment::loudest_note(chosen.of(samples, rate), rate)?;
    let middle_s = chosen.start_s.midpoint(chosen.end_s);
    Ok(if (loudest.start_s..loudest.end_s).contains(&middle_s) { loudest } else { chosen })
}

/// The part after the attack, where the pitch has settled. Low notes glide for longer, ring for longer, and need
/// more time to separate a phantom from its partial.
fn sustain(note: Segment, f0_hz: f64) -> Segment {
    const SKIPPED_PERIODS: f64 = 30.0;
    const MEASURED_PERIODS: f64 = 500.0;
    note.after((SKIPPED_PERIODS / f0_hz).clamp(0.02, 0.1), (MEASURED_PERIODS / f0_hz).clamp(0.25, LONGEST_SUSTAIN_S))
}

fn require_length(segment: Segment, needed_s: f64) -> Result<(), NoReading> {
    // A segment of exactly the needed length must not fail by rounding.
    const SLACK_S: f64 = 1e-9;
    let seconds = segment.seconds();
    if seconds + SLACK_S < needed_s { Err(NoReading::TooShort { seconds, needed_s }) } else { Ok(()) }
}

/// Each doubt costs one step.
fn confidence(series: &Series, pfd_b: f64, explained_share: f64, evidence: f64, is_disputed: bool) -> Confidence {
    let (b, uncertainty) = (series.fit.model.b, series.fit.b_uncertainty.unwrap_or(0.0));
    let doubts = [
        (pfd_b - b).abs() > 0.25 * b,
        !series.fit.is_precise(),
        uncertainty > 0.5 * b,
        series.partials.iter().filter(|partial| partial.used).count() < 6,
        explained_share < 0.5,
        evidence < choice::SOLID,
        evidence < choice::SLIGHT,
        is_disputed,
    ];
    match doubts.into_iter().filter(|&doubt| doubt).count() {
        0 => Confidence::High,
        1 => Confidence::Medium,
        _ => Confidence::Low,
    }
}

/// With silence in place of samples that are not numbers.
pub(super) fn finite(samples: &[f32]) -> Cow<'_, [f32]> {
    if samples.iter().all(|sample| sample.is_finite()) {
        Cow::Borrowed(samples)
    } else {
        samples.iter().copied().map(finite_or_silent).collect()
    }
}

/// Of no values, 0.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    let count = values.len();
    if count == 0 {
        return 0.0;
    }
    let (lower, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 { middle } else { middle.midpoint(lower.iter().copied().fold(f64::MIN, f64::max)) }
}
