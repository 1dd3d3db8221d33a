//! Sends each strip of the split, at its time and level, to its bus.

use std::ops::Range;

use super::lanes::TICK;
use super::resonators::{Frame, total};
use super::settings::{AUX_BUSES, PartialsSettings, RESIDUAL, Route, STRIPS};
use super::shape::pan_gains;
use super::strip_delay::StripDelay;
use crate::dsp::level::gain_from_db;
use crate::dsp::ramp::Ramp;
use crate::dsp::stage::{Format, MAX_BLOCK};
use crate::dsp::svf::{Svf, Tuning};

/// Critically damped, so that the low side, which is the input less the high side, hardly overshoots.
const CROSSOVER_Q: f32 = 0.5;

/// An output of the split other than the chain itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    Direct,
    Aux(usize),
    /// A strip alone, wherever it is routed.
    Stem(usize),
}

/// One weighted sum of the strips.
struct Bus {
    /// `None` for the chain.
    destination: Option<Destination>,
    weights: [Ramp; STRIPS],
    /// Whether any weight was other than zero during the last block.
    is_used: bool,
    samples: [[f32; MAX_BLOCK]; 2],
}

pub(super) struct Mixer {
    rate: f32,
    is_stereo: bool,
    buses: Vec<Bus>,
    keep_lows: Ramp,
    crossover_hz: Ramp,
    crossover: Tuning,
    high_passes: [Svf; 2],
    /// By channel: the gains of the lows that strip 1 keeps, and of the residual.
    pans: [[Ramp; 2]; 2],
    delays: Vec<StripDelay>,
    /// Once this is false, all of them rest.
    has_delays: bool,
}

/// One channel of a piece of a tick.
struct Piece<'a> {
    frames: &'a mut [Frame],
    /// The sum of all strips.
    whole: [f32; TICK],
}

impl Mixer {
    pub(super) fn new(format: Format) -> Self {
        let ramp = Ramp::new(format.rate);
        let mut mixer = Self {
            rate: format.rate,
            is_stereo: format.channels == 2,
            buses: Vec::new(),
            keep_lows: ramp,
            crossover_hz: ramp,
            crossover: Tuning::default(),
            high_passes: Default::default(),
            pans: [[ramp; 2]; 2],
            delays: (0..STRIPS).map(|_| StripDelay::new(format)).collect(),
            has_delays: false,
        };
        mixer.add_buses(
            [None, Some(Destination::Direct)].into_iter().chain((0..AUX_BUSES).map(|bus| Some(Destination::Aux(bus)))),
        );
        mixer
    }

    /// Allocates.
    pub(super) fn add_stems(&mut self) {
        self.add_buses((0..STRIPS).map(|strip| Some(Destination::Stem(strip))));
    }

    fn add_buses(&mut self, destinations: impl Iterator<Item = Option<Destination>>) {
        let weights = [Ramp::new(self.rate); STRIPS];
        self.buses.extend(destinations.map(|destination| Bus {
            destination,
            weights,
            is_used: false,
            samples: [[0.0; MAX_BLOCK]; 2],
        }));
    }

    pub(super) fn configure(&mut self, settings: &PartialsSettings) {
        for (index, strip) in settings.strips.iter().enumerate() {
            let gain = if settings.is_heard(index) { gain_from_db(strip.gain_db) } else { 0.0 };
            let destination = match strip.route {
                Route::Main => None,
                Route::Direct => Some(Destination::Direct),
                Route::Aux(bus) => Some(Destination::Aux(bus)),
            };
            for bus in &mut self.buses {
                let is_carried = bus.destination == destination || bus.destination == Some(Destination::Stem(index));
                bus.weights[index].set(if is_carried { gain } else { 0.0 });
                bus.is_used |= is_carried;
            }
            self.delays[index].configure(strip.delay_seconds, settings.echo);
            self.has_delays |= strip.delay_seconds > 0.0;
        }
        for (part, strip) in [0, RESIDUAL].into_iter().enumerate() {
            let gains = pan_gains(if self.is_stereo { settings.strips[strip].pan } else { 0.0 });
            self.pans.iter_mut().zip(gains).for_each(|(pans, gain)| pans[part].set(gain));
        }
        self.keep_lows.set(settings.keep_lows.into());
        self.crossover_hz.set(settings.keep_lows_hz);
        if self.keep_lows.value() == 0.0 {
            self.restart_crossover();
        }
    }

    pub(super) fn reset(&mut self) {
        self.buses.iter_mut().flat_map(|bus| &mut bus.weights).for_each(Ramp::finish);
        self.pans.as_flattened_mut().iter_mut().for_each(Ramp::finish);
        self.delays.iter_mut().for_each(StripDelay::reset);
        self.keep_lows.finish();
        self.restart_crossover();
    }

    pub(super) fn tail_seconds(&self) -> f32 {
        self.delays.iter().filter(|_| self.has_delays).map(StripDelay::tail_seconds).fold(0.0, f32::max)
    }

    fn restart_crossover(&mut self) {
        self.crossover_hz.finish();
        self.crossover = Tuning::new(self.crossover_hz.value(), CROSSOVER_Q, self.rate);
        self.high_passes = Default::default();
    }

    pub(super) fn tick(&mut self) {
        if self.has_delays {
            self.delays.iter_mut().filter(|delay| !delay.is_resting()).for_each(StripDelay::tick);
        }
    }

    pub(super) fn start_block(&mut self) {
        for bus in self.buses.iter_mut().filter(|bus| bus.is_used) {
            bus.is_used = bus.destination.is_none() || !bus.weights.iter().all(|weight| weight.rests_at(0.0));
        }
    }

    /// Replaces `span` of each channel with what goes on down the chain, and fills the same span of the sends.
    pub(super) fn mix(&mut self, channels: &mut [&mut [f32]], span: Range<usize>, frames: &mut [[Frame; TICK]; 2]) {
        let length = span.len();
        let mut pieces = frames.each_mut().map(|frames| Piece { frames: &mut frames[..length], whole: [0.0; TICK] });
        let pieces = &mut pieces[..channels.len()];
        for (piece, channel) in pieces.iter_mut().zip(channels.iter()) {
            for ((whole, input), frame) in piece.whole.iter_mut().zip(&channel[span.clone()]).zip(&*piece.frames) {
                *whole = input + total(&frame.edit);
            }
        }
        if !self.keep_lows.rests_at(0.0) || !self.pans.as_flattened().iter().all(|gain| gain.rests_at(1.0)) {
            self.divide_residual(pieces, length);
        }
        if self.has_delays {
            self.delay_strips(pieces, length);
        }
        for bus in self.buses.iter_mut().filter(|bus| bus.is_used) {
            bus.mix(pieces, span.clone());
        }
        for (channel, mixed) in channels.iter_mut().zip(&self.buses[0].samples) {
            channel[span.clone()].copy_from_slice(&mixed[span.clone()]);
        }
    }

    /// The sends that carried anything in the last block. Only as much of each is valid as the block was long.
    pub(super) fn sends(&self) -> impl Iterator<Item = (Destination, &[[f32; MAX_BLOCK]; 2])> {
        self.buses.iter().filter(|bus| bus.is_used).filter_map(|bus| Some((bus.destination?, &bus.samples)))
    }

    /// Hands the residual's low end to strip 1, and pans both parts. The partials come panned already.
    fn divide_residual(&mut self, pieces: &mut [Piece], length: usize) {
        for offset in 0..length {
            if self.crossover_hz.is_moving() {
                self.crossover = Tuning::new(self.crossover_hz.next(), CROSSOVER_Q, self.rate);
            }
            let share = self.keep_lows.next();
            for ((piece, filter), [low_gain, gain]) in pieces.iter_mut().zip(&mut self.high_passes).zip(&mut self.pans)
            {
                let (residual, low_gain) = (piece.strip(RESIDUAL, offset), low_gain.next());
                let lows = share * (residual - filter.process(&self.crossover, residual).high);
                piece.frames[offset].partials[0].0[0] += low_gain * lows;
                piece.whole[offset] += (low_gain - 1.0) * lows + (gain.next() - 1.0) * (residual - lows);
            }
        }
    }

    fn delay_strips(&mut self, pieces: &mut [Piece], length: usize) {
        self.has_delays = false;
        for (strip, delay) in self.delays.iter_mut().enumerate().filter(|(_, delay)| !delay.is_resting()) {
            self.has_delays = true;
            let mut runs = [[0.0; TICK]; 2];
            for (run, piece) in runs.iter_mut().zip(&*pieces) {
                (0..length).for_each(|offset| run[offset] = piece.strip(strip, offset));
            }
            let prompt_runs = runs;
            delay.process(&mut runs[..pieces.len()], length);
            for (piece, (run, prompt)) in pieces.iter_mut().zip(runs.iter().zip(&prompt_runs)) {
                for (offset, frame) in piece.frames.iter_mut().enumerate() {
                    piece.whole[offset] += run[offset] - prompt[offset];
                    if strip != RESIDUAL {
                        frame.set_strip(strip, run[offset]);
                    }
                }
            }
        }
    }
}

impl Piece<'_> {
    fn strip(&self, strip: usize, offset: usize) -> f32 {
        let frame = &self.frames[offset];
        if strip == RESIDUAL { self.whole[offset] - frame.all_partials() } else { frame.strip(strip) }
    }
}

impl Bus {
    /// Takes the whole sound at the residual's weight, and adds each strip by how much its weight differs. Strips
    /// that are treated like the residual then cost nothing, and neutral settings give back the input bit for bit.
    fn mix(&mut self, pieces: &[Piece], span: Range<usize>) {
        let (mut base, mut weight) = ([0.0; TICK], [0.0; TICK]);
        let (base, weight) = (&mut base[..span.len()], &mut weight[..span.len()]);
        let residual = self.weights[RESIDUAL];
        self.weights[RESIDUAL].fill(base);
        for (piece, samples) in pieces.iter().zip(&mut self.samples) {
            for ((sample, whole), base) in samples[span.clone()].iter_mut().zip(&piece.whole).zip(&*base) {
                *sample = base * whole;
            }
        }
        for (strip, ramp) in self.weights[..RESIDUAL].iter_mut().enumerate() {
            if !residual.is_moving() && ramp.rests_at(residual.target()) {
                continue;
            }
            ramp.fill(weight);
            for (piece, samples) in pieces.iter().zip(&mut self.samples) {
                for (offset, (sample, frame)) in samples[span.clone()].iter_mut().zip(&*piece.frames).enumerate() {
                    *sample += (weight[offset] - base[offset]) * frame.strip(strip);
                }
            }
        }
    }
}
