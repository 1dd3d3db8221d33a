//! One fixed way of wiring the delay lines. Any change of settings is a crossfade between two of these.

use std::f32::consts::SQRT_2;

use super::damping::{Damping, DampingState};
use super::{DelayMode, DelaySettings};
use crate::dsp::crossfade::equal_power;
use crate::dsp::delay_line::{DelayLine, SHORTEST_DELAY, longest_run, soft_limit, trips_to_silence};
use crate::dsp::stage::{Format, MAX_BLOCK};
use crate::dsp::svf::flush_faint;

/// Longer times are rounded to whole samples, which moves them by less than a cent and keeps all their treble.
const INTERPOLATED_SECONDS: f32 = 0.02;

/// +24 dBFS. Below it the comb is exactly linear.
const COMB_CEILING: f32 = 16.0;

/// The lowest low cut rings this long inside a loop.
const DAMPING_SECONDS: f32 = 0.2;

type Stereo = [[f32; MAX_BLOCK]; 2];

/// What a patch makes of one run.
pub(super) struct Run {
    pub output: Stereo,
    /// What goes into the lines.
    pub send: Stereo,
    pub damping: [DampingState; 2],
}

impl Run {
    pub(super) fn new() -> Self {
        Self { output: [[0.0; MAX_BLOCK]; 2], send: [[0.0; MAX_BLOCK]; 2], damping: Default::default() }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Patch {
    mode: DelayMode,
    /// In samples.
    pub delay: f32,
    taps: usize,
    feedback: f32,
    damping: Damping,
    /// The gains of a repeat on its own side and on the other.
    pan: [f32; 2],
    dry: f32,
    wet: f32,
}

impl Patch {
    pub(super) fn new(settings: &DelaySettings, bpm: f64, format: Format) -> Self {
        let seconds = settings.seconds(bpm);
        let exact = (seconds * format.rate).max(SHORTEST_DELAY);
        let is_whole = seconds >= INTERPOLATED_SECONDS || (exact - exact.round()).abs() < 1e-3;
        let is_mono = format.channels == 1;
        let [dry, wet] = settings.dry_and_wet();
        Self {
            mode: if is_mono && settings.mode == DelayMode::PingPong { DelayMode::Echo } else { settings.mode },
            delay: if is_whole { exact.round() } else { exact },
            taps: if settings.mode == DelayMode::MultiTap { settings.taps_that_fit(bpm) } else { 1 },
            feedback: settings.feedback,
            damping: Damping::new(settings.low_cut_hz, settings.high_cut_hz, format.rate),
            pan: if is_mono { [1.0; 2] } else { equal_power(0.5 - 0.5 * settings.width).map(|gain| SQRT_2 * gain) },
            dry,
            wet,
        }
    }

    pub(super) fn longest_run(&self) -> usize {
        longest_run(self.delay)
    }

    pub(super) fn tail_seconds(&self, rate: f32) -> f32 {
        let trips = if self.mode == DelayMode::MultiTap { self.taps as f32 } else { trips_to_silence(self.feedback) };
        trips * (self.delay + SHORTEST_DELAY) / rate + if self.mode == DelayMode::Comb { 0.0 } else { DAMPING_SECONDS }
    }

    /// `input` has a run for each line, all of one length.
    #[inline(always)]
    pub(super) fn play(&self, lines: &[DelayLine], input: [&[f32]; 2], run: &mut Run) {
        let length = input[0].len();
        for (side, line) in lines.iter().enumerate() {
            self.read_repeats(line, side, &mut run.damping[side], &mut run.output[side][..length]);
        }
        if self.mode == DelayMode::PingPong {
            self.cross_sides(input, run);
        }
        for (side, input) in input.into_iter().enumerate().take(lines.len()) {
            let (repeats, send) = (&mut run.output[side][..length], &mut run.send[side][..length]);
            self.feed_back(input, repeats, send);
            for (repeat, input) in repeats.iter_mut().zip(input) {
                *repeat = self.dry * input + self.wet * *repeat;
            }
        }
    }

    #[inline(always)]
    fn read_repeats(&self, line: &DelayLine, side: usize, damping: &mut DampingState, repeats: &mut [f32]) {
        repeats.fill(0.0);
        let mut level = 1.0;
        for tap in 0..self.taps {
            let pan = if self.mode == DelayMode::MultiTap { self.pan[(tap + side) % 2] } else { 1.0 };
            line.add_tap(self.delay * (tap + 1) as f32, level * pan, repeats);
            level *= self.feedback;
        }
        if self.mode != DelayMode::Comb {
            self.damping.apply(damping, repeats);
        }
    }

    #[inline(always)]
    fn feed_back(&self, input: &[f32], repeats: &[f32], send: &mut [f32]) {
        match self.mode {
            DelayMode::Comb => {
                for ((send, input), repeat) in send.iter_mut().zip(input).zip(repeats) {
                    *send = flush_faint(input + self.feedback * repeat).clamp(-COMB_CEILING, COMB_CEILING);
                }
            }
            DelayMode::Echo => {
                for ((send, input), repeat) in send.iter_mut().zip(input).zip(repeats) {
                    *send = input + soft_limit(self.feedback * repeat);
                }
            }
            DelayMode::MultiTap => send.copy_from_slice(input),
            DelayMode::PingPong => {}
        }
    }

    /// Both inputs enter the left line, and each line feeds the other.
    #[inline(always)]
    fn cross_sides(&self, [left_input, right_input]: [&[f32]; 2], run: &mut Run) {
        let ([left, right], [left_send, right_send]) = (&mut run.output, &mut run.send);
        let [near, far] = self.pan;
        for i in 0..left_input.len().min(right_input.len()).min(MAX_BLOCK) {
            left_send[i] = 0.5 * (left_input[i] + right_input[i]) + soft_limit(self.feedback * right[i]);
            right_send[i] = soft_limit(self.feedback * left[i]);
            (left[i], right[i]) = (near * left[i] + far * right[i], near * right[i] + far * left[i]);
        }
    }
}
