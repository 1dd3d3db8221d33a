//! The way out: rejoins what skipped the chain, sets the level, and guards every output.

use super::fader::Fader;
use super::slot::Slot;
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Format, MAX_BLOCK};
use crate::partials::{Destination, Partials};

/// +18 dBFS
const CEILING: f32 = 7.943_282;

/// Audio for an aux output or a stem. What is not delivered is silent.
pub(crate) struct Delivery<'a> {
    pub destination: Destination,
    /// Where it starts in the block that the engine was given.
    pub start: usize,
    /// As many as the engine has.
    pub channels: &'a [&'a mut [f32]],
}

pub(super) struct Output {
    gain: Ramp,
}

impl Output {
    pub(super) fn new(format: Format) -> Self {
        Self { gain: Ramp::new(format.rate) }
    }

    pub(super) fn configure(&mut self, db: f32) {
        self.gain.set(gain_from_db(db));
    }

    pub(super) fn reset(&mut self) {
        self.gain.finish();
    }

    /// Passes on the sends of the block that the Partials stage has just processed. It comes before `set_level`.
    pub(super) fn deliver(
        &self,
        partials: &Slot<Partials>,
        bypass: &Fader,
        main: &mut [&mut [f32]],
        start: usize,
        receiver: &mut dyn FnMut(Delivery),
    ) {
        let length = main[0].len();
        for (destination, samples) in partials.stage.sends() {
            let mut samples: [[f32; MAX_BLOCK]; 2] = *samples;
            let channels = &mut samples.each_mut().map(|channel| &mut channel[..length])[..main.len()];
            follow(&partials.fader, channels);
            if destination == Destination::Direct {
                for (main, direct) in main.iter_mut().zip(channels) {
                    main.iter_mut().zip(direct.iter()).for_each(|(main, direct)| *main += direct);
                }
                continue;
            }
            let mut gain = self.gain;
            gain.scale(channels);
            follow(bypass, channels);
            if guard(channels) {
                receiver(Delivery { destination, start, channels });
            }
        }
    }

    pub(super) fn set_level(&mut self, channels: &mut [&mut [f32]]) {
        self.gain.scale(channels);
    }
}

/// Fades a send along with what it came from.
fn follow(fader: &Fader, channels: &mut [&mut [f32]]) {
    let Some(fade) = fader.fade() else { return };
    for channel in channels {
        channel.iter_mut().zip(fade).for_each(|(sample, fade)| *sample *= fade);
    }
}

/// Clips at the ceiling. If any sample is not finite, it leaves silence and returns false.
pub(super) fn guard(channels: &mut [&mut [f32]]) -> bool {
    let mut is_finite = true;
    for channel in channels.iter_mut() {
        for sample in channel.iter_mut() {
            is_finite &= sample.abs() < f32::INFINITY;
            *sample = sample.clamp(-CEILING, CEILING);
        }
    }
    if !is_finite {
        channels.iter_mut().for_each(|channel| channel.fill(0.0));
    }
    is_finite
}
