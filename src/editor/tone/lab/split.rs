//! The lab's work: splitting a note, playing its edited channels and writing them out.

use std::path::Path;

use crate::analysis::Progress;
use crate::analysis::tone::lab::{self, Bank, Channel, Edit, Prototype, Resynthesis};
use crate::analysis::tone::{Segment, Tone};
use crate::audio_file::write_wav;
use crate::dsp::resample::resample;
use crate::editor::tone::measurement::Measured;
use crate::editor::worker::Outcome;
use crate::output_file::WriteError;

/// Every channel is held in memory, so the lab takes this many samples of a note at most: 8 s at 48 kHz.
const MOST_SAMPLES: f64 = 384_000.0;
const LEAD_IN_SECONDS: f64 = 0.05;
/// −18 dBFS. A lone channel is raised towards this, by up to 40 dB.
const AUDIBLE_PEAK: f32 = 0.125;
const MOST_LIFT: f32 = 100.0;
const FADE_SECONDS: f32 = 0.01;

pub(super) struct Split {
    pub bank: Bank,
    pub channels: Vec<Channel>,
    pub seconds: f64,
}

/// All that the player has changed.
#[derive(Clone)]
pub(super) struct Changes {
    /// By channel.
    pub edits: Vec<Edit>,
    pub resynthesis: Option<Resynthesis>,
}

impl Split {
    /// Its times count from just before the note.
    pub(super) fn new(measured: &Measured, prototype: Prototype, progress: &Progress) -> Outcome<Self> {
        let (recording, note) = (&measured.recording, measured.tone.note);
        let rate = f64::from(recording.rate);
        let start_s = ((note.start_s - LEAD_IN_SECONDS).max(0.0) * rate).floor() / rate;
        let part = Segment { start_s, end_s: note.end_s.min(start_s + MOST_SAMPLES / rate) };
        let within = |segment: Segment| {
            let [start_s, end_s] = [segment.start_s, segment.end_s].map(|time| (time - start_s).min(part.seconds()));
            Segment { start_s, end_s }
        };
        let tone = Tone { note: within(note), segment: within(measured.tone.segment), ..measured.tone.clone() };
        let bank = Bank::for_tone(&tone, prototype, rate);
        let channels =
            lab::split(part.of(&recording.samples, rate), &tone, &bank, progress).collect::<Result<_, _>>()?;
        Ok(Self { bank, channels, seconds: part.seconds() })
    }

    /// Hands over each channel after its edit, and returns their sum.
    fn render(
        &self,
        changes: &Changes,
        only: Option<usize>,
        progress: &Progress,
        mut visit: impl FnMut(&Channel, &[f32]) -> Outcome<()>,
    ) -> Outcome<Vec<f32>> {
        let mut sum = Vec::new();
        for (channel, edit) in self.channels.iter().zip(&changes.edits) {
            progress.report(channel.index as f32 / self.channels.len() as f32)?;
            if only.is_none_or(|only| only == channel.index) {
                let sound = channel.render(&self.bank, edit, changes.resynthesis.as_ref());
                sum.resize(sound.len(), 0.0);
                sum.iter_mut().zip(&sound).for_each(|(sum, &sample)| *sum += f64::from(sample));
                visit(channel, &sound)?;
            }
        }
        Ok(sum.into_iter().map(|sample| sample as f32).collect())
    }

    /// One channel or the sum, ready for an engine at `rate`.
    pub(super) fn clip(
        &self,
        changes: &Changes,
        only: Option<usize>,
        rate: f32,
        progress: &Progress,
    ) -> Outcome<Vec<f32>> {
        let sound = self.render(changes, only, progress, |_, _| Ok(()))?;
        let mut clip = resample(&sound, self.bank.rate() as u32, rate.round() as u32);
        let lift = only
            .map_or(1.0, |only| (AUDIBLE_PEAK / self.channels[only].envelope.peak().1 as f32).clamp(1.0, MOST_LIFT));
        let length = clip.len();
        for (index, sample) in clip.iter_mut().enumerate() {
            *sample *= lift * (index.min(length - index) as f32 / (FADE_SECONDS * rate)).min(1.0);
        }
        Ok(clip)
    }

    /// Makes the new `folder`, with all its files or not at all.
    pub(super) fn export(&self, changes: &Changes, folder: &Path, progress: &Progress) -> Outcome<()> {
        let failed = |cause| WriteError::new(folder, cause);
        let draft =
            tempfile::TempDir::with_prefix_in(".aliquot-", folder.parent().unwrap_or(folder)).map_err(failed)?;
        let files = draft.path().join("channels");
        std::fs::create_dir(&files).map_err(failed)?;
        let write = |name: &str, sound: &[f32]| Ok(write_wav(&files.join(name), self.bank.rate() as u32, &[sound])?);
        let sum = self.render(changes, None, progress, |channel, sound| match channel.index {
            0 => write("below.wav", sound),
            _ if channel.is_outer => write("above.wav", sound),
            n => write(&format!("partial_{n:03}.wav"), sound),
        })?;
        write("sum.wav", &sum)?;
        Ok(std::fs::rename(&files, folder).map_err(failed)?)
    }
}
