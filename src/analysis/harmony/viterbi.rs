//! The best path through scored states, when every change of state has a price.

use crate::analysis::{Cancelled, Progress};

const STEPS_PER_REPORT: usize = 4096;

/// `step` gives each state's score, and the price of having just changed state. `STATES` is at most 32.
pub(super) fn best_path<const STATES: usize>(
    steps: usize,
    progress: &Progress,
    step: impl Fn(usize) -> ([f32; STATES], f32),
) -> Result<Vec<u8>, Cancelled> {
    let mut totals = [0.0; STATES];
    // For each step, the best state before it, and a bit for each state that is best reached from there.
    let mut choices: Vec<(u8, u32)> = Vec::with_capacity(steps);
    for index in 0..steps {
        if index % STEPS_PER_REPORT == 0 {
            progress.report(index as f32 / steps as f32)?;
        }
        let (scores, price) = step(index);
        let leader = best(&totals);
        let (lead, mut changed) = (totals[leader], 0);
        for (state, (total, score)) in totals.iter_mut().zip(scores).enumerate() {
            changed |= u32::from(*total - lead < -price) << state;
            *total = (*total - lead).max(-price) + score;
        }
        choices.push((leader as u8, changed));
    }

    let mut state = best(&totals) as u8;
    let mut path = vec![0; steps];
    for (visited, (leader, changed)) in path.iter_mut().zip(choices).rev() {
        *visited = state;
        if changed >> state & 1 == 1 {
            state = leader;
        }
    }
    Ok(path)
}

pub(super) fn best(scores: &[f32]) -> usize {
    (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0)
}
