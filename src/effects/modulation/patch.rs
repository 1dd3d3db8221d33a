//! One fixed way of sweeping the line. Any change of settings is a crossfade between two of these, which bends no
//! pitch on the way.

use fearless_simd::Simd;

use super::{DRIFT_SHARE, MOST_VOICES, ModulationMode, ModulationSettings};
use crate::dsp::crossfade::equal_power;
use crate::dsp::delay_line::{SHORTEST_DELAY, SweptLine, longest_run, soft_limit, trips_to_silence};
use crate::dsp::lfo::{Phase, cosine, phase_from_turns};
use crate::dsp::stage::MAX_BLOCK;
use crate::dsp::svf::flush_faint;

/// No setting reaches further back than this.
pub(super) const LONGEST_SECONDS: f32 = 0.035;

/// A block, and room for the line to read it in whole groups from any start.
pub(super) const PADDED_BLOCK: usize = MAX_BLOCK + SweptLine::LANES;

/// Each chorus voice's delay against the first, and its lead in turns on the main and on the drifting sine. The
/// delays share no simple ratio, and voices come in opposite pairs so that the pitch stays centred.
const CHORUS_VOICES: [(f32, f32, f32); MOST_VOICES] =
    [(1.0, 0.0, 0.0), (1.27, 0.5, 0.37), (1.13, 0.25, 0.71), (1.41, 0.75, 0.19)];

/// The course of one tap, in the unit that it was made with.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Voice {
    shortest: f32,
    /// The delay is `shortest + sweep·u + curve·u² + drift·v`, where `u` and `v` are sines from 0 to 1.
    sweep: f32,
    curve: f32,
    drift: f32,
    main_lead: Phase,
    drift_lead: Phase,
}

impl Voice {
    /// `per_ms` is how many of the wanted unit make a millisecond.
    pub(super) fn new(settings: &ModulationSettings, index: usize, per_ms: f32) -> Self {
        let (depth, still) = (settings.depth * per_ms, Self::default());
        match settings.mode {
            ModulationMode::Chorus => {
                let (ratio, main_lead, drift_lead) = CHORUS_VOICES[index % MOST_VOICES];
                let (centre, span) = (ratio * (10.0 + 10.0 * settings.delay) * per_ms, 8.0 * depth);
                Self {
                    shortest: centre - 0.5 * span,
                    sweep: (1.0 - DRIFT_SHARE) * span,
                    curve: 0.0,
                    drift: DRIFT_SHARE * span,
                    main_lead: phase_from_turns(main_lead),
                    drift_lead: phase_from_turns(drift_lead),
                }
            }
            // The square law lingers at short delays, where the notches move fastest.
            ModulationMode::Flanger => {
                Self { shortest: (0.25 + 4.75 * settings.delay.powi(2)) * per_ms, curve: 9.0 * depth, ..still }
            }
            // With no dry sound, the player feels all of the delay. So it is as short as the depth allows.
            ModulationMode::Vibrato => Self { shortest: per_ms, sweep: 6.0 * depth, ..still },
        }
    }

    #[inline(always)]
    pub(super) fn delay(&self, main: Phase, drift: Phase) -> f32 {
        let main = 0.5 - 0.5 * cosine(main.wrapping_add(self.main_lead));
        let drift = 0.5 - 0.5 * cosine(drift.wrapping_add(self.drift_lead));
        self.shortest + main * (self.sweep + main * self.curve) + drift * self.drift
    }
}

/// What a patch makes of one channel's run.
pub(super) struct Run {
    pub output: [f32; PADDED_BLOCK],
    /// What goes into the line.
    pub send: [f32; PADDED_BLOCK],
    delays: [f32; PADDED_BLOCK],
}

impl Run {
    pub(super) fn new() -> Self {
        Self { output: [0.0; PADDED_BLOCK], send: [0.0; PADDED_BLOCK], delays: [0.0; PADDED_BLOCK] }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Patch {
    /// In samples. The first has the shortest delay.
    voices: [Voice; MOST_VOICES],
    voice_count: usize,
    right_lead: Phase,
    feedback: f32,
    dry: f32,
    wet: f32,
}

impl Patch {
    pub(super) fn new(settings: &ModulationSettings, rate: f32) -> Self {
        let voice = |index| {
            let voice = Voice::new(settings, index, rate / 1000.0);
            // The margin keeps rounding from dipping under the shortest delay.
            Voice { shortest: voice.shortest.max(SHORTEST_DELAY) + 1e-2, ..voice }
        };
        let voice_count = settings.voice_count();
        let feedback = if settings.mode == ModulationMode::Flanger { settings.feedback } else { 0.0 };
        let [dry, wet] = equal_power(if settings.mode == ModulationMode::Vibrato { 1.0 } else { settings.mix });
        Self {
            voices: std::array::from_fn(voice),
            voice_count,
            right_lead: phase_from_turns(settings.right_lead_turns()),
            feedback,
            dry,
            // Feedback and extra voices add power, which this takes out again.
            wet: wet * ((1.0 - feedback * feedback) / voice_count as f32).sqrt(),
        }
    }

    pub(super) fn longest_run(&self) -> usize {
        longest_run(self.voices[0].shortest - 5e-3)
    }

    pub(super) fn tail_seconds(&self, rate: f32) -> f32 {
        let longest = |voice: &Voice| voice.shortest + voice.sweep + voice.curve + voice.drift + SHORTEST_DELAY;
        trips_to_silence(self.feedback) * self.voices.iter().map(longest).fold(0.0, f32::max) / rate
    }

    /// `phases` are those of the main and the drifting sine, from the run's first sample on.
    #[inline(always)]
    pub(super) fn play<S: Simd>(
        &self,
        simd: S,
        (side, line): (usize, &SweptLine),
        [main, drift]: [&[Phase]; 2],
        input: &[f32],
        run: &mut Run,
    ) {
        let padded = input.len().next_multiple_of(SweptLine::LANES);
        let (wet, delays) = (&mut run.output[..padded], &mut run.delays[..padded]);
        let lead = if side == 0 { 0 } else { self.right_lead };
        wet.fill(0.0);
        for voice in &self.voices[..self.voice_count] {
            for ((delay, main), drift) in delays.iter_mut().zip(main).zip(drift) {
                *delay = voice.delay(main.wrapping_add(lead), drift.wrapping_add(lead));
            }
            line.add_tap(simd, delays, wet);
        }
        for ((wet, send), input) in wet.iter_mut().zip(&mut run.send).zip(input) {
            *send = input + flush_faint(soft_limit(self.feedback * *wet));
            *wet = self.dry * input + self.wet * *wet;
        }
    }
}
