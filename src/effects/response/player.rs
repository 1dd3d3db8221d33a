//! Plays a built-in response or the user's, and changes between them on the audio thread.

use std::sync::{Arc, Mutex, PoisonError};

use super::impulse::{Impulse, TRUE_STEREO};
use crate::dsp::convolver::{Convolver, Kernel, Plan};
use crate::dsp::crossfade::Crossfade;
use crate::dsp::shelf::Shelf;
use crate::dsp::stage::{Format, MAX_BLOCK};

/// One for both sides, one for each, or one for each path of true stereo.
type Kernels = Vec<Kernel>;

fn whole_rate(format: Format) -> u32 {
    format.rate.round() as u32
}

fn partition(impulse: &Impulse, plan: &Plan) -> Kernels {
    impulse.channels.iter().map(|taps| Kernel::new(taps, plan)).collect()
}

fn convolvers(longest: &Kernel, count: usize, format: Format) -> Vec<Convolver> {
    (0..count).map(|path| Convolver::new(longest, path % 2, format.simd)).collect()
}

/// The user's response for one format, with all the memory that playing it needs. Drop it off the audio thread.
pub(crate) struct PreparedResponse {
    rate: u32,
    sides: usize,
    kernels: Kernels,
    convolvers: Vec<Convolver>,
}

impl PreparedResponse {
    pub(super) fn new(impulse: Impulse, format: Format) -> Self {
        let rate = whole_rate(format);
        let kernels = partition(&impulse.resampled_with_margins(rate), &Plan::new(rate));
        let convolvers = convolvers(&kernels[0], kernels.len().max(format.channels), format);
        Self { rate, sides: format.channels, convolvers, kernels }
    }
}

/// A stage's own responses. They are made when a rate is first asked for, and shared by all instances.
pub(in crate::effects) struct BuiltIn {
    count: usize,
    /// From an index and a rate.
    make: fn(usize, u32) -> Impulse,
    by_rate: Mutex<Vec<(u32, Arc<[Kernels]>)>>,
}

impl BuiltIn {
    const MOST_RATES: usize = 8;

    pub const fn new(count: usize, make: fn(usize, u32) -> Impulse) -> Self {
        Self { count, make, by_rate: Mutex::new(Vec::new()) }
    }

    fn at(&self, rate: u32) -> Arc<[Kernels]> {
        let mut by_rate = self.by_rate.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, kernels)) = by_rate.iter().find(|(known, _)| *known == rate) {
            return kernels.clone();
        }
        let plan = Plan::new(rate);
        let kernels: Arc<[_]> = (0..self.count).map(|index| partition(&(self.make)(index, rate), &plan)).collect();
        by_rate.insert(0, (rate, kernels.clone()));
        by_rate.truncate(Self::MOST_RATES);
        kernels
    }
}

/// The index of a built-in response, or `None` for the user's.
type Choice = Option<usize>;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Source {
    /// Two built-in responses that sound together sit in different seats.
    BuiltIn {
        index: usize,
        seat: usize,
    },
    Custom {
        slot: usize,
    },
}

fn is_sounding(source: &Crossfade<Source>, slot: usize) -> bool {
    source.sounding().any(|source| *source == Source::Custom { slot })
}

/// A change fades the old response's output out and the new one's input in, so the new one needs no past.
pub(crate) struct ResponsePlayer {
    rate: u32,
    built_in: Arc<[Kernels]>,
    seats: [Vec<Convolver>; 2],
    shelf: Shelf<PreparedResponse>,
    choice: Choice,
    source: Crossfade<Source>,
}

impl ResponsePlayer {
    pub(in crate::effects) fn new(built_in: &BuiltIn, fade_seconds: f32, format: Format) -> Self {
        let built_in = built_in.at(whole_rate(format));
        let longest = built_in.iter().flatten().max_by_key(|kernel| kernel.length()).expect("a stage has voicings");
        Self {
            rate: whole_rate(format),
            seats: [(); 2].map(|()| convolvers(longest, format.channels, format)),
            built_in,
            shelf: Shelf::new(),
            choice: Some(0),
            source: Crossfade::new(Source::BuiltIn { index: 0, seat: 0 }, format.samples(fade_seconds)),
        }
    }

    /// Makes this the user's response, or removes it. It is for the audio thread, at any moment.
    ///
    /// What comes back is no longer needed: an earlier response, or this one if it was prepared for another format.
    #[must_use = "it must be dropped off the audio thread"]
    pub(crate) fn load(&mut self, response: Option<Box<PreparedResponse>>) -> Option<Box<PreparedResponse>> {
        if response.as_ref().is_some_and(|response| (response.rate, response.sides) != (self.rate, self.seats[0].len()))
        {
            return response;
        }
        self.shelf.put(response, |slot| is_sounding(&self.source, slot))
    }

    pub(in crate::effects) fn choose(&mut self, choice: Choice) {
        self.choice = choice;
    }

    pub(in crate::effects) fn reset(&mut self) {
        self.source.jump(self.wanted());
        self.start_current();
    }

    pub(in crate::effects) fn process(&mut self, channels: &mut [&mut [f32]]) {
        let (mut start, length, sides) = (0, channels[0].len(), channels.len());
        while start < length {
            if self.source.steer(&self.wanted()) {
                self.start_current();
            }
            let count = self.source.limit(length - start);
            let mut runs: [&mut [f32]; 2] = Default::default();
            runs.iter_mut().zip(&mut *channels).for_each(|(run, channel)| *run = &mut channel[start..][..count]);
            match self.source.outgoing() {
                Some(&outgoing) => self.play_fade(outgoing, &mut runs[..sides]),
                None => self.play(*self.source.current(), &mut runs[..sides]),
            }
            self.source.advance(count);
            start += count;
        }
    }

    pub(in crate::effects) fn tail_seconds(&self) -> f32 {
        let length = |source: &Source| match *source {
            Source::BuiltIn { index, .. } => self.built_in[index][0].length(),
            Source::Custom { slot } => self.shelf.get(slot).map_or(0, |custom| custom.kernels[0].length()),
        };
        self.source.sounding().chain([&self.wanted()]).map(length).max().unwrap_or(0) as f32 / self.rate as f32
    }

    fn wanted(&self) -> Source {
        if let (None, Some(slot)) = (self.choice, self.shelf.newest()) {
            return Source::Custom { slot };
        }
        let index = self.choice.unwrap_or(0);
        match *self.source.current() {
            Source::BuiltIn { index: playing, seat } if playing == index => Source::BuiltIn { index, seat },
            Source::BuiltIn { seat, .. } => Source::BuiltIn { index, seat: 1 - seat },
            Source::Custom { .. } => Source::BuiltIn { index, seat: 0 },
        }
    }

    fn parts(&mut self, source: Source) -> Option<(&Kernels, &mut [Convolver])> {
        match source {
            Source::BuiltIn { index, seat } => Some((&self.built_in[index], &mut self.seats[seat])),
            Source::Custom { slot } => {
                self.shelf.get_mut(slot).map(|custom| (&custom.kernels, &mut custom.convolvers[..]))
            }
        }
    }

    fn start_current(&mut self) {
        if let Some((_, convolvers)) = self.parts(*self.source.current()) {
            convolvers.iter_mut().for_each(Convolver::reset);
        }
    }

    fn play(&mut self, source: Source, runs: &mut [&mut [f32]]) {
        let Some((kernels, convolvers)) = self.parts(source) else { return };
        let mut convolve = |path: usize, run: &mut [f32]| {
            convolvers[path].process(&kernels[path.min(kernels.len() - 1)], run);
        };
        match runs {
            [left, right] if kernels.len() == TRUE_STEREO => {
                let mut crossing = [[0.0; MAX_BLOCK]; 2];
                let [to_right, to_left] = crossing.each_mut().map(|path| &mut path[..left.len()]);
                to_right.copy_from_slice(left);
                to_left.copy_from_slice(right);
                for (path, run) in [&mut **left, to_right, to_left, right].into_iter().enumerate() {
                    convolve(path, run);
                }
                for (run, crossed) in [(left, to_left), (right, to_right)] {
                    run.iter_mut().zip(crossed).for_each(|(sample, crossed)| *sample += *crossed);
                }
            }
            _ => runs.iter_mut().enumerate().for_each(|(side, run)| convolve(side, run)),
        }
    }

    fn play_fade(&mut self, outgoing: Source, runs: &mut [&mut [f32]]) {
        let mut copies = [[0.0; MAX_BLOCK]; 2];
        let old = &mut copies.each_mut().map(|copy| &mut copy[..runs[0].len()])[..runs.len()];
        for (old, run) in old.iter_mut().zip(&mut *runs) {
            old.copy_from_slice(run);
            run.iter_mut().enumerate().for_each(|(step, sample)| *sample *= self.source.weight(step));
        }
        self.play(outgoing, old);
        self.play(*self.source.current(), runs);
        for (run, old) in runs.iter_mut().zip(old) {
            for (step, (sample, old)) in run.iter_mut().zip(old.iter()).enumerate() {
                *sample += (1.0 - self.source.weight(step)) * old;
            }
        }
    }
}
