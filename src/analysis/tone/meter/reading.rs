//! What the meter finds.

use super::series::passes_gate;
use super::{Model, Segment, Spectrum};
use crate::analysis::tone::ThirdOctaves;
use crate::dsp::pitch::cents;

/// One measured note.
#[derive(Debug, Clone)]
pub(crate) struct Tone {
    pub model: Model,
    /// Half the width of B's 95% interval. A B that was set by hand has none.
    pub b_uncertainty: Option<f64>,
    /// B by the partial frequency deviation method, as a cross-check.
    pub pfd_b: f64,
    pub confidence: Confidence,
    /// The partials are exact harmonics, so B is not a string's. See [`Tone::warning`].
    pub is_harmonic: bool,
    /// Why the pitch that the user gave seems wrong, if it does.
    pub misnaming: Option<&'static str>,
    /// The number of the highest partial, or the count that was set by hand.
    pub count: usize,
    /// Those that pass the M2M gate, by rising number.
    pub partials: Vec<Partial>,
    pub phantoms: Vec<Phantom>,
    /// The whole note, from its onset.
    pub note: Segment,
    /// The part of it that was measured.
    pub segment: Segment,
    /// Of `segment`.
    pub spectrum: Spectrum,
    /// Of `note`.
    pub third_octaves: ThirdOctaves,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Partial {
    pub n: usize,
    pub hz: f64,
    /// Its mean amplitude under the window, against full scale.
    pub db: f64,
    /// M2M: its band's maximum over its mean.
    pub prominence: f64,
    /// False for an outlier that the fit left out.
    pub used: bool,
}

/// A sum tone of two lower partials, just under partial `n`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Phantom {
    pub n: usize,
    pub hz: f64,
    pub db: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    Low,
    Medium,
    High,
}

impl Confidence {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::Medium => "medium",
            Self::High => "high",
        }
    }
}

impl Tone {
    /// One sentence to show beside a reading that is not what it seems.
    pub(crate) fn warning(&self) -> Option<&'static str> {
        self.misnaming.or(self.is_harmonic.then_some(
            "exact harmonics dominate, as from fret buzz or distortion, and hide any string's own B; \
             pluck more softly, into a clean input",
        ))
    }

    pub(crate) fn partial(&self, n: usize) -> Option<&Partial> {
        self.partials.iter().find(|partial| partial.n == n)
    }

    /// The frequency of partial `n` if its band passes the M2M gate: as measured, or else by the model.
    pub(crate) fn sounding_hz(&self, n: usize) -> Option<f64> {
        let modelled = || passes_gate(&self.spectrum, self.model, n).then(|| self.model.hz(n));
        self.partial(n).map(|partial| partial.hz).or_else(modelled)
    }

    /// The median distance in cents between the partials and the model.
    pub(crate) fn misfit_cents(&self) -> f64 {
        super::median(self.partials.iter().map(|partial| partial.miss_cents(self.model).abs()))
    }
}

impl Partial {
    /// How far it lies above the harmonic `n·f0`.
    pub(crate) fn sharp_cents(&self, model: Model) -> f64 {
        cents(self.hz, self.n as f64 * model.f0_hz)
    }

    /// How far it lies above its place in `model`.
    pub(crate) fn miss_cents(&self, model: Model) -> f64 {
        cents(self.hz, model.hz(self.n))
    }
}
