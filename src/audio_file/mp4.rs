//! What symphonia leaves undone in an MP4, M4A or MOV file: keeping to the sound, and finding the part to be heard.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

use super::chunks::ByteOrder::Big;
use super::error::Problem;

/// The index of ten hours of video takes less.
const LARGEST_INDEX_BYTES: u64 = 1 << 27;

/// An AAC encoder puts 20 to 50 ms before the sound and pads its end, and trimming a recording may only move these marks.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edit {
    pub(super) start_seconds: f64,
    pub(super) seconds: Option<f64>,
}

/// The `moov` box.
pub(super) struct Index {
    /// Where its content starts in the file.
    start: u64,
    content: Vec<u8>,
}

impl Index {
    pub(super) fn read(file: &File) -> Result<Self, Problem> {
        let (file_size, mut file) = (file.metadata()?.len(), BufReader::new(file));
        let mut start = file.seek(SeekFrom::Start(0))?;
        while start < file_size {
            let (mut header, available) = ([0; 16], file_size - start);
            let read = available.min(header.len() as u64) as usize;
            file.read_exact(&mut header[..read])?;
            let (header_size, size) = sizes(&header, available).ok_or(Problem::Truncated)?;
            if &header[4..8] == b"moov" {
                if size > LARGEST_INDEX_BYTES {
                    return Err(Problem::Unsupported(format!("an index of {} MB", size / 1_000_000)));
                }
                let mut content = vec![0; (size - header_size) as usize];
                let start = file.seek(SeekFrom::Start(start + header_size))?;
                file.read_exact(&mut content)?;
                return Ok(Self { start, content });
            }
            file.seek_relative(size as i64 - read as i64)?;
            start += size;
        }
        Err(Problem::Unfinished)
    }

    /// The file with its other tracks marked as free space. symphonia would read every picture of a video, and refuse
    /// the sound over one that it does not understand. A file in fragments has to keep them all.
    pub(super) fn sound_only(&self, file: File) -> SoundOnly {
        let is_sound = |track| find(track, &[b"mdia", b"hdlr"]).and_then(|kind| kind.get(8..12)) == Some(b"soun");
        let others = boxes(&self.content).filter(|track| track.name == b"trak" && !is_sound(track.content));
        let hidden = others.filter(|_| !self.is_in_fragments()).map(|track| self.start + track.name_offset as u64);
        SoundOnly { file, hidden_names: hidden.collect() }
    }

    /// Then the index does not hold the whole length.
    pub(super) fn is_in_fragments(&self) -> bool {
        find(&self.content, &[b"mvex"]).is_some()
    }

    pub(super) fn edit(&self, track_id: u32, rate: u32) -> Option<Edit> {
        self.tagged_edit(rate).or_else(|| self.listed_edit(track_id))
    }

    /// A MOV file keeps them in a box of QuickTime's own, where symphonia does not look.
    pub(super) fn alac_settings(&self, track_id: u32) -> Option<&[u8]> {
        const HEADER: &[u8] = b"\0\0\0\x24alac\0\0\0\0";
        const SETTINGS_BYTES: usize = 24;
        let description = find(self.track(track_id)?, &[b"mdia", b"minf", b"stbl", b"stsd"])?;
        description.windows(HEADER.len() + SETTINGS_BYTES).find_map(|bytes| bytes.strip_prefix(HEADER))
    }

    fn track(&self, id: u32) -> Option<&[u8]> {
        let has_id = |track: &&[u8]| find(track, &[b"tkhd"]).and_then(field_after_dates) == Some(id.into());
        boxes(&self.content).map(|track| track.content).find(has_id)
    }

    /// Apple's encoders write the delay, the padding and the length into a tag, as frames in hexadecimal.
    fn tagged_edit(&self, rate: u32) -> Option<Edit> {
        let tags = find(find(&self.content, &[b"udta", b"meta"])?.get(4..)?, &[b"ilst"])?;
        let is_gapless = |tag: &Atom| find(tag.content, &[b"name"]).is_some_and(|name| name.ends_with(b"iTunSMPB"));
        let text = str::from_utf8(find(boxes(tags).find(is_gapless)?.content, &[b"data"])?.get(8..)?).ok()?;
        let seconds =
            |field| Some(u64::from_str_radix(text.split_whitespace().nth(field)?, 16).ok()? as f64 / f64::from(rate));
        Some(Edit { start_seconds: seconds(1)?, seconds: Some(seconds(3).filter(|&seconds| seconds > 0.0)?) })
    }

    /// Of a list with cuts in the middle, only the start is followed, so that no sound is lost.
    fn listed_edit(&self, track_id: u32) -> Option<Edit> {
        let track = self.track(track_id)?;
        let ticks_a_second = |header| field_after_dates(header).filter(|&ticks| ticks > 0).map(|ticks| ticks as f64);
        let movie_scale = ticks_a_second(find(&self.content, &[b"mvhd"])?)?;
        let track_scale = ticks_a_second(find(track, &[b"mdia", b"mdhd"])?)?;
        let list = find(track, &[b"edts", b"elst"])?;
        let width = time_bytes(list)?;
        // A negative start stands for a pause, which only keeps the sound in step with the picture.
        let entries = list.get(8..)?.chunks_exact(2 * width + 4).filter(|entry| entry[width] < 0x80);
        let mut parts = entries.map(|entry| (Big.number(&entry[width..2 * width]), Big.number(&entry[..width])));
        let (start, length) = parts.next()?;
        let is_whole = length > 0 && parts.next().is_none() && !self.is_in_fragments();
        Some(Edit { start_seconds: start as f64 / track_scale, seconds: is_whole.then(|| length as f64 / movie_scale) })
    }
}

/// What the standard calls a box.
struct Atom<'a> {
    name: &'a [u8],
    name_offset: usize,
    content: &'a [u8],
}

/// Of the header and of the whole box, if it fits into the bytes that are available.
fn sizes(header: &[u8], available: u64) -> Option<(u64, u64)> {
    let (header_size, size) = match Big.number(header.get(..4)?) {
        0 => (8, available),
        1 => (16, Big.number(header.get(8..16)?)),
        size => (8, size),
    };
    (header_size..=available).contains(&size).then_some((header_size, size))
}

fn boxes(bytes: &[u8]) -> impl Iterator<Item = Atom<'_>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &bytes[start..];
        let (header_size, size) = sizes(rest, rest.len() as u64)?;
        let content = &rest[header_size as usize..size as usize];
        let atom = Atom { name: &rest[4..8], name_offset: start + 4, content };
        start += size as usize;
        Some(atom)
    })
}

fn find<'a>(bytes: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |bytes, name| Some(boxes(bytes).find(|atom| atom.name == *name)?.content))
}

/// It follows from the version, which comes first.
fn time_bytes(content: &[u8]) -> Option<usize> {
    Some(if *content.first()? == 0 { 4 } else { 8 })
}

/// A track's ID or a time scale.
fn field_after_dates(header: &[u8]) -> Option<u64> {
    Some(Big.number(header.get(4 + 2 * time_bytes(header)?..)?.get(..4)?))
}

pub(super) struct SoundOnly {
    file: File,
    /// Where the names stand that read as `free`.
    hidden_names: Vec<u64>,
}

impl Read for SoundOnly {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, length) = (self.file.stream_position()?, self.file.read(buffer)?);
        for (place, &letter) in self.hidden_names.iter().flat_map(|&name| (name..).zip(b"free")) {
            if (start..start + length as u64).contains(&place) {
                buffer[(place - start) as usize] = letter;
            }
        }
        Ok(length)
    }
}

impl Seek for SoundOnly {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.file.seek(place)
    }
}

impl MediaSource for SoundOnly {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        self.file.byte_len()
    }
}
