//! Change of sample rate on the audio thread. The filter has minimum phase, and a result uses no input from after its
//! own moment, so going to another rate and back needs no buffer: the delay is about three samples each way.

use std::f64::consts::PI;
use std::sync::{Arc, LazyLock};

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

use super::lanes::{Lanes, WIDTH};

/// The filter, in samples and cycles a sample of the lower rate. It is flat to 0.42, and 90 dB down from 0.54.
const LENGTH: usize = 48;
const CUTOFF: f64 = 0.48;
const KAISER_BETA: f64 = 9.0;
/// Points a sample, between which the filter is taken as straight.
const FINENESS: usize = 128;

static PULSE: LazyLock<Vec<f64>> = LazyLock::new(|| with_minimum_phase(&windowed_sinc()));

fn windowed_sinc() -> Vec<f64> {
    let bessel = |x: f64| (1..30).rfold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2));
    let point = |index: usize| {
        let time = (index as f64 + 0.5) / FINENESS as f64 - LENGTH as f64 / 2.0;
        (2.0 * PI * CUTOFF * time).sin() / time
            * bessel(KAISER_BETA * (1.0 - (2.0 * time / LENGTH as f64).powi(2)).sqrt())
    };
    (0..LENGTH * FINENESS).map(point).collect()
}

/// By folding the cepstrum.
fn with_minimum_phase(pulse: &[f64]) -> Vec<f64> {
    let (size, mut planner) = ((16 * pulse.len()).next_power_of_two(), FftPlanner::new());
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let mut points: Vec<Complex64> = pulse.iter().map(Complex64::from).collect();
    points.resize(size, Complex64::ZERO);
    forward.process(&mut points);
    let floor = 1e-9 * points[0].norm();
    points.iter_mut().for_each(|bin| *bin = (bin.norm().max(floor).ln() / size as f64).into());
    inverse.process(&mut points);
    points[1..size / 2].iter_mut().for_each(|point| *point *= 2.0);
    points[size / 2 + 1..].fill(Complex64::ZERO);
    forward.process(&mut points);
    points.iter_mut().for_each(|bin| *bin = bin.exp());
    inverse.process(&mut points);
    points[..pulse.len()].iter().map(|point| point.re).collect()
}

/// Of one channel. A clone shares the filter.
#[derive(Clone)]
pub(crate) struct LiveResampler {
    simd: Level,
    from_rate: u32,
    to_rate: u32,
    taps: usize,
    phases: usize,
    /// The taps, oldest first, for each phase and for the one after the last.
    filter: Arc<[Lanes]>,
    /// So many `taps` of the past, then the latest input.
    history: Vec<f32>,
    /// The next result's moment: in whole inputs since the last of the past, and in `to_rate`ths of one.
    next: (usize, u32),
}

impl LiveResampler {
    pub(crate) fn new(from_rate: u32, to_rate: u32, longest_input: usize, simd: Level) -> Self {
        let pace = f64::from(from_rate.min(to_rate)) / f64::from(from_rate);
        let taps = ((LENGTH as f64 / pace).ceil() as usize).next_multiple_of(WIDTH);
        let phases = (FINENESS as f64 * pace).ceil() as usize;
        let pulse_at = |age: f64| {
            let place = age * pace * FINENESS as f64;
            let [before, after] = [0, 1].map(|step| PULSE.get(place as usize + step).copied().unwrap_or(0.0));
            before + place.fract() * (after - before)
        };
        let mut filter = Vec::new();
        for phase in 0..=phases {
            let row: Vec<f64> =
                (0..taps).rev().map(|age| pulse_at(age as f64 + phase as f64 / phases as f64)).collect();
            let sum: f64 = row.iter().sum();
            filter.extend(row.as_chunks::<WIDTH>().0.iter().map(|taps| Lanes(taps.map(|tap| (tap / sum) as f32))));
        }
        let history = vec![0.0; taps + longest_input];
        Self { simd, from_rate, to_rate, taps, phases, filter: filter.into(), history, next: (1, 0) }
    }

    pub(crate) fn reset(&mut self) {
        self.history[..self.taps].fill(0.0);
        self.next = (1, 0);
    }

    /// How many results have their moment no later than the last of so many more inputs.
    pub(crate) fn due_after(&self, inputs: usize) -> usize {
        let (to_rate, (whole, part)) = (u64::from(self.to_rate), self.next);
        let ahead = (inputs as u64 * to_rate).checked_sub(whole as u64 * to_rate + u64::from(part));
        ahead.map_or(0, |ahead| (ahead / u64::from(self.from_rate)) as usize + 1)
    }

    /// `output` holds at least the results that are due, and none from the moment of the next input on.
    pub(crate) fn process(&mut self, input: &[f32], output: &mut [f32]) {
        self.history[self.taps..][..input.len()].copy_from_slice(input);
        dispatch!(self.simd, simd => self.filter(simd, output));
        self.history.copy_within(input.len()..input.len() + self.taps, 0);
        self.next.0 -= input.len();
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, output: &mut [f32]) {
        let (vectors, phases_a_part) = (self.taps / WIDTH, self.phases as f64 / f64::from(self.to_rate));
        let step = ((self.from_rate / self.to_rate) as usize, self.from_rate % self.to_rate);
        let (mut whole, mut part) = self.next;
        for result in output {
            let place = f64::from(part) * phases_a_part;
            let (phase, between) = (place as usize, (place - f64::from(place as u32)) as f32);
            let (before, after) = self.filter[phase * vectors..][..2 * vectors].split_at(vectors);
            let samples = self.history[whole..][..self.taps].as_chunks::<WIDTH>().0;
            let mut sums = [f32x8::splat(simd, 0.0); 2];
            for ((samples, before), after) in samples.iter().zip(before).zip(after) {
                let samples = f32x8::load_array_ref(simd, samples);
                sums = [samples.mul_add(before.get(simd), sums[0]), samples.mul_add(after.get(simd), sums[1])];
            }
            *result = (sums[1] - sums[0]).mul_add(between, sums[0]).reduce_sum();
            (whole, part) = (whole + step.0, part + step.1);
            if part >= self.to_rate {
                (whole, part) = (whole + 1, part - self.to_rate);
            }
        }
        self.next = (whole, part);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::*;

    fn resampled(input: &[f32], from: u32, to: u32, simd: Level) -> Vec<f32> {
        let (mut resampler, mut output) = (LiveResampler::new(from, to, 37, simd), Vec::new());
        for block in input.chunks(37) {
            let start = output.len();
            output.resize(start + resampler.due_after(block.len()), 0.0);
            resampler.process(block, &mut output[start..]);
        }
        output
    }

    #[test]
    fn a_tone_keeps_its_level_and_all_else_is_80_db_down() {
        for (from, to) in [(44_100, 48_000), (48_000, 44_100), (96_000, 48_000), (48_000, 192_000), (47_999, 8_000)] {
            for hz in [0.02, 0.41].map(|share| share * u32::min(from, to) as f32) {
                let output = resampled(&sine(hz, 1.0, 0.3, from as f32), from, to, Level::new());
                let spectrum = Spectrum::new(&output[output.len() / 4..], to as f32);
                let rest = spectrum.db_where(|other| (other - hz).abs() > spectrum.lobe_hz);
                assert!(spectrum.db_at(hz).abs() < 0.02 && rest < -80.0, "{hz} Hz from {from} to {to}: {rest}");
            }
        }
    }

    #[test]
    fn a_tone_that_would_alias_into_the_audible_band_is_80_db_down() {
        let output = resampled(&sine(26_500.0, 1.0, 0.1, 96_000.0), 96_000, 48_000, Level::new());
        assert!(peak_db(&output[LENGTH..]) < -80.0);
    }

    #[test]
    fn vector_and_scalar_code_agree_within_minus_120_db() {
        let input = noise(1.0, 0.02, RATE, 1);
        let [vector, scalar] = [Level::new(), Level::fallback()].map(|simd| resampled(&input, 48_000, 44_100, simd));
        assert!(difference_db(&vector, &scalar) < -120.0);
    }
}
