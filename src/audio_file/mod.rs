//! Reading and writing audio files.

mod aiff;
mod caf;
mod chunks;
mod compressed;
mod error;
mod folder;
mod mono;
mod mp4;
mod pcm;
mod reader;
mod standard_input;
#[cfg(test)]
mod tests;
mod wav;
mod whole;
mod writer;

pub(crate) use error::ReadError;
pub(crate) use folder::{expand_folders, has_audio_extension, is_hidden};
pub(crate) use mono::{MonoMix, mix_to_mono};
pub(crate) use reader::Reader;
pub(crate) use whole::{Audio, read};
pub(crate) use writer::{WavWriter, write_wav};

/// For messages and help.
pub(crate) const FORMATS: &str = "WAV, AIFF, CAF, FLAC, MP3, AAC, M4A, MP4 or Ogg Vorbis";
