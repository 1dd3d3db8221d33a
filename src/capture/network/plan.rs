//! A WaveNet as a list of steps of one kind: a few rows of a tape become weighted sums of other rows.
//!
//! A row is one channel over time: as much of its past as is still needed, then room for a chunk. It is named by the
//! place of its present sample, so a tap of a dilated convolution is just a place further back.

use nam_rs::{GatingMode, LayerArrayConfig, WaveNetConfig};

use super::activation::Activation;

/// The most samples that pass through the steps at once. It holds 64 samples at 44.1 kHz, once they are resampled.
pub(super) const CHUNK: usize = 96;
/// The rows that a step makes. With a few vectors of time each, their sums fill the registers.
pub(super) const ROWS: usize = 4;
/// In samples. Rows start on one.
pub(super) const CACHE_LINE: usize = 16;

pub(super) type Rows = [usize; ROWS];

pub(super) struct Term {
    pub place: u32,
    pub weights: [f32; ROWS],
}

pub(super) struct Step {
    pub biases: [f32; ROWS],
    pub terms: Vec<Term>,
    pub finish: Finish,
    pub targets: Rows,
}

/// What happens to the sums on their way to the targets.
#[derive(Clone, Copy)]
pub(super) enum Finish {
    Plain,
    /// These rows are added.
    Residual(Rows),
    /// The result also joins the head's input, or is the first of it.
    Activate {
        activation: Activation,
        head: Rows,
        starts_head: bool,
    },
}

#[derive(Default)]
pub(super) struct Plan {
    pub steps: Vec<Step>,
    /// Of all rows together.
    pub length: usize,
    pub input: usize,
    pub output: usize,
    pub output_scale: f32,
    /// How far back the input matters.
    pub reach: usize,
    /// Takes the results that only fill a step up.
    waste: usize,
}

/// The file's weights, in the order in which they are needed.
struct Weights<'a>(&'a [f32]);

impl<'a> Weights<'a> {
    fn take(&mut self, count: usize) -> &'a [f32] {
        self.0.split_off(..count).expect("the number of weights has been checked")
    }
}

/// Places, and for each output in turn a weight for each place.
type Inputs<'a> = (&'a [usize], &'a [f32]);

impl Plan {
    pub(super) fn suits(config: &WaveNetConfig) -> bool {
        let is_plain = |array: &LayerArrayConfig| {
            let films = [
                array.conv_pre_film,
                array.conv_post_film,
                array.input_mixin_pre_film,
                array.input_mixin_post_film,
                array.activation_pre_film,
                array.activation_post_film,
                array.layer1x1_post_film,
                array.head1x1_post_film,
            ];
            films.iter().all(|film| !film.active)
                && [array.groups_input, array.groups_input_mixin, array.layer1x1.groups] == [1; 3]
                && (array.layer1x1.active && !array.head1x1.active)
                && array.gating_modes.iter().all(|&mode| mode == GatingMode::None)
                && array.activations.iter().all(|spec| Activation::of(spec).is_some())
        };
        config.post_stack_head.is_none() && config.condition_dsp.is_none() && config.layers.iter().all(is_plain)
    }

    pub(super) fn new(config: &WaveNetConfig, weights: &[f32]) -> Self {
        let (mut plan, mut weights) = (Self::default(), Weights(weights));
        (plan.input, plan.waste) = (plan.row(0), plan.row(0));
        let mut heads: Vec<_> =
            config.layers.iter().map(|array| plan.rows(array.bottleneck, array.head_kernel_size - 1)).collect();
        plan.output = plan.row(0);
        heads.push(vec![plan.output]);
        let mut signal = vec![plan.input];
        for (index, array) in config.layers.iter().enumerate() {
            let is_last = index + 1 == config.layers.len();
            signal = plan.add_layers(array, &signal, &heads[index], (index == 0, is_last), &mut weights);
            let places = taps(&heads[index], array.head_kernel_size, 1);
            let mix = weights.take(array.head_size * places.len());
            let biases = weights.take(if array.head_bias { array.head_size } else { 0 });
            plan.add_steps(&heads[index + 1], &[(&places, mix)], biases, |_| Finish::Plain);
            plan.reach += array.head_kernel_size - 1;
        }
        plan.output_scale = weights.take(1)[0];
        plan
    }

    /// Returns the rows that the next array reads.
    fn add_layers(
        &mut self,
        array: &LayerArrayConfig,
        inputs: &[usize],
        head: &[usize],
        (is_first, is_last): (bool, bool),
        weights: &mut Weights,
    ) -> Vec<usize> {
        let (channels, layers, waste) = (array.channels, array.dilations.len(), self.waste);
        let reach = |layer: usize| array.dilations.get(layer).map_or(0, |step| (array.kernel_sizes[layer] - 1) * step);
        let (active, mut signal) = (self.rows(array.bottleneck, 0), self.rows(channels, reach(0)));
        self.add_steps(&signal, &[(inputs, weights.take(channels * inputs.len()))], &[], |_| Finish::Plain);
        for (layer, activation) in array.activations.iter().filter_map(Activation::of).enumerate() {
            let places = taps(&signal, array.kernel_sizes[layer], array.dilations[layer]);
            let [convolution, biases, dry] = [places.len(), 1, 1].map(|each| weights.take(active.len() * each));
            let starts_head = is_first && layer == 0;
            let activate = |first| Finish::Activate { activation, head: group(head, first, waste), starts_head };
            self.add_steps(&active, &[(&places, convolution), (&[self.input], dry)], biases, activate);
            self.reach += reach(layer);

            let [mix, biases] = [active.len(), 1].map(|each| weights.take(channels * each));
            // Nothing reads what the very last layer passes on.
            if !is_last || layer + 1 < layers {
                let next = self.rows(channels, reach(layer + 1));
                self.add_steps(&next, &[(&active, mix)], biases, |first| {
                    Finish::Residual(group(&signal, first, waste))
                });
                signal = next;
            }
        }
        signal
    }

    /// `finish` is given the index of a step's first target.
    fn add_steps(&mut self, targets: &[usize], inputs: &[Inputs], biases: &[f32], finish: impl Fn(usize) -> Finish) {
        for first in (0..targets.len()).step_by(ROWS) {
            let mut terms = Vec::new();
            for (places, weights) in inputs {
                for (index, &place) in places.iter().enumerate() {
                    let weight = |row| weights.get((first + row) * places.len() + index).copied().unwrap_or(0.0);
                    terms.push(Term { place: place as u32, weights: std::array::from_fn(weight) });
                }
            }
            let (biases, targets) = (group(biases, first, 0.0), group(targets, first, self.waste));
            self.steps.push(Step { biases, terms, finish: finish(first), targets });
        }
    }

    fn rows(&mut self, count: usize, past: usize) -> Vec<usize> {
        (0..count).map(|_| self.row(past)).collect()
    }

    fn row(&mut self, past: usize) -> usize {
        // An odd number of lines spreads the rows over all of the cache.
        self.length += ((past + CHUNK).div_ceil(CACHE_LINE) | 1) * CACHE_LINE;
        self.length - CHUNK
    }
}

/// Row by row, the oldest first.
fn taps(rows: &[usize], count: usize, dilation: usize) -> Vec<usize> {
    rows.iter().flat_map(|row| (0..count).rev().map(move |age| row - age * dilation)).collect()
}

fn group<T: Copy>(all: &[T], first: usize, filler: T) -> [T; ROWS] {
    std::array::from_fn(|row| all.get(first + row).copied().unwrap_or(filler))
}
