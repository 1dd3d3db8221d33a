//! A noise gate with hysteresis and hold. Both channels open and close together.

pub(crate) mod params;
#[cfg(test)]
mod tests;

use crate::dsp::level::gain_from_db;
use crate::dsp::offset::LinkedLevel;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, Stage};

/// One cycle of a low B, added to the hold so that the gate never closes between the peaks of a note.
const CYCLE_SECONDS: f32 = 0.033;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct GateSettings {
    /// The peak level that opens the gate.
    pub threshold_db: f32,
    pub hysteresis_db: f32,
    pub attack_seconds: f32,
    pub hold_seconds: f32,
    pub release_seconds: f32,
    /// The gain while it is closed.
    pub floor_db: f32,
}

impl GateSettings {
    /// The peak level under which an open gate starts to close.
    pub(crate) fn closing_db(&self) -> f32 {
        self.threshold_db - self.hysteresis_db
    }
}

pub(crate) struct Gate {
    format: Format,
    opening_level: f32,
    closing_level: f32,
    hold_samples: usize,
    attack_step: f64,
    release_step: f64,
    floor: Ramp,
    input: LinkedLevel,
    is_open: bool,
    /// Since the input last reached the closing level.
    quiet_samples: usize,
    /// Moves in a straight line between 0, closed, and 1, open.
    travel: f64,
}

impl Gate {
    /// The gain in force, for a meter.
    pub(crate) fn gain(&self) -> f32 {
        // A quintic fade, whose ends are smooth enough for a 1 ms attack not to click.
        let travel = self.travel as f32;
        let fade = travel.powi(3) * (10.0 + travel * (6.0 * travel - 15.0));
        fade + (1.0 - fade) * self.floor.value()
    }

    fn follow(&mut self, level: f32) {
        self.quiet_samples = if level >= self.closing_level { 0 } else { self.quiet_samples.saturating_add(1) };
        self.is_open = level >= self.opening_level || self.is_open && self.quiet_samples < self.hold_samples;
        let step = if self.is_open { self.attack_step } else { -self.release_step };
        self.travel = (self.travel + step).clamp(0.0, 1.0);
        self.floor.next();
    }
}

impl Stage for Gate {
    type Settings = GateSettings;

    fn new(format: Format) -> Self {
        Self {
            format,
            opening_level: 0.0,
            closing_level: 0.0,
            hold_samples: 0,
            attack_step: 1.0,
            release_step: 1.0,
            floor: Ramp::new(format.rate),
            input: LinkedLevel::new(format.rate),
            is_open: false,
            quiet_samples: 0,
            travel: 0.0,
        }
    }

    fn configure(&mut self, settings: &GateSettings) {
        self.opening_level = gain_from_db(settings.threshold_db);
        self.closing_level = gain_from_db(settings.closing_db());
        self.hold_samples = self.format.samples(CYCLE_SECONDS + settings.hold_seconds);
        self.attack_step = (self.format.samples(settings.attack_seconds) as f64).recip();
        self.release_step = (self.format.samples(settings.release_seconds) as f64).recip();
        self.floor.set(gain_from_db(settings.floor_db));
    }

    fn reset(&mut self) {
        self.floor.finish();
        self.input = LinkedLevel::new(self.format.rate);
        (self.is_open, self.quiet_samples, self.travel) = (false, 0, 0.0);
    }

    /// What was heard a moment ago stays heard, however slow the attack.
    fn join(&mut self) {
        (self.is_open, self.travel) = (true, 1.0);
    }

    fn process(&mut self, channels: &mut [&mut [f32]], _: Clock) {
        for sample in 0..channels[0].len() {
            let level = self.input.of(channels, sample);
            self.follow(level);
            if self.travel < 1.0 {
                let gain = self.gain();
                channels.iter_mut().for_each(|channel| channel[sample] *= gain);
            }
        }
    }

    fn tail_seconds(&self) -> f32 {
        0.0
    }
}

/// What the contract suite runs: audible settings that between them use every mode.
#[cfg(test)]
pub(crate) const TEST_SETTINGS: &[&str] =
    &["gate.threshold=-26 gate.hold=0 gate.release=20", "gate.threshold=-6 gate.floor=-12"];
