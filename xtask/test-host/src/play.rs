//! A host that behaves: it opens a project's state, and plays a take through it.

use std::fs;

use crate::block::{Block, SAMPLES};
use crate::desktop::Desktop;
use crate::plugin::{Plugin, Variant};

const RATE: f64 = 48_000.0;

/// Takes are bare 32-bit floats in one channel, at 48 kHz.
fn read(take: &str) -> Vec<f32> {
    fs::read(take).unwrap().as_chunks().0.iter().copied().map(f32::from_le_bytes).collect()
}

fn started<P: Plugin>(state: &str) -> P {
    let plugin = P::new(Variant::Plain);
    plugin.load(&fs::read(state).unwrap());
    plugin.start_at(RATE, SAMPLES as i32);
    plugin
}

/// Returns the left channel.
fn play(plugin: &impl Plugin, input: &[f32; SAMPLES]) -> Vec<f32> {
    let mut block = Block::of(input);
    plugin.process(&mut block);
    block.left().to_vec()
}

/// Writes what it heard to `result`, and the state as the plugin saves it beside that.
pub fn render<P: Plugin>(state: &str, take: &str, result: &str) {
    let (plugin, take) = (started::<P>(state), read(take));
    let heard = take.as_chunks().0.iter().flat_map(|input| play(&plugin, input));
    fs::write(result, Vec::from_iter(heard.flat_map(f32::to_le_bytes))).unwrap();
    fs::write(format!("{result}.json"), plugin.save()).unwrap();
}

/// Keeps the editor open over the looping take, unheard, until the process is ended.
pub fn show<P: Plugin>(state: &str, take: &str) {
    let (desktop, plugin, take) = (Desktop::new(), started::<P>(state), read(take));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            for input in take.as_chunks().0.iter().cycle() {
                play(&plugin, input);
                std::thread::sleep(std::time::Duration::from_secs_f64(SAMPLES as f64 / RATE));
            }
        });
        desktop.open(&plugin);
        desktop.resize(desktop.editor_size());
        loop {
            plugin.idle().into_iter().for_each(|size| desktop.resize(size));
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    });
}
