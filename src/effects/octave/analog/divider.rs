//! The lower voices: two flip-flops that count the cycles of the isolated fundamental.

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
    /// Two octaves down and one, each with a peak of 1.
    #[inline]
    pub(super) fn process(&mut self, tuning: &Tuning, input: f32, envelope: f32) -> [f32; 2] {
        let [first, second, third] = &mut self.filters;
        let isolated = third.process(tuning, second.process(tuning, first.process(tuning, input).band).low);
        // The last filter's outputs are a quarter of a cycle apart, so `band` crosses zero at the crests of `low`.
        let magnitude = (isolated.low * isolated.low + isolated.band * isolated.band).sqrt();
        if isolated.low < -HYSTERESIS * magnitude {
            self.is_armed = true;
        } else if self.is_armed && isolated.low > 0.0 && isolated.band <= 0.0 {
            (self.is_armed, self.cycles) = (false, self.cycles.wrapping_add(1));
        }
        // The wave is clamped to touch zero at each crest. Flipped there, it has no step and no corner to alias.
        let cycle = 0.5 * (magnitude - isolated.low) / (magnitude + FAINTEST * envelope + f32::MIN_POSITIVE);
        [2, 1].map(|flip_flop| if self.cycles & flip_flop == 0 { cycle } else { -cycle })
    }
}
