//! A random instrument, from nylon to solid-body bass, that plays strokes as sums of decaying partials.

use std::f32::consts::{PI, TAU};

use realfft::num_complex::Complex32;

use super::dice::Dice;
use super::recording::add_burst;
use super::score::{Stroke, Touch};
use crate::dsp::level::gain_from_db;
use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::partial_hz;
use crate::listener::spectra::{HOP, RATE};

const MOST_PARTIALS: usize = 72;
/// These also swing in a second plane, a little out of tune, which makes them beat.
const BEATING_PARTIALS: usize = 10;
/// Pitch and damping are renewed this often, in samples.
const BLOCK: usize = HOP / 4;

const COLOUR_POINTS: usize = 256;
const COLOUR_LOWEST_HZ: f32 = 20.0;
const COLOUR_POINTS_PER_OCTAVE: f32 = 30.0;

/// What one note was doing at the end of a hop.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub hop: usize,
    pub midi: f32,
    pub power: f32,
    /// Since it was plucked, if it was.
    pub age_seconds: Option<f32>,
}

struct Oscillator {
    hz: f32,
    /// In nepers a second.
    decay: f32,
    phasor: Complex32,
    turn: Complex32,
}

pub(super) struct Guitar {
    /// The gain of body, pickup and cable, against log frequency.
    colour: [f32; COLOUR_POINTS],
    /// Partial n falls as n to this power.
    slope: f32,
    /// How far single partials stray from that.
    unevenness_db: f32,
    /// As shares of the open string's length. An acoustic guitar has no pickup.
    pluck_position: f32,
    pickup_position: Option<f32>,
    b: f32,
    /// In nepers a second: of all partials, and more at 1 kHz.
    decay: (f32, f32),
    /// In semitones, by string.
    tuning: [f32; 6],
    /// How far a hard pluck starts sharp, in semitones.
    glide: f32,
    pick_noise: f32,
    /// The frequency and level of the resonances that a pluck knocks.
    body: [(f32, f32); 3],
}

impl Guitar {
    pub(super) fn new(dice: &mut Dice, is_bass: bool) -> Self {
        let is_electric = is_bass || dice.chance(0.55);
        let knots: [f32; 9] = std::array::from_fn(|_| dice.normal(4.0));
        let ripple = dice.between(0.0, if is_electric { 2.5 } else { 7.0 });
        let (low_cut, high_cut) =
            (dice.between(15.0, if is_bass { 70.0 } else { 140.0 }), dice.log_between(700.0, 8e3));
        let colour = std::array::from_fn(|point| {
            let (hz, knot) = (COLOUR_LOWEST_HZ * (point as f32 / COLOUR_POINTS_PER_OCTAVE).exp2(), point / 32);
            let smooth = knots[knot] + (point % 32) as f32 / 32.0 * (knots[knot + 1] - knots[knot]);
            let band = (1.0 + (low_cut / hz).powi(4)) * (1.0 + (hz / high_cut).powi(4));
            gain_from_db(smooth + dice.normal(ripple)) / band.sqrt()
        });
        let pitch = if dice.chance(0.15) { dice.between(-0.5, 0.5) } else { dice.normal(0.08) };
        let knock = if is_electric { dice.gain_between(-50.0, -15.0) } else { dice.gain_between(-22.0, 3.0) };
        Self {
            colour,
            slope: if dice.chance(0.05) { dice.between(2.0, 5.0) } else { dice.between(0.2, 1.9) },
            unevenness_db: dice.between(0.0, 3.5),
            pluck_position: dice.between(0.07, 0.28),
            pickup_position: is_electric.then(|| dice.between(0.04, 0.26)),
            b: dice.log_between(1.5e-5, if is_bass { 5e-4 } else { 2.5e-4 }),
            decay: (dice.log_between(0.25, 3.0), dice.log_between(0.4, 7.0)),
            tuning: std::array::from_fn(|_| pitch + dice.normal(0.05)),
            glide: dice.log_between(0.02, 0.45),
            pick_noise: dice.gain_between(-30.0, 0.0),
            body: [(70.0, 125.0), (160.0, 240.0), (250.0, 500.0)]
                .map(|(low, high)| (dice.between(low, high), knock * dice.scatter(5.0))),
        }
    }

    /// Adds the stroke to `sound`, and returns what it did in each hop.
    pub(super) fn play(&self, dice: &mut Dice, stroke: &Stroke, fret: i32, sound: &mut [f32]) -> Vec<Moment> {
        let first_block = (stroke.start * RATE) as usize / BLOCK;
        let Some(sound) = sound.get_mut(first_block * BLOCK..) else { return Vec::new() };
        let (attack, knock) = match stroke.touch {
            Touch::Legato => (dice.between(0.003, 0.012), 0.2),
            Touch::Swelled => (dice.between(0.1, 0.6), 0.0),
            _ => (dice.log_between(0.001, 0.008), 1.0),
        };
        self.knock(dice, knock * stroke.force, sound);
        if let Some(sound) = sound.get_mut(((stroke.end - stroke.start) * RATE) as usize..) {
            let lifting = dice.gain_between(-35.0, -10.0);
            self.knock(dice, lifting * stroke.force, sound);
        }
        let midi = stroke.key as f32 + self.tuning[stroke.string] + dice.normal(0.03);
        let mut oscillators = self.oscillators(dice, stroke, midi, fret);
        let (damping, sag) = (dice.log_between(35.0, 300.0), dice.pick(&[0.0, 0.0, 0.0, 8.0, 20.0]));
        let is_music = !matches!(stroke.touch, Touch::Dead | Touch::Stray);
        let (mut moments, mut tuned_to, length) = (Vec::new(), (f32::MAX, false), stroke.end - stroke.start);
        for (index, block) in sound.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            let seconds = (index * BLOCK) as f32 / RATE;
            let damped_seconds = (seconds - length).max(0.0);
            let glide = self.glide * stroke.force.min(2.0) * (-seconds / 0.15).exp();
            let (moved, is_damped) = (stroke.semitones_at(seconds) + glide - sag * damped_seconds, seconds > length);
            if (moved - tuned_to.0).abs() > 0.01 || is_damped != tuned_to.1 {
                tuned_to = (moved, is_damped);
                retune(&mut oscillators, (moved / 12.0).exp2(), if is_damped { damping } else { 0.0 });
            }
            let swell = |offset: usize| ((seconds + offset as f32 / RATE) / attack).min(1.0);
            for (offset, sample) in block.iter_mut().enumerate() {
                let mut sum = 0.0;
                for oscillator in &mut oscillators {
                    oscillator.phasor *= oscillator.turn;
                    sum += oscillator.phasor.im;
                }
                *sample += swell(offset) * sum;
            }
            oscillators.retain(|oscillator| oscillator.phasor.norm_sqr() > 1e-8);
            let end = (first_block + index + 1) * BLOCK;
            if oscillators.is_empty() {
                break;
            } else if end.is_multiple_of(HOP) && is_music && damping * damped_seconds < 1.5 {
                let power: f32 = oscillators.iter().map(|oscillator| oscillator.phasor.norm_sqr()).sum();
                let age_seconds = (stroke.touch != Touch::Swelled).then_some(seconds + BLOCK as f32 / RATE);
                moments.push(Moment {
                    hop: end / HOP - 1,
                    midi: midi + moved,
                    power: power * swell(BLOCK).powi(2),
                    age_seconds,
                });
            }
        }
        moments
    }

    fn oscillators(&self, dice: &mut Dice, stroke: &Stroke, midi: f32, fret: i32) -> Vec<Oscillator> {
        let (f0_hz, shortening) = (hz_from_midi(midi.into()), (fret as f32 / 12.0).exp2());
        let b = (self.b * shortening * dice.scatter(4.0)).min(1.2e-3);
        let (duller, faster) = match stroke.touch {
            Touch::Picked | Touch::Swelled | Touch::Stray => (0.0, dice.scatter(3.0)),
            Touch::Legato => (dice.between(0.0, 0.7), dice.scatter(3.0)),
            Touch::PalmMuted => (dice.between(0.0, 1.0), dice.log_between(3.0, 25.0)),
            Touch::Dead => (0.0, dice.between(80.0, 200.0) / self.decay.0),
        };
        let (slope, position) = (self.slope + duller + dice.normal(0.2), self.pluck_position * dice.scatter(1.5));
        let comb = |n: f32, position: f32| (PI * n * (position * shortening).min(0.5)).sin().abs() + 0.06;
        let mut oscillators = Vec::new();
        for n in 1..=MOST_PARTIALS {
            let (hz, order) = (partial_hz(f0_hz, b.into(), n) as f32, n as f32);
            if hz > 0.48 * RATE {
                break;
            }
            let pickup = self.pickup_position.map_or(1.0, |position| comb(order, position));
            let level = order.powf(-slope)
                * comb(order, position)
                * pickup
                * self.colour_at(hz)
                * dice.scatter(self.unevenness_db);
            let decay = self.decay.0 * (f0_hz as f32 / 150.0).sqrt() + self.decay.1 * (hz / 1000.0).powf(1.3);
            let decay = decay * faster * dice.scatter(3.5);
            let planes = [(0.0, 1.0, 1.0), (dice.normal(0.8), dice.log_between(0.05, 0.8), dice.between(0.3, 1.0))];
            for &(detune, share, slower) in &planes[..if n <= BEATING_PARTIALS { 2 } else { 1 }] {
                let phasor = Complex32::from_polar(level * share, dice.between(0.0, TAU));
                oscillators.push(Oscillator { hz: hz + detune, decay: decay * slower, phasor, turn: Complex32::ZERO });
            }
        }
        let level = oscillators.iter().map(|oscillator| oscillator.phasor.norm_sqr()).sum::<f32>().sqrt();
        oscillators.iter_mut().for_each(|oscillator| oscillator.phasor *= stroke.force / level);
        oscillators
    }

    /// The pick's click, and the body's answer to it.
    fn knock(&self, dice: &mut Dice, force: f32, sound: &mut [f32]) {
        let (level, seconds) = (force * self.pick_noise * dice.scatter(4.0), dice.log_between(0.002, 0.02));
        add_burst(dice, level, seconds, sound);
        for (hz, level) in self.body {
            let turn = Complex32::from_polar((-dice.log_between(9.0, 45.0) / RATE).exp(), TAU * hz / RATE);
            let mut phasor = Complex32::from(force * level * dice.normal(0.7));
            for sample in sound.iter_mut().take(RATE as usize / 2) {
                phasor *= turn;
                *sample += phasor.im;
            }
        }
    }

    fn colour_at(&self, hz: f32) -> f32 {
        self.colour[(((hz / COLOUR_LOWEST_HZ).log2() * COLOUR_POINTS_PER_OCTAVE) as usize).min(COLOUR_POINTS - 1)]
    }
}

fn retune(oscillators: &mut Vec<Oscillator>, ratio: f32, damping: f32) {
    oscillators.retain(|oscillator| oscillator.hz * ratio < 0.5 * RATE);
    for oscillator in oscillators {
        let length = (-(oscillator.decay + damping) / RATE).exp();
        oscillator.turn = Complex32::from_polar(length, TAU * oscillator.hz * ratio / RATE);
    }
}
