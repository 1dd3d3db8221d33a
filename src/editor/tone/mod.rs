//! The Tone view: the inharmonicity meter, and the pages under its answer.

mod answer;
mod fit;
mod lab;
mod log;
mod measurement;
mod spectrum;
mod strings;
mod waveform;

use std::sync::Arc;

use egui::{Align2, Rect, Ui};
use lab::LabPage;
use log::NoteLog;
use measurement::Meter;
use spectrum::SpectrumPage;
use strings::StringsPage;

use super::edits::param;
use super::instance::Instance;
use super::source_bar::{BAR_HEIGHT, Invitation, SourceBar};
use super::theme;
use super::widgets::{Button, Control, Cut, ROW, card, field, label, scientific, tabs};
use crate::dsp::pitch::hz_from_midi;
use crate::params::Kind;

const INVITATION: Invitation = Invitation {
    headline: "How stiff is your string?",
    explanation: "Press Record, play one note and let it ring. You get its pitch and its inharmonicity B, which is how far \
                  stiffness pulls its partials sharp.",
    prompt: "Play one note, and let it ring.",
    dialog_title: "Open a recording of one note",
    longest_recording_seconds: 3.0,
    drawing: |share| (share / 0.05).min(1.0) * (-2.6 * share).exp() * (0.9 + 0.15 * (40.0 * share).cos()),
};

/// A piano's keys, of which a guitar's low E is on offer first.
const NOTES: &Kind = &Kind::Integer { min: 21, max: 108, is_note: true };
const FIRST_NOTE: f32 = 40.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Page {
    Note,
    Fit,
    Lab,
    Log,
    Strings,
}

pub(super) const PAGES: [(Page, &str, &str); 5] = [
    (Page::Note, "Note", "The waveform and the spectrum."),
    (Page::Fit, "Fit", "Each partial against the curve, and glide and B over time."),
    (Page::Lab, "Lab", "One channel for each partial, to study, edit, hear and export."),
    (Page::Log, "Log", "Your measured notes, against other instruments."),
    (Page::Strings, "Strings", "B from a string's size, and the intervals that suit a stretch."),
];

pub(super) struct ToneView {
    pub page: Page,
    pub sources: SourceBar,
    meter: Meter,
    named_note: f32,
    spectrum: SpectrumPage,
    lab: LabPage,
    log: NoteLog,
    strings: StringsPage,
}

impl Default for ToneView {
    fn default() -> Self {
        let (meter, spectrum, lab, log, strings) = Default::default();
        Self {
            page: Page::Note,
            sources: SourceBar::new(&INVITATION),
            meter,
            named_note: FIRST_NOTE,
            spectrum,
            lab,
            log,
            strings,
        }
    }
}

impl ToneView {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        if let Some(source) = self.sources.take(instance, &mut self.meter.task) {
            self.meter.open(source, &mut instance.worker);
        }
        if self.meter.update(&mut instance.worker) {
            self.spectrum.zoom = Default::default();
        }
        self.lab.update(instance, self.meter.measured.as_ref());
        self.log.update(instance);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let (mut bar, measured) = (rect.cut_top(BAR_HEIGHT), self.meter.measured.as_ref().map(Arc::clone));
        tabs(ui, bar.cut_right(320.0), "page", &PAGES, &mut self.page);
        let name = measured.as_ref().map(|measured| measured.recording.name.as_str());
        self.sources.show(ui, bar, instance, &mut self.meter.task, name);
        if self.meter.takes_a_name() {
            self.ask_for_note(ui, rect.cut_top(ROW), instance);
        }
        if let Some(measured) = &measured {
            answer::show(ui, rect.cut_top(96.0), instance, measured, &mut self.log);
        }
        match (self.page, &measured) {
            (Page::Log, _) => self.log.show(ui, card(ui, rect), instance, measured.as_deref()),
            (Page::Strings, _) => self.strings.show(ui, card(ui, rect), instance, measured.as_deref()),
            (_, None) => self.sources.show_empty(ui, rect, instance),
            (Page::Note, Some(measured)) => {
                let mut rect = card(ui, rect);
                waveform::show(ui, rect.cut_top((0.3 * rect.height()).min(180.0)), &mut self.meter, measured);
                self.spectrum.show(ui, rect, &mut self.meter, measured);
            }
            (Page::Fit, Some(measured)) => fit::show(ui, card(ui, rect), measured, self.meter.compared.as_ref()),
            (Page::Lab, Some(measured)) => self.lab.show(ui, card(ui, rect), instance, measured),
        }
    }

    fn ask_for_note(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let control = Control::local("Note to measure", "Type a name such as A2, or drag.", NOTES, FIRST_NOTE);
        let chosen = Control { label: "Note", ..control }.edit(ui, rect.cut_left(114.0), field, self.named_note);
        self.named_note = chosen.unwrap_or(self.named_note);
        if Button::new("Measure this note", "").filled(theme::BRAND).show(ui, rect.cut_left(132.0)) {
            self.meter.name_note(hz_from_midi(self.named_note.into()), &mut instance.worker);
        }
        let any = Button::new("Any note", "Drops the name, so that the note is found without it.");
        if any.enabled(self.meter.settings.note_hz.is_some()).show(ui, rect.cut_left(80.0)) {
            self.meter.settings.note_hz = None;
        }
        let hint = "Name one of the notes, and its partials are picked out from among the others.";
        label(ui, rect.shrink2(egui::vec2(4.0, 0.0)), Align2::LEFT_CENTER, hint, theme::CAPTION);
    }
}

/// Straighten takes the player's own string's stiffness out first, so that the result has exactly this B.
fn use_as_stretch(instance: &mut Instance, b: f64) {
    let (mut values, stretch) = (instance.edits.values().clone(), param("partials.stretch"));
    values.set(stretch, b as f32);
    values.set(param("partials.straighten"), 100.0);
    values.set(param("partials.on"), 1.0);
    instance.edits.set_all(&values);
    let set = scientific(values.get(stretch).into());
    instance.announce(format!("Partials is on, with Stretch at {set} and Straighten at 100%"));
}
