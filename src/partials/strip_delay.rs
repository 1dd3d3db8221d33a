//! One strip's delay, with its echo.

use super::lanes::{TICK, speed_per_tick};
use super::settings::LONGEST_DELAY_SECONDS;
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::delay_line::{DelayLine, trips_to_silence};
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::Format;

/// A shorter loop is no echo, but a resonance that happens to hit or miss the partial. So it gets less feedback.
const SHORTEST_ECHO_SECONDS: f32 = 0.04;

/// −240 dB. A repeat ends there, in true zeros.
const FAINTEST_REPEAT: f32 = 1e-12;

/// 3 dB. Repeats of a steady partial would pile up on it, so they make way until the two settle at this.
const LARGEST_PILE: f32 = 1.4;
const LEVEL_SECONDS: f32 = 0.02;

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
    /// By channel: of the input and of the repeats, during the running tick.
    energies: [[f32; 2]; 2],
    /// Their sums over the channels, smoothed once and then again.
    powers: [[f32; 2]; 2],
    /// The share of the repeats that there is room for.
    room: Ramp,
}

impl StripDelay {
    pub(super) fn new(format: Format) -> Self {
        Self {
            rate: format.rate,
            wanted: Tap::default(),
            tap: Crossfade::new(Tap::default(), format.samples(CROSSFADE_SECONDS)),
            lines: (0..format.channels).map(|_| DelayLine::new(format.samples(LONGEST_DELAY_SECONDS) + TICK)).collect(),
            energies: Default::default(),
            powers: Default::default(),
            room: Ramp::lasting(TICK as f32, 1.0),
        }
    }

    pub(super) fn configure(&mut self, seconds: f32, echo: f32) {
        let samples = (seconds.min(LONGEST_DELAY_SECONDS) * self.rate).round() as usize;
        self.wanted = Tap { samples, feedback: echo * (samples as f32 / (SHORTEST_ECHO_SECONDS * self.rate)).min(1.0) };
    }

    pub(super) fn reset(&mut self) {
        self.empty();
        self.tap.jump(self.wanted);
    }

    pub(super) fn tick(&mut self) {
        let ([left, right], speed) = (std::mem::take(&mut self.energies), speed_per_tick(LEVEL_SECONDS * self.rate));
        let [input, repeats] = [0, 1].map(|part| {
            let [once, twice] = &mut self.powers[part];
            *once += speed * (left[part] + right[part] - *once);
            *twice += speed * (*once - *twice);
            twice.sqrt()
        });
        let repeats = repeats + FAINTEST_REPEAT;
        self.room.set((((LARGEST_PILE * input).max(repeats) - input) / repeats).min(1.0));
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
                self.empty();
            }
            let delays = self.tap.sounding().map(|tap| tap.samples).filter(|&samples| samples > 0);
            let count = delays.fold(self.tap.limit(length - start), usize::min);
            let room = &mut [0.0; TICK][..count];
            self.room.fill(room);
            for ((channel, line), energies) in channels.iter_mut().zip(&mut self.lines).zip(&mut self.energies) {
                let run = &mut channel[start..start + count];
                let [mut output, mut repeats, mut send] = self.tap.current().play(line, run);
                if let Some([old_output, old_repeats, old_send]) = self.tap.outgoing().map(|tap| tap.play(line, run)) {
                    self.tap.blend(&old_output, &mut output[..count]);
                    self.tap.blend(&old_repeats, &mut repeats[..count]);
                    self.tap.blend(&old_send, &mut send[..count]);
                }
                for ((send, repeat), room) in send.iter_mut().zip(repeats).zip(&*room) {
                    *energies = [energies[0] + *send * *send, energies[1] + repeat * repeat];
                    *send += room * repeat;
                }
                run.copy_from_slice(&output[..count]);
                line.write(&send[..count]);
            }
            self.tap.advance(count);
            start += count;
        }
    }

    fn empty(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::reset);
        (self.energies, self.powers) = Default::default();
        self.room.jump(1.0);
    }

    fn taps(&self) -> impl Iterator<Item = &Tap> {
        self.tap.sounding().chain([&self.wanted])
    }
}

impl Tap {
    /// Returns what is heard, what of that is fed back, and what of the input goes into the line.
    fn play(self, line: &DelayLine, input: &[f32]) -> [[f32; TICK]; 3] {
        let (mut prompt, mut late) = ([0.0; TICK], [0.0; TICK]);
        prompt[..input.len()].copy_from_slice(input);
        if self.samples == 0 {
            return [prompt, late, late];
        }
        line.read(self.samples, &mut late[..input.len()]);
        [late, late.map(|sample| if sample.abs() > FAINTEST_REPEAT { self.feedback * sample } else { 0.0 }), prompt]
    }
}
