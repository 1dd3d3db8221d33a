//! The Partials stage: Stretch and its intervals, beside the spectrum over the mixer.

mod mixer;
mod note_colors;
mod rows;
mod spectrum;
mod toolbar;

use egui::{Align2, Rect, Ui, vec2};

use crate::analysis::tone::likeness;
use crate::dsp::pitch::{hz_from_midi, midi_from_hz};
use crate::editor::edits::param;
use crate::editor::instance::Instance;
use crate::editor::intervals::Intervals;
use crate::editor::play::face::{Face, Pen};
use crate::editor::theme;
use crate::editor::widgets::{Control, Cut, ROW, field, knob, label, toggle};
use crate::engine::StageId;
use mixer::Mixer;
use note_colors::NoteColors;

/// The pictures stand on A2 until a note is played.
const FIRST_HZ: f32 = 110.0;

const SMALL_KNOBS: [&str; 8] = ["straighten", "selectivity", "sustain", "bloom", "odd", "even", "tilt", "spread"];

#[derive(Default)]
pub(super) struct Partials {
    /// Of the last lowest note, so that the pictures keep their scale between notes.
    f0_hz: Option<f32>,
    intervals: Intervals,
    colors: NoteColors,
    mixer: Mixer,
}

impl Face for Partials {
    fn emblem(&self, pen: &Pen) {
        pen.bars(6, |x| (0.05 + 0.6 * x + 0.3 * x * x, -1.0, 1.0 - 1.5 * x.sqrt()));
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let readings = instance.live.readings(instance.edits.settings().on[StageId::Partials as usize]);
        self.f0_hz = readings.first().map(|reading| reading.f0_hz).or(self.f0_hz);
        let f0_hz = self.f0_hz.unwrap_or(FIRST_HZ);
        self.show_controls(ui, rect.cut_left((0.25 * rect.width()).clamp(268.0, 330.0)), instance, f0_hz);
        rect.min.x += 4.0;
        toolbar::show(ui, rect.cut_bottom(ROW), instance, &mut self.mixer.row);
        if let Some(warning) = toolbar::aux_warning(instance) {
            label(ui, rect.cut_bottom(14.0), Align2::RIGHT_CENTER, &warning, theme::CAPTION.colored(theme::WARNING));
        }
        let strips = rect.cut_bottom((0.55 * rect.height()).min(300.0));
        spectrum::show(ui, rect, instance, &self.colors.assign(&readings), f0_hz);
        self.mixer.show(ui, strips, instance, &readings);
    }

    fn has_knob_row(&self) -> bool {
        false
    }
}

impl Partials {
    fn show_controls(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance, f0_hz: f32) {
        let edits = &mut instance.edits;
        let mut line = rect.cut_bottom(ROW);
        edits.bind(ui, line.cut_left(60.0), param("partials.freeze"), toggle);
        edits.bind(ui, line.cut_left(80.0), param("partials.keep_lows"), toggle);
        if param("partials.crossover").is_used(edits.settings()) {
            let control = Control { label: "Below", ..edits.control(param("partials.crossover")) };
            edits.apply(param("partials.crossover"), field(ui, line, &control));
        }
        let small = rect.cut_bottom((0.38 * rect.height()).clamp(140.0, 176.0));
        for (index, name) in SMALL_KNOBS.into_iter().enumerate() {
            edits.bind(ui, small.cell(index, 4, 2, 2.0), param(&format!("partials.{name}")), knob);
        }
        let big = rect.cut_top((0.55 * rect.height()).clamp(116.0, 190.0));
        let big = Rect::from_center_size(big.center(), vec2(big.height(), big.height()));
        edits.bind(ui, big, param("partials.stretch"), knob);
        rect.min.y = big.bottom();
        let meaning = stretch_in_words(edits.settings().partials.stretch);
        label(ui, rect.cut_top(14.0), Align2::CENTER_CENTER, &meaning, theme::CAPTION);
        rect.min.y -= 3.0;
        let note_hz = hz_from_midi(midi_from_hz(f0_hz.into()).round());
        let is_tuned = edits.settings().partials.strips.iter().any(|strip| strip.tune_cents != 0.0);
        let title = if is_tuned { "Sweet intervals, before Tune" } else { "Sweet intervals" };
        self.intervals.show_small(ui, rect, title, note_hz, edits.settings().partials.stretch.into());
    }
}

fn stretch_in_words(stretch: f32) -> String {
    match stretch {
        0.0 => "no stiffness added".to_owned(),
        ..0.0 => "partials drawn together, as on no string".to_owned(),
        _ => likeness(stretch.into()),
    }
}
