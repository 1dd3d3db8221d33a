//! Bloom and Sustain: how each note's partials rise and fall.
//!
//! An `envelope` belongs to a pitch and not to a voice, so it outlasts a moment in which the bank loses the note.
//! `touch` tells it when the string is plucked again or damped, and `sustainer` adds what Sustain keeps.

mod envelope;
mod sustainer;
mod touch;

use fearless_simd::{dispatch, f32x8, prelude::*};

use super::lanes::{GROUPS, Lanes, TICK};
use super::note::Note;
use super::resonators::Frame;
use super::settings::{MAX_VOICES, PartialsSettings};
use super::shape::Shape;
use crate::dsp::stage::Format;
use envelope::{Envelope, RELEASE_SECONDS};

/// Envelopes that are being released take room too.
const SLOTS: usize = 2 * MAX_VOICES;

/// After both controls have returned to 0, the gains get so long to follow, before all work stops.
const RETURN_SECONDS: f32 = 0.2;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Controls {
    sustain: f32,
    bloom_seconds: f32,
}

pub(super) struct Envelopes {
    format: Format,
    controls: Controls,
    /// It stays full while a control is in use.
    seconds_to_rest: f32,
    envelopes: Vec<Envelope>,
}

impl Envelopes {
    pub(super) fn new(format: Format) -> Self {
        Self { format, controls: Controls::default(), seconds_to_rest: 0.0, envelopes: Vec::with_capacity(SLOTS) }
    }

    pub(super) fn configure(&mut self, settings: &PartialsSettings) {
        self.controls = Controls { sustain: settings.sustain, bloom_seconds: settings.bloom_seconds };
    }

    pub(super) fn reset(&mut self) {
        self.envelopes.clear();
        self.seconds_to_rest = 0.0;
    }

    pub(super) fn is_resting(&self) -> bool {
        self.controls == Controls::default() && self.seconds_to_rest <= 0.0
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        if self.controls.sustain > 0.0 { RELEASE_SECONDS } else { 0.0 }
    }

    /// What Sustain makes of the amplitudes of a group of this note's partials.
    #[inline(always)]
    pub(super) fn sustained<S: Simd>(&self, simd: S, note: &Note, group: usize, played: f32x8<S>) -> f32x8<S> {
        match self.envelopes.iter().find(|envelope| envelope.is_of(note)) {
            Some(envelope) => envelope.sustained(simd, group, played),
            None => played,
        }
    }

    /// Sets each note's `envelope` for the next tick. `notes` includes those that are fading out.
    pub(super) fn prepare_tick<'a>(&mut self, notes: impl Iterator<Item = (&'a mut Note, bool)>, shape: &Shape) {
        let (format, controls, seconds) = (self.format, self.controls, TICK as f32 / self.format.rate);
        self.seconds_to_rest =
            if controls == Controls::default() { self.seconds_to_rest - seconds } else { RETURN_SECONDS };
        if self.is_resting() {
            notes.for_each(|(note, _)| note.envelope = [Lanes::ONE; GROUPS]);
            return self.envelopes.clear();
        }
        self.envelopes.retain(|envelope| !envelope.is_released());
        for (note, _) in notes.filter(|(note, is_held)| *is_held && note.is_heard()) {
            let known = self.envelopes.iter().position(|envelope| !envelope.has_note && envelope.is_of(note));
            let envelope = match known {
                Some(place) => &mut self.envelopes[place],
                None if self.envelopes.len() < SLOTS => self.envelopes.push_mut(Envelope::new(note, format.rate)),
                None => continue,
            };
            dispatch!(format.simd, simd => envelope.follow(simd, note, controls));
        }
        for envelope in &mut self.envelopes {
            dispatch!(format.simd, simd => envelope.prepare_tick(simd, shape));
        }
    }

    pub(super) fn play(&mut self, offset: usize, length: usize, frames: &mut [[Frame; TICK]]) {
        for sustainer in self.envelopes.iter_mut().filter_map(|envelope| envelope.sustainer.as_mut()) {
            dispatch!(self.format.simd, simd => sustainer.oscillators.play(simd, offset, length, frames));
        }
    }
}
