//! Tells an impulse response from silence, noise and music.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;

use realfft::RealFftPlanner;

use super::statistics::{largest, mean};
use super::time_base::{RATE, samples_in};
use crate::dsp::level::db_from_power;

/// −120 dBFS
const SILENCE: f32 = 1e-6;
const MIN_SECONDS: f64 = 0.05;
/// Past this even a reverberation chamber has reached its noise floor.
const MAX_SECONDS: f64 = 60.0;
/// Kept ahead of the first arrival, for the filters to settle in.
const LEAD_SECONDS: f64 = 0.1;
/// The first arrival is the first within 20 dB of the largest.
pub(super) const ARRIVAL_LEVEL: f32 = 0.1;

/// Why a recording has no figures.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoResponse {
    #[error("the recording is silent; give an impulse response or a recorded clap")]
    Silent,
    #[error("the recording ends less than 50 ms after its first sound; give the whole decay")]
    TooShort,
    #[error("the recording is a bare impulse, with no room after it")]
    BareImpulse,
    #[error("the sound swells again like music or speech; give an impulse response, or claps that each die away")]
    Swells,
    #[error("the sound is pitched like music; give an impulse response or a recorded clap")]
    Pitched,
    #[error("the sound does not die away; give an impulse response or a recorded clap")]
    NoDecay,
    #[error("the sound is clipped until it ends; record it at a lower level, with its whole decay")]
    Clipped,
}

/// The part worth analysing, from just before the first arrival to the last sample that is not zero.
/// `samples` have no offset.
pub(super) fn extent(samples: &[f32], rate: u32) -> Result<Range<usize>, NoResponse> {
    let length_of = |seconds: f64| (seconds * f64::from(rate)).ceil() as usize;
    if samples.len() < length_of(MIN_SECONDS) {
        return Err(NoResponse::TooShort);
    }
    let peak = largest(samples);
    let arrival = samples.iter().position(|sample| sample.abs() >= ARRIVAL_LEVEL * peak);
    let arrival = arrival.filter(|_| peak >= SILENCE).ok_or(NoResponse::Silent)?;
    let sound = &samples[arrival..];
    if sound.len() < length_of(MIN_SECONDS) {
        return Err(NoResponse::TooShort);
    }
    if energy(&sound[length_of(0.001)..]) < 1e-6 * energy(sound) {
        return Err(NoResponse::BareImpulse);
    }
    check_envelope(sound, length_of(0.05))?;
    let last = sound.iter().rposition(|&sample| sample != 0.0).unwrap_or(0);
    let length = (last + 1).clamp(length_of(MIN_SECONDS), length_of(MAX_SECONDS));
    Ok(arrival.saturating_sub(length_of(LEAD_SECONDS))..arrival + length)
}

/// Early echoes may be as loud as they like, but after half a second a response only falls.
fn check_envelope(sound: &[f32], block: usize) -> Result<(), NoResponse> {
    const EARLY_BLOCKS: usize = 10;
    const LOUD_DB: f64 = 12.0;
    const SWELL_DB: f64 = 8.0;
    let levels: Vec<f64> = sound.chunks_exact(block).map(|block| db_from_power(energy(block))).collect();
    let loudest = levels.iter().copied().fold(f64::MIN, f64::max);
    let mut lowest = f64::MAX;
    for (index, &level) in levels.iter().enumerate() {
        if index >= EARLY_BLOCKS && level > (loudest - LOUD_DB).max(lowest + SWELL_DB) {
            return Err(NoResponse::Swells);
        }
        // A dip among the early reflections is no measure of what follows.
        lowest = if index < EARLY_BLOCKS / 2 { level } else { lowest.min(level) };
    }
    Ok(())
}

/// Without any offset.
fn energy(samples: &[f32]) -> f64 {
    let mean = mean(samples);
    samples.iter().map(|&sample| (f64::from(sample) - mean).powi(2)).sum()
}

/// One plucked note decays as a room does. But a room's spectrum is that of noise, which has next to no
/// power in bins far above their neighbours, and a note has nearly all of it there.
pub(super) fn is_pitched(sound: &[f32]) -> bool {
    const OCTAVES_FROM_HZ: [usize; 5] = [125, 250, 500, 1000, 2000];
    const NEIGHBOURS: usize = 125;
    const OVER_MEDIAN: f32 = 20.0;
    const PITCHED_SHARE: f32 = 0.3;

    // One second, so that each bin is a hertz. The fade-in keeps the attack from filling the gaps between partials.
    let transform = RealFftPlanner::new().plan_fft_forward(RATE);
    let (mut input, mut spectrum) = (transform.make_input_vec(), transform.make_output_vec());
    let length = sound.len().min(RATE) as f32;
    for (index, (windowed, sample)) in input.iter_mut().zip(sound).enumerate() {
        let fade_in = (index as f32 / samples_in(20.0) as f32).min(1.0);
        *windowed = sample * fade_in * (FRAC_PI_2 * index as f32 / length).cos().powi(2);
    }
    transform.process(&mut input, &mut spectrum).expect("the buffers fit the plan");

    let (mut weighted_share, mut total_weight) = (0.0, 0.0);
    for low_hz in OCTAVES_FROM_HZ {
        let mut powers: Vec<f32> = spectrum[low_hz..2 * low_hz].iter().map(|bin| bin.norm_sqr()).collect();
        let total = powers.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let mut in_peaks = 0.0;
        for neighbours in powers.chunks_mut(NEIGHBOURS) {
            let median = *neighbours.select_nth_unstable_by(NEIGHBOURS / 2, f32::total_cmp).1;
            in_peaks += neighbours.iter().filter(|&&power| power > OVER_MEDIAN * median).sum::<f32>();
        }
        // Nearly even weights, so that a small room's few low modes do not decide alone.
        let weight = total.powf(0.25);
        weighted_share += weight * in_peaks / total;
        total_weight += weight;
    }
    weighted_share > PITCHED_SHARE * total_weight
}
