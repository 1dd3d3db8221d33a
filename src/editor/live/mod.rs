//! What the instance sounds like now: levels, spectra and the notes being played.

mod recorder;
mod spectrum;
mod tuner;

use std::collections::VecDeque;

pub(super) use recorder::{Heard, Recorder};
pub(super) use spectrum::Spectrum;
use tuner::Tuner;

use crate::dsp::level::db_from_gain;
use crate::dsp::offset::Offset;
use crate::engine::{Settings, Snapshot, TapReader, TappedFrame};
use crate::partials::Reading;

/// The peak level of a firmly played note that the stages and presets are voiced for.
pub(super) const EXPECTED_PEAK_DB: f32 = -11.0;
pub(super) const SILENT_DB: f32 = -100.0;
pub(super) const HISTORY_SECONDS: f32 = 5.0;
pub(super) const MOMENT_SECONDS: f32 = 0.02;

const METER_FALL_DB_A_SECOND: f32 = 30.0;
/// With no audio for this long, the host has stopped.
const STALL_SECONDS: f64 = 0.8;
/// What pictures assume until audio has run.
const USUAL_RATE: f32 = 48_000.0;
const USUAL_BPM: f64 = 120.0;

/// A step of the scrolling pictures.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub input_db: f32,
    pub gate_db: f32,
    pub compressor_db: f32,
}

pub(super) struct Live {
    pub taps: TapReader,
    pub snapshot: Snapshot,
    /// The audio since the last frame, with any DC offset taken out of the input.
    pub fresh: Vec<TappedFrame>,
    offsets: [Offset; 2],
    /// Counts the times that the audio was broken off: by a stall, a new rate or a closed window.
    pub breaks: u64,
    pub is_running: bool,
    /// Falling peaks.
    pub input_db: f32,
    pub output_db: f32,
    pub input: Spectrum,
    pub output: Spectrum,
    /// The newest is first.
    pub history: VecDeque<Moment>,
    /// The peak and the length of the moment that is being gathered.
    gathered: (f32, usize),
    pub tuner: Tuner,
    last_frame: f64,
    last_audio: f64,
}

impl Live {
    pub(super) fn new(taps: TapReader) -> Self {
        Self {
            taps,
            snapshot: Snapshot::default(),
            fresh: Vec::new(),
            offsets: [Offset::new(USUAL_RATE); 2],
            breaks: 0,
            is_running: false,
            input_db: SILENT_DB,
            output_db: SILENT_DB,
            input: Spectrum::default(),
            output: Spectrum::default(),
            history: VecDeque::new(),
            gathered: (0.0, 0),
            tuner: Tuner::default(),
            last_frame: 0.0,
            last_audio: f64::NEG_INFINITY,
        }
    }

    /// Forgets what an earlier window left unread.
    pub(super) fn restart(&mut self) {
        self.taps.take_audio(&mut Vec::new());
        self.taps.take_peaks();
        self.taps.audition(Vec::new());
        self.breaks += 1;
        (self.last_frame, self.last_audio) = (0.0, f64::NEG_INFINITY);
    }

    pub(super) fn listen(&mut self, now: f64, settings: &Settings) {
        let elapsed = (now - std::mem::replace(&mut self.last_frame, now)).max(0.0) as f32;
        self.fresh.clear();
        let lost = self.taps.take_audio(&mut self.fresh);
        let before = std::mem::replace(&mut self.snapshot, *self.taps.snapshot());
        self.breaks += u64::from(lost > 0 || (before.rate != 0.0 && before.rate != self.snapshot.rate));
        if before.rate != self.snapshot.rate {
            self.offsets = [Offset::new(self.rate()); 2];
        }
        for frame in &mut self.fresh {
            frame.input = [0, 1].map(|side| self.offsets[side].remove(frame.input[side]));
        }
        if !self.fresh.is_empty() {
            self.last_audio = now;
        }
        self.is_running = now - self.last_audio < STALL_SECONDS;

        let (input, output) = self.taps.take_peaks();
        for (shown, peak) in [(&mut self.input_db, input), (&mut self.output_db, output)] {
            *shown = (*shown - METER_FALL_DB_A_SECOND * elapsed).max(db_from_gain(peak)).max(SILENT_DB);
        }
        let rate = self.rate();
        let mono: Vec<f32> = self.fresh.iter().map(|frame| 0.5 * (frame.input[0] + frame.input[1])).collect();
        if self.is_running {
            self.input.push(mono.iter().copied(), rate);
            self.output.push(self.fresh.iter().map(|frame| frame.output), rate);
            self.tuner.listen(mono, rate, &settings.partials);
            self.remember();
        } else {
            (self.input, self.output, self.tuner) = Default::default();
        }
    }

    fn remember(&mut self) {
        let length = (MOMENT_SECONDS * self.rate()) as usize;
        let [gate_db, compressor_db] = [self.snapshot.gate_gain, self.snapshot.compressor_gain]
            .map(|gain| db_from_gain(gain.unwrap_or(1.0)).max(SILENT_DB));
        for frame in &self.fresh {
            self.gathered = (self.gathered.0.max(frame.input[0].abs()).max(frame.input[1].abs()), self.gathered.1 + 1);
            if self.gathered.1 >= length {
                let input_db = db_from_gain(std::mem::take(&mut self.gathered).0).max(SILENT_DB);
                self.history.push_front(Moment { input_db, gate_db, compressor_db });
            }
        }
        self.history.truncate((HISTORY_SECONDS / MOMENT_SECONDS) as usize + 1);
    }

    pub(super) fn rate(&self) -> f32 {
        if self.snapshot.rate > 0.0 { self.snapshot.rate } else { USUAL_RATE }
    }

    pub(super) fn bpm(&self) -> f64 {
        if self.snapshot.bpm > 0.0 { self.snapshot.bpm } else { USUAL_BPM }
    }

    /// The input's peak level, or that of a typical note while nothing is played.
    pub(super) fn playing_db(&self) -> f32 {
        const AUDIBLE_DB: f32 = -50.0;
        if self.input_db > AUDIBLE_DB { self.input_db } else { EXPECTED_PEAK_DB }
    }

    pub(super) fn is_sounding(&self) -> bool {
        self.input_db.max(self.output_db) > SILENT_DB
    }

    /// The notes that the Partials stage is splitting, from the lowest up. While it is off, the tuner's note stands in.
    pub(super) fn readings(&self, is_stage_on: bool) -> Vec<Reading> {
        let all = if is_stage_on { &self.snapshot.readings[..] } else { std::slice::from_ref(&self.tuner.reading) };
        Reading::heard(all.iter().flatten().copied().filter(|_| self.is_running))
    }
}
