//! One call of `process`, in neither format's terms.

use std::ptr::null_mut;

pub const SAMPLES: usize = 300;
pub const INPUT: f32 = 0.5;
/// What the outputs hold beforehand, and what must still follow their end.
const STALE: f32 = 9.0;
/// A bus with no array of channels.
pub const NULL_BUS: &str = "null";

#[derive(Clone, Copy)]
pub enum Event {
    Value {
        id: u32,
        sample: u32,
        value: f64,
    },
    /// CLAP only.
    Modulation {
        id: u32,
        amount: f64,
    },
    SysExWithoutBytes,
    /// It is counted, but cannot be fetched.
    Missing,
}

pub struct Bus {
    channels: Vec<Option<Vec<f32>>>,
    pointers: Option<Vec<*mut f32>>,
}

impl Bus {
    /// `shape` has an `x` for each channel and a `-` for each null pointer.
    fn new(shape: &str, value: f32) -> Self {
        let mut channels: Vec<_> = shape.chars().map(|mark| (mark == 'x').then(|| vec![value; 4 * SAMPLES])).collect();
        let pointers = channels.iter_mut().map(|channel| channel.as_mut().map_or(null_mut(), Vec::as_mut_ptr));
        Self { pointers: (shape != NULL_BUS).then(|| pointers.collect()), channels }
    }

    pub fn raw(&mut self) -> (*mut *mut f32, usize) {
        (self.pointers.as_mut().map_or(null_mut(), Vec::as_mut_ptr), self.channels.len())
    }
}

pub struct Block {
    pub inputs: Vec<Bus>,
    pub outputs: Vec<Bus>,
    pub events: Vec<Event>,
}

impl Block {
    pub fn new(inputs: &[&str], outputs: &[&str]) -> Self {
        let buses = |shapes: &[&str], value| shapes.iter().map(|shape| Bus::new(shape, value)).collect();
        Self { inputs: buses(inputs, INPUT), outputs: buses(outputs, STALE), events: Vec::new() }
    }

    pub fn stereo(events: &[Event]) -> Self {
        Self { events: events.to_vec(), ..Self::new(&["xx"], &["xx"]) }
    }

    /// In stereo, with these samples on both sides.
    pub fn of(samples: &[f32; SAMPLES]) -> Self {
        let mut block = Self::stereo(&[]);
        block.inputs[0].channels.iter_mut().flatten().for_each(|channel| channel[..SAMPLES].copy_from_slice(samples));
        block
    }

    pub fn left(&self) -> &[f32] {
        &self.outputs[0].channels[0].as_ref().unwrap()[..SAMPLES]
    }

    /// The last sample of an output channel.
    pub fn heard(&self, bus: usize, channel: usize) -> Option<f32> {
        Some(self.outputs.get(bus)?.channels.get(channel)?.as_ref()?[SAMPLES - 1])
    }

    #[track_caller]
    pub fn assert_audio_or_silence(&self) {
        for channel in self.outputs.iter().flat_map(|bus| bus.channels.iter().flatten()) {
            let (block, beyond) = channel.split_at(SAMPLES);
            assert!(block.iter().all(|sample| sample.abs() <= INPUT), "an output was left as it came");
            assert!(beyond.iter().all(|&sample| sample == STALE), "an output was written past its end");
        }
    }
}
