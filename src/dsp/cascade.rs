//! Filter sections in series that glide to new settings.

use crate::dsp::crossfade::{CROSSFADE_SECONDS, Crossfade};
use crate::dsp::stage::Format;
use crate::dsp::svf::{BUTTERWORTH_Q, Section, Svf, Tuning, flush_faint};

/// A low cut and a high cut of 12 dB an octave. Each is out of circuit at its end of the audible range.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Cuts {
    pub low_hz: f32,
    pub high_hz: f32,
}

impl Cuts {
    pub(crate) const OPEN: Self = Self { low_hz: 20.0, high_hz: 20_000.0 };

    pub(crate) fn sections(&self, rate: f32) -> [Section; 2] {
        let unless = |is_open: bool, section: Section| if is_open { section.mixed(1.0, 0.0) } else { section };
        [
            unless(self.low_hz <= Self::OPEN.low_hz, Section::high_pass(self.low_hz, BUTTERWORTH_Q, rate)),
            unless(self.high_hz >= Self::OPEN.high_hz, Section::low_pass(self.high_hz, BUTTERWORTH_Q, rate)),
        ]
    }
}

/// While every section is flat, it costs nothing and changes no bit.
pub(crate) struct Cascade<const N: usize> {
    rate: f32,
    wanted: [Section; N],
    sections: Crossfade<[Section; N]>,
    states: [[Svf; N]; 2],
}

impl<const N: usize> Cascade<N> {
    pub(crate) fn new(format: Format) -> Self {
        let (flat, length) = ([Section::FLAT; N], format.samples(CROSSFADE_SECONDS));
        Self {
            rate: format.rate,
            wanted: flat,
            sections: Crossfade::new(flat, length).sweepable(1),
            states: [[Svf::default(); N]; 2],
        }
    }

    /// For sections that are smooth already, and are set once in so many samples. It runs straight between them.
    pub(crate) fn following(samples: usize, format: Format) -> Self {
        Self { sections: Crossfade::new([Section::FLAT; N], samples).straight(), ..Self::new(format) }
    }

    pub(crate) fn set(&mut self, sections: [Section; N]) {
        self.wanted = sections;
    }

    pub(crate) fn reset(&mut self) {
        self.sections.jump(self.wanted);
        self.states = [[Svf::default(); N]; 2];
    }

    pub(crate) fn process(&mut self, channels: &mut [&mut [f32]]) {
        let (mut start, length) = (0, channels[0].len());
        while start < length {
            self.sections.steer(&self.wanted);
            let (end, current) = (start + self.sections.limit(length - start), *self.sections.current());
            if let Some(outgoing) = self.sections.outgoing() {
                for index in start..end {
                    let weight = self.sections.weight(index - start);
                    let sections = std::array::from_fn(|place| glide(&outgoing[place], &current[place], weight));
                    let tunings = sections.map(|section| section.tuning());
                    for (channel, states) in channels.iter_mut().zip(&mut self.states) {
                        channel[index] = filter(&sections, &tunings, states, channel[index]);
                    }
                }
            } else if current.iter().all(Section::is_flat) {
                self.states = [[Svf::default(); N]; 2];
            } else {
                let tunings = current.map(|section| section.tuning());
                for (channel, stored) in channels.iter_mut().zip(&mut self.states) {
                    let mut states = *stored;
                    for sample in &mut channel[start..end] {
                        *sample = filter(&current, &tunings, &mut states, *sample);
                    }
                    *stored = states;
                }
            }
            self.sections.advance(end - start);
            start = end;
        }
    }

    pub(crate) fn tail_seconds(&self) -> f32 {
        let ring = |sections: &[Section; N]| sections.iter().map(|section| section.ring_seconds(self.rate)).sum();
        self.sections.sounding().chain([&self.wanted]).map(ring).fold(0.0, f32::max)
    }
}

/// Blending the fourth root of the frequency makes a wide glide nearly even in pitch.
fn glide(from: &Section, to: &Section, weight: f32) -> Section {
    let [start, end] = [from, to].map(|section| section.warped.sqrt().sqrt());
    let mut section = from.toward(to, weight);
    section.warped = (start + weight * (end - start)).powi(4);
    section
}

#[inline(always)]
fn filter<const N: usize>(
    sections: &[Section; N],
    tunings: &[Tuning; N],
    states: &mut [Svf; N],
    mut sample: f32,
) -> f32 {
    for place in 0..N {
        sample = sections[place].process(&tunings[place], &mut states[place], sample);
    }
    flush_faint(sample)
}
