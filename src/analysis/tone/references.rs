//! Published B against pitch for three instruments, to compare a measurement with.
//!
//! The figures are from Miljković, Ćertić, Bjelić and Šumarac Pavlović (2025) and their related work.

use crate::dsp::pitch::note_name;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Reference {
    pub instrument: &'static str,
    /// MIDI number and B, by rising pitch. Between two points, log B is a straight line.
    pub points: &'static [(f64, f64)],
}

const PIANO: Reference = Reference {
    instrument: "piano",
    points: &[
        (21.0, 1.40e-4),
        (28.0, 7.23e-5),
        (33.0, 5.32e-5),
        (40.0, 7.10e-5),
        (45.0, 7.72e-5),
        (57.0, 2.42e-4),
        (69.0, 6.92e-4),
        (81.0, 1.98e-3),
        (93.0, 6.05e-3),
        (108.0, 2.09e-2),
    ],
};
const HARPSICHORD: Reference = Reference {
    instrument: "harpsichord",
    points: &[
        (30.0, 4.27e-5),
        (45.0, 8.13e-6),
        (48.0, 8.66e-6),
        (49.0, 2.06e-5),
        (60.0, 2.13e-5),
        (69.0, 4.93e-5),
        (90.0, 3.46e-4),
    ],
};
const HARP: Reference = Reference {
    instrument: "harp",
    points: &[(27.0, 1.09e-4), (42.0, 5.14e-5), (44.0, 2.24e-4), (56.0, 2.05e-4), (68.0, 2.92e-4), (87.0, 3.99e-4)],
};

pub(crate) const REFERENCES: [Reference; 3] = [PIANO, HARPSICHORD, HARP];

impl Reference {
    /// `None` outside the instrument's range.
    pub(crate) fn b_at(&self, midi: f64) -> Option<f64> {
        let pair = self.points.windows(2).find(|pair| (pair[0].0..=pair[1].0).contains(&midi))?;
        let ((low, low_b), (high, high_b)) = (pair[0], pair[1]);
        Some(low_b * (high_b / low_b).powf((midi - low) / (high - low)))
    }

    /// The note with this B, on the part of the curve that rises with pitch.
    fn note_with(&self, b: f64) -> Option<i32> {
        let pair = self.points.windows(2).find(|pair| (pair[0].1..=pair[1].1).contains(&b))?;
        let ((low, low_b), (high, high_b)) = (pair[0], pair[1]);
        Some((low + (high - low) * (b / low_b).ln() / (high_b / low_b).ln()).round() as i32)
    }
}

/// What a B is like, such as "as stiff as a piano's A3".
pub(crate) fn likeness(b: f64) -> String {
    let alike = |reference: &Reference| {
        Some(format!("as stiff as a {}'s {}", reference.instrument, note_name(reference.note_with(b)?)))
    };
    let beyond = if b > PIANO.points[0].1 { "stiffer than a piano's top note" } else { "almost perfectly harmonic" };
    alike(&PIANO).or_else(|| alike(&HARPSICHORD)).unwrap_or_else(|| beyond.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_b_has_a_likeness() {
        assert_eq!(likeness(2.4e-4), "as stiff as a piano's A3");
        assert_eq!(likeness(4.9e-5), "as stiff as a harpsichord's A4");
        assert_eq!(likeness(0.0), "almost perfectly harmonic");
        assert_eq!(likeness(0.03), "stiffer than a piano's top note");
    }

    #[test]
    fn a_curve_is_geometric_between_its_points_and_ends_with_the_instrument() {
        assert!((PIANO.b_at(63.0).unwrap() / (2.42e-4_f64 * 6.92e-4).sqrt() - 1.0).abs() < 1e-9);
        assert_eq!(HARP.b_at(100.0), None);
    }
}
