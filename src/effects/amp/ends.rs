//! The linear networks at a built-in amplifier's two ends, which need no oversampling.

use fearless_simd::{f32x4, prelude::*};

use super::controls::Span;
use super::models::Design;
use super::preamp::spread;
use crate::dsp::level::gain_from_db;
use crate::dsp::oversampler::Frame;
use crate::dsp::svf::{SvfLanes, Tuning, flush_faint, pole};

const BRIGHT_HZ: f32 = 2_500.0;
const RESONANCE_Q: f32 = 1.1;
const RISE_HZ: f32 = 5_000.0;

/// The capacitor that lets highs past the Gain pot. The first triode is nearly linear, so this can come before it.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bright(Shelf);

impl Bright {
    pub(super) fn new(rate: f32) -> Self {
        Self(Shelf::new(BRIGHT_HZ, rate))
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, run: &mut [Frame], span: &Span) {
        let mut shelf = self.0;
        for (frames, controls) in span.pieces(run, 1) {
            for frame in frames {
                let output = shelf.lift(simd, *frame, controls.bright);
                *frame = [output[0], output[1]];
            }
        }
        self.0 = shelf;
    }
}

/// The output transformer, which passes no DC, and the loudspeaker's impedance, which a valve amplifier's voltage
/// follows: a resonance in the bass, and a rise in the treble.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Load {
    rise: f32,
    shelf: Shelf,
    tuning: Tuning,
    /// The output is the high-pass and this much of the band-pass.
    band_gain: f32,
    resonance: SvfLanes,
}

impl Load {
    pub(super) fn new(design: &Design, rate: f32) -> Self {
        let (hz, db) = design.resonance;
        Self {
            rise: gain_from_db(design.rise_db) - 1.0,
            shelf: Shelf::new(RISE_HZ, rate),
            tuning: Tuning::new(hz, RESONANCE_Q, rate),
            band_gain: ((gain_from_db(db) / RESONANCE_Q).powi(2) - 1.0).max(0.0).sqrt(),
            resonance: SvfLanes::default(),
        }
    }

    #[inline(always)]
    pub(super) fn process<S: Simd>(&mut self, simd: S, run: &mut [Frame], span: &Span) {
        let mut load = *self;
        for (frames, controls) in span.pieces(run, 1) {
            for frame in frames {
                let lifted = load.shelf.lift(simd, *frame, load.rise) * controls.make_up;
                let (band, low) = load.resonance.process(simd, &load.tuning, lifted);
                let output = band.mul_add(load.band_gain - load.tuning.damping, lifted - low);
                *frame = [output[0], output[1]];
            }
        }
        *self = load;
        run.as_flattened_mut().iter_mut().for_each(|sample| *sample = flush_faint(*sample));
    }
}

/// Of the first order.
#[derive(Debug, Clone, Copy, Default)]
struct Shelf {
    pole: f32,
    last_input: [f32; 4],
    highs: [f32; 4],
}

impl Shelf {
    fn new(hz: f32, rate: f32) -> Self {
        Self { pole: pole(hz, rate), ..Self::default() }
    }

    /// Adds the highs once more, by this gain. The result holds left and right twice.
    #[inline(always)]
    fn lift<S: Simd>(&mut self, simd: S, input: Frame, gain: f32) -> f32x4<S> {
        let (input, _) = spread(simd, input).split();
        let change = input - f32x4::load_array(simd, self.last_input);
        let highs = f32x4::load_array(simd, self.highs).mul_add(self.pole, change);
        (self.last_input, self.highs) = (input.to_array(), highs.to_array());
        highs.mul_add(0.5 * (1.0 + self.pole) * gain, input)
    }
}
