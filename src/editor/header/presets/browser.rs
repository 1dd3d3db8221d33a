//! Finding a preset, and looking after one's own. It stays open, so that one after another can be tried.

use egui::{Align2, Key, Modifiers, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::catalogue::Entry;
use crate::editor::theme;
use crate::editor::widgets::{
    Button, Cut, Icon, ROW, describe, dialog, focus_and_select, label, remarked_row, sense_click, text_field, well,
};

const LINE: f32 = 25.0;
const SEARCH: &str = "Search presets";
const NEW_NAME: &str = "New name";

/// What the player asks for, with the entry's place in the catalogue.
pub(super) enum Request {
    Load(usize),
    Star(usize),
    Rename(usize, String),
    Delete(usize),
    Close,
}

#[derive(Clone, Default, PartialEq)]
enum Shelf {
    #[default]
    All,
    Favourites,
    Own,
    Category(String),
}

impl Shelf {
    fn name(&self) -> &str {
        match self {
            Self::All => "All",
            Self::Favourites => "Favourites",
            Self::Own => "Yours",
            Self::Category(name) => name,
        }
    }
}

/// About the loaded preset.
enum Question {
    Rename { name: String, wants_focus: bool },
    Delete,
}

/// What there is to browse.
#[derive(Clone, Copy)]
pub(super) struct Stock<'a> {
    pub entries: &'a [Entry],
    pub favourites: &'a [String],
    pub loaded: Option<usize>,
}

impl Stock<'_> {
    fn is_favourite(&self, entry: &Entry) -> bool {
        self.favourites.contains(&entry.key())
    }

    fn shelves(&self) -> Vec<Shelf> {
        let mut shelves = vec![Shelf::All, Shelf::Favourites, Shelf::Own];
        for entry in self.entries.iter().filter(|entry| !entry.category.is_empty()) {
            if !shelves.iter().any(|shelf| shelf.name().eq_ignore_ascii_case(&entry.category)) {
                shelves.push(Shelf::Category(entry.category.clone()));
            }
        }
        shelves
    }

    /// The places of the entries that match.
    fn find(&self, shelf: &Shelf, search: &str) -> Vec<usize> {
        let is_shelved = |entry: &Entry| match shelf {
            Shelf::All => true,
            Shelf::Favourites => self.is_favourite(entry),
            Shelf::Own => entry.path().is_some(),
            Shelf::Category(name) => entry.category.eq_ignore_ascii_case(name),
        };
        let search = search.to_lowercase();
        let entries = self.entries.iter().enumerate();
        entries.filter(|(_, entry)| is_shelved(entry) && entry.matches(&search)).map(|(place, _)| place).collect()
    }
}

#[derive(Default)]
pub(super) struct Browser {
    /// It stays for the next opening.
    shelf: Shelf,
    search: String,
    question: Option<Question>,
    /// Why the last request failed.
    problem: Option<String>,
    scroll: f32,
    wants_loaded_in_view: bool,
}

impl Browser {
    pub(super) fn open(&mut self) {
        *self = Self { shelf: self.shelf.clone(), wants_loaded_in_view: true, ..Self::default() };
    }

    pub(super) fn is_searching_or_asking(&self) -> bool {
        !self.search.is_empty() || self.question.is_some()
    }

    /// Takes the outcome of a request. After a failure, a name can be typed again.
    pub(super) fn answer(&mut self, problem: Option<String>) {
        match &mut self.question {
            Some(Question::Rename { wants_focus, .. }) if problem.is_some() => *wants_focus = true,
            _ => self.question = None,
        }
        self.problem = problem;
    }

    pub(super) fn show(&mut self, ui: &Ui, stock: Stock) -> Vec<Request> {
        let (mut requests, shelves) = (Vec::new(), stock.shelves());
        if !shelves.contains(&self.shelf) {
            self.shelf = Shelf::All;
        }
        let is_dismissed = dialog(ui, "Choose a sound", vec2(860.0, 524.0), |ui, mut rect| {
            self.take_keys(ui, stock, &shelves, &mut requests);
            self.show_search(ui, rect.cut_top(30.0));
            self.show_foot(ui, rect.cut_bottom(36.0), stock, &mut requests);
            self.show_shelves(ui, rect.cut_left(160.0), stock, &shelves);
            self.show_entries(ui, rect, stock, &mut requests);
        });
        requests.extend(is_dismissed.then_some(Request::Close));
        requests
    }

    fn take_keys(&mut self, ui: &Ui, stock: Stock, shelves: &[Shelf], requests: &mut Vec<Request>) {
        let count = |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as isize;
        if self.question.is_some() {
            if count(Key::Escape) > 0 {
                self.answer(None);
            }
            return;
        }
        // In a search, these move the cursor.
        let across = if self.search.is_empty() { count(Key::ArrowRight) - count(Key::ArrowLeft) } else { 0 };
        if let Some(place) = shelves.iter().position(|shelf| *shelf == self.shelf).filter(|_| across != 0) {
            self.turn_to(&shelves[place.saturating_add_signed(across).min(shelves.len() - 1)]);
        }
        let (down, is_done) = (count(Key::ArrowDown) - count(Key::ArrowUp), count(Key::Enter) > 0);
        let found = stock.find(&self.shelf, &self.search);
        let row = found.iter().position(|&place| Some(place) == stock.loaded);
        let wanted = match row {
            Some(row) => Some(row.saturating_add_signed(down).min(found.len() - 1)),
            None => (down != 0 || (is_done && !self.search.is_empty())).then_some(0),
        };
        if let Some(&place) = wanted.filter(|_| wanted != row).and_then(|row| found.get(row)) {
            requests.push(Request::Load(place));
            self.wants_loaded_in_view = true;
        }
        requests.extend((is_done && !found.is_empty()).then_some(Request::Close));
    }

    fn turn_to(&mut self, shelf: &Shelf) {
        (self.shelf, self.scroll, self.wants_loaded_in_view) = (shelf.clone(), 0.0, true);
    }

    fn show_search(&mut self, ui: &mut Ui, rect: Rect) {
        let was_empty = self.search.is_empty();
        let field = text_field(ui, rect, SEARCH, &mut self.search);
        self.search = self.search.trim_start().to_owned();
        if field.changed() && !self.search.is_empty() {
            // A new search starts with everything, and a shelf can narrow it afterwards.
            self.turn_to(&if was_empty { Shelf::All } else { self.shelf.clone() });
        }
        if self.search.is_empty() {
            let hint = "Type to search by name, category, description or stage";
            label(ui, rect.shrink2(vec2(9.0, 0.0)), Align2::LEFT_CENTER, hint, theme::BODY.colored(theme::FAINT));
        }
        if field.clicked() {
            self.answer(None);
        } else if self.question.is_none() && !field.has_focus() && !ui.is_sizing_pass() {
            field.request_focus();
        }
    }

    fn show_shelves(&mut self, ui: &mut Ui, rect: Rect, stock: Stock, shelves: &[Shelf]) {
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
        ScrollArea::vertical().id_salt("shelves").auto_shrink(false).show(ui, |ui| {
            for (index, shelf) in shelves.iter().enumerate() {
                if index > 0 && matches!(shelves[index - 1], Shelf::Own) {
                    let (gap, _) = ui.allocate_exact_size(vec2(rect.width(), 13.0), Sense::hover());
                    ui.painter().hline(gap.shrink(6.0).x_range(), gap.center().y, (1.0, theme::HOVERED));
                }
                let (row, _) = ui.allocate_exact_size(vec2(rect.width(), ROW), Sense::hover());
                let lit = (*shelf == self.shelf).then_some(theme::BRAND);
                let count = stock.find(shelf, &self.search).len().to_string();
                if remarked_row(ui, row, [shelf.name(), &count], row.width() - 32.0, lit).clicked() {
                    self.turn_to(shelf);
                }
            }
        });
    }

    fn show_entries(&mut self, ui: &mut Ui, rect: Rect, stock: Stock, requests: &mut Vec<Request>) {
        well(ui, rect);
        let (found, inside) = (stock.find(&self.shelf, &self.search), rect.shrink(4.0));
        if found.is_empty() {
            let text = match self.shelf {
                _ if !self.search.is_empty() => "No preset here has all of those words.",
                Shelf::Favourites => "Click a preset's star to keep it here.",
                _ => "Press Save to keep a sound of your own here.",
            };
            label(ui, rect, Align2::CENTER_CENTER, text, theme::BODY.colored(theme::MUTED));
        }
        // A request to load is answered after this frame, so the list follows in the next.
        if self.wants_loaded_in_view && requests.is_empty() && !ui.is_sizing_pass() {
            self.wants_loaded_in_view = false;
            if let Some(row) = found.iter().position(|&place| Some(place) == stock.loaded) {
                let top = LINE * row as f32;
                self.scroll = self.scroll.min(top - LINE).max(top + 2.0 * LINE - inside.height());
            }
        }
        let scroll = self.scroll.min(LINE * found.len() as f32 - inside.height()).max(0.0);
        let list = ScrollArea::vertical().id_salt("entries").auto_shrink(false).vertical_scroll_offset(scroll);
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(inside));
        let shown = list.show_rows(ui, LINE, found.len(), |ui, rows| {
            for &place in &found[rows] {
                let (row, _) = ui.allocate_exact_size(vec2(ui.available_width() - 4.0, LINE), Sense::hover());
                show_entry(ui, row, stock, place, requests);
            }
        });
        self.scroll = shown.state.clamped_offset().y;
    }

    fn show_foot(&mut self, ui: &mut Ui, mut rect: Rect, stock: Stock, requests: &mut Vec<Request>) {
        let loaded = stock.loaded.map(|place| (place, &stock.entries[place]));
        let own = loaded.filter(|(_, entry)| entry.path().is_some());
        let press = |button: Button, rect: &mut Rect| button.show(ui, rect.cut_right(84.0).middle(28.0));
        let mut remark = match loaded {
            Some((_, entry)) if !entry.about.is_empty() => entry.about.clone(),
            _ => "Click one, or step with the arrow keys, and play.".to_owned(),
        };
        match (&mut self.question, own) {
            (Some(Question::Rename { name, wants_focus }), Some((place, _))) => {
                let is_pressed = press(Button::new("Rename", "").filled(theme::BRAND), &mut rect);
                let is_cancelled = press(Button::new("Cancel", ""), &mut rect);
                focus_and_select(ui, NEW_NAME, name, wants_focus);
                let field = text_field(ui, rect.cut_right(260.0).middle(28.0), NEW_NAME, name);
                if is_pressed || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))) {
                    requests.push(Request::Rename(place, name.trim().to_owned()));
                } else if is_cancelled {
                    self.answer(None);
                }
                remark = "Type its new name.".to_owned();
            }
            (Some(Question::Delete), Some((place, entry))) => {
                // Keep lies where Delete… was, so that a double-click does no harm.
                if press(Button::new("Delete", "").filled(theme::ALARM), &mut rect) {
                    requests.push(Request::Delete(place));
                }
                if press(Button::new("Keep", ""), &mut rect) {
                    self.answer(None);
                }
                remark = format!("Delete the file of “{}”? That cannot be undone.", entry.name);
            }
            _ => {
                self.question = None;
                requests.extend(press(Button::new("Done", "Closes the list."), &mut rect).then_some(Request::Close));
                if let Some((_, entry)) = own {
                    if press(Button::new("Delete…", "Removes this preset's file, after a question."), &mut rect) {
                        (self.question, self.problem) = (Some(Question::Delete), None);
                    }
                    if press(Button::new("Rename…", "Gives this preset another name."), &mut rect) {
                        let question = Question::Rename { name: entry.name.clone(), wants_focus: true };
                        (self.question, self.problem) = (Some(question), None);
                    }
                }
            }
        }
        let is_urgent = self.problem.is_some() || matches!(self.question, Some(Question::Delete));
        let style = theme::BODY.colored(if is_urgent { theme::WARNING } else { theme::MUTED });
        label(ui, rect, Align2::LEFT_CENTER, self.problem.as_ref().unwrap_or(&remark), style);
    }
}

fn show_entry(ui: &Ui, mut row: Rect, stock: Stock, place: usize, requests: &mut Vec<Request>) {
    let entry = &stock.entries[place];
    let (star, is_favourite) = (row.cut_left(LINE), stock.is_favourite(entry));
    let response = sense_click(ui, star, &format!("star of {place}"));
    describe(&response, Role::Switch, &format!("{} favourite", entry.name), "", Some(is_favourite));
    let (icon, color) = match is_favourite {
        true => (Icon::Star, theme::BRAND),
        false => (Icon::EmptyStar, if response.hovered() { theme::TEXT } else { theme::FAINT }),
    };
    icon.paint(ui.painter(), star.center(), color);
    requests.extend(response.clicked().then_some(Request::Star(place)));

    row.min.x = star.right();
    let remark = if entry.about.is_empty() && entry.path().is_some() { "Yours" } else { &entry.about };
    let lit = (stock.loaded == Some(place)).then_some(theme::BRAND);
    let response = remarked_row(ui, row, [&entry.name, remark], 190.0, lit);
    requests.extend(response.clicked().then_some(Request::Load(place)));
    requests.extend(response.double_clicked().then_some(Request::Close));
}
