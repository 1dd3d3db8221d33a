//! What the network sees: a short and a long spectrum of the latest sound, the same at any sample rate.

use std::f32::consts::FRAC_PI_2;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::{KEYS, LOWEST_KEY};
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};

/// The input is resampled to this rate, in which the three lengths below are counted.
pub(super) const RATE: f32 = 12_800.0;
pub(super) const HOP: usize = 128;
/// Between two steps of the work on a frame.
pub(super) const STEP_SAMPLES: usize = 8;
const RING: usize = 2048;

/// A sixth-order Butterworth low-pass.
const LOW_PASS_HZ: f32 = 5_000.0;
const LOW_PASS_QS: [f32; 3] = [0.518, BUTTERWORTH_Q, 1.932];
/// Keeps out DC.
const HIGH_PASS_HZ: f32 = 12.0;

/// The picture reaches this many semitones beyond the keys. Outside `HEARD_KEYS` it is empty.
pub(super) const SEMITONES_BELOW: usize = 20;
const SEMITONES_ABOVE: usize = 44;
const SEMITONES: usize = SEMITONES_BELOW + KEYS + SEMITONES_ABOVE;
const HEARD_KEYS: Range<usize> = 17..113;

/// Powers are compressed against a running peak, and show down to 56 dB under it.
const DYNAMIC_RANGE: f32 = 4e5;
const PEAK_FALL_PER_HOP: f32 = 0.95;
const LOWEST_PEAK: f32 = 1e-9;

/// Three bins a semitone: a third below, on it, and a third above. Each third has a row, so that a harmonic of all the
/// keys is one slice.
pub(super) type Spectrum = [[f32; SEMITONES]; 3];
const EMPTY: Spectrum = [[0.0; SEMITONES]; 3];

#[derive(Clone)]
pub(super) struct Picture {
    pub long: Spectrum,
    pub short: Spectrum,
    /// How much the short spectrum has risen in two hops.
    pub rise: Spectrum,
    /// The running peak, from −1 at the faintest to 1 at full scale.
    pub level: f32,
}

pub(super) struct Spectra {
    filters: [(Tuning, Svf); 4],
    /// The last two filtered input samples, and where the next working sample lies after the first of them.
    pair: [f32; 2],
    position: f64,
    stride: f64,
    /// Each sample is written twice, so that any window is one slice.
    ring: Vec<f32>,
    count: usize,
    long: Transform,
    short: Transform,
    peak: f32,
    earlier_short: [Spectrum; 2],
    picture: Picture,
}

impl Spectra {
    pub(super) fn new(rate: f32) -> Self {
        let [first, second, third] = LOW_PASS_QS.map(|q| Tuning::new(LOW_PASS_HZ.min(0.4 * rate), q, rate));
        let tunings = [Tuning::new(HIGH_PASS_HZ, BUTTERWORTH_Q, rate), first, second, third];
        Self {
            filters: tunings.map(|tuning| (tuning, Svf::default())),
            pair: [0.0; 2],
            position: 1.0,
            stride: f64::from(rate) / f64::from(RATE),
            ring: vec![0.0; 2 * RING],
            count: 0,
            long: Transform::new(1792, 352, 4096),
            short: Transform::new(576, 128, 1024),
            peak: LOWEST_PEAK,
            earlier_short: [EMPTY; 2],
            picture: Picture { long: EMPTY, short: EMPTY, rise: EMPTY, level: -1.0 },
        }
    }

    pub(super) fn reset(&mut self) {
        self.filters.iter_mut().for_each(|(_, filter)| *filter = Svf::default());
        self.ring.fill(0.0);
        (self.pair, self.position, self.count) = ([0.0; 2], 1.0, 0);
        (self.peak, self.earlier_short) = (LOWEST_PEAK, [EMPTY; 2]);
        self.long.powers = EMPTY;
    }

    /// Takes a sample at the input's rate. Call `advance` until it is false before the next.
    #[inline]
    pub(super) fn feed(&mut self, sample: f32) {
        let [(tuning, high_pass), low_passes @ ..] = &mut self.filters;
        let sample = high_pass.process(tuning, sample).high;
        let sample = low_passes.iter_mut().fold(sample, |sample, (tuning, filter)| filter.process(tuning, sample).low);
        self.pair = [self.pair[1], sample];
        self.position -= 1.0;
    }

    /// Makes the next working sample, if the input has reached it.
    #[inline]
    pub(super) fn advance(&mut self) -> bool {
        let is_due = self.position < 1.0;
        if is_due {
            let sample = self.pair[0] + self.position as f32 * (self.pair[1] - self.pair[0]);
            (self.ring[self.count], self.ring[self.count + RING]) = (sample, sample);
            self.count = (self.count + 1) % RING;
            self.position += self.stride;
        }
        is_due
    }

    /// Working samples since the last picture.
    pub(super) fn phase(&self) -> usize {
        self.count % HOP
    }

    /// Does what is due at this phase, and returns the picture once a hop.
    pub(super) fn analyse(&mut self) -> Option<&Picture> {
        let latest = &self.ring[self.count..self.count + RING];
        if self.phase() == HOP - STEP_SAMPLES {
            self.long.measure(latest);
        }
        if self.phase() != 0 {
            return None;
        }
        self.short.measure(latest);
        let powers = [&self.long.powers, &self.short.powers];
        let fallen = (PEAK_FALL_PER_HOP * self.peak).max(LOWEST_PEAK);
        self.peak = powers.iter().flat_map(|powers| powers.as_flattened()).fold(fallen, |peak, &power| peak.max(power));
        let Picture { long, short, rise, level } = &mut self.picture;
        for (spectrum, powers) in [long, &mut *short].into_iter().zip(powers) {
            for (value, power) in spectrum.as_flattened_mut().iter_mut().zip(powers.as_flattened()) {
                *value = 0.15 * (1.0 + power * (DYNAMIC_RANGE / self.peak)).ln();
            }
        }
        let earlier = std::mem::replace(&mut self.earlier_short[self.count / HOP % 2], *short);
        for (rise, (now, then)) in
            rise.as_flattened_mut().iter_mut().zip(short.as_flattened().iter().zip(earlier.as_flattened()))
        {
            *rise = 2.0 * (now - then);
        }
        *level = 1.0 - 2.0 * self.peak.ln() / LOWEST_PEAK.ln();
        Some(&self.picture)
    }
}

/// One window's spectrum.
struct Transform {
    /// It rises slowly and falls fast, so that the newest sound counts.
    window: Vec<f32>,
    fft: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// For each of the picture's bins in rising order: its place among the transform's, and those that it spans.
    places: Vec<(f32, Range<usize>)>,
    powers: Spectrum,
}

impl Transform {
    fn new(length: usize, fall: usize, size: usize) -> Self {
        let slope = |steps: usize| (0..steps).map(move |step| (FRAC_PI_2 * (step as f32 + 0.5) / steps as f32).sin());
        let window = slope(length - fall).chain(slope(fall).rev()).map(|sine| 2.0 * sine * sine / length as f32);
        let place = |third: f64| (hz_from_midi((third - 1.0) / 3.0) * size as f64 / f64::from(RATE)) as f32;
        let places = (3 * HEARD_KEYS.start..3 * HEARD_KEYS.end).map(|third| {
            let [low, middle, high] = [-0.5, 0.0, 0.5].map(|offset| place(third as f64 + offset));
            (middle, low.ceil() as usize..high.ceil() as usize)
        });
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        Self {
            window: window.collect(),
            input: fft.make_input_vec(),
            output: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
            places: places.collect(),
            powers: EMPTY,
        }
    }

    fn measure(&mut self, latest: &[f32]) {
        let (windowed, padding) = self.input.split_at_mut(self.window.len());
        for ((value, sample), weight) in windowed.iter_mut().zip(&latest[RING - self.window.len()..]).zip(&self.window)
        {
            *value = sample * weight;
        }
        padding.fill(0.0);
        // It fails only on buffers of the wrong length.
        let _ = self.fft.process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch);
        for (index, (place, span)) in self.places.iter().enumerate() {
            let [below, above] = [0, 1].map(|offset| self.output[*place as usize + offset].norm_sqr());
            let between = below + (place - *place as usize as f32) * (above - below);
            let power = self.output[span.clone()].iter().fold(between, |power, bin| power.max(bin.norm_sqr()));
            self.powers[index % 3][index / 3 + HEARD_KEYS.start + SEMITONES_BELOW - LOWEST_KEY] = power;
        }
    }
}
