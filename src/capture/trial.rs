//! A first playing, off the audio thread, which tells whether a model is sound and how loud it is.

use super::CaptureError;
use super::network::Network;
use crate::dsp::level::{db_from_power, gain_from_db};
use crate::dsp::stiff_string::Pluck;

/// A power chord on A, at the level of a guitar plugged straight into an interface.
const CHORD_HZ: [f64; 3] = [110.0, 164.8, 220.0];
const CHORD_SECONDS: f64 = 0.15;
/// Then a burst at full scale.
const BURST: usize = 512;

/// What is added to the chord's level to give the loudness that Neural Amp Modeler would measure. Real captures
/// scatter around that by a few dB.
const LOUDNESS_OVER_CHORD_DB: f32 = -1.0;
/// A stated loudness further than this from the measured one is a mistake, and could be a deafening one.
const MOST_DISAGREEMENT_DB: f32 = 12.0;
/// Neural Amp Modeler's own, at which a capture is about as loud as the dry guitar.
const TARGET_DB: f32 = -18.0;

const FAINTEST_DB: f32 = -90.0;
/// A model learns from recordings, which end at 1.
const HIGHEST_PEAK: f32 = 100.0;

/// The stated loudness if it is credible, or else the measured one.
pub(super) fn loudness(network: &mut Network, rate: u32, stated: Option<f32>) -> Result<f32, CaptureError> {
    let notes = CHORD_HZ.map(|hz| Pluck::new(hz).render(CHORD_SECONDS, rate.into()));
    let mut sound: Vec<f32> = (0..notes[0].len()).map(|index| notes.iter().map(|note| note[index]).sum()).collect();
    let mut random = fastrand::Rng::with_seed(0);
    sound.extend((0..BURST).map(|_| 2.0 * random.f32() - 1.0));
    network.process(&mut sound);
    if !sound.iter().all(|sample| sample.abs() < HIGHEST_PEAK) {
        return Err(CaptureError::BlowsUp);
    }
    let chord = sound[..notes[0].len()].iter().map(|&sample| f64::from(sample));
    let mean = chord.clone().sum::<f64>() / chord.len() as f64;
    let power = chord.clone().map(|sample| (sample - mean).powi(2)).sum::<f64>() / chord.len() as f64;
    let measured = db_from_power(power) as f32 + LOUDNESS_OVER_CHORD_DB;
    if measured < FAINTEST_DB {
        return Err(CaptureError::Silent);
    }
    Ok(stated.filter(|stated| (stated - measured).abs() <= MOST_DISAGREEMENT_DB).unwrap_or(measured))
}

pub(super) fn levelling_gain(loudness: f32) -> f32 {
    gain_from_db(TARGET_DB - loudness)
}
