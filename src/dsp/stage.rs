//! What the chain asks of every stage.

/// The most samples that a stage is given at once.
pub(crate) const MAX_BLOCK: usize = 128;

/// What stays fixed for the life of a stage.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Format {
    /// From 1 to 768 kHz.
    pub rate: f32,
    /// One or two.
    pub channels: usize,
    /// The instruction set for vector code.
    pub simd: fearless_simd::Level,
}

impl Format {
    pub(crate) const RATES: std::ops::RangeInclusive<f32> = 1_000.0..=768_000.0;

    pub(crate) fn new(rate: f32, channels: usize) -> Self {
        let rate = rate.max(*Self::RATES.start()).min(*Self::RATES.end());
        Self { rate, channels: channels.clamp(1, 2), simd: fearless_simd::Level::new() }
    }

    /// The nearest whole number of samples, and at least one.
    pub(crate) fn samples(&self, seconds: f32) -> usize {
        ((seconds * self.rate).round() as usize).max(1)
    }
}

/// The host's musical time at the first sample of a block.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Clock {
    /// Quarter notes a minute, always within `TEMPOS`.
    pub bpm: f64,
    /// Quarter notes from the start of the song, while the host plays.
    pub beat: Option<f64>,
}

impl Clock {
    pub(crate) const TEMPOS: std::ops::RangeInclusive<f64> = 20.0..=999.0;

    /// Hosts may report no tempo, or nonsense.
    pub(crate) fn new(bpm: Option<f64>, beat: Option<f64>) -> Self {
        let bpm = bpm.filter(|bpm| bpm.is_finite() && *bpm > 0.0).unwrap_or(120.0);
        Self { bpm: bpm.clamp(*Self::TEMPOS.start(), *Self::TEMPOS.end()), beat: beat.filter(|beat| beat.abs() < 1e9) }
    }

    pub(crate) fn after(self, samples: usize, rate: f32) -> Self {
        Self { beat: self.beat.map(|beat| beat + samples as f64 * self.bpm / (60.0 * f64::from(rate))), ..self }
    }
}

impl Default for Clock {
    fn default() -> Self {
        Self::new(None, None)
    }
}

/// One effect. Only `new` may allocate. The chain fades a stage in and out, so a stage knows nothing of its switch.
pub(crate) trait Stage {
    type Settings;

    /// Whether what the stage already holds keeps sounding after it is switched off.
    const TRAILS: bool = false;

    /// The part of a fade-in over which it comes in. When a preset switches several stages, those that darken the sound
    /// come first and go last, and those that distort do the opposite. Fading together, they would let through a moment
    /// of raw fizz.
    const FADE_SPAN: std::ops::Range<f32> = 0.0..1.0;

    /// How much it would be missed if it were faded out to change the order. The lightest stages are the ones to move.
    const REORDER_WEIGHT: u32 = if Self::TRAILS { 10 } else { 1 };

    /// `configure` and `reset` follow before any audio does.
    fn new(format: Format) -> Self;

    /// Starts moving to these settings, without a click. It may be called before any sample, and settings that have
    /// not changed must change nothing.
    fn configure(&mut self, settings: &Self::Settings);

    /// Forgets all sound and jumps to the last settings. It runs on the audio thread whenever the stage is switched
    /// on, so it must not sweep long buffers.
    fn reset(&mut self);

    /// Follows `reset` when the stage comes in on sound that is already playing.
    fn join(&mut self) {}

    /// Works in place on the format's channels, of 1 to `MAX_BLOCK` samples each. How the audio is cut into blocks
    /// must not change the result.
    fn process(&mut self, channels: &mut [&mut [f32]], clock: Clock);

    /// How long the output takes to fall 100 dB once the input has stopped.
    fn tail_seconds(&self) -> f32;
}
