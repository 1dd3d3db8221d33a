//! The Harmony view: the key, chords and melody of a take.

mod roll;

use egui::{Align2, Rect, Ui};
use roll::Roll;

use super::file_dialog::{FileRequest, Goal};
use super::instance::Instance;
use super::recording::{self, Source};
use super::source_bar::{BAR_HEIGHT, Invitation, SourceBar};
use super::widgets::{Button, Cut, card, figure, label, sentence, signed};
use super::worker::{Outcome, Task};
use super::{examples, theme};
use crate::analysis::Progress;
use crate::analysis::harmony::{self, Harmony, HarmonyError, Take};
use crate::analysis::tone::Confidence;
use crate::audio_file::Audio;
use crate::dsp::pitch::{hz_from_midi, note_name};
use crate::output_file::write_whole;

const INVITATION: Invitation = Invitation {
    headline: "What did you just play?",
    explanation: "Press Record, play an idea of up to five minutes, and press Stop. You get its key, its chords and its melody, \
                  and can export them as MIDI.",
    prompt: "Play, and press Stop when you are done.",
    dialog_title: "Open a take",
    longest_recording_seconds: 300.0,
    drawing: |share| [0.9, 0.6, 1.0, 0.7][(3.999 * share) as usize] * (-1.5 * (3.999 * share).fract()).exp(),
};
const EXPORT: FileRequest =
    FileRequest { title: "Export the chords and melody as MIDI", goal: Goal::Write("take.mid") };
/// The summary names so many chords at most.
const MOST_CHORDS: usize = 40;
/// The name of the last take, so that a project can say where that has gone.
const TAKE_FIELD: &str = "editor.harmony_take";

struct Analysed {
    name: String,
    harmony: Harmony,
    roll: Roll,
}

pub(super) struct HarmonyView {
    pub sources: SourceBar,
    task: Task<Analysed>,
    analysed: Option<Analysed>,
}

impl Default for HarmonyView {
    fn default() -> Self {
        Self { sources: SourceBar::new(&INVITATION), task: Task::default(), analysed: None }
    }
}

fn analyse(source: Source, progress: &Progress) -> Outcome<Analysed> {
    let in_memory =
        |audio: &Audio| harmony::analyse(&Take::Samples { samples: &audio.channels[0], rate: audio.rate }, progress);
    let harmony = match &source {
        Source::Input(audio) => in_memory(audio),
        Source::Example => in_memory(&examples::take()),
        Source::File(path) => harmony::analyse(&Take::File(path), progress),
    };
    match harmony {
        Ok(harmony) => Ok(Analysed { name: source.name(), roll: Roll::new(&harmony), harmony }),
        Err(HarmonyError::NoHarmony(reason)) => Err(recording::about(&source.name(), reason).into()),
        Err(problem) => Err(problem.into()),
    }
}

impl HarmonyView {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        if let Some(source) = self.sources.take(instance, &mut self.task) {
            self.task.start(&mut instance.worker, "Analysing", |progress| analyse(source, progress));
        }
        if let Some(analysed) = self.task.finished() {
            instance.params.stored.set_field(TAKE_FIELD, analysed.name.clone());
            self.analysed = Some(analysed);
        }
        if let Some((path, analysed)) = instance.files.answer(EXPORT).zip(self.analysed.as_ref()) {
            match write_whole(&path, &analysed.harmony.to_midi()) {
                Ok(()) => instance.announce(recording::saved(&path)),
                Err(problem) => self.task.fail(problem),
            }
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let lost = |name| format!("A project does not keep a take, so “{name}” is no longer here.");
        let name = self.analysed.as_ref().map(|analysed| analysed.name.clone());
        let name = name.or_else(|| instance.params.stored.field(TAKE_FIELD).map(lost));
        self.sources.show(ui, rect.cut_top(BAR_HEIGHT), instance, &mut self.task, name.as_deref());
        let Some(Analysed { harmony, roll, .. }) = &mut self.analysed else {
            return self.sources.show_empty(ui, rect, instance);
        };
        let mut side = card(ui, rect.cut_right(212.0)).shrink(4.0);
        roll.show(ui, card(ui, rect), harmony);
        let export = Button::new("Export MIDI…", "Writes the melody and the chords as two tracks.");
        if export.filled(theme::BRAND).show(ui, side.cut_bottom(32.0)) {
            instance.files.ask(EXPORT);
        }
        let warning = "The project does not keep this take. Export what you need.";
        label(ui, side.cut_bottom(30.0), Align2::LEFT_BOTTOM, warning, theme::CAPTION);
        summary(ui, side, harmony);
    }
}

fn summary(ui: &Ui, mut rect: Rect, harmony: &Harmony) {
    label(ui, rect.cut_top(14.0), Align2::LEFT_CENTER, "Key", theme::CAPTION);
    let (key, style) = match harmony.key {
        Some(key) => (key.tonic.key_name(), theme::FIGURE.sized(36.0).colored(theme::BRAND)),
        None => ("Too few different notes to tell.".to_owned(), theme::BODY),
    };
    label(ui, rect.cut_top(44.0), Align2::LEFT_TOP, &key, style);
    if let Some(key) = harmony.key {
        let color = if key.confidence == Confidence::Low { theme::WARNING } else { theme::MUTED };
        label(ui, rect.cut_top(22.0), Align2::LEFT_TOP, &sentence(key.remark()), theme::CAPTION.colored(color));
    }
    ui.painter().hline(rect.x_range(), rect.top(), theme::EDGE);

    let reference = format!("A4 at {:.1} Hz", hz_from_midi(69.0 + harmony.tuning_cents / 100.0));
    figure(ui, rect.cut_top(86.0), "Tuning", &format!("{}¢", signed(harmony.tuning_cents, 0)), &reference);
    let pitches = || harmony.melody.iter().map(|note| i32::from(note.midi));
    let range = pitches()
        .min()
        .zip(pitches().max())
        .map(|(low, high)| format!("from {} to {}", note_name(low), note_name(high)));
    let count = format!("{} note{}", harmony.melody.len(), if harmony.melody.len() == 1 { "" } else { "s" });
    figure(ui, rect.cut_top(74.0), "Melody", &count, &range.unwrap_or_default());
    ui.painter().hline(rect.x_range(), rect.cut_top(4.0).top(), theme::EDGE);

    let mut chords: Vec<String> = harmony.chords.iter().filter_map(|chord| Some(chord.triad?.symbol())).collect();
    chords.dedup();
    let more = if chords.len() > MOST_CHORDS { " …" } else { "" };
    let text =
        if chords.is_empty() { "None".to_owned() } else { chords[..chords.len().min(MOST_CHORDS)].join("   ") + more };
    label(ui, rect.cut_top(14.0), Align2::LEFT_CENTER, "Chords", theme::CAPTION);
    label(ui, rect, Align2::LEFT_TOP, &text, theme::TITLE);
}
