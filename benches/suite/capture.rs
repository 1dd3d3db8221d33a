//! Our kernels beside nam-rs, on the built-in riff in blocks of 64. They take turns, and each block counts with its
//! least time over a few passes.

use std::hint::black_box;
use std::time::Instant;

use fearless_simd::Level;

use crate::capture::generated::{self, a2, light, lstm, standard};
use crate::capture::network::Network;
use crate::dsp::riff::riff;

const RATE: u32 = 48_000;
const BLOCK: usize = 64;
const PASSES: usize = 5;

pub(super) fn run(filter: &str) {
    if !"capture".contains(filter) {
        return;
    }
    let input = &riff(RATE.into())[..RATE as usize / 2];
    let shapes = [
        ("WaveNet, standard", standard()),
        ("WaveNet, lite", light(12, "Tanh")),
        ("WaveNet, feather", light(8, "Tanh")),
        ("WaveNet, nano", light(4, "Tanh")),
        ("A2, full", a2(8)),
        ("LSTM, 1 × 24", lstm(1, 24)),
    ];
    println!("| Capture | Aliquot, ns a sample | nam-rs | Times as fast |\n|---|---|---|---|");
    for (name, file) in shapes {
        let model = generated::model(&file);
        let mut ours = Network::at_rest(&model, RATE, Level::new());
        let mut theirs = nam_rs::Model::from_nam(&model).expect("nam-rs plays the usual shapes");
        let mut least = [(); 2].map(|()| vec![f64::MAX; input.len() / BLOCK]);
        for _ in 0..PASSES {
            time(input, &mut least[0], |block| ours.process(block));
            time(input, &mut least[1], |block| theirs.process_buffer(block));
        }
        let [ours, theirs] = least.map(|seconds| 1e9 * seconds.iter().sum::<f64>() / input.len() as f64);
        println!("| {name} | {ours:.0} | {theirs:.0} | {:.1} |", theirs / ours);
    }
}

fn time(input: &[f32], least_seconds: &mut [f64], mut process: impl FnMut(&mut [f32])) {
    for (block, least) in input.to_vec().chunks_mut(BLOCK).zip(least_seconds) {
        let began = Instant::now();
        process(black_box(block));
        *least = least.min(began.elapsed().as_secs_f64());
    }
}
