//! What the player decides about the split.

/// The partials that have a strip of their own.
pub(crate) const SINGLE_PARTIALS: usize = 16;
/// The strip that holds every higher partial.
pub(crate) const UPPER: usize = SINGLE_PARTIALS;
/// The strip that holds whatever is no partial.
pub(crate) const RESIDUAL: usize = UPPER + 1;
pub(crate) const STRIPS: usize = RESIDUAL + 1;
pub(crate) const AUX_BUSES: usize = 8;
pub(crate) const MAX_VOICES: usize = 8;
pub(crate) const LONGEST_DELAY_SECONDS: f32 = 2.0;

/// These hold most of a note's power.
const MASKING_PARTIALS: usize = 3;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum NoteSource {
    #[default]
    Tracker,
    Midi,
    Fixed,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum PitchRange {
    #[default]
    Full,
    Guitar,
    Bass,
}

impl PitchRange {
    /// The lowest and highest pitch in hertz. Guitar reaches a dropped seventh string, and Bass a 24-fret high C.
    pub(super) fn hz(self) -> (f32, f32) {
        match self {
            Self::Full => (27.0, 1400.0),
            Self::Guitar => (53.0, 1400.0),
            Self::Bass => (27.0, 560.0),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Route {
    /// On down the chain.
    #[default]
    Main,
    /// Past the later stages, to the output.
    Direct,
    /// Counted from 0.
    Aux(usize),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Strip {
    pub gain_db: f32,
    /// Always 0 for `UPPER` and `RESIDUAL`.
    pub tune_cents: f32,
    /// From −1 on the left to 1 on the right.
    pub pan: f32,
    pub delay_seconds: f32,
    pub route: Route,
    pub mute: bool,
    pub solo: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct PartialsSettings {
    pub source: NoteSource,
    pub range: PitchRange,
    /// How many notes are followed at once, from 1 to `MAX_VOICES`.
    pub voices: i32,
    /// A MIDI number.
    pub fixed_note: i32,
    /// From 0 to 1.
    pub selectivity: f32,
    pub stretch: f32,
    /// From 0 to 1.
    pub straighten: f32,
    pub odd_db: f32,
    pub even_db: f32,
    pub tilt_db_per_octave: f32,
    /// From 0 to 1.
    pub spread: f32,
    /// From −1 to 1.
    pub sustain: f32,
    pub bloom_seconds: f32,
    pub freeze: bool,
    /// The share of each delayed strip that is fed back.
    pub echo: f32,
    pub keep_lows: bool,
    pub keep_lows_hz: f32,
    pub strips: [Strip; STRIPS],
}

impl PartialsSettings {
    /// For a plugin without aux outputs.
    pub(crate) fn send_aux_direct(&mut self) {
        for strip in self.strips.iter_mut().filter(|strip| matches!(strip.route, Route::Aux(_))) {
            strip.route = Route::Direct;
        }
    }

    /// Whether one note is followed at a time.
    pub(crate) fn is_solo(&self) -> bool {
        self.voices <= 1 || self.source == NoteSource::Fixed
    }

    /// Whether the upper partials are raised, or heard apart from the lower ones that would mask them. Those that the
    /// bank leaves out are in the residual, so the same goes for that.
    pub(super) fn exposes_upper_partials(&self) -> bool {
        let masks = |low: usize, faint: Strip| {
            let strip = self.strips[low];
            let is_beside =
                (strip.route, strip.pan, strip.delay_seconds) == (faint.route, faint.pan, faint.delay_seconds);
            self.is_heard(low) && is_beside && strip.gain_db >= faint.gain_db
        };
        let is_bare =
            |faint: usize| self.is_heard(faint) && !(0..MASKING_PARTIALS).any(|low| masks(low, self.strips[faint]));
        // An aux output may be processed in any way, and must carry what a stem does.
        let has_aux = self.strips.iter().any(|strip| matches!(strip.route, Route::Aux(_)));
        has_aux || self.tilt_db_per_octave > 0.0 || self.sustain > 0.0 || is_bare(UPPER) || is_bare(RESIDUAL)
    }

    /// Whether mute and solo let this strip through.
    pub(crate) fn is_heard(&self, strip: usize) -> bool {
        let Strip { mute, solo, .. } = self.strips[strip];
        !mute && (solo || self.strips.iter().all(|other| !other.solo))
    }
}
