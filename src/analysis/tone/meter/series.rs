//! Finding the partials: a search over f0 and B, then a climb that picks every partial afresh at each step.

use super::evidence::{self, clearing_hz};
use super::fit::{self, Fit, Fixed};
use super::pitch::Pitch;
use super::spectrum::{Peak, Spectrum, indices_near, near, strongest};
use super::{Model, Partial, Phantom};
use crate::dsp::level::db_from_power;

/// A partial's band reaches this share of f0 to each side.
pub(super) const BAND: f64 = 0.4;
/// A band whose M2M is lower holds no partial.
const LEAST_PROMINENCE: f64 = 5.0;
/// The search scores this many partials, and the climb starts from them.
const SEARCHED_PARTIALS: usize = 24;
/// How far a real partial strays from the model, as a share of its frequency: about 3 cents.
const USUAL_MISS: f64 = 0.0017;
/// The climb ends after this many missing partials in a row.
pub(super) const LONGEST_GAP: usize = 5;
const LOUDNESS_EXPONENT: f64 = 0.3;
/// A magnetic pickup adds a long run of faint exact harmonics. Every series gets most of the credit for them, or
/// they would outvote a dull string's few true partials and give a B of 0.
const HARMONIC_CREDIT: f64 = 0.9;
/// A partial's least amplitude against the strongest peak of its band. Past a gap the series may have ended, and
/// any faint peak near the prediction would prolong it, so more is asked there.
const LEAST_OF_LEADER: f64 = 0.1;
const LEAST_OF_LEADER_PAST_A_GAP: f64 = 0.5;

/// The peaks of one spectrum, and what they are searched with.
#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub spectrum: &'a Spectrum,
    pub peaks: &'a [Peak],
    pub fixed: Fixed,
    pub most_partials: usize,
    /// Look only between the exact harmonics, for a series that may be far fainter than they are.
    pub is_faint: bool,
}

pub(super) struct Series {
    pub fit: Fit,
    pub partials: Vec<Partial>,
}

/// The M2M gate: whether anything stands out of the band of partial `n`.
pub(super) fn passes_gate(spectrum: &Spectrum, model: Model, n: usize) -> bool {
    spectrum.prominence(model.hz(n), BAND * model.f0_hz) >= LEAST_PROMINENCE
}

/// Of equals, the first.
fn best_by(candidates: &[Model], score: impl Fn(&Model) -> f64) -> Option<Model> {
    let scored = candidates.iter().map(|model| (score(model), *model));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, model)| model)
}

impl Search<'_> {
    /// Series close to `pitch`, through each of its strongest low partials.
    pub(super) fn candidates(&self, pitch: &Pitch) -> Vec<Model> {
        const ANCHORS: usize = 6;
        const HIGHEST_ANCHOR: usize = 12;
        const B_STEP: f64 = 1.02;
        let anchors = pitch.members.iter().filter(|(n, _)| *n <= HIGHEST_ANCHOR).take(ANCHORS);
        anchors
            .flat_map(|&(n, rough)| {
                let peak = strongest(near(self.peaks, rough.hz, self.reach_hz(pitch.model, rough.hz)));
                Model::through(peak.unwrap_or(&rough).hz, n, B_STEP)
            })
            .map(|model| self.fixed.applied_to(model))
            .collect()
    }

    /// The series that grows from the best of `candidates`. No single wrong peak can mislead this choice, as it can a
    /// greedy climb.
    pub(super) fn series_from(&self, candidates: &[Model]) -> Option<Series> {
        let best = || if self.is_faint { self.clearest_of(candidates) } else { self.loudest_of(candidates) };
        self.climb(self.fixed.model().or_else(best)?)
    }

    /// See [`evidence::weigh`].
    pub(super) fn evidence(&self, model: Model) -> f64 {
        evidence::weigh(self.spectrum, self.peaks, model, self.most_partials)
    }

    fn clearest_of(&self, candidates: &[Model]) -> Option<Model> {
        let count = SEARCHED_PARTIALS.min(self.most_partials);
        best_by(candidates, |&model| evidence::weigh(self.spectrum, self.peaks, model, count))
    }

    fn loudest_of(&self, candidates: &[Model]) -> Option<Model> {
        let f0_hz = candidates.first()?.f0_hz;
        let top = strongest(self.peaks)?.amplitude;
        // A peak counts most when it leads its band and is loud.
        let salience: Vec<f64> = self
            .peaks
            .iter()
            .map(|peak| {
                let leader = strongest(near(self.peaks, peak.hz, BAND * f0_hz)).unwrap_or(peak);
                (peak.amplitude / leader.amplitude).sqrt() * (peak.amplitude / top).powf(LOUDNESS_EXPONENT)
            })
            .collect();
        let score = |model: &Model| -> f64 {
            let at = |hz: f64| {
                let close = indices_near(self.peaks, hz, self.reach_hz(*model, hz));
                close.map(|i| salience[i] * self.closeness(*model, hz, &self.peaks[i])).fold(0.0, f64::max)
            };
            let credit = |n: usize| at(model.hz(n)).max(HARMONIC_CREDIT * at(n as f64 * model.hz(1)));
            (1..=SEARCHED_PARTIALS.min(self.most_partials)).map(credit).sum()
        };
        best_by(candidates, score)
    }

    /// Follows the series up from `start`. `None` if too few partials stand out to fit it.
    fn climb(&self, start: Model) -> Option<Series> {
        let mut count = SEARCHED_PARTIALS.min(self.most_partials);
        let mut series = self.refit(start, count)?;
        loop {
            let highest = series.partials.iter().rfind(|partial| partial.used).map_or(0, |partial| partial.n);
            if count == self.most_partials || highest + LONGEST_GAP <= count {
                return self.refit(series.fit.model, count).or(Some(series));
            }
            count = (count + count / 4).min(self.most_partials);
            series = self.refit(series.fit.model, count)?;
        }
    }

    /// Picks the first `count` partials by `model`, and fits a new model to them.
    fn refit(&self, model: Model, count: usize) -> Option<Series> {
        let mut picks: Vec<(usize, Peak)> = Vec::new();
        for n in 1..=count {
            let missing = n - 1 - picks.last().map_or(0, |pick| pick.0);
            if missing >= LONGEST_GAP {
                break;
            }
            let least = if missing < 2 { LEAST_OF_LEADER } else { LEAST_OF_LEADER_PAST_A_GAP };
            picks.extend(self.pick(model, n, least).map(|peak| (n, peak)));
        }
        let (fit, used) = fit::robustly(&picks, self.fixed)?;
        let partials = picks.iter().zip(used).map(|(&(n, peak), used)| Partial {
            n,
            hz: peak.hz,
            db: db_from_power(peak.amplitude.powi(2)),
            prominence: self.spectrum.prominence(model.hz(n), BAND * model.f0_hz),
            used,
        });
        Some(Series { fit, partials: partials.collect() })
    }

    fn pick(&self, model: Model, n: usize, least_of_leader: f64) -> Option<Peak> {
        let hz = model.hz(n);
        let clearing_hz = clearing_hz(self.spectrum, model, n).filter(|_| self.is_faint);
        let band = near(self.peaks, hz, clearing_hz.unwrap_or(BAND * model.f0_hz));
        let least = least_of_leader * strongest(band)?.amplitude;
        let merit = |peak: &Peak| peak.amplitude * self.closeness(model, hz, peak);
        let best = |with_phantoms: bool| {
            near(band, hz, self.reach_hz(model, hz))
                .iter()
                .filter(|peak| peak.amplitude >= least && (with_phantoms || !self.is_phantom(model, n, peak)))
                .max_by(|a, b| merit(a).total_cmp(&merit(b)))
        };
        // A lone peak at the phantom's place may be the partial, where partials stray by as much as the gap.
        let may_stray = n > 1 && hz - model.phantom_hz(n) < 2.0 * self.usual_miss_hz(model, hz);
        best(false).or_else(|| best(may_stray)).filter(|_| passes_gate(self.spectrum, model, n)).copied()
    }

    /// Whether `peak` is the sum tone under partial `n`. Where the window cannot separate the two, nothing is.
    fn is_phantom(&self, model: Model, n: usize, peak: &Peak) -> bool {
        if n < 2 {
            return false;
        }
        let hz = model.phantom_hz(n);
        let gap = model.hz(n) - hz;
        gap > self.spectrum.resolution_hz() && (peak.hz - hz).abs() < (gap / 2.0).min(self.usual_miss_hz(model, hz))
    }

    pub(super) fn phantoms(&self, series: &Series) -> Vec<Phantom> {
        let model = series.fit.model;
        (2..=series.partials.last().map_or(0, |partial| partial.n))
            .filter_map(|n| {
                let hz = model.phantom_hz(n);
                let peak = strongest(near(self.peaks, hz, self.usual_miss_hz(model, hz)))?;
                let is_partial = series.partials.iter().any(|partial| partial.hz == peak.hz);
                let db = db_from_power(peak.amplitude.powi(2));
                (!is_partial && self.is_phantom(model, n, peak)).then_some(Phantom { n, hz: peak.hz, db })
            })
            .collect()
    }

    fn usual_miss_hz(&self, model: Model, hz: f64) -> f64 {
        (USUAL_MISS * hz).min(0.05 * model.f0_hz) + 0.5 * self.spectrum.bin_hz
    }

    pub(super) fn reach_hz(&self, model: Model, hz: f64) -> f64 {
        (3.0 * self.usual_miss_hz(model, hz)).min(BAND * model.f0_hz)
    }

    fn closeness(&self, model: Model, hz: f64, peak: &Peak) -> f64 {
        1.0 / (1.0 + ((peak.hz - hz) / self.usual_miss_hz(model, hz)).powi(2))
    }
}
