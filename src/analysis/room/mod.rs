//! What a room's impulse response holds: the figures of ISO 3382, and Pavlović's multifractal analysis.

mod boundary;
mod clipping;
mod decay;
mod figures;
mod filters;
mod holder;
mod large_deviation;
mod reflections;
mod response;
mod screening;
mod sounds;
mod statistics;
mod take;
#[cfg(test)]
mod tests;
mod time_base;

use std::ops::Range;

pub(crate) use boundary::Boundary;
pub(crate) use figures::{Figures, Octave};
pub(crate) use holder::Measure;
pub(crate) use large_deviation::{Descriptors, Form, Multifractal};
pub(crate) use reflections::{Detector, Reflection};
pub(crate) use screening::NoResponse;

use self::take::{Clap, Take};
use self::time_base::samples_in;
use super::{Cancelled, Progress};

/// Far longer than any response, so that a song gets a reason and not an error.
pub(crate) const MAX_FILE_SECONDS: f64 = 20.0 * 60.0;
/// Where no boundary is found, the response is divided as for C80.
const CUSTOMARY_BOUNDARY_MS: f32 = 80.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) detector: Detector,
    /// `None` for the one that suits the detector.
    pub(crate) measure: Option<Measure>,
    pub(crate) form: Form,
}

/// Times count from the direct sound unless they say otherwise.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Room {
    /// The channel that was measured, from 0.
    pub(crate) channel: usize,
    /// The claps that the standard figures are the mean of, in order of time. An impulse response is one.
    pub(crate) claps: Vec<ClapFigures>,
    /// Loud sounds that are clipped, decay unlike the claps, or come too late in the take.
    pub(crate) sounds_left_out: usize,
    /// Of the clearest clap, which all but the standard figures describe. From the start of the recording.
    pub(crate) direct_s: f64,
    pub(crate) broadband: Figures,
    /// 63 Hz to 8 kHz.
    pub(crate) octaves: Vec<Octave>,
    /// In order of time.
    pub(crate) reflections: Vec<Reflection>,
    /// The end of the early reflections. `None` if the response dies away too soon to show one.
    pub(crate) boundary: Option<Boundary>,
    /// When the echoes first become as dense as noise.
    pub(crate) echo_density_ms: Option<f32>,
    pub(crate) multifractal: Multifractal,
    /// The broadband Schroeder curve down to the noise floor, as at most 1000 pairs of seconds and dB.
    pub(crate) decay_curve: Vec<[f32; 2]>,
    /// The first 300 ms as milliseconds, lowest sample and highest sample, with the direct sound's peak at 1.
    pub(crate) waveform: Vec<[f32; 3]>,
    /// The samples of the clearest clap.
    span: Range<usize>,
    /// The recording has two or four channels, with a response on each.
    uses_all_channels: bool,
}

/// One clap's own broadband figures.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub(crate) struct ClapFigures {
    /// From the start of the recording.
    pub(crate) direct_s: f64,
    #[serde(flatten)]
    pub(crate) figures: Figures,
}

impl Room {
    /// What to play of the `channels` that were measured: one clap, and no dead channel.
    pub(crate) fn response_in(&self, channels: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let live = if self.uses_all_channels { channels } else { &channels[self.channel..=self.channel] };
        live.iter().map(|channel| channel[self.span.clone()].to_vec()).collect()
    }

    /// What was measured, unless it is the first channel's only sound.
    pub(crate) fn source(&self) -> Option<String> {
        let (claps, left_out) = (self.claps.len(), self.sounds_left_out);
        let parts = [
            (self.channel > 0).then(|| format!("channel {}", self.channel + 1)),
            (claps > 1).then(|| format!("the mean of {claps} claps")),
            (left_out > 0).then(|| format!("{left_out} of {} sounds left out", claps + left_out)),
        ];
        parts.into_iter().flatten().reduce(|text, part| format!("{text}, {part}"))
    }

    /// Why the first missing experimental figure is missing.
    pub(crate) fn experimental_reason(&self) -> Option<&'static str> {
        let Multifractal { whole, early, late } = &self.multifractal;
        if self.boundary.is_none() || [whole, early, late].contains(&&None) {
            Some("the response dies away too soon to have an early and a late part")
        } else {
            self.echo_density_ms.is_none().then_some("the echoes never become as dense as noise")
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RoomError {
    #[error(transparent)]
    NoResponse(#[from] NoResponse),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Measures the first of `channels` that holds a response. They are equally long, and recorded at 1 to 768 kHz.
pub(crate) fn analyse(
    channels: &[impl AsRef<[f32]>],
    rate: u32,
    settings: Settings,
    progress: &Progress,
) -> Result<Room, RoomError> {
    progress.report(0.0)?;
    let take = Take::new(channels, rate, &progress.part(0.0, 0.2))?;
    let octaves = figures::by_octave(&take.claps, &progress.part(0.2, 0.7))?;
    let clearest @ Clap { response, decay, .. } = take.clearest();
    let reflections = reflections::find(response, decay.noise_power, settings.detector, settings.measure);
    let end = (response.decay_start + decay.length()).max(response.direct + 1);
    let boundary = boundary::find(response, end, settings.form, &progress.part(0.75, 0.9))?;

    let boundary_ms = boundary.map_or(CUSTOMARY_BOUNDARY_MS, |boundary| boundary.ms);
    let heard = &response.recorded[response.onset..end];
    let early_length = (response.direct - response.onset + samples_in(boundary_ms)).min(heard.len());
    let multifractal = Multifractal::new(heard, early_length, settings.form);
    progress.report(1.0)?;
    let each: Vec<Figures> = take.claps.iter().map(|clap| clap.figures.clone()).collect();
    let listed = |clap: &Clap| ClapFigures { direct_s: clap.direct_s(rate), figures: clap.figures.clone() };
    Ok(Room {
        channel: take.channel,
        claps: take.claps.iter().map(listed).collect(),
        sounds_left_out: take.left_out,
        direct_s: clearest.direct_s(rate),
        broadband: Figures::averaged(&each),
        octaves,
        reflections,
        boundary,
        echo_density_ms: boundary::echo_density_ms(&response.samples[response.direct..end]),
        multifractal,
        decay_curve: decay.curve(),
        waveform: response.waveform(),
        span: clearest.span.clone(),
        uses_all_channels: take.channel == 0 && (take.is_used == [true; 2] || take.is_used == [true; 4]),
    })
}
