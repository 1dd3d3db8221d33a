//! A track's one or two networks, which run only when they must: not in silence, and only one while the sides are equal.
//!
//! Each change falls on an exact sample, so the block size changes nothing.

use fearless_simd::Level;
use nam_rs::NamModel;

use super::network::Network;

/// Outputs this close, after equal inputs for as long as a network remembers, come from the same state.
const ALIKE: f32 = 1e-6;

struct Side {
    network: Network,
    /// The input's latest zeros. Once they fill the network's memory it stops, and its last output is held.
    zeros: usize,
    last_output: f32,
    is_untouched: bool,
}

impl Side {
    fn new(network: Network) -> Self {
        Self { zeros: network.memory, last_output: network.resting_output, is_untouched: true, network }
    }

    fn reset(&mut self) {
        if !std::mem::replace(&mut self.is_untouched, true) {
            self.network.return_to_rest();
            self.zeros = if self.network.is_on_kernel() { self.network.memory } else { 0 };
            self.last_output = self.network.resting_output;
        }
    }

    fn take_state(&mut self, twin: &Self) {
        self.network.take_state(&twin.network);
        (self.zeros, self.last_output, self.is_untouched) = (twin.zeros, twin.last_output, twin.is_untouched);
    }

    fn process(&mut self, mut samples: &mut [f32]) {
        while !samples.is_empty() {
            let leading_zeros = samples.iter().take_while(|&&sample| sample == 0.0).count();
            let until_stop = self.network.memory - self.zeros;
            if until_stop == 0 && leading_zeros > 0 {
                samples[..leading_zeros].fill(self.last_output);
                samples = &mut samples[leading_zeros..];
                continue;
            }
            let count =
                samples.len().min(if leading_zeros >= until_stop.max(1) { until_stop } else { self.network.memory });
            let (run, rest) = samples.split_at_mut(count);
            self.zeros = run.iter().rev().position(|&sample| sample != 0.0).unwrap_or(self.zeros + count);
            self.network.process(run);
            (self.last_output, self.is_untouched, samples) = (run[count - 1], false, rest);
        }
    }
}

pub(super) struct Sides {
    left: Side,
    right: Option<Side>,
    /// For how many samples the sides have been alike. Once that fills the memory, the left plays for both.
    alike: usize,
}

impl Sides {
    /// `rested` is a network of the same model at rest, if there is one to copy.
    pub(super) fn new(model: &NamModel, rested: Option<&Network>, rate: u32, channels: usize, simd: Level) -> Self {
        let side = |rested: Option<&Network>| Side::new(Network::at_rest_like(rested, model, rate, simd));
        let left = side(rested);
        let right = (channels == 2).then(|| side(Some(&left.network)));
        Self { alike: left.network.memory, left, right }
    }

    pub(super) fn memory(&self) -> usize {
        self.left.network.memory
    }

    pub(super) fn resting_output(&self) -> f32 {
        self.left.network.resting_output
    }

    pub(super) fn reset(&mut self) {
        self.left.reset();
        self.alike = self.memory();
        if !self.is_one_pass() {
            self.right.iter_mut().for_each(Side::reset);
        }
    }

    pub(super) fn is_one_pass(&self) -> bool {
        self.alike == self.memory() && self.left.network.is_on_kernel()
    }

    /// On a mono track `right` is left alone.
    pub(super) fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut done = 0;
        while done < left.len() {
            done += self.run(&mut left[done..], &mut right[done..]);
        }
    }

    /// Returns how many samples it has played.
    fn run(&mut self, left: &mut [f32], right: &mut [f32]) -> usize {
        let (is_one_pass, memory) = (self.is_one_pass(), self.memory());
        let Some(right_side) = &mut self.right else {
            self.left.process(left);
            return left.len();
        };
        if is_one_pass {
            let equal = left.iter().zip(&*right).take_while(|(left, right)| left == right).count();
            self.left.process(&mut left[..equal]);
            right[..equal].copy_from_slice(&left[..equal]);
            if equal < left.len() {
                right_side.take_state(&self.left);
                self.alike = 0;
            }
            return equal;
        }
        self.alike %= memory;
        let count = left.len().min(memory - self.alike);
        let (left, right) = (&mut left[..count], &mut right[..count]);
        let last_unequal = left.iter().zip(&*right).rposition(|(left, right)| left != right);
        self.left.process(left);
        right_side.process(right);
        self.alike = last_unequal.map_or(self.alike + count, |place| count - 1 - place);
        if self.alike == memory && (left[count - 1] - right[count - 1]).abs() > ALIKE {
            self.alike = 0;
        }
        count
    }
}
