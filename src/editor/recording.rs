//! Sound to analyse, and where it comes from.

use std::path::{Path, PathBuf};

use super::worker::Outcome;
use crate::analysis::Progress;
use crate::audio_file::{Audio, Reader};

pub(super) enum Source {
    Input(Audio),
    File(PathBuf),
    Example,
}

impl Source {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Input(_) => "Recording".to_owned(),
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            Self::Example => "Built-in example".to_owned(),
        }
    }
}

/// Reads until `seconds` are in hand. `keep` picks or mixes the channels of each block. It can be cancelled, so a
/// long file never holds up the plugin's removal.
pub(super) fn read(
    mut reader: Reader,
    seconds: f64,
    progress: &Progress,
    mut keep: impl FnMut(&[Vec<f32>]) -> Vec<Vec<f32>>,
) -> Outcome<Audio> {
    let (rate, mut channels) = (reader.rate(), vec![Vec::new()]);
    let most = seconds * f64::from(rate);
    let expected = reader.frames().map_or(most, |frames| most.min(frames.max(1) as f64));
    while let Some(block) = reader.next_block()? {
        let kept = keep(block);
        channels.resize(kept.len(), Vec::new());
        channels.iter_mut().zip(kept).for_each(|(channel, samples)| channel.extend(samples));
        progress.report((channels[0].len() as f64 / expected) as f32)?;
        if channels[0].len() as f64 > most {
            break;
        }
    }
    Ok(Audio { rate, channels })
}

/// Says which file a reason is about, because the last result may still be on show.
pub(super) fn about(name: &str, reason: impl std::fmt::Display) -> String {
    format!("“{name}”: {reason}")
}

pub(super) fn saved(path: &Path) -> String {
    format!("Exported to {}", path.display())
}
