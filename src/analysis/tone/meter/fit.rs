//! The joint fit of f0 and B: `(f_n/n)²` is a line in `n²`, with intercept `f0²` and slope `f0²·B`.

use super::spectrum::Peak;
use super::{Model, median};

/// Two points fit any line, and say nothing of its error.
const FEWEST_PARTIALS: usize = 3;
/// Tukey's biweight gives no weight past this many standard deviations.
const OUTLIER: f64 = 4.685;
const ROUNDS: usize = 8;

/// What the user has set by hand.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fixed {
    pub f0_hz: Option<f64>,
    pub b: Option<f64>,
}

impl Fixed {
    pub(super) fn applied_to(&self, model: Model) -> Model {
        Model { f0_hz: self.f0_hz.unwrap_or(model.f0_hz), b: self.b.unwrap_or(model.b) }
    }

    pub(super) fn model(&self) -> Option<Model> {
        Some(Model { f0_hz: self.f0_hz?, b: self.b? })
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    pub model: Model,
    /// Half the width of the 95% interval. A B that is set by hand has none.
    pub b_uncertainty: Option<f64>,
}

impl Fit {
    /// Whether B is known to 10%, or was set.
    pub(super) fn is_precise(&self) -> bool {
        self.b_uncertainty.is_none_or(|uncertainty| uncertainty <= 0.1 * self.model.b)
    }
}

struct Point {
    x: f64,
    y: f64,
    /// The variance of `y` that noise causes.
    noise: f64,
    /// The variance of `y` for each unit of the string's own scatter about the model.
    scatter: f64,
}

#[derive(Clone, Copy)]
struct Line {
    intercept: f64,
    slope: f64,
}

impl Line {
    fn b(&self) -> f64 {
        self.slope / self.intercept
    }

    fn miss(&self, point: &Point) -> f64 {
        point.y - self.intercept - self.slope * point.x
    }
}

/// The fit to numbered peaks, and for each of them whether it had a say.
pub(super) fn robustly(picks: &[(usize, Peak)], fixed: Fixed) -> Option<(Fit, Vec<bool>)> {
    if let Some(model) = fixed.model() {
        return Some((Fit { model, b_uncertainty: None }, vec![true; picks.len()]));
    }
    if picks.len() < if fixed.b.is_some() { 1 } else { FEWEST_PARTIALS } {
        return None;
    }
    let points: Vec<Point> = picks
        .iter()
        .map(|&(n, peak)| {
            let x = (n * n) as f64;
            let per_hz = 2.0 * peak.hz / x;
            // Real partials stray by more hertz, but fewer cents, as they rise: about as √n.
            Point {
                x,
                y: peak.hz.powi(2) / x,
                noise: (per_hz * peak.error_hz).powi(2),
                scatter: per_hz.powi(2) * n as f64,
            }
        })
        .collect();
    let mut line = repeated_median(&points, fixed);
    let (mut weights, mut looseness) = (Vec::new(), 1.0);
    for _ in 0..ROUNDS {
        (weights, looseness) = biweights(&points, line);
        line = least_squares(&points, &weights, fixed);
    }
    let b = line.b();
    if !(line.intercept > 0.0 && b.is_finite()) {
        return None;
    }
    let b_uncertainty = fixed.b.is_none().then(|| looseness * jackknife(&points, &weights, fixed));
    // No string is less than limp: a falling line is a harmonic tone and some noise.
    if b < 0.0 {
        line = least_squares(&points, &weights, Fixed { b: Some(0.0), ..fixed });
    }
    let model = fixed.applied_to(Model { f0_hz: line.intercept.sqrt(), b: b.max(0.0) });
    Some((Fit { model, b_uncertainty }, weights.iter().map(|&weight| weight > 0.0).collect()))
}

/// Siegel's line, which up to half of the points cannot move.
fn repeated_median(points: &[Point], fixed: Fixed) -> Line {
    if let Some(b) = fixed.b {
        let intercept = median(points.iter().map(|point| point.y / (1.0 + b * point.x)));
        return Line { intercept, slope: b * intercept };
    }
    if let Some(intercept) = fixed.f0_hz.map(|hz| hz * hz) {
        return Line { intercept, slope: median(points.iter().map(|point| (point.y - intercept) / point.x)) };
    }
    let slope_at = |a: &Point| median(points.iter().filter(|b| b.x != a.x).map(|b| (b.y - a.y) / (b.x - a.x)));
    let slope = median(points.iter().map(slope_at));
    Line { intercept: median(points.iter().map(|point| point.y - slope * point.x)), slope }
}

/// Inverse variances, tapered to zero for outliers, and the factor by which the line is less sure than these
/// weights say, because they follow the line wherever it goes.
fn biweights(points: &[Point], line: Line) -> (Vec<f64>, f64) {
    const MOST_LOOSENESS: f64 = 2.0;
    const MEDIAN_DEVIATION: f64 = 0.6745;
    // A line through few points passes closer to them than the truth does (Rousseeuw's correction).
    let spare = points.len().saturating_sub(2).max(1) as f64;
    let widening = (1.0 + 5.0 / spare) / MEDIAN_DEVIATION;
    // The scatter at which the median point is an ordinary distance from the line.
    let needed = |point: &Point| ((widening * line.miss(point)).powi(2) - point.noise).max(0.0) / point.scatter;
    let scatter = median(points.iter().map(needed));
    let (mut pull, mut stiffness) = (0.0, 0.0);
    let weigh = |point: &Point| {
        let variance = point.noise + scatter * point.scatter;
        let distance = (line.miss(point).powi(2) / variance / OUTLIER.powi(2)).min(1.0);
        let distance = if points.len() > FEWEST_PARTIALS { distance } else { 0.0 };
        // The biweight's ψ/r and ψ′, each by the point's part in the slope.
        let part = point.x * point.x / variance;
        pull += part * (1.0 - distance).powi(2);
        stiffness += part * (1.0 - distance) * (1.0 - 5.0 * distance);
        (1.0 - distance).powi(2) / variance
    };
    let weights = points.iter().map(weigh).collect();
    (weights, pull / stiffness.max(pull / MOST_LOOSENESS))
}

fn least_squares(points: &[Point], weights: &[f64], fixed: Fixed) -> Line {
    let sum =
        |term: &dyn Fn(&Point) -> f64| points.iter().zip(weights).map(|(p, weight)| weight * term(p)).sum::<f64>();
    if let Some(b) = fixed.b {
        let intercept = sum(&|p| p.y * (1.0 + b * p.x)) / sum(&|p| (1.0 + b * p.x).powi(2));
        return Line { intercept, slope: b * intercept };
    }
    let (x, y) = match fixed.f0_hz {
        Some(hz) => (0.0, hz * hz),
        None => (sum(&|p| p.x) / sum(&|_| 1.0), sum(&|p| p.y) / sum(&|_| 1.0)),
    };
    let slope = sum(&|p| (p.x - x) * (p.y - y)) / sum(&|p| (p.x - x).powi(2));
    Line { intercept: y - slope * x, slope }
}

/// Half the 95% interval of B, from how it moves when each partial in turn is left out.
fn jackknife(points: &[Point], weights: &[f64], fixed: Fixed) -> f64 {
    let line = least_squares(points, weights, fixed);
    let mut others = weights.to_vec();
    let moves: Vec<f64> = (0..points.len())
        .filter(|&i| weights[i] > 0.0)
        .map(|i| {
            others[i] = 0.0;
            let without = least_squares(points, &others, fixed);
            others[i] = weights[i];
            (without.b() - line.b()).powi(2)
        })
        .collect();
    let variance: f64 = moves.iter().sum();
    if !variance.is_finite() {
        return line.b().abs();
    }
    // The highest partials carry most of the slope, so there are fewer degrees of freedom than points
    // (Welch and Satterthwaite's estimate).
    let effective = 3.0 * variance * variance / moves.iter().map(|moved| moved * moved).sum::<f64>();
    students_t(effective.min(moves.len() as f64 - 2.0).max(1.0)) * variance.sqrt()
}

/// The two-sided 95% point of Student's t, within 2%.
fn students_t(freedom: f64) -> f64 {
    1.96 + 2.37 / freedom + 2.82 / freedom.powi(2) + 2.56 / freedom.powi(3) + 3.0 / freedom.powi(5)
}
