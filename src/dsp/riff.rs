//! A short guitar riff and some chords from the stiff string, for the demo, the benchmarks and the tests.

use std::f64::consts::TAU;

use super::pitch::hz_from_midi;
use super::ramp::ease;
use super::stiff_string::Pluck;

const BEAT_SECONDS: f64 = 0.5;
/// How long the hand takes to damp a string before the next pluck.
const DAMPING_SECONDS: f64 = 0.025;
const STRUM_SECONDS: f64 = 0.012;
/// About the level of a guitar plugged straight into an interface.
const LEVEL: f64 = 0.14;

/// Keys that are plucked one after the other, and damped together.
struct Bar {
    keys: &'static [u8],
    beats: f64,
    gap_seconds: f64,
    bend_semitones: f64,
}

const fn strum(keys: &'static [u8], beats: f64) -> Bar {
    Bar { keys, beats, gap_seconds: STRUM_SECONDS, bend_semitones: 0.0 }
}

const RIFF: [Bar; 14] = [
    strum(&[40], 1.0),
    strum(&[43], 0.5),
    strum(&[45], 1.0),
    strum(&[52], 0.5),
    strum(&[50], 0.5),
    strum(&[47], 0.5),
    strum(&[55], 0.5),
    Bar { bend_semitones: 2.0, ..strum(&[57], 2.0) },
    strum(&[62], 0.5),
    strum(&[64], 1.5),
    strum(&[59], 0.5),
    strum(&[45, 52, 57, 61], 2.0),
    strum(&[43], 1.0),
    strum(&[40], 4.0),
];

const CHORDS: [Bar; 7] = [
    strum(&[55, 59], 1.0),
    strum(&[57, 61], 1.0),
    strum(&[50, 57, 66], 2.0),
    Bar { gap_seconds: 0.5 * BEAT_SECONDS, ..strum(&[48, 55, 59, 62, 64], 4.0) },
    strum(&[45, 52, 55, 60, 64], 2.0),
    strum(&[47, 51, 57, 59, 66], 2.0),
    strum(&LAST_CHORD, 4.0),
];

/// E minor with a seventh and a ninth, on all six strings.
pub(crate) const LAST_CHORD: [u8; 6] = [40, 47, 50, 55, 62, 66];

/// Eight seconds at 120 bpm: single notes, a bend with vibrato, a chord and a long low E.
pub(crate) fn riff(rate: f64) -> Vec<f32> {
    RIFF.iter().flat_map(|bar| bar.play(rate)).collect()
}

/// Eight more: double stops, an arpeggio and strums.
pub(crate) fn chords(rate: f64) -> Vec<f32> {
    CHORDS.iter().flat_map(|bar| bar.play(rate)).collect()
}

impl Bar {
    fn play(&self, rate: f64) -> Vec<f32> {
        let (seconds, level) = (self.beats * BEAT_SECONDS, LEVEL / (self.keys.len() as f64).sqrt());
        let mut bar = vec![0.0_f32; (seconds * rate) as usize];
        for (string, &key) in self.keys.iter().enumerate() {
            // The low strings are the stiffer ones.
            let b = 1.2e-4 * (f64::from(40 - i16::from(key)) / 16.0).exp2();
            let pluck = Pluck { b, level, ..Pluck::new(hz_from_midi(key.into())) };
            let note = pluck.render_bent(seconds, rate, |seconds| self.bend_semitones * bend_cents(seconds));
            let start = (string as f64 * self.gap_seconds * rate) as usize;
            bar[start..].iter_mut().zip(note).for_each(|(sum, sample)| *sum += sample);
        }
        for (samples_left, sample) in bar.iter_mut().rev().enumerate() {
            *sample *= ease((samples_left as f64 / (DAMPING_SECONDS * rate)).min(1.0) as f32);
        }
        bar
    }
}

/// One semitone up within a quarter of a second, then vibrato.
fn bend_cents(seconds: f64) -> f64 {
    let rise = ease(((seconds - 0.08) / 0.18).clamp(0.0, 1.0) as f32);
    100.0 * f64::from(rise) + 12.0 * (TAU * 5.5 * (seconds - 0.4).max(0.0)).sin()
}
