//! Follows a level through a built-in model's stages, to keep it about as loud as its input.

use super::models::Design;
use super::preamp::MOST_TRIODES;
use crate::dsp::level::{NOMINAL_LEVEL, gain_from_db};

/// Where an instrument's power is centred.
const CENTRE_HZ: f32 = 400.0;

/// What a stage makes of a level.
fn clipped(drive: f32) -> f32 {
    drive / drive.mul_add(drive, 1.0).sqrt()
}

/// What a model's filters add to the estimate, measured on playing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trims {
    /// While all is clean.
    pub clean_db: f32,
    /// How much more once the preamp clips.
    pub preamp_db: f32,
    /// In place of both, once the power stage clips.
    pub power_db: f32,
}

pub(super) struct Loudness {
    design: &'static Design,
    gains: [f32; MOST_TRIODES],
}

impl Loudness {
    pub(super) fn new(design: &'static Design) -> Self {
        let gain = |place: usize| design.triodes.get(place).map_or(1.0, |triode| triode.gain_at(CENTRE_HZ));
        Self { design, gains: std::array::from_fn(gain) }
    }

    /// The level that each triode and then the power stage would give if it did not clip at 1.
    pub(super) fn drives(&self, input: f32, pot: f32, power_gain: f32) -> impl Iterator<Item = f32> {
        let gains = self.gains[..self.design.triodes.len()].iter().copied().chain([power_gain]);
        gains.enumerate().scan(input, move |level, (place, gain)| {
            let drive = *level * gain * if place == 1 { pot } else { 1.0 };
            *level = clipped(drive);
            Some(drive)
        })
    }

    /// For these gains of the Gain pot and the power stage.
    pub(super) fn make_up(&self, pot: f32, power_gain: f32) -> f32 {
        // The shares of the preamp's and the power stage's gain that survive clipping.
        let (mut level, mut preamp_kept, mut power_kept) = (0.0, 1.0, 1.0);
        for drive in self.drives(NOMINAL_LEVEL, pot, power_gain) {
            level = clipped(drive);
            (preamp_kept, power_kept) = (preamp_kept * power_kept, level / drive);
        }
        let Trims { clean_db, preamp_db, power_db } = self.design.trims;
        let driven = clean_db + preamp_db * (1.0 - preamp_kept);
        gain_from_db(driven + (power_db - driven) * (1.0 - power_kept)) * NOMINAL_LEVEL / level
    }
}
