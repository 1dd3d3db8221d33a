//! What a room's impulse response holds: the figures of ISO 3382, and Pavlović's multifractal analysis.

mod boundary;
mod decay;
mod figures;
mod filters;
mod holder;
mod large_deviation;
mod reflections;
mod response;
mod screening;
mod statistics;
#[cfg(test)]
mod tests;
mod time_base;

pub(crate) use boundary::Boundary;
pub(crate) use figures::{Figures, Octave};
pub(crate) use holder::Measure;
pub(crate) use large_deviation::{Descriptors, Form, Multifractal};
pub(crate) use reflections::{Detector, Reflection};
pub(crate) use screening::NoResponse;

use self::decay::Decay;
use self::response::Response;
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
    /// From the start of the recording.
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
}

impl Room {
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

/// Measures one channel, recorded at 1 to 768 kHz.
pub(crate) fn analyse(samples: &[f32], rate: u32, settings: Settings, progress: &Progress) -> Result<Room, RoomError> {
    progress.report(0.0)?;
    let response = Response::new(samples, rate)?;
    progress.report(0.1)?;
    if screening::is_pitched(&response.samples[response.onset..]) {
        return Err(NoResponse::Pitched.into());
    }
    let decay = Decay::new(&response.samples[response.onset..], decay::BROADBAND_BLOCK).ok_or(NoResponse::NoDecay)?;
    let octaves = figures::by_octave(&response, &progress.part(0.2, 0.7))?;
    let reflections = reflections::find(&response, decay.noise_power, settings.detector, settings.measure);
    let end = (response.onset + decay.length()).max(response.direct + 1);
    let boundary = boundary::find(&response, end, settings.form, &progress.part(0.75, 0.9))?;

    let boundary_ms = boundary.map_or(CUSTOMARY_BOUNDARY_MS, |boundary| boundary.ms);
    let heard = &response.recorded[response.onset..end];
    let early_length = (response.direct - response.onset + samples_in(boundary_ms)).min(heard.len());
    let multifractal = Multifractal::new(heard, early_length, settings.form);
    progress.report(1.0)?;
    Ok(Room {
        direct_s: response.direct_s(),
        broadband: Figures::broadband(&decay),
        octaves,
        reflections,
        boundary,
        echo_density_ms: boundary::echo_density_ms(&response.samples[response.direct..end]),
        multifractal,
        decay_curve: decay.curve(),
        waveform: response.waveform(),
    })
}
