//! Generated test signals.

use std::f64::consts::TAU;

use crate::dsp::pitch::hz_from_midi;
use crate::dsp::ramp::ease;
use crate::dsp::stiff_string::Pluck;

pub(crate) fn silence(seconds: f32, rate: f32) -> Vec<f32> {
    vec![0.0; (seconds * rate).round() as usize]
}

/// Every sample has the same size, and there is no DC.
pub(crate) fn square(amplitude: f32, seconds: f32, rate: f32) -> Vec<f32> {
    [amplitude, -amplitude].into_iter().cycle().take((seconds * rate).round() as usize).collect()
}

pub(crate) fn sine(hz: f32, amplitude: f32, seconds: f32, rate: f32) -> Vec<f32> {
    let step = TAU * f64::from(hz) / f64::from(rate);
    (0..(seconds * rate).round() as usize).map(|i| amplitude * (step * i as f64).sin() as f32).collect()
}

/// White, and uniform between plus and minus `amplitude`.
pub(crate) fn noise(amplitude: f32, seconds: f32, rate: f32, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    silence(seconds, rate).iter().map(|_| amplitude * (2.0 * random.f32() - 1.0)).collect()
}

pub(crate) fn impulse(amplitude: f32, seconds: f32, rate: f32) -> Vec<f32> {
    let mut samples = silence(seconds, rate);
    samples[0] = amplitude;
    samples
}

/// A guitar-like note.
pub(crate) fn note(midi: i32, seconds: f32, rate: f32) -> Vec<f32> {
    Pluck::new(hz_from_midi(midi.into())).render(seconds.into(), rate.into())
}

/// Guitar-like notes, all plucked at once.
pub(crate) fn chord(notes: &[i32], seconds: f32, rate: f32) -> Vec<f32> {
    notes.iter().fold(silence(seconds, rate), |chord, &midi| sum(&chord, &note(midi, seconds, rate)))
}

/// Fades both ends over 10 ms, so that the signal has no click of its own.
pub(crate) fn faded(mut samples: Vec<f32>, rate: f32) -> Vec<f32> {
    let (last, fade) = (samples.len() - 1, 0.01 * rate);
    for (i, sample) in samples.iter_mut().enumerate() {
        *sample *= ease((i.min(last - i) as f32 / fade).min(1.0));
    }
    samples
}

pub(crate) fn sum(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

pub(crate) fn scaled(samples: &[f32], gain: f32) -> Vec<f32> {
    samples.iter().map(|sample| sample * gain).collect()
}
