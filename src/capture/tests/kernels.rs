use assert_no_alloc::assert_no_alloc;
use fearless_simd::Level;

use super::*;
use crate::capture::generated::{a2, light, lstm, standard};
use crate::capture::network::Network;

/// Every instruction set that this machine has.
fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lesser =
        [best.as_sse2().map(Level::Sse2), best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let lesser = [None];
    lesser.into_iter().flatten().chain([best, Level::fallback()]).collect()
}

fn played(file: &Value, simd: Level, input: &[f32], blocks: &[usize]) -> Vec<f32> {
    let (mut network, mut output) = (Network::at_rest(&generated::model(file), 48_000, simd), input.to_vec());
    assert!(network.is_on_kernel());
    let (mut rest, mut blocks) = (&mut output[..], blocks.iter().cycle());
    while !rest.is_empty() {
        let block = rest.split_off_mut(..rest.len().min(*blocks.next().unwrap())).unwrap();
        assert_no_alloc(|| network.process(block));
    }
    output
}

fn without_mean(samples: &[f32], of: &[f32]) -> Vec<f32> {
    let mean = of.iter().sum::<f32>() / of.len() as f32;
    samples.iter().map(|sample| sample - mean).collect()
}

#[test]
fn every_common_shape_is_within_minus_90_db_of_nam_rs_on_every_instruction_set() {
    let mut bottleneck = small()["config"].clone();
    bottleneck["layers"][0]["bottleneck"] = json!(7);
    let shapes = [
        ("standard", standard()),
        ("lite", light(12, "Tanh")),
        ("feather", light(8, "Tanh")),
        ("nano", light(4, "ReLU")),
        ("full A2", a2(8)),
        ("light A2", a2(3)),
        ("bottleneck", generated::file("WaveNet", bottleneck, 0.7)),
        ("LSTM", lstm(1, 24)),
        ("deep LSTM", lstm(3, 9)),
    ];
    let input = sum(&chord(&[40, 47, 52], 0.15, RATE), &noise(0.7, 0.15, RATE, 1));
    for (name, file) in shapes {
        let mut oracle = nam_rs::Model::from_nam(&generated::model(&file)).unwrap();
        let mut expected = [vec![0.0; 8_000], input.clone()].concat();
        oracle.process_buffer(&mut expected);
        let expected = &expected[8_000..];
        for simd in levels() {
            // An offset would make the difference look smaller.
            let ours = without_mean(&played(&file, simd, &input, &[128]), expected);
            let difference = difference_db(&ours, &without_mean(expected, expected));
            assert!(difference < -90.0, "{name} on {simd:?}: {difference}");
        }
    }
}

#[test]
fn the_block_size_changes_no_bit_on_any_instruction_set() {
    let input = noise(0.5, 0.2, RATE, 2);
    for (file, simd) in [small(), a2(3)].iter().flat_map(|file| levels().into_iter().map(move |simd| (file, simd))) {
        let uneven: Vec<usize> = (1..=130).collect();
        assert!(played(file, simd, &input, &uneven) == played(file, simd, &input, &[4_096]), "{simd:?}");
    }
}
