mod bounds;
mod files;
mod kernels;
mod playing;

use serde_json::{Value, json};

use super::generated::{self, capture, small, wavenet};
use super::*;
use crate::testing::*;

/// It has most of what only nam-rs plays.
fn rare() -> Value {
    let array = json!({
        "input_size": 1, "condition_size": 1, "channels": 4, "bottleneck": 2, "kernel_size": 2, "dilations": [1, 90],
        "activation": "Tanh", "gating_mode": "blended", "groups_input": 2, "head_size": 2,
        "head1x1": {"active": true, "out_channels": 2, "groups": 1}, "layer1x1": {"active": true, "groups": 2},
        "conv_pre_film": {"active": true, "shift": true, "groups": 1}, "head1x1_post_film": {"shift": false},
    });
    let head = json!({"channels": 3, "out_channels": 1, "kernel_sizes": [2, 1], "activation": "Tanh"});
    let condition = wavenet([1, 1], [&[1], &[2]], "Tanh");
    generated::file(
        "WaveNet",
        json!({"layers": [array], "head": head, "head_scale": 1, "condition_dsp": condition}),
        1.0,
    )
}
