//! Chorus, flanger and vibrato: a short delay line under an oscillator.

pub(crate) mod params;
mod patch;
#[cfg(test)]
mod tests;

use fearless_simd::{Simd, dispatch};

use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::delay_line::SweptLine;
use crate::dsp::lfo::{Lfo, Pace, Phase, phase_from_turns};
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use patch::{LONGEST_SECONDS, PADDED_BLOCK, Patch, Run, Voice};

pub(crate) const MOST_VOICES: usize = 4;

/// The cycle of the chorus's second sine against the first: the golden ratio, so that the two never fall into step.
const DRIFT_CYCLE: f32 = 1.618_034;
const DRIFT_SHARE: f32 = 0.3;

/// Hurrying after the song bends the pitch, so it is done gently.
const CATCH_UP_SECONDS: f32 = 0.4;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ModulationMode {
    #[default]
    Chorus,
    Flanger,
    Vibrato,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ModulationSettings {
    pub mode: ModulationMode,
    pub pace: Pace,
    pub depth: f32,
    /// From the mode's shortest delay at 0 to its longest at 1.
    pub delay: f32,
    pub feedback: f32,
    pub voices: i32,
    pub width: f32,
    pub mix: f32,
}

impl ModulationSettings {
    pub(crate) fn voice_count(&self) -> usize {
        if self.mode == ModulationMode::Chorus { (self.voices as usize).clamp(1, MOST_VOICES) } else { 1 }
    }

    /// One voice's delay on the left (0) or right (1) side, so many cycles after the start.
    pub(crate) fn delay_ms(&self, voice: usize, side: usize, cycles: f32) -> f32 {
        let phase = |turns: f32| phase_from_turns(turns + side as f32 * self.right_lead_turns());
        Voice::new(self, voice, 1.0).delay(phase(cycles), phase(cycles / DRIFT_CYCLE))
    }

    fn right_lead_turns(&self) -> f32 {
        0.5 * self.width
    }
}

pub(crate) struct Modulation {
    format: Format,
    pace: Pace,
    main: Lfo,
    drift: Lfo,
    wanted: Patch,
    patch: Crossfade<Patch>,
    lines: Vec<SweptLine>,
    current: Run,
    outgoing: Run,
}

impl Modulation {
    #[inline(always)]
    fn process_runs<S: Simd>(&mut self, simd: S, channels: &mut [&mut [f32]], clock: Clock) {
        let (mut start, length) = (0, channels[0].len());
        let (mut main, mut drift, mut speeds) = ([0 as Phase; PADDED_BLOCK], [0; PADDED_BLOCK], [0.0; MAX_BLOCK]);
        self.main.fill(&self.pace, clock, &mut main[..length], &mut speeds);
        self.drift.fill(&self.pace.slowed(DRIFT_CYCLE), clock, &mut drift[..length], &mut speeds);
        while start < length {
            self.patch.steer(&self.wanted);
            let count =
                self.patch.sounding().map(Patch::longest_run).fold(self.patch.limit(length - start), usize::min);
            for (side, (channel, line)) in channels.iter_mut().zip(&mut self.lines).enumerate() {
                let samples = &mut channel[start..][..count];
                for (patch, run) in self.patch.sounding().zip([&mut self.current, &mut self.outgoing]) {
                    patch.play(simd, (side, line), [&main[start..], &drift[start..]], samples, run);
                }
                let (output, send) = (&mut self.current.output[..count], &mut self.current.send[..count]);
                if self.patch.outgoing().is_some() {
                    self.patch.blend(&self.outgoing.output, output);
                    self.patch.blend(&self.outgoing.send, send);
                }
                samples.copy_from_slice(output);
                line.write(send);
            }
            self.patch.advance(count);
            start += count;
        }
    }
}

impl Stage for Modulation {
    type Settings = ModulationSettings;

    fn new(format: Format) -> Self {
        Self {
            format,
            pace: Pace::default(),
            main: Lfo::new(format.rate, CATCH_UP_SECONDS),
            drift: Lfo::new(format.rate, CATCH_UP_SECONDS),
            wanted: Patch::default(),
            patch: Crossfade::new(Patch::default(), format.samples(CROSSFADE_SECONDS)).sweepable(1),
            lines: (0..format.channels).map(|_| SweptLine::new(format.samples(LONGEST_SECONDS), MAX_BLOCK)).collect(),
            current: Run::new(),
            outgoing: Run::new(),
        }
    }

    fn configure(&mut self, settings: &ModulationSettings) {
        self.pace = settings.pace;
        self.wanted = Patch::new(settings, self.format.rate);
    }

    fn reset(&mut self) {
        self.main.reset();
        self.drift.reset();
        self.patch.jump(self.wanted);
        self.lines.iter_mut().for_each(SweptLine::reset);
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        dispatch!(self.format.simd, simd => self.process_runs(simd, channels, clock));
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
    "modulation.mode=chorus modulation.voices=3",
    "modulation.mode=flanger modulation.feedback=-70",
    "modulation.mode=vibrato modulation.sync=1/8",
];
