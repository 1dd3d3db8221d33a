//! What the channels of a recorded response stand for, when there are more than two.

use std::fmt;

use super::impulse::{TRUE_STEREO, energy};
use super::span::Envelope;
use crate::dsp::level::db_from_power;
use crate::dsp::svf::{BUTTERWORTH_Q, Svf, Tuning};

/// A channel 50 dB under the strongest is an unused input.
const UNUSED: f64 = 1e-5;
const DIRECT_SECONDS: f32 = 0.003;
/// Above this, the capsules of an ambisonic microphone no longer act as if they were in one place.
const COINCIDENT_HZ: f32 = 4_000.0;
/// The share of the direct sound in X, Y and Z that is a copy of the one in W.
const PLANE_WAVE_SHARE: f64 = 0.6;
/// X, Y and Z together hold 1 (AmbiX), 2 (FuMa) or 3 (N3D) times the energy of W. This leaves room for real microphones.
const PLANE_WAVE_DB: std::ops::Range<f64> = -4.0..8.0;
/// In the reverberation of AmbiX, the last channel is 4.8 dB under the first. In true stereo they are alike.
const REVERBERATION_ALIKE_DB: f64 = 2.4;
const DIRECT_ALIKE_DB: f64 = 4.0;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum ChannelLayout {
    /// Left to left, left to right, right to left, right to right.
    TrueStereo,
    /// Ambisonics. The first channel, W, hears all directions alike.
    BFormat,
    /// The one or two that hold any sound, counted from 0.
    Sparse(Vec<usize>),
    /// With so many channels.
    Unknown(usize),
}

impl ChannelLayout {
    /// A name such as "Hall B-format" or "Plate true stereo" settles it.
    pub(super) fn of(name: &str, rate: u32, channels: &[Vec<f32>]) -> Self {
        let letters: String = name.to_lowercase().chars().filter(char::is_ascii_alphabetic).collect();
        let energies: Vec<f64> = channels.iter().map(|channel| energy(channel)).collect();
        let strongest = energies.iter().copied().fold(0.0, f64::max);
        let used: Vec<usize> = (0..channels.len()).filter(|&index| energies[index] >= UNUSED * strongest).collect();
        let is_named_b_format = ["bformat", "ambix", "ambisonic", "fuma"].iter().any(|word| letters.contains(word));
        match channels.len() {
            TRUE_STEREO if letters.contains("truestereo") => Self::TrueStereo,
            TRUE_STEREO.. if is_named_b_format && used[0] == 0 => Self::BFormat,
            _ if used.len() <= 2 => Self::Sparse(used),
            TRUE_STEREO if is_b_format(channels, rate) => Self::BFormat,
            TRUE_STEREO => Self::TrueStereo,
            count => Self::Unknown(count),
        }
    }

    pub(super) fn keeps(&self, channel: usize) -> bool {
        match self {
            Self::TrueStereo => true,
            Self::Sparse(used) => used.contains(&channel),
            Self::BFormat | Self::Unknown(_) => channel == 0,
        }
    }
}

impl fmt::Display for ChannelLayout {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TrueStereo => write!(formatter, "its four channels play as true stereo (LL, LR, RL, RR)"),
            Self::BFormat => write!(formatter, "it is taken for B-format, so only its first channel (W) plays"),
            Self::Sparse(used) => match used[..] {
                [left, right] => {
                    write!(formatter, "channels {} and {} play; the others are silent", left + 1, right + 1)
                }
                _ => write!(formatter, "channel {} plays; the others are silent", used[0] + 1),
            },
            Self::Unknown(count) => write!(formatter, "only the first of its {count} channels plays"),
        }
    }
}

/// True stereo is its own mirror image, so its first and last channels are alike. B-format is heard at one point, so
/// its direct sound is the same wave in every channel, and only the first hears all of the reverberation.
fn is_b_format(channels: &[Vec<f32>], rate: u32) -> bool {
    let envelope = Envelope::new(channels, rate);
    let start = envelope.onset();
    let end = channels[0].len().min(start + envelope.samples(DIRECT_SECONDS));
    let tuning = Tuning::new(COINCIDENT_HZ.min(0.4 * rate as f32), BUTTERWORTH_Q, rate as f32);
    let waves: [Vec<f32>; TRUE_STEREO] = std::array::from_fn(|index| {
        let mut filter = Svf::default();
        channels[index][start..end].iter().map(|&sample| filter.process(&tuning, sample).low).collect()
    });
    let direct = waves.each_ref().map(|wave| energy(wave));
    let late: [f64; TRUE_STEREO] = std::array::from_fn(|index| energy(&channels[index][end..]));
    let db =
        |energy: f64, reference: f64| db_from_power((energy + f64::MIN_POSITIVE) / (reference + f64::MIN_POSITIVE));

    let is_mirrored =
        db(direct[0], direct[3]).abs() < DIRECT_ALIKE_DB && db(late[0], late[3]).abs() < REVERBERATION_ALIKE_DB;
    let product = |wave: &[f32]| wave.iter().zip(&waves[0]).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>();
    let copied = waves[1..].iter().map(|wave| product(wave).powi(2)).sum::<f64>() / direct[0];
    let directional: f64 = direct[1..].iter().sum();
    let is_plane_wave = copied > PLANE_WAVE_SHARE * directional && PLANE_WAVE_DB.contains(&db(directional, direct[0]));
    // In true stereo with one side louder, the two crossing paths are still the weaker ones.
    let is_diffuse = db(late[3], 0.5 * (late[1] + late[2])) < DIRECT_ALIKE_DB;
    let first_hears_most = late[1..].iter().all(|&other| db(late[0], other) > REVERBERATION_ALIKE_DB);
    !is_mirrored && is_diffuse && (is_plane_wave || first_hears_most)
}
