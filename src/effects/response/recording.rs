//! From a recording as it was made to a response, with a word on what that took.
//!
//! All of this happens once, when a file is loaded. A stored response never passes here, so it keeps its sound.

use std::fmt;

use super::channel_layout::ChannelLayout;
use super::span::Envelope;
use super::{Response, ResponseError};
use crate::dsp::ramp::ease;

/// Less than this before the direct sound is left where it is.
const HARMLESS_LEAD_SECONDS: f32 = 0.000_5;
/// A peak this long after the start is heard as a delay.
const LATE_PEAK_SECONDS: f32 = 0.08;

/// What the user should know about a response that was just loaded.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Remark {
    Channels(ChannelLayout),
    LeadCut { seconds: f32 },
    TailCut { kept_seconds: f32, was_silent: bool },
    LatePeak { seconds: f32 },
}

impl fmt::Display for Remark {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Channels(layout) => layout.fmt(formatter),
            Self::LeadCut { seconds } => {
                write!(formatter, "the {:.0} ms before its direct sound were cut", 1e3 * seconds)
            }
            Self::TailCut { kept_seconds, was_silent } => {
                let rest = if *was_silent { "silence" } else { "faint rest" };
                write!(formatter, "the {rest} after {kept_seconds:.1} s was cut")
            }
            Self::LatePeak { seconds } => {
                write!(
                    formatter,
                    "its peak comes {:.0} ms after its start; trim it if that is not meant",
                    1e3 * seconds
                )
            }
        }
    }
}

impl Response {
    /// With all the noise and silence around the response.
    pub(crate) const LONGEST_RECORDING_SECONDS: f64 = 120.0;

    /// Chooses among any number of channels, and cuts off what is not the response.
    pub(crate) fn from_recording(name: &str, rate: u32, mut channels: Vec<Vec<f32>>) -> Result<Self, ResponseError> {
        Self::check_samples(rate, &channels)?;
        let mut remarks = Vec::new();
        if channels.len() > 2 {
            let layout = ChannelLayout::of(name, rate, &channels);
            channels = (0..).zip(channels).filter(|&(index, _)| layout.keeps(index)).map(|(_, kept)| kept).collect();
            remarks.push(Remark::Channels(layout));
            Self::check_samples(rate, &channels)?;
        }
        let (envelope, length) = (Envelope::new(&channels, rate), channels[0].len());
        let (onset, seconds) = (envelope.onset(), |samples: usize| samples as f32 / rate as f32);
        let has_lead = seconds(onset.saturating_sub(envelope.first_sound())) >= HARMLESS_LEAD_SECONDS;
        if has_lead || length > (Self::LONGEST_SECONDS * rate) as usize {
            let span = envelope.span(onset)?;
            let fade = if span.end < length { envelope.fade_length() } else { 0 };
            for channel in &mut channels {
                *channel = channel[span.clone()].to_vec();
                for (step, sample) in channel.iter_mut().rev().take(fade).enumerate() {
                    *sample *= ease(step as f32 / fade as f32);
                }
            }
            remarks.extend(has_lead.then(|| Remark::LeadCut { seconds: seconds(onset) }));
            if span.end < length {
                let was_silent = envelope.is_silent_from(span.end);
                remarks.push(Remark::TailCut { kept_seconds: seconds(span.len()), was_silent });
            }
        }
        let delay = seconds(envelope.peak().saturating_sub(onset));
        remarks.extend((delay >= LATE_PEAK_SECONDS).then_some(Remark::LatePeak { seconds: delay }));
        Ok(Self { remarks: remarks.into(), ..Self::new(name, rate, channels)? })
    }
}
