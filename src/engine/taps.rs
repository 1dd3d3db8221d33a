//! What the editor sees of the audio thread, and the sounds that it asks to have played. Nothing here locks, and
//! nothing is done while no one watches.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use atomic_float::AtomicF32;
use rtrb::{Consumer, Producer, RingBuffer};

use super::mailbox::{Receiver, Sender, mailbox};
use super::motion::SLOTS;
use crate::dsp::ramp::{Ramp, ease};
use crate::dsp::stage::MAX_BLOCK;
use crate::effects::space::Scene;
use crate::partials::{AUX_BUSES, MAX_VOICES, Reading};

/// Over a second at 192 kHz, so that a stalled window loses nothing.
const RING_FRAMES: usize = 1 << 18;

/// At 48 kHz, 5 ms.
const AUDITION_FADE_SAMPLES: f32 = 240.0;

/// One sample of the clean input, after its channel and level are set, and of the main output.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct TappedFrame {
    /// A mono track has the same on both sides.
    pub input: [f32; 2],
    /// The mean of the channels.
    pub output: f32,
}

/// The engine's state at the end of a block.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Snapshot {
    /// 0 until audio has run.
    pub rate: f32,
    pub bpm: f64,
    pub readings: [Option<Reading>; MAX_VOICES],
    /// `None` while the stage is off.
    pub gate_gain: Option<f32>,
    pub compressor_gain: Option<f32>,
    pub filter_cutoff_hz: Option<f32>,
    /// What the source of each of Motion's slots gives.
    pub motion_levels: [f32; SLOTS],
    pub space: Option<Scene>,
    /// Which aux outputs the host has given buffers to.
    pub live_auxes: [bool; AUX_BUSES],
}

#[derive(Debug, Default)]
struct Meters {
    input_peak: AtomicF32,
    output_peak: AtomicF32,
    lost_frames: AtomicUsize,
    /// Samples of the audition that remain.
    audition_left: AtomicUsize,
}

pub(crate) fn taps() -> (Taps, TapReader) {
    let (meters, (audio_in, audio_out)) = (Arc::new(Meters::default()), RingBuffer::new(RING_FRAMES));
    let (snapshot_in, snapshot_out) = triple_buffer::TripleBuffer::default().split();
    let (clip_in, clip_out) = mailbox();
    let taps = Taps {
        is_watched: false,
        live_auxes: Default::default(),
        meters: Arc::clone(&meters),
        audio: audio_in,
        snapshots: snapshot_in,
        frames: [TappedFrame::default(); MAX_BLOCK],
        clips: clip_out,
        played: 0,
        fade: Ramp::lasting(AUDITION_FADE_SAMPLES, 1.0),
    };
    (taps, TapReader { meters, audio: audio_out, snapshots: snapshot_out, clips: clip_in })
}

/// The audio thread's end.
pub(crate) struct Taps {
    pub is_watched: bool,
    pub live_auxes: [bool; AUX_BUSES],
    meters: Arc<Meters>,
    audio: Producer<TappedFrame>,
    snapshots: triple_buffer::Input<Snapshot>,
    frames: [TappedFrame; MAX_BLOCK],
    clips: Receiver<Vec<f32>>,
    played: usize,
    fade: Ramp,
}

impl Taps {
    pub(super) fn see_input(&mut self, channels: &[&mut [f32]]) {
        for (frame, (&left, &right)) in self.frames.iter_mut().zip(sides(channels)) {
            frame.input = [left, right];
        }
        self.meters.input_peak.fetch_max(peak(channels), Relaxed);
    }

    /// Follows `see_input` on the same block.
    pub(super) fn see_output(&mut self, channels: &[&mut [f32]]) {
        for (frame, (left, right)) in self.frames.iter_mut().zip(sides(channels)) {
            frame.output = 0.5 * (left + right);
        }
        self.meters.output_peak.fetch_max(peak(channels), Relaxed);
        let length = channels[0].len();
        match self.audio.write_chunk_uninit(length) {
            Ok(chunk) => drop(chunk.fill_from_iter(self.frames)),
            Err(_) => drop(self.meters.lost_frames.fetch_add(length, Relaxed)),
        }
    }

    pub(super) fn publish(&mut self, snapshot: Snapshot) {
        self.snapshots.write(Snapshot { live_auxes: self.live_auxes, ..snapshot });
    }

    /// A clip must not play on into an export, or at another rate.
    pub(super) fn stop_audition(&mut self) {
        self.clips.receive();
        self.fade.jump(0.0);
        self.meters.audition_left.store(0, Relaxed);
    }

    /// Adds the clip that is being auditioned. It fades out before the next one starts, and when the editor closes.
    pub(super) fn play_audition(&mut self, channels: &mut [&mut [f32]]) {
        if self.fade.rests_at(0.0) {
            if !self.is_watched || self.clips.receive().is_none() {
                return;
            }
            self.played = 0;
            self.fade.jump(1.0);
        } else if self.clips.has_news() || !self.is_watched {
            self.fade.set(0.0);
        }
        let rest = self.clips.current().get(self.played..).unwrap_or_default();
        let length = channels[0].len().min(rest.len());
        for (index, sample) in rest[..length].iter().enumerate() {
            let faded = sample * ease(self.fade.next());
            channels.iter_mut().for_each(|channel| channel[index] += faded);
        }
        self.played += length;
        if length == rest.len() {
            self.fade.jump(0.0);
        }
        self.meters.audition_left.store(if self.fade.rests_at(0.0) { 0 } else { rest.len() - length }, Relaxed);
    }
}

fn sides<'a>(channels: &'a [&mut [f32]]) -> impl Iterator<Item = (&'a f32, &'a f32)> {
    channels[0].iter().zip(channels[channels.len() - 1].iter())
}

fn peak(channels: &[&mut [f32]]) -> f32 {
    sides(channels).map(|(left, right)| left.abs().max(right.abs())).fold(0.0, f32::max)
}

/// The editor's end.
pub(crate) struct TapReader {
    meters: Arc<Meters>,
    audio: Consumer<TappedFrame>,
    snapshots: triple_buffer::Output<Snapshot>,
    clips: Sender<Vec<f32>>,
}

impl TapReader {
    pub(crate) fn snapshot(&mut self) -> &Snapshot {
        self.snapshots.read()
    }

    /// The input's and the output's peak since the last call.
    pub(crate) fn take_peaks(&self) -> (f32, f32) {
        (self.meters.input_peak.swap(0.0, Relaxed), self.meters.output_peak.swap(0.0, Relaxed))
    }

    /// Appends the audio since the last call. Returns how many frames were lost because the ring was full.
    pub(crate) fn take_audio(&mut self, frames: &mut Vec<TappedFrame>) -> usize {
        frames.extend(self.audio.read_chunk(self.audio.slots()).into_iter().flatten());
        self.meters.lost_frames.swap(0, Relaxed)
    }

    /// Plays a clip at the engine's rate through the main output, in place of the last. An empty one stops it.
    pub(crate) fn audition(&mut self, clip: Vec<f32>) {
        self.clips.send(clip);
    }

    pub(crate) fn audition_samples_left(&self) -> usize {
        self.meters.audition_left.load(Relaxed)
    }
}
