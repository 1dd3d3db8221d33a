//! Speed and memory of the harmony analysis.

use divan::Bencher;
use divan::counter::ItemsCount;

use crate::analysis::Progress;
use crate::analysis::harmony::{Take, analyse};
use crate::audio_file::WavWriter;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;

const RATE: u32 = 48_000;
const LOOP_SECONDS: u32 = 4;

/// Four chords, each strummed four times in a second.
fn progression() -> Vec<f32> {
    let strum = |notes: [u8; 4]| {
        let strings = notes.map(|midi| Pluck::new(hz_from_midi(midi.into())).render(0.25, RATE.into()));
        (0..strings[0].len()).map(|index| strings.iter().map(|string| string[index]).sum()).collect::<Vec<f32>>()
    };
    let chords = [[48, 55, 60, 64], [45, 52, 57, 60], [41, 48, 53, 57], [43, 50, 55, 59]];
    chords.map(|notes| strum(notes).repeat(4)).concat()
}

/// Streams a file. An item is a second of audio, so items a second is the speed against real time.
#[divan::bench(args = [4, 40], sample_count = 1)]
fn a_take_of_minutes(bencher: Bencher, minutes: u32) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("take.wav");
    let (mut writer, bars) = (WavWriter::create(&path, RATE, 1).unwrap(), [progression()]);
    (0..60 * minutes / LOOP_SECONDS).for_each(|_| writer.write(&bars).unwrap());
    writer.finish().unwrap();

    bencher.counter(ItemsCount::new(60 * minutes)).bench(|| analyse(&Take::File(&path), &Progress::default()).unwrap());
    // Only Linux keeps this figure where it can be read so simply.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("   peak memory of the process: {}", peak.trim());
    }
}
