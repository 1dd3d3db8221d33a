//! What the cases do to a plugin of either format. Nothing here keeps them to the rules.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::block::{Block, Event};
use crate::desktop::Frame;

/// Width and height in pixels.
pub type Size = (u32, u32);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Variant {
    Multi,
    Plain,
}

pub trait Plugin: Sync + Sized {
    fn new(variant: Variant) -> Self;
    /// Returns whether it was accepted.
    fn choose_mono(&self) -> bool;
    fn start_at(&self, rate: f64, largest_block: i32);
    fn stop(&self);
    fn process(&self, block: &mut Block);
    fn tail(&self) -> u32;
    fn param_count(&self) -> u32;
    /// The ID and the name.
    fn param(&self, index: u32) -> Option<(u32, String)>;
    fn value(&self, id: u32) -> f64;
    fn text(&self, id: u32, value: f64) -> Option<String>;
    /// JSON.
    fn save(&self) -> Vec<u8>;
    fn load(&self, state: &[u8]);

    /// Comes before `attach`, and returns the size for the frame.
    fn create_editor(&self) -> Size;
    fn attach(&self, frame: Frame) -> bool;
    fn close_editor(&self);
    fn set_size(&self, size: Size);
    fn set_scale(&self, scale: f64);
    /// Returns a size that the plugin has asked for and been granted.
    fn serve(&self) -> Option<Size>;

    /// One turn of the main thread's loop. It returns what `serve` does.
    fn idle(&self) -> Option<Size> {
        #[cfg(windows)]
        crate::desktop::take_messages();
        self.serve()
    }

    /// The blocks that follow are longer than it announces.
    fn start(&self) {
        self.start_at(48_000.0, 64);
    }

    fn id_of(&self, name: &str) -> u32 {
        (0..self.param_count()).filter_map(|index| self.param(index)).find(|param| param.1 == name).unwrap().0
    }

    fn play(&self, events: &[Event]) -> Block {
        let mut block = Block::stereo(events);
        self.process(&mut block);
        block
    }

    /// All else returns to its default.
    fn load_level(&self, db: f32, editor_size: &str) {
        let state = json!({"params": {"output.level": {"f32": db}}, "fields": {"editor.size": editor_size}});
        self.load(state.to_string().as_bytes());
    }

    fn saved(&self) -> Value {
        serde_json::from_slice(&self.save()).unwrap()
    }

    fn saved_level(&self) -> f64 {
        self.saved()["params"]["output.level"]["f32"].as_f64().unwrap()
    }

    /// The limit is generous, since only a failure waits for it.
    #[track_caller]
    fn wait_until(&self, what: &str, mut has_happened: impl FnMut(Option<Size>) -> bool) {
        let start = Instant::now();
        while !has_happened(self.idle()) {
            assert!(start.elapsed() < Duration::from_secs(30), "it never happened that {what}");
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    fn idle_for(&self, seconds: f32) {
        let start = Instant::now();
        self.wait_until("time passed", |_| start.elapsed().as_secs_f32() > seconds);
    }
}

pub fn path_from(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} must name the bundle")).into()
}

/// The library stays loaded.
pub fn symbol<T: Copy>(library: PathBuf, name: &[u8]) -> T {
    unsafe { *Box::leak(Box::new(libloading::Library::new(library).unwrap())).get(name).unwrap() }
}
