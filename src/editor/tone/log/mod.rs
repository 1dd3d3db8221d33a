//! The notes that the player has measured: B against pitch, and their long-term spectrum.

mod notes;

use egui::{Align2, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};
use notes::Note;

use super::measurement::Measured;
use crate::analysis::tone::{REFERENCES, ThirdOctaves, Tone};
use crate::dsp::pitch::note_name;
use crate::editor::file_dialog::{FileRequest, Goal};
use crate::editor::history::LOG_FIELD;
use crate::editor::instance::Instance;
use crate::editor::widgets::{Axis, Button, Cut, Graph, Icon, ROW, label, scientific, well};
use crate::editor::worker::Outcome;
use crate::editor::{recording, theme};
use crate::output_file::write_whole;

const EXPORT: FileRequest = FileRequest { title: "Export the log as CSV", goal: Goal::Write("notes.csv") };
const MOST_NOTES: usize = 1000;
const LEAST_B: f32 = 1e-6;
const LINE: f32 = 24.0;

#[derive(Default)]
pub(super) struct NoteLog {
    notes: Vec<Note>,
    /// Why the stored log cannot be read. It is left as it is until the player clears it.
    unreadable: Option<&'static str>,
}

impl NoteLog {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        if instance.history.take_restored_log() || instance.is_freshly_loaded {
            self.read(instance);
        }
        if let Some(path) = instance.files.answer(EXPORT) {
            let written: Outcome<()> = notes::to_csv(&self.notes).and_then(|csv| Ok(write_whole(&path, &csv)?));
            match written {
                Ok(()) => instance.announce(recording::saved(&path)),
                Err(problem) => instance.complain(problem),
            }
        }
    }

    fn read(&mut self, instance: &Instance) {
        let stored = instance.params.stored.field(LOG_FIELD).map_or(Ok(Vec::new()), |text| notes::from_text(&text));
        *self = Self { unreadable: stored.as_ref().err().copied(), notes: stored.unwrap_or_default() };
    }

    fn store(&mut self, instance: &Instance) {
        instance.params.stored.set_work(LOG_FIELD, notes::to_text(&self.notes));
        self.unreadable = None;
    }

    pub(super) fn holds(&self, tone: &Tone) -> bool {
        let is_same = |a: f64, b: f64| (a - b).abs() <= 1e-12 * a.abs();
        self.notes.iter().any(|note| is_same(note.f0_hz, tone.model.f0_hz) && is_same(note.b, tone.model.b))
    }

    pub(super) fn add(&mut self, instance: &mut Instance, tone: &Tone) {
        if let Some(problem) = self.unreadable {
            return instance.complain(problem);
        }
        if self.notes.len() >= MOST_NOTES {
            return instance.complain(format!("the log is full at {MOST_NOTES} notes; export it, and clear it"));
        }
        let note = Note::of(tone);
        instance.announce(format!("{} is note {} in the log", note.name(), self.notes.len() + 1));
        self.notes.push(note);
        self.store(instance);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance, measured: Option<&Measured>) {
        let mut column = rect.cut_right(258.0);
        let [export, clear] = column.cut_bottom(ROW).columns();
        if Button::new("Export CSV…", "Writes one row for each note.").enabled(!self.notes.is_empty()).show(ui, export)
        {
            instance.files.ask(EXPORT);
        }
        if Button::new("Clear", "Removes every note.")
            .enabled(!self.notes.is_empty() || self.unreadable.is_some())
            .show(ui, clear)
        {
            self.notes.clear();
            self.store(instance);
        }
        self.list(ui, column, instance);
        self.long_term_spectrum(ui, rect.cut_bottom(0.36 * rect.height()));
        self.stiffness(ui, rect, measured.map(|measured| Note::of(&measured.tone)));
    }

    fn list(&mut self, ui: &mut Ui, rect: Rect, instance: &Instance) {
        well(ui, rect);
        if self.notes.is_empty() {
            let hint = "Measure a note and press Add to log. Work up one string, fret by fret, to see how its B rises.";
            let color = if self.unreadable.is_some() { theme::WARNING } else { theme::MUTED };
            label(
                ui,
                rect.shrink(20.0),
                Align2::CENTER_CENTER,
                self.unreadable.unwrap_or(hint),
                theme::BODY.colored(color),
            );
        }
        let (mut removed, ui) = (None, &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink(6.0))));
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, LINE, self.notes.len(), |ui, rows| {
            for index in rows {
                let (mut row, _) = ui.allocate_exact_size(vec2(ui.available_width() - 6.0, LINE), Sense::hover());
                let (note, name) = (&self.notes[index], format!("Remove note {}", index + 1));
                if Button::new("", &name).named(&name).icon(Icon::Cross).show(ui, row.cut_right(18.0).middle(18.0)) {
                    removed = Some(index);
                }
                label(
                    ui,
                    row.cut_left(36.0),
                    Align2::CENTER_CENTER,
                    &note.name(),
                    theme::BODY.strong().colored(theme::BRAND),
                );
                label(ui, row.cut_left(72.0), Align2::RIGHT_CENTER, &format!("{:.2} Hz", note.f0_hz), theme::CAPTION);
                label(ui, row, Align2::RIGHT_CENTER, &scientific(note.b), theme::CAPTION.colored(theme::TEXT));
            }
        });
        if let Some(index) = removed {
            self.notes.remove(index);
            self.store(instance);
        }
    }

    fn stiffness(&self, ui: &Ui, rect: Rect, current: Option<Note>) {
        let across = Axis::bare(19.0..110.0).every(12.0).marked(|midi| note_name(midi as i32));
        let up = Axis::logarithmic(LEAST_B..0.05)
            .marked(|b| scientific(b.into()).replace("1.00 × ", "").replace(".00 × ", "·"));
        let graph = Graph::new(ui, rect, "B against pitch", across, up);
        let mut legend = vec![("Your notes", theme::BRAND)];
        for (reference, color) in REFERENCES.iter().zip([theme::CONTRAST, theme::VIOLET, theme::GOOD]) {
            let points: Vec<_> = reference.points.iter().map(|&(midi, b)| [midi as f32, b as f32]).collect();
            graph.line(&points, 1.3, color.gamma_multiply(0.6));
            legend.push((reference.instrument, color));
        }
        graph.legend(ui, &legend);
        let place = |note: &Note| (note.midi() as f32, (note.b as f32).max(LEAST_B));
        if let Some((midi, b)) = current.as_ref().map(place) {
            graph.painter.circle_stroke(graph.pos(midi, b), 6.5, (1.0, theme::TEXT));
        }
        for note in &self.notes {
            let ((midi, b), doubt) = (place(note), note.b_uncertainty.unwrap_or(0.0) as f32);
            graph.line(&[[midi, (b - doubt).max(LEAST_B)], [midi, b + doubt]], 1.0, theme::BRAND);
            graph.dot(midi, b, theme::BRAND);
        }
    }

    fn long_term_spectrum(&self, ui: &Ui, rect: Rect) {
        const FLOOR_DB: f32 = -70.0;
        let (across, up) = (Axis::hertz(22.0..22_600.0), Axis::linear(FLOOR_DB..0.0, " dB"));
        let graph = Graph::new(ui, rect, "Long-term spectrum, in third octaves", across, up);
        let bands: Vec<ThirdOctaves> = self.notes.iter().map(|note| ThirdOctaves(note.third_octaves)).collect();
        let Some(levels_db) = ThirdOctaves::long_term_db(&bands) else {
            return graph.hint(ui, "The average of the logged notes appears here.");
        };
        for (hz, db) in ThirdOctaves::CENTRES_HZ.into_iter().zip(levels_db) {
            let (hz, db) = (hz as f32, (db as f32).max(FLOOR_DB));
            let bar = Rect::from_two_pos(graph.pos(hz / 1.09, db), graph.pos(hz * 1.09, FLOOR_DB));
            graph.painter.rect_filled(bar, 1.5, theme::BRAND.gamma_multiply(0.7));
        }
    }
}
