//! The sound of an analog octave pedal, for single notes: a divider below and a rectifier above.

mod divider;
mod doubler;
mod follower;

use super::{Glide, Grid, LISTENING_HOP, Rectifier, SILENT};
use crate::dsp::peak_hold::PeakHold;
use crate::dsp::stage::MAX_BLOCK;
use divider::Divider;
use doubler::Doubler;
use follower::Follower;

/// The voices are rounder than a string's wave, so they match its loudness at this share of its peak.
const PEAK_SHARE: f32 = 0.75;

/// The time constant of each of two one-poles that round off the steps of the held peak.
const ENVELOPE_SECONDS: f32 = 0.002;

/// One channel.
pub(super) struct Analog {
    rate: f32,
    envelope_step: f32,
    hold: PeakHold,
    envelope: [f32; 2],
    follower: Follower,
    divider: Divider,
    doubler: Doubler,
}

impl Analog {
    pub(super) fn new(grid: Grid) -> Self {
        Self {
            rate: grid.format.rate,
            envelope_step: 1.0 - (-(ENVELOPE_SECONDS * grid.format.rate).recip()).exp(),
            hold: PeakHold::default(),
            envelope: [0.0; 2],
            follower: Follower::new(grid),
            divider: Divider::default(),
            doubler: Doubler::new(grid),
        }
    }

    pub(super) fn set_rectifier(&mut self, rectifier: Rectifier) {
        self.doubler.set_rectifier(rectifier);
    }

    pub(super) fn reset(&mut self) {
        (self.hold, self.envelope, self.divider) = Default::default();
        self.follower.reset();
        self.doubler.reset();
    }

    /// Adds one hop of the voices to `output`.
    pub(super) fn add(&mut self, heard: &[f32; LISTENING_HOP], input: &[f32], levels: [Glide; 4], output: &mut [f32]) {
        // After a silence, every note starts from the same state.
        if self.envelope.iter().chain(input).all(|level| level.abs() < SILENT) {
            return self.reset();
        }
        let hz = self.follower.follow(heard);
        let (tuning, period) = (divider::tuning(hz, self.rate), (self.rate / hz) as usize);
        let [down2, down1, up1, up2] = levels;

        let mut envelope = [0.0; MAX_BLOCK];
        let (mut hold, [mut first, mut second]) = (self.hold, self.envelope);
        for (&input, envelope) in input.iter().zip(&mut envelope) {
            first += self.envelope_step * (PEAK_SHARE * hold.process(input.abs(), period) - first);
            second += self.envelope_step * (first - second);
            *envelope = second;
        }
        (self.hold, self.envelope) = (hold, [first, second]);

        self.divider.add(&tuning, input, &envelope, [down2, down1], output);
        if up1.is_silent() && up2.is_silent() {
            self.doubler.reset();
        } else {
            self.doubler.add(hz, input, &envelope, [up1, up2], output);
        }
    }
}
