//! Some seconds of synthetic playing, as the network sees them and as they really were.

use super::dice::Dice;
use super::gradient::Memory;
use super::guitar::{Guitar, Moment};
use super::{recording, score};
use crate::listener::network::MEMORY_ROWS;
use crate::listener::spectra::{HOP, Picture, RATE, Spectra};
use crate::listener::{KEYS, LOWEST_KEY};

/// The gradient is followed back through so many frames. The memory carries on from piece to piece.
const PIECE: usize = 32;

/// A note counts while it has this share of all the notes' power, and this much of a usual pluck's.
const FAINTEST_SHARE: f32 = 4e-3;
const FAINTEST_POWER: f32 = 1e-4;
/// Nothing could name a note any sooner.
const EARLIEST_SECONDS: f32 = 0.006;
/// For so long, a note counts as just plucked.
const PLUCK_SECONDS: f32 = 0.046;

#[derive(Debug, Clone, Copy)]
pub(super) struct TrueNote {
    /// Counted from the lowest key, in semitones and their fractions.
    pub height: f32,
    pub is_plucked: bool,
    pub strength: f32,
}

pub(super) struct Frame {
    pub picture: Picture,
    pub notes: Vec<TrueNote>,
}

pub(super) struct Lesson {
    frames: Vec<Frame>,
    done: usize,
    memory: Memory,
}

impl Lesson {
    pub(super) fn new(dice: &mut Dice) -> Self {
        // The listener may be switched on in the middle of a note.
        let (hops, skipped) = (PIECE * dice.whole(10, 22) as usize, if dice.chance(0.2) { 100 } else { 0 });
        let mut sound = vec![0.0; (skipped + hops) * HOP];
        let score = score::improvise(dice, sound.len() as f32 / RATE);
        let guitar = Guitar::new(dice, score.is_bass);
        let mut moments = vec![Vec::new(); skipped + hops];
        for stroke in &score.strokes {
            for moment in guitar.play(dice, stroke, stroke.key - score.open_keys[stroke.string], &mut sound) {
                moments[moment.hop].push(moment);
            }
        }
        let faintest = recording::record(dice, &mut sound).max(FAINTEST_POWER);
        let (mut spectra, mut frames) = (Spectra::new(RATE), Vec::new());
        for &sample in &sound[skipped * HOP..] {
            spectra.feed(sample);
            while spectra.advance() {
                if let Some(picture) = spectra.analyse() {
                    let notes = audible(&moments[skipped + frames.len()], faintest);
                    frames.push(Frame { picture: picture.clone(), notes });
                }
            }
        }
        Self { frames, done: 0, memory: [[0.0; KEYS]; MEMORY_ROWS] }
    }

    pub(super) fn is_over(&self) -> bool {
        self.done + PIECE > self.frames.len()
    }

    pub(super) fn next_piece(&mut self) -> (&[Frame], &mut Memory) {
        self.done += PIECE;
        (&self.frames[self.done - PIECE..self.done], &mut self.memory)
    }
}

fn audible(moments: &[Moment], faintest: f32) -> Vec<TrueNote> {
    let total: f32 = moments.iter().map(|moment| moment.power).sum();
    moments
        .iter()
        .filter(|moment| moment.power > faintest.max(FAINTEST_SHARE * total))
        .filter(|moment| moment.age_seconds.is_none_or(|age| age > EARLIEST_SECONDS))
        .map(|moment| TrueNote {
            height: moment.midi - LOWEST_KEY as f32,
            is_plucked: moment.age_seconds.is_some_and(|age| age < PLUCK_SECONDS),
            strength: (moment.power / total).sqrt(),
        })
        .collect()
}
