//! Finds the claps in a take: the channel that holds them, and those that agree on the room.

use std::cmp::Ordering;
use std::ops::Range;

use super::clipping::Clipping;
use super::decay::{BROADBAND_BLOCK, Decay};
use super::figures::Figures;
use super::response::Response;
use super::screening::{self, NoResponse};
use super::statistics::largest;
use super::{RoomError, sounds};
use crate::analysis::Progress;
use crate::analysis::offset::without_offset;

/// Later sounds are not looked at.
const MOST_SOUNDS: usize = 16;
/// A channel 30 dB under the loudest is an unused input, which holds crosstalk at most.
const UNUSED_LEVEL: f32 = 0.03;
/// Claps in one room decay in times within this ratio. A knock or a cough seldom does.
const SAME_ROOM: f32 = 1.4;

/// One sound that decays as a room does.
pub(super) struct Clap {
    /// In the recording, at its own rate.
    pub(super) span: Range<usize>,
    pub(super) response: Response,
    /// From `response.decay_start`.
    pub(super) decay: Decay,
    pub(super) figures: Figures,
}

impl Clap {
    fn new(samples: &[f32], span: Range<usize>, rate: u32) -> Result<Self, NoResponse> {
        let response = Response::new(&samples[span.clone()], rate)?;
        if screening::is_pitched(&response.samples[response.onset..]) {
            return Err(NoResponse::Pitched);
        }
        let decay_from = |start: usize| Decay::new(&response.samples[start..], BROADBAND_BLOCK);
        let mut decay = decay_from(response.onset).ok_or(NoResponse::NoDecay)?;
        if response.is_heavily_clipped() {
            decay = decay_from(response.decay_start).ok_or(NoResponse::Clipped)?;
        }
        Ok(Self { span, figures: Figures::broadband(&decay, &response), response, decay })
    }

    pub(super) fn direct_s(&self, rate: u32) -> f64 {
        self.span.start as f64 / f64::from(rate) + self.response.direct_s()
    }

    fn decay_s(&self) -> Option<f32> {
        self.figures.t20_s.or(self.figures.edt_s)
    }

    fn agrees_with(&self, other: &Self) -> bool {
        self.decay_s().zip(other.decay_s()).is_some_and(|(own, other)| own.max(other) <= SAME_ROOM * own.min(other))
    }

    fn by_range(&self, other: &Self) -> Ordering {
        self.decay.range_db().total_cmp(&other.decay.range_db())
    }

    /// Lower is cleaner.
    fn damage(&self) -> u8 {
        match self.response.clipping {
            None => 0,
            Some(Clipping::Light) => 1,
            Some(Clipping::Heavy { .. }) => 2,
        }
    }
}

pub(super) struct Take {
    pub(super) channel: usize,
    /// Whether each channel is connected to anything.
    pub(super) is_used: Vec<bool>,
    /// In order of time, and never none.
    pub(super) claps: Vec<Clap>,
    /// The loud sounds that are not among `claps`.
    pub(super) left_out: usize,
}

impl Take {
    /// Of the first channel that holds a response.
    pub(super) fn new(channels: &[impl AsRef<[f32]>], rate: u32, progress: &Progress) -> Result<Self, RoomError> {
        let centred = |channel: usize| without_offset(channels[channel].as_ref(), rate.into());
        let peaks: Vec<f32> = (0..channels.len()).map(|channel| largest(&centred(channel))).collect();
        let is_used: Vec<bool> = peaks.iter().map(|&peak| peak >= UNUSED_LEVEL * largest(&peaks)).collect();
        let mut order: Vec<usize> = (0..channels.len()).collect();
        order.sort_by_key(|&channel| !is_used[channel]);

        let mut reasons = vec![NoResponse::Silent; channels.len()];
        for (tried, channel) in order.into_iter().enumerate() {
            let [from, to] = [tried, tried + 1].map(|tried| tried as f32 / channels.len() as f32);
            match claps(&centred(channel), rate, &progress.part(from, to)) {
                Ok((claps, left_out)) => return Ok(Self { channel, is_used, claps, left_out }),
                Err(RoomError::NoResponse(reason)) => reasons[channel] = reason,
                Err(cancelled) => return Err(cancelled),
            }
        }
        // An idle channel's silence or hiss says least about what went wrong.
        let telling = reasons.iter().find(|reason| !matches!(reason, NoResponse::Silent | NoResponse::NoDecay));
        Err(telling.or(reasons.first()).copied().unwrap_or(NoResponse::Silent).into())
    }

    /// The clap that stands furthest out of the noise.
    pub(super) fn clearest(&self) -> &Clap {
        self.claps.iter().max_by(|a, b| a.by_range(b)).expect("there is a clap")
    }
}

/// The claps to measure, and how many loud sounds are left out.
fn claps(samples: &[f32], rate: u32, progress: &Progress) -> Result<(Vec<Clap>, usize), RoomError> {
    let spans = sounds::loud_sounds(samples, rate);
    if let [span] = &spans[..] {
        return Ok((vec![Clap::new(samples, span.clone(), rate)?], 0));
    }
    if spans.is_empty() {
        return Err(NoResponse::TooShort.into());
    }
    let (tried, mut found, mut refusals) = (spans.len().min(MOST_SOUNDS), Vec::new(), Vec::new());
    for (index, span) in spans.iter().take(tried).enumerate() {
        progress.report(index as f32 / tried as f32)?;
        match Clap::new(samples, span.clone(), rate) {
            Ok(clap) => found.push(clap),
            Err(cause) => refusals.push(cause),
        }
    }
    let company = |clap: &Clap| found.iter().filter(|other| clap.agrees_with(other)).count();
    // Of two sounds that disagree, the clap is the one that fills the room with more energy.
    let energy = |clap: &Clap| samples[clap.span.clone()].iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>();
    let typical = found.iter().max_by(|a, b| company(a).cmp(&company(b)).then(energy(a).total_cmp(&energy(b))));
    let Some(typical) = typical.filter(|typical| 2 * company(typical) >= tried) else {
        return Ok((vec![clearest_of_poor(found, &refusals)?], spans.len() - 1));
    };
    let agrees: Vec<bool> = found.iter().map(|clap| clap.agrees_with(typical)).collect();
    let mut claps: Vec<Clap> =
        found.into_iter().zip(agrees).filter_map(|(clap, agrees)| agrees.then_some(clap)).collect();
    let least_damage = claps.iter().map(Clap::damage).min();
    claps.retain(|clap| Some(clap.damage()) == least_damage);
    let left_out = spans.len() - claps.len();
    Ok((claps, left_out))
}

/// Where too few sounds agree on a decay time: the cause that most are refused for, or the clearest clap if most are
/// too poor to have a time. Its figures then say what is missing.
fn clearest_of_poor(found: Vec<Clap>, refusals: &[NoResponse]) -> Result<Clap, NoResponse> {
    let tried = found.len() + refusals.len();
    let count = |cause: NoResponse| refusals.iter().filter(|&&other| other == cause).count();
    if let Some(&cause) = refusals.iter().find(|&&cause| 2 * count(cause) > tried) {
        return Err(cause);
    }
    let untimed = found.iter().filter(|clap| clap.decay_s().is_none()).count();
    let are_poor = untimed > 0 && 2 * (untimed + count(NoResponse::NoDecay) + count(NoResponse::Clipped)) > tried;
    found.into_iter().max_by(Clap::by_range).filter(|_| are_poor).ok_or(NoResponse::Swells)
}
