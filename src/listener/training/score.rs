//! Random playing on a fretboard: lines, riffs, double stops, strums and arpeggios.

use std::f32::consts::TAU;

use super::dice::Dice;
use crate::dsp::ramp::ease;

const GUITAR: [i32; 6] = [40, 45, 50, 55, 59, 64];
const BASS: [i32; 5] = [23, 28, 33, 38, 43];
const FRETS: i32 = 24;

/// Semitones over the root. The common ones stand twice.
const CHORDS: [&[i32]; 14] = [
    &[0, 4, 7],
    &[0, 4, 7],
    &[0, 3, 7],
    &[0, 3, 7],
    &[0, 7],
    &[0, 4, 7, 10],
    &[0, 3, 7, 10],
    &[0, 4, 7, 11],
    &[0, 5, 7],
    &[0, 2, 7],
    &[0, 3, 6, 10],
    &[0, 4, 7, 9],
    &[0, 2, 4, 10],
    &[0, 2, 3, 10],
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Touch {
    Picked,
    /// Hammered on or pulled off.
    Legato,
    PalmMuted,
    /// Faded in, with no attack.
    Swelled,
    /// Struck while damped, which leaves a thud.
    Dead,
    /// An open string that the hand has brushed. It rings faintly, and is no part of the music.
    Stray,
}

/// A move of the pitch during a note.
#[derive(Debug, Clone, Copy, Default)]
struct Bend {
    semitones: f32,
    after: f32,
    lasting: f32,
    /// A slide goes fret by fret.
    is_slide: bool,
    comes_back: bool,
}

/// Times are in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stroke {
    pub string: usize,
    pub key: i32,
    pub start: f32,
    pub end: f32,
    pub force: f32,
    pub touch: Touch,
    bend: Bend,
    /// In semitones, and hertz.
    vibrato: (f32, f32),
}

impl Stroke {
    /// How far the player has moved the pitch at this time after the pluck.
    pub(super) fn semitones_at(&self, seconds: f32) -> f32 {
        let Bend { semitones, after, lasting, is_slide, comes_back } = self.bend;
        let progress = |from: f32| ease(((seconds - from) / lasting.max(1e-3)).clamp(0.0, 1.0));
        let bent = semitones * (progress(after) - if comes_back { progress(after + 1.5 * lasting) } else { 0.0 });
        let (depth, hz) = self.vibrato;
        (if is_slide { bent.round() } else { bent }) + depth * (TAU * hz * seconds).sin() * (seconds / 0.3).min(1.0)
    }
}

pub(super) struct Score {
    pub is_bass: bool,
    pub open_keys: Vec<i32>,
    pub strokes: Vec<Stroke>,
}

pub(super) fn improvise(dice: &mut Dice, seconds: f32) -> Score {
    let is_bass = dice.chance(0.18);
    let drop = dice.pick(&[0, 0, 0, 0, 0, 1, 2, if is_bass { 2 } else { 5 }]);
    let open_keys = if is_bass { &BASS[..] } else { &GUITAR[..] }.iter().map(|key| key - drop).collect();
    let mut player = Player { score: Score { is_bass, open_keys, strokes: Vec::new() }, time: 0.0, force: 1.0, dice };
    player.time = player.dice.log_between(0.01, 1.5);
    let is_idle = player.dice.chance(0.04);
    while player.time < seconds && !is_idle {
        player.passage();
    }
    let Player { mut score, dice, .. } = player;
    score.strokes.sort_by(|first, second| first.start.total_cmp(&second.start));
    // A string plays one note, and the pick stops it a moment before the next.
    let mut next_on_string = [f32::MAX; GUITAR.len()];
    for stroke in score.strokes.iter_mut().rev() {
        stroke.end = stroke.end.min(next_on_string[stroke.string]);
        let silence = if stroke.touch == Touch::Legato { 0.0 } else { dice.log_between(0.003, 0.04) };
        next_on_string[stroke.string] = stroke.start - silence;
    }
    score.strokes.retain(|stroke| stroke.end > stroke.start + 0.02 && stroke.start < seconds);
    score
}

struct Player<'a> {
    score: Score,
    dice: &'a mut Dice,
    time: f32,
    force: f32,
}

impl Player<'_> {
    fn passage(&mut self) {
        let end = self.time + self.dice.between(0.6, 2.5);
        let beat = self.dice.log_between(0.09, 0.7);
        self.force = self.dice.scatter(3.0);
        if self.dice.chance(0.3) {
            let (string, delay) = (self.dice.whole(0, self.top_string()) as usize, self.dice.between(0.0, 1.5));
            let (length, faintness) = (self.dice.between(0.1, 1.0), self.dice.gain_between(-40.0, -22.0));
            self.play(string, 0, delay, length, Touch::Stray).force *= faintness;
        }
        match self.dice.whole(0, if self.score.is_bass { 8 } else { 19 }) {
            0..=5 => self.line(end, beat),
            6 => self.long_note(),
            7 | 9 => self.double_stops(end, 1.5 * beat),
            8 | 10..=12 => self.arpeggio(end, beat),
            13 => self.riff(end, 0.7 * beat),
            14 | 15 => self.comp(end, 1.5 * beat),
            _ => self.strum(end, 1.5 * beat),
        }
        if self.dice.chance(0.35) {
            self.time += self.dice.log_between(0.05, 1.0);
        }
    }

    fn play(&mut self, string: usize, fret: i32, delay: f32, length: f32, touch: Touch) -> &mut Stroke {
        let start = self.time + delay;
        self.score.strokes.push(Stroke {
            string,
            key: self.score.open_keys[string] + fret.clamp(0, FRETS),
            start,
            end: start + length,
            force: self.force * self.dice.scatter(3.5),
            touch,
            bend: Bend::default(),
            vibrato: (0.0, 0.0),
        });
        let last = self.score.strokes.len() - 1;
        &mut self.score.strokes[last]
    }

    fn top_string(&self) -> i32 {
        self.score.open_keys.len() as i32 - 1
    }

    fn expression(&mut self, length: f32) -> (Bend, (f32, f32)) {
        let (dice, is_slide) = (&mut *self.dice, length < 0.2);
        let is_slide = is_slide || dice.chance(0.4);
        let semitones = if is_slide { dice.whole(-4, 5) as f32 } else { dice.pick(&[0.4, 1.0, 1.0, 2.0, 2.0, -1.0]) };
        let bend = Bend {
            semitones: if dice.chance(0.22) { semitones } else { 0.0 },
            after: dice.between(0.02, 0.6 * length.min(1.0)),
            lasting: dice.between(0.05, 0.3),
            is_slide,
            comes_back: dice.chance(0.25),
        };
        (bend, (if dice.chance(0.25) { dice.between(0.05, 0.5) } else { 0.0 }, dice.between(4.0, 7.5)))
    }

    fn line(&mut self, end: f32, beat: f32) {
        let (mut string, position) =
            (self.dice.whole(0, self.top_string()), self.dice.whole(0, 21).min(self.dice.whole(0, 40)));
        let (holding, repeating) = (self.dice.between(0.5, 1.3), self.dice.log_between(0.05, 0.6));
        let usual = if self.dice.chance(0.08) { Touch::PalmMuted } else { Touch::Picked };
        let (mut fret, mut touch) = (position, usual);
        while self.time < end {
            let step = beat * self.dice.pick(&[1.0, 1.0, 1.0, 2.0, 3.0]) * self.dice.between(0.85, 1.15);
            let (length, expression) = (step * holding * self.dice.between(0.8, 1.25), self.expression(step));
            let stroke = self.play(string as usize, fret, 0.0, length, touch);
            (stroke.bend, stroke.vibrato) = expression;
            self.time += step;
            touch = if self.dice.chance(0.04) { Touch::Dead } else { usual };
            if !self.dice.chance(repeating) {
                let next = (string + self.dice.pick(&[-2, -1, -1, 0, 0, 0, 1, 1, 2])).clamp(0, self.top_string());
                if next == string && length > step && self.dice.chance(0.5) {
                    touch = Touch::Legato;
                }
                (string, fret) = (next, position + self.dice.whole(0, 4));
            }
        }
    }

    fn long_note(&mut self) {
        let (string, fret) = (self.dice.whole(0, self.top_string()) as usize, self.dice.whole(-3, FRETS));
        let length = self.dice.between(1.0, 4.0);
        let (expression, touch) = (self.expression(length), self.dice.chance(0.15));
        let stroke = self.play(string, fret, 0.0, length, if touch { Touch::Swelled } else { Touch::Picked });
        (stroke.bend, stroke.vibrato) = expression;
        self.time += length;
    }

    fn double_stops(&mut self, end: f32, beat: f32) {
        let skip = self.dice.pick(&[1, 1, 2]);
        let (low, position) = (self.dice.whole(0, self.top_string() - skip), self.dice.whole(2, 15));
        while self.time < end {
            let (step, fret) = (beat * self.dice.pick(&[1.0, 2.0, 4.0]), position + self.dice.whole(-2, 2));
            let (length, expression) = (step * self.dice.between(0.7, 1.1), self.expression(step));
            let (upper_fret, gap) = (fret + self.dice.whole(-3, 3), self.dice.between(0.0, 0.02));
            let moves_both = expression.0.is_slide || self.dice.chance(0.3);
            let stroke = self.play(low as usize, fret, 0.0, length, Touch::Picked);
            (stroke.bend, stroke.vibrato) = expression;
            let stroke = self.play((low + skip) as usize, upper_fret, gap, length, Touch::Picked);
            if moves_both {
                (stroke.bend, stroke.vibrato) = expression;
            }
            self.time += step;
        }
    }

    /// Strings and frets from the bottom up, as one hand could hold them.
    fn grip(&mut self) -> Vec<(usize, i32)> {
        let position = self.dice.whole(0, 12).min(self.dice.whole(0, 14));
        let lowest = self.dice.pick(&[0, 0, 0, 1, 1, 1, 2, 3]).min(self.top_string() - 1) as usize;
        let (chord, first_fret) = (self.dice.pick(&CHORDS), position + self.dice.whole(0, 3));
        let root =
            self.score.open_keys[lowest] + first_fret - if self.dice.chance(0.25) { self.dice.pick(chord) } else { 0 };
        let (skipping, is_free) = (self.dice.pick(&[0.0, 0.0, 0.15, 0.35]), self.dice.chance(0.12));
        let mut grip = vec![(lowest, first_fret)];
        for string in lowest + 1..self.score.open_keys.len() {
            let is_in_chord = |fret: &i32| chord.contains(&(self.score.open_keys[string] + fret - root).rem_euclid(12));
            let frets: Vec<i32> = (position..position + 4).filter(|fret| is_free || is_in_chord(fret)).collect();
            if !frets.is_empty() && !self.dice.chance(skipping) {
                grip.push((string, self.dice.pick(&frets)));
            }
        }
        // Small voicings double no note. Without them, the network would guess at octaves that are not there.
        if self.dice.chance(0.35) {
            let size = (self.dice.whole(3, 4) as usize).min(grip.len());
            grip.drain(..self.dice.whole(0, (grip.len() - size) as i32) as usize);
            grip.truncate(size);
        }
        grip
    }

    fn strum(&mut self, end: f32, beat: f32) {
        let (grip, gap) = (self.grip(), self.dice.log_between(0.002, 0.03));
        let holding = if self.dice.chance(0.6) { 4.0 } else { self.dice.between(0.4, 1.0) };
        let beat = if self.dice.chance(0.15) { self.dice.between(1.0, 3.0) } else { beat };
        let first = self.score.strokes.len();
        while self.time < end {
            let mut strings = grip.clone();
            if self.dice.chance(0.4) {
                strings.reverse();
            }
            if self.dice.chance(0.4) {
                strings.truncate(self.dice.whole(2, 5) as usize);
            }
            let touch = if self.dice.chance(0.08) { Touch::Dead } else { Touch::Picked };
            let step = beat * self.dice.pick(&[1.0, 1.0, 2.0]);
            for (index, (string, fret)) in strings.into_iter().enumerate() {
                self.play(string, fret, gap * index as f32, holding * step, touch);
            }
            self.time += step;
        }
        self.lift_hand(first);
    }

    /// The thumb plays the bass, and the fingers pluck the rest together.
    fn comp(&mut self, end: f32, beat: f32) {
        let (mut grip, first) = (self.grip(), self.score.strokes.len());
        if grip.len() > 4 {
            grip.remove(1);
            grip.truncate(4);
        }
        let holding = self.dice.between(0.5, 2.5);
        while self.time < end {
            let played = self.dice.pick(&[(0, 1), (1, 4), (1, 4), (0, 4)]);
            for &(string, fret) in grip.iter().take(played.1).skip(played.0) {
                let delay = self.dice.between(0.0, 0.012);
                self.play(string, fret, delay, beat * holding * if played.1 == 1 { 2.0 } else { 1.0 }, Touch::Picked);
            }
            self.time += beat * self.dice.between(0.7, 1.3);
        }
        self.lift_hand(first);
    }

    fn arpeggio(&mut self, end: f32, beat: f32) {
        let (grip, first, is_rising) = (self.grip(), self.score.strokes.len(), self.dice.chance(0.5));
        for index in 0.. {
            let (string, fret) = if is_rising { grip[index % grip.len()] } else { self.dice.pick(&grip) };
            self.play(string, fret, 0.0, 5.0, Touch::Picked);
            self.time += beat * self.dice.between(0.7, 1.1);
            if self.time > end {
                break;
            }
        }
        self.time += self.dice.log_between(0.01, 1.5);
        self.lift_hand(first);
    }

    /// Power chords, between palm-muted notes on the lowest string.
    fn riff(&mut self, end: f32, beat: f32) {
        while self.time < end {
            let is_muted = self.dice.chance(0.55);
            let (low, fret) = if is_muted { (0, 0) } else { (self.dice.whole(0, 1), self.dice.whole(0, 9)) };
            let (touch, step) = if is_muted { (Touch::PalmMuted, beat) } else { (Touch::Picked, 2.0 * beat) };
            for index in 0..self.dice.whole(if is_muted { 1 } else { 2 }, 3) {
                self.play((low + index) as usize, fret + 2 * index.min(1), 0.004 * index as f32, step, touch);
            }
            self.time += step;
        }
    }

    /// Ends the strokes from `first` on, as the hand moves to the next grip.
    fn lift_hand(&mut self, first: usize) {
        let early = self.dice.between(-0.03, 0.1);
        for stroke in &mut self.score.strokes[first..] {
            stroke.end = stroke.end.min(self.time - early + self.dice.between(0.0, 0.04));
        }
    }
}
