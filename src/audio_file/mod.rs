//! Reading and writing audio files.

mod aiff;
mod chunks;
mod compressed;
mod error;
mod folder;
mod mono;
mod pcm;
mod reader;
#[cfg(test)]
mod tests;
mod wav;
mod whole;
mod writer;

pub(crate) use error::ReadError;
pub(crate) use folder::{expand_folders, has_audio_extension};
pub(crate) use mono::{MonoMix, mix_to_mono};
pub(crate) use reader::Reader;
pub(crate) use whole::{Audio, read};
pub(crate) use writer::{WavWriter, write_wav};
