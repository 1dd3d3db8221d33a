//! The large-deviation multifractal spectrum, and the six numbers that describe its shape.

use serde::Serialize;

use super::statistics::{extremes, fit_line};

const BOX_LENGTH: usize = 8;
const MIN_BOXES: usize = 16;
/// Smaller measures are digital silence, which has no exponent.
const SMALLEST_MEASURE: f32 = 1e-12;
const POINTS: usize = 128;
/// The slope is fitted to the last tenth of the spectrum.
const SLOPE_POINTS: usize = POINTS / 10;

/// What is done to the samples first.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Signed,
    Absolute,
    Squared,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Descriptors {
    pub(crate) width: f32,
    /// Under the spectrum, on each side of its peak.
    pub(crate) left_area: f32,
    pub(crate) right_area: f32,
    pub(crate) total_area: f32,
    /// Right over left.
    pub(crate) area_ratio: f32,
    pub(crate) right_slope: f32,
}

impl Descriptors {
    /// For people, in the order of `values`.
    pub(crate) const NAMES: [&str; 6] = ["Width", "Left area", "Right area", "Total area", "Area ratio", "Right slope"];

    pub(crate) fn values(&self) -> [f32; 6] {
        [self.width, self.left_area, self.right_area, self.total_area, self.area_ratio, self.right_slope]
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Spectrum {
    /// α and f(α), which peaks at 1.
    #[serde(skip)]
    pub(crate) points: Vec<[f32; 2]>,
    #[serde(flatten)]
    pub(crate) descriptors: Descriptors,
}

/// Each is `None` if its part of the response is under 3 ms long.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Multifractal {
    pub(crate) whole: Option<Spectrum>,
    pub(crate) early: Option<Spectrum>,
    pub(crate) late: Option<Spectrum>,
}

impl Multifractal {
    pub(super) fn new(samples: &[f32], early_length: usize, form: Form) -> Self {
        let [whole, early, late] =
            [samples, &samples[..early_length], &samples[early_length..]].map(|part| Spectrum::of_signal(part, form));
        Self { whole, early, late }
    }
}

impl Spectrum {
    /// The measure is the range within each box.
    pub(super) fn of_signal(samples: &[f32], form: Form) -> Option<Self> {
        let shaped = |sample: f32| match form {
            Form::Signed => sample,
            Form::Absolute => sample.abs(),
            Form::Squared => sample * sample,
        };
        let (boxes, _) = samples.as_chunks::<BOX_LENGTH>();
        let ranges = boxes.iter().map(|samples| extremes(&samples.map(shaped))).map(|(low, high)| high - low);
        Self::of_measures(&ranges.collect::<Vec<_>>())
    }

    /// One measure a box.
    pub(super) fn of_measures(measures: &[f32]) -> Option<Self> {
        let log_boxes = (measures.len() as f32).ln();
        let exponents: Vec<f32> = (measures.iter().filter(|&&measure| measure >= SMALLEST_MEASURE))
            .map(|measure| -measure.ln() / log_boxes)
            .collect();
        let (lowest, highest) = extremes(&exponents);
        if exponents.len() < MIN_BOXES || highest - lowest < 1e-4 {
            return None;
        }
        let step = (highest - lowest) / (POINTS - 1) as f32;
        let counts = kernel_counts(&exponents, lowest, step);
        let most = extremes(&counts).1;
        // In a gap between clusters the count tends to 0, and a dimension cannot be negative.
        let dimension = |count: f32| (1.0 + (count / most).ln() / log_boxes).max(0.0);
        let points: Vec<[f32; 2]> =
            counts.iter().enumerate().map(|(index, &count)| [lowest + step * index as f32, dimension(count)]).collect();

        // Half a step stays on each side, so that the ratio is always a number.
        let peak = counts.iter().position(|&count| count == most)?;
        let area = |side: &[[f32; 2]]| step * (0.5 + side.iter().map(|[_, dimension]| dimension).sum::<f32>());
        let (left_area, right_area) = (area(&points[..peak]), area(&points[peak + 1..]));
        let right_end = points[POINTS - SLOPE_POINTS..].iter().map(|&[x, y]| (f64::from(x), f64::from(y)));
        let descriptors = Descriptors {
            width: highest - lowest,
            left_area,
            right_area,
            total_area: left_area + right_area,
            area_ratio: right_area / left_area,
            right_slope: fit_line(right_end).0 as f32,
        };
        Some(Self { points, descriptors })
    }
}

/// The exponents under a Gaussian of Silverman's width, at each point. They are shared out between
/// neighbouring points first, which makes the cost independent of their number.
fn kernel_counts(exponents: &[f32], lowest: f32, step: f32) -> [f32; POINTS] {
    let positions = exponents.iter().map(|exponent| f64::from((exponent - lowest) / step));
    let count = exponents.len() as f64;
    let mean = positions.clone().sum::<f64>() / count;
    let deviation = (positions.clone().map(|position| (position - mean).powi(2)).sum::<f64>() / count).sqrt();
    let width = 1.06 * deviation * count.powf(-0.2);
    let kernel: [f64; POINTS] = std::array::from_fn(|distance| (-0.5 * (distance as f64 / width).powi(2)).exp());

    let mut shares = [0.0; POINTS];
    for position in positions {
        let below = (position as usize).min(POINTS - 2);
        let fraction = (position - below as f64).min(1.0);
        shares[below] += 1.0 - fraction;
        shares[below + 1] += fraction;
    }
    std::array::from_fn(|point| {
        (0..POINTS).map(|other| shares[other] * kernel[point.abs_diff(other)]).sum::<f64>() as f32
    })
}
