//! A smooth curve through an envelope: `A1·t^(A2−1)·A3^(−|t − A4|^A5)`.

use std::f64::consts::E;

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DVector, Dyn, OMatrix, Owned, U5, Vector5};

use super::Envelope;
use crate::analysis::tone::Segment;
use crate::dsp::level::db_from_power;

const POINTS: usize = 160;
/// The solver gives up after this many evaluations for each parameter.
const PATIENCE: usize = 12;
/// For A1 (against a peak of 1), A2, ln A3, A4 and A5. The open ends are closed far past any real envelope.
const BOUNDS: [(f64, f64); 5] = [(1e-6, 10.0), (1.001, 20.0), (-2.3, 300.0), (-0.5, 0.5), (1e-6, 10.0)];
const PUBLISHED_START: [f64; 5] = [0.5, 2.0, 1.0, 0.0, 2.0];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct EnvelopeFit {
    /// A1 to A5, for `t` in seconds from the onset.
    pub a: [f64; 5],
    pub onset_s: f64,
    /// The power of the fit's error against the envelope's.
    pub error_db: f64,
}

impl EnvelopeFit {
    /// Fits the part of `envelope` that `note` covers. `None` if that is silent.
    pub(super) fn of(envelope: &Envelope, note: Segment) -> Option<Self> {
        // The points crowd towards the onset, where the envelope moves fastest.
        let times = (1..=POINTS).map(|i| note.seconds() * (i as f64 / POINTS as f64).powf(1.5));
        let mut points: Vec<(f64, f64)> = times.map(|t| (t, envelope.at(note.start_s + t))).collect();
        let peak = points.iter().map(|point| point.1).fold(0.0, f64::max);
        if !peak.is_normal() || note.seconds() <= 0.0 {
            return None;
        }
        points.iter_mut().for_each(|point| point.1 /= peak);

        // The published start is a slow swell. A pluck is found more surely from a plain exponential.
        let decayed_s = points.iter().rfind(|point| point.1 > 1.0 / E).map_or(1.0, |point| point.0);
        let pluck_start = [1.1, 1.03, (1.0 / decayed_s).min(100.0), -0.02, 1.0];
        let solver = LevenbergMarquardt::new().with_patience(PATIENCE).with_tol(1e-5).with_stepbound(1.0);
        let solved = [PUBLISHED_START, pluck_start].map(|start| {
            let problem = solver.minimize(Problem::new(&points, start)).0;
            (problem.residuals().map_or(f64::INFINITY, |misses| misses.norm_squared()), problem.bounded())
        });
        let (error, [a1, a2, log_a3, a4, a5]) =
            solved.into_iter().filter(|(error, _)| error.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let error_db = db_from_power(error / points.iter().map(|point| point.1 * point.1).sum::<f64>());
        Some(Self { a: [a1 * peak, a2, log_a3.exp(), a4, a5], onset_s: note.start_s, error_db })
    }

    /// `time_s` counts from the start of the recording.
    pub(crate) fn at(&self, time_s: f64) -> f64 {
        let [a1, a2, a3, a4, a5] = self.a;
        curve([a1, a2, a3.ln(), a4, a5], (time_s - self.onset_s).max(0.0))
    }
}

fn curve([a1, a2, log_a3, a4, a5]: [f64; 5], t: f64) -> f64 {
    a1 * t.powf(a2 - 1.0) * (-log_a3 * (t - a4).abs().powf(a5)).exp()
}

/// The solver knows no bounds, so it moves free parameters that a logistic curve maps into them.
struct Problem<'a> {
    points: &'a [(f64, f64)],
    free: Vector5<f64>,
}

impl<'a> Problem<'a> {
    fn new(points: &'a [(f64, f64)], start: [f64; 5]) -> Self {
        Self { points, free: Vector5::from_fn(|i, _| ((start[i] - BOUNDS[i].0) / (BOUNDS[i].1 - start[i])).ln()) }
    }

    fn bounded(&self) -> [f64; 5] {
        std::array::from_fn(|i| BOUNDS[i].0 + (BOUNDS[i].1 - BOUNDS[i].0) / (1.0 + (-self.free[i]).exp()))
    }
}

impl LeastSquaresProblem<f64, Dyn, U5> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, U5>;
    type ParameterStorage = Owned<f64, U5>;

    fn set_params(&mut self, free: &Vector5<f64>) {
        self.free = *free;
    }

    fn params(&self) -> Vector5<f64> {
        self.free
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let a = self.bounded();
        Some(DVector::from_iterator(self.points.len(), self.points.iter().map(|&(t, level)| curve(a, t) - level)))
    }

    fn jacobian(&self) -> Option<OMatrix<f64, Dyn, U5>> {
        let a @ [a1, _, log_a3, a4, a5] = self.bounded();
        let mut jacobian = OMatrix::<f64, Dyn, U5>::zeros(self.points.len());
        for (row, &(t, _)) in self.points.iter().enumerate() {
            let distance = (t - a4).abs().max(1e-9);
            let (value, power) = (curve(a, t), distance.powf(a5));
            let of_logarithm = [
                1.0 / a1,
                t.ln(),
                -power,
                log_a3 * a5 * power / distance.copysign(t - a4),
                -log_a3 * power * distance.ln(),
            ];
            for (i, (low, high)) in BOUNDS.into_iter().enumerate() {
                jacobian[(row, i)] = value * of_logarithm[i] * (a[i] - low) * (high - a[i]) / (high - low);
            }
        }
        Some(jacobian)
    }
}
