//! Two microphones or two ears, and the paths by which a moving source reaches them.

use std::ops::Range;

use fearless_simd::{f32x4, prelude::*};

use super::glide::{Glide, PADDED_STEP, Run, SILENT_RUN, STEP};
use crate::dsp::delay_line::{SHORTEST_DELAY, SweptLine};
use crate::dsp::stage::Format;
use crate::dsp::svf::{flush_faint, warp};

/// In metres a second.
pub(super) const SPEED_OF_SOUND: f32 = 343.0;

/// No path's delay is longer.
const LONGEST_SECONDS: f32 = 0.004;

/// A delay and a first-order shelf.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Path {
    pub seconds: f32,
    /// The gains far below and far above the shelf's pole.
    pub low: f32,
    pub high: f32,
}

impl Path {
    pub(super) fn gain_at(&self, hz: f32, pole_hz: f32) -> f32 {
        self.low.hypot(self.high * hz / pole_hz) / 1_f32.hypot(hz / pole_hz)
    }
}

#[derive(Clone, Copy, Default)]
struct GlidingPath {
    samples: Glide,
    high: Glide,
    /// What the lows have over the highs.
    excess: Glide,
}

/// A source's shelves all have the same pole, so one low-pass on each side serves all of its paths.
pub(super) struct Lows {
    /// The share of its input that the trapezoidal low-pass lets straight through.
    through: f32,
    states: [f32; 2],
    input: Run,
}

pub(super) struct Pickups<const PATHS: usize> {
    rate: f32,
    lines: Vec<SweptLine>,
    paths: [[GlidingPath; PATHS]; 2],
    lows: Lows,
    delays: [f32; PADDED_STEP],
    tap: [f32; PADDED_STEP],
}

impl<const PATHS: usize> Pickups<PATHS> {
    pub(super) fn new(format: Format, pole_hz: f32) -> Self {
        let longest = format.samples(LONGEST_SECONDS) + SHORTEST_DELAY as usize + STEP;
        let warped = warp(pole_hz, format.rate);
        Self {
            rate: format.rate,
            lines: (0..format.channels).map(|_| SweptLine::new(longest, STEP)).collect(),
            paths: [[GlidingPath::default(); PATHS]; 2],
            lows: Lows { through: warped / (1.0 + warped), states: [0.0; 2], input: SILENT_RUN },
            delays: [0.0; PADDED_STEP],
            tap: [0.0; PADDED_STEP],
        }
    }

    pub(super) fn reset(&mut self) {
        self.lines.iter_mut().for_each(SweptLine::reset);
        (self.paths, self.lows.states) = ([[GlidingPath::default(); PATHS]; 2], [0.0; 2]);
    }

    /// Begins the next step, with the paths to the left (0) and the right (1) side.
    #[inline]
    pub(super) fn aim(&mut self, paths_to: impl Fn(usize) -> [Path; PATHS]) {
        for (side, paths) in self.paths.iter_mut().enumerate().take(self.lines.len()) {
            for (gliding, path) in paths.iter_mut().zip(paths_to(side)) {
                gliding.samples.aim(SHORTEST_DELAY + path.seconds * self.rate);
                gliding.high.aim(path.high);
                gliding.excess.aim(path.low - path.high);
            }
        }
    }

    /// Turns each side's source into what is picked up there, over a part of the step, but for the lows that it
    /// returns.
    #[inline(always)]
    pub(super) fn play<S: Simd>(&mut self, simd: S, span: Range<usize>, run: &mut Run) -> &mut Lows {
        let (count, padded) = (span.len(), span.len().next_multiple_of(SweptLine::SLOW_LANES));
        let (delays, tap) = (&mut self.delays[..padded], &mut self.tap[..padded]);
        for (side, line) in self.lines.iter_mut().enumerate() {
            let (heard, excess) = (&mut run[side][..count], &mut self.lows.input[side][..count]);
            line.write(heard);
            heard.fill(0.0);
            excess.fill(0.0);
            for path in &self.paths[side] {
                for (delay, samples) in delays.iter_mut().zip(path.samples.over(span.start..span.start + padded)) {
                    *delay = samples;
                }
                line.read_slow_tap(simd, count, delays, tap);
                let gains = path.high.over(span.clone()).zip(path.excess.over(span.clone()));
                for (((heard, excess), tap), (high, more)) in heard.iter_mut().zip(&mut *excess).zip(&*tap).zip(gains) {
                    *heard += high * tap;
                    *excess += more * tap;
                }
            }
        }
        &mut self.lows
    }
}

/// Completes one or two sources, and adds them to `run`. Their low-passes share a vector, since each would spend most
/// of its time waiting for its own last sample.
#[inline(always)]
pub(super) fn add_lows<S: Simd, const N: usize>(simd: S, mut sources: [&mut Lows; N], count: usize, run: &mut Run) {
    let count = count.min(STEP);
    let lanes = |value: &dyn Fn(&Lows, usize) -> f32| {
        f32x4::load_array(simd, std::array::from_fn(|lane| value(sources[lane / 2 % N], lane % 2)))
    };
    let (through, mut states) = (lanes(&|lows, _| lows.through), lanes(&|lows, side| lows.states[side]));
    let kept = through.mul_add(-2.0, 1.0);
    let [first, last] = [&sources[0].input, &sources[N - 1].input];
    let mut outputs = [[0.0; 4]; STEP];
    for (index, output) in outputs[..count].iter_mut().enumerate() {
        let input =
            through * f32x4::load_array(simd, [first[0][index], first[1][index], last[0][index], last[1][index]]);
        *output = (states + input).to_array();
        states = kept.mul_add(states, kept.mul_add(input, input));
    }
    for (source, states) in sources.iter_mut().zip(states.to_array().as_chunks().0) {
        source.states = *states;
    }
    let [left, right] = run;
    for ((left, right), lows) in left.iter_mut().zip(right).zip(&outputs[..count]) {
        *left = flush_faint(*left + if N == 1 { lows[0] } else { lows[0] + lows[2] });
        *right = flush_faint(*right + if N == 1 { lows[1] } else { lows[1] + lows[3] });
    }
}
