//! Impulse responses: the user's own, and the player that Cab and Room share.

mod channel_layout;
mod encoding;
mod impulse;
pub(crate) mod params;
mod player;
mod recording;
#[cfg(test)]
mod recording_tests;
mod span;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use crate::dsp::stage::Format;
pub(super) use impulse::Impulse;
use impulse::TRUE_STEREO;
pub(super) use player::BuiltIn;
pub(crate) use player::{PreparedResponse, ResponsePlayer};
use recording::Remark;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum ResponseError {
    #[error("the response holds no samples; choose another file")]
    Empty,
    #[error("the response is silent; choose another file")]
    Silent,
    #[error("the response holds samples that are not finite numbers; export it again")]
    NotFinite,
    #[error("the response sounds for longer than the limit of {} s; trim it", Response::LONGEST_SECONDS)]
    TooLong,
    #[error("the response has a sample rate of {0} Hz; convert it to one from 1 to 768 kHz")]
    Rate(u32),
    #[error(
        "the response needs one, two or four channels of the same length; export it as mono, stereo or true stereo"
    )]
    Channels,
    #[error("the stored response is damaged; load its file again")]
    Damaged,
    #[error("the response was stored by a newer version of Aliquot; update to open it")]
    NewerVersion,
}

/// The user's impulse response. A clone shares the samples.
#[derive(Clone)]
pub(crate) struct Response {
    name: Arc<str>,
    rate: u32,
    /// Mono, stereo or true stereo.
    channels: Arc<[Vec<f32>]>,
    /// They are not stored.
    remarks: Arc<[Remark]>,
}

impl Response {
    pub(crate) const LONGEST_SECONDS: u32 = 10;
    const LONGEST_NAME: usize = 200;

    /// −180 dBFS
    const SILENCE: f32 = 1e-9;

    /// The name is for display, and is cut to one line of at most 200 characters.
    pub(crate) fn new(name: &str, rate: u32, channels: Vec<Vec<f32>>) -> Result<Self, ResponseError> {
        Self::check_samples(rate, &channels)?;
        Self::check_size(rate, channels.len(), channels[0].len())?;
        let name: String = name.chars().filter(|c| !c.is_control()).take(Self::LONGEST_NAME).collect();
        Ok(Self { name: name.into(), rate, channels: channels.into(), remarks: Arc::default() })
    }

    /// What holds for a recording of any size.
    fn check_samples(rate: u32, channels: &[Vec<f32>]) -> Result<(), ResponseError> {
        let length = channels.first().map_or(0, Vec::len);
        Self::check_size(rate, 1, length.min(1))?;
        if channels.iter().any(|channel| channel.len() != length) {
            return Err(ResponseError::Channels);
        }
        if !channels.iter().flatten().all(|sample| sample.is_finite()) {
            return Err(ResponseError::NotFinite);
        }
        if channels.iter().flatten().all(|sample| sample.abs() < Self::SILENCE) {
            return Err(ResponseError::Silent);
        }
        Ok(())
    }

    fn check_size(rate: u32, channels: usize, length: usize) -> Result<(), ResponseError> {
        match length {
            0 => Err(ResponseError::Empty),
            _ if !Format::RATES.contains(&(rate as f32)) => Err(ResponseError::Rate(rate)),
            _ if ![1, 2, TRUE_STEREO].contains(&channels) => Err(ResponseError::Channels),
            _ if length > (Self::LONGEST_SECONDS * rate) as usize => Err(ResponseError::TooLong),
            _ => Ok(()),
        }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// What was done to the recording, each as a clause about "it".
    pub(crate) fn remarks(&self) -> impl Iterator<Item = impl fmt::Display> {
        self.remarks.iter()
    }

    pub(crate) fn is_true_stereo(&self) -> bool {
        self.channels.len() == TRUE_STEREO
    }

    pub(crate) fn seconds(&self) -> f32 {
        self.channels[0].len() as f32 / self.rate as f32
    }

    /// The address that its clones share, and the bytes that its samples take.
    pub(crate) fn allocation(&self) -> (usize, usize) {
        (self.channels.as_ptr().addr(), self.channels.iter().map(|channel| size_of_val(&channel[..])).sum())
    }

    /// Makes it ready for [`ResponsePlayer::load`]. It allocates and takes milliseconds, so it is not for the audio
    /// thread.
    pub(crate) fn prepare(&self, format: Format) -> Box<PreparedResponse> {
        Box::new(PreparedResponse::new(self.impulse(format.channels), format))
    }

    /// What is heard on a track of so many channels, at the response's own rate.
    pub(super) fn impulse(&self, channels: usize) -> Impulse {
        let impulse = Impulse { rate: self.rate, channels: self.channels.to_vec() }.normalised();
        if channels == 1 { impulse.stronger_channel() } else { impulse }.trimmed().levelled()
    }
}

impl PartialEq for Response {
    fn eq(&self, other: &Self) -> bool {
        let has_same_samples = || Arc::ptr_eq(&self.channels, &other.channels) || self.channels == other.channels;
        (&self.name, self.rate) == (&other.name, other.rate) && has_same_samples()
    }
}

impl fmt::Debug for Response {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Response({:?}, {} s at {} Hz)", self.name(), self.seconds(), self.rate)
    }
}
