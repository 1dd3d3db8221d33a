//! A major or minor triad, which also names the key that it is the tonic of.

use std::fmt;

use crate::dsp::pitch::pitch_class_name;

pub(super) const TRIADS: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Triad {
    /// The pitch class, from C at 0.
    pub(crate) root: u8,
    pub(crate) is_minor: bool,
}

impl Triad {
    /// The twelve major triads come first.
    pub(super) fn from_index(index: usize) -> Self {
        Self { root: (index % 12) as u8, is_minor: index >= 12 }
    }

    /// Semitones above the root.
    pub(super) fn intervals(self) -> [u8; 3] {
        [0, if self.is_minor { 3 } else { 4 }, 7]
    }

    /// As on a chord chart: `Eb`, `Cm`.
    pub(crate) fn symbol(self) -> String {
        format!("{}{}", pitch_class_name(self.root.into()), if self.is_minor { "m" } else { "" })
    }

    /// `Eb major`, `C minor`
    pub(crate) fn key_name(self) -> String {
        format!("{} {}", pitch_class_name(self.root.into()), if self.is_minor { "minor" } else { "major" })
    }
}

/// Harte's notation: `Eb:maj`, `C:min`.
impl fmt::Display for Triad {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", pitch_class_name(self.root.into()), if self.is_minor { "min" } else { "maj" })
    }
}
