//! A low-frequency oscillator that runs free or follows the song, and its shapes.

use std::f32::consts::FRAC_PI_2;

use super::ramp::Ramp;
use super::stage::Clock;

/// A place in the cycle. A whole turn is 2³², so it wraps by itself.
pub(crate) type Phase = u32;

const TURN: f64 = 4_294_967_296.0;
const QUARTER_TURN: Phase = 1 << 30;

/// The steepest flank of any shape lasts this long, so that it does not click.
const FLANK_SECONDS: f32 = 0.004;

pub(crate) fn phase_from_turns(turns: f32) -> Phase {
    (f64::from(turns) * TURN) as i64 as Phase
}

/// From 0 up to 1.
#[inline(always)]
pub(crate) fn turns_from_phase(phase: Phase) -> f32 {
    (phase >> 8) as i32 as f32 / (1 << 24) as f32
}

/// Accurate to −130 dB, and it vectorises.
#[inline(always)]
pub(crate) fn cosine(phase: Phase) -> f32 {
    round_off(triangle(phase))
}

/// Of an angle in turns.
#[inline]
pub(crate) fn cosine_and_sine(turns: f32) -> [f32; 2] {
    let phase = phase_from_turns(turns);
    [cosine(phase), cosine(phase.wrapping_sub(QUARTER_TURN))]
}

#[inline(always)]
fn triangle(phase: Phase) -> f32 {
    1.0 - (phase as i32 as f32).abs() / QUARTER_TURN as f32
}

/// `sin(x·π/2)` from −1 to 1, by its Taylor series.
#[inline(always)]
fn round_off(x: f32) -> f32 {
    let square = x * x;
    let high_terms = -4.681_754e-3 + square * (1.604_411_8e-4 - square * 3.598_843e-6);
    x * (FRAC_PI_2 + square * (-0.645_964_1 + square * (0.079_692_63 + square * high_terms)))
}

/// Each runs from −1 to 1. A cycle starts at the top, or for the square on the way there.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Shape {
    #[default]
    Sine,
    Triangle,
    Square,
    RampUp,
    RampDown,
}

impl Shape {
    /// Flanks take a fixed time, so every shape turns into a sine by 125 Hz and none aliases at audio rates.
    #[inline(always)]
    pub(crate) fn at(self, phase: Phase, hz: f32) -> f32 {
        let flank = (hz.abs() * FLANK_SECONDS).clamp(1e-5, 0.5);
        let soften = |line: f32| line + 2.0 * flank * (round_off(line) - line);
        let ramp_up = |turns: f32| {
            let is_falling = turns < flank;
            let line = if is_falling { 1.0 - 2.0 * turns / flank } else { 1.0 - 2.0 * (1.0 - turns) / (1.0 - flank) };
            if is_falling { round_off(line) } else { soften(line) }
        };
        match self {
            Self::Sine => cosine(phase),
            Self::Triangle => soften(triangle(phase)),
            Self::Square => round_off((triangle(phase.wrapping_sub(QUARTER_TURN)) * 0.5 / flank).clamp(-1.0, 1.0)),
            Self::RampUp => ramp_up(turns_from_phase(phase)),
            Self::RampDown => ramp_up(turns_from_phase(phase.wrapping_neg())),
        }
    }
}

/// How fast an oscillator runs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Pace {
    pub free_hz: f32,
    /// Quarter notes a cycle, which take the place of `free_hz`.
    pub sync_beats: Option<f32>,
}

impl Pace {
    pub(crate) fn hz(&self, bpm: f64) -> f32 {
        self.sync_beats.map_or(self.free_hz, |beats| (bpm / (60.0 * f64::from(beats))) as f32)
    }

    /// Whether the two run alike at any tempo.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.sync_beats == other.sync_beats && (self.sync_beats.is_some() || self.free_hz == other.free_hz)
    }

    /// With a cycle so many times as long.
    pub(crate) fn slowed(&self, factor: f32) -> Self {
        Self { free_hz: self.free_hz / factor, sync_beats: self.sync_beats.map(|beats| beats * factor) }
    }
}

/// The phase never jumps. When the song does, the oscillator hurries or holds back until it is in step again.
#[derive(Clone)]
pub(crate) struct Lfo {
    rate: f32,
    /// A whole turn is 2⁶⁴, so that the slowest cycle keeps time at the highest rate.
    phase: u64,
    hz: f32,
    /// `log2(hz)`, because a glide from a slow rate to an audible one has to be even in pitch.
    octaves: Ramp,
    catch_up_seconds: f32,
    catch_up_hz: Ramp,
    /// The pace and the song are looked at on a grid counted from reset.
    steering_interval: usize,
    until_steering: usize,
    is_fresh: bool,
}

impl Lfo {
    const GLIDE_SECONDS: f32 = 0.04;
    const STEERING_SECONDS: f32 = 0.002;
    const SLOWEST_HZ: f32 = 1e-4;

    /// `rate` is the number of steps a second. After a jump, 99% of the way is made up in 3.5 `catch_up_seconds`.
    pub(crate) fn new(rate: f32, catch_up_seconds: f32) -> Self {
        Self {
            rate,
            phase: 0,
            hz: 0.0,
            octaves: Ramp::lasting(Self::GLIDE_SECONDS, rate),
            catch_up_seconds,
            // A quarter damps the loop critically.
            catch_up_hz: Ramp::lasting(catch_up_seconds / 4.0, rate),
            steering_interval: ((Self::STEERING_SECONDS * rate) as usize).max(1),
            until_steering: 0,
            is_fresh: true,
        }
    }

    pub(crate) fn reset(&mut self) {
        (self.phase, self.until_steering, self.is_fresh) = (0, 0, true);
        self.catch_up_hz.jump(0.0);
    }

    /// Takes one step for each of `phases`, and notes in `speeds` how fast it went there, in hertz.
    #[inline(always)]
    pub(crate) fn fill(&mut self, pace: &Pace, clock: Clock, phases: &mut [Phase], speeds: &mut [f32]) {
        let step_per_hz = TURN * TURN / f64::from(self.rate);
        let step = |hz: f32| (f64::from(hz) * step_per_hz) as i64;
        let mut start = 0;
        while start < phases.len() {
            if self.until_steering == 0 {
                self.steer(pace, clock.after(start, self.rate));
            }
            let end = phases.len().min(start + self.until_steering);
            if self.octaves.is_moving() || !self.catch_up_hz.rests_at(0.0) {
                for (phase, speed) in phases[start..end].iter_mut().zip(&mut speeds[start..end]) {
                    let octaves = self.octaves.next();
                    *speed = if self.octaves.is_moving() { octaves.exp2() } else { self.hz } + self.catch_up_hz.next();
                    *phase = self.advance(step(*speed));
                }
            } else {
                let step = step(self.hz);
                speeds[start..end].fill(self.hz);
                phases[start..end].fill_with(|| self.advance(step));
            }
            self.until_steering -= end - start;
            start = end;
        }
    }

    #[inline(always)]
    fn advance(&mut self, step: i64) -> Phase {
        let phase = (self.phase >> Phase::BITS) as Phase;
        self.phase = self.phase.wrapping_add_signed(step);
        phase
    }

    fn steer(&mut self, pace: &Pace, clock: Clock) {
        self.until_steering = self.steering_interval;
        let hz = pace.hz(clock.bpm).clamp(Self::SLOWEST_HZ, 0.45 * self.rate);
        if hz != self.hz {
            self.hz = hz;
            self.octaves.set(hz.log2());
        }
        let song_turns = clock.beat.zip(pace.sync_beats).map(|(beat, beats)| (beat / f64::from(beats)).rem_euclid(1.0));
        let song_phase = song_turns.map(|turns| (turns * TURN * TURN) as u64);
        if std::mem::take(&mut self.is_fresh) {
            self.octaves.finish();
            self.phase = song_phase.unwrap_or(0);
        }
        let turns_behind = song_phase.map_or(0.0, |song| song.wrapping_sub(self.phase) as i64 as f64 / (TURN * TURN));
        // Leaving a millionth of a turn alone lets an oscillator that is in step take the quick path.
        self.catch_up_hz.set(if turns_behind.abs() < 1e-6 { 0.0 } else { turns_behind as f32 / self.catch_up_seconds });
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::testing::*;

    const SHAPES: [Shape; 5] = [Shape::Sine, Shape::Triangle, Shape::Square, Shape::RampUp, Shape::RampDown];

    fn run(lfo: &mut Lfo, pace: Pace, clock: Clock, seconds: f32) -> Vec<Phase> {
        let mut speeds = silence(seconds, RATE);
        let mut phases = vec![0; speeds.len()];
        lfo.fill(&pace, clock, &mut phases, &mut speeds);
        phases
    }

    #[test]
    fn the_cosine_is_true_within_minus_130_db() {
        for phase in (0..Phase::MAX).step_by(1_000_003) {
            assert!((f64::from(cosine(phase)) - (TAU * f64::from(phase) / TURN).cos()).abs() < 3.2e-7, "{phase}");
        }
    }

    #[test]
    fn every_shape_spans_minus_1_to_1_and_is_a_sine_within_minus_100_db_at_audio_rates() {
        let phases = run(&mut Lfo::new(RATE, 0.04), Pace { free_hz: 997.0, sync_beats: None }, Clock::default(), 0.2);
        for shape in SHAPES {
            let slow = phases.iter().map(|&phase| shape.at(phase, 5.0));
            let (bottom, top) = slow.fold((0.0, 0.0), |(bottom, top), value| (value.min(bottom), value.max(top)));
            assert!((bottom + 1.0).abs() < 1e-3 && (top - 1.0).abs() < 1e-3, "{shape:?}");
            let fast: Vec<f32> = phases.iter().map(|&phase| shape.at(phase, 997.0)).collect();
            assert!(Spectrum::new(&fast, RATE).db_where(|hz| (hz - 997.0).abs() > 50.0) < -100.0, "{shape:?}");
        }
    }

    #[test]
    fn a_synced_oscillator_starts_in_step_and_is_back_within_1_percent_150_ms_after_a_jump() {
        let (mut lfo, pace) = (Lfo::new(RATE, 0.04), Pace { free_hz: 1.0, sync_beats: Some(0.5) });
        let before = run(&mut lfo, pace, Clock::new(Some(120.0), Some(-0.125)), 0.5);
        assert_eq!(turns_from_phase(before[0]), 0.75);
        let after = run(&mut lfo, pace, Clock::new(Some(120.0), Some(16.15)), 0.151);
        assert!((turns_from_phase(after[7_200]) - 0.9).abs() < 0.01);
        let is_smooth = |pair: &[Phase]| (pair[1].wrapping_sub(pair[0]) as i32).abs() < (15.0 * TURN / 48_000.0) as i32;
        assert!([before, after].concat().windows(2).all(is_smooth));
    }
}
