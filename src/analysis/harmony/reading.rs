//! The second reading of a take: turns each piece into notes and frames, and those into the result.

use super::attack::{Change, Judge};
use super::chroma::{Chroma, Frame};
use super::melody::Melody;
use super::onsets::{HOP, Onset, Spectrogram};
use super::opinions::{Opinions, STEP};
use super::piano_roll::Painter;
use super::pieces::{CORE_SECONDS, MARGIN_SECONDS, Piece, RATE};
use super::short_spectrum::{Analyser, is_pitched, peaks};
use super::voices::Texture;
use super::wavelet::{FRAMES_PER_SECOND, LOWEST_MIDI, Wavelets};
use super::{Harmony, chords, legato, voices};
use crate::analysis::{Cancelled, Progress};

const fn samples_in(milliseconds: usize) -> usize {
    milliseconds * RATE / 1000
}

/// The pick's noise, which has no pitch.
const ATTACK: usize = samples_in(12);
/// The stretch before an onset ends this much early, to be clear of it.
const GUARD: usize = samples_in(8);
const SHORTEST_STRETCH: usize = samples_in(50);
const PITCH_STRETCH: usize = samples_in(150);
const VOICES_STRETCH: usize = samples_in(200);
/// Voices are counted at each onset, and this often between onsets.
const RECOUNT: usize = samples_in(250);
const FRAME: usize = RATE / FRAMES_PER_SECOND;
/// The listener's steps that tell of a frame, counted from its start. They lag the sound.
const FRAME_STEPS: std::ops::Range<isize> = 3..3 + (FRAME / STEP) as isize;
/// Against the take's peak: 60 dB down is background.
const BACKGROUND: f32 = 1e-3;
/// Against the peak within a second: 36 dB down is handling noise or a sympathetic string.
const FAINTEST_NOTE: f32 = 0.015;

pub(super) struct Reading {
    duration_s: f64,
    tuning_cents: f64,
    take_peak: f32,
    wavelets: Wavelets,
    analyser: Analyser,
    opinions: Opinions,
    judge: Judge,
    melody: Melody,
    /// For how many frames the listener has heard each pitch class.
    heard: Chroma,
    painter: Painter,
    frames: Vec<Frame>,
    onsets_s: Vec<f64>,
    voices: u8,
    samples_since_count: usize,
}

impl Reading {
    pub(super) fn new(duration_s: f64, tuning_cents: f64, take_peak: f32) -> Self {
        Self {
            duration_s,
            tuning_cents,
            take_peak,
            wavelets: Wavelets::new(tuning_cents),
            analyser: Analyser::for_peaks(),
            opinions: Opinions::new(tuning_cents, take_peak),
            judge: Judge::new(tuning_cents),
            melody: Melody::default(),
            heard: [0.0; 12],
            painter: Painter::new(frame_count(duration_s)),
            frames: Vec::with_capacity(frame_count(duration_s)),
            onsets_s: Vec::new(),
            voices: 0,
            samples_since_count: RECOUNT,
        }
    }

    pub(super) fn add(&mut self, piece: &Piece) {
        let spectrogram = Spectrogram::new(&piece.samples);
        let onsets = spectrogram.onsets(self.take_peak);
        let magnitudes = self.wavelets.transform(piece);
        self.opinions.listen(piece, self.duration_s);
        let core = MARGIN_SECONDS * RATE..(MARGIN_SECONDS + CORE_SECONDS) * RATE;
        // A note on the take's very first sample may be timed a little before it.
        let first = if self.frames.is_empty() { core.start - FRAME } else { core.start };
        let mut onsets = onsets.into_iter().skip_while(|onset| onset.sample < first).peekable();

        for sample in core.clone().step_by(HOP) {
            if self.frames.len() == frame_count(self.duration_s) {
                return;
            }
            let time_of = |sample: usize| (piece.start_s + sample as f64 / RATE as f64).max(0.0);
            let onset = onsets.next_if(|onset| onset.sample < sample + HOP);
            let until_next = onsets.peek().map_or(usize::MAX, |next| next.sample.saturating_sub(sample));
            if onset.is_some() || (self.samples_since_count >= RECOUNT && until_next >= VOICES_STRETCH) {
                self.voices = self.count_voices(&piece.samples[sample + ATTACK..], until_next);
                self.samples_since_count = 0;
            }
            self.samples_since_count += HOP;
            self.melody.follow(spectrogram.at(sample), time_of(sample));
            if let Some(onset) = onset {
                self.onsets_s.extend((self.voices > 0).then(|| time_of(onset.sample)));
                self.try_stroke(&piece.samples, onset, until_next, time_of(onset.sample));
            }
            if sample.is_multiple_of(STEP) {
                self.try_legato(&piece.samples, sample, until_next, time_of(sample));
            }
            if (sample + HOP).is_multiple_of(FRAME) {
                let magnitudes = magnitudes[(sample - core.start) / FRAME].map(|magnitude| magnitude / self.take_peak);
                self.painter.add(self.frames.len(), &magnitudes);
                let heard = self.opinions.mean(sample + HOP - FRAME, FRAME_STEPS);
                if magnitudes.iter().any(|&magnitude| magnitude > BACKGROUND) {
                    for (sounding, midi) in heard.sounding.into_iter().zip(LOWEST_MIDI as usize..) {
                        self.heard[midi % 12] += sounding;
                    }
                }
                self.frames.push(Frame::new(&magnitudes, Texture::new(self.voices, &heard)));
            }
        }
    }

    fn count_voices(&mut self, samples: &[f32], until_next: usize) -> u8 {
        // Telling pitch from noise takes the full stretch, even if that runs into the next note.
        let magnitudes = self.analyser.magnitudes(&samples[..VOICES_STRETCH]);
        let mut found = peaks(&magnitudes);
        let is_audible = found.first().is_some_and(|peak| peak.amplitude > BACKGROUND * self.take_peak);
        if !is_audible || !is_pitched(&magnitudes, &found) {
            return 0;
        }
        let length = stretch(until_next, VOICES_STRETCH);
        if length < VOICES_STRETCH {
            found = peaks(&self.analyser.magnitudes(&samples[..length]));
        }
        voices::count(&found, RATE as f32 / length as f32, self.tuning_cents)
    }

    fn try_stroke(&mut self, samples: &[f32], onset: Onset, until_next: usize, time_s: f64) {
        let change = self.change(samples, onset.sample, until_next);
        let stroke =
            self.judge.stroke(onset, until_next, &change, &self.opinions, self.faintest(samples, onset.sample));
        self.melody.add(stroke, time_s, onset.strength);
    }

    fn try_legato(&mut self, samples: &[f32], sample: usize, until_next: usize, time_s: f64) {
        let held_key = self.melody.held_midi(time_s).map(|midi| usize::from(midi) - LOWEST_MIDI as usize);
        if let Some(key) = held_key.and_then(|held| legato::next_key(&self.opinions, sample, held)) {
            let change = self.change(samples, sample, until_next);
            let attack = self.judge.attack(key, &change);
            if attack.is_wanted(self.faintest(samples, sample)) {
                self.melody.add_legato(attack, time_s);
            }
        }
    }

    fn change(&mut self, samples: &[f32], sample: usize, until_next: usize) -> Change {
        let length = stretch(until_next, PITCH_STRETCH);
        let (before, after) = (&samples[sample - GUARD - length..][..length], &samples[sample + ATTACK..][..length]);
        Change::new(&mut self.analyser, before, after)
    }

    /// The least amplitude of a note that starts at this sample.
    fn faintest(&self, samples: &[f32], sample: usize) -> f32 {
        let nearby_peak = samples[sample - RATE..][..2 * RATE].iter().fold(0.0, |peak, x| x.abs().max(peak));
        (FAINTEST_NOTE * nearby_peak).max(BACKGROUND * self.take_peak)
    }

    pub(super) fn finish(self, progress: &Progress) -> Result<Harmony, Cancelled> {
        let Self { duration_s, tuning_cents, .. } = self;
        let melody = self.melody.finish(duration_s);
        let (key, triads) = chords::find(&self.frames, self.heard, melody.len(), progress)?;
        let chords = chords::spans(&triads, &self.onsets_s, duration_s);

        let pitch_classes = melody.iter().fold(0_u16, |classes, note| classes | 1 << (note.midi % 12));
        let has_key = pitch_classes.count_ones() >= 3 || chords.iter().any(|chord| chord.triad.is_some());
        progress.report(1.0)?;
        let piano_roll = self.painter.finish();
        Ok(Harmony { duration_s, tuning_cents, key: has_key.then_some(key), chords, melody, piano_roll })
    }
}

fn frame_count(duration_s: f64) -> usize {
    (duration_s * FRAMES_PER_SECOND as f64).ceil() as usize
}

/// As much of a note as comes before the next one.
fn stretch(until_next: usize, longest: usize) -> usize {
    until_next.saturating_sub(ATTACK).clamp(SHORTEST_STRETCH, longest)
}
