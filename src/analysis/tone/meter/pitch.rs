//! Which note is sounding: the series that best explains the strongest peaks.
//!
//! Autocorrelation would do for a guitar, but a stiff string's period is smeared, and a piano's lowest notes have
//! no fundamental. Scoring series copes with both, and what a series leaves unexplained shows a chord.

use super::spectrum::{Peak, near, strongest};
use super::{Model, NoReading};
use crate::dsp::pitch::cents;

pub(crate) const LOWEST_F0_HZ: f64 = 20.0;
pub(crate) const HIGHEST_F0_HZ: f64 = 5000.0;
const MOST_PEAKS: usize = 48;
/// −55 dB.
const WEAKEST_PEAK: f64 = 0.0018;
/// Each of this many strongest peaks is tried as each of the first `ANCHOR_NUMBERS` partials.
const ANCHORS: usize = 6;
const ANCHOR_NUMBERS: usize = 12;
/// Peaks count by this power of their amplitude, so that upper partials have a say.
const COMPRESSION: f64 = 0.7;
/// Half the pitch explains all that the pitch does, so a series must explain 2^this times more to win from below.
const HEIGHT_PREFERENCE: f64 = 0.3;
/// How far a note that the user names may be out of tune.
const NAMED_NOTE_CENTS: f64 = 80.0;
/// A second series with these shares of the weight and of the power is a second note. Strings that ring in
/// sympathy, and the knock of a high note, make many peaks but little power.
const SECOND_NOTE_SHARE: f64 = 0.1;
const SECOND_NOTE_POWER: f64 = 0.04;
/// A series that explains less of both is chance.
const LEAST_SHARE: f64 = 0.3;
const LEAST_POWER: f64 = 0.7;
const LEAST_NAMED_SHARE: f64 = 0.08;

/// A rough series, and how well it accounts for the sound.
#[derive(Debug, Clone)]
pub(super) struct Pitch {
    pub model: Model,
    /// The peaks that it explains, with their partial numbers.
    pub members: Vec<(usize, Peak)>,
    /// Their share of the weight of all strong peaks.
    pub share: f64,
}

/// The one note among `peaks`, or the one near `named_hz`.
pub(super) fn find(peaks: &[Peak], named_hz: Option<f64>) -> Result<Pitch, NoReading> {
    let peaks = principal(peaks);
    let total: f64 = peaks.iter().map(weight).sum();
    let pitch = best_series(&peaks, total, named_hz);
    if named_hz.is_some() && !peaks.is_empty() {
        let is_there = |pitch: &Pitch| pitch.has(1) || (pitch.has(2) && pitch.has(3)) || (pitch.has(3) && pitch.has(4));
        return pitch.filter(|pitch| pitch.share > LEAST_NAMED_SHARE && is_there(pitch)).ok_or(NoReading::NotThatNote);
    }
    let pitch = pitch.ok_or(NoReading::Noise)?;
    let others: Vec<Peak> = peaks.iter().filter(|peak| !pitch.accounts_for(peak)).copied().collect();
    let second = best_series(&others, total, None);
    let power_share = |series: &Pitch| power(series.members.iter().map(|member| &member.1)) / power(&peaks);
    let is_loud_note = |second: &Pitch| second.is_a_note() && power_share(second) > SECOND_NOTE_POWER;
    if second.as_ref().is_some_and(is_loud_note) || pitch.is_common_root() {
        Err(NoReading::Chord)
    } else if pitch.share < LEAST_SHARE && power_share(&pitch) < LEAST_POWER {
        Err(NoReading::Noise)
    } else {
        Ok(pitch)
    }
}

fn power<'a>(peaks: impl IntoIterator<Item = &'a Peak>) -> f64 {
    peaks.into_iter().map(|peak| peak.amplitude.powi(2)).sum()
}

impl Pitch {
    fn has(&self, n: usize) -> bool {
        self.members.iter().any(|member| member.0 == n)
    }

    /// Whether `peak` is a partial of this series or a phantom of it.
    fn accounts_for(&self, peak: &Peak) -> bool {
        let n = self.model.number_at(peak.hz).round().max(1.0) as usize;
        let is_near = |hz: f64| (peak.hz - hz).abs() < tolerance_hz(self.model, hz);
        is_near(self.model.hz(n)) || (n..n + 2).any(|n| n > 1 && is_near(self.model.phantom_hz(n)))
    }

    fn is_a_note(&self) -> bool {
        self.share > SECOND_NOTE_SHARE && (1..=5).filter(|&n| self.has(n)).count() >= 3
    }

    /// The notes of a consonant chord are partials 2, 3, 4, 5… of a root that nobody plays. Their own partials
    /// never land on that root's 1st, 7th, 11th or 13th.
    fn is_common_root(&self) -> bool {
        let reaches_past_seven = self.members.iter().any(|member| member.0 > 7);
        reaches_past_seven && !self.has(1) && [7, 11, 13].into_iter().filter(|&n| self.has(n)).count() < 2
    }
}

/// The strongest peaks, one for each cluster, strongest first.
fn principal(peaks: &[Peak]) -> Vec<Peak> {
    const CLUSTER_HZ: f64 = 8.0;
    const CLUSTER_SHARE: f64 = 0.008;
    let least = WEAKEST_PEAK * strongest(peaks).map_or(0.0, |peak| peak.amplitude);
    let leads = |peak: &Peak| strongest(near(peaks, peak.hz, CLUSTER_HZ.max(CLUSTER_SHARE * peak.hz))) == Some(peak);
    let mut principal: Vec<Peak> = peaks.iter().filter(|peak| peak.amplitude > least && leads(peak)).copied().collect();
    principal.sort_by(|a, b| b.amplitude.total_cmp(&a.amplitude));
    principal.truncate(MOST_PEAKS);
    principal
}

fn weight(peak: &Peak) -> f64 {
    peak.amplitude.powf(COMPRESSION)
}

/// 20 cents, but never so much of the spacing that any peak would fit.
fn tolerance_hz(model: Model, hz: f64) -> f64 {
    (1.0 + 0.012 * hz).min(0.12 * model.f0_hz)
}

fn best_series(peaks: &[Peak], total: f64, named_hz: Option<f64>) -> Option<Pitch> {
    const B_STEP: f64 = 1.15;
    let weights: Vec<f64> = peaks.iter().map(weight).collect();
    let is_allowed = |f0_hz: f64| match named_hz {
        Some(named_hz) => cents(f0_hz, named_hz).abs() < NAMED_NOTE_CENTS,
        None => (LOWEST_F0_HZ..HIGHEST_F0_HZ).contains(&f0_hz),
    };
    let anchors = &peaks[..if named_hz.is_some() { peaks.len() } else { peaks.len().min(ANCHORS) }];
    let (_, model) = anchors
        .iter()
        .flat_map(|anchor| (1..=ANCHOR_NUMBERS).map(move |n| (anchor.hz, n)))
        .flat_map(|(hz, n)| Model::through(hz, n, B_STEP))
        .filter(|model| is_allowed(model.f0_hz))
        .map(|model| {
            let explained: f64 = members(model, peaks).map(|(_, i, closeness)| closeness * weights[i]).sum();
            (explained * model.hz(1).powf(HEIGHT_PREFERENCE), model)
        })
        .reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    let members: Vec<(usize, Peak)> = members(model, peaks).map(|(n, i, _)| (n, peaks[i])).collect();
    let share = members.iter().map(|(_, peak)| weight(peak)).sum::<f64>() / total;
    Some(Pitch { model, members, share })
}

/// The partial number, index and closeness (1 at best) of each peak that lies on the series.
fn members(model: Model, peaks: &[Peak]) -> impl Iterator<Item = (usize, usize, f64)> {
    peaks.iter().enumerate().filter_map(move |(i, peak)| {
        let n = ((model.number_at(peak.hz) + 0.5) as usize).max(1);
        let miss = (peak.hz - model.hz(n)) / tolerance_hz(model, peak.hz);
        (miss.abs() < 1.0).then_some((n, i, 1.0 - miss * miss))
    })
}
