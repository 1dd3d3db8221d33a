//! An LSTM. Each sample needs the one before, so here the lanes hold units.

use fearless_simd::{Level, dispatch, prelude::*};
use nam_rs::LstmConfig;

use super::activation::{sigmoid, tanh};
use crate::dsp::lanes::{Lanes, WIDTH};

/// Input, forget, candidate and output, for a vector of units.
type Gates = [Lanes; 4];

pub(super) struct Lstm {
    simd: Level,
    units: usize,
    /// For each layer and vector of units: the biases, then the weights of each input.
    gates: Vec<Gates>,
    head: Vec<f32>,
    head_bias: f32,
    state: State,
    rest: State,
    /// One layer's new outputs, while its old ones are still read.
    fresh: Vec<f32>,
}

#[derive(Clone)]
struct State {
    /// The sample, then each layer's outputs, so that a layer's inputs lie side by side.
    signals: Vec<f32>,
    cells: Vec<Lanes>,
}

impl State {
    fn copy_from(&mut self, other: &Self) {
        self.signals.copy_from_slice(&other.signals);
        self.cells.copy_from_slice(&other.cells);
    }
}

impl Lstm {
    pub(super) fn new(config: &LstmConfig, mut weights: &[f32], simd: Level) -> Self {
        let units = config.hidden_size;
        let mut take = |count| weights.split_off(..count).expect("the number of weights has been checked");
        let (mut gates, mut state) = (Vec::new(), State { signals: vec![0.0], cells: Vec::new() });
        for layer in 0..config.num_layers {
            let inputs = units + if layer == 0 { 1 } else { units };
            let [matrix, biases, outputs, cells] = [4 * inputs, 4, 1, 1].map(|each| take(each * units));
            for first in (0..units).step_by(WIDTH) {
                let lanes = |of_unit: &dyn Fn(usize) -> f32| {
                    Lanes(std::array::from_fn(|lane| if first + lane < units { of_unit(first + lane) } else { 0.0 }))
                };
                let all_gates = |of_row: &dyn Fn(usize) -> f32| {
                    std::array::from_fn(|gate| lanes(&|unit| of_row(gate * units + unit)))
                };
                gates.push(all_gates(&|row| biases[row]));
                gates.extend((0..inputs).map(|input| all_gates(&|row| matrix[row * inputs + input])));
                state.cells.push(lanes(&|unit| cells[unit]));
            }
            state.signals.extend(outputs);
        }
        let (head, head_bias, fresh) = (take(units).to_vec(), take(1)[0], vec![0.0; units.next_multiple_of(WIDTH)]);
        Self { simd, units, gates, head, head_bias, rest: state.clone(), state, fresh }
    }

    pub(super) fn note_rest(&mut self) {
        self.rest.copy_from(&self.state);
    }

    pub(super) fn return_to_rest(&mut self) {
        self.state.copy_from(&self.rest);
    }

    pub(super) fn take_state(&mut self, twin: &Self) {
        self.state.copy_from(&twin.state);
    }

    pub(super) fn process(&mut self, samples: &mut [f32]) {
        dispatch!(self.simd, simd => for sample in samples {
            *sample = self.next(simd, *sample);
        });
    }

    #[inline(always)]
    fn next<S: Simd>(&mut self, simd: S, sample: f32) -> f32 {
        let State { signals, cells } = &mut self.state;
        signals[0] = sample;
        let (mut gates, mut first_input, mut first_output) = (&self.gates[..], 0, 1);
        for cells in cells.chunks_mut(self.units.div_ceil(WIDTH)) {
            let inputs = &signals[first_input..first_output + self.units];
            for (cell, fresh) in cells.iter_mut().zip(self.fresh.as_chunks_mut::<WIDTH>().0) {
                let [a, b, c, d] = &gates[0];
                let mut sums = [a.get(simd), b.get(simd), c.get(simd), d.get(simd)];
                for (weights, &input) in gates[1..].iter().zip(inputs) {
                    for (sum, weights) in sums.iter_mut().zip(weights) {
                        *sum = weights.get(simd).mul_add(input, *sum);
                    }
                }
                gates = &gates[1 + inputs.len()..];
                let [input, forget, candidate, output] = sums;
                cell.set(sigmoid(forget).mul_add(cell.get(simd), sigmoid(input) * tanh(candidate)));
                (sigmoid(output) * tanh(cell.get(simd))).store_array(fresh);
            }
            signals[first_output..][..self.units].copy_from_slice(&self.fresh[..self.units]);
            (first_input, first_output) = (first_output, first_output + self.units);
        }
        self.head
            .iter()
            .zip(&signals[first_input..])
            .fold(self.head_bias, |sum, (weight, output)| sum + weight * output)
    }
}
