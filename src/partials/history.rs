//! The last stretch of input, tick by tick, so that a new note can start in the past.

use super::lanes::TICK;

pub(super) struct History {
    /// A ring of ticks, each with both channels.
    ticks: Vec<[[f32; TICK]; 2]>,
    /// How many whole ticks have been recorded since reset.
    count: u64,
}

impl History {
    pub(super) fn new(samples: usize) -> Self {
        Self { ticks: vec![[[0.0; TICK]; 2]; (samples / TICK + 2).next_power_of_two()], count: 0 }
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

    fn place(&self, number: u64) -> usize {
        number as usize & (self.ticks.len() - 1)
    }
}
