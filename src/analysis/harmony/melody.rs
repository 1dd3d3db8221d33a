//! Joins strokes into a melody, and follows each note until it ends.

use super::attack::{Attack, Stroke};
use super::onsets::BIN_HZ;
use crate::dsp::level::db_from_gain;

/// A finger that lands on the string just before it plucks gives two onsets for one note.
const SAME_NOTE_SECONDS: f64 = 0.07;
/// A finger that frets a note before the pick arrives sounds it for up to so long, and at most at this share of its level.
const FRETTING_SECONDS: f64 = 0.1;
const FRETTING_AMPLITUDE: f32 = 0.5;
/// A move of the fretting hand that is picked sooner than this only prepared the pick.
const LEGATO_SECONDS: f64 = 0.12;
/// An onset so soon after a pick, a semitone away and so much weaker, is the end of a slide into the note.
const SLIDE_SECONDS: f64 = 0.09;
const SLIDE_STRENGTH: f32 = 0.75;
/// Unless it is likely to have a pluck of its own, as in a quick run.
const SLIDE_PLUCK: f32 = 0.5;
/// The pick crosses the strings within this.
const STRUM_SECONDS: f64 = 0.1;
/// A note has ended 30 dB under its peak.
const ENDED_ENERGY: f32 = 1e-3;
const SHORTEST_SECONDS: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Note {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    /// At the take's own tuning.
    pub(crate) midi: u8,
    /// The level of its partials at the start, in dBFS.
    pub(crate) db: f32,
    /// The lower note of a double stop. It follows the upper one, and starts with it.
    pub(crate) is_second_voice: bool,
}

struct Played {
    attack: Attack,
    end_s: f64,
    /// `None` once it has died away.
    peak_energy: Option<f32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Touch {
    Pick,
    Strum,
    Legato,
}

/// The notes of the latest stroke, which the next onset may still correct.
struct Latest {
    start_s: f64,
    strength: f32,
    touch: Touch,
    /// One or two, from the top down.
    notes: Vec<Played>,
}

#[derive(Default)]
pub(super) struct Melody {
    notes: Vec<Note>,
    latest: Option<Latest>,
}

impl Melody {
    /// `strength` is the onset's.
    pub(super) fn add(&mut self, stroke: Stroke, mut start_s: f64, mut strength: f32) {
        let (mut attacks, mut touch) = match stroke {
            Stroke::Notes(attacks) => (attacks, Touch::Pick),
            Stroke::Strum(top) => (Vec::from_iter(top), Touch::Strum),
        };
        if let (Some(latest), Some(&top)) = (&self.latest, attacks.first()) {
            let (age_s, earlier) = (start_s - latest.start_s, latest.notes[0].attack);
            let is_repeated = |attack: &Attack| latest.notes.iter().any(|note| note.attack.midi == attack.midi);
            if latest.touch == Touch::Legato && age_s < LEGATO_SECONDS {
                self.latest = None;
            } else if age_s < STRUM_SECONDS && [touch, latest.touch].contains(&Touch::Strum) && top.midi != earlier.midi
            {
                if top.midi < earlier.midi {
                    return;
                }
                attacks.truncate(1);
                (touch, self.latest) = (Touch::Strum, None);
            } else if age_s < SAME_NOTE_SECONDS && attacks.iter().any(is_repeated) {
                if top.log_odds <= earlier.log_odds {
                    return;
                }
                self.latest = None;
            } else if age_s < SLIDE_SECONDS
                && top.midi.abs_diff(earlier.midi) == 1
                && strength < SLIDE_STRENGTH * latest.strength
                && top.plucked < SLIDE_PLUCK
            {
                (start_s, strength) = (latest.start_s, latest.strength);
                self.latest = None;
            } else if age_s < FRETTING_SECONDS
                && attacks.iter().any(is_repeated)
                && earlier.amplitude < FRETTING_AMPLITUDE * top.amplitude
            {
                self.latest = None;
            }
        }
        if !attacks.is_empty() {
            self.start(attacks, start_s, strength, touch);
        }
    }

    /// The note that the fretting hand may move away from. A move any sooner is a slide into the note.
    pub(super) fn held_midi(&self, time_s: f64) -> Option<u8> {
        let latest = self.latest.as_ref()?;
        (latest.touch != Touch::Strum && time_s - latest.start_s >= SLIDE_SECONDS).then(|| latest.notes[0].attack.midi)
    }

    pub(super) fn add_legato(&mut self, attack: Attack, start_s: f64) {
        self.start(vec![attack], start_s, 0.0, Touch::Legato);
    }

    fn start(&mut self, attacks: Vec<Attack>, start_s: f64, strength: f32, touch: Touch) {
        self.close(start_s);
        let played = |attack| Played { attack, end_s: start_s + SHORTEST_SECONDS, peak_energy: Some(0.0) };
        self.latest = Some(Latest { start_s, strength, touch, notes: attacks.into_iter().map(played).collect() });
    }

    /// Lengthens the latest notes to `time_s` if their lowest partials are still in this frame of the spectrogram.
    pub(super) fn follow(&mut self, magnitudes: &[f32], time_s: f64) {
        for note in self.latest.iter_mut().flat_map(|latest| &mut latest.notes) {
            let partial = |number: u8| magnitudes.get((f32::from(number) * note.attack.hz / BIN_HZ).round() as usize);
            let energy = (1..=4).filter_map(partial).map(|magnitude| magnitude * magnitude).sum::<f32>();
            note.peak_energy =
                note.peak_energy.map(|peak| peak.max(energy)).filter(|peak| energy >= ENDED_ENERGY * peak);
            if note.peak_energy.is_some() {
                note.end_s = note.end_s.max(time_s);
            }
        }
    }

    pub(super) fn finish(mut self, duration_s: f64) -> Vec<Note> {
        self.close(duration_s);
        self.notes.retain(|note| note.start_s < duration_s);
        self.notes.iter_mut().for_each(|note| note.end_s = note.end_s.min(duration_s));
        self.notes
    }

    fn close(&mut self, end_s: f64) {
        let Some(Latest { start_s, notes, .. }) = self.latest.take() else { return };
        self.notes.extend(notes.iter().enumerate().map(|(voice, note)| Note {
            start_s,
            end_s: note.end_s.min(end_s),
            midi: note.attack.midi,
            db: db_from_gain(note.attack.amplitude),
            is_second_voice: voice > 0,
        }));
    }
}
