//! Voices one and two octaves down and up, for chords (Poly) or in the manner of a pedal (Analog).
//!
//! Both modes listen at a reduced rate, and turn each hop of the input into the next hop of the voices. A hop lasts
//! about 0.7 ms. The dry signal is not delayed.

mod analog;
pub(crate) mod params;
mod poly;
#[cfg(test)]
mod tests;

use crate::dsp::level::gain_from_db;
use crate::dsp::offset::Offset;
use crate::dsp::oversampler::Decimator;
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning, warp};
use analog::Analog;
use poly::Poly;

/// Each voice's frequency over the input's: two down, one down, one up and two up.
const RATIOS: [f32; 4] = [0.25, 0.5, 2.0, 4.0];

/// Enough for everything under 5 kHz.
const LEAST_LISTENING_RATE: f32 = 11_025.0;

/// The length of a hop at the listening rate.
const LISTENING_HOP: usize = 8;

/// The narrowest bands of Poly ring longest.
const TAIL_SECONDS: f32 = 0.6;

/// A signal this low counts as silence, so that tails end in true zeros.
const SILENT: f32 = 1e-15;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum OctaveMode {
    #[default]
    Poly,
    Analog,
}

/// How Analog makes its upper voices.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Rectifier {
    Square,
    #[default]
    FullWave,
    HalfWave,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct OctaveSettings {
    pub mode: OctaveMode,
    pub dry_db: f32,
    /// From two octaves down to two up.
    pub voices_db: [f32; 4],
    pub rectifier: Rectifier,
    /// The cutoff of a Butterworth low-pass on the voices.
    pub tone_hz: f32,
}

#[derive(Clone, Copy)]
struct Grid {
    format: Format,
    /// The length of a hop at the full rate.
    hop: usize,
}

impl Grid {
    fn new(format: Format) -> Self {
        let reduction = 1 << ((format.rate / LEAST_LISTENING_RATE) as usize).max(1).ilog2();
        Self { format, hop: (reduction * LISTENING_HOP).min(MAX_BLOCK) }
    }

    fn hop_rate(&self) -> f32 {
        self.format.rate / self.hop as f32
    }

    fn listening_rate(&self) -> f32 {
        self.hop_rate() * LISTENING_HOP as f32
    }
}

/// A gain that moves in a straight line over one hop.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Glide {
    from: f32,
    to: f32,
}

impl Glide {
    fn is_silent(self) -> bool {
        self == Self::default()
    }

    fn at(self, progress: f32) -> f32 {
        self.from + progress * (self.to - self.from)
    }
}

struct Side {
    offset: Offset,
    poly: Poly,
    analog: Analog,
    tone: Svf,
    /// The hop that is being gathered, and the one that is being played.
    input: [f32; MAX_BLOCK],
    voices: [f32; MAX_BLOCK],
}

impl Side {
    fn darken(&mut self, log_tone: &mut Ramp, hop: usize) {
        let tune = |log_tone: f32| Tuning::from_warped(log_tone.exp(), BUTTERWORTH_Q.recip());
        let (mut filter, mut tuning, voices) = (self.tone, tune(log_tone.value()), &mut self.voices[..hop]);
        for sample in &mut *voices {
            if log_tone.is_moving() {
                tuning = tune(log_tone.next());
            }
            *sample = filter.process(&tuning, *sample).low;
        }
        let has_died = voices.iter().all(|sample| sample.abs() < SILENT);
        self.tone = if has_died { Svf::default() } else { filter };
    }
}

pub(crate) struct Octave {
    grid: Grid,
    dry: Ramp,
    /// The logarithm of the warped cutoff.
    log_tone: Ramp,
    /// These step once a hop.
    levels: [Ramp; 4],
    analog_share: Ramp,
    decimator: Decimator,
    /// Within the hop.
    position: usize,
    /// Hops are counted from the first sound, so the voices do not depend on when in a silence the stage woke.
    has_heard: bool,
    sides: Vec<Side>,
}

impl Octave {
    /// Returns how many samples there are to skip.
    fn skip_to_first_sound(&mut self, channels: &[&mut [f32]]) -> usize {
        if self.has_heard {
            return 0;
        }
        let first_sound = channels.iter().filter_map(|channel| channel.iter().position(|&sample| sample != 0.0)).min();
        if first_sound != Some(0) {
            self.reset();
        }
        self.has_heard = first_sound.is_some();
        first_sound.unwrap_or(channels[0].len())
    }

    fn render_hop(&mut self) {
        let hop = self.grid.hop;
        let share = Glide { from: ease(self.analog_share.value()), to: ease(self.analog_share.next()) };
        let levels = self.levels.each_mut().map(|level| Glide { from: level.value(), to: level.next() });
        let in_share = |from: f32, to: f32| levels.map(|level| Glide { from: from * level.from, to: to * level.to });
        let (runs_poly, runs_analog) = (share.from.min(share.to) < 1.0, !share.is_silent());

        let mut frames = [[0.0; 2]; MAX_BLOCK];
        for (index, side) in self.sides.iter_mut().enumerate().take(2) {
            side.offset.remove_from(&mut side.input[..hop]);
            frames.iter_mut().zip(&side.input[..hop]).for_each(|(frame, sample)| frame[index] = *sample);
        }
        let reduced = self.decimator.process(&mut frames[..hop]);
        for (index, side) in self.sides.iter_mut().enumerate() {
            let heard: [f32; LISTENING_HOP] = std::array::from_fn(|sample| reduced[sample][index]);
            let voices = &mut side.voices[..hop];
            voices.fill(0.0);
            if runs_poly {
                if share.from == 1.0 {
                    side.poly.reset();
                }
                // An input that started at once would ring every band, like a click.
                let feed = |sample: usize| ease(1.0 - share.at(sample as f32 / LISTENING_HOP as f32).powi(4));
                let fed = std::array::from_fn(|sample| feed(sample) * heard[sample]);
                side.poly.add(&fed, in_share(1.0 - share.from, 1.0 - share.to), voices);
            }
            if runs_analog {
                if share.from == 0.0 {
                    side.analog.reset();
                }
                side.analog.add(&heard, &side.input[..hop], in_share(share.from, share.to), voices);
            }
        }
        let tone = self.log_tone;
        for side in &mut self.sides {
            self.log_tone = tone;
            side.darken(&mut self.log_tone, hop);
        }
    }
}

impl Stage for Octave {
    type Settings = OctaveSettings;

    fn new(format: Format) -> Self {
        let grid = Grid::new(format);
        let ramp = Ramp::new(grid.hop_rate());
        let side = |_| Side {
            offset: Offset::new(format.rate),
            poly: Poly::new(grid),
            analog: Analog::new(grid),
            tone: Svf::default(),
            input: [0.0; _],
            voices: [0.0; _],
        };
        Self {
            grid,
            dry: Ramp::new(format.rate),
            log_tone: Ramp::new(format.rate),
            levels: [ramp; 4],
            analog_share: ramp,
            decimator: Decimator::new(grid.hop / LISTENING_HOP, format.simd),
            position: 0,
            has_heard: false,
            sides: (0..format.channels).map(side).collect(),
        }
    }

    fn configure(&mut self, settings: &OctaveSettings) {
        self.dry.set(gain_from_db(settings.dry_db));
        self.levels.iter_mut().zip(settings.voices_db).for_each(|(level, db)| level.set(gain_from_db(db)));
        self.analog_share.set((settings.mode == OctaveMode::Analog).into());
        self.log_tone.set(warp(settings.tone_hz, self.grid.format.rate).ln());
        self.sides.iter_mut().for_each(|side| side.analog.set_rectifier(settings.rectifier));
    }

    fn reset(&mut self) {
        let ramps = [&mut self.dry, &mut self.analog_share, &mut self.log_tone];
        ramps.into_iter().chain(&mut self.levels).for_each(Ramp::finish);
        self.decimator.reset();
        (self.position, self.has_heard) = (0, false);
        for side in &mut self.sides {
            side.offset = Offset::new(self.grid.format.rate);
            side.poly.reset();
            side.analog.reset();
            (side.tone, side.voices) = (Svf::default(), [0.0; _]);
        }
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        let (mut start, mut dry) = (self.skip_to_first_sound(channels), [0.0; MAX_BLOCK]);
        let dry = &mut dry[..channels[0].len()];
        self.dry.fill(dry);
        while start < dry.len() {
            let end = dry.len().min(start + self.grid.hop - self.position);
            for (channel, side) in channels.iter_mut().zip(&mut self.sides) {
                let hop = side.input[self.position..].iter_mut().zip(&side.voices[self.position..]);
                for ((sample, dry), (input, voices)) in channel[start..end].iter_mut().zip(&dry[start..]).zip(hop) {
                    *input = *sample;
                    *sample = *sample * dry + voices;
                }
            }
            self.position += end - start;
            if self.position == self.grid.hop {
                self.position = 0;
                self.render_hop();
            }
            start = end;
        }
    }

    fn tail_seconds(&self) -> f32 {
        TAIL_SECONDS
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
///
/// Poly's are nearly all wet. The octave below partial 2 lands on the dry fundamental in a phase that the attack
/// decides, so the level of their sum is no measure of the sample rate.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] = &[
    "octave.dry=-inf",
    "octave.dry=-30 octave.down1=-inf octave.down2=0 octave.up2=-3",
    "octave.mode=analog octave.down2=-6 octave.up1=-6",
    "octave.mode=analog octave.rectifier=square octave.dry=-inf octave.up2=0",
    "octave.mode=analog octave.rectifier=half-wave octave.dry=-inf octave.up1=0 octave.tone=1500",
];
