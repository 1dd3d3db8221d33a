//! What phones record: AAC and ALAC, alone or in MP4 and CAF.

use super::*;

const RATE: u32 = 48_000;
const AAC_FRAME: usize = 1024;
const ALAC_FRAME: usize = 4096;
/// Profile, rate and channels: LC, 48 kHz, mono.
const PLAIN_AAC: [u8; 2] = [0x11, 0x88];

/// From pairs of a value and its width in bits.
fn packed(fields: impl IntoIterator<Item = (u32, u32)>) -> Vec<u8> {
    let bits: Vec<u8> = fields
        .into_iter()
        .flat_map(|(value, width)| (0..width).rev().map(move |bit| (value >> bit & 1) as u8))
        .collect();
    bits.chunks(8).map(|byte| (0..8).fold(0, |sum, bit| sum << 1 | byte.get(bit).unwrap_or(&0))).collect()
}

/// Eight mono frames with one low spectral line, each 1.5 dB above the last.
fn aac_frames() -> Vec<Vec<u8>> {
    let one_band = [(0, 4), (1, 6), (0, 1), (1, 4), (1, 5), (0, 4), (0b10000, 5), (7, 3)];
    (0..8).map(|frame| packed([(0, 7), (188 + frame, 8)].into_iter().chain(one_band))).collect()
}

fn adts() -> Vec<u8> {
    let header = |size: usize| packed([(0xfff1, 16), (0x4c4, 12), (0, 2), (size as u32 + 7, 13), (0x1ffc, 13)]);
    aac_frames().into_iter().flat_map(|frame| [header(frame.len()), frame].concat()).collect()
}

fn ramp() -> Vec<i16> {
    (0..10_000).map(|index| 3 * index - 15_000).collect()
}

fn as_floats(samples: &[i16]) -> Vec<f32> {
    samples.iter().map(|&sample| f32::from(sample) / 32_768.0).collect()
}

/// In the form that ALAC uses for what it cannot compress.
fn alac_frames() -> Vec<Vec<u8>> {
    let frame = |samples: &[i16]| {
        let header = [(0, 19), (0b1001, 4), (samples.len() as u32, 32)];
        packed(header.into_iter().chain(samples.iter().map(|&sample| (sample as u32, 16))).chain([(7, 3)]))
    };
    ramp().chunks(ALAC_FRAME).map(frame).collect()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn alac_settings(rate: u32) -> Vec<u8> {
    words(&[ALAC_FRAME as u32, 0x0010_280a, 0x0e01_00ff, 0, 0, rate])
}

fn aac_settings(profile: &[u8]) -> Vec<u8> {
    let descriptor = |tag: u8, parts: &[&[u8]]| [&[tag, parts.concat().len() as u8][..], &parts.concat()].concat();
    let decoder = descriptor(4, &[&[0x40, 0x15], &[0; 11], &descriptor(5, &[profile])]);
    descriptor(3, &[&[0; 3], &decoder, &descriptor(6, &[&[2]])])
}

fn atom(name: &[u8; 4], parts: &[&[u8]]) -> Vec<u8> {
    [&words(&[8 + parts.concat().len() as u32])[..], name, &parts.concat()].concat()
}

/// Its field for the rate is too small for 96 kHz.
fn sound_entry(codec: &[u8; 4], rate: u32, settings: &[u8]) -> Vec<u8> {
    atom(codec, &[&words(&[0, 1, 0, 0, 0x0001_0010, 0, rate << 16]), settings])
}

/// `frames` stand at the start of the file's data. Each edit is a length in ms and a start in frames.
fn track(
    kind: &[u8; 4],
    rate: u32,
    entry: &[u8],
    frames: &[Vec<u8>],
    durations: &[u32],
    edits: &[[u32; 2]],
) -> Vec<u8> {
    let table = |name, rows: usize, values: Vec<u32>| atom(name, &[&words(&[0, rows as u32]), &words(&values)]);
    let sizes: Vec<u32> = frames.iter().map(|frame| frame.len() as u32).collect();
    let tables = [
        atom(b"stsd", &[&words(&[0, 1]), entry]),
        table(b"stts", durations.len(), durations.iter().flat_map(|&duration| [1, duration]).collect()),
        table(b"stsc", 1, vec![1, sizes.len() as u32, 1]),
        atom(b"stsz", &[&words(&[0, 0, sizes.len() as u32]), &words(&sizes)]),
        table(b"stco", 1, vec![24]),
    ];
    let media = [
        atom(b"mdhd", &[&words(&[0, 0, 0, rate, durations.iter().sum(), 0])]),
        atom(b"hdlr", &[&[0; 8], kind, &[0; 13]]),
        atom(b"minf", &[&atom(b"stbl", &[&tables.concat()])]),
    ];
    let list = table(b"elst", edits.len(), edits.iter().flat_map(|&[ms, start]| [ms, start, 1 << 16]).collect());
    let header = atom(b"tkhd", &[&words(&[1, 0, 0, kind[0].into()]), &[0; 68]]);
    atom(b"trak", &[&header, &atom(b"edts", &[&list]), &atom(b"mdia", &[&media.concat()])])
}

/// With its index at the end, as a recorder leaves it.
fn mp4(frames: &[Vec<u8>], index: &[&[u8]]) -> Vec<u8> {
    let header = atom(b"mvhd", &[&words(&[0, 0, 0, 1000, 0]), &[0; 80]]);
    [atom(b"ftyp", &[b"M4A \0\0\0\0"]), atom(b"mdat", &[&frames.concat()]), atom(b"moov", &[&header, &index.concat()])]
        .concat()
}

fn aac_track(profile: &[u8], edits: &[[u32; 2]]) -> Vec<u8> {
    let entry = sound_entry(b"mp4a", RATE, &atom(b"esds", &[&[0; 4], &aac_settings(profile)]));
    track(b"soun", RATE, &entry, &aac_frames(), &[AAC_FRAME as u32; 8], edits)
}

fn alac_m4a(rate: u32) -> Vec<u8> {
    let entry = sound_entry(b"alac", rate, &atom(b"alac", &[&[0; 4], &alac_settings(rate)]));
    mp4(&alac_frames(), &[&track(b"soun", rate, &entry, &alac_frames(), &[4096, 4096, 1808], &[])])
}

/// A description that symphonia would refuse the file for.
fn picture_track() -> Vec<u8> {
    track(b"vide", 600, &atom(b"hvc1", &[&[0xff; 90]]), &[vec![0]], &[20], &[])
}

fn caf_chunk(name: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [name, &(content.len() as u64).to_be_bytes()[..], content].concat()
}

/// Mono. `format` is the flags, the bytes and the frames in a packet, and the bits in a sample.
fn caf(codec: &[u8; 4], [flags, bytes, frames, bits]: [u32; 4], chunks: &[u8], data: &[u8]) -> Vec<u8> {
    let description = [&f64::from(RATE).to_be_bytes()[..], codec, &words(&[flags, bytes, frames, 1, bits])].concat();
    let data = caf_chunk(b"data", &[&[0; 4], data].concat());
    [b"caff\0\x01\0\0", &caf_chunk(b"desc", &description)[..], chunks, &data].concat()
}

fn packet_caf(codec: &[u8; 4], settings: &[u8], frames: &[Vec<u8>], frame: usize, heard: [u32; 2]) -> Vec<u8> {
    let size = |frame: &Vec<u8>| [0x80 | (frame.len() >> 7) as u8, frame.len() as u8 & 0x7f];
    let (count, [start, length]) = (frames.len() as u32, heard);
    let counts = words(&[0, count, 0, length, start, count * frame as u32 - start - length]);
    let table = [counts, frames.iter().flat_map(size).collect()].concat();
    let chunks = [caf_chunk(b"kuki", settings), caf_chunk(b"pakt", &table)].concat();
    caf(codec, [0, 0, frame as u32, 0], &chunks, &frames.concat())
}

fn one_of_each() -> [Vec<u8>; 3] {
    [
        mp4(&aac_frames(), &[&picture_track(), &aac_track(&PLAIN_AAC, &[[100, 1024]])]),
        packet_caf(b"aac ", &aac_settings(&PLAIN_AAC), &aac_frames(), AAC_FRAME, [2112, 5000]),
        caf(b"lpcm", [0, 2, 1, 16], &[], &[1; 20]),
    ]
}

#[test]
fn alac_is_read_bit_for_bit_from_m4a_and_caf() {
    for rate in [44_100, 96_000] {
        assert_eq!(read_bytes(&alac_m4a(rate), NO_LIMIT).unwrap(), Audio { rate, channels: vec![as_floats(&ramp())] });
    }
    let in_caf = packet_caf(b"alac", &alac_settings(RATE), &alac_frames(), ALAC_FRAME, [0, 10_000]);
    assert_eq!(samples_of(&in_caf), as_floats(&ramp()));
}

#[test]
fn aac_loses_the_delay_and_padding_that_its_container_states_to_the_sample() {
    let whole = samples_of(&adts());
    assert!(whole.len() == 8 * AAC_FRAME && whole.iter().any(|sample| sample.abs() > 0.01));
    let edited = |edits| samples_of(&mp4(&aac_frames(), &[&aac_track(&PLAIN_AAC, edits)]));
    assert_eq!(edited(&[]), whole);
    assert_eq!(edited(&[[100, 1024]]), whole[1024..][..4800]);
    assert_eq!(edited(&[[40, u32::MAX], [900, 2112]]), whole[2112..]);
    assert_eq!(edited(&[[10, 1024], [10, 4000]]), whole[1024..]);

    let gaps = atom(b"data", &[&words(&[1, 0]), b" 00000000 00000840 00000438 0000000000001388 00000000"]);
    let tag =
        atom(b"----", &[&atom(b"mean", &[b"\0\0\0\0com.apple.iTunes"]), &atom(b"name", &[b"\0\0\0\0iTunSMPB"]), &gaps]);
    let tags = atom(b"udta", &[&atom(b"meta", &[&[0; 4], &atom(b"ilst", &[&tag])])]);
    assert_eq!(samples_of(&mp4(&aac_frames(), &[&aac_track(&PLAIN_AAC, &[]), &tags])), whole[2112..][..5000]);
    assert_eq!(samples_of(&one_of_each()[1]), whole[2112..][..5000]);
}

#[test]
fn a_video_gives_its_first_readable_sound_whatever_its_picture() {
    let unknown = track(b"soun", RATE, &sound_entry(b"apac", RATE, &[]), &[vec![0]], &[1024], &[]);
    let unknown = patched(unknown, 28, 9);
    let video = mp4(&aac_frames(), &[&picture_track(), &unknown, &aac_track(&PLAIN_AAC, &[[100, 1024]])]);
    assert_eq!(samples_of(&video), samples_of(&adts())[1024..][..4800]);
    assert_refused(&mp4(&aac_frames(), &[&picture_track()]), NO_LIMIT, "no sound track");
    assert_refused(&mp4(&aac_frames(), &[&unknown]), NO_LIMIT, "codec of its sound is not supported");
    assert_refused(&mp4(&aac_frames(), &[&aac_track(&[0x11, 0xb0], &[])]), NO_LIMIT, "more than two channels");
}

#[test]
fn a_mov_may_hold_alac_or_mp3() {
    let wrapped = sound_entry(b"alac", RATE, &atom(b"wave", &[&atom(b"alac", &[&[0; 4], &alac_settings(RATE)])]));
    let alac = track(b"soun", RATE, &wrapped, &alac_frames(), &[4096, 4096, 1808], &[]);
    assert_eq!(samples_of(&mp4(&alac_frames(), &[&alac])), as_floats(&ramp()));
    let silent_frames = vec![[&[0xff, 0xfb, 0x94, 0xc0][..], &[0; 380]].concat(); 3];
    let mp3 = track(b"soun", RATE, &sound_entry(b".mp3", RATE, &[]), &silent_frames, &[1152; 3], &[]);
    assert_eq!(samples_of(&mp4(&silent_frames, &[&mp3])), [0.0; 3456]);
}

#[test]
fn he_aac_is_read_without_its_top_octave_and_says_so() {
    for (profile, is_he) in
        [(&PLAIN_AAC[..], false), (&[0x29, 0x88, 0x08, 0], true), (&[0x11, 0x88, 0x56, 0xe5, 0x80], true)]
    {
        let (bytes, file) = (mp4(&aac_frames(), &[&aac_track(profile, &[])]), tempfile::NamedTempFile::new().unwrap());
        std::fs::write(&file, &bytes).unwrap();
        assert_eq!(Reader::open(file.path()).unwrap().lacks_top_octave(), is_he);
        assert!(samples_of(&bytes) == samples_of(&adts()));
    }
}

#[test]
fn every_plain_caf_encoding_has_the_same_full_scale() {
    assert_eq!(samples_of(&caf(b"lpcm", [0, 1, 1, 8], &[], &[0x80, 0x40])), [-1.0, 0.5]);
    assert_eq!(
        samples_of(&caf(b"lpcm", [2, 2, 1, 16], &caf_chunk(b"free", &[0; 3]), &[0, 0x80, 0, 0x40])),
        [-1.0, 0.5]
    );
    assert_eq!(samples_of(&caf(b"lpcm", [0, 3, 1, 24], &[], &[0x80, 0, 0, 0x40, 0, 0])), [-1.0, 0.5]);
    assert_eq!(samples_of(&caf(b"lpcm", [1, 4, 1, 32], &[], &[-1.0, 0.5].map(f32::to_be_bytes).concat())), [-1.0, 0.5]);
    assert_eq!(samples_of(&caf(b"ulaw", [0, 1, 1, 8], &[], &[0xfe])), [8.0 / 32768.0]);
    let still_recording = patched(patched(caf(b"lpcm", [0, 1, 1, 8], &[], &[0x40; 9]), 56, u32::MAX), 60, u32::MAX);
    assert_eq!(samples_of(&still_recording), [0.5; 9]);
}

#[test]
fn a_recording_cut_anywhere_is_called_truncated_or_unfinished() {
    for whole in one_of_each() {
        for length in 12..whole.len() {
            let message = read_bytes(&whole[..length], NO_LIMIT).unwrap_err();
            assert!(message.contains("truncated") || message.contains("broken off"), "{length}: {message}");
        }
    }
}

#[test]
fn a_damaged_recording_gives_audio_or_one_line_of_error() {
    one_of_each().iter().chain([&adts(), &alac_m4a(RATE)]).for_each(|whole| assert_survives_damage(whole));
}
