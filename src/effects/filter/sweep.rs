//! What moves the filter: a pedal, the envelope, an oscillator or a pattern, each as a position from 0 to 1.

use super::{FilterMode, FilterSettings};
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::level::gain_from_db;
use crate::dsp::lfo::{Lfo, Shape, turns_from_phase};
use crate::dsp::stage::Clock;

const CATCH_UP_SECONDS: f32 = 0.04;

/// At a sensitivity of 0 dB, an envelope of this size (−12 dBFS) opens the filter by 63%.
const REFERENCE_LEVEL: f32 = 0.25;

/// Joins up the steps of a MIDI pedal, and of a sensitivity that is being moved.
const PEDAL_SECONDS: f32 = 0.012;

/// Rounds off whatever corners are left, and the envelope's ripple.
const ROUNDING_SECONDS: f32 = 0.0015;

/// A one-pole smoother.
#[derive(Debug, Clone, Copy, Default)]
struct Lag {
    value: f32,
}

impl Lag {
    fn follow(&mut self, target: f32, share: f32) -> f32 {
        self.value += share * (target - self.value);
        self.value
    }
}

/// The share of the way that a [`Lag`] goes in one step.
#[derive(Debug, Clone, Copy, Default)]
struct Shares {
    attack: f32,
    release: f32,
    pedal: f32,
    glide: f32,
    rounding: f32,
}

pub(super) struct Sweep {
    /// Steps a second.
    rate: f32,
    shares: Shares,
    sensitivity: f32,
    source: Crossfade<(FilterMode, Shape)>,
    lfo: Lfo,
    held_peak: f32,
    envelope: Lag,
    smooth_sensitivity: Lag,
    pedal: Lag,
    step: Lag,
    rounding: Lag,
    is_fresh: bool,
}

impl Sweep {
    pub(super) fn new(rate: f32) -> Self {
        Self {
            rate,
            shares: Shares::default(),
            sensitivity: 0.0,
            source: Crossfade::new(Default::default(), (CROSSFADE_SECONDS * rate) as usize),
            lfo: Lfo::new(rate, CATCH_UP_SECONDS),
            held_peak: 0.0,
            envelope: Lag::default(),
            smooth_sensitivity: Lag::default(),
            pedal: Lag::default(),
            step: Lag::default(),
            rounding: Lag::default(),
            is_fresh: true,
        }
    }

    pub(super) fn configure(&mut self, settings: &FilterSettings) {
        let share = |seconds: f32| 1.0 - (-(seconds * self.rate).recip()).exp();
        self.shares = Shares {
            attack: share(settings.attack_seconds),
            release: share(settings.release_seconds),
            pedal: share(PEDAL_SECONDS),
            glide: share(settings.glide_seconds),
            rounding: share(ROUNDING_SECONDS),
        };
        self.sensitivity = gain_from_db(settings.sensitivity_db) / REFERENCE_LEVEL;
    }

    pub(super) fn reset(&mut self) {
        self.lfo.reset();
        [self.envelope, self.smooth_sensitivity, self.pedal, self.step, self.rounding] = Default::default();
        (self.held_peak, self.is_fresh) = (0.0, true);
    }

    /// Takes one step. `peak` is the input's largest sample since the last.
    pub(super) fn next(&mut self, settings: &FilterSettings, peak: f32, clock: Clock) -> f32 {
        let (source, mut shares) = ((settings.mode, settings.shape), self.shares);
        if std::mem::take(&mut self.is_fresh) {
            self.source.jump(source);
            shares = Shares { pedal: 1.0, glide: 1.0, rounding: 1.0, ..shares };
        }
        self.source.steer(&source);

        let pace =
            settings.pace.slowed(if settings.mode == FilterMode::Steps { settings.step_count as f32 } else { 1.0 });
        let (mut phase, mut speed) = ([0], [0.0]);
        self.lfo.fill(&pace, clock, &mut phase, &mut speed);
        self.held_peak = peak.max(self.held_peak * (1.0 - shares.release));
        let envelope = self.envelope.follow(self.held_peak, shares.attack);
        let sensitivity = self.smooth_sensitivity.follow(self.sensitivity, shares.pedal);
        let pedal = self.pedal.follow(settings.pedal, shares.pedal);
        let step = self.step.follow(settings.step_at(turns_from_phase(phase[0])), shares.glide);

        let position_of = |&(mode, shape): &(FilterMode, Shape)| match mode {
            FilterMode::Pedal => pedal,
            FilterMode::Envelope => 1.0 - (-sensitivity * envelope).exp(),
            FilterMode::Lfo => 0.5 + 0.5 * shape.at(phase[0], speed[0]),
            FilterMode::Steps => step,
        };
        let mut position = [position_of(self.source.current())];
        if let Some(outgoing) = self.source.outgoing() {
            self.source.blend(&[position_of(outgoing)], &mut position);
        }
        self.source.advance(1);
        self.rounding.follow(position[0], shares.rounding)
    }
}
