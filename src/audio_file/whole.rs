//! Reads a file into memory.

use std::path::Path;

use super::{ReadError, Reader, mix_to_mono};

/// Over all channels: 1 GiB of samples, or 46 minutes of stereo at 48 kHz.
const MAX_SAMPLES: usize = 1 << 28;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Audio {
    pub(crate) rate: u32,
    /// At least one, all of the same length, with finite samples.
    pub(crate) channels: Vec<Vec<f32>>,
}

impl Audio {
    pub(crate) fn into_first_channel(mut self) -> Vec<f32> {
        self.channels.swap_remove(0)
    }

    /// One channel for analysis. See [`MonoMix`](super::MonoMix).
    pub(crate) fn into_mono(self) -> Vec<f32> {
        if self.channels.len() == 1 { self.into_first_channel() } else { mix_to_mono(&self.channels) }
    }
}

/// Refuses a file longer than `max_seconds`, or too large to hold, without decoding it all.
pub(crate) fn read(path: &Path, max_seconds: f64) -> Result<Audio, ReadError> {
    let reader = Reader::open_within(path, max_seconds)?;
    let seconds_that_fit = (MAX_SAMPLES / reader.channel_count()) as f64 / f64::from(reader.rate());
    let mut reader = reader.limited_to(max_seconds.min(seconds_that_fit))?;
    let frames = reader.frames().unwrap_or(0) as usize;
    let mut channels: Vec<Vec<f32>> = (0..reader.channel_count()).map(|_| Vec::with_capacity(frames)).collect();
    while let Some(block) = reader.next_block()? {
        channels.iter_mut().zip(block).for_each(|(channel, samples)| channel.extend_from_slice(samples));
    }
    Ok(Audio { rate: reader.rate(), channels })
}
