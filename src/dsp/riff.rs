//! A short guitar riff from the stiff string, for the demo, the benchmarks and the tests.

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

/// The keys that are plucked together, their length in beats, and the semitones by which they are bent.
const SCORE: [(&[u8], f64, f64); 14] = [
    (&[40], 1.0, 0.0),
    (&[43], 0.5, 0.0),
    (&[45], 1.0, 0.0),
    (&[52], 0.5, 0.0),
    (&[50], 0.5, 0.0),
    (&[47], 0.5, 0.0),
    (&[55], 0.5, 0.0),
    (&[57], 2.0, 2.0),
    (&[62], 0.5, 0.0),
    (&[64], 1.5, 0.0),
    (&[59], 0.5, 0.0),
    (&[45, 52, 57, 61], 2.0, 0.0),
    (&[43], 1.0, 0.0),
    (&[40], 4.0, 0.0),
];

/// Eight seconds at 120 bpm: single notes, a bend with vibrato, a chord and a long low E.
pub(crate) fn riff(rate: f64) -> Vec<f32> {
    let mut riff = Vec::new();
    for (keys, beats, semitones) in SCORE {
        let mut bar = vec![0.0_f32; (beats * BEAT_SECONDS * rate) as usize];
        for (string, &key) in keys.iter().enumerate() {
            // The low strings are the stiffer ones.
            let b = 1.2e-4 * (f64::from(40 - i16::from(key)) / 16.0).exp2();
            let pluck = Pluck { b, level: LEVEL / (keys.len() as f64).sqrt(), ..Pluck::new(hz_from_midi(key.into())) };
            let note = pluck.render_bent(beats * BEAT_SECONDS, rate, |seconds| semitones * bend_cents(seconds));
            let start = (string as f64 * STRUM_SECONDS * rate) as usize;
            bar[start..].iter_mut().zip(note).for_each(|(sum, sample)| *sum += sample);
        }
        for (samples_left, sample) in bar.iter_mut().rev().enumerate() {
            *sample *= ease((samples_left as f64 / (DAMPING_SECONDS * rate)).min(1.0) as f32);
        }
        riff.extend(bar);
    }
    riff
}

/// One semitone up within a quarter of a second, then vibrato.
fn bend_cents(seconds: f64) -> f64 {
    let rise = ease(((seconds - 0.08) / 0.18).clamp(0.0, 1.0) as f32);
    100.0 * f64::from(rise) + 12.0 * (TAU * 5.5 * (seconds - 0.4).max(0.0)).sin()
}
