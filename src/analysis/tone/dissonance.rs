//! Sethares' dissonance curve: which intervals stay sweet when the partials are stretched.

use crate::dsp::stiff_string::stretch_ratio;

/// The sweep goes in cents from unison to a ratio of 2.2.
const WIDEST_CENTS: u16 = 1365;
/// Each partial has this share of the amplitude of the one below.
const ROLL_OFF: f64 = 0.88;
/// A dip counts as an interval when it is this deep, with the curve's peak at 1.
const LEAST_DEPTH: f64 = 0.004;
const NAMES: [&str; 15] = [
    "unison",
    "minor second",
    "major second",
    "minor third",
    "major third",
    "fourth",
    "tritone",
    "fifth",
    "minor sixth",
    "major sixth",
    "minor seventh",
    "major seventh",
    "octave",
    "minor ninth",
    "major ninth",
];

/// Two tones that sound together.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Dyad {
    /// The lower tone's first partial.
    pub lower_hz: f64,
    /// B, or the live stage's stretch: a negative value squeezes the partials.
    pub lower_b: f64,
    pub upper_b: f64,
    /// Of each tone.
    pub partials: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Point {
    /// Between the two first partials.
    pub cents: f64,
    /// The roughest interval has 1.
    pub dissonance: f64,
    /// Pairs of partials, one of each tone, that lie within a critical band.
    pub close_pairs: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Curve {
    /// One for each cent.
    pub points: Vec<Point>,
    /// The curve's dips above unison, by rising interval.
    pub best: Vec<Point>,
}

impl Point {
    pub(crate) fn ratio(&self) -> f64 {
        (self.cents / 1200.0).exp2()
    }

    /// The nearest equal-tempered interval, and how many cents wider this one is.
    pub(crate) fn tempered(&self) -> (&'static str, f64) {
        let semitones = (self.cents / 100.0).round();
        (NAMES[(semitones as usize).min(NAMES.len() - 1)], self.cents - 100.0 * semitones)
    }
}

impl Dyad {
    pub(crate) const USUAL_PARTIALS: usize = 7;

    pub(crate) fn curve(&self) -> Curve {
        let lower = self.tone(self.lower_hz, self.lower_b);
        let mut points: Vec<Point> = (0..=WIDEST_CENTS)
            .map(f64::from)
            .map(|cents| {
                let upper = self.tone(self.lower_hz * (cents / 1200.0).exp2(), self.upper_b);
                let all = [&lower[..], &upper].concat();
                let pairs = all.iter().enumerate().flat_map(|(i, a)| all[..i].iter().map(move |b| roughness(*a, *b)));
                let close_to = |a: &(f64, f64)| upper.iter().filter(|b| share_a_critical_band(a.0, b.0)).count();
                Point { cents, dissonance: pairs.sum(), close_pairs: lower.iter().map(close_to).sum() }
            })
            .collect();
        let peak = points.iter().map(|point| point.dissonance).fold(f64::MIN_POSITIVE, f64::max);
        points.iter_mut().for_each(|point| point.dissonance /= peak);
        let best = (0..points.len()).filter(|&i| depth(&points, i) > LEAST_DEPTH).map(|i| points[i]).collect();
        Curve { points, best }
    }

    /// The frequency and amplitude of each partial.
    fn tone(&self, first_hz: f64, b: f64) -> Vec<(f64, f64)> {
        (1..=self.partials).map(|n| (first_hz * n as f64 * stretch_ratio(b, n), ROLL_OFF.powi(n as i32 - 1))).collect()
    }
}

/// Sethares' fit to the roughness of two sines, as Plomp and Levelt measured it.
fn roughness((first_hz, first): (f64, f64), (second_hz, second): (f64, f64)) -> f64 {
    let distance = 0.24 / (0.0207 * first_hz.min(second_hz) + 18.96) * (first_hz - second_hz).abs();
    first.min(second) * ((-3.51 * distance).exp() - (-5.75 * distance).exp())
}

/// By Zwicker and Terhardt's bandwidth.
fn share_a_critical_band(first_hz: f64, second_hz: f64) -> bool {
    let middle_khz = first_hz.midpoint(second_hz) / 1000.0;
    (first_hz - second_hz).abs() < 25.0 + 75.0 * (1.0 + 1.4 * middle_khz * middle_khz).powf(0.69)
}

/// How far the curve rises, on its lower side, before it falls below point `i`. 0 unless that is a dip.
fn depth(points: &[Point], i: usize) -> f64 {
    let floor = points[i].dissonance;
    let rise = |side: &mut dyn Iterator<Item = &Point>| {
        side.map(|point| point.dissonance - floor).take_while(|&rise| rise >= 0.0).fold(0.0, f64::max)
    };
    rise(&mut points[..i].iter().rev()).min(rise(&mut points[i + 1..].iter()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best_near(cents: f64, lower_b: f64, upper_b: f64) -> Point {
        let curve = Dyad { lower_hz: 261.6, lower_b, upper_b, partials: Dyad::USUAL_PARTIALS }.curve();
        curve.best.into_iter().min_by(|a, b| (a.cents - cents).abs().total_cmp(&(b.cents - cents).abs())).unwrap()
    }

    #[test]
    fn harmonic_tones_are_sweetest_within_a_cent_of_the_just_intervals() {
        for (ratio, name) in [(1.25, "major third"), (4.0 / 3.0, "fourth"), (1.5, "fifth"), (2.0, "octave")] {
            let just = 1200.0 * f64::log2(ratio);
            let best = best_near(just, 0.0, 0.0);
            assert!((best.cents - just).abs() <= 1.0, "{best:?}");
            assert_eq!(best.tempered().0, name);
        }
    }

    #[test]
    fn stiffness_above_narrows_the_fifth_and_below_or_in_both_widens_it() {
        assert!(best_near(702.0, 0.0, 1e-3).cents <= 700.0);
        assert!(best_near(702.0, 1e-3, 0.0).cents >= 706.0);
        assert!(best_near(702.0, 1e-3, 1e-3).cents >= 705.0);
        assert!((best_near(702.0, 1e-4, 1e-4).cents - 702.0).abs() <= 1.0);
    }

    #[test]
    fn two_sines_leave_their_critical_band_160_hz_apart_at_1_khz() {
        let curve = Dyad { lower_hz: 920.0, lower_b: 0.0, upper_b: 0.0, partials: 1 }.curve();
        let apart = curve.points.iter().find(|point| point.close_pairs == 0).unwrap();
        assert!((920.0 * (apart.ratio() - 1.0) - 162.0).abs() < 2.0, "{apart:?}");
    }
}
