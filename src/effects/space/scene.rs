//! Where everything is at one moment, and what moves it there.

use super::rotor::Rotor;
use super::{Orbit, SpaceSettings, Speed};
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::level::gain_from_db;
use crate::dsp::lfo::{Lfo, Phase, Shape, cosine_and_sine, phase_from_turns, turns_from_phase};
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::Clock;

/// Hurrying after the song bends the pitch very little here, since no delay moves by more than a millisecond.
const CATCH_UP_SECONDS: f32 = 0.1;

/// Pan's hops take this many times as long as Tremolo's. That spans enough steps for each to be like the last.
const FLANK_STRETCH: f32 = 3.0;

/// The time constants of the horn and the drum, which make 95% of a change in 1 s and in 5 s.
const LAG_SECONDS: [f64; 2] = [1.0 / 3.0, 5.0 / 3.0];
/// The drum's speed against the horn's.
const DRUM_RATIO: f64 = 0.87;
/// The top of Rate. Short notes at a quick tempo would ask for more.
const FASTEST_HORN_HZ: f32 = 20.0;

/// Angles are in turns, to the right of straight ahead.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Scene {
    pub angle: f32,
    pub depth: f32,
    /// In metres.
    pub distance: f32,
    pub spread: f32,
    pub balance: f32,
    pub width: f32,
    pub gain: f32,
    /// How far the oscillator is into its cycle.
    pub cycle: f32,
    /// Pan's oscillator, from −1 to 1.
    sweep: f32,
    /// Of the binaural source, seen from above: to the right, and ahead. It is shorter than 1 while the source is raised.
    pub direction: [f32; 2],
    /// Of the horn and the drum.
    pub rotor_turns: [f32; 2],
    pub rotor_hz: [f32; 2],
}

impl Scene {
    /// Before anything has moved.
    pub(crate) fn at_start(settings: &SpaceSettings, clock: Clock) -> Self {
        let rotor_hz = [1.0, DRUM_RATIO].map(|ratio| (ratio * horn_hz(settings, clock)) as f32);
        Self { rotor_hz, ..Self::still(knobs(settings)) }.at_cycle(settings, 0.0, settings.pace.hz(clock.bpm))
    }

    /// With the oscillator elsewhere in its cycle, at a speed of `hz`.
    pub(crate) fn at_cycle(&self, settings: &SpaceSettings, cycle: f32, hz: f32) -> Self {
        self.moved((settings.shape, settings.orbit), phase_from_turns(cycle), hz)
    }

    /// Angle as a place between two speakers, from −1 to 1. What lies behind is mirrored to the front.
    pub(crate) fn position(&self) -> f32 {
        1.0 - 4.0 * wrapped(self.angle - 0.25).abs()
    }

    /// The sweep turns round where it would pass a speaker, so it never rests there.
    pub(crate) fn sweep_ends(&self) -> [f32; 2] {
        [-self.depth, self.depth].map(|reach| (self.position() + reach).clamp(-1.0, 1.0))
    }

    pub(crate) fn swept_position(&self) -> f32 {
        let [left, right] = self.sweep_ends();
        left + (right - left) * (0.5 + 0.5 * self.sweep)
    }

    fn still([angle, depth, distance, spread, balance, width, gain]: Knobs) -> Self {
        Self { angle, depth, distance, spread, balance, width, gain, ..Self::default() }
    }

    fn moved(&self, (shape, orbit): Course, phase: Phase, hz: f32) -> Self {
        let cycle = turns_from_phase(phase);
        let [cosine, sine] = cosine_and_sine(cycle);
        // A smaller circle still starts at Angle, and tilts up over the head.
        let circle = |sine: f32| [1.0 - self.depth * (1.0 - cosine), self.depth * sine];
        let [along, across] = match orbit {
            Orbit::Swing => cosine_and_sine(0.25 * self.depth * sine),
            Orbit::Clockwise => circle(sine),
            Orbit::Anticlockwise => circle(-sine),
        };
        let [ahead, rightward] = cosine_and_sine(self.angle);
        let direction = [along * rightward + across * ahead, along * ahead - across * rightward];
        Self { cycle, sweep: shape.at(phase, FLANK_STRETCH * hz), direction, ..*self }
    }
}

/// The same angle, within half a turn of 0.
fn wrapped(turns: f32) -> f32 {
    turns - turns.round()
}

type Course = (Shape, Orbit);

/// The settings that glide, with the angle first.
type Knobs = [f32; 7];

fn knobs(settings: &SpaceSettings) -> Knobs {
    [
        settings.angle_degrees / 360.0,
        settings.depth,
        settings.distance_metres,
        settings.spread_degrees / 360.0,
        settings.balance,
        settings.width,
        gain_from_db(settings.level_db),
    ]
}

pub(super) struct Mover {
    step_seconds: f64,
    /// Those of the last step, if there has been one.
    settings: Option<SpaceSettings>,
    knobs: [Ramp; 7],
    course: Crossfade<Course>,
    lfo: Lfo,
    /// The horn and the drum.
    rotors: [Rotor; 2],
}

impl Mover {
    pub(super) fn new(steps_a_second: f32) -> Self {
        Self {
            step_seconds: f64::from(steps_a_second).recip(),
            settings: None,
            knobs: [Ramp::new(steps_a_second); 7],
            course: Crossfade::new(Course::default(), (CROSSFADE_SECONDS * steps_a_second).ceil() as usize),
            lfo: Lfo::new(steps_a_second, CATCH_UP_SECONDS),
            rotors: Default::default(),
        }
    }

    /// The next step jumps to its settings, with the rotors up to speed.
    pub(super) fn reset(&mut self) {
        self.settings = None;
        self.lfo.reset();
    }

    pub(super) fn step(&mut self, settings: &SpaceSettings, clock: Clock) -> Scene {
        let (mut phase, mut hz) = ([0], [0.0]);
        self.lfo.fill(&settings.pace, clock, &mut phase, &mut hz);
        let ([phase], [hz]) = (phase, hz);
        let is_synced = settings.speed == Speed::Variable && settings.pace.sync_beats.is_some();
        let (horn_hz, beat_turns) = (horn_hz(settings, clock), is_synced.then(|| turns_from_phase(phase)));
        match self.settings.replace(*settings) {
            None => self.jump(settings, horn_hz, beat_turns),
            Some(before) if before != *settings => self.steer(settings, before.angle_degrees),
            Some(_) => {}
        }

        let [horn, drum] = self.rotors;
        let still = Scene {
            rotor_turns: [horn.turns as f32, -drum.turns as f32],
            rotor_hz: [horn.hz as f32, drum.hz as f32],
            ..Scene::still(self.knobs.each_mut().map(Ramp::next))
        };
        self.turn_rotors(settings, horn_hz, beat_turns);

        self.course.steer(&(settings.shape, settings.orbit));
        let mut scene = still.moved(*self.course.current(), phase, hz);
        if let Some(&outgoing) = self.course.outgoing() {
            let (old, weight) = (still.moved(outgoing, phase, hz), self.course.weight(0));
            let blend = |old: f32, new: f32| old + weight * (new - old);
            scene.sweep = blend(old.sweep, scene.sweep);
            scene.direction = [0, 1].map(|axis| blend(old.direction[axis], scene.direction[axis]));
        }
        self.course.advance(1);
        scene
    }

    fn jump(&mut self, settings: &SpaceSettings, horn_hz: f64, beat_turns: Option<f32>) {
        self.knobs.iter_mut().zip(knobs(settings)).for_each(|(ramp, value)| ramp.jump(value));
        self.course.jump((settings.shape, settings.orbit));
        self.rotors =
            [Rotor::turning(beat_turns.unwrap_or(0.0).into(), horn_hz), Rotor::turning(0.0, DRUM_RATIO * horn_hz)];
    }

    fn steer(&mut self, settings: &SpaceSettings, degrees_before: f32) {
        let ([angle, others @ ..], [angle_ramp, other_ramps @ ..]) = (knobs(settings), &mut self.knobs);
        other_ramps.iter_mut().zip(others).for_each(|(ramp, value)| ramp.set(value));
        // It goes the shorter way round, so that automation can run off one end of the range and in at the other.
        if settings.angle_degrees != degrees_before {
            angle_ramp.jump(angle + wrapped(angle_ramp.value() - angle));
            angle_ramp.set(angle);
        }
    }

    /// With `beat_turns`, the horn's motor also makes up what it is behind that.
    fn turn_rotors(&mut self, settings: &SpaceSettings, horn_hz: f64, beat_turns: Option<f32>) {
        let [horn_lag, drum_lag] = LAG_SECONDS.map(|seconds| seconds * f64::from(settings.inertia));
        let [horn, drum] = &mut self.rotors;
        if settings.speed == Speed::Stop {
            horn.stop(horn_lag, self.step_seconds);
            drum.stop(drum_lag, self.step_seconds);
        } else {
            let behind = beat_turns.map_or(0.0, |turns| f64::from(wrapped(turns - horn.turns as f32)));
            // A quarter damps the loop critically.
            horn.drive((horn_hz + 0.25 * behind / horn_lag).max(0.0), horn_lag, self.step_seconds);
            drum.drive(DRUM_RATIO * horn_hz, drum_lag, self.step_seconds);
        }
    }
}

fn horn_hz(settings: &SpaceSettings, clock: Clock) -> f64 {
    f64::from(match settings.speed {
        Speed::Stop => 0.0,
        Speed::Slow => settings.slow_hz,
        Speed::Fast => settings.fast_hz,
        Speed::Variable => settings.pace.hz(clock.bpm).min(FASTEST_HORN_HZ),
    })
}
