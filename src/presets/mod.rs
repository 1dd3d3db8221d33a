//! Presets: a sound as readable text, from the factory or from the user's folder.

mod factory;
mod library;
#[cfg(test)]
mod tests;
mod text;

use std::path::PathBuf;

pub(crate) use factory::factory;
pub(crate) use library::{EXTENSION, Library, load};

use crate::capture::{Capture, CaptureError};
use crate::dsp::stage::Format;
use crate::effects::response::{Response, ResponseError};
use crate::engine::{Engine, Outputs, Parcel, ResponseStage};
use crate::params::{self, ParamError, Values};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Preset {
    pub name: String,
    /// Such as "Guitar". It may be empty, like `about`.
    pub category: String,
    /// One sentence.
    pub about: String,
    pub values: Values,
    /// By `ResponseStage`.
    pub responses: [Option<Response>; 2],
    pub capture: Option<Capture>,
}

impl Preset {
    /// The sound of these values. A file is kept only if its stage is set to play it.
    pub(crate) fn of(name: &str, values: &Values, responses: &[Option<Response>; 2], capture: Option<Capture>) -> Self {
        let mut preset = Self { name: name.trim().to_owned(), ..Self::default() };
        for param in params::all().iter().filter(|param| param.in_presets) {
            preset.values.set(param, values.get(param));
        }
        preset.values.targets = values.targets.clone();
        let settings = values.settings();
        preset.values.set_order(&settings.order());
        preset.responses =
            ResponseStage::ALL.map(|stage| responses[stage as usize].clone().filter(|_| stage.is_custom(&settings)));
        preset.capture = capture.filter(|_| settings.amp.plays_capture());
        preset
    }

    /// A new engine that plays this sound from its first sample.
    pub(crate) fn engine(&self, format: Format, outputs: Outputs) -> Engine {
        let mut engine = Engine::new(format, outputs, &self.values.settings());
        for (stage, response) in ResponseStage::ALL.into_iter().zip(&self.responses) {
            engine.swap(&mut Parcel::of_response(stage, response.as_ref(), format));
        }
        engine.swap(&mut Parcel::of_capture(self.capture.as_ref(), format));
        engine
    }
}

/// What is wrong inside a preset's text.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum TextError {
    #[error("it is no Aliquot preset: it has no line `format = {}`", params::formats::FORMAT)]
    NotAPreset,
    #[error("it is in format {0}, from a newer Aliquot; update to open it")]
    Newer(u64),
    #[error("line {0}: {1}")]
    Line(usize, LineError),
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum LineError {
    #[error("{0:?} is no setting; write KEY = VALUE, or start a comment with #")]
    NotASetting(String),
    #[error("{0} is set twice; remove one")]
    Repeated(String),
    #[error("{0} belongs to the player's rig and not to a preset; remove it")]
    OutsidePresets(String),
    #[error(transparent)]
    Param(#[from] ParamError),
    #[error(transparent)]
    Response(#[from] ResponseError),
    #[error(transparent)]
    Capture(#[from] CaptureError),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum PresetError {
    #[error("cannot load {}: {cause}", path.display())]
    Broken { path: PathBuf, cause: TextError },
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: std::io::Error },
    #[error("cannot load {}: it is larger than the {} MB that a preset can be", .0.display(), library::LARGEST_MB)]
    TooLarge(PathBuf),
    #[error("there is no preset or file {0:?}; `aliquot presets` lists the presets")]
    Unknown(String),
    #[error("a preset needs a name; type one")]
    Nameless,
    #[error("you have a preset called “{0}” already; choose another name")]
    Taken(String),
    #[error("cannot delete {}: {cause}", path.display())]
    Undeletable { path: PathBuf, cause: std::io::Error },
    #[error("there is no home folder to keep presets in")]
    NoFolder,
    #[error(transparent)]
    Unwritable(#[from] crate::output_file::WriteError),
}
