//! A resonant state-variable filter, swept as a pedal wah, an envelope wah, an auto-wah or in steps.

pub(crate) mod params;
mod sweep;
#[cfg(test)]
mod tests;

use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::level::gain_from_db;
use crate::dsp::lfo::{Pace, Shape};
use crate::dsp::offset::LinkedLevel;
use crate::dsp::stage::{Clock, Format, Stage};
use crate::dsp::svf::{BUTTERWORTH_Q, Section, Svf, flush_faint};
use sweep::Sweep;

pub(crate) const MOST_STEPS: usize = 8;
pub(crate) const LOWEST_HZ: f32 = 20.0;
pub(crate) const HIGHEST_HZ: f32 = 20_000.0;

/// The filter is tuned this often, and glides from each tuning to the next sample by sample.
const TUNING_SECONDS: f32 = 1.0 / 3_000.0;

/// The passband falls with this power of Q, which takes back what the resonance adds to a guitar.
const RESONANCE_TRIM: f32 = 0.15;

/// A band holds only part of a guitar's power. This much brings a wah near the level of the dry sound.
const BAND_PASS_GAIN: f32 = 2.0;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FilterMode {
    Pedal,
    #[default]
    Envelope,
    Lfo,
    Steps,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FilterType {
    #[default]
    LowPass,
    BandPass,
    HighPass,
    Notch,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct FilterSettings {
    pub mode: FilterMode,
    pub filter_type: FilterType,
    /// Where the sweep starts.
    pub cutoff_hz: f32,
    pub range_octaves: f32,
    pub q: f32,
    pub pedal: f32,
    pub sensitivity_db: f32,
    pub attack_seconds: f32,
    pub release_seconds: f32,
    /// Of the oscillator's cycles, or of single steps.
    pub pace: Pace,
    pub shape: Shape,
    pub step_count: i32,
    pub steps: [f32; MOST_STEPS],
    pub glide_seconds: f32,
    pub mix: f32,
    pub level_db: f32,
}

impl FilterSettings {
    /// The cutoff at a position of the sweep, from 0 to 1.
    pub(crate) fn cutoff_at(&self, position: f32) -> f32 {
        Voice::new(self).cutoff_at(position)
    }

    /// The gain of the whole stage at `hz`, while the cutoff is at `cutoff_hz`.
    pub(crate) fn db_at(&self, hz: f32, cutoff_hz: f32, rate: f32) -> f32 {
        Voice::new(self).section(cutoff_hz, rate).db_at(hz, rate)
    }

    /// The position so far into the pattern, from 0 up to 1.
    fn step_at(&self, turns: f32) -> f32 {
        self.steps[((turns * self.step_count as f32) as usize).min(MOST_STEPS - 1)]
    }
}

/// The settings that shape the sound, as against those that move it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Voice {
    filter_type: FilterType,
    cutoff_hz: f32,
    range_octaves: f32,
    q: f32,
    dry: f32,
    wet: f32,
}

impl Voice {
    fn new(settings: &FilterSettings) -> Self {
        let FilterSettings { filter_type, cutoff_hz, range_octaves, q, mix, .. } = *settings;
        // Resonance changes the colour and leaves the loudness about where it was.
        let make_up = match filter_type {
            FilterType::LowPass | FilterType::HighPass => (BUTTERWORTH_Q / q).min(1.0).powf(RESONANCE_TRIM),
            FilterType::BandPass => BAND_PASS_GAIN * q.sqrt(),
            FilterType::Notch => 1.0,
        };
        let level = gain_from_db(settings.level_db);
        Self { filter_type, cutoff_hz, range_octaves, q, dry: level * (1.0 - mix), wet: level * mix * make_up }
    }

    fn cutoff_at(&self, position: f32) -> f32 {
        (self.cutoff_hz * (self.range_octaves * position).exp2()).clamp(LOWEST_HZ, HIGHEST_HZ)
    }

    fn section(&self, hz: f32, rate: f32) -> Section {
        let section = match self.filter_type {
            FilterType::LowPass => Section::low_pass(hz, self.q, rate),
            FilterType::BandPass => Section::band_pass(hz, self.q, rate),
            FilterType::HighPass => Section::high_pass(hz, self.q, rate),
            FilterType::Notch => Section::notch(hz, self.q, rate),
        };
        section.mixed(self.dry, self.wet)
    }
}

pub(crate) struct Filter {
    rate: f32,
    settings: FilterSettings,
    sweep: Sweep,
    wanted: Voice,
    /// It advances by tunings, not by samples.
    voice: Crossfade<Voice>,
    cutoff_hz: f32,
    /// Samples from one tuning to the next, and how many of them have passed.
    interval: usize,
    elapsed: usize,
    from: Section,
    /// `None` until the first tuning after a reset.
    to: Option<Section>,
    input: LinkedLevel,
    input_peak: f32,
    states: [Svf; 2],
}

impl Filter {
    /// Where the sweep has the cutoff now.
    pub(crate) fn cutoff_hz(&self) -> f32 {
        self.cutoff_hz
    }

    fn tune(&mut self, clock: Clock) -> Section {
        let position = self.sweep.next(&self.settings, std::mem::take(&mut self.input_peak), clock);
        self.voice.steer(&self.wanted);
        let current = self.voice.current();
        self.cutoff_hz = current.cutoff_at(position);
        let section = if let Some(outgoing) = self.voice.outgoing() {
            let weight = self.voice.weight(0);
            self.cutoff_hz *= (outgoing.cutoff_at(position) / self.cutoff_hz).powf(1.0 - weight);
            outgoing.section(self.cutoff_hz, self.rate).toward(&current.section(self.cutoff_hz, self.rate), weight)
        } else {
            current.section(self.cutoff_hz, self.rate)
        };
        self.voice.advance(1);
        self.from = self.to.replace(section).unwrap_or(section);
        self.elapsed = 0;
        section
    }

    /// Both sides go through one loop, so that they share the tuning and hide each other's latency.
    fn filter<const N: usize>(&mut self, mut runs: [&mut [f32]; N], to: &Section) {
        let (mut states, mut peak, step) = (self.states, self.input_peak, (self.interval as f32).recip());
        for index in 0..runs[0].len() {
            let section = self.from.toward(to, (self.elapsed + index) as i32 as f32 * step);
            let tuning = section.tuning();
            peak = peak.max(self.input.of(&runs, index));
            for (run, state) in runs.iter_mut().zip(&mut states) {
                let sample = &mut run[index];
                *sample = flush_faint(section.process(&tuning, state, *sample));
            }
        }
        (self.states, self.input_peak) = (states, peak);
        self.elapsed += runs[0].len();
    }
}

impl Stage for Filter {
    type Settings = FilterSettings;

    const FADE_SPAN: std::ops::Range<f32> = 0.0..0.5;

    fn new(format: Format) -> Self {
        let interval = format.samples(TUNING_SECONDS);
        Self {
            rate: format.rate,
            settings: FilterSettings::default(),
            sweep: Sweep::new(format.rate / interval as f32),
            wanted: Voice::default(),
            voice: Crossfade::new(Voice::default(), format.samples(CROSSFADE_SECONDS) / interval).sweepable(interval),
            cutoff_hz: LOWEST_HZ,
            interval,
            elapsed: 0,
            from: Section::FLAT,
            to: None,
            input: LinkedLevel::new(format.rate),
            input_peak: 0.0,
            states: Default::default(),
        }
    }

    fn configure(&mut self, settings: &FilterSettings) {
        self.settings = *settings;
        self.wanted = Voice::new(settings);
        self.sweep.configure(settings);
    }

    fn reset(&mut self) {
        self.sweep.reset();
        self.input = LinkedLevel::new(self.rate);
        self.voice.jump(self.wanted);
        (self.to, self.input_peak, self.states) = Default::default();
    }

    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        let (mut start, length) = (0, channels[0].len());
        while start < length {
            let to = match self.to {
                Some(to) if self.elapsed < self.interval => to,
                _ => self.tune(clock.after(start, self.rate)),
            };
            let end = length.min(start + self.interval - self.elapsed);
            match channels {
                [left, right] => self.filter([&mut left[start..end], &mut right[start..end]], &to),
                _ => self.filter([&mut channels[0][start..end]], &to),
            }
            start = end;
        }
    }

    fn tail_seconds(&self) -> f32 {
        let ring =
            |voice: &Voice, position| voice.section(voice.cutoff_at(position), self.rate).ring_seconds(self.rate);
        self.voice
            .sounding()
            .chain([&self.wanted])
            .map(|voice| ring(voice, 0.0).max(ring(voice, 1.0)))
            .fold(0.0, f32::max)
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "filter.mode=envelope filter.type=low-pass",
    "filter.mode=pedal filter.type=band-pass",
    "filter.mode=steps filter.type=low-pass filter.sync=1/16",
    "filter.mode=lfo filter.type=high-pass filter.shape=sine",
    "filter.mode=lfo filter.type=notch filter.shape=triangle filter.resonance=0.7",
    "filter.mode=lfo filter.type=band-pass filter.shape=square",
    "filter.mode=lfo filter.type=low-pass filter.shape=ramp-up filter.rate=7",
    "filter.mode=lfo filter.type=low-pass filter.shape=ramp-down filter.sync=1/8",
];
