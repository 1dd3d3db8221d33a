//! A second opinion on B: the partial frequency deviation (PFD) method of Rauhala, Lehtonen and Välimäki.

use super::Model;
use super::series::BAND;
use super::spectrum::{Peak, near, strongest};

const FIRST_B: f64 = 1e-4;
const LOWEST_B: f64 = 1e-9;
const MOST_ROUNDS: usize = 40;
const SMALLEST_STEP: f64 = 1e-4;
/// Higher partials leave their bands at the first guess, and then vote at random.
const MOST_PARTIALS: usize = 30;

/// Moves B until the strongest peaks of the first `count` bands neither rise nor fall against the prediction.
pub(super) fn estimate_b(peaks: &[Peak], f0_hz: f64, count: usize) -> f64 {
    let mut model = Model { f0_hz, b: FIRST_B };
    let (mut decades, mut last_direction) = (1.0, 0.0);
    for _ in 0..MOST_ROUNDS {
        let deviations: Vec<f64> = (1..=count.min(MOST_PARTIALS))
            .filter_map(|n| Some(strongest(near(peaks, model.hz(n), BAND * f0_hz))?.hz - model.hz(n)))
            .collect();
        let trend: f64 = deviations.windows(2).map(|pair| (pair[1] - pair[0]).signum()).sum();
        let direction = if trend > 0.0 { 1.0 } else { -1.0 };
        if direction == -last_direction {
            decades /= 2.0;
        }
        if decades < SMALLEST_STEP {
            break;
        }
        model.b = (model.b * 10_f64.powf(direction * decades)).clamp(LOWEST_B, Model::HIGHEST_B);
        last_direction = direction;
    }
    model.b
}
