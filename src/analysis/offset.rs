//! A recording without its DC offset, which no detector may hear.

use crate::dsp::level::finite_or_silent;

/// One value held for this long at either end is padding, which need not share the recording's offset.
const PADDING_S: f64 = 0.005;
/// Less sound than this is a click, whose mean is its own.
const SHORTEST_SOUND_S: f64 = 0.05;

/// Padding becomes exact silence, and so do samples that are not numbers.
pub(super) fn without_offset(samples: &[f32], rate: f64) -> Vec<f32> {
    let padding = |held: usize| if held as f64 >= PADDING_S * rate { held } else { 0 };
    let start = padding(samples.iter().take_while(|&sample| Some(sample) == samples.first()).count());
    let tail = padding(samples.iter().rev().take_while(|&sample| Some(sample) == samples.last()).count());
    let end = (samples.len() - tail).max(start);
    let sound = &samples[start..end];
    let is_click = tail > 0 && (sound.len() as f64) < SHORTEST_SOUND_S * rate;
    // The quiet end shows an offset best.
    let offset = if is_click { samples[samples.len() - 1] } else { tapered_mean(&sound[sound.len() / 2..]) };
    let mut centred = vec![0.0; samples.len()];
    for (slot, sample) in centred[start..end].iter_mut().zip(sound) {
        *slot = finite_or_silent(sample - offset);
    }
    centred
}

/// The taper keeps the odd half period of a low note out of it.
pub(super) fn tapered_mean(samples: &[f32]) -> f32 {
    let (mut sum, mut weights) = (0.0, f64::MIN_POSITIVE);
    for (index, &sample) in samples.iter().enumerate().filter(|(_, sample)| sample.is_finite()) {
        let weight = ((index + 1) as f64 * (samples.len() - index) as f64).powi(2);
        sum += weight * f64::from(sample);
        weights += weight;
    }
    (sum / weights) as f32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{RATE, silence, sine};

    #[test]
    fn an_offset_falls_under_minus_80_db_whether_or_not_the_padding_shares_it() {
        let sound = sine(41.2, 0.1, 1.0, RATE);
        for padding in [0.0, 0.3] {
            let pad: Vec<f32> = silence(0.5, RATE).iter().map(|_| padding).collect();
            let take = [&pad[..], &sound.iter().map(|sample| sample + 0.3).collect::<Vec<_>>(), &pad].concat();
            let expected = [silence(0.5, RATE), sound.clone(), silence(0.5, RATE)].concat();
            assert!(without_offset(&take, RATE.into()).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4));
        }
    }
}
