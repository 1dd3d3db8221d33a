//! Plays the user's capture, and changes to another on the audio thread. With none, the sound passes unchanged.

use super::PreparedCapture;
use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::ramp::ease;
use crate::dsp::shelf::Shelf;
use crate::dsp::stage::{Format, MAX_BLOCK};

/// A new capture's input is up by this weight of the fade. A sudden start would come out of its memory as a click, and
/// a slow one would be heard as a change of gain.
const FED_AT_WEIGHT: f32 = 0.25;

pub(crate) struct CapturePlayer {
    format: Format,
    shelf: Shelf<PreparedCapture>,
    /// A slot of the shelf.
    source: Crossfade<Option<usize>>,
}

impl CapturePlayer {
    pub(crate) fn new(format: Format) -> Self {
        Self { format, shelf: Shelf::new(), source: Crossfade::new(None, format.samples(CROSSFADE_SECONDS)) }
    }

    /// Makes this the capture, or removes it. It is for the audio thread, at any moment.
    ///
    /// What comes back is no longer needed: an earlier capture, or this one if it was prepared for another format.
    #[must_use = "it must be dropped off the audio thread"]
    pub(crate) fn load(&mut self, capture: Option<Box<PreparedCapture>>) -> Option<Box<PreparedCapture>> {
        if capture.as_ref().is_some_and(|capture| !capture.suits(self.format)) {
            return capture;
        }
        self.shelf.put(capture, |slot| self.source.sounding().any(|&sounding| sounding == Some(slot)))
    }

    pub(crate) fn reset(&mut self) {
        self.source.jump(self.shelf.newest());
        if let Some(capture) = self.shelf.newest().and_then(|slot| self.shelf.get_mut(slot)) {
            capture.reset();
        }
    }

    pub(crate) fn process(&mut self, channels: &mut [&mut [f32]]) {
        let (mut start, length, sides) = (0, channels[0].len(), channels.len());
        while start < length {
            self.source.steer(&self.shelf.newest());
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

    pub(crate) fn tail_seconds(&self) -> f32 {
        let slots = self.source.sounding().copied().chain([self.shelf.newest()]).flatten();
        slots.filter_map(|slot| self.shelf.get(slot)).map(PreparedCapture::tail_seconds).fold(0.0, f32::max)
    }

    fn play(&mut self, slot: Option<usize>, runs: &mut [&mut [f32]]) {
        if let Some(capture) = slot.and_then(|slot| self.shelf.get_mut(slot)) {
            capture.process(runs);
        }
    }

    fn play_fade(&mut self, outgoing: Option<usize>, runs: &mut [&mut [f32]]) {
        let (mut copies, incoming) = ([[0.0; MAX_BLOCK]; 2], *self.source.current());
        let old = &mut copies.each_mut().map(|copy| &mut copy[..runs[0].len()])[..runs.len()];
        for (old, run) in old.iter_mut().zip(&mut *runs) {
            old.copy_from_slice(run);
            for (step, sample) in run.iter_mut().enumerate().filter(|_| incoming.is_some()) {
                *sample *= ease((self.source.weight(step) / FED_AT_WEIGHT).min(1.0));
            }
        }
        self.play(outgoing, old);
        self.play(incoming, runs);
        runs.iter_mut().zip(old).for_each(|(run, old)| self.source.blend(old, run));
    }
}
