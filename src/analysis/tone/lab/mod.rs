//! The partial lab: a note as one channel for each partial, to study, edit and rebuild.

mod bank;
mod crossover;
mod edit;
mod envelope;
mod envelope_fit;
#[cfg(test)]
mod tests;

pub(crate) use bank::{Bank, MOST_CHANNEL_PARTIALS};
pub(crate) use crossover::{Family, Prototype};
pub(crate) use edit::{Edit, Resynthesis, Shape, Source};
pub(crate) use envelope::Envelope;
use envelope::Hilbert;
pub(crate) use envelope_fit::EnvelopeFit;

use super::Tone;
use super::meter::finite;
use crate::analysis::offset::without_offset;
use crate::analysis::{Cancelled, Progress};

/// A partial above the strongest one, and this far under it, is weak.
const WEAK_DB: f64 = 30.0;

/// One channel of a [`Bank`].
#[derive(Debug, Clone)]
pub(crate) struct Channel {
    /// The partial's number. 0 is below the first partial, and one past the last is above it.
    pub index: usize,
    /// Below the first partial or above the last.
    pub is_outer: bool,
    /// The partial's frequency, unless it failed the M2M gate.
    pub hz: Option<f64>,
    pub samples: Vec<f32>,
    pub envelope: Envelope,
    /// A silent channel has none.
    pub fit: Option<EnvelopeFit>,
    /// The envelope swells again, so the channel holds more than one sinusoid.
    pub beats: bool,
    /// The meter found a phantom between this channel's crossovers.
    pub has_phantom: bool,
    is_weak: bool,
    onset_s: f64,
    /// Of the partial, at the start of the recording.
    phase: f64,
}

/// Splits the `samples` that `tone` was measured in, from the lowest channel up.
///
/// Each channel is made when it is asked for, so a caller that writes them out holds only one.
/// Collect them into a `Result<Vec<Channel>, Cancelled>` to keep them all.
pub(crate) fn split<'a>(
    samples: &[f32],
    tone: &'a Tone,
    bank: &'a Bank,
    progress: &'a Progress,
) -> impl Iterator<Item = Result<Channel, Cancelled>> + use<'a> {
    let hilbert = Hilbert::new(samples.len(), bank.rate());
    let strongest = tone.partials.iter().max_by(|a, b| a.db.total_cmp(&b.db));
    let centred = without_offset(samples, bank.rate());
    let mut offset: Vec<f32> = finite(samples).iter().zip(&centred).map(|(sample, centred)| sample - centred).collect();
    bank.channels(&centred).enumerate().map(move |(index, precise)| {
        progress.report((index + 1) as f32 / (bank.partials() + 2) as f32)?;
        let is_outer = index == 0 || index > bank.partials();
        let hz = if is_outer { None } else { tone.sounding_hz(index) };
        let mut samples: Vec<f32> = precise.iter().map(|&sample| sample as f32).collect();
        let (envelope, phase) = hilbert.analyse(&samples, hz.unwrap_or(0.0));
        // The lowest channel takes the offset back, so that the sum is the input, but no envelope shows it.
        samples.iter_mut().zip(std::mem::take(&mut offset)).for_each(|(sample, offset)| *sample += offset);
        let (low_hz, high_hz) = bank.edges_hz(index);
        Ok(Channel {
            index,
            is_outer,
            hz,
            samples,
            fit: EnvelopeFit::of(&envelope, tone.note),
            beats: hz.is_some() && envelope.beats(tone.note),
            envelope,
            has_phantom: tone.phantoms.iter().any(|phantom| (low_hz..high_hz).contains(&phantom.hz)),
            is_weak: strongest
                .is_some_and(|top| index > top.n && tone.partial(index).is_none_or(|own| own.db < top.db - WEAK_DB)),
            onset_s: tone.note.start_s,
            phase,
        })
    })
}
