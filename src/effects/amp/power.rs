//! Two valves in push-pull, on a supply that sags, inside a loop of negative feedback.
//!
//! With feedback `B` around valves that add the error `d`, the grids get `x − T·(x + d)`, where `T = B/(1 + B)`.
//! Written so, only the error goes round the loop. The response to a quiet signal is then exact despite the loop's
//! delay, and since `T` is under 1, the loop is stable at any rate.

use std::f32::consts::TAU;

use fearless_simd::{f32x4, prelude::*};

use super::FULL;
use super::curve::{Point, slope};
use super::preamp::speed;
use crate::dsp::level::gain_from_db;
use crate::dsp::oversampler::Frame;

/// Presence takes the feedback away above about here.
pub(super) const PRESENCE_HZ: f32 = 4_200.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct PowerStage {
    /// From the tone stack to the output, with Master at noon.
    pub gain_db: f32,
    /// How far each valve idles towards cut-off. At 0.5 the pair is straightest, and past 0.8 it has a crossover notch.
    pub bias: f32,
    /// How much colder they run at full power.
    pub bias_shift: f32,
    /// The share by which one valve is driven harder and the other less, which leaves even harmonics.
    pub mismatch: f32,
    /// How much gain the feedback takes, and so how much Presence can give back.
    pub feedback_db: f32,
    pub sag: Sag,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Sag {
    /// Of the supply, that full power takes.
    pub share: f32,
    /// The time constant of its fall and its recovery.
    pub seconds: f32,
}

impl PowerStage {
    /// `T` far below and far above `PRESENCE_HZ`.
    pub(super) fn feedback(&self, presence: f32) -> [f32; 2] {
        [1.0, 1.0 - presence / FULL].map(|share| 1.0 - gain_from_db(-share * self.feedback_db))
    }
}

/// The lanes hold left and right of one valve, and then of the other. A signal that they share is there twice.
type Pair = [f32; 4];

/// A signal takes three frames to go round: to a point, to currents, and to the output and its error. Each frame thus
/// holds three short pieces of work that the processor can overlap.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Power {
    drive: Pair,
    bias: Pair,
    bias_shift: Pair,
    sag: f32,
    sag_speed: f32,
    presence_speed: f32,

    /// What the grids were given in the last three frames, from the oldest on.
    signals: (Pair, Pair, Pair),
    points: (Point<4>, Point<4>),
    currents: Pair,
    error: Pair,
    fed_back_lows: Pair,
    /// The recent output power, which the supply has to give.
    load: Pair,
}

impl Power {
    /// At rest. `rate` counts frames.
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, stage: &PowerStage, rate: f32) -> Self {
        let opposed = |value: f32| [value, value, -value, -value];
        let rest = Point::at(f32x4::load_array(simd, opposed(stage.bias)));
        Self {
            drive: opposed(stage.mismatch).map(|excess| (1.0 + excess) / slope(stage.bias)),
            bias: opposed(stage.bias),
            bias_shift: opposed(stage.bias_shift),
            sag: stage.sag.share,
            sag_speed: speed((TAU * stage.sag.seconds).recip(), rate),
            presence_speed: speed(PRESENCE_HZ, rate),
            points: (rest, rest),
            ..Self::default()
        }
    }

    /// `feedback` is `T` far below and far above `PRESENCE_HZ`.
    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, input: f32x4<S>, feedback: [f32; 2]) -> Frame {
        let get = |pair: Pair| f32x4::load_array(simd, pair);
        let (currents, load) = (get(self.currents), get(self.load));
        let output = (currents + currents.slide::<2>(currents)) * load.mul_add(-0.5 * self.sag, 0.5);
        self.currents =
            self.points.1.since::<S, f32x4<S>>(simd, &self.points.0).current::<S, f32x4<S>>(simd).to_array();

        let (fed_back, lows) = (input + get(self.error), get(self.fed_back_lows));
        let signal = fed_back.mul_add(-feedback[1], lows.mul_add(feedback[1] - feedback[0], input));
        self.fed_back_lows = (fed_back - lows).mul_add(self.presence_speed, lows).to_array();
        let grids = signal.mul_add(get(self.drive), load.mul_add(get(self.bias_shift), get(self.bias)));
        self.points = (self.points.1, Point::at(grids));

        self.error = (get(self.signals.0) + get(self.signals.1)).mul_add(-0.5, output).to_array();
        self.signals = (self.signals.1, self.signals.2, signal.to_array());
        self.load = output.mul_sub(output, load).mul_add(self.sag_speed, load).to_array();
        [output[0], output[1]]
    }
}
