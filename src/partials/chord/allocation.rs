//! Starts and releases voices, on the word of the listener, the one-note follower or the MIDI keys.

use super::voice::Voice;
use super::{Chord, SLOTS};
use crate::dsp::pitch::hz_from_midi;
use crate::listener::{FRAME_SECONDS, HeardNote};
use crate::partials::note::{Note, is_same_note};
use crate::partials::proposal::Proposal;
use crate::partials::settings::PitchRange;

/// A note starts when the listener gives it the first probability, and ends under the second.
const HEARD: f32 = 0.65;
const STILL_HEARD: f32 = 0.3;
const PLUCKED: f32 = 0.5;

/// A voice that the follower has started is given so long for the listener to name it.
const GRACE_SECONDS: f32 = 0.035;

/// A voice this near to a heard note is that note. It is more than half a semitone, so that a bend keeps its voice.
const SAME_NOTE_SEMITONES: f32 = 0.7;

/// A crowded voice can drift off its string. In each frame it is pulled back by this share of what exceeds the slack.
const PITCH_PULL: f32 = 0.3;
const PITCH_SLACK_SEMITONES: f32 = 0.15;

/// The share of the way that a voice's strength moves in a frame.
const STRENGTH_SPEED: f32 = 0.3;
/// With every voice in use, a new note takes the weakest if it is so many times stronger.
const STEALING_STRENGTH: f32 = 1.5;

/// The follower is believed while its mismatch is under this.
const LONE_MISMATCH: f32 = 0.07;

/// The note that the one-note follower is locked on.
#[derive(Clone, Copy)]
pub(in crate::partials) struct LoneNote<'a> {
    pub note: &'a Note,
    pub mismatch: f32,
}

impl Chord {
    /// Tells each voice what the listener makes of it.
    pub(in crate::partials) fn hear(&mut self, heard: &[HeardNote], lone: Option<LoneNote>) {
        let pitches = self.pitches();
        let is_alone = self.notes().count() == 1;
        let has_rival = heard.iter().any(|note| note.sounding > HEARD);
        for (voice, midi) in self.voices.iter_mut().zip(pitches).filter(|(voice, _)| !voice.is_draining()) {
            let is_nearest = |note: &&HeardNote| {
                let distance = (note.midi - midi).abs();
                distance < SAME_NOTE_SEMITONES && pitches.iter().all(|other| (note.midi - other).abs() >= distance)
            };
            let note =
                heard.iter().filter(is_nearest).max_by(|first, second| first.sounding.total_cmp(&second.sounding));
            let tracked =
                lone.filter(|lone| lone.mismatch < LONE_MISMATCH && is_same_note(lone.note.hz(), voice.note.hz()));
            let sounding = note.map_or(0.0, |note| note.sounding);
            let is_heard =
                sounding > if voice.is_held { STILL_HEARD } else { HEARD } || tracked.is_some() && !has_rival;
            voice.seconds_unheard = if is_heard { 0.0 } else { voice.seconds_unheard + FRAME_SECONDS };
            voice.is_confirmed |= sounding > HEARD;
            let tracked = tracked.filter(|_| is_alone);
            if let Some(lone) = tracked {
                // The listener's first guess at a pitch is rough, and the follower corrects it sooner.
                voice.note.fit.pitch = lone.note.fit.pitch;
            }
            let Some(note) = note else { continue };
            voice.strength += STRENGTH_SPEED * (note.strength - voice.strength);
            if note.plucked > PLUCKED {
                voice.note.is_plucked = true;
                voice.pluck();
            }
            if sounding > HEARD && tracked.is_none() {
                let (miss, slack) = (note.midi - midi, PITCH_SLACK_SEMITONES);
                voice.note.fit.pitch *= (PITCH_PULL * (miss - miss.clamp(-slack, slack)) / 12.0).exp2();
            }
        }
    }

    /// Follows `hear`.
    pub(in crate::partials) fn follow_ear(&mut self, heard: &[HeardNote], range: PitchRange, limit: usize) {
        let (lowest_hz, highest_hz) = range.hz();
        for voice in self.voices.iter_mut().filter(|voice| !voice.is_draining()) {
            let grace = if voice.is_held && !voice.is_confirmed { GRACE_SECONDS } else { 0.0 };
            voice.is_held = voice.key.is_none() && voice.seconds_unheard <= grace;
        }
        for note in heard.iter().filter(|note| note.sounding > HEARD) {
            let hz = hz_from_midi(note.midi.into()) as f32;
            let is_new = self.pitches().iter().all(|midi| (midi - note.midi).abs() >= SAME_NOTE_SEMITONES);
            let wins_a_voice = self.notes().count() < limit
                || self.weakest().is_some_and(|voice| STEALING_STRENGTH * voice.strength < note.strength);
            if is_new
                && wins_a_voice
                && (0.95 * lowest_hz..highest_hz).contains(&hz)
                && let Some(voice) = self.start(Proposal::within(hz, range))
            {
                (voice.is_confirmed, voice.strength) = (true, note.strength);
            }
        }
        for _ in limit..self.notes().count() {
            self.weakest().into_iter().for_each(|voice| voice.is_held = false);
        }
    }

    /// Takes up a note at the moment that the follower locks on it, which is sooner than the listener can name it.
    pub(in crate::partials) fn follow_lone_note(&mut self, lone: Option<LoneNote>) {
        let Some(LoneNote { note, mismatch }) = lone else {
            self.lone_hz = 0.0;
            return;
        };
        if mismatch > LONE_MISMATCH || is_same_note(std::mem::replace(&mut self.lone_hz, note.hz()), note.hz()) {
            return;
        }
        if self.notes().any(|held| is_same_note(held.hz(), note.hz())) {
            return;
        }
        self.voices.iter_mut().filter(|voice| !voice.is_confirmed).for_each(|voice| voice.is_held = false);
        if self.notes().next().is_none() && self.voices.len() < SLOTS {
            // With no other note to disturb, it can come in already filled.
            self.voices.push(Voice::new(note.unheard_copy(), self.format.rate));
            self.ticks_to_survey = 0;
        } else {
            self.start(note.proposal());
        }
    }

    pub(in crate::partials) fn follow_keys(&mut self, keys: &[u8]) {
        self.lone_hz = 0.0;
        for voice in self.voices.iter_mut().filter(|voice| !voice.is_draining()) {
            voice.is_held = voice.key.is_some_and(|key| keys.contains(&key));
        }
        for &key in keys {
            if !self.voices.iter().any(|voice| voice.is_held && voice.key == Some(key))
                && let Some(voice) = self.start(Proposal::of_key(key))
            {
                voice.key = Some(key);
            }
        }
    }

    /// By slot, as MIDI numbers. Empty slots and draining voices are infinitely far from any note.
    fn pitches(&self) -> [f32; SLOTS] {
        std::array::from_fn(|slot| {
            self.voices.get(slot).filter(|voice| !voice.is_draining()).map_or(f32::MAX, Voice::midi)
        })
    }

    fn weakest(&mut self) -> Option<&mut Voice> {
        self.voices
            .iter_mut()
            .filter(|voice| voice.is_held)
            .min_by(|first, second| first.strength.total_cmp(&second.strength))
    }

    /// Unless every slot is taken.
    fn start(&mut self, proposal: Proposal) -> Option<&mut Voice> {
        (self.voices.len() < SLOTS).then(|| {
            let mut note = Note::new(self.format);
            note.start(proposal, self.width);
            self.ticks_to_survey = 0;
            self.voices.push_mut(Voice::new(note, self.format.rate))
        })
    }
}
