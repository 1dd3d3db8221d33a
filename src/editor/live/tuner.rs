//! The editor's own Partials stage, so that the tuner works while the chain's is off or follows MIDI.

use crate::dsp::pitch::midi_from_hz;
use crate::dsp::stage::{Clock, Format, MAX_BLOCK, Stage};
use crate::dsp::stiff_string::partial_hz;
use crate::partials::{Partials, PartialsSettings, Reading};

/// After a stalled window, older sound than this is skipped.
const BACKLOG_SECONDS: f32 = 0.8;
/// The needle's time constant.
const STEADYING_SECONDS: f64 = 0.12;
/// How long the last note stays on show.
const HOLD_SECONDS: f64 = 0.6;
const LEAST_LOCK: f32 = 0.5;
/// The pitch is read at least this often, however seldom frames are drawn.
const LOOK_SAMPLES: usize = 1024;

#[derive(Default)]
pub(crate) struct Tuner {
    stage: Option<(f32, Box<Partials>)>,
    pub(super) reading: Option<Reading>,
    /// The first partial's pitch as a MIDI number with its fraction. It comes from the fit of all partials, which is steadier.
    pub midi: Option<f64>,
    unlocked_seconds: f64,
}

impl Tuner {
    /// Of `settings` it takes what moves the partials, for the picture of a stage that is off.
    pub(super) fn listen(&mut self, mut samples: Vec<f32>, rate: f32, settings: &PartialsSettings) {
        self.stage.take_if(|(made_for, _)| *made_for != rate);
        let (_, mut stage) = self.stage.take().unwrap_or_else(|| (rate, Box::new(Partials::new(Format::new(rate, 1)))));
        let PartialsSettings { stretch, straighten, keep_lows_hz, .. } = *settings;
        stage.configure(&PartialsSettings {
            voices: 1,
            stretch,
            straighten,
            keep_lows_hz,
            ..PartialsSettings::default()
        });

        let start = samples.len().saturating_sub((BACKLOG_SECONDS * rate) as usize);
        for piece in samples[start..].chunks_mut(LOOK_SAMPLES) {
            piece.chunks_mut(MAX_BLOCK).for_each(|block| stage.process(&mut [block], Clock::default()));
            self.reading = stage.strongest_reading();
            self.steady(piece.len() as f64 / f64::from(rate));
        }
        self.stage = Some((rate, stage));
    }

    fn steady(&mut self, seconds: f64) {
        match self.reading.filter(|reading| reading.lock >= LEAST_LOCK) {
            Some(reading) => {
                let heard = midi_from_hz(partial_hz(reading.f0_hz.into(), reading.b.into(), 1));
                let shown = self.midi.filter(|shown| (shown - heard).abs() < 0.5).unwrap_or(heard);
                self.midi = Some(heard + (shown - heard) * (-seconds / STEADYING_SECONDS).exp());
                self.unlocked_seconds = 0.0;
            }
            None => {
                self.unlocked_seconds += seconds;
                self.midi.take_if(|_| self.unlocked_seconds > HOLD_SECONDS);
            }
        }
    }
}
