//! The top of a peak that lies between samples.

use realfft::num_traits::Float;

/// The top of the parabola through three neighbours: its offset from the middle one, and its height. The middle one
/// must be above one of the others, and under neither.
pub(crate) fn vertex<T: Float + From<f32>>([before, at, after]: [T; 3]) -> (T, T) {
    let half: T = 0.5.into();
    let offset = half * (after - before) / ((at - before) + (at - after));
    (offset, at + half * half * (after - before) * offset)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_sampled_parabola_gives_its_own_top() {
        for top in [-0.5, -0.2, 0.0, 0.37, 0.5] {
            let (offset, height) = super::vertex([-1.0_f64, 0.0, 1.0].map(|x| 3.0 - 2.0 * (x - top).powi(2)));
            assert!((offset - top).abs() < 1e-12 && (height - 3.0).abs() < 1e-12, "{offset}, {height}");
        }
    }
}
