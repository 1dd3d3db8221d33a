mod chords;
mod editing;
mod following;
mod strips;
mod time;

use crate::dsp::pitch::hz_from_midi;
use crate::dsp::stiff_string::Pluck;
use crate::testing::*;

fn partials(settings: &str) -> Rig {
    Rig::mono(RATE, &format!("partials.on=on {settings}"))
}

fn string(midi: i32) -> Pluck {
    Pluck::new(hz_from_midi(midi.into()))
}

fn ring(pluck: Pluck, seconds: f64) -> Vec<f32> {
    pluck.render(seconds, RATE.into())
}
