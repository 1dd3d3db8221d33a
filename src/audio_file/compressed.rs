//! FLAC, MP3, AAC, ALAC, Ogg Vorbis and ADPCM, decoded by symphonia.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::codecs::CodecParameters;
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_AC3, CODEC_ID_ALAC, CODEC_ID_EAC3, CODEC_ID_MP3, CODEC_ID_OPUS,
};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, Track};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::meta::MetadataOptions;
use symphonia::core::packet::Packet;

use super::chunks::FORM_HEADER_BYTES;
use super::error::Problem;
use super::mp4;

const UNKNOWN_CODEC: &str = "the codec of its sound";

pub(super) struct Compressed {
    container: Box<dyn FormatReader>,
    decoder: Box<dyn AudioDecoder>,
    track: u32,
    first_packet: Option<Packet>,
    is_mp3: bool,
    pub(super) rate: u32,
    pub(super) channels: usize,
    pub(super) frames: Option<u64>,
    pub(super) lacks_top_octave: bool,
    /// The decoded frames that are handed on.
    heard: Range<u64>,
    /// With fewer, the file is truncated. It is 0 where the container itself notices that.
    least_frames: u64,
    frames_decoded: u64,
}

impl Compressed {
    pub(super) fn new(mut file: File, form: &[u8; FORM_HEADER_BYTES]) -> Result<Self, Problem> {
        let index = (&form[4..8] == b"ftyp").then(|| mp4::Index::read(&file)).transpose()?;
        let (is_caf, size) = (form.starts_with(b"caff"), size_without_trailing_tag(&mut file)?);
        file.rewind()?;
        let source: Box<dyn MediaSource> = match &index {
            Some(index) => Box::new(index.sound_only(file)),
            None if is_caf || form.starts_with(b"OggS") => Box::new(file),
            // Given the chance to seek in an MP3 or AAC stream, symphonia guesses a length from the first frames.
            None => Box::new(ReadOnlySource::new(file.take(size))),
        };
        let stream = MediaSourceStream::new(source, Default::default());
        let mut container = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
            .map_err(|error| match error {
                Error::Unsupported(_) if !is_caf && index.is_none() => Problem::NotAudio,
                error => error.into(),
            })?;
        let mut tracks = container.tracks().to_vec();
        for track in &mut tracks {
            let settings = index.as_ref().and_then(|index| index.alac_settings(track.id));
            if let (Some(CodecParameters::Audio(codec)), Some(settings)) = (&mut track.codec_params, settings) {
                codec.for_codec(CODEC_ID_ALAC).with_extra_data(settings.into());
            }
        }
        let (track, codec, mut decoder) = first_readable(&tracks)?;
        let mut first_packet = None;
        let (rate, channels) = if [CODEC_ID_AAC, CODEC_ID_ALAC].contains(&codec.codec) {
            // Containers often misstate these, and cannot hold a rate above 65,535 Hz.
            (decoder.last_decoded().spec().rate(), decoder.last_decoded().num_planes())
        } else if let Some(channels) = &codec.channels {
            (codec.sample_rate.unwrap_or(0), channels.count())
        } else {
            // For MP3 in an MP4, only the sound itself tells.
            let packet = first_packet.insert(next_packet(&mut *container, track.id)?.ok_or(Problem::NoSound)?);
            let format = decoder.decode(packet).map(|sound| (sound.spec().rate(), sound.num_planes()))?;
            decoder.reset();
            format
        };
        let stated_rate = codec.sample_rate.filter(|&rate| rate > 0).unwrap_or(rate);
        let frames_in = |seconds: f64| (seconds * f64::from(rate)).round() as u64;
        let at_rate = |frames: u64| frames_in(frames as f64 / f64::from(stated_rate));
        // In the other containers, symphonia removes the encoder's delay and padding.
        let (start, length, frames) = match &index {
            Some(index) => {
                let edit = index.edit(track.id, stated_rate);
                let start = edit.map_or(0, |edit| frames_in(edit.start_seconds));
                let length = edit.and_then(|edit| edit.seconds).map(frames_in);
                let stored = track.num_frames.filter(|_| !index.is_in_fragments());
                let stored = stored.map(|frames| at_rate(frames).saturating_sub(start));
                let length = length.into_iter().chain(stored).min();
                (start, length, length)
            }
            None if is_caf => {
                let length = track.num_frames.filter(|&frames| frames > 0).map(at_rate);
                (at_rate(track.delay.unwrap_or(0).into()), length, length)
            }
            None => (0, None, track.num_frames),
        };
        Ok(Self {
            track: track.id,
            first_packet,
            is_mp3: codec.codec == CODEC_ID_MP3,
            rate,
            channels,
            frames,
            lacks_top_octave: codec.codec == CODEC_ID_AAC && (stated_rate == 2 * rate || aac_core(codec).is_some()),
            heard: start..length.map_or(u64::MAX, |length| start.saturating_add(length)),
            least_frames: frames.filter(|_| !is_caf && index.is_none()).unwrap_or(0),
            frames_decoded: 0,
            container,
            decoder,
        })
    }

    /// Fills the empty channels of `block`, and leaves them empty at the end of the file.
    pub(super) fn read(&mut self, block: &mut Vec<Vec<f32>>) -> Result<(), Problem> {
        while self.frames_decoded < self.heard.end {
            let packet = match self.first_packet.take() {
                None => next_packet(&mut *self.container, self.track)?,
                first => first,
            };
            let Some(packet) = packet else {
                return if self.frames_decoded < self.least_frames { Err(Problem::Truncated) } else { Ok(()) };
            };
            let decoded = match self.decoder.decode(&packet) {
                // MP3 has no container, so a tag or a picture can pass for a frame.
                Err(Error::DecodeError(_) | Error::IoError(_)) if self.is_mp3 => continue,
                decoded => decoded?,
            };
            if (decoded.spec().rate(), decoded.num_planes()) != (self.rate, self.channels) {
                return Err(Problem::Unsupported("a change of sample rate or channels within a file".into()));
            }
            let (first, count) = (self.frames_decoded, decoded.frames() as u64);
            let [start, end] = [self.heard.start, self.heard.end].map(|edge| edge.saturating_sub(first).min(count));
            self.frames_decoded += count;
            if start < end {
                decoded.copy_to_vecs_planar(block);
                for channel in block {
                    channel.truncate(end as usize);
                    channel.drain(..start as usize);
                }
                break;
            }
        }
        Ok(())
    }
}

fn next_packet(container: &mut dyn FormatReader, track: u32) -> Result<Option<Packet>, Error> {
    loop {
        match container.next_packet()? {
            Some(packet) if packet.track_id != track => {}
            packet => return Ok(packet),
        }
    }
}

/// A video may have a surround track beside its stereo one.
fn first_readable(tracks: &[Track]) -> Result<(&Track, &AudioCodecParameters, Box<dyn AudioDecoder>), Problem> {
    let mut first_problem = None;
    for track in tracks {
        let problem = match &track.codec_params {
            Some(CodecParameters::Audio(codec)) => match decoder(codec) {
                Ok(decoder) => return Ok((track, codec, decoder)),
                Err(problem) => problem,
            },
            Some(_) => continue,
            None => Problem::Unsupported(UNKNOWN_CODEC.into()),
        };
        first_problem.get_or_insert(problem);
    }
    Err(first_problem.unwrap_or(Problem::NoSound))
}

fn decoder(codec: &AudioCodecParameters) -> Result<Box<dyn AudioDecoder>, Problem> {
    let (core, options) = (aac_core(codec), AudioDecoderOptions::default());
    symphonia::default::get_codecs().make_audio_decoder(core.as_ref().unwrap_or(codec), &options).map_err(|error| {
        let name = match codec.codec {
            _ if !matches!(error, Error::Unsupported(_)) => return error.into(),
            CODEC_ID_AAC => "AAC with more than two channels, or of a profile other than LC and HE,",
            CODEC_ID_OPUS => "Opus",
            CODEC_ID_AC3 | CODEC_ID_EAC3 => "Dolby Digital",
            _ => UNKNOWN_CODEC,
        };
        Problem::Unsupported(name.into())
    })
}

/// HE-AAC is plain AAC at half the rate, with hints for making up the top octave. symphonia refuses a stream that
/// announces the hints, and reads past them otherwise.
fn aac_core(codec: &AudioCodecParameters) -> Option<AudioCodecParameters> {
    const LOW_COMPLEXITY: u8 = 2;
    const HIGH_EFFICIENCY: [u8; 2] = [5, 29];
    const EXTENSION_MARK: u16 = 0x2b7 << 5 | HIGH_EFFICIENCY[0] as u16;
    // Five bits of profile, four of rate, four of channels and three flags, and perhaps an extension.
    let (&[first, second], rest) =
        codec.extra_data.as_ref().filter(|_| codec.codec == CODEC_ID_AAC)?.split_first_chunk()?;
    let is_extended =
        matches!(*rest, [high, low, 0x80..=0xff, ..] if u16::from_be_bytes([high, low]) == EXTENSION_MARK);
    (HIGH_EFFICIENCY.contains(&(first >> 3)) || (first >> 3 == LOW_COMPLEXITY && is_extended)).then(|| {
        let mut core = codec.clone();
        core.with_extra_data([LOW_COMPLEXITY << 3 | first & 7, second & !7].into());
        core
    })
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
            Error::Unsupported(what) => Self::Unsupported(format!("something in it ({what})")),
            _ => Self::NotAudio,
        }
    }
}
