//! Small numerical helpers that the room analysis shares.

/// The lowest and the highest.
pub(super) fn extremes(values: &[f32]) -> (f32, f32) {
    values.iter().fold((f32::MAX, f32::MIN), |(lowest, highest), &value| (lowest.min(value), highest.max(value)))
}

/// In magnitude.
pub(super) fn largest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// In magnitude.
pub(super) fn index_of_largest(values: &[f32]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs())).unwrap_or(0)
}

/// The value that this share of `values` lies under.
pub(super) fn quantile(values: &[f32], share: f32) -> f32 {
    let rank = (share * (values.len() - 1) as f32).round() as usize;
    *values.to_vec().select_nth_unstable_by(rank, f32::total_cmp).1
}

/// The slope and intercept of the least-squares line through at least two points.
pub(super) fn fit_line(points: impl Iterator<Item = (f64, f64)> + Clone) -> (f64, f64) {
    let (count, sum_x, sum_y) = points.clone().fold((0.0, 0.0, 0.0), |(n, sx, sy), (x, y)| (n + 1.0, sx + x, sy + y));
    let (mean_x, mean_y) = (sum_x / count, sum_y / count);
    let (spread, product) = points
        .map(|(x, y)| (x - mean_x, y - mean_y))
        .fold((0.0, 0.0), |(spread, product), (x, y)| (spread + x * x, product + x * y));
    (product / spread, mean_y - product / spread * mean_x)
}

pub(super) fn mean<T: Copy + Into<f64>>(values: &[T]) -> f64 {
    values.iter().map(|&value| value.into()).sum::<f64>() / values.len() as f64
}

/// Where values sink under a threshold for good: the point with the most excess before it.
pub(super) fn sinks_under(values: impl Iterator<Item = f64>, threshold: f64) -> usize {
    let (mut excess, mut most, mut end) = (0.0, 0.0, 0);
    for (index, value) in values.enumerate() {
        excess += value - threshold;
        if excess > most {
            (most, end) = (excess, index + 1);
        }
    }
    end
}
