//! The loss, and its gradient by backpropagation through time. The forward pass is the product's own.

use fearless_simd::Level;
use ndarray::linalg::general_mat_mul;
use ndarray::{ArrayView2, ArrayViewMut2, aview_mut2, aview2};

use super::lesson::{Frame, TrueNote};
use crate::listener::layer::{Layer, Row};
use crate::listener::network::*;
use crate::listener::{KEYS, logistic};

pub(super) type Memory = [Row; MEMORY_ROWS];

/// The weight of each output's error, against that of whether a note sounds.
const PLUCK_WEIGHT: f32 = 0.7;
const DETUNE_WEIGHT: f32 = 3.0;
const STRENGTH_WEIGHT: f32 = 2.0;
/// The detuning is taught to the keys within so many semitones of a note.
const DETUNE_REACH: f32 = 0.75;
/// Beyond this error the detuning's loss grows in a straight line.
const DETUNE_KNEE: f32 = 0.1;

#[derive(Default)]
pub(super) struct Backpropagation {
    /// By frame.
    activations: Vec<Activations>,
    /// The loss's slope against each activation of one frame.
    slopes: Box<Activations>,
}

impl Backpropagation {
    /// Returns the mean loss of the frames, adds its gradient, and moves the memory on.
    pub(super) fn add_gradient(
        &mut self,
        weights: &[f32],
        frames: &[Frame],
        memory: &mut Memory,
        gradient: &mut [f32],
    ) -> f32 {
        self.activations.resize_with(frames.len(), Activations::default);
        for (activations, frame) in self.activations.iter_mut().zip(frames) {
            activations.0[MEMORY].copy_from_slice(memory);
            activations.see(&frame.picture);
            (0..STEPS).for_each(|step| activations.take_step(Level::new(), weights, step));
            memory.copy_from_slice(&activations.0[MEMORY]);
        }
        let (slopes, share, mut loss) = (&mut self.slopes.0, (frames.len() as f32).recip(), 0.0);
        slopes[LAST_MEMORY].fill([0.0; KEYS]);
        for (activations, frame) in self.activations.iter().zip(frames).rev() {
            slopes.copy_within(LAST_MEMORY, MEMORY.start);
            slopes[CONTEXT.start..MEMORY.start].fill([0.0; KEYS]);
            loss += share * judge(activations, &frame.notes, &mut slopes[OUTPUTS]);
            slopes[OUTPUTS].as_flattened_mut().iter_mut().for_each(|slope| *slope *= share);
            let rows = &activations.0;
            through_layer(&OUTPUT_LAYER, weights, rows, slopes, gradient);
            through_memory(rows, slopes);
            through_layer(&GATE_LAYER, weights, rows, slopes, gradient);
            through_rectifier(&EVIDENCE_LAYER, rows, slopes);
            through_layer(&EVIDENCE_LAYER, weights, rows, slopes, gradient);
            through_context(rows, slopes);
            through_layer(&SUMMARY_LAYER, weights, rows, slopes, gradient);
            through_rectifier(&FEATURE_LAYER, rows, slopes);
            through_layer(&FEATURE_LAYER, weights, rows, slopes, gradient);
        }
        loss
    }
}

/// Returns one frame's loss, and sets its slopes against the outputs.
fn judge(activations: &Activations, notes: &[TrueNote], slopes: &mut [Row]) -> f32 {
    slopes.fill([0.0; KEYS]);
    let mut loss = 0.0;
    for (key, height) in (0..KEYS).map(|key| (key, key as f32)) {
        let within = |reach: f32| notes.iter().filter(move |note| (note.height - height).abs() <= reach);
        let mut add = |output: Output, judge: &dyn Fn(f32) -> (f32, f32), weight: f32| {
            let (cost, slope) = judge(activations.output(output)[key]);
            loss += weight * cost;
            slopes[output as usize][key] = weight * slope;
        };
        add(Output::Sounding, &|logit| cross_entropy(logit, within(0.5).next().is_some()), 1.0);
        add(Output::Plucked, &|logit| cross_entropy(logit, within(0.5).any(|note| note.is_plucked)), PLUCK_WEIGHT);
        if let Some(note) = within(DETUNE_REACH).max_by(|first, second| first.strength.total_cmp(&second.strength)) {
            add(Output::Detune, &|detune| huber(key as f32 + detune - note.height, DETUNE_KNEE), DETUNE_WEIGHT);
            add(Output::Strength, &|strength| huber(strength - note.strength, 1.0), STRENGTH_WEIGHT);
        }
    }
    loss
}

/// Like `huber`, it returns a cost and its slope.
fn cross_entropy(logit: f32, is_true: bool) -> (f32, f32) {
    let sign = if is_true { -1.0 } else { 1.0 };
    let miss = logistic(sign * logit);
    (-(1.0 - miss).max(1e-7).ln(), sign * miss)
}

fn huber(error: f32, knee: f32) -> (f32, f32) {
    let slope = error.clamp(-knee, knee);
    (slope * (error - 0.5 * slope) / knee, slope / knee)
}

fn through_layer(layer: &Layer, weights: &[f32], rows: &[Row], slopes: &mut [Row], gradient: &mut [f32]) {
    let (inputs, outputs) = (layer.inputs.len(), layer.outputs.len());
    let [input_slopes, output_slopes] =
        slopes.get_disjoint_mut([layer.inputs.clone(), layer.outputs.clone()]).expect("no layer reads its own output");
    let (weight_slopes, bias_slopes) = gradient[layer.weights.clone()].split_at_mut(inputs * outputs);
    bias_slopes.iter_mut().zip(&*output_slopes).for_each(|(bias, row)| *bias += row.iter().sum::<f32>());
    let output_slopes = aview2(output_slopes);
    let mut weight_slopes = ArrayViewMut2::from_shape((inputs, outputs), weight_slopes).expect("it is that long");
    general_mat_mul(1.0, &aview2(&rows[layer.inputs.clone()]), &output_slopes.t(), 1.0, &mut weight_slopes);
    if layer.inputs != SEEN {
        let weights = ArrayView2::from_shape((inputs, outputs), &weights[layer.weights.clone()]).expect("it is longer");
        general_mat_mul(1.0, &weights, &output_slopes, 1.0, &mut aview_mut2(input_slopes));
    }
}

fn through_rectifier(layer: &Layer, rows: &[Row], slopes: &mut [Row]) {
    let slopes = slopes[layer.outputs.clone()].as_flattened_mut();
    for (slope, &value) in slopes.iter_mut().zip(rows[layer.outputs.clone()].as_flattened()) {
        *slope = if value > 0.0 { *slope } else { 0.0 };
    }
}

fn through_memory(rows: &[Row], slopes: &mut [Row]) {
    let steepness = |gate: f32| (1.0 - gate * gate) * (1.0 - gate * gate).max(0.0).sqrt();
    for row in 0..MEMORY_ROWS {
        let (last, keep, fresh) = (LAST_MEMORY.start + row, GATES.start + row, GATES.start + MEMORY_ROWS + row);
        let slope = slopes[MEMORY.start + row];
        let kept = rows[keep].map(|gate| 0.5 * (1.0 + gate));
        let (old, gate, new) = (&rows[last], &rows[keep], &rows[fresh]);
        slopes[last] = std::array::from_fn(|key| slope[key] * kept[key]);
        slopes[keep] = std::array::from_fn(|key| slope[key] * 0.5 * (old[key] - new[key]) * steepness(gate[key]));
        slopes[fresh] = std::array::from_fn(|key| slope[key] * (1.0 - kept[key]) * steepness(new[key]));
    }
}

fn through_context(rows: &[Row], slopes: &mut [Row]) {
    let [context, summary] = slopes.get_disjoint_mut([CONTEXT, SUMMARY]).expect("they are different rows");
    for ((context, slopes), values) in context.chunks_exact(RIVALS.len() + 1).zip(summary).zip(&rows[SUMMARY]) {
        *slopes = [0.0; KEYS];
        for (row, rival) in context.iter().zip(RIVALS) {
            let (keys, rivals) = keys_with_rival(rival);
            slopes[rivals].iter_mut().zip(&row[keys]).for_each(|(sum, slope)| *sum += slope);
        }
        let largest = (0..KEYS).max_by(|&first, &second| values[first].total_cmp(&values[second])).unwrap_or(0);
        slopes[largest] += context[RIVALS.len()].iter().sum::<f32>();
    }
}
