use super::*;
use crate::testing::*;

const CD_RATE: f32 = 44_100.0;

fn left(frames: &[Frame]) -> Vec<f32> {
    frames.iter().map(|frame| frame[0]).collect()
}

fn on_the_left(samples: &[f32]) -> Vec<Frame> {
    samples.iter().map(|&sample| [sample, 0.0]).collect()
}

/// The raised signal, and the one that comes back.
fn round_trip(factor: usize, simd: Level, input: &[f32]) -> (Vec<f32>, Vec<f32>) {
    let (mut oversampler, mut frames, mut raised) = (Oversampler::new(factor, simd), on_the_left(input), Vec::new());
    for block in frames.chunks_mut(101) {
        oversampler.process(block, |frames| raised.extend(left(frames)));
    }
    assert!(frames.iter().all(|frame| frame[1] == 0.0), "the left side leaks to the right");
    (raised, left(&frames))
}

#[test]
fn up_to_20_khz_passes_within_001_db_and_its_images_lie_94_db_down() {
    for (factor, hz) in [(4, 1_000.0), (4, 19_900.0), (16, 1_000.0), (16, 19_900.0)] {
        let (raised, back) = round_trip(factor, Level::new(), &sine(hz, 1.0, 0.05, CD_RATE));
        let gain = Spectrum::new(&back[500..], CD_RATE).db_at(hz);
        let images = Spectrum::new(&raised[500 * factor..], factor as f32 * CD_RATE).db_where(|at| at > 22_050.0);
        assert!(gain.abs() < 0.01 && images < -94.0, "{hz} Hz at {factor}x: {gain} dB, images at {images} dB");
    }
}

#[test]
fn what_would_fold_below_20_khz_is_rejected_by_94_db() {
    for hz in [24_200.0, 40_000.0, 70_000.0, 160_000.0, 340_000.0] {
        let mut frames = on_the_left(&sine(hz, 1.0, 0.04, 16.0 * CD_RATE));
        let folded = peak_db(&left(&Decimator::new(16, Level::new()).process(&mut frames)[1_000..]));
        assert!(folded < -94.0, "{hz} Hz: {folded} dB");
    }
}

#[test]
fn the_round_trip_delays_the_guitar_range_by_under_5_samples() {
    for factor in [4, 16] {
        let (_, response) = round_trip(factor, Level::new(), &impulse(1.0, 0.02, RATE));
        let delay: f32 = response.iter().enumerate().map(|(at, sample)| at as f32 * sample).sum();
        assert!((0.0..5.0).contains(&delay), "{factor}x: {delay} samples");
    }
}

#[test]
fn vector_and_scalar_code_agree_within_110_db() {
    let input = noise(0.5, 0.02, RATE, 1);
    let [vector, scalar] = [Level::new(), Level::fallback()].map(|simd| round_trip(16, simd, &input).1);
    assert!(difference_db(&vector, &scalar) < -110.0);
}
