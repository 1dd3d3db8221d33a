//! The CLAP plugins, loaded through their entry point by a third-party host library.

mod audio;
mod frozen;
mod host;
mod interface;
mod motion;
mod state;

use crate::testing::*;
use host::{Host, Layout};

/// Leaves no stage idle for long, and has tails.
const SOUND: &str = "partials.on=on partials.stretch=0.002 drive.on=on cab.on=on delay.on=on delay.time=30 room.on=on";

/// What the engine alone makes of the input, as the command line runs it.
fn expected(settings: &str, input: &[f32]) -> Vec<Vec<f32>> {
    Rig::stereo(RATE, settings).play_stereo(input, input).to_vec()
}
