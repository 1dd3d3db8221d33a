//! Notices each new note. A jump in level tells of most within a few milliseconds. The listener adds, a little later,
//! those that bring none: a hammer-on, or one string among others that ring.

use crate::dsp::stage::Format;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};
use crate::listener::HeardNote;

/// The whole sound, and its treble, which has died down by the time of the next pluck.
const BAND_EDGES_HZ: [f32; 2] = [40.0, 1_200.0];

/// Each slice's peaks are held against those of the slices before it, which span a cycle of the lowest note. The
/// latest few are left out, since they may hold the start of the same attack.
const SLICE_SECONDS: f32 = 0.002;
const SLICES: usize = 20;
const ATTACK_SLICES: usize = 2;

/// The product of the two bands' rises: 2.5 dB in both, or 5 dB in one.
const JUMP: f32 = 1.78;
/// Rises count from −54 dBFS, over hum and hiss, and from 34 dB under the whole sound.
const FLOOR: f32 = 2e-3;
const FLOOR_SHARE: f32 = 0.02;

/// For so long after an onset, another jump or the listener's word is taken to mean the same note.
const SAME_JUMP_SECONDS: f32 = 0.05;
const SAME_NOTE_SECONDS: f32 = 0.09;

const HEARD: f32 = 0.65;
const PLUCKED: f32 = 0.5;

pub(super) struct Onsets {
    bands: [(Tuning, Svf); 2],
    slice_samples: usize,
    slice_seconds: f32,
    /// Of the running slice.
    samples: usize,
    peaks: [f32; 2],
    /// The newest is first.
    earlier: [[f32; 2]; SLICES],
    seconds_since: f32,
}

impl Onsets {
    pub(super) fn new(format: Format) -> Self {
        let slice_samples = format.samples(SLICE_SECONDS);
        let high_pass = |hz: f32| Tuning::new(hz.min(0.25 * format.rate), BUTTERWORTH_Q, format.rate);
        Self {
            bands: BAND_EDGES_HZ.map(|hz| (high_pass(hz), Svf::default())),
            slice_samples,
            slice_seconds: slice_samples as f32 / format.rate,
            samples: 0,
            peaks: [0.0; 2],
            earlier: [[0.0; 2]; SLICES],
            seconds_since: f32::INFINITY,
        }
    }

    pub(super) fn seconds_since(&self) -> f32 {
        self.seconds_since
    }

    #[inline]
    pub(super) fn listen(&mut self, sample: f32) {
        for ((tuning, filter), peak) in self.bands.iter_mut().zip(&mut self.peaks) {
            *peak = peak.max(filter.process(tuning, sample).high.abs());
        }
        self.samples += 1;
        if self.samples == self.slice_samples {
            self.finish_slice();
        }
    }

    pub(super) fn hear(&mut self, notes: &[HeardNote]) {
        let is_plucked = |note: &HeardNote| note.sounding > HEARD && note.plucked > PLUCKED;
        if self.seconds_since > SAME_NOTE_SECONDS && notes.iter().any(is_plucked) {
            self.seconds_since = 0.0;
        }
    }

    fn finish_slice(&mut self) {
        let highest = |band: usize| self.earlier[ATTACK_SLICES..].iter().map(|peaks| peaks[band]).fold(0.0, f32::max);
        let before = [0, 1].map(highest);
        let floor = FLOOR + FLOOR_SHARE * before[0];
        let rise = |band: usize| ((self.peaks[band] + floor) / (before[band] + floor)).max(1.0);
        self.seconds_since += self.slice_seconds;
        if self.seconds_since > SAME_JUMP_SECONDS && rise(0) * rise(1) > JUMP {
            self.seconds_since = 0.0;
        }
        self.earlier.rotate_right(1);
        (self.earlier[0], self.samples) = (std::mem::take(&mut self.peaks), 0);
    }
}
