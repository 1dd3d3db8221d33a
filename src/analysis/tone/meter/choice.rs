//! Which part of a note to read, and which series in it: the one with most evidence.

use super::fit::{Fit, Fixed};
use super::series::{Search, Series};
use super::spectrum::{Peak, Spectrum, near, strongest};
use super::{MOST_PARTIALS, Model, Segment, pitch};
use crate::analysis::{Cancelled, Progress};

/// The start and length of each further segment, in lengths of the first. The short one catches upper partials that
/// die at once, and the late ones a string that has stopped buzzing.
const FURTHER_SEGMENTS: [(f64, f64); 10] = [
    (0.0, 0.5),
    (0.25, 1.0),
    (0.5, 1.0),
    (0.75, 1.0),
    (1.0, 1.0),
    (1.5, 1.0),
    (2.0, 1.0),
    (3.0, 1.0),
    (4.5, 1.0),
    (7.0, 1.0),
];
const LATEST_START_S: f64 = 4.0;
/// A segment under this share of the first is a last resort: it resolves less, and an early one is sharp from the pluck.
const SHORT: f64 = 0.6;
/// With this much evidence in the first segment, no other is tried.
const CONCLUSIVE: f64 = 10.0;
/// Chance seldom gives a series this much.
pub(super) const SOLID: f64 = 3.0;
/// Less than this is no evidence at all.
pub(super) const SLIGHT: f64 = 1.0;
/// A faint series is the best of thousands by this very measure, so it starts with this much less.
const SEARCH_HANDICAP: f64 = 2.0;
/// Two values of B within this ratio are readings of the same series.
const SAME_SERIES: f64 = 1.25;
/// The sum tones of a series form one of their own, with a quarter of its B.
const SUM_TONE_RATIOS: std::ops::Range<f64> = 3.0..5.3;
/// The lowest partials are the string's own however it buzzes.
const SURE_PARTIALS: usize = 3;

/// One segment's spectrum, with the note's pitch in it.
pub(super) struct View {
    pub segment: Segment,
    pub spectrum: Spectrum,
    pub peaks: Vec<Peak>,
    pitch: pitch::Pitch,
}

/// One series in one view.
#[derive(Clone, Copy)]
struct Reading {
    view: usize,
    model: Model,
    is_faint: bool,
    evidence: f64,
    is_precise: bool,
}

pub(super) struct Choice {
    pub view: View,
    /// The series, where it is a faint one that the usual search passes over.
    faint: Option<Model>,
    /// Another series has at least half as much evidence.
    pub is_disputed: bool,
}

impl View {
    pub(super) fn new(segment: Segment, spectrum: Spectrum, pitch: pitch::Pitch) -> Self {
        Self { segment, peaks: spectrum.peaks(), spectrum, pitch }
    }

    /// A note's pitch sinks as it decays, so it is found afresh. `None` if the note has gone.
    fn of_same_note(&self, segment: Segment, spectrum: Spectrum) -> Option<Self> {
        let peaks = spectrum.peaks();
        let pitch = pitch::find(&peaks, Some(self.pitch.model.f0_hz)).ok()?;
        Some(Self { segment, spectrum, peaks, pitch })
    }

    fn search(&self, is_faint: bool) -> Search<'_> {
        let (spectrum, peaks) = (&self.spectrum, &self.peaks);
        Search { spectrum, peaks, fixed: Fixed::default(), most_partials: MOST_PARTIALS, is_faint }
    }

    /// The series of the loudest peaks, and the clearest other one between the harmonics.
    fn readings(&self, view: usize) -> impl Iterator<Item = Reading> + use<> {
        let read = |is_faint: bool, candidates: &[Model]| {
            let search = self.search(is_faint);
            let fit @ Fit { model, .. } = search.series_from(candidates)?.fit;
            let handicap = if is_faint { SEARCH_HANDICAP } else { 0.0 };
            Some(Reading {
                view,
                model,
                is_faint,
                evidence: search.evidence(model) - handicap,
                is_precise: fit.is_precise(),
            })
        };
        let search = self.search(false);
        let mut candidates = search.candidates(&self.pitch);
        let loud = read(false, &candidates);
        let lowest: Vec<(usize, f64)> = (self.pitch.members.iter().filter(|(n, _)| *n <= SURE_PARTIALS))
            .filter_map(|&(n, rough)| {
                Some((n, strongest(near(&self.peaks, rough.hz, search.reach_hz(self.pitch.model, rough.hz)))?.hz))
            })
            .collect();
        let is_rival = |model: &Model| {
            loud.is_none_or(|loud| !is_same(loud.model, *model))
                && lowest.iter().all(|&(n, hz)| (model.hz(n) - hz).abs() < search.reach_hz(*model, hz))
        };
        candidates.retain(is_rival);
        let faint = read(true, &candidates).filter(|faint| is_rival(&faint.model) && faint.evidence >= SLIGHT);
        loud.into_iter().chain(faint)
    }
}

impl Choice {
    /// The chosen series, fitted around what the user has set.
    pub(super) fn series(&self, fixed: Fixed, most_partials: usize) -> Option<(Search<'_>, Series)> {
        let search = Search { fixed, most_partials, ..self.view.search(self.faint.is_some()) };
        let candidates =
            self.faint.map_or_else(|| search.candidates(&self.view.pitch), |model| vec![fixed.applied_to(model)]);
        Some((search, search.series_from(&candidates)?))
    }
}

pub(super) fn is_same(first: Model, second: Model) -> bool {
    first.b.max(second.b) <= SAME_SERIES * first.b.min(second.b)
}

/// The segments of `note` to try after `first`. None is under half as long, or under `shortest_s`.
pub(super) fn further_segments(first: Segment, note: Segment, shortest_s: f64) -> Vec<Segment> {
    let segment = |(delay, length): (f64, f64)| {
        let start_s = first.start_s + delay * first.seconds();
        Segment { start_s, end_s: note.end_s.min(start_s + length * first.seconds()) }
    };
    let is_usable = |segment: &Segment| {
        segment.seconds() >= shortest_s.max(0.49 * first.seconds()) && segment.start_s < note.start_s + LATEST_START_S
    };
    FURTHER_SEGMENTS.map(segment).into_iter().filter(is_usable).collect()
}

/// Without evidence for anything else, it is the loudest series of `first`.
pub(super) fn choose(
    first: View,
    further: &[Segment],
    spectrum_of: impl Fn(Segment) -> Spectrum,
    progress: &Progress,
) -> Result<Choice, Cancelled> {
    let mut readings: Vec<Reading> = first.readings(0).collect();
    let mut views = vec![first];
    if !matches!(readings[..], [Reading { is_faint: false, evidence: CONCLUSIVE.., .. }]) {
        for (index, &segment) in further.iter().enumerate() {
            progress.report(index as f32 / further.len() as f32)?;
            if let Some(view) = views[0].of_same_note(segment, spectrum_of(segment)) {
                readings.extend(view.readings(views.len()));
                views.push(view);
            }
        }
    }
    let (best, is_disputed) =
        verdict(&readings, |view| views[view].segment.seconds() < SHORT * views[0].segment.seconds());
    Ok(Choice {
        view: views.swap_remove(best.map_or(0, |best| best.view)),
        faint: best.filter(|best| best.is_faint).map(|best| best.model),
        is_disputed,
    })
}

/// The reading to give, and whether another series disputes it.
fn verdict(readings: &[Reading], is_short: impl Fn(usize) -> bool) -> (Option<Reading>, bool) {
    let alike = |model: Model| readings.iter().filter(move |other| is_same(other.model, model));
    let support = |reading: &Reading| alike(reading.model).map(|other| other.evidence).sum::<f64>();
    let is_sum_tones = |reading: &Reading| {
        let is_source = |other: &&Reading| SUM_TONE_RATIOS.contains(&(other.model.b / reading.model.b));
        readings
            .iter()
            .filter(is_source)
            .any(|source| source.evidence >= SOLID && support(source) >= support(reading) / 4.0)
    };
    let series: Vec<&Reading> = readings.iter().filter(|reading| !is_sum_tones(reading)).collect();
    let leader = series.iter().max_by(|a, b| support(a).total_cmp(&support(b)));
    let Some(leader) = leader.filter(|leader| support(leader) >= 2.0 * SLIGHT) else { return (None, false) };
    // Of equals, the earliest has the most partials, and the pitch that the player heard.
    let most = alike(leader.model).map(|reading| reading.evidence).fold(0.0, f64::max);
    let good = alike(leader.model).filter(|reading| reading.evidence >= SOLID.min(most / 2.0));
    let best = good.min_by_key(|reading| (is_short(reading.view), !reading.is_precise, reading.is_faint)).copied();
    let is_disputed =
        series.iter().any(|other| !is_same(other.model, leader.model) && support(other) >= support(leader) / 2.0);
    (best, is_disputed)
}
