//! B from a string's dimensions.

use std::f64::consts::PI;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Material {
    /// Young's modulus.
    pub modulus_pa: f64,
    pub density_kg_m3: f64,
}

impl Material {
    pub(crate) const STEEL: Self = Self { modulus_pa: 202e9, density_kg_m3: 7850.0 };
    pub(crate) const BRASS: Self = Self { modulus_pa: 100e9, density_kg_m3: 8500.0 };
    /// Nylon stiffens under tension, so this is only typical.
    pub(crate) const NYLON: Self = Self { modulus_pa: 5e9, density_kg_m3: 1100.0 };
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Wire {
    /// The length that vibrates.
    pub length_m: f64,
    /// Of a wound string, the core's.
    pub diameter_m: f64,
    pub material: Material,
}

impl Wire {
    /// `B = π³·E·d⁴ / (64·T·L²)`
    pub(crate) fn b(&self, tension_n: f64) -> f64 {
        PI.powi(3) * self.material.modulus_pa * self.diameter_m.powi(4) / (64.0 * tension_n * self.length_m.powi(2))
    }

    /// The tension that tunes a plain string to `f0_hz`. A winding adds mass, and so needs more.
    pub(crate) fn plain_tension_n(&self, f0_hz: f64) -> f64 {
        self.material.density_kg_m3 * PI * (self.diameter_m * self.length_m * f0_hz).powi(2)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn four_published_strings_give_their_b_within_half_a_percent() {
        for (length_m, diameter_mm, tension_n, modulus_gpa, b) in [
            (1.482, 1.071, 754.0, 202.0, 7.78e-5),
            (0.404, 0.947, 701.0, 202.0, 6.88e-4),
            (1.169, 0.356, 64.87, 100.0, 8.78e-6),
            (0.400, 1.119, 143.29, 8.1, 2.68e-4),
        ] {
            let material = Material { modulus_pa: modulus_gpa * 1e9, ..Material::STEEL };
            let ours = Wire { length_m, diameter_m: diameter_mm / 1e3, material }.b(tension_n);
            assert!((ours / b - 1.0).abs() < 0.005, "{ours} against {b}");
        }
    }

    #[test]
    fn a_pianos_a4_pulls_701_newtons() {
        let wire = Wire { length_m: 0.404, diameter_m: 0.947e-3, material: Material::STEEL };
        assert!((wire.plain_tension_n(440.0) / 701.0 - 1.0).abs() < 0.01);
    }
}
