//! What comes between the strings and the plugin: handling noise, a room, distortion, hiss, hum and the gain knob.

use std::f32::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::dice::Dice;
use crate::dsp::svf::{Svf, Tuning};
use crate::listener::spectra::RATE;

/// `sound` comes with notes of amplitude 1. Returns the power under which a note is lost in the noise, on that scale.
pub(super) fn record(dice: &mut Dice, sound: &mut [f32]) -> f32 {
    let is_idle = sound.iter().all(|&sample| sample == 0.0);
    for _ in 0..dice.whole(0, 6) {
        let start = dice.whole(0, sound.len() as i32) as usize;
        let (level, seconds) = (dice.gain_between(-35.0, -3.0), dice.log_between(0.004, 0.08));
        add_burst(dice, level, seconds, &mut sound[start..]);
    }
    if dice.chance(0.4) {
        add_room(dice, sound);
    }
    // A pickup and a stretched string both make sum tones. Now and then a drive comes first, too.
    let (asymmetry, drive) = (dice.log_between(0.002, 0.05), dice.chance(0.08).then(|| dice.log_between(0.2, 1.5)));
    for sample in &mut *sound {
        *sample += asymmetry * *sample * *sample;
        *sample = drive.map_or(*sample, |drive| (drive * *sample).tanh() / drive);
    }
    let hiss = if is_idle { dice.gain_between(-70.0, 0.0) } else { dice.gain_between(-70.0, -30.0) };
    add_burst(dice, hiss, f32::INFINITY, sound);
    let gain = dice.gain_between(-48.0, -8.0);
    let hum = if dice.chance(0.6) { dice.gain_between(-65.0, -30.0).min(1e-3 / gain) } else { 0.0 };
    add_hum(dice, hum, sound);
    sound.iter_mut().for_each(|sample| *sample *= gain);
    10.0 * (hiss * hiss + hum * hum)
}

/// Noise of a random colour that dies away with the time constant `seconds`.
pub(super) fn add_burst(dice: &mut Dice, level: f32, seconds: f32, sound: &mut [f32]) {
    let (hz, q) = (dice.log_between(80.0, 6000.0), dice.log_between(0.4, 2.5));
    let (tuning, mut filter, is_band) = (Tuning::new(hz, q, RATE), Svf::default(), dice.chance(0.4));
    let (mut level, fall) = (level * (0.3 * RATE / (hz * q)).sqrt(), (-1.0 / (seconds * RATE)).exp());
    for sample in sound.iter_mut().take((8.0 * seconds * RATE) as usize) {
        let noise = filter.process(&tuning, dice.normal(level));
        *sample += if is_band { noise.band } else { noise.low };
        level *= fall;
    }
}

fn add_hum(dice: &mut Dice, level: f32, sound: &mut [f32]) {
    let (mains_hz, slope) = (dice.pick(&[50.0, 60.0]), dice.between(0.5, 2.5));
    for n in 1..=dice.whole(1, 12) {
        let level = 0.5 * level * (n as f32).powf(-slope) * dice.scatter(5.0);
        let turn = Complex32::cis(TAU * mains_hz * n as f32 / RATE);
        let mut phasor = Complex32::from_polar(level, dice.between(0.0, TAU));
        for sample in &mut *sound {
            phasor *= turn;
            *sample += phasor.im;
        }
    }
}

fn add_room(dice: &mut Dice, sound: &mut [f32]) {
    let (size, seconds) = ((sound.len() + RATE as usize).next_power_of_two(), dice.log_between(0.015, 0.09));
    let mut response = vec![0.0; size];
    add_burst(dice, 1.0, seconds, &mut response[(0.003 * RATE) as usize..]);
    let wet = dice.between(0.05, 0.4) / response.iter().map(|sample| sample * sample).sum::<f32>().sqrt();
    let mut padded = sound.to_vec();
    padded.resize(size, 0.0);
    let mut planner = RealFftPlanner::new();
    let forward = planner.plan_fft_forward(size);
    let [mut spectrum, room] = [&mut padded, &mut response].map(|signal| {
        let mut spectrum = forward.make_output_vec();
        forward.process(signal, &mut spectrum).expect("the lengths are the plan's own");
        spectrum
    });
    spectrum.iter_mut().zip(room).for_each(|(bin, room)| *bin *= room * (wet / size as f32));
    planner.plan_fft_inverse(size).process(&mut spectrum, &mut padded).expect("real signals have real end bins");
    sound.iter_mut().zip(padded).for_each(|(sample, echo)| *sample += echo);
}
