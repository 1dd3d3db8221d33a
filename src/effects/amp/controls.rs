//! From the knobs of a built-in model to the numbers that each sample needs.

use rustfft::num_complex::Complex;

use super::knob::{GRID, Knob};
use super::loudness::Loudness;
use super::models::Design;
use super::power::PRESENCE_HZ;
use super::tone_stack::Modes;
use super::{AmpSettings, GAIN_REACH_DB, NOON};
use crate::dsp::lanes::Lanes;
use crate::dsp::level::{db_from_power, gain_from_db};
use crate::dsp::oversampler::Frame;

/// Master's gain at nought and at full. Like a real pot's, its steps grow smaller towards the top.
const MASTER_DB: [f32; 2] = [-18.0, 10.0];

/// What the tone stack and Presence do to a quiet sine, in dB.
pub(super) fn tone_curve(design: &Design, settings: &AmpSettings) -> impl Fn(f32) -> f32 + use<> {
    let modes = design.stack.modes(knob_values(settings)[0]);
    let (recovery, [lows, highs]) = (design.stack.recovery(), design.power.feedback(settings.presence));
    move |hz| {
        let presence = (1.0 - highs - (lows - highs) / Complex::new(1.0, hz / PRESENCE_HZ)) / (1.0 - lows);
        db_from_power(modes.at(hz).norm_sqr() * f64::from((recovery * presence).norm_sqr())) as f32
    }
}

pub(super) fn drives(design: &'static Design, settings: &AmpSettings, peak: f32) -> Vec<f32> {
    let pot = gain_from_db(design.pot_db(settings.gain_db));
    Loudness::new(design).drives(peak, pot, power_gain(design, settings.master)).collect()
}

fn knob_values(settings: &AmpSettings) -> [[f32; 3]; 2] {
    [[settings.bass, settings.middle, settings.treble], [settings.gain_db, settings.presence, settings.master]]
}

fn power_gain(design: &Design, master: f32) -> f32 {
    let (turn, [lowest, highest]) = (master / NOON - 1.0, MASTER_DB);
    gain_from_db(design.power.gain_db + 0.5 * turn * (highest - lowest + turn * (highest + lowest)))
}

/// What is in force for one sample.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Controls {
    /// The gain of the input's highs that pass the Gain pot through its bright capacitor.
    pub bright: f32,
    /// What reaches each triode is scaled by this. The Gain pot lies ahead of the second.
    pub pots: Lanes,
    /// Of the tone stack's low-passes, each for left and right. The weights include all gain up to the power stage.
    pub speeds: Lanes,
    pub weights: Lanes,
    pub direct: f32,
    pub feedback: [f32; 2],
    pub make_up: f32,
}

/// The controls between two points of the grid.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Span {
    from: Controls,
    to: Controls,
    /// The samples since the first point.
    done: usize,
    is_moving: bool,
    /// While Gain falls, the share of their charge that the capacitors behind its pot keep with each sample. The rising
    /// make-up would otherwise turn what a loud passage left in them into a thump.
    pub kept_charge: Option<f32>,
}

impl Span {
    /// Cuts a run, of `factor` frames a sample, into the pieces over which the controls stand still.
    #[inline(always)]
    pub(super) fn pieces<'a>(
        &self,
        run: &'a mut [Frame],
        factor: usize,
    ) -> impl Iterator<Item = (&'a mut [Frame], Controls)> {
        let length = if self.is_moving { factor } else { run.len() };
        run.chunks_mut(length).enumerate().map(
            #[inline(always)]
            |(sample, piece)| (piece, self.at(sample)),
        )
    }

    #[inline(always)]
    fn at(&self, sample: usize) -> Controls {
        let (from, to, share) = (&self.from, &self.to, (self.done + sample) as i32 as f32 / GRID as f32);
        let blend = |from: f32, to: f32| from + share * (to - from);
        let lanes = |from: Lanes, to: Lanes| Lanes(std::array::from_fn(|lane| blend(from.0[lane], to.0[lane])));
        Controls {
            bright: blend(from.bright, to.bright),
            pots: lanes(from.pots, to.pots),
            speeds: lanes(from.speeds, to.speeds),
            weights: lanes(from.weights, to.weights),
            direct: blend(from.direct, to.direct),
            feedback: [blend(from.feedback[0], to.feedback[0]), blend(from.feedback[1], to.feedback[1])],
            make_up: blend(from.make_up, to.make_up),
        }
    }
}

/// The knobs on their way to the latest settings.
pub(super) struct Smoother {
    design: &'static Design,
    /// Of the raised rate's frames.
    frame_rate: f32,
    loudness: Loudness,
    stack_gain: f32,
    /// Bass, Middle and Treble.
    tone: [Knob; 3],
    modes: Modes,
    /// Gain, Presence and Master.
    others: [Knob; 3],
    span: Span,
}

impl Smoother {
    /// At rest on `settings`. The tone stack's weights will also carry `stack_gain`.
    pub(super) fn new(
        design: &'static Design,
        settings: &AmpSettings,
        rate: f32,
        frame_rate: f32,
        stack_gain: f32,
    ) -> Self {
        let [tone, others] = knob_values(settings);
        let mut smoother = Self {
            design,
            frame_rate,
            loudness: Loudness::new(design),
            stack_gain: stack_gain * design.stack.recovery(),
            tone: tone.map(|value| Knob::new(value, rate)),
            modes: design.stack.modes(tone),
            others: others.map(|value| Knob::new(value, rate)),
            span: Span::default(),
        };
        smoother.span.to = smoother.controls();
        smoother
    }

    pub(super) fn set(&mut self, settings: &AmpSettings) {
        let knobs = self.tone.iter_mut().chain(&mut self.others);
        knobs.zip(knob_values(settings).as_flattened()).for_each(|(knob, &target)| knob.set(target));
    }

    /// The controls of the next run, and its length, which is at most `most`.
    pub(super) fn next_run(&mut self, most: usize) -> (Span, usize) {
        let will_move = self.tone.iter().chain(&self.others).any(Knob::is_moving);
        if self.span.done == 0 {
            self.span = Span { from: self.span.to, is_moving: will_move, kept_charge: None, ..self.span };
            if will_move {
                self.step();
            }
        }
        let length = if self.span.is_moving || will_move { most.min(GRID - self.span.done) } else { most };
        let span = self.span;
        self.span.done = (span.done + length) % GRID;
        (span, length)
    }

    fn step(&mut self) {
        if self.tone.iter().any(Knob::is_moving) {
            self.modes = self.design.stack.modes(self.tone.each_mut().map(Knob::next));
        }
        let before_db = self.design.pot_db(self.others[0].value());
        let [gain_db, ..] = self.others.each_mut().map(Knob::next);
        let change_db = self.design.pot_db(gain_db) - before_db;
        self.span.kept_charge = (change_db < 0.0).then(|| gain_from_db(change_db / GRID as f32));
        self.span.to = self.controls();
    }

    fn controls(&self) -> Controls {
        let ([gain_db, presence, master], power) = (self.others.map(|knob| knob.value()), &self.design.power);
        let (pot, feedback) = (gain_from_db(self.design.pot_db(gain_db)), power.feedback(presence));
        let power_gain = power_gain(self.design, master);
        let scale = f64::from(self.stack_gain * power_gain / (1.0 - feedback[0]));
        let mut controls = Controls {
            bright: self.design.bright * 0.5 * (1.0 - gain_db / GAIN_REACH_DB),
            pots: Lanes([1.0, 1.0, pot, pot, 1.0, 1.0, 1.0, 1.0]),
            feedback,
            make_up: self.loudness.make_up(pot, power_gain),
            ..Controls::default()
        };
        // Each low-pass is trapezoidal, so a share of its input goes straight through.
        let mut direct = self.modes.direct;
        for (mode, (seconds, weight)) in self.modes.seconds.into_iter().zip(self.modes.weights).enumerate() {
            let through = (1.0 + 2.0 * seconds * f64::from(self.frame_rate)).recip();
            controls.speeds.0[2 * mode..][..2].fill((2.0 * through) as f32);
            controls.weights.0[2 * mode..][..2].fill((scale * weight * (1.0 - through)) as f32);
            direct += weight * through;
        }
        Controls { direct: (scale * direct) as f32, ..controls }
    }
}
