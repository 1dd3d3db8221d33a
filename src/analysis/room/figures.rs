//! The decay times and clarity of ISO 3382, each given only where the measurement supports it.

use serde::Serialize;

use super::decay::{BROADBAND_BLOCK, Decay};
use super::filters::{octave, octave_delay, octave_width_hz};
use super::response::Response;
use super::statistics::mean;
use super::take::Clap;
use super::time_base::{RATE, samples_in};
use crate::analysis::{Cancelled, Progress};

const OCTAVES_HZ: [u16; 8] = [63, 125, 250, 500, 1000, 2000, 4000, 8000];
/// The standard keeps the end of each fit this far above the noise.
const HEADROOM_DB: f64 = 10.0;
/// A room's decay keeps its slope or slows down. One that takes under this share of its early time has been edited.
const FADED_LATE_SHARE: f64 = 0.75;
/// Under this product of bandwidth and decay time, the filter's own ringing is a large part of what is measured.
const MIN_BANDWIDTH_TIME: f64 = 8.0;
/// What ISO 3382-2 is reported to ask of filters that run forwards. Under it, ours lengthen EDT by over 7%.
const TRUSTED_BANDWIDTH_TIME: f32 = 16.0;

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub(crate) struct Figures {
    pub(crate) edt_s: Option<f32>,
    pub(crate) t20_s: Option<f32>,
    pub(crate) t30_s: Option<f32>,
    pub(crate) c50_db: Option<f32>,
    pub(crate) c80_db: Option<f32>,
    /// How far the decay curve falls before it meets the noise.
    pub(crate) range_db: Option<f32>,
    /// Why the first missing figure is missing, or why the times are in doubt.
    pub(crate) reason: Option<String>,
    /// What speaks against figures that are given all the same.
    pub(crate) warning: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Octave {
    /// The nominal centre.
    pub(crate) hz: u16,
    /// The band's filter lengthens a time that is no longer than this.
    pub(crate) trusted_over_s: f32,
    #[serde(flatten)]
    pub(crate) figures: Figures,
}

impl Octave {
    fn new(hz: u16, mut figures: Figures) -> Self {
        let trusted_over_s = TRUSTED_BANDWIDTH_TIME / octave_width_hz(hz.into());
        let times = [("EDT", figures.edt_s), ("T20", figures.t20_s), ("T30", figures.t30_s)];
        let short = times.into_iter().filter(|(_, time)| time.is_some_and(|seconds| seconds <= trusted_over_s));
        let names = short.map(|(name, _)| name).collect::<Vec<_>>().join(", ");
        figures.warning = (!names.is_empty())
            .then(|| format!("the band's filter lengthens times under {trusted_over_s:.2} s ({names})"));
        Self { hz, trusted_over_s, figures }
    }

    /// What to write after one of its decay times.
    pub(crate) fn mark(&self, seconds: Option<f32>) -> Option<char> {
        seconds.filter(|&seconds| seconds <= self.trusted_over_s).map(|_| '?')
    }
}

impl Figures {
    pub(crate) fn missing(reason: impl ToString) -> Self {
        Self { reason: Some(reason.to_string()), ..Self::default() }
    }

    /// Each figure's mean over the claps that give it.
    pub(super) fn averaged(claps: &[Self]) -> Self {
        let mean = |figure: fn(&Self) -> Option<f32>| {
            let values: Vec<f32> = claps.iter().filter_map(figure).collect();
            (!values.is_empty()).then(|| mean(&values) as f32)
        };
        let given =
            |clap: &&Self| [clap.edt_s, clap.t20_s, clap.t30_s, clap.c50_db, clap.c80_db].iter().flatten().count();
        let fullest = claps.iter().max_by_key(given).cloned().unwrap_or_default();
        Self {
            edt_s: mean(|clap| clap.edt_s),
            t20_s: mean(|clap| clap.t20_s),
            t30_s: mean(|clap| clap.t30_s),
            c50_db: mean(|clap| clap.c50_db),
            c80_db: mean(|clap| clap.c80_db),
            range_db: claps.iter().filter_map(|clap| clap.range_db).reduce(f32::max),
            ..fullest
        }
    }

    pub(super) fn broadband(decay: &Decay, response: &Response) -> Self {
        let mut figures = Self::new(decay, response, 0.0, 0);
        if let (Some(_), Some(early_s), Some(late_s)) =
            (figures.t30_s, decay.time_s(-5.0, -15.0), decay.time_s(-25.0, -35.0))
            && late_s < FADED_LATE_SHARE * early_s
        {
            figures.reason.get_or_insert("the decay steepens, as if faded out, so T20 and T30 may be too short".into());
        }
        Self { warning: response.clipping.map(|clipping| clipping.warning().into()), ..figures }
    }

    /// `shortest_s` and `delay` come from the filter that the decay was measured through.
    fn new(decay: &Decay, response: &Response, shortest_s: f64, delay: usize) -> Self {
        let range_db = decay.range_db();
        let check_range = |name: &str, needed_db: f64| {
            let shortfall = || format!("{name} needs {needed_db} dB of decay, and there are {} dB", range_db.floor());
            if range_db >= needed_db { Ok(()) } else { Err(shortfall()) }
        };
        let time = |name: &str, from_db: f64, to_db: f64| {
            check_range(name, HEADROOM_DB - to_db)?;
            let seconds = decay.time_s(from_db, to_db).filter(|&seconds| seconds >= shortest_s);
            seconds.ok_or_else(|| format!("{name} is too short to measure in this band"))
        };
        let clarity = |name: &str, milliseconds: f32| {
            check_range(name, 2.0 * HEADROOM_DB)?;
            let clarity_db = decay.clarity_db(samples_in(milliseconds) + delay);
            clarity_db.ok_or_else(|| format!("{name} needs a decay that lasts {milliseconds} ms"))
        };
        let early = |figure: Result<f64, String>| {
            if response.is_heavily_clipped() { Err("EDT, C50 and C80 need an unclipped start".into()) } else { figure }
        };
        // EDT starts a hair under 0 dB, to leave out the flat stretch before the sound has built up.
        let figures = [
            early(time("EDT", -0.1, -10.0)),
            time("T20", -5.0, -25.0),
            time("T30", -5.0, -35.0),
            early(clarity("C50", 50.0)),
            early(clarity("C80", 80.0)),
        ];
        let reason = figures.iter().find_map(|figure| figure.clone().err());
        let [edt_s, t20_s, t30_s, c50_db, c80_db] = figures.map(|figure| figure.ok().map(|value| value as f32));
        Self { edt_s, t20_s, t30_s, c50_db, c80_db, range_db: Some(range_db as f32), reason, warning: None }
    }
}

pub(super) fn by_octave(claps: &[Clap], progress: &Progress) -> Result<Vec<Octave>, Cancelled> {
    let measure = |(index, hz): (usize, u16)| {
        progress.report(index as f32 / OCTAVES_HZ.len() as f32)?;
        let each: Vec<Figures> = claps.iter().map(|clap| in_octave(&clap.response, hz.into())).collect();
        Ok(Octave::new(hz, Figures::averaged(&each)))
    };
    OCTAVES_HZ.into_iter().enumerate().map(measure).collect()
}

fn in_octave(response: &Response, centre_hz: f32) -> Figures {
    let width_hz = octave_width_hz(centre_hz);
    if 2.0 * width_hz > response.nyquist_hz {
        return Figures::missing("the recording's sample rate is too low for this band");
    }
    // A narrow band's level wanders, and needs a longer block to average over.
    let block = ((RATE as f32 / width_hz) as usize).max(BROADBAND_BLOCK);
    match Decay::new(&octave(&response.recorded, centre_hz)[response.decay_start..], block) {
        Some(decay) => {
            Figures::new(&decay, response, MIN_BANDWIDTH_TIME / f64::from(width_hz), octave_delay(centre_hz))
        }
        None => Figures::missing("no decay stands out of the noise in this band"),
    }
}
