//! The meter's answer, first and large.

use egui::{Align2, Rect, Ui};

use super::log::NoteLog;
use super::measurement::Measured;
use super::use_as_stretch;
use crate::analysis::tone::likeness;
use crate::dsp::pitch::{midi_from_hz, note_name};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, card, figure, label, scientific, sentence, signed};

pub(super) fn show(ui: &Ui, rect: Rect, instance: &mut Instance, measured: &Measured, log: &mut NoteLog) {
    let (tone, mut rect) = (&measured.tone, card(ui, rect));
    let midi = midi_from_hz(tone.model.f0_hz);
    let name = note_name(midi.round() as i32);
    label(ui, rect.cut_left(112.0), Align2::CENTER_CENTER, &name, theme::ANSWER.colored(theme::BRAND));

    let tuning = format!("{}¢ from {name}", signed(100.0 * (midi - midi.round()), 1));
    figure(ui, rect.cut_left(148.0), "Pitch f0", &format!("{:.2} Hz", tone.model.f0_hz), &tuning);
    let doubt = match tone.b_uncertainty {
        Some(doubt) => format!("± {} (95%)", scientific(doubt)),
        None => "set by hand".to_owned(),
    };
    figure(ui, rect.cut_left(168.0), "Inharmonicity B", &scientific(tone.model.b), &doubt);

    let buttons = rect.cut_right(132.0);
    let stretch = Button::new("Use as stretch", "Puts this B on the Partials stage, with Straighten at 100%.");
    if stretch.filled(theme::BRAND).show(ui, buttons.cell(0, 1, 2, 8.0)) {
        use_as_stretch(instance, tone.model.b);
    }
    let is_logged = log.holds(tone);
    let add = Button::new(if is_logged { "In the log" } else { "Add to log" }, "Keeps this note with the project.");
    if add.enabled(!is_logged).show(ui, buttons.cell(1, 1, 2, 8.0)) {
        log.add(instance, tone);
    }

    ui.painter().vline(rect.left(), rect.shrink(4.0).y_range(), theme::EDGE);
    rect.min.x += 18.0;
    let like = sentence(likeness(tone.model.b));
    label(ui, rect.cut_top(30.0), Align2::LEFT_BOTTOM, like.trim_end_matches('.'), theme::TITLE);
    let (text, color) = match tone.warning() {
        Some(warning) => (sentence(warning), theme::WARNING),
        None => {
            let (partials, phantoms) = (tone.partials.len(), tone.phantoms.len());
            let plural = if phantoms == 1 { "" } else { "s" };
            (
                format!("{partials} partials, {phantoms} phantom{plural}, {} confidence", tone.confidence.name()),
                theme::MUTED,
            )
        }
    };
    label(ui, rect, Align2::LEFT_TOP, &text, theme::CAPTION.colored(color));
}
