//! Comb, echo, multi-tap and ping-pong, on one pair of delay lines.

mod damping;
pub(crate) mod params;
mod patch;
#[cfg(test)]
mod tests;

use fearless_simd::dispatch;

use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade, equal_power};
use crate::dsp::delay_line::DelayLine;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use patch::{Patch, Run};

pub(crate) const LONGEST_SECONDS: f32 = 4.0;
const LATEST_TAP_SECONDS: f32 = 8.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum DelayMode {
    Comb,
    #[default]
    Echo,
    MultiTap,
    PingPong,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct DelaySettings {
    pub mode: DelayMode,
    pub free_seconds: f32,
    /// Quarter notes, which take the place of `free_seconds`.
    pub sync_beats: Option<f32>,
    pub feedback: f32,
    pub taps: i32,
    pub low_cut_hz: f32,
    pub high_cut_hz: f32,
    pub width: f32,
    pub mix: f32,
}

/// One repeat of an impulse, before any damping.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Repeat {
    pub seconds: f32,
    /// Negative for an inverted one.
    pub gain: f32,
    /// From −1 on the left to 1 on the right.
    pub pan: f32,
}

impl DelaySettings {
    /// The time between repeats.
    pub(crate) fn seconds(&self, bpm: f64) -> f32 {
        self.sync_beats.map_or(self.free_seconds, |beats| note_seconds(beats, bpm, LONGEST_SECONDS))
    }

    /// A comb's two paths interfere, and must sum to 1. Echoes are heard apart from the note, so their powers do.
    pub(crate) fn dry_and_wet(&self) -> [f32; 2] {
        if self.mode == DelayMode::Comb { [1.0 - self.mix, self.mix] } else { equal_power(self.mix) }
    }

    /// The repeats in order, down to −60 dB.
    pub(crate) fn repeats(&self, bpm: f64) -> impl Iterator<Item = Repeat> + use<> {
        let count = if self.mode == DelayMode::MultiTap { self.taps_that_fit(bpm) } else { usize::MAX };
        let swing = if matches!(self.mode, DelayMode::MultiTap | DelayMode::PingPong) { self.width } else { 0.0 };
        let (spacing, feedback) = (self.seconds(bpm), self.feedback);
        let first = Repeat { seconds: spacing, gain: self.dry_and_wet()[1], pan: -swing };
        let next = move |last: &Repeat| {
            Some(Repeat { seconds: last.seconds + spacing, gain: last.gain * feedback, pan: -last.pan })
        };
        std::iter::successors(Some(first), next).take(count).take_while(|repeat| repeat.gain.abs() >= 1e-3)
    }

    fn taps_that_fit(&self, bpm: f64) -> usize {
        (self.taps as usize).min((LATEST_TAP_SECONDS / self.seconds(bpm)) as usize)
    }
}

/// A note that is too long is halved until it fits, which keeps it on the beat.
pub(super) fn note_seconds(beats: f32, bpm: f64, longest_seconds: f32) -> f32 {
    let seconds = (60.0 * f64::from(beats) / bpm) as f32;
    seconds / (seconds / longest_seconds).log2().ceil().max(0.0).exp2()
}

pub(crate) struct Delay {
    format: Format,
    settings: DelaySettings,
    bpm: f64,
    wanted: Patch,
    patch: Crossfade<Patch>,
    lines: Vec<DelayLine>,
    current: Run,
    outgoing: Run,
    /// The tempo is not known until the first block, which takes it up without a fade.
    is_fresh: bool,
}

impl Delay {
    #[inline(always)]
    fn process_runs(&mut self, channels: &mut [&mut [f32]]) {
        let (mut start, length) = (0, channels[0].len());
        while start < length {
            if self.patch.steer(&self.wanted) {
                self.outgoing.damping = self.current.damping;
                if self.patch.outgoing().is_some_and(|outgoing| outgoing.delay != self.wanted.delay) {
                    self.patch.keep_eased();
                }
            }
            let count =
                self.patch.sounding().map(Patch::longest_run).fold(self.patch.limit(length - start), usize::min);
            let input = [&channels[0][start..][..count], &channels[channels.len() - 1][start..][..count]];
            for (patch, run) in self.patch.sounding().zip([&mut self.current, &mut self.outgoing]) {
                patch.play(&self.lines, input, run);
            }
            for (side, (channel, line)) in channels.iter_mut().zip(&mut self.lines).enumerate() {
                let (output, send) = (&mut self.current.output[side][..count], &mut self.current.send[side][..count]);
                if self.patch.outgoing().is_some() {
                    self.patch.blend(&self.outgoing.output[side], output);
                    self.patch.blend(&self.outgoing.send[side], send);
                }
                channel[start..][..count].copy_from_slice(output);
                line.write(send);
            }
            self.patch.advance(count);
            start += count;
        }
    }
}

impl Stage for Delay {
    type Settings = DelaySettings;

    const TRAILS: bool = true;

    fn new(format: Format) -> Self {
        // The block to spare also covers the rounding of each tap.
        let longest = format.samples(LATEST_TAP_SECONDS) + MAX_BLOCK;
        Self {
            format,
            settings: DelaySettings::default(),
            bpm: Clock::default().bpm,
            wanted: Patch::default(),
            patch: Crossfade::new(Patch::default(), format.samples(CROSSFADE_SECONDS)).sweepable(1),
            lines: (0..format.channels).map(|_| DelayLine::new(longest)).collect(),
            current: Run::new(),
            outgoing: Run::new(),
            is_fresh: true,
        }
    }

    fn configure(&mut self, settings: &DelaySettings) {
        self.settings = *settings;
        self.wanted = Patch::new(settings, self.bpm, self.format);
    }

    fn reset(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::reset);
        self.current.damping = Default::default();
        self.patch.jump(self.wanted);
        self.is_fresh = true;
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        if clock.bpm != self.bpm {
            self.bpm = clock.bpm;
            self.wanted = Patch::new(&self.settings, self.bpm, self.format);
        }
        if std::mem::take(&mut self.is_fresh) {
            self.patch.jump(self.wanted);
        }
        dispatch!(self.format.simd, _ => self.process_runs(channels));
    }

    fn tail_seconds(&self) -> f32 {
        self.patch
            .sounding()
            .chain([&self.wanted])
            .map(|patch| patch.tail_seconds(self.format.rate))
            .fold(0.0, f32::max)
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "delay.mode=comb delay.time=1.3 delay.feedback=-70 delay.mix=50",
    "delay.mode=echo delay.time=70",
    "delay.mode=multi-tap delay.time=33 delay.feedback=70",
    "delay.mode=ping-pong delay.sync=1/32",
];
