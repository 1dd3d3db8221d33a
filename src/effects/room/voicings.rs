//! The built-in reverberation. It is generated at one rate from fixed seeds and then resampled, so every instance at
//! every rate plays the same rooms.

use std::f32::consts::{LN_10, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::dsp::ramp::ease;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};
use crate::effects::response::Impulse;

pub(super) const DESIGN_RATE: u32 = 48_000;
const RATE: f32 = DESIGN_RATE as f32;

/// A fall of 60 dB.
const DECAY_NEPERS: f32 = 3.0 * LN_10;

/// A response lasts for its decay time, and this last share of it fades to nothing.
const FADE_SHARE: f32 = 0.15;

/// Reflections that thicken into noise, and darken as they die away.
struct Space {
    /// Until the first reflection.
    gap_ms: f32,
    /// From there until the reflections have merged.
    mixing_ms: f32,
    /// The bandwidth at the start and at the end.
    bright_hz: f32,
    dark_hz: f32,
}

enum Build {
    Space(Space),
    Springs,
}

const fn space(gap_ms: f32, mixing_ms: f32, bright_hz: f32, dark_hz: f32) -> Build {
    Build::Space(Space { gap_ms, mixing_ms, bright_hz, dark_hz })
}

/// Names and decay times in seconds. Hosts store a voicing by its place, so this list can never change.
const VOICINGS: [(&str, f32, Build); 9] = [
    ("Studio", 0.8, space(7.0, 35.0, 10_000.0, 2_800.0)),
    ("Booth", 0.22, space(2.5, 10.0, 9_000.0, 3_000.0)),
    ("Small Room", 0.45, space(4.0, 20.0, 9_000.0, 2_800.0)),
    ("Club", 1.1, space(11.0, 55.0, 7_000.0, 1_800.0)),
    ("Chamber", 1.5, space(8.0, 25.0, 10_000.0, 2_600.0)),
    ("Plate", 2.0, space(2.0, 4.0, 15_000.0, 4_000.0)),
    ("Spring", 2.0, Build::Springs),
    ("Hall", 2.4, space(20.0, 90.0, 8_000.0, 1_700.0)),
    ("Cathedral", 4.8, space(32.0, 160.0, 6_500.0, 1_200.0)),
];

pub(super) const COUNT: usize = VOICINGS.len();

pub(crate) fn voicing_names() -> impl Iterator<Item = &'static str> {
    VOICINGS.iter().map(|(name, ..)| *name)
}

pub(super) fn impulse(index: usize, rate: u32) -> Impulse {
    let (_, decay_seconds, build) = &VOICINGS[index];
    let channel = |side: usize| {
        let mut taps = match build {
            Build::Space(space) => reflections(space, *decay_seconds, (2 * index + side) as u64),
            Build::Springs => springs(*decay_seconds, side),
        };
        let fade = FADE_SHARE * taps.len() as f32;
        for (from_end, tap) in taps.iter_mut().rev().enumerate().take(fade as usize) {
            *tap *= ease(from_end as f32 / fade);
        }
        // Each side alone, so that the image is centred and a mono track is as loud as a stereo one.
        Impulse { rate: DESIGN_RATE, channels: vec![taps] }.levelled().resampled(rate).channels
    };
    Impulse { rate, channels: (0..2).flat_map(channel).collect() }
}

fn reflections(space: &Space, decay_seconds: f32, seed: u64) -> Vec<f32> {
    /// The share of samples that hold a reflection at first: 500 a second.
    const SPARSEST: f32 = 500.0 / RATE;
    const STEP: usize = 32;
    let (gap, length) = ((space.gap_ms * RATE / 1000.0) as usize, (decay_seconds * RATE) as usize);
    let (mut taps, mut random, mut air) = (vec![0.0; gap + length], Noise(seed), Svf::default());
    for (index, span) in taps[gap..].chunks_mut(STEP).enumerate() {
        let progress = (index * STEP) as f32 / length as f32;
        let mixed = (1000.0 * progress * decay_seconds / space.mixing_ms).min(1.0);
        // In a room, reflections grow denser with the square of time.
        let density = (SPARSEST + mixed * mixed).min(1.0);
        let level = (0.5 + 0.5 * mixed) * (-DECAY_NEPERS * progress).exp() / density.sqrt();
        let tuning =
            Tuning::new(space.bright_hz * (space.dark_hz / space.bright_hz).powf(progress), BUTTERWORTH_Q, RATE);
        for tap in span {
            let is_reflection = density == 1.0 || random.next().abs() < density;
            *tap = air.process(&tuning, if is_reflection { level * random.next() } else { 0.0 }).low;
        }
    }
    taps
}

/// Three springs. A wave runs to and fro in each, and high frequencies lag, so that every echo is a longer chirp.
fn springs(decay_seconds: f32, side: usize) -> Vec<f32> {
    const ROUND_TRIP_SECONDS: [[f32; 3]; 2] = [[0.0557, 0.0671, 0.0823], [0.0583, 0.0709, 0.0791]];
    /// A spring carries little above this. A trip takes half as long again there.
    const TOP_HZ: f32 = 4_300.0;
    const LAG_AT_TOP: f32 = 0.5;
    const BOTTOM_HZ: f32 = 110.0;
    /// Longer than the decay, so that what wraps round is inaudible.
    const SIZE: usize = 1 << 17;

    let inverse = RealFftPlanner::new().plan_fft_inverse(SIZE);
    let (mut spectrum, mut taps) = (inverse.make_input_vec(), inverse.make_output_vec());
    let frequencies = (0..).map(|bin| bin as f32 * RATE / SIZE as f32).take_while(|hz| *hz < 2.0 * TOP_HZ);
    for (bin, hz) in spectrum.iter_mut().zip(frequencies).skip(1) {
        let lag = LAG_AT_TOP * (hz / TOP_HZ).powi(2);
        let rising = Complex::new(0.0, hz / BOTTOM_HZ);
        let band = (rising / (1.0 + rising)).powi(2) / (1.0 + (hz / TOP_HZ).powi(10));
        for trip in ROUND_TRIP_SECONDS[side] {
            let loss = DECAY_NEPERS * trip * (1.0 + lag).powi(2) / decay_seconds;
            let one_way =
                Complex::from_polar((-0.5 * loss).exp(), -TAU * (0.5 * trip * hz * (1.0 + lag / 3.0)).fract());
            *bin += band * one_way / (1.0 + one_way * one_way);
        }
    }
    inverse.process(&mut spectrum, &mut taps).expect("the sizes agree, and the first and last bins are zero");
    taps.truncate((decay_seconds * RATE) as usize);
    taps
}

/// SplitMix64. It is spelled out so that no update of a library can ever change the rooms.
struct Noise(u64);

impl Noise {
    /// Uniform from −1 to 1.
    fn next(&mut self) -> f32 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (bits >> 32) as i32 as f32 / -(i32::MIN as f32)
    }
}
