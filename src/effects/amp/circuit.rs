//! One built-in amplifier, from its input to the loudspeaker's terminals.

use fearless_simd::{Level, dispatch, f32x4, prelude::*};

use super::AmpSettings;
use super::controls::{Controls, Smoother, Span};
use super::ends::{Bright, Load};
use super::models::Design;
use super::power::Power;
use super::preamp::{Handover, Plates, Preamp, speed, spread};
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
    /// None until it has started.
    smoother: Option<Smoother>,
    bright: Bright,
    valves: Valves,
    handover: Handover,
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
            smoother: None,
            bright: Bright::default(),
            valves: Valves::default(),
            handover: Handover::default(),
            load: Load::default(),
        }
    }

    /// Becomes this amplifier, at rest.
    pub(super) fn start(&mut self, design: &'static Design, settings: &AmpSettings) {
        let frame_rate = self.rate * self.factor as f32;
        self.oversampler.reset();
        self.bright = Bright::new(self.rate);
        let (valves, gain) = dispatch!(self.simd, simd => Valves::new(simd, design, frame_rate));
        (self.valves, self.handover) = (valves, Handover::default());
        self.smoother = Some(Smoother::new(design, settings, self.rate, frame_rate, gain));
        self.load = Load::new(design, self.rate);
    }

    pub(super) fn set(&mut self, settings: &AmpSettings) {
        if let Some(smoother) = &mut self.smoother {
            smoother.set(settings);
        }
    }

    pub(super) fn process(&mut self, channels: &mut [&mut [f32]]) {
        let Some(smoother) = &mut self.smoother else { return };
        let mut frames = [[0.0; 2]; MAX_BLOCK];
        let frames = interleave(channels, &mut frames);
        let mut left = &mut *frames;
        while !left.is_empty() {
            let (span, length) = smoother.next_run(left.len());
            let (run, later) = left.split_at_mut(length);
            dispatch!(self.simd, simd => self.bright.process(simd, run, &span));
            self.oversampler.process(run, |raised| {
                dispatch!(self.simd, simd => self.valves.process(simd, raised, self.factor, &span, &mut self.handover));
            });
            dispatch!(self.simd, simd => self.load.process(simd, run, &span));
            left = later;
        }
        deinterleave(frames, channels);
    }
}

/// All that runs at the raised rate. It is copied for each run, so that it stays in registers.
#[derive(Debug, Clone, Copy, Default)]
struct Valves {
    preamp: Preamp,
    /// The low-pass of the valve that drives the tone stack.
    driver_pole: f32,
    driver: Lanes,
    /// The tone stack's low-passes.
    modes: Lanes,
    /// The tone stack's last output, for the power stage's next frame.
    shaped: [f32; 4],
    power: Power,
}

impl Valves {
    /// With the gain that the preamp and the driver leave to be applied.
    #[inline(always)]
    fn new<S: Simd>(simd: S, design: &Design, rate: f32) -> (Self, f32) {
        let ((preamp, gain), speed) = (Preamp::new(simd, design.triodes, rate), speed(design.driver_hz, rate));
        let power = Power::new(simd, &design.power, rate);
        (Self { preamp, driver_pole: 1.0 - speed, power, ..Self::default() }, gain * speed)
    }

    #[inline(always)]
    fn process<S: Simd>(&mut self, simd: S, raised: &mut [Frame], factor: usize, span: &Span, handover: &mut Handover) {
        let mut valves = *self;
        for (frames, controls) in span.pieces(raised, factor) {
            if let Some(kept) = span.kept_charge {
                valves.preamp.drain(simd, kept);
                valves.modes.set(valves.modes.get(simd) * kept);
            }
            // Two at a time, what is kept for the next frame need not be moved.
            let (pairs, rest) = frames.as_chunks_mut::<2>();
            for [first, second] in pairs {
                valves.step(simd, first, &controls, &mut handover[0]);
                valves.step(simd, second, &controls, &mut handover[1]);
            }
            if let [last] = rest {
                valves.step(simd, last, &controls, &mut handover[0]);
                handover.swap(0, 1);
            }
        }
        *self = valves;
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, frame: &mut Frame, controls: &Controls, plates: &mut Plates) {
        let preamp = self.preamp.process(simd, *frame, controls.pots.get(simd), plates);
        *frame = self.power.process(simd, f32x4::load_array(simd, self.shaped), controls.feedback);

        let (driver, modes) =
            (self.driver.get(simd).mul_add(self.driver_pole, spread(simd, preamp)), self.modes.get(simd));
        self.driver.set(driver);
        self.modes.set((driver - modes).mul_add(controls.speeds.get(simd), modes));
        let (first, second) = (modes * controls.weights.get(simd)).split();
        let halves = first + second;
        self.shaped = driver.split().0.mul_add(controls.direct, halves + halves.slide::<2>(halves)).to_array();
    }
}
