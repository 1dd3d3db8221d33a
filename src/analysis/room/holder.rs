//! The Hölder exponent: how fast a measure of the signal grows with the box around a point.

use super::statistics::{fit_line, largest};

const BOX_SIZES: [usize; 3] = [1, 3, 5];
const FLOOR: f32 = 1e-12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Measure {
    Maximum,
    /// The smallest magnitude that is not zero.
    Minimum,
    Sum,
    /// The largest difference from the centre.
    Difference,
    SquaredDifference,
}

impl Measure {
    fn of(self, values: &[f32], centre: f32) -> f32 {
        let magnitudes = values.iter().map(|value| value.abs());
        let difference = || values.iter().map(|value| (value - centre).abs()).fold(0.0, f32::max);
        match self {
            Self::Maximum => largest(values),
            Self::Minimum => magnitudes.filter(|&magnitude| magnitude > 0.0).reduce(f32::min).unwrap_or(0.0),
            Self::Sum => magnitudes.sum(),
            Self::Difference => difference(),
            Self::SquaredDifference => difference().powi(2),
        }
    }
}

/// The slope of ln μ on ln size at each point.
pub(super) fn exponents(values: &[f32], measure: Measure) -> Vec<f32> {
    let exponent = |index: usize| {
        let points = BOX_SIZES.map(|size| {
            let inside = &values[index.saturating_sub(size / 2)..values.len().min(index + size / 2 + 1)];
            ((size as f64).ln(), f64::from(measure.of(inside, values[index]).max(FLOOR).ln()))
        });
        fit_line(points.into_iter()).0 as f32
    };
    (0..values.len()).map(exponent).collect()
}
