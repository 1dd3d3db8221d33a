//! Amplitude modulation: plain tremolo, harmonic tremolo and ring modulation.

pub(crate) mod params;
#[cfg(test)]
mod tests;

use fearless_simd::dispatch;

use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::level::gain_from_db;
use crate::dsp::lfo::{Lfo, Pace, Phase, Shape, phase_from_turns};
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use crate::dsp::svf::{Svf, Tuning, flush_faint};

const CATCH_UP_SECONDS: f32 = 0.04;

/// Where the harmonic tremolo's two bands meet, each falling by 6 dB an octave.
const CROSSOVER_HZ: f32 = 600.0;
const CROSSOVER_RING_SECONDS: f32 = 0.01;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum TremoloMode {
    #[default]
    Tremolo,
    /// Bass and treble take turns.
    Harmonic,
    Ring,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct TremoloSettings {
    pub mode: TremoloMode,
    pub pace: Pace,
    pub shape: Shape,
    pub depth: f32,
    /// For the ring modulator.
    pub mix: f32,
    pub width: f32,
    pub level_db: f32,
}

impl TremoloSettings {
    /// The gain on the left (0) or right (1) side, so far into a cycle. In harmonic tremolo, it is that of the bass.
    pub(crate) fn gain_at(&self, side: usize, turns: f32, bpm: f64) -> f32 {
        let patch = Patch::new(self);
        patch.steady
            + patch.swing * self.shape.at(phase_from_turns(turns).wrapping_add(patch.lead(side)), self.pace.hz(bpm))
    }
}

/// The gain is `steady + swing·m`. Any change of settings is a crossfade between two of these.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Patch {
    shape: Shape,
    steady: f32,
    swing: f32,
    is_harmonic: bool,
    right_lead: Phase,
}

impl Patch {
    fn new(settings: &TremoloSettings) -> Self {
        let share =
            if settings.mode == TremoloMode::Ring { settings.mix } else { settings.depth / (1.0 + settings.depth) };
        let level = gain_from_db(settings.level_db);
        Self {
            shape: settings.shape,
            steady: level * (1.0 - share),
            swing: level * share,
            is_harmonic: settings.mode == TremoloMode::Harmonic,
            right_lead: phase_from_turns(0.5 * settings.width),
        }
    }

    fn lead(&self, side: usize) -> Phase {
        if side == 0 { 0 } else { self.right_lead }
    }

    #[inline(always)]
    fn play(
        &self,
        side: usize,
        (phases, speeds): (&[Phase], &[f32]),
        input: &[f32],
        tilted: &[f32],
        output: &mut [f32],
    ) {
        let lead = self.lead(side);
        for ((wave, phase), speed) in output.iter_mut().zip(phases).zip(speeds) {
            *wave = self.shape.at(phase.wrapping_add(lead), *speed);
        }
        for ((wave, input), moved) in output.iter_mut().zip(input).zip(if self.is_harmonic { tilted } else { input }) {
            *wave = self.steady * input + self.swing * *wave * moved;
        }
    }
}

pub(crate) struct Tremolo {
    format: Format,
    pace: Pace,
    lfo: Lfo,
    wanted: Patch,
    patch: Crossfade<Patch>,
    crossover: Tuning,
    crossovers: [Svf; 2],
}

impl Tremolo {
    #[inline(always)]
    fn process_runs(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        let (mut start, length) = (0, channels[0].len());
        let (mut phases, [mut speeds, mut tilted, mut output, mut old]) = ([0; MAX_BLOCK], [[0.0; MAX_BLOCK]; 4]);
        self.lfo.fill(&self.pace, clock, &mut phases[..length], &mut speeds);
        while start < length {
            self.patch.steer(&self.wanted);
            let count = self.patch.limit(length - start);
            let (wave, is_harmonic) = ((&phases[start..], &speeds[start..]), self.is_harmonic());
            for (side, (channel, crossover)) in channels.iter_mut().zip(&mut self.crossovers).enumerate() {
                let run = &mut channel[start..][..count];
                if is_harmonic {
                    tilt(crossover, &self.crossover, run, &mut tilted);
                } else {
                    *crossover = Svf::default();
                }
                for (patch, output) in self.patch.sounding().zip([&mut output, &mut old]) {
                    patch.play(side, wave, run, &tilted, &mut output[..count]);
                }
                run.copy_from_slice(&output[..count]);
                if self.patch.outgoing().is_some() {
                    self.patch.blend(&old, run);
                }
            }
            self.patch.advance(count);
            start += count;
        }
    }

    fn is_harmonic(&self) -> bool {
        self.patch.sounding().any(|patch| patch.is_harmonic)
    }
}

/// The bass minus the treble. At a Q of one half, that is the same for these bands as for first-order ones.
#[inline(always)]
fn tilt(crossover: &mut Svf, tuning: &Tuning, input: &[f32], tilted: &mut [f32]) {
    for (tilted, &input) in tilted.iter_mut().zip(input) {
        let outputs = crossover.process(tuning, input);
        *tilted = flush_faint(outputs.low - outputs.high);
    }
}

impl Stage for Tremolo {
    type Settings = TremoloSettings;

    fn new(format: Format) -> Self {
        Self {
            format,
            pace: Pace::default(),
            lfo: Lfo::new(format.rate, CATCH_UP_SECONDS),
            wanted: Patch::default(),
            patch: Crossfade::new(Patch::default(), format.samples(CROSSFADE_SECONDS)).sweepable(1),
            crossover: Tuning::new(CROSSOVER_HZ.min(0.25 * format.rate), 0.5, format.rate),
            crossovers: Default::default(),
        }
    }

    fn configure(&mut self, settings: &TremoloSettings) {
        self.pace = settings.pace;
        self.wanted = Patch::new(settings);
    }

    fn reset(&mut self) {
        self.lfo.reset();
        self.patch.jump(self.wanted);
        self.crossovers = Default::default();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        dispatch!(self.format.simd, _ => self.process_runs(channels, clock));
    }

    fn tail_seconds(&self) -> f32 {
        if self.wanted.is_harmonic || self.is_harmonic() { CROSSOVER_RING_SECONDS } else { 0.0 }
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
///
/// The first also runs at every note length. The longest hardly move within a test, so its level makes it audible.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "tremolo.mode=tremolo tremolo.shape=sine tremolo.depth=100 tremolo.level=3",
    "tremolo.mode=tremolo tremolo.shape=square tremolo.depth=100",
    "tremolo.mode=tremolo tremolo.shape=ramp-down tremolo.sync=1/16",
    "tremolo.mode=harmonic tremolo.shape=triangle tremolo.width=50",
    "tremolo.mode=harmonic tremolo.shape=ramp-up",
    "tremolo.mode=ring tremolo.rate=570",
];
