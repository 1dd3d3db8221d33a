//! The inharmonicity meter and the partial lab.

pub(crate) mod dissonance;
pub(crate) mod lab;
mod meter;
mod references;
pub(crate) mod string;
#[cfg(test)]
mod test_tones;
mod third_octaves;

pub(crate) use meter::{
    Confidence, Frame, HIGHEST_F0_HZ, LONGEST_NOTE_S, LONGEST_SUSTAIN_S, LOWEST_F0_HZ, MOST_PARTIALS, Model, NoReading,
    Segment, Settings, Tone, Window, measure, over_time,
};
pub(crate) use references::{REFERENCES, likeness};
pub(crate) use third_octaves::ThirdOctaves;
