//! The last stretch of a signal, tick by tick, so that a new note can start in the past.

use super::lanes::TICK;
use crate::dsp::stage::Format;

const KEPT_SECONDS: f32 = 0.16;

/// How many ticks of the past a new note takes in each tick, which bounds the cost of any one block.
const CATCH_UP_SPEED: usize = 8;

pub(super) struct History {
    /// A ring of ticks, each with both channels.
    ticks: Vec<[[f32; TICK]; 2]>,
    /// How many whole ticks have been recorded since reset.
    count: u64,
}

impl History {
    pub(super) fn new(format: Format) -> Self {
        Self { ticks: vec![[[0.0; TICK]; 2]; (format.samples(KEPT_SECONDS) / TICK + 2).next_power_of_two()], count: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.count = 0;
    }

    /// Writes part of the running tick.
    pub(super) fn record(&mut self, channel: usize, offset: usize, samples: &[f32]) {
        let place = self.place(self.count);
        self.ticks[place][channel][offset..offset + samples.len()].copy_from_slice(samples);
    }

    pub(super) fn finish_tick(&mut self) {
        self.count += 1;
    }

    /// The number of the running tick.
    pub(super) fn now(&self) -> u64 {
        self.count
    }

    /// The tick that lies so many samples back, or the oldest one that is kept.
    pub(super) fn back(&self, samples: f32) -> u64 {
        self.count.saturating_sub(((samples / TICK as f32).ceil() as u64).min(self.ticks.len() as u64 - 1))
    }

    pub(super) fn tick(&self, number: u64) -> &[[f32; TICK]; 2] {
        &self.ticks[self.place(number)]
    }

    /// The ticks that a note takes in now, if it has yet to hear `first`.
    pub(super) fn next_ticks(&self, first: u64) -> impl Iterator<Item = u64> + use<> {
        (first..self.count).take(CATCH_UP_SPEED)
    }

    /// The last whole tick. In mono, the second channel is silent.
    pub(super) fn last(&self) -> &[[f32; TICK]; 2] {
        self.tick(self.count.wrapping_sub(1))
    }

    fn place(&self, number: u64) -> usize {
        number as usize & (self.ticks.len() - 1)
    }
}
