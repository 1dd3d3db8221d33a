//! The whole signal path, as both the plugin and the command line run it.

mod chain;
mod input;
mod settings;
mod slot;
#[cfg(test)]
mod tests;

pub(crate) use settings::{InputChannel, Settings, StageId};

use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK};
use chain::Chain;
use input::Input;

/// +18 dBFS, the clip that guards the outputs.
const CEILING: f32 = 7.943_282;

pub(crate) struct Engine {
    format: Format,
    settings: Settings,
    input: Input,
    chain: Chain,
    output_gain: Ramp,
    /// Samples since the last point of the grid, which is counted from reset.
    grid_phase: usize,
    /// Until audio has run, new settings are in force at once.
    is_fresh: bool,
    /// How often a stage has blown up and been reset. It should never happen.
    faults: u32,
}

impl Engine {
    pub(crate) fn new(format: Format, settings: &Settings) -> Self {
        let mut engine = Self {
            format,
            settings: *settings,
            input: Input::new(format),
            chain: Chain::new(format),
            output_gain: Ramp::new(format.rate),
            grid_phase: 0,
            is_fresh: true,
            faults: 0,
        };
        engine.configure(settings);
        engine
    }

    pub(crate) fn configure(&mut self, settings: &Settings) {
        self.settings = *settings;
        if settings.bypass {
            self.input.configure(0.0, InputChannel::Stereo);
            self.output_gain.set(1.0);
        } else {
            self.input.configure(settings.input_db, settings.input_channel);
            self.output_gain.set(gain_from_db(settings.output_db));
        }
        if self.is_fresh { self.reset() } else { self.chain.configure(settings) }
    }

    pub(crate) fn reset(&mut self) {
        self.input.reset();
        self.chain.reset(&self.settings);
        self.output_gain.finish();
        self.grid_phase = 0;
        self.is_fresh = true;
    }

    pub(crate) fn tail_seconds(&self) -> f32 {
        self.chain.tail_seconds()
    }

    /// Works in place on a block of any length.
    pub(crate) fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        // SAFETY: The engine does float arithmetic only, and relies on no denormal result. The mode is restored.
        unsafe { no_denormals::no_denormals(|| self.process_on_grid(channels, clock)) }
    }

    fn process_on_grid(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        let length = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let mut start = 0;
        while start < length {
            let end = length.min(start + MAX_BLOCK - self.grid_phase);
            let clock = clock.after(start, self.format.rate);
            match (self.format.channels, &mut *channels) {
                (1, [only, ..]) => self.process_piece(&mut [&mut only[start..end]], clock),
                (2, [left, right, ..]) => {
                    self.process_piece(&mut [&mut left[start..end], &mut right[start..end]], clock)
                }
                _ => return,
            }
            self.grid_phase = (self.grid_phase + end - start) % MAX_BLOCK;
            if self.grid_phase == 0 {
                self.chain.tick(&self.settings);
            }
            start = end;
        }
    }

    fn process_piece(&mut self, channels: &mut [&mut [f32]], clock: Clock) {
        self.is_fresh = false;
        self.input.process(channels);
        self.chain.process(channels, clock);
        self.output_gain.scale(channels);
        if !channels.iter_mut().all(|channel| guard(channel)) {
            channels.iter_mut().for_each(|channel| channel.fill(0.0));
            self.chain.reset(&self.settings);
            self.faults = self.faults.saturating_add(1);
        }
    }

    #[cfg(test)]
    pub(crate) fn faults(&self) -> u32 {
        self.faults
    }
}

/// Clips at the ceiling, and tells whether every sample was finite.
fn guard(samples: &mut [f32]) -> bool {
    let mut is_finite = true;
    for sample in samples {
        is_finite &= sample.abs() < f32::INFINITY;
        *sample = sample.clamp(-CEILING, CEILING);
    }
    is_finite
}
