mod phone;

use std::io::Read;
use std::path::{Path, PathBuf};

use super::whole::Audio;
use super::*;

const NO_LIMIT: f64 = f64::INFINITY;

fn read_bytes(bytes: &[u8], max_seconds: f64) -> Result<Audio, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Bässe 1.dat");
    std::fs::write(&path, bytes).unwrap();
    read(&path, max_seconds).map_err(|error| error.to_string())
}

fn samples_of(bytes: &[u8]) -> Vec<f32> {
    read_bytes(bytes, NO_LIMIT).unwrap().channels.concat()
}

fn assert_refused(bytes: &[u8], max_seconds: f64, cause: &str) {
    let message = read_bytes(bytes, max_seconds).unwrap_err();
    assert!(message.contains("Bässe 1.dat") && message.contains(cause), "{message}");
}

/// Mono at 8 kHz. The form's size is at byte 4 and the data's at byte 40.
fn wav(tag: u16, bits: u16, data: &[u8]) -> Vec<u8> {
    let size = data.len() as u32;
    let format = [tag, 1, 8000, 0, 1000 * bits, 0, bits / 8, bits].map(u16::to_le_bytes).concat();
    [b"RIFF", &(size + 36).to_le_bytes()[..], b"WAVEfmt \x10\0\0\0", &format, b"data", &size.to_le_bytes(), data]
        .concat()
}

fn patched(mut bytes: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    bytes
}

/// Two 16-bit mono frames at 44.1 kHz.
fn aifc(encoding: &[u8; 4], data: [u8; 4]) -> Vec<u8> {
    let common = b"COMM\0\0\0\x16\0\x01\0\0\0\x02\0\x10\x40\x0e\xac\x44\0\0\0\0\0\0";
    [b"FORM\0\0\0\x36AIFC", &common[..], encoding, b"SSND\0\0\0\x0c\0\0\0\0\0\0\0\0", &data].concat()
}

/// Mono at 8 kHz, in frames of 256 samples that are all 0.5.
fn flac(frames: u8, stated_samples: u64) -> Vec<u8> {
    let checksum = |bytes: &[u8], polynomial: u16| {
        let shift = |sum: u16, _| if sum & 0x8000 == 0 { sum << 1 } else { sum << 1 ^ polynomial };
        bytes.iter().fold(0, |sum, &byte| (0..8).fold(sum ^ u16::from(byte) << 8, shift)).to_be_bytes()
    };
    let format = 8000 << 44 | 15 << 36 | stated_samples;
    let mut bytes = [b"fLaC\x80\0\0\x22\x01\0\x01\0\0\0\0\0\0\0", &format.to_be_bytes()[..], &[0; 16]].concat();
    for number in 0..frames {
        let mut frame = vec![0xff, 0xf8, 0x84, 0x08, number];
        frame.extend([checksum(&frame, 0x0700)[0], 0, 0x40, 0]);
        frame.extend(checksum(&frame, 0x8005));
        bytes.extend(frame);
    }
    bytes
}

fn tone(level: f32, step: f32) -> Vec<f32> {
    (0..10_000).map(|index| level * (step * index as f32).sin()).collect()
}

#[test]
fn a_written_file_reads_back_bit_for_bit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    let channels = vec![tone(0.5, 0.1), tone(7.0, 0.2), tone(1e-9, 0.3)];
    write_wav(&path, 96_000, &channels).unwrap();
    assert_eq!(read(&path, NO_LIMIT).unwrap(), Audio { rate: 96_000, channels });
}

#[test]
fn an_unfinished_writer_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = WavWriter::create(&folder.path().join("out.wav"), 48_000, 1).unwrap();
    writer.write(&[tone(0.5, 0.1)]).unwrap();
    drop(writer);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_header_for_more_than_4_gib_is_rf64_and_states_the_whole_length() {
    let header = writer::header(48_000, 2, 600_000_000);
    assert!(header.starts_with(b"RF64"));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.wav");
    std::fs::write(&path, &header).unwrap();
    let layout = wav::layout(&std::fs::File::open(path).unwrap(), header.first_chunk().unwrap()).unwrap().unwrap();
    assert_eq!((layout.start, layout.size), (header.len() as u64, 4_800_000_000));
}

#[test]
fn every_wav_encoding_has_the_same_full_scale() {
    assert_eq!(samples_of(&wav(1, 8, &[0, 192])), [-1.0, 0.5]);
    assert_eq!(samples_of(&wav(1, 16, &[0, 0x80, 0, 0x40])), [-1.0, 0.5]);
    assert_eq!(samples_of(&wav(1, 24, &[0, 0, 0x80, 0, 0, 0x40])), [-1.0, 0.5]);
    assert_eq!(samples_of(&wav(1, 32, &[0, 0, 0, 0x80, 0, 0, 0, 0x40])), [-1.0, 0.5]);
    assert_eq!(samples_of(&wav(3, 64, &[-1.0, 0.5].map(f64::to_le_bytes).concat())), [-1.0, 0.5]);
    assert_eq!(samples_of(&wav(6, 8, &[0x2a, 0xd5])), [-32256.0 / 32768.0, 8.0 / 32768.0]);
    assert_eq!(samples_of(&wav(7, 8, &[0x00, 0xfe])), [-32124.0 / 32768.0, 8.0 / 32768.0]);
}

#[test]
fn aifc_is_read_in_either_byte_order() {
    let expected = Audio { rate: 44_100, channels: vec![vec![-1.0, 0.5]] };
    assert_eq!(read_bytes(&aifc(b"NONE", [0x80, 0, 0x40, 0]), NO_LIMIT).unwrap(), expected);
    assert_eq!(read_bytes(&aifc(b"sowt", [0, 0x80, 0, 0x40]), NO_LIMIT).unwrap(), expected);
    assert_refused(&aifc(b"MAC3", [0; 4]), NO_LIMIT, "`MAC3` is not supported");
}

#[test]
fn flac_and_mp3_are_read_whether_or_not_they_state_their_length() {
    assert_eq!(samples_of(&flac(4, 1024)), [0.5; 1024]);
    assert_eq!(samples_of(&flac(4, 0)), [0.5; 1024]);
    assert_eq!(samples_of(&[&flac(4, 1024)[..], b"TAG", &[b' '; 125]].concat()), [0.5; 1024]);
    let silent_mp3_frame = [&[0xff, 0xfb, 0x94, 0xc0][..], &[0; 380]].concat();
    assert_eq!(samples_of(&silent_mp3_frame.repeat(10)), [0.0; 11_520]);
}

#[test]
fn sizes_that_are_short_or_were_never_set_lose_no_sample() {
    let plain = wav(1, 8, &[192; 100]);
    assert_eq!(samples_of(&patched(plain.clone(), 4, 128)), [0.5; 100]);
    for unset in [0, 0x7fff_f000, u32::MAX] {
        assert_eq!(samples_of(&patched(patched(plain.clone(), 4, unset), 40, unset)), [0.5; 100]);
    }
}

#[test]
fn a_chunk_of_odd_size_is_skipped_with_or_without_its_padding() {
    let plain = wav(1, 8, &[192; 2]);
    for chunk in [&b"note\x01\0\0\0x\0"[..], b"note\x01\0\0\0x"] {
        assert_eq!(samples_of(&[&plain[..36], chunk, &plain[36..]].concat()), [0.5; 2]);
    }
}

#[test]
fn non_finite_samples_become_silence() {
    let data = [f32::NAN, 0.5, f32::INFINITY];
    assert_eq!(samples_of(&wav(3, 32, &data.map(f32::to_le_bytes).concat())), [0.0, 0.5, 0.0]);
    assert_eq!(mix_to_mono(&[data, data]), [0.0, 0.5, 0.0]);
}

#[test]
fn a_file_cut_anywhere_is_called_truncated() {
    for whole in [wav(1, 16, &[1; 20]), aifc(b"NONE", [1; 4]), flac(3, 768)] {
        for length in 12..whole.len() {
            assert_refused(&whole[..length], NO_LIMIT, "truncated");
        }
    }
}

#[test]
fn what_is_not_audio_is_named_as_such() {
    let mut random = fastrand::Rng::with_seed(1);
    assert_refused(&(0..100_000).map(|_| random.u8(..)).collect::<Vec<_>>(), NO_LIMIT, "not WAV");
    assert_refused(b"hello", NO_LIMIT, "not WAV");
    assert_refused(b"", NO_LIMIT, "empty");
    assert!(read(Path::new("no such.wav"), NO_LIMIT).unwrap_err().to_string().contains("no such file"));
}

fn assert_survives_damage(whole: &[u8]) {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let mut bytes = whole.to_vec();
        for _ in 0..2 {
            bytes[random.usize(..whole.len())] = [0, 255, random.u8(..)][random.usize(..3)];
        }
        match read_bytes(&bytes, 60.0) {
            Ok(audio) => assert!(!audio.channels.is_empty() && audio.rate >= 1000),
            Err(message) => assert_eq!(message.lines().count(), 1),
        }
    }
}

#[test]
fn a_damaged_header_gives_audio_or_one_line_of_error() {
    for whole in [wav(1, 16, &[1; 20]), aifc(b"NONE", [1; 4]), flac(3, 768)] {
        assert_survives_damage(&whole);
    }
}

#[test]
fn a_stream_is_copied_whole_and_an_endless_one_is_refused() {
    let copy = |start: &[u8], length: u64, max_seconds: f64| {
        let open = |file| Reader::from_file(Path::new("-"), file, max_seconds);
        let stream = start.chain(std::io::repeat(192).take(length));
        let reader = standard_input::copy(stream, |part| open(part).map(drop)).and_then(open);
        reader.map(|reader| reader.frames()).map_err(|problem| problem.to_string())
    };
    let header = patched(wav(1, 8, &[]), 40, u32::MAX);
    assert_eq!(copy(&header, 5_000_000, NO_LIMIT), Ok(Some(5_000_000)));
    assert!(copy(&header, u64::MAX, 60.0).unwrap_err().contains("limit of 60 s"));
    assert!(copy(b"", u64::MAX, NO_LIMIT).unwrap_err().contains("not WAV"));
}

#[test]
fn a_file_past_the_limit_is_refused_before_its_end_is_reached() {
    // Decoding would find that this one is truncated.
    assert_refused(&flac(1, 8000 * 601), 600.0, "limit of 10 minutes");
    assert_refused(&flac(1, 1 << 30), NO_LIMIT, "limit of 9 hours");
    assert_refused(&flac(100, 0), 1.0, "limit of 1 s");
    assert!(read_bytes(&wav(1, 8, &[0; 8000]), 1.0).is_ok());
}

#[test]
fn the_mono_mix_keeps_the_level_of_one_sided_and_opposed_pairs() {
    let guitar = tone(0.5, 0.1);
    assert_eq!(mix_to_mono(&[tone(0.001, 0.37), guitar.clone()]), guitar);
    assert_eq!(mix_to_mono(&[guitar.clone(), tone(-0.5, 0.1)]), guitar);
    assert_eq!(mix_to_mono(&[&guitar, &guitar]), guitar);
}

#[test]
fn the_streaming_mix_finds_an_instrument_that_enters_late() {
    let (mut mix, hum, guitar) = (MonoMix::default(), tone(0.001, 0.01), tone(0.5, 0.1));
    mix.mix(&[&hum, &vec![0.0; hum.len()]]);
    mix.mix(&[&hum, &guitar]);
    assert_eq!(mix.mix(&[&hum, &guitar]), guitar);
}

#[test]
fn a_folder_lists_its_visible_audio_files_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [folder.path().to_owned()];
    assert!(expand_folders(&paths).unwrap_err().to_string().contains("holds no"));
    for name in ["B.WAV", "a.flac", "._a.flac", "notes.txt"] {
        std::fs::write(folder.path().join(name), b"").unwrap();
    }
    let expected: Vec<PathBuf> = ["a.flac", "B.WAV"].iter().map(|name| folder.path().join(name)).collect();
    assert_eq!(expand_folders(&paths).unwrap(), expected);
}
