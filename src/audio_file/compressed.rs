//! FLAC, MP3, Ogg Vorbis and ADPCM, decoded by symphonia.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;

use super::error::Problem;

pub(super) struct Compressed {
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    is_mp3: bool,
    pub(super) rate: u32,
    pub(super) channels: usize,
    pub(super) frames: Option<u64>,
    frames_read: u64,
}

impl Compressed {
    pub(super) fn new(mut file: File, is_ogg: bool) -> Result<Self, Problem> {
        let size = size_without_trailing_tag(&mut file)?;
        file.rewind()?;
        // Ogg states its length at its end. Given the chance to seek in an MP3, symphonia guesses a
        // length from the first frames and cuts the audio to it.
        let source: Box<dyn MediaSource> =
            if is_ogg { Box::new(file) } else { Box::new(ReadOnlySource::new(file.take(size))) };
        let stream = MediaSourceStream::new(source, Default::default());
        let container = symphonia::default::get_probe().probe(
            &Hint::new(),
            stream,
            FormatOptions::default(),
            MetadataOptions::default(),
        )?;
        let track = container.default_track(TrackType::Audio).ok_or(Problem::NotAudio)?;
        let codec = track.codec_params.as_ref().and_then(|codec| codec.audio()).ok_or(Problem::NotAudio)?;
        let decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &AudioDecoderOptions::default())?;
        Ok(Self {
            track: track.id,
            is_mp3: codec.codec == CODEC_ID_MP3,
            rate: codec.sample_rate.unwrap_or(0),
            channels: codec.channels.as_ref().map_or(0, |channels| channels.count()),
            frames: track.num_frames,
            frames_read: 0,
            container,
            decoder,
        })
    }

    /// Fills the empty channels of `block`, and leaves them empty at the end of the file.
    pub(super) fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<(), Problem> {
        loop {
            let packet = match self.container.next_packet() {
                Ok(Some(packet)) if packet.track_id != self.track => continue,
                Ok(Some(packet)) => packet,
                Ok(None) if self.frames.is_some_and(|frames| self.frames_read < frames) => {
                    return Err(Problem::Truncated);
                }
                Ok(None) => return Ok(()),
                Err(error) => return Err(error.into()),
            };
            let decoded = match self.decoder.decode(&packet) {
                // MP3 has no container, so a tag or a picture can pass for a frame.
                Err(Error::DecodeError(_) | Error::IoError(_)) if self.is_mp3 => continue,
                decoded => decoded?,
            };
            if (decoded.spec().rate(), decoded.num_planes()) != (self.rate, self.channels) {
                return Err(Problem::Unsupported("a change of sample rate or channels within a file".into()));
            }
            if decoded.frames() > 0 {
                self.frames_read += decoded.frames() as u64;
                decoded.copy_to_vecs_planar(block);
                return Ok(());
            }
        }
    }
}

/// Some taggers append an ID3v1 tag to a FLAC file, where it would spoil the last frame's checksum.
fn size_without_trailing_tag(file: &mut File) -> Result<u64, Problem> {
    const TAG_BYTES: u64 = 128;
    let size = file.metadata()?.len();
    let Some(tag_start) = size.checked_sub(TAG_BYTES) else { return Ok(size) };
    let mut marker = [0; 3];
    file.seek(SeekFrom::Start(tag_start))?;
    file.read_exact(&mut marker)?;
    Ok(if &marker == b"TAG" { tag_start } else { size })
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        match error {
            Error::IoError(error) => error.into(),
            Error::DecodeError(what) | Error::LimitError(what) => Self::Damaged(what),
            Error::ResetRequired => Self::Unsupported("a chain of several Ogg streams".into()),
            _ => Self::NotAudio,
        }
    }
}
