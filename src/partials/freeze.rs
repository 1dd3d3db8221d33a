//! Holds the sounding notes as oscillators, while the player goes on over them.

use fearless_simd::{dispatch, prelude::*};

use super::envelopes::Envelopes;
use super::lanes::{GROUPS, TICK};
use super::note::Note;
use super::oscillators::Oscillators;
use super::resonators::Frame;
use super::settings::{MAX_VOICES, PartialsSettings};
use super::shape::Shape;
use crate::dsp::ramp::ease;
use crate::dsp::stage::Format;

/// Bloom can make it longer.
const FADE_IN_SECONDS: f32 = 0.06;
const FADE_OUT_SECONDS: f32 = 0.25;

/// The notes are taken once the newest has rung for the first time, so that a strum is whole and its attack is over.
/// Fast playing never gets there, and is taken after the second.
const SETTLED_SECONDS: f32 = 0.12;
const LONGEST_WAIT_SECONDS: f32 = 0.4;

/// A new chord can be taken while the last one fades.
const SLOTS: usize = 2 * MAX_VOICES;

struct FrozenNote {
    oscillators: Oscillators,
    is_held: bool,
    /// It falls to just under 0, which leaves a tick to arrive at silence.
    fade: f32,
}

pub(super) struct Freeze {
    format: Format,
    is_on: bool,
    fade_in_seconds: f32,
    /// From the switch until there are notes to hold: for how long some have sounded.
    waited_seconds: Option<f32>,
    notes: Vec<FrozenNote>,
}

impl Freeze {
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            is_on: false,
            fade_in_seconds: FADE_IN_SECONDS,
            waited_seconds: None,
            notes: Vec::with_capacity(SLOTS),
        }
    }

    pub(super) fn configure(&mut self, settings: &PartialsSettings) {
        let is_on = settings.freeze;
        self.fade_in_seconds = FADE_IN_SECONDS.max(settings.bloom_seconds);
        if std::mem::replace(&mut self.is_on, is_on) != is_on {
            self.thaw();
            self.waited_seconds = is_on.then_some(0.0);
        }
    }

    pub(super) fn reset(&mut self) {
        self.notes.clear();
        self.waited_seconds = self.is_on.then_some(0.0);
    }

    /// Lets go of the notes, and takes no others until it is switched on anew.
    pub(super) fn thaw(&mut self) {
        self.notes.iter_mut().for_each(|note| note.is_held = false);
        self.waited_seconds = None;
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.waited_seconds.is_some()
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        match self.notes.last() {
            Some(note) if note.is_held => f32::INFINITY,
            Some(_) => FADE_OUT_SECONDS,
            None => 0.0,
        }
    }

    /// Takes the notes, if it is waiting and their moment has come.
    pub(super) fn watch<'a>(&mut self, notes: impl Iterator<Item = &'a Note> + Clone, envelopes: &Envelopes) {
        let (notes, rate) = (notes.filter(|note| note.fade() > 0.5), self.format.rate);
        let Some(waited) = &mut self.waited_seconds else { return };
        let Some(newest_age) = notes.clone().map(|note| note.heard_age).reduce(f32::min) else {
            *waited = 0.0;
            return;
        };
        *waited += TICK as f32 / rate;
        let is_ripe = newest_age > SETTLED_SECONDS * rate || *waited > LONGEST_WAIT_SECONDS;
        if is_ripe && self.notes.len() + notes.clone().count() <= SLOTS {
            self.waited_seconds = None;
            for note in notes {
                let oscillators = dispatch!(self.format.simd, simd => copy_of(simd, note, envelopes));
                self.notes.push(FrozenNote { oscillators, is_held: true, fade: 0.0 });
            }
        }
    }

    pub(super) fn prepare_tick(&mut self, shape: &Shape) {
        let seconds = TICK as f32 / self.format.rate;
        self.notes.retain(|note| note.fade >= 0.0);
        for note in &mut self.notes {
            let step = if note.is_held { seconds / self.fade_in_seconds } else { -seconds / FADE_OUT_SECONDS };
            note.fade = (note.fade + step).min(1.0);
            dispatch!(self.format.simd, simd => note.oscillators.prepare_tick(simd, ease(note.fade.max(0.0)), shape));
        }
    }

    pub(super) fn play(&mut self, offset: usize, length: usize, frames: &mut [[Frame; TICK]]) {
        for note in &mut self.notes {
            dispatch!(self.format.simd, simd => note.oscillators.play(simd, offset, length, frames));
        }
    }
}

/// As loud as the note is heard once it has bloomed, and a quarter turn from it, so that the two neither double nor cancel.
#[inline(always)]
fn copy_of<S: Simd>(simd: S, note: &Note, envelopes: &Envelopes) -> Oscillators {
    let mut copy = Oscillators::default();
    copy.tune_to(note);
    for group in 0..copy.groups.min(GROUPS) {
        let played = note.fit.power[group].get(simd).sqrt() * note.purity(simd, group);
        let size = envelopes.sustained(simd, note, group, played);
        for (amplitudes, (re, im)) in copy.amplitudes.iter_mut().zip(note.phases(simd, group)) {
            amplitudes[group].re.set(-im * size);
            amplitudes[group].im.set(re * size);
        }
    }
    copy
}
