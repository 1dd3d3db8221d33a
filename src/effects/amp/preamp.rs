//! Up to four triodes in series, for both channels, in the eight lanes of one vector.
//!
//! The lanes form a pipeline: each triode works on what the one before it gave a few frames earlier. So one pass
//! serves them all, and never waits for a result. Each frame is taken in two steps, at twice the raised rate.

use std::f32::consts::TAU;

use fearless_simd::{f32x8, f64x4, prelude::*};

use super::curve::{Point, slope};
use crate::dsp::lanes::{Lanes, WIDTH};
use crate::dsp::level::gain_from_db;
use crate::dsp::oversampler::Frame;

pub(super) const MOST_TRIODES: usize = 4;
/// The grid voltage above which the grid draws current.
const CONDUCTION: f32 = 0.8;
/// A place without a triode passes the signal this faintly, where the curve is straight.
const IDLE_GAIN: f32 = 1e-3;

/// Voltages count in units of the level at which a valve clips.
#[derive(Debug, Clone, Copy)]
pub(super) struct Triode {
    /// From the plate before it to its own, for a quiet signal in the middle of its band.
    pub gain_db: f32,
    /// Above 0 it saturates first, and below 0 it cuts off first.
    pub bias: f32,
    /// The corner of the capacitor that leads to its grid. The lower it is, the longer a shift of the bias lasts.
    pub coupling_hz: f32,
    /// How much faster grid current charges that capacitor than it drains. That shifts the bias under overload.
    pub blocking: f32,
    pub cathode: Cathode,
    /// The low-pass at its plate, which the next valve's capacitance loads.
    pub plate_hz: f32,
}

/// The capacitor across the cathode's resistor.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cathode {
    /// Where it starts to act.
    pub hz: f32,
    /// The gain that it adds above.
    pub lift_db: f32,
}

impl Triode {
    /// For a quiet sine.
    pub(super) fn gain_at(&self, hz: f32) -> f32 {
        let (cathode_hz, lift) = (self.cathode.hz, gain_from_db(self.cathode.lift_db));
        let filters = hz / hz.hypot(self.coupling_hz) * self.plate_hz / hz.hypot(self.plate_hz);
        gain_from_db(self.gain_db) * filters * hz.hypot(cathode_hz) / hz.hypot(lift * cathode_hz)
    }
}

/// The share of the way to its input that a first-order low-pass moves in a step.
pub(super) fn speed(hz: f32, rate: f32) -> f32 {
    -(-TAU * hz / rate).exp_m1()
}

/// The lanes run from the first triode's left and right to the last one's.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Preamp {
    gain: Lanes,
    bias: Lanes,
    coupling_speed: Lanes,
    blocking_speed: Lanes,
    cathode_speed: Lanes,
    cathode_depth: Lanes,
    current_at_rest: Lanes,
    plate_pole: Lanes,

    coupling: Lanes,
    cathode: Lanes,
    point: Point<WIDTH>,
    /// Of the last frame's two steps. Their division waits a frame, by when their square roots are ready.
    ways: [Point<WIDTH>; 2],
    plate: Lanes,
}

/// In both steps of a frame.
pub(super) type Plates = [Lanes; 2];
/// The plates of the last two frames, from the older on.
pub(super) type Handover = [Plates; 2];

impl Preamp {
    /// At rest, with the gain that gives its output the last plate's level and the input's polarity. `rate` counts frames.
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, triodes: &[Triode], rate: f32) -> (Self, f32) {
        let mut preamp = Self::default();
        // What the signal between two places must be multiplied by, to be the voltage that it stands for.
        let mut scale = 1.0;
        for place in 0..MOST_TRIODES {
            let set = |lanes: &mut Lanes, value: f32| lanes.0[2 * place..][..2].fill(value);
            let Some(triode) = triodes.get(place) else {
                set(&mut preamp.gain, IDLE_GAIN * scale);
                scale = IDLE_GAIN.recip();
                continue;
            };
            let (plate, coupling) = (speed(triode.plate_hz, 2.0 * rate), speed(triode.coupling_hz, rate));
            let (slope, lift) = (slope(triode.bias), gain_from_db(triode.cathode.lift_db));
            set(&mut preamp.gain, scale * gain_from_db(triode.gain_db) / slope);
            set(&mut preamp.bias, triode.bias);
            set(&mut preamp.coupling_speed, coupling);
            set(&mut preamp.blocking_speed, 0.5 * (coupling * triode.blocking).min(0.5));
            // At the lowest rates, the handover's delay would make a quicker cathode ring.
            set(&mut preamp.cathode_speed, speed(triode.cathode.hz, rate).min(0.1 / lift));
            set(&mut preamp.cathode_depth, 0.5 * plate * (lift - 1.0) / slope);
            set(&mut preamp.plate_pole, 1.0 - plate);
            // A plate falls when its grid rises.
            scale = -plate;
        }
        preamp.point = Point::at(preamp.bias.get(simd));
        preamp.ways = [preamp.point; 2];
        preamp.current_at_rest.set(preamp.point.current::<S, f32x8<S>>(simd));
        (preamp, 0.5 * scale * (-1.0_f32).powi(triodes.len() as i32))
    }

    /// Scales the charge of every capacitor behind the first triode.
    #[inline(always)]
    pub(super) fn drain<S: Simd>(&mut self, simd: S, kept: f32) {
        let kept = f32x8::splat(simd, 1.0).slide::<6>(f32x8::splat(simd, kept));
        self.coupling.set(self.coupling.get(simd) * kept);
        self.cathode.set(self.cathode.get(simd) * kept);
    }

    /// `pots` scales what reaches each lane, and `plates` are the older of the handover's, which it replaces.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, input: Frame, pots: f32x8<S>, plates: &mut Plates) -> Frame {
        let handed = [plates[0].get(simd), plates[1].get(simd)];
        let (both, cathode) = (handed[0] + handed[1], self.cathode.get(simd));
        self.cathode.set((both - cathode).mul_add(self.cathode_speed.get(simd), cathode));
        let resting = (-cathode).mul_add(self.cathode_depth.get(simd), self.bias.get(simd));
        let offset = resting - self.coupling.get(simd);

        // The first triode's mean between two steps interpolates the input.
        let (input, gain) = (spread(simd, input), self.gain.get(simd) * pots);
        let grids =
            [input.slide::<6>(handed[0]).mul_add(gain, offset), input.slide::<6>(handed[1]).mul_add(gain, offset)];
        for step in 0..2 {
            let swing = self.ways[step].current::<S, f32x8<S>>(simd) - self.current_at_rest.get(simd);
            self.plate.set(self.plate.get(simd).mul_add(self.plate_pole.get(simd), swing));
            plates[step] = self.plate;
            let point = Point::at(grids[step]);
            (self.ways[step], self.point) = (point.since::<S, f32x8<S>>(simd, &self.point), point);
        }

        let grids = grids[0] + grids[1];
        let drained = grids.mul_sub(0.5, resting).mul_add(self.coupling_speed.get(simd), self.coupling.get(simd));
        self.coupling.set((grids - 2.0 * CONDUCTION).max(0.0).mul_add(self.blocking_speed.get(simd), drained));
        [both[6], both[7]]
    }
}

/// Left and right in every pair of lanes.
#[inline(always)]
pub(super) fn spread<S: Simd>(simd: S, [left, right]: Frame) -> f32x8<S> {
    f64x4::splat(simd, f64::from_bits(u64::from(left.to_bits()) | u64::from(right.to_bits()) << 32)).bitcast()
}
