//! Chooses a file: by a typed or pasted path, or from a list. A system dialog could block the window, or be missing.
//!
//! The worker lists folders and looks for files. A network folder that has gone can take a minute to say so, and
//! on Windows and macOS the window's thread is the host's.

mod places;
mod request;

use std::collections::HashSet;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use egui::{Align2, Key, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};
use request::Entry;
pub(super) use request::{FileRequest, Goal, list_order};

use super::preferences::{Preferences, RecentFolder};
use super::theme;
use super::widgets::{Button, Cut, dialog, focus_and_select, label, menu_row, text_field, well};
use super::worker::{Task, Worker};

const LINE: f32 = 24.0;
const FIELD: &str = "Path";
const MOST_RECENT: usize = 5;

/// What the player has done in one frame.
enum Step {
    Enter(PathBuf),
    Confirm(PathBuf),
}

/// What is at a path that the player has confirmed.
enum Found {
    Folder,
    File,
    Nothing,
}

#[derive(Default)]
pub(super) struct FileDialog {
    request: Option<FileRequest>,
    chosen: Option<(FileRequest, PathBuf)>,
    /// It is found in the first frame of a request.
    folder: Option<PathBuf>,
    recent: Vec<PathBuf>,
    /// Where to start instead if the folder has gone, with the best last.
    fallbacks: Vec<PathBuf>,
    listing: Task<std::io::Result<Vec<Entry>>>,
    checking: Task<(PathBuf, Found)>,
    entries: Vec<Entry>,
    path: String,
    problem: Option<String>,
    /// The file that the player has been told exists.
    warned_of: Option<PathBuf>,
    wants_focus: bool,
}

impl FileDialog {
    pub(super) fn ask(&mut self, request: FileRequest) {
        (self.request, self.folder) = (Some(request), None);
    }

    pub(super) fn asked(&self) -> Option<FileRequest> {
        self.request
    }

    pub(super) fn choose(&mut self, request: FileRequest, path: PathBuf) {
        (self.request, self.chosen) = (None, Some((request, path)));
    }

    pub(super) fn answer(&mut self, request: FileRequest) -> Option<PathBuf> {
        self.chosen.take_if(|(asked, _)| *asked == request).map(|(_, path)| path)
    }

    pub(super) fn close(&mut self) {
        self.request = None;
    }

    /// Where the same thing was last asked for, or else where any file was last chosen.
    fn start(&mut self, request: FileRequest, preferences: &mut Preferences, worker: &mut Worker) {
        preferences.read();
        let mut recent = preferences.recent_folders();
        let mut seen = HashSet::new();
        let paths = recent.iter().map(|folder| folder.path.clone()).filter(|path| seen.insert(path.clone()));
        self.recent = paths.take(MOST_RECENT).collect();
        recent.sort_by_key(|folder| folder.purpose != request.title);
        self.fallbacks = recent.into_iter().map(|folder| folder.path).chain([places::home()]).rev().collect();
        if let Some(folder) = self.fallbacks.pop() {
            self.enter(request, folder, worker);
        }
    }

    pub(super) fn show(&mut self, ui: &Ui, preferences: &mut Preferences, worker: &mut Worker) {
        let Some(request) = self.request else { return };
        if self.folder.is_none() {
            self.start(request, preferences, worker);
        }
        if let Some(listing) = self.listing.finished() {
            self.take_listing(request, listing, worker);
        }
        if let Some((path, found)) = self.checking.finished() {
            self.decide(request, path, found, worker);
        }
        let mut step = None;
        let is_dismissed = dialog(ui, request.title, vec2(700.0, 470.0), |ui, mut rect| {
            focus_and_select(ui, FIELD, &self.path, &mut self.wants_focus);
            let field = text_field(ui, rect.cut_top(30.0), FIELD, &mut self.path);
            if field.changed() {
                (self.problem, self.warned_of, self.fallbacks, self.checking) = Default::default();
            }
            let mut foot = rect.cut_bottom(44.0);
            let verb = match request.goal {
                Goal::ReadAudio | Goal::ReadCapture => "Open",
                _ if self.warned_of.is_some() => "Replace",
                _ => "Export",
            };
            let is_pressed = Button::new(verb, "").filled(theme::BRAND).show(ui, foot.cut_right(84.0).middle(28.0));
            if Button::new("Cancel", "").show(ui, foot.cut_right(76.0).middle(28.0)) {
                self.close();
            }
            let (text, color) = match &self.problem {
                Some(problem) => (problem.as_str(), theme::WARNING),
                None if self.checking.is_running() => ("Looking…", theme::MUTED),
                None => ("Choose from the list, or type or paste a path.", theme::MUTED),
            };
            label(ui, foot, Align2::LEFT_CENTER, text, theme::CAPTION.colored(color));
            let is_confirmed = is_pressed || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)));
            let confirmation = is_confirmed.then(|| Step::Confirm(self.typed_path()));
            step = self.show_places(ui, rect.cut_left(150.0)).or(self.show_entries(ui, rect)).or(confirmation);
        });
        if let Some(step) = step {
            self.fallbacks.clear();
            match step {
                Step::Enter(folder) => self.enter(request, folder, worker),
                Step::Confirm(path) => self.check(request, path, worker),
            }
        }
        if is_dismissed {
            self.close();
        }
        self.remember_folder(preferences);
    }

    /// That of the file that has just been chosen.
    pub(super) fn remember_folder(&self, preferences: &mut Preferences) {
        if let Some((request, path)) = &self.chosen
            && let Some(folder) = path.parent()
        {
            // Not worth a complaint that would hide the news of the file itself.
            let _ = preferences.remember_folder(RecentFolder { path: folder.into(), purpose: request.title.into() });
        }
    }

    fn show_places(&self, ui: &Ui, mut rect: Rect) -> Option<Step> {
        let mut line = || {
            let row = rect.cut_top(LINE);
            rect.min.y = row.bottom();
            row
        };
        let mut entered = None;
        for (name, folder) in places::beside(self.folder.as_deref()?) {
            entered = menu_row(ui, line(), name, "", None).clicked().then_some(folder).or(entered);
        }
        if !self.recent.is_empty() {
            let style = theme::CAPTION.strong().colored(theme::BRAND);
            line();
            label(ui, line().shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, "Recent", style);
        }
        for folder in &self.recent {
            let name = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy();
            if menu_row(ui, line(), &name, &folder.to_string_lossy(), None).clicked() {
                entered = Some(folder.clone());
            }
        }
        entered.map(Step::Enter)
    }

    fn show_entries(&mut self, ui: &mut Ui, rect: Rect) -> Option<Step> {
        well(ui, rect);
        if self.entries.is_empty() {
            let text =
                if self.listing.is_running() { "Looking…" } else { "There is nothing to choose in this folder." };
            label(ui, rect, Align2::CENTER_CENTER, text, theme::CAPTION);
        }
        let (folder, typed, mut clicked) = (self.folder.clone().unwrap_or_default(), self.typed_path(), None);
        let list = ScrollArea::vertical().id_salt(&folder).auto_shrink(false);
        list.show_rows(
            &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink(4.0))),
            LINE,
            self.entries.len(),
            |ui, rows| {
                for (is_file, name) in &self.entries[rows] {
                    let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), LINE), Sense::hover());
                    let mark = if *is_file || places::is_above_drives(&folder) { "" } else { MAIN_SEPARATOR_STR };
                    let (path, text) = (folder.join(name), format!("{}{mark}", name.display()));
                    let response = menu_row(ui, row, &text, "", (path == typed).then_some(theme::BRAND));
                    if response.clicked() {
                        clicked = Some((path, *is_file, response.double_clicked()));
                    }
                }
            },
        );
        match clicked? {
            // The second half of a double-click on a folder lands on whatever has taken its place.
            (path, false, false) => Some(Step::Enter(path)),
            (path, true, true) if path.to_string_lossy() == self.path => Some(Step::Confirm(path)),
            (path, true, false) => {
                self.path = path.display().to_string();
                (self.problem, self.warned_of, self.checking) = Default::default();
                None
            }
            _ => None,
        }
    }

    fn typed_path(&self) -> PathBuf {
        places::resolve(&self.path, self.folder.as_deref().unwrap_or(Path::new("")))
    }

    fn enter(&mut self, request: FileRequest, folder: PathBuf, worker: &mut Worker) {
        let suggestion = match request.goal {
            Goal::Write(name) | Goal::MakeFolder(name) => name,
            _ => "",
        };
        self.path = folder.join(suggestion).display().to_string();
        (self.folder, self.wants_focus) = (Some(folder.clone()), true);
        (self.entries, self.problem, self.warned_of, self.checking) = Default::default();
        self.listing.start(worker, "Looking", move |_| Ok(request.list(&folder)));
    }

    fn take_listing(&mut self, request: FileRequest, listing: std::io::Result<Vec<Entry>>, worker: &mut Worker) {
        let folder = self.folder.clone().unwrap_or_default();
        match (listing, self.fallbacks.pop()) {
            (Ok(entries), _) => self.entries = entries,
            (Err(_), Some(fallback)) => {
                self.recent.retain(|recent| *recent != folder);
                self.enter(request, fallback, worker);
            }
            (Err(cause), None) => self.problem = Some(format!("Cannot list {}: {cause}.", folder.display())),
        }
    }

    fn check(&mut self, request: FileRequest, mut path: PathBuf, worker: &mut Worker) {
        self.wants_focus = true;
        // With the list of drives on show, a bare name would land in the host's own folder.
        if !path.has_root() {
            self.problem = Some("Choose a drive first, or type a whole path.".to_owned());
            return;
        }
        self.problem = None;
        self.checking.start(worker, "Looking", move |_| {
            if path.is_dir() {
                return Ok((path, Found::Folder));
            }
            // Only a file of the kind that is written can ever be replaced, and so never a recording.
            if let Goal::Write(name) = request.goal
                && let Some(extension) = Path::new(name).extension()
                && !path.extension().is_some_and(|typed| typed.eq_ignore_ascii_case(extension))
            {
                path.add_extension(extension);
            }
            let found = if path.is_file() { Found::File } else { Found::Nothing };
            Ok((path, found))
        });
    }

    fn decide(&mut self, request: FileRequest, path: PathBuf, found: Found, worker: &mut Worker) {
        let name = path.file_name().unwrap_or_default().display();
        self.problem = match (found, request.goal) {
            (Found::Folder, goal) => {
                self.enter(request, path, worker);
                let is_new_wanted = matches!(goal, Goal::MakeFolder(_));
                self.problem = is_new_wanted.then(|| "That folder exists already. Name a new one.".to_owned());
                return;
            }
            (Found::Nothing, Goal::ReadAudio | Goal::ReadCapture) => {
                Some(format!("There is no file {}. Check the path.", path.display()))
            }
            (Found::File, Goal::MakeFolder(_)) => Some(format!("“{name}” exists already. Name a new folder.")),
            (Found::File, Goal::Write(_)) if self.warned_of.replace(path.clone()).as_ref() != Some(&path) => {
                Some(format!("“{name}” exists already. Replace it?"))
            }
            _ => None,
        };
        if self.problem.is_none() {
            self.choose(request, path);
        }
    }
}
