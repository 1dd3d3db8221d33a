//! The strongest new note at each onset, and how long it lasts.

use super::onsets::{BIN_HZ, Onset};
use super::pieces::RATE;
use super::short_spectrum::{Analyser, Peak, peaks};
use crate::dsp::level::db_from_gain;
use crate::dsp::pitch::hz_from_midi;

/// From the low B of a five-string bass to C7.
const MIDI_RANGE: std::ops::RangeInclusive<i32> = 23..=96;
const CANDIDATES_PER_SEMITONE: i32 = 5;
const HARMONICS: usize = 12;
/// A pitch needs this many periods in the stretch to be told from its neighbours.
const MIN_PERIODS: f32 = 2.5;
/// A partial that was already sounding keeps this share of its vote, so that a repeated note is still heard.
const HELD_SHARE: f32 = 0.15;
/// Evens out the partials, because a pickup or a microphone can nearly hide the fundamental.
const COMPRESSION: f32 = 0.45;

/// The least share of the new energy that a note's own partials hold.
const MIN_CLARITY: f32 = 0.4;
/// The least share of all energy that is new and the note's own, unless it is plucked again.
const MIN_FRESHNESS: f32 = 0.04;
/// A note plucked again has a sharp attack and keeps its energy, where a muted one loses it.
const REPLUCK_STRENGTH: f32 = 0.25;
const REPLUCK_ENERGY: f32 = 0.6;
/// A finger that lands on the string just before it plucks gives two onsets for one note.
const SAME_NOTE_SECONDS: f64 = 0.095;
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
}

/// A note's pitch and first amplitude.
pub(super) struct Attack {
    midi: u8,
    hz: f32,
    pub(super) amplitude: f32,
    strength: f32,
}

struct Sounding {
    attack: Attack,
    peak_energy: f32,
}

pub(super) struct Melody {
    /// Each with the key nearest to it.
    candidates: Vec<(f32, u8)>,
    pub(super) notes: Vec<Note>,
    sounding: Option<Sounding>,
}

impl Melody {
    pub(super) fn new(tuning_cents: f64) -> Self {
        let steps = MIDI_RANGE.start() * CANDIDATES_PER_SEMITONE - 2..=MIDI_RANGE.end() * CANDIDATES_PER_SEMITONE + 2;
        let candidates = steps
            .map(|step| f64::from(step) / f64::from(CANDIDATES_PER_SEMITONE))
            .map(|midi| (hz_from_midi(midi + tuning_cents / 100.0) as f32, midi.round() as u8))
            .collect();
        Self { candidates, notes: Vec::new(), sounding: None }
    }

    /// The note that starts between two stretches of equal length, if one does.
    pub(super) fn attack(
        &self,
        analyser: &mut Analyser,
        before: &[f32],
        after: &[f32],
        onset: Onset,
    ) -> Option<Attack> {
        let (earlier, peaks) = (analyser.magnitudes(before), peaks(&analyser.magnitudes(after)));
        let growth = |peak: &Peak| (peak.amplitude - earlier[peak.bin]).max(0.0);
        let novelty = |peak: &Peak| growth(peak).max(HELD_SHARE * peak.amplitude);
        let votes: Vec<(f32, f32)> = peaks.iter().map(|peak| (peak.hz, novelty(peak).powf(COMPRESSION))).collect();
        let resolution_hz = RATE as f32 / after.len() as f32;
        let (_, hz, midi) = (self.candidates.iter().filter(|(hz, _)| *hz >= MIN_PERIODS * resolution_hz))
            .map(|&(hz, midi)| (salience(hz, &votes, resolution_hz), hz, midi))
            .max_by(|a, b| a.0.total_cmp(&b.0))?;

        let own: Vec<Peak> = peaks.iter().copied().filter(|peak| is_partial(peak.hz / hz)).collect();
        let energy = |peaks: &[Peak], of: &dyn Fn(&Peak) -> f32| peaks.iter().map(|peak| of(peak).powi(2)).sum::<f32>();
        let own_energy = energy(&own, &|peak| peak.amplitude);
        let is_clear = energy(&own, &novelty) > MIN_CLARITY * energy(&peaks, &novelty);
        let is_fresh = energy(&own, &growth) > MIN_FRESHNESS * energy(&peaks, &|peak| peak.amplitude);
        let is_plucked_again =
            onset.strength > REPLUCK_STRENGTH && own_energy > REPLUCK_ENERGY * energy(&own, &|peak| earlier[peak.bin]);
        let attack = Attack { midi, hz, amplitude: own_energy.sqrt(), strength: onset.strength };
        (is_clear && (is_fresh || is_plucked_again)).then_some(attack)
    }

    pub(super) fn start(&mut self, attack: Attack, start_s: f64) {
        if let (Some(last), Some(Sounding { attack: previous, .. })) = (self.notes.last(), &self.sounding)
            && last.midi == attack.midi
            && start_s - last.start_s < SAME_NOTE_SECONDS
        {
            if attack.strength * attack.amplitude <= previous.strength * previous.amplitude {
                return;
            }
            self.notes.pop();
        }
        if let Some(last) = self.notes.last_mut() {
            last.end_s = last.end_s.min(start_s);
        }
        let db = db_from_gain(attack.amplitude);
        self.notes.push(Note { start_s, end_s: start_s + SHORTEST_SECONDS, midi: attack.midi, db });
        self.sounding = Some(Sounding { attack, peak_energy: 0.0 });
    }

    /// Lengthens the last note to `time_s` if its lowest partials are still in this frame of the spectrogram.
    pub(super) fn follow(&mut self, magnitudes: &[f32], time_s: f64) {
        let (Some(sounding), Some(note)) = (&mut self.sounding, self.notes.last_mut()) else { return };
        let partial = |number: u8| magnitudes.get((f32::from(number) * sounding.attack.hz / BIN_HZ).round() as usize);
        let energy = (1..=4).filter_map(partial).map(|magnitude| magnitude * magnitude).sum::<f32>();
        sounding.peak_energy = sounding.peak_energy.max(energy);
        if energy >= ENDED_ENERGY * sounding.peak_energy {
            note.end_s = note.end_s.max(time_s);
        } else {
            self.sounding = None;
        }
    }
}

/// The weighted sum of the best vote near each harmonic.
fn salience(fundamental_hz: f32, votes: &[(f32, f32)], resolution_hz: f32) -> f32 {
    let mut best = [0.0_f32; HARMONICS];
    for &(hz, vote) in votes {
        let number = ((hz / fundamental_hz + 0.5) as usize).max(1);
        if let Some(best) = best.get_mut(number - 1) {
            // The tolerance allows for stiff strings, and for the blur of a short stretch.
            let miss = (hz - number as f32 * fundamental_hz) / (0.02 * hz + 0.2 * resolution_hz);
            *best = best.max(vote * (1.0 - miss * miss));
        }
    }
    best.iter().zip(1_u8..).map(|(vote, number)| vote / f32::from(number).sqrt()).sum()
}

fn is_partial(frequency_ratio: f32) -> bool {
    let number = frequency_ratio.round().max(1.0);
    (frequency_ratio - number).abs() < (0.02 + 0.03 * number).min(0.25)
}
