//! Captures of the usual shapes with seeded random weights, for the tests and the benchmarks.

use nam_rs::{Error, Model, NamModel};
use serde_json::{Value, json};

const OCTAVES: [usize; 10] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512];
const A2_DILATIONS: [usize; 7] = [1, 3, 7, 17, 41, 101, 239];

pub(crate) fn standard() -> Value {
    wavenet([16, 8], [&OCTAVES, &OCTAVES], "Tanh")
}

/// Lite has 12 channels, feather 8 and nano 4.
pub(crate) fn light(channels: usize, activation: &str) -> Value {
    wavenet([channels, channels / 2], [&OCTAVES[..7], &[&OCTAVES[7..], &OCTAVES].concat()], activation)
}

#[cfg(test)]
pub(crate) fn small() -> Value {
    wavenet([4, 2], [&[1, 2, 4], &[8, 150]], "Tanh")
}

#[cfg(test)]
pub(crate) fn capture(file: &Value) -> super::Capture {
    super::Capture::from_file_text("file name", &file.to_string()).unwrap()
}

pub(crate) fn wavenet(channels: [usize; 2], dilations: [&[usize]; 2], activation: &str) -> Value {
    let array = |index: usize, inputs: usize, head_size: usize| {
        json!({
            "input_size": inputs, "condition_size": 1, "head_size": head_size, "channels": channels[index],
            "kernel_size": 3, "dilations": dilations[index], "activation": activation, "gated": false,
            "head_bias": index == 1,
        })
    };
    let layers = [array(0, 1, channels[1]), array(1, channels[0], 1)];
    file("WaveNet", json!({"layers": layers, "head": null, "head_scale": 0.02}), 0.8 / (channels[0] as f32).sqrt())
}

/// One size of an A2: the full one has 8 channels, and the light one 3.
pub(crate) fn a2(channels: usize) -> Value {
    let dilations = [&A2_DILATIONS[..], &A2_DILATIONS, &[1, 13], &A2_DILATIONS].concat();
    let kernel_sizes = [&[6; 14][..], &[15; 2], &[6; 7]].concat();
    let array = json!({
        "input_size": 1, "condition_size": 1, "channels": channels, "kernel_sizes": kernel_sizes, "dilations": dilations,
        "head": {"out_channels": 1, "kernel_size": 16, "bias": true},
        "activation": {"type": "LeakyReLU", "negative_slope": 0.01},
    });
    file("WaveNet", json!({"layers": [array], "head_scale": 0.01}), 0.5 / (channels as f32).sqrt())
}

pub(crate) fn lstm(layers: usize, units: usize) -> Value {
    file("LSTM", json!({"input_size": 1, "hidden_size": units, "num_layers": layers}), 1.5 / (units as f32).sqrt())
}

/// With as many weights as the shape needs, none larger than `spread`.
pub(crate) fn file(architecture: &str, config: Value, spread: f32) -> Value {
    let mut file = json!({"version": "0.5.4", "architecture": architecture, "config": config, "weights": []});
    let Err(Error::WeightCountMismatch { expected, .. }) = Model::from_nam(&model(&file)) else {
        panic!("nam-rs does not know this shape");
    };
    let mut random = fastrand::Rng::with_seed(expected as u64);
    file["weights"] = (0..expected).map(|_| spread * (2.0 * random.f32() - 1.0)).collect();
    file
}

pub(crate) fn model(file: &Value) -> NamModel {
    serde_json::from_value(file.clone()).expect("a generated file is whole")
}
