//! Synthesised sounds, for trying a view with no instrument at hand. They are analysed like any recording.

use std::f64::consts::TAU;

use crate::audio_file::Audio;
use crate::dsp::level::gain_from_db;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::{Pluck, partial_hz};

const RATE: u32 = 48_000;

fn silence(seconds: f64) -> Vec<f32> {
    vec![0.0; (seconds * f64::from(RATE)) as usize]
}

fn add(take: &mut [f32], start_s: f64, sound: impl IntoIterator<Item = f32>) {
    let start = (start_s * f64::from(RATE)) as usize;
    take.iter_mut().skip(start).zip(sound).for_each(|(sum, sample)| *sum += sample);
}

fn with_hiss(mut samples: Vec<f32>, db: f32) -> Audio {
    let (mut random, gain) = (fastrand::Rng::with_seed(1), 2.0 * gain_from_db(db));
    samples.iter_mut().for_each(|sample| *sample += gain * (random.f32() - 0.5));
    Audio { rate: RATE, channels: vec![samples] }
}

/// A stiff A string that starts a little sharp, with phantoms under some of its partials.
pub(super) fn note() -> Audio {
    const START_S: f64 = 0.1;
    let (rate, mut take) = (f64::from(RATE), silence(3.0));
    let pluck = Pluck { b: 1.9e-4, partials: 36, decay_s: 7.0, ..Pluck::new(110.1) };
    add(&mut take, START_S, pluck.render_bent(2.9, rate, |seconds| 5.0 * (-seconds / 0.15).exp()));
    for n in [10, 12, 14, 18, 20] {
        let hz = 2.0 * partial_hz(pluck.f0_hz, pluck.b, n / 2);
        let at = |seconds: f64| 0.02 * pluck.level * (-3.0 * seconds).exp() * (TAU * hz * seconds).sin();
        add(&mut take, START_S, (0..).map(|index| at(f64::from(index) / rate) as f32));
    }
    with_hiss(take, -76.0)
}

/// Four strummed bars in G, under a tune.
pub(super) fn take() -> Audio {
    const BAR_S: f64 = 2.0;
    const CHORDS: [[u8; 4]; 4] = [[43, 50, 55, 59], [40, 47, 52, 55], [48, 52, 55, 60], [50, 54, 57, 62]];
    const TUNE: [u8; 16] = [71, 67, 74, 71, 67, 71, 76, 74, 76, 72, 79, 76, 78, 74, 69, 72];
    let mut take = silence(5.0 * BAR_S);
    let mut play = |midi: u8, start_s: f64, seconds: f64, level: f64| {
        let sound = Pluck { level, partials: 12, ..Pluck::new(hz_from_midi(midi.into())) }.render(seconds, RATE.into());
        let release = |index: usize| ((sound.len() - index) as f32 / (0.03 * RATE as f32)).min(1.0);
        add(&mut take, start_s, sound.iter().enumerate().map(|(index, sample)| sample * release(index)));
    };
    for (bar, chord) in CHORDS.iter().chain(&CHORDS[..1]).enumerate() {
        for (string, &midi) in chord.iter().enumerate() {
            play(midi, 0.05 + bar as f64 * BAR_S + 0.012 * string as f64, BAR_S - 0.06, 0.055);
        }
    }
    for (beat, midi) in TUNE.into_iter().chain([71]).enumerate() {
        play(midi, 0.05 + beat as f64 * BAR_S / 4.0, if beat == TUNE.len() { 0.8 * BAR_S } else { BAR_S / 4.0 }, 0.12);
    }
    with_hiss(take, -80.0)
}

/// A small hall: a few clear reflections, and then a tail whose highs die first.
pub(super) fn room() -> Audio {
    const DIRECT_S: f64 = 0.01;
    const REFLECTIONS: [(f64, f32); 8] =
        [(0.0, 1.0), (7.4, 0.55), (12.9, -0.42), (19.3, 0.45), (26.1, -0.3), (34.6, 0.28), (41.2, -0.22), (52.8, 0.19)];
    let (mut response, mut random, mut dull) = (silence(2.0), fastrand::Rng::with_seed(2), 0.0);
    for (ms, gain) in REFLECTIONS {
        add(
            &mut response,
            DIRECT_S + 1e-3 * ms,
            [0.2, 0.8, 0.1, -0.3, -0.3, -0.25, -0.15, -0.1].map(|sample| gain * sample),
        );
    }
    let tail = (0..).map(|index| {
        let (seconds, white) = (index as f32 / RATE as f32, 2.0 * random.f32() - 1.0);
        dull += 0.1 * (white - dull);
        let fall = |decay_s: f32| gain_from_db(-60.0 * seconds / decay_s);
        (seconds / 0.08).min(1.0).powi(3) * (0.04 * white * fall(0.8) + 0.1 * dull * fall(1.3))
    });
    add(&mut response, DIRECT_S, tail);
    with_hiss(response, -96.0)
}
