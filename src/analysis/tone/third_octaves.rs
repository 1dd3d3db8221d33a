//! The long-term spectrum of a set of notes, in third octaves from 25 Hz to 20 kHz.

use std::f64::consts::FRAC_PI_2;

use realfft::RealFftPlanner;

use crate::dsp::level::db_from_power;

const BANDS: usize = 30;

/// The mean square of one note in each band.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ThirdOctaves(pub [f64; BANDS]);

impl ThirdOctaves {
    /// The nominal centres of ISO 266.
    pub(crate) const CENTRES_HZ: [f64; BANDS] = [
        25.0, 31.5, 40.0, 50.0, 63.0, 80.0, 100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0, 500.0, 630.0, 800.0,
        1000.0, 1250.0, 1600.0, 2000.0, 2500.0, 3150.0, 4000.0, 5000.0, 6300.0, 8000.0, 10000.0, 12500.0, 16000.0,
        20000.0,
    ];

    pub(super) fn of(samples: &[f32], rate: f64) -> Self {
        // A note that is cut off would otherwise spread a click over every band.
        const FADE_IN_S: f64 = 0.005;
        const FADE_OUT_S: f64 = 0.05;
        // Band edges are 10^(k/10 ± 1/20) Hz, and the first centre is 10^1.4.
        const FIRST_EDGE_TENTHS: f64 = 13.5;
        let transform = RealFftPlanner::<f64>::new().plan_fft_forward(samples.len().max(2).next_power_of_two());
        let (mut input, mut output) = (transform.make_input_vec(), transform.make_output_vec());
        for (i, (slot, &sample)) in input.iter_mut().zip(samples).enumerate() {
            let fade = (i as f64 / (FADE_IN_S * rate)).min((samples.len() - i) as f64 / (FADE_OUT_S * rate));
            *slot = f64::from(sample) * if fade < 1.0 { (FRAC_PI_2 * fade).sin().powi(2) } else { 1.0 };
        }
        transform.process(&mut input, &mut output).expect("the transform made both buffers");
        let edge = |band: usize| {
            let hz = 10_f64.powf((FIRST_EDGE_TENTHS + band as f64) / 10.0);
            ((hz / rate * input.len() as f64).ceil() as usize).min(output.len())
        };
        let scale = 2.0 / (input.len() as f64 * samples.len().max(1) as f64);
        Self(std::array::from_fn(|band| {
            scale * output[edge(band)..edge(band + 1)].iter().map(|value| value.norm_sqr()).sum::<f64>()
        }))
    }

    /// The average of `notes` in dB for each band, with the total at 0 dB. `None` of no notes.
    pub(crate) fn long_term_db<'a>(notes: impl IntoIterator<Item = &'a Self>) -> Option<[f64; BANDS]> {
        let sums = notes.into_iter().fold([0.0; BANDS], |sums, note| std::array::from_fn(|i| sums[i] + note.0[i]));
        let total: f64 = sums.iter().sum();
        (total > 0.0).then(|| sums.map(|sum| db_from_power(sum / total)))
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn two_sines_6_db_apart_fill_their_own_bands_and_total_0_db() {
        let sine = |hz: f64, level: f64| {
            let samples: Vec<f32> =
                (0..48_000).map(|i| (level * (TAU * hz * f64::from(i) / 48e3).sin()) as f32).collect();
            ThirdOctaves::of(&samples, 48e3)
        };
        let levels = ThirdOctaves::long_term_db(&[sine(250.0, 0.2), sine(4000.0, 0.1)]).unwrap();
        for (hz, db) in ThirdOctaves::CENTRES_HZ.into_iter().zip(levels) {
            match hz {
                250.0 => assert!((db - db_from_power(0.8)).abs() < 0.05, "{db}"),
                4000.0 => assert!((db - db_from_power(0.2)).abs() < 0.05, "{db}"),
                _ => assert!(db < -25.0, "{db} dB at {hz} Hz"),
            }
        }
    }
}
