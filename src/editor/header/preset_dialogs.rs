//! Choosing a preset, and naming one.

use egui::{Align2, Key, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::preset_entry::Entry;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, ROW, dialog, focus_and_select, label, menu_row, sentence, text_field};
use crate::presets::{Library, PresetError};

const COLUMN_WIDTH: f32 = 172.0;
const LINE: f32 = 24.0;
const MOST_COLUMNS: usize = 5;
const MOST_LINES: usize = 17;

/// It stays open, so that one preset after another can be tried. Returns the one that was clicked.
pub(super) fn browse(ui: &Ui, entries: &[Entry], current: Option<usize>, is_open: &mut bool) -> Option<usize> {
    // Each category goes under the shortest column so far. A line is a heading or an entry's index.
    let mut columns: Vec<Vec<Result<usize, &str>>> = Vec::new();
    let numbered: Vec<(usize, &Entry)> = entries.iter().enumerate().collect();
    for group in numbered.chunk_by(|a, b| a.1.category == b.1.category) {
        if columns.len() < MOST_COLUMNS {
            columns.push(Vec::new());
        }
        let Some(column) = columns.iter_mut().min_by_key(|column| column.len()) else { continue };
        column.extend((!column.is_empty()).then_some(Err("")));
        column.push(Err(group[0].1.category));
        column.extend(group.iter().map(|(index, _)| Ok(*index)));
    }
    let lines = columns.iter().map(Vec::len).max().unwrap_or(0);
    let size = vec2(COLUMN_WIDTH * columns.len().max(3) as f32, LINE * lines.min(MOST_LINES) as f32 + 80.0);
    let (mut chosen, mut is_done) = (None, false);
    let is_dismissed = dialog(ui, "Choose a sound", size, |ui, mut rect| {
        let mut foot = rect.cut_bottom(32.0);
        is_done = Button::new("Done", "Closes the list.").show(ui, foot.cut_right(72.0).middle(ROW));
        let mut described = current;
        ScrollArea::vertical().show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |ui| {
            let (table, _) = ui.allocate_exact_size(vec2(rect.width() - 10.0, LINE * lines as f32), Sense::hover());
            for (across, column) in columns.iter().enumerate() {
                let top = table.cell(across, columns.len(), 1, 6.0);
                for (down, line) in column.iter().enumerate() {
                    let row = Rect::from_min_size(top.min + vec2(0.0, LINE * down as f32), vec2(top.width(), LINE));
                    match *line {
                        Err(heading) => {
                            let style = theme::CAPTION.strong().colored(theme::BRAND);
                            label(ui, row.shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, heading, style);
                        }
                        Ok(index) => {
                            let lit = (current == Some(index)).then_some(theme::BRAND);
                            let response = menu_row(ui, row, &entries[index].name, "", lit);
                            described = response.hovered().then_some(index).or(described);
                            chosen = response.clicked().then_some(index).or(chosen);
                            is_done |= response.double_clicked();
                        }
                    }
                }
            }
        });
        let about = described.and_then(|index| entries.get(index)).map_or("Click one, and play.", |entry| entry.about);
        label(ui, foot, Align2::LEFT_CENTER, about, theme::CAPTION);
    });
    *is_open = !is_dismissed && !is_done;
    chosen
}

pub(super) struct SaveDialog {
    name: String,
    problem: Option<String>,
    /// The player has been told that this name is taken.
    is_warned: bool,
    wants_focus: bool,
}

impl SaveDialog {
    pub(super) fn new(name: String) -> Self {
        Self { name, problem: None, is_warned: false, wants_focus: true }
    }

    /// Returns whether it is over.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        library: Result<Library, PresetError>,
        save: impl FnOnce(&Library, &str) -> Result<(), PresetError>,
    ) -> bool {
        const FIELD: &str = "Preset name";
        let (mut is_confirmed, mut is_cancelled) = (false, false);
        let is_dismissed = dialog(ui, "Save a preset", vec2(420.0, 150.0), |ui, mut rect| {
            focus_and_select(ui, FIELD, &self.name, &mut self.wants_focus);
            let field = text_field(ui, rect.cut_top(30.0), FIELD, &mut self.name);
            if field.changed() {
                (self.problem, self.is_warned) = (None, false);
            }
            let mut foot = rect.cut_bottom(28.0);
            let verb = Button::new(if self.is_warned { "Replace" } else { "Save preset" }, "").filled(theme::BRAND);
            is_confirmed = verb.show(ui, foot.cut_right(104.0))
                || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)));
            is_cancelled = Button::new("Cancel", "").show(ui, foot.cut_right(76.0));
            let (text, color) = match &self.problem {
                Some(problem) => (problem.as_str(), theme::WARNING),
                None => ("It keeps every stage, their order, and any response in use.", theme::MUTED),
            };
            label(ui, rect, Align2::LEFT_TOP, text, theme::CAPTION.colored(color));
        });
        if is_confirmed {
            let name = self.name.trim();
            self.wants_focus = true;
            if !self.is_warned && library.as_ref().is_ok_and(|library| library.path_for(name).exists()) {
                self.is_warned = true;
                self.problem = Some(format!("You have a preset called “{name}” already. Replace it?"));
            } else {
                self.problem = library.and_then(|library| save(&library, name)).err().map(sentence);
                return self.problem.is_none();
            }
        }
        is_dismissed || is_cancelled
    }
}
