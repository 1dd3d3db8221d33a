//! The lower voices: two flip-flops that count the cycles of the isolated fundamental.

use super::super::Glide;
use crate::dsp::stage::MAX_BLOCK;
use crate::dsp::svf::{Svf, Tuning};

/// A band-pass and two low-passes of this Q, all on the fundamental, put partial 2 down by 35 dB and partial 3 by 56.
const ISOLATION_Q: f32 = 1.5;

/// The count is armed once the fundamental has swung this share of the way to its trough.
const HYSTERESIS: f32 = 0.3;

/// With less than this share of the envelope left after the filters, the voices fade and do not count on noise.
const FAINTEST: f32 = 0.05;

pub(super) fn tuning(hz: f32, rate: f32) -> Tuning {
    Tuning::new(hz, ISOLATION_Q, rate)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Divider {
    filters: [Svf; 3],
    is_armed: bool,
    /// Its two lowest bits are the flip-flops.
    cycles: u8,
}

impl Divider {
    /// Adds two octaves down and one, each peaking at the `envelope`.
    ///
    /// What depends on the sample before has loops of its own, so that the rest can run on vectors.
    pub(super) fn add(
        &mut self,
        tuning: &Tuning,
        input: &[f32],
        envelope: &[f32],
        [down2, down1]: [Glide; 2],
        output: &mut [f32],
    ) {
        let mut buffers = [[0.0; MAX_BLOCK]; 3];
        let [lows, bands, magnitudes] = buffers.each_mut().map(|buffer| &mut buffer[..input.len()]);
        let [mut first, mut second, mut third] = self.filters;
        for ((low, band), &input) in lows.iter_mut().zip(&mut *bands).zip(input) {
            let isolated = third.process(tuning, second.process(tuning, first.process(tuning, input).band).low);
            (*low, *band) = (isolated.low, isolated.band);
        }
        self.filters = [first, second, third];

        // The last filter's outputs are a quarter of a cycle apart, so `band` crosses zero at the crests of `low`.
        for ((magnitude, low), band) in magnitudes.iter_mut().zip(&*lows).zip(&*bands) {
            *magnitude = (low * low + band * band).sqrt();
        }
        let mut counts = [0; MAX_BLOCK];
        for (((count, &low), &band), magnitude) in counts.iter_mut().zip(&*lows).zip(&*bands).zip(&*magnitudes) {
            if low < -HYSTERESIS * magnitude {
                self.is_armed = true;
            } else if self.is_armed && low > 0.0 && band <= 0.0 {
                (self.is_armed, self.cycles) = (false, self.cycles.wrapping_add(1));
            }
            *count = u32::from(self.cycles);
        }

        let step = (input.len() as f32).recip();
        let waves = lows.iter().zip(&*magnitudes).zip(envelope).zip(&counts);
        for (index, (sample, (((low, magnitude), envelope), count))) in output.iter_mut().zip(waves).enumerate() {
            // The wave is clamped to touch zero at each crest. Flipped there, it has no step and no corner to alias.
            let cycle = 0.5 * (magnitude - low) / (magnitude + FAINTEST * envelope + f32::MIN_POSITIVE);
            let voice = |flip_flop: u32| if count & flip_flop == 0 { cycle } else { -cycle };
            let progress = step * index as i32 as f32;
            *sample += envelope * (down2.at(progress) * voice(2) + down1.at(progress) * voice(1));
        }
    }
}
