//! Half-band prototypes of odd order, as pairs of all-passes: `LP, HP = (A0 ± A1) / 2`.
//!
//! A prototype is its rising list of coefficients `b`, one for each section `(b + z⁻²)/(1 + b·z⁻²)`.
//! The first, third, … belong to A0. The others belong to A1, which also holds one sample of delay.

use std::f64::consts::PI;

/// The elliptic minimal-Q prototype of least order that reaches `stop_db` of attenuation.
/// `pass_edge` is in radians a sample, below π/2.
pub(crate) fn elliptic(stop_db: f64, pass_edge: f64) -> Vec<f64> {
    let ripple = 1.0 / (10_f64.powf(stop_db / 10.0) - 1.0);
    let order = ((ripple * ripple / 16.0).ln() / nome(pass_edge).ln()).ceil() as usize | 1;
    elliptic_of_order(order, pass_edge)
}

pub(crate) fn elliptic_of_order(order: usize, pass_edge: f64) -> Vec<f64> {
    let (k, q) = (selectivity(pass_edge), nome(pass_edge));
    let alternating = |m: i32| if m % 2 == 0 { 1.0 } else { -1.0 };
    (1..=order / 2)
        .map(|i| {
            let angle = PI * i as f64 / order as f64;
            let odd: f64 =
                (0..12).map(|m| alternating(m) * q.powi(m * (m + 1)) * (f64::from(2 * m + 1) * angle).sin()).sum();
            let even: f64 = (1..12).map(|m| alternating(m) * q.powi(m * m) * (f64::from(2 * m) * angle).cos()).sum();
            let w_squared = (2.0 * q.powf(0.25) * odd / (1.0 + 2.0 * even)).powi(2);
            let x = ((1.0 - k * w_squared) * (1.0 - w_squared / k)).sqrt() / (1.0 + w_squared);
            (1.0 - x) / (1.0 + x)
        })
        .collect()
}

pub(crate) fn butterworth(order: usize) -> Vec<f64> {
    (1..=order / 2).map(|i| (PI * i as f64 / (2 * order) as f64).tan().powi(2)).collect()
}

fn selectivity(pass_edge: f64) -> f64 {
    (pass_edge / 2.0).tan().powi(2)
}

fn nome(pass_edge: f64) -> f64 {
    let r = (1.0 - selectivity(pass_edge).powi(2)).powf(0.25);
    let u = (1.0 - r) / (2.0 * (1.0 + r));
    u + 2.0 * u.powi(5) + 15.0 * u.powi(9) + 150.0 * u.powi(13)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixty_db_at_045_pi_gives_the_published_prototype() {
        let published = [0.082947, 0.285641, 0.519644, 0.729135, 0.910331];
        let designed = elliptic(60.0, 0.45 * PI);
        assert_eq!(designed.len(), published.len());
        for (ours, theirs) in designed.iter().zip(published) {
            assert!((ours - theirs).abs() < 1e-6, "{ours} against {theirs}");
        }
    }
}
