//! Follows several notes at once, in one loop.
//!
//! `allocation` gives each note a `voice`, and `crowding` makes room for their resonators. `disturbance` guards the
//! notes that ring against the next pluck, and against the hand that stops them.

mod allocation;
mod crowding;
mod disturbance;
mod voice;

use fearless_simd::dispatch;

use super::lanes::{TICK, mean_power};
use super::note::Note;
use super::resonators::{self, Frame};
use super::settings::MAX_VOICES;
use super::shape::Shape;
use crate::dsp::stage::Format;
pub(super) use allocation::LoneNote;
use crowding::Crowding;
use disturbance::Disturbance;
use voice::Voice;

/// Voices that are on their way out take room too.
const SLOTS: usize = MAX_VOICES + 4;

/// How often the room between the partials is measured, while no note starts or ends.
const SURVEY_SECONDS: f32 = 0.008;

pub(super) struct Chord {
    format: Format,
    voices: Vec<Voice>,
    /// κ, for each note alone.
    width: f32,
    /// The pitch of the lone note once it has been taken up, or 0.
    lone_hz: f32,
    /// The loop's error during the running tick, by channel.
    errors: [[f32; TICK]; 2],
    disturbance: Disturbance,
    crowding: Crowding,
    ticks_to_survey: usize,
}

impl Chord {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            voices: Vec::with_capacity(SLOTS),
            width: 2.0,
            lone_hz: 0.0,
            errors: [[0.0; TICK]; 2],
            disturbance: Disturbance::default(),
            crowding: Crowding::new(format),
            ticks_to_survey: 0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.voices.clear();
        (self.lone_hz, self.disturbance, self.ticks_to_survey) = (0.0, Disturbance::default(), 0);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.voices.is_empty()
    }

    /// Those that have not been released.
    pub(super) fn notes(&self) -> impl Iterator<Item = &Note> + Clone {
        self.voices.iter().filter(|voice| voice.is_held).map(|voice| &voice.note)
    }

    /// Each voice's, and whether it is still held.
    pub(super) fn all_notes_mut(&mut self) -> impl Iterator<Item = (&mut Note, bool)> {
        self.voices.iter_mut().map(|voice| (&mut voice.note, voice.is_held))
    }

    pub(super) fn has_several_named_notes(&self) -> bool {
        self.voices.iter().filter(|voice| voice.is_held && voice.is_confirmed).count() > 1
    }

    /// Takes in a piece of the running tick, and adds the partials that are heard to `frames`.
    pub(super) fn split(&mut self, channel: usize, offset: usize, input: &[f32], frames: &mut [Frame]) {
        let (voices, errors) = (&mut self.voices[..], &mut self.errors[channel][offset..offset + input.len()]);
        errors.copy_from_slice(input);
        if !voices.is_empty() {
            dispatch!(self.format.simd, simd => resonators::split(simd, voices, (channel, offset), errors, frames));
        }
    }

    /// Learns from the tick that has just been taken in.
    pub(super) fn finish_tick(&mut self, input_power: f32, width: f32) {
        let (mut held_power, mut lowest_pitch) = (0.0, f32::MAX);
        for Voice { note, .. } in self.voices.iter().filter(|voice| voice.note.is_heard()) {
            held_power += 0.5 * note.fit.total_power * note.fade();
            lowest_pitch = lowest_pitch.min(note.fit.pitch);
        }
        let was_plucked = self.disturbance.is_plucked();
        self.disturbance.watch_for_pluck(input_power, mean_power(&self.errors), self.format.rate);
        self.disturbance.watch_for_damping(input_power, held_power, lowest_pitch, self.format.rate);
        if self.disturbance.is_plucked() != was_plucked {
            self.ticks_to_survey = 0;
        }
        self.width = width;
        for voice in self.voices.iter_mut().filter(|voice| !voice.is_draining()) {
            voice.note.width = width;
            voice.note.finish_tick(voice.is_held && !(self.disturbance.is_plucked() && voice.is_settled()));
        }
    }

    /// Sets what is heard during the next tick, which `level` scales.
    pub(super) fn prepare_tick(&mut self, level: f32, shape: &Shape) {
        let count = self.voices.len();
        self.voices.retain(|voice| !voice.is_drained());
        if self.ticks_to_survey == 0 || self.voices.len() != count {
            self.crowding.survey(&mut self.voices, self.disturbance.is_plucked());
            self.ticks_to_survey = self.format.samples(SURVEY_SECONDS).div_ceil(TICK);
        }
        self.ticks_to_survey -= 1;
        self.crowding.share_lines(&mut self.voices);

        // The more notes there are, the more they mask.
        let power: f32 = self.notes().map(|note| note.fit.total_power).sum();
        let faintest = shape.faintest_share * power * self.notes().count() as f32;
        for voice in &mut self.voices {
            let (groups, was_draining) = (voice.note.resonators.groups, voice.is_draining());
            voice.prepare_tick(self.format.rate, level * self.disturbance.level(), faintest, shape);
            if voice.note.resonators.groups > groups || voice.is_draining() != was_draining {
                self.ticks_to_survey = self.ticks_to_survey.min(2);
            }
        }
    }
}
