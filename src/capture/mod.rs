//! Captures of real amplifiers in Neural Amp Modeler's format: reading, storing and playing them.

mod encoding;
mod file;
#[cfg(any(test, feature = "benchmarks"))]
pub(crate) mod generated;
mod limits;
pub(crate) mod network;
mod player;
mod prepared;
mod raw_config;
mod sides;
#[cfg(test)]
mod tests;
mod trial;

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use fearless_simd::Level;
use nam_rs::{ModelConfig, NamModel};

use crate::dsp::stage::Format;
pub(crate) use file::{EXTENSION, load};
use network::Network;
pub(crate) use player::CapturePlayer;
pub(crate) use prepared::PreparedCapture;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub(crate) enum CaptureError {
    #[error("it is no Neural Amp Modeler capture; choose a .nam file")]
    NotACapture,
    #[error("it is a ZIP archive; unpack it, and choose one of the .nam files inside")]
    Archive,
    #[error("it is larger than the {} MB that a capture can be; choose another file", file::LARGEST_MB)]
    TooLarge,
    #[error("it holds more than {most} {what}, so it is damaged or no capture; download or export it again")]
    Bloated { what: &'static str, most: usize },
    #[error("the capture is damaged ({0}); download or export it again")]
    Damaged(String),
    #[error("the capture is of version {0}, and Aliquot plays 0.5 to 0.7; choose another")]
    Version(String),
    #[error("the capture uses {0}, which Aliquot cannot play; choose a standard WaveNet, A2 or LSTM capture")]
    Unsupported(String),
    #[error(
        "the capture is too heavy to play live, with {found} {what} where the limit is {most}; choose a lighter one"
    )]
    TooHeavy { what: &'static str, found: usize, most: usize },
    #[error("the capture has a sample rate of {0} Hz; choose one from 8 to 192 kHz")]
    Rate(f64),
    #[error("the capture holds weights that are not finite numbers; train or download it again")]
    NotFinite,
    #[error("the capture blows up when it is played; train or download it again")]
    BlowsUp,
    #[error("the capture failed in its trial run; choose another")]
    Unplayable,
    #[error("the capture makes no sound; choose another")]
    Silent,
    #[error("the stored capture is damaged; load its file again")]
    StoredDamaged,
    #[error("the stored capture is larger than any that can be played; load its file again")]
    StoredTooLarge,
    #[error("the capture was stored by a newer version of Aliquot; update to open it")]
    NewerVersion,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum CaptureFileError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: std::io::Error },
    #[error("cannot use {}: {cause}", path.display())]
    Unusable { path: PathBuf, cause: CaptureError },
}

/// All of a capture but its weights. It is stored as it stands here.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
struct Description {
    /// Without its extension.
    file_name: String,
    name: String,
    gear: String,
    includes_cabinet: bool,
    /// In dB, as Neural Amp Modeler measures it.
    loudness: Option<f32>,
    rate: u32,
    architecture: String,
    config: serde_json::Value,
}

/// A capture that has passed every check. A clone shares it.
#[derive(Clone)]
pub(crate) struct Capture(Arc<Contents>);

struct Contents {
    description: Description,
    model: NamModel,
    /// Brings it to the loudness of the dry sound.
    gain: f32,
    /// An LSTM as it came to rest for its trial, which takes too long to repeat at each undo.
    rested: Option<Network>,
    config_bytes: usize,
}

impl Capture {
    /// What it is stored under, in presets and in the plugin's state.
    pub(crate) const KEY: &str = "amp.capture";

    fn new(mut description: Description, weights: Vec<f32>) -> Result<Self, CaptureError> {
        let config_bytes = raw_config::check(&description.config)?;
        // A shape that makes nam-rs panic does so on any sound, and so here, before the audio thread can meet it.
        let (model, mut network, loudness) = std::panic::catch_unwind(|| {
            let model = limits::checked_model(&description, weights)?;
            let mut network = Network::at_rest(&model, description.rate, Level::new());
            let loudness = trial::loudness(&mut network, description.rate, description.loudness)?;
            Ok((model, network, loudness))
        })
        .unwrap_or(Err(CaptureError::Unplayable))?;
        description.loudness = Some(loudness);
        network.return_to_rest();
        let rested = matches!(model.config, ModelConfig::Lstm(_)).then_some(network);
        Ok(Self(Arc::new(Contents { description, model, gain: trial::levelling_gain(loudness), rested, config_bytes })))
    }

    pub(crate) fn name(&self) -> &str {
        &self.0.description.name
    }

    pub(crate) fn file_name(&self) -> &str {
        &self.0.description.file_name
    }

    /// The make and model of what was captured, as far as the file tells. It may be empty.
    pub(crate) fn gear(&self) -> &str {
        &self.0.description.gear
    }

    /// Whether the file says so.
    pub(crate) fn includes_cabinet(&self) -> bool {
        self.0.description.includes_cabinet
    }

    /// Such as "WaveNet, 13802 weights, 48 kHz".
    pub(crate) fn summary(&self) -> String {
        let Contents { description: Description { architecture, rate, .. }, model, .. } = &*self.0;
        format!("{architecture}, {} weights, {} kHz", model.weights.len(), f64::from(*rate) / 1000.0)
    }

    /// The address that its clones share, and about how many bytes it takes.
    pub(crate) fn allocation(&self) -> (usize, usize) {
        let copies = 1 + usize::from(self.0.rested.is_some());
        (Arc::as_ptr(&self.0).addr(), copies * size_of_val(&self.0.model.weights[..]) + self.0.config_bytes)
    }

    /// Makes it ready for [`CapturePlayer::load`]. It allocates and takes milliseconds, so it is not for the audio
    /// thread.
    pub(crate) fn prepare(&self, format: Format) -> Box<PreparedCapture> {
        let Contents { description, model, gain, rested, .. } = &*self.0;
        Box::new(PreparedCapture::new(model, rested.as_ref(), description.rate, *gain, format))
    }
}

impl PartialEq for Capture {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (&self.0.description, &self.0.model.weights) == (&other.0.description, &other.0.model.weights)
    }
}

impl fmt::Debug for Capture {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Capture({:?}, {})", self.name(), self.summary())
    }
}

/// A file's words, fit to show: one line of at most 200 characters.
fn one_line(words: &str) -> String {
    words.trim().chars().map(|letter| if letter.is_control() { ' ' } else { letter }).take(200).collect()
}
