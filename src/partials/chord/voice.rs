//! One note of a chord, from its start until it has left the loop.

use crate::dsp::pitch::midi_from_hz;
use crate::dsp::ramp::ease;
use crate::partials::lanes::{GROUPS, Lanes, TICK, WIDTH, speed_per_tick};
use crate::partials::note::{Clearance, DRAIN_SECONDS, Note};
use crate::partials::resonators::Resonators;
use crate::partials::shape::Shape;

const FADE_IN_SECONDS: f32 = 0.008;
const FADE_OUT_SECONDS: f32 = 0.01;
const GLIDE_SECONDS: f32 = 0.002;
/// New resonators ring for so long as they open, which the upper partials would not mask.
const OPENING_SECONDS: f32 = 0.012;
/// In time constants of the drain: 60 dB.
const DRAINED_AFTER: f32 = 7.0;

/// For so long after its pluck, a note is still finding its partials.
const SETTLING_SECONDS: f32 = 0.04;
/// A pluck puts the partials up to here in the loop. Higher ones follow if these hold anything.
const PLUCKED_BAND_HZ: f32 = 3_500.0;

pub(super) struct Voice {
    pub note: Note,
    /// What the note's clearances glide to. A jump in a resonator's width would click.
    pub granted: [Clearance; GROUPS],
    /// The MIDI key that asked for it, if one did.
    pub key: Option<u8>,
    /// Once this is false, it fades out and leaves the loop.
    pub is_held: bool,
    /// Whether the listener has named it. Until then it stands on the word of the tracker or a key.
    pub is_confirmed: bool,
    /// Its amplitude as a share of all the notes', as the listener hears it.
    pub strength: f32,
    /// For how long the listener has not heard it.
    pub seconds_unheard: f32,
    seconds_since_pluck: f32,
    fade: f32,
    drained_seconds: f32,
}

impl Voice {
    pub(super) fn new(mut note: Note, rate: f32) -> Self {
        let filled_groups = if note.age > 0.0 { note.resonators.groups } else { 0 };
        note.clearances[filled_groups..].fill(Clearance::CLOSED);
        let mut voice = Self {
            granted: note.clearances,
            note,
            key: None,
            is_held: true,
            is_confirmed: false,
            strength: 0.5,
            seconds_unheard: 0.0,
            seconds_since_pluck: f32::MAX,
            fade: 0.0,
            drained_seconds: 0.0,
        };
        voice.pluck();
        voice.note.retune();
        voice.note.hold_back_upper_groups(OPENING_SECONDS * rate);
        voice
    }

    pub(super) fn midi(&self) -> f32 {
        midi_from_hz(self.note.hz().into()) as f32
    }

    /// The listener reports one pluck for several frames.
    pub(super) fn pluck(&mut self) {
        if self.seconds_since_pluck > 1.5 * SETTLING_SECONDS {
            self.seconds_since_pluck = 0.0;
            self.note.extend((PLUCKED_BAND_HZ / (self.note.hz() * WIDTH as f32)).ceil() as usize);
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.seconds_since_pluck > SETTLING_SECONDS
    }

    /// It has faded out, and cannot come back.
    pub(super) fn is_draining(&self) -> bool {
        self.drained_seconds > 0.0
    }

    pub(super) fn is_drained(&self) -> bool {
        self.drained_seconds > DRAINED_AFTER * DRAIN_SECONDS
    }

    /// `level` scales what is heard, and upper partials under `faintest` power are left out.
    pub(super) fn prepare_tick(&mut self, rate: f32, level: f32, faintest: f32, shape: &Shape) {
        let seconds = TICK as f32 / rate;
        self.seconds_since_pluck += seconds;
        if !self.is_held && !self.note.is_heard() {
            if !self.is_draining() {
                self.note.drain();
            }
            self.drained_seconds += seconds;
            return;
        }
        let is_wanted = self.is_held && self.note.is_played(self.fade > 0.0);
        let step = if is_wanted { seconds / FADE_IN_SECONDS } else { -seconds / FADE_OUT_SECONDS };
        self.fade = (self.fade + step).clamp(0.0, 1.0);
        self.glide(speed_per_tick(GLIDE_SECONDS * rate));
        self.note.fit_band(faintest);
        self.note.prepare_tick(ease(self.fade) * level, shape);
    }

    fn glide(&mut self, speed: f32) {
        let groups = self.note.resonators.groups.min(GROUPS);
        for (clearance, granted) in self.note.clearances[..groups].iter_mut().zip(&self.granted) {
            let approach = |from: Lanes, to: Lanes| {
                Lanes(std::array::from_fn(|lane| from.0[lane] + speed * (to.0[lane] - from.0[lane])))
            };
            let (widest, share) =
                (approach(clearance.widest, granted.widest), approach(clearance.share, granted.share));
            *clearance = Clearance { widest, share, ..*granted };
        }
        if let Some((next, granted)) = self.note.clearances.get_mut(groups).zip(self.granted.get_mut(groups)) {
            (*next, *granted) = (Clearance::CLOSED, Clearance::CLOSED);
        }
    }
}

impl AsMut<Resonators> for Voice {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut Resonators {
        &mut self.note.resonators
    }
}
