//! One strip's delay, with its echo.

use super::lanes::TICK;
use super::settings::LONGEST_DELAY_SECONDS;
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::delay_line::{DelayLine, soft_limit, trips_to_silence};
use crate::dsp::stage::Format;

/// A shorter loop is no echo, but a resonance that happens to hit or miss the partial. So it gets less feedback.
const SHORTEST_ECHO_SECONDS: f32 = 0.04;

/// −240 dB. A repeat ends there, in true zeros.
const FAINTEST_REPEAT: f32 = 1e-12;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Tap {
    /// Whole samples, so that the delayed strip is the same signal. At 0 the line is not used.
    samples: usize,
    feedback: f32,
}

pub(super) struct StripDelay {
    rate: f32,
    wanted: Tap,
    tap: Crossfade<Tap>,
    lines: Vec<DelayLine>,
}

impl StripDelay {
    pub(super) fn new(format: Format) -> Self {
        Self {
            rate: format.rate,
            wanted: Tap::default(),
            tap: Crossfade::new(Tap::default(), format.samples(CROSSFADE_SECONDS)),
            lines: (0..format.channels).map(|_| DelayLine::new(format.samples(LONGEST_DELAY_SECONDS) + TICK)).collect(),
        }
    }

    pub(super) fn configure(&mut self, seconds: f32, echo: f32) {
        let samples = (seconds.min(LONGEST_DELAY_SECONDS) * self.rate).round() as usize;
        self.wanted = Tap { samples, feedback: echo * (samples as f32 / (SHORTEST_ECHO_SECONDS * self.rate)).min(1.0) };
    }

    pub(super) fn reset(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::reset);
        self.tap.jump(self.wanted);
    }

    pub(super) fn is_resting(&self) -> bool {
        self.taps().all(|tap| tap.samples == 0)
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        self.taps().map(|tap| tap.samples as f32 / self.rate * trips_to_silence(tap.feedback)).fold(0.0, f32::max)
    }

    /// Works in place on the first `length` samples of each channel.
    pub(super) fn process(&mut self, channels: &mut [[f32; TICK]], length: usize) {
        let mut start = 0;
        while start < length {
            if self.tap.steer(&self.wanted) && self.tap.outgoing() == Some(&Tap::default()) {
                self.lines.iter_mut().for_each(DelayLine::reset);
            }
            let delays = self.tap.sounding().map(|tap| tap.samples).filter(|&samples| samples > 0);
            let count = delays.fold(self.tap.limit(length - start), usize::min);
            for (channel, line) in channels.iter_mut().zip(&mut self.lines) {
                let run = &mut channel[start..start + count];
                let [mut output, mut send] = self.tap.current().play(line, run);
                if let Some([old_output, old_send]) = self.tap.outgoing().map(|tap| tap.play(line, run)) {
                    self.tap.blend(&old_output, &mut output[..count]);
                    self.tap.blend(&old_send, &mut send[..count]);
                }
                run.copy_from_slice(&output[..count]);
                line.write(&send[..count]);
            }
            self.tap.advance(count);
            start += count;
        }
    }

    fn taps(&self) -> impl Iterator<Item = &Tap> {
        self.tap.sounding().chain([&self.wanted])
    }
}

impl Tap {
    /// Returns what is heard, and what goes into the line.
    fn play(self, line: &DelayLine, input: &[f32]) -> [[f32; TICK]; 2] {
        let (mut output, mut send) = ([0.0; TICK], [0.0; TICK]);
        if self.samples == 0 {
            output[..input.len()].copy_from_slice(input);
            return [output, send];
        }
        line.read(self.samples, &mut output[..input.len()]);
        for ((send, output), input) in send.iter_mut().zip(output).zip(input) {
            *send = input + if output.abs() > FAINTEST_REPEAT { soft_limit(self.feedback * output) } else { 0.0 };
        }
        [output, send]
    }
}
