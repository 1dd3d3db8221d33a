//! One built-in amplifier, from its input to the loudspeaker's terminals.

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use super::AmpSettings;
use super::controls::{Controls, Smoother, Span};
use super::ends::{Bright, Load};
use super::models::{Design, FIRST_DESIGN};
use super::power::Power;
use super::preamp::{Handover, Preamp, speed, spread};
use crate::dsp::lanes::Lanes;
use crate::dsp::oversampler::{Frame, Oversampler, deinterleave, interleave};
use crate::dsp::stage::{Format, MAX_BLOCK};

/// The rate is doubled until it reaches this, so that an amplifier sounds the same at every rate.
const LEAST_RAISED_RATE: f32 = 170_000.0;
const MOST_OVERSAMPLING: usize = 16;

pub(super) struct Circuit {
    simd: Level,
    rate: f32,
    factor: usize,
    oversampler: Oversampler,
    smoother: Smoother,
    bright: Bright,
    valves: Valves,
    load: Load,
}

impl Circuit {
    /// `start` must follow.
    pub(super) fn new(format: Format) -> Self {
        let factor = ((LEAST_RAISED_RATE / format.rate).ceil() as usize).next_power_of_two().min(MOST_OVERSAMPLING);
        Self {
            simd: format.simd,
            rate: format.rate,
            factor,
            oversampler: Oversampler::new(factor, format.simd),
            smoother: Smoother::new(FIRST_DESIGN, &AmpSettings::default(), format.rate, format.rate),
            bright: Bright::default(),
            valves: Valves::default(),
            load: Load::default(),
        }
    }

    /// Becomes this amplifier, at rest.
    pub(super) fn start(&mut self, design: &'static Design, settings: &AmpSettings) {
        let frame_rate = self.rate * self.factor as f32;
        self.oversampler.reset();
        self.smoother = Smoother::new(design, settings, self.rate, frame_rate);
        self.bright = Bright::new(self.rate);
        self.valves = dispatch!(self.simd, simd => Valves::new(simd, design, frame_rate));
        self.load = Load::new(design, self.rate);
    }

    pub(super) fn set(&mut self, settings: &AmpSettings) {
        self.smoother.set(settings);
    }

    pub(super) fn process(&mut self, channels: &mut [&mut [f32]]) {
        let mut frames = [[0.0; 2]; MAX_BLOCK];
        let frames = interleave(channels, &mut frames);
        let mut left = &mut *frames;
        while !left.is_empty() {
            let (span, length) = self.smoother.next_run(left.len());
            let (run, later) = left.split_at_mut(length);
            dispatch!(self.simd, simd => self.bright.process(simd, run, &span));
            self.oversampler.process(run, |raised| {
                dispatch!(self.simd, simd => self.valves.process(simd, raised, self.factor, &span));
            });
            dispatch!(self.simd, simd => self.load.process(simd, run, &span));
            left = later;
        }
        deinterleave(frames, channels);
    }
}

/// All that runs at the raised rate.
#[derive(Debug, Clone, Copy, Default)]
struct Valves {
    preamp: Preamp,
    handover: Handover,
    stack: Stack,
    power: Power,
}

impl Valves {
    #[inline(always)]
    fn new<S: Simd>(simd: S, design: &Design, rate: f32) -> Self {
        let (preamp, speed) = (Preamp::new(simd, design.triodes, rate), speed(design.driver_hz, rate));
        Self {
            preamp,
            handover: Handover::default(),
            stack: Stack { input_gain: preamp.output_gain * speed, pole: 1.0 - speed, ..Stack::default() },
            power: Power::new(simd, &design.power, rate),
        }
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, raised: &mut [Frame], factor: usize, span: &Span) {
        // Copies stay in registers.
        let Self { mut preamp, mut stack, mut power, .. } = *self;
        for (frames, controls) in span.pieces(raised, factor) {
            for (index, frame) in frames.iter_mut().enumerate() {
                *frame = preamp.process(simd, *frame, controls.pots.get(simd), self.handover.oldest(index));
                *frame = power.process(simd, stack.process(simd, *frame, &controls), controls.feedback);
            }
            self.handover.advance(frames.len());
        }
        (self.preamp, self.stack, self.power) = (preamp, stack, power);
    }
}

/// The tone stack, behind the low-pass of the valve that drives it.
#[derive(Debug, Clone, Copy, Default)]
struct Stack {
    input_gain: f32,
    pole: f32,
    driver: Lanes,
    modes: Lanes,
}

impl Stack {
    /// The result holds left and right twice.
    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, input: Frame, controls: &Controls) -> f32x4<S> {
        let driver = self.driver.get(simd).mul_add(self.pole, spread(simd, input) * self.input_gain);
        let modes = self.modes.get(simd);
        self.driver.set(driver);
        self.modes.set((driver - modes).mul_add(controls.speeds.get(simd), modes));
        let (first, second) = (modes * controls.weights.get(simd)).split();
        driver.split().0.mul_add(controls.direct, (first + second) + (first + second).slide::<2>(first + second))
    }
}
