//! Offline change of sample rate.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler, Sample, WindowFunction};

/// The filter's least length at the lower rate. It is flat to 97% of that rate's Nyquist frequency.
const FILTER_LENGTH: usize = 1024;

/// Resamples `f32` or `f64` between any rates from 1 to 768 kHz, with no delay and no change of level.
/// The result lasts as long as the input, rounded up to a whole sample. It allocates.
///
/// An impulse response also needs scaling by `from_rate / to_rate` to keep its gain.
pub(crate) fn resample<T: Sample>(samples: &[T], from_rate: u32, to_rate: u32) -> Vec<T> {
    if from_rate == to_rate || samples.is_empty() {
        return samples.to_vec();
    }
    let (from, to) = (from_rate as usize, to_rate as usize);
    // The delay is half a chunk, which can be trimmed exactly only if the chunk is even at both rates.
    let divisor = greatest_common_divisor(from, to);
    let periods = FILTER_LENGTH.div_ceil(from.min(to) / divisor).next_multiple_of(2);
    let chunk = periods * (from / divisor);
    let mut resampler = Fft::new_custom(from, to, chunk, 1, 1, WindowFunction::BlackmanHarris2, FixedSync::Both)
        .expect("sample rates are above zero");
    let input = InterleavedSlice::new(samples, 1, samples.len()).expect("one channel fills the slice");
    let mut output = resampler.process_all(&input, samples.len(), None).expect("the channel counts agree").take_data();
    output.truncate((samples.len() as u64 * u64::from(to_rate)).div_ceil(u64::from(from_rate)) as usize);
    output
}

fn greatest_common_divisor(first: usize, second: usize) -> usize {
    if second == 0 { first } else { greatest_common_divisor(second, first % second) }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn burst(hz: f64, rate: u32) -> Vec<f32> {
        let sample = |time: f64| (TAU * hz * time).sin() * (TAU * time).sin().powi(4);
        (0..rate.div_ceil(2)).map(|index| sample(f64::from(index) / f64::from(rate)) as f32).collect()
    }

    #[test]
    fn a_tone_at_90_percent_of_nyquist_keeps_its_time_and_level_within_minus_80_db() {
        for (from, to) in [(44_100, 48_000), (96_000, 44_100), (1_000, 768_000), (768_000, 1_000), (5_298, 8_002)] {
            let hz = 0.45 * f64::from(u32::min(from, to));
            let (result, expected) = (resample(&burst(hz, from), from, to), burst(hz, to));
            assert_eq!(result.len(), expected.len());
            let error = result.iter().zip(expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
            assert!(error < 1e-4, "{from} to {to} Hz: {error}");
        }
    }

    #[test]
    fn a_tone_above_the_new_nyquist_frequency_is_100_db_down() {
        assert!(resample(&burst(22_500.0, 96_000), 96_000, 44_100).iter().all(|sample| sample.abs() < 1e-5));
    }

    #[test]
    fn a_single_sample_gives_at_least_one() {
        assert_eq!(resample(&[1.0_f32], 192_000, 44_100).len(), 1);
    }
}
