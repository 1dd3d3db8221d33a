//! Records the clean input, from the first sound on.

use super::Live;
use crate::audio_file::Audio;
use crate::audio_file::mix_to_mono;

/// −50 dBFS. A sound has to pass this, and stand well above the hum before it, to start the recording.
const QUIETEST_START: f32 = 0.003;
const START_OVER_HUM: f32 = 3.0;
/// −34 dBFS. This is playing, whatever came before it.
const SURE_START: f32 = 0.02;
/// What is kept from before the first sound, and the span over which the hum is judged.
const LEAD_IN_SECONDS: f32 = 0.1;

pub(crate) struct Recorder {
    longest_seconds: f32,
    /// Of the audio that it has heard.
    rate: f32,
    sides: [Vec<f32>; 2],
    has_started: bool,
    /// The lowest peak of any lead-in so far.
    hum: f32,
    breaks: u64,
}

pub(crate) enum Heard {
    NotYet,
    Enough,
    /// The audio was broken off. What came before the break is whole.
    Broken,
}

impl Recorder {
    pub(crate) const BROKEN: &str = "the recording was interrupted; keep this window open, and try again";

    pub(crate) fn new(live: &Live, longest_seconds: f32) -> Self {
        Self {
            longest_seconds,
            rate: live.rate(),
            sides: Default::default(),
            has_started: false,
            hum: f32::INFINITY,
            breaks: live.breaks,
        }
    }

    /// Once a frame.
    pub(crate) fn listen(&mut self, live: &Live) -> Heard {
        if live.breaks != self.breaks {
            return Heard::Broken;
        }
        self.rate = live.rate();
        let [lead_in, longest] = [LEAD_IN_SECONDS, self.longest_seconds].map(|seconds| (seconds * self.rate) as usize);
        for frame in &live.fresh {
            self.sides.iter_mut().zip(frame.input).for_each(|(side, sample)| side.push(sample));
            if !self.has_started {
                let level = frame.input[0].abs().max(frame.input[1].abs());
                self.has_started = level > (START_OVER_HUM * self.hum).clamp(QUIETEST_START, SURE_START);
                if !self.has_started && self.sides[0].len() >= 2 * lead_in {
                    let oldest = self.sides.iter_mut().flat_map(|side| side.drain(..lead_in));
                    self.hum = self.hum.min(oldest.map(f32::abs).fold(0.0, f32::max));
                }
            } else if self.sides[0].len() >= longest {
                return Heard::Enough;
            }
        }
        Heard::NotYet
    }

    /// `None` until the first sound.
    pub(crate) fn seconds(&self) -> Option<f32> {
        self.has_started.then(|| self.sides[0].len() as f32 / self.rate)
    }

    /// The share of the longest recording that is in hand.
    pub(crate) fn progress(&self) -> f32 {
        self.seconds().unwrap_or(0.0) / self.longest_seconds
    }

    /// `prompt` says what to play.
    pub(crate) fn status(&self, live: &Live, prompt: &str) -> String {
        match self.seconds() {
            _ if !live.is_running => "No audio is arriving. Start the host's audio, and monitor this track.".to_owned(),
            Some(seconds) => format!("Listening… {seconds:.1} s"),
            None => prompt.to_owned(),
        }
    }

    pub(crate) fn into_sound(self) -> Audio {
        Audio { rate: self.rate.round() as u32, channels: vec![mix_to_mono(&self.sides)] }
    }
}
