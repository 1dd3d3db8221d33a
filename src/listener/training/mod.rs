//! Trains the listener on synthetic playing: `cargo xtask train`.
//!
//! No recording is used, so the weights are the project's own and every recording is a fair test. A `score` is played
//! by a `guitar`, the `lesson` pairs its pictures with the truth, and Adam follows the `gradient`.

mod dice;
mod gradient;
mod guitar;
mod lesson;
mod recording;
mod score;
#[cfg(test)]
mod tests;

use super::layer::Layer;
use super::network::{
    EVIDENCE_LAYER, FEATURE_LAYER, GATE_LAYER, MEMORY_ROWS, OUTPUT_LAYER, OUTPUTS, SUMMARY_LAYER, WEIGHTS,
};
use dice::Dice;
use gradient::Backpropagation;
use lesson::Lesson;

const SEED: u64 = 1;

/// Each update takes a piece of so many lessons, out of a larger number that run side by side. Neighbouring updates
/// then see different guitars.
const LESSONS_PER_UPDATE: usize = 8;
const LESSONS: usize = 96;

const LEARNING_RATE: f32 = 5e-3;
const WARM_UP_SHARE: f32 = 0.02;
const WEIGHT_DECAY: f32 = 0.01;
const LARGEST_GRADIENT: f32 = 3.0;

/// Replaces the weights in this file.
#[cfg(feature = "training")]
pub fn run_training(weights: &std::path::Path) -> std::io::Result<()> {
    const UPDATES: usize = 30_000;
    const UPDATES_PER_LINE: usize = 250;
    let mut losses = 0.0;
    let report = |update: usize, loss: f32| {
        losses += loss;
        if (update + 1).is_multiple_of(UPDATES_PER_LINE) {
            println!(
                "{} of {UPDATES} updates, loss {:.3}",
                update + 1,
                std::mem::take(&mut losses) / UPDATES_PER_LINE as f32
            );
        }
    };
    // SAFETY: Training does float arithmetic only, and relies on no denormal result. The mode is restored.
    std::fs::write(weights, unsafe { no_denormals::no_denormals(|| train(UPDATES, report)) })
}

/// Returns the weights as `weights.bin` holds them. `report` is given each update's number and loss.
fn train(updates: usize, mut report: impl FnMut(usize, f32)) -> Vec<u8> {
    let mut dice = Dice::new(SEED);
    let mut weights = first_weights(&mut dice);
    let mut lessons: Vec<Lesson> =
        (0..LESSONS.min(updates * LESSONS_PER_UPDATE)).map(|_| Lesson::new(&mut dice)).collect();
    let (mut backpropagation, mut adam) = (Backpropagation::default(), Adam::default());
    for update in 0..updates {
        let (mut gradient, mut loss) = (vec![0.0; WEIGHTS], 0.0);
        for lesson in &mut lessons[update * LESSONS_PER_UPDATE % LESSONS..][..LESSONS_PER_UPDATE] {
            if lesson.is_over() {
                *lesson = Lesson::new(&mut dice);
            }
            let (frames, memory) = lesson.next_piece();
            loss += backpropagation.add_gradient(&weights, frames, memory, &mut gradient);
        }
        gradient.iter_mut().for_each(|slope| *slope /= LESSONS_PER_UPDATE as f32);
        let progress = (update as f32 + 0.5) / updates as f32;
        adam.descend(&mut weights, &gradient, LEARNING_RATE * (progress / WARM_UP_SHARE).min(1.0 - progress));
        report(update, loss / LESSONS_PER_UPDATE as f32);
    }
    weights.iter().flat_map(|weight| weight.to_le_bytes()).collect()
}

fn first_weights(dice: &mut Dice) -> Vec<f32> {
    let mut weights = vec![0.0; WEIGHTS];
    for Layer { inputs, outputs, weights: own } in
        [FEATURE_LAYER, SUMMARY_LAYER, EVIDENCE_LAYER, GATE_LAYER, OUTPUT_LAYER]
    {
        let spread = if outputs == OUTPUTS { 0.2 } else { 1.0 } / (inputs.len() as f32).sqrt();
        weights[own.start..own.end - outputs.len()].fill_with(|| dice.normal(spread));
    }
    // Memories start with a range of lengths, and most keys are silent.
    let keeping = &mut weights[GATE_LAYER.weights.end - 2 * MEMORY_ROWS..][..MEMORY_ROWS];
    keeping.fill_with(|| dice.between(-0.5, 2.5));
    weights[WEIGHTS - OUTPUTS.len()..][..2].copy_from_slice(&[-3.0, -5.0]);
    weights
}

/// With decoupled weight decay.
struct Adam {
    /// Each weight's mean gradient and mean squared gradient.
    moments: Vec<(f32, f32)>,
    updates: i32,
}

impl Default for Adam {
    fn default() -> Self {
        Self { moments: vec![(0.0, 0.0); WEIGHTS], updates: 0 }
    }
}

impl Adam {
    const FORGETTING: [f32; 2] = [0.9, 0.99];

    fn descend(&mut self, weights: &mut [f32], gradient: &[f32], rate: f32) {
        self.updates += 1;
        let clip = (LARGEST_GRADIENT / gradient.iter().map(|slope| slope * slope).sum::<f32>().sqrt()).min(1.0);
        let [mean_filled, square_filled] = Self::FORGETTING.map(|forgetting| 1.0 - forgetting.powi(self.updates));
        for ((weight, slope), (mean, square)) in weights.iter_mut().zip(gradient).zip(&mut self.moments) {
            *mean += (1.0 - Self::FORGETTING[0]) * (clip * slope - *mean);
            *square += (1.0 - Self::FORGETTING[1]) * ((clip * slope).powi(2) - *square);
            *weight -=
                rate * (*mean / mean_filled / ((*square / square_filled).sqrt() + 1e-8) + WEIGHT_DECAY * *weight);
        }
    }
}
