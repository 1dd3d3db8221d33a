//! Chooses a file: by a typed or pasted path, or from a list. A system dialog could block the window, or be missing.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use directories::UserDirs;
use egui::{Align2, Key, Rect, ScrollArea, Sense, Ui, UiBuilder, vec2};

use super::preferences::{Preferences, RecentFolder};
use super::theme;
use super::widgets::{Button, Cut, dialog, focus_and_select, label, menu_row, text_field, well};
use crate::audio_file::has_audio_extension;
use crate::capture;

const LINE: f32 = 24.0;
const FIELD: &str = "Path";
const MOST_RECENT: usize = 5;

/// What a file is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct FileRequest {
    pub title: &'static str,
    pub goal: Goal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    ReadAudio,
    ReadCapture,
    /// With this name suggested, and its extension supplied.
    Write(&'static str),
    /// With this name suggested.
    MakeFolder(&'static str),
}

/// Whether it is a file, and its name.
type Entry = (bool, OsString);

impl FileRequest {
    /// Whether it reads files of this kind.
    pub(super) fn takes(self, path: &Path) -> bool {
        match self.goal {
            Goal::ReadAudio => has_audio_extension(path),
            Goal::ReadCapture => path.extension().is_some_and(|typed| typed.eq_ignore_ascii_case(capture::EXTENSION)),
            Goal::Write(_) | Goal::MakeFolder(_) => false,
        }
    }

    /// The folders, and then the files of its kind. Hidden ones are left out.
    pub(super) fn list(self, folder: &Path) -> std::io::Result<Vec<Entry>> {
        let is_wanted = |path: &Path| match self.goal {
            Goal::Write(name) => path.extension().is_some() && path.extension() == Path::new(name).extension(),
            _ => self.takes(path),
        };
        let visible =
            folder.read_dir()?.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        let entries = visible.map(|entry| (!entry.path().is_dir(), entry.file_name()));
        let mut entries: Vec<Entry> =
            entries.filter(|(is_file, name)| !is_file || is_wanted(Path::new(name))).collect();
        entries.sort_by_cached_key(|(is_file, name)| (*is_file, list_order(name)));
        Ok(entries)
    }
}

/// It ignores case, and puts "Gain 2" before "Gain 10".
pub(super) fn list_order(name: &OsStr) -> (Vec<u8>, OsString) {
    let (lower, mut key) = (name.to_string_lossy().to_lowercase(), Vec::new());
    for run in lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let padding = if run[0].is_ascii_digit() { 12_usize.saturating_sub(run.len()) } else { 0 };
        key.extend(std::iter::repeat_n(&b'0', padding).chain(run));
    }
    (key, name.to_owned())
}

#[derive(Default)]
pub(super) struct FileDialog {
    request: Option<FileRequest>,
    chosen: Option<(FileRequest, PathBuf)>,
    /// It is found in the first frame of a request.
    folder: Option<PathBuf>,
    recent: Vec<PathBuf>,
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
    fn start(&mut self, request: FileRequest, preferences: &mut Preferences) {
        preferences.read();
        let mut recent = preferences.recent_folders();
        recent.retain(|folder| folder.path.is_dir());
        let start = recent.iter().find(|folder| folder.purpose == request.title).or(recent.first());
        self.enter(start.map_or_else(home, |folder| folder.path.clone()));
        let mut seen = HashSet::new();
        let paths = recent.into_iter().map(|folder| folder.path).filter(|path| seen.insert(path.clone()));
        self.recent = paths.take(MOST_RECENT).collect();
    }

    pub(super) fn show(&mut self, ui: &Ui, preferences: &mut Preferences) {
        let Some(request) = self.request else { return };
        if self.folder.is_none() {
            self.start(request, preferences);
        }
        let is_dismissed = dialog(ui, request.title, vec2(700.0, 470.0), |ui, mut rect| {
            focus_and_select(ui, FIELD, &self.path, &mut self.wants_focus);
            let field = text_field(ui, rect.cut_top(30.0), FIELD, &mut self.path);
            if field.changed() {
                (self.problem, self.warned_of) = (None, None);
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
                None => ("Choose from the list, or type or paste a path.", theme::MUTED),
            };
            label(ui, foot, Align2::LEFT_CENTER, text, theme::CAPTION.colored(color));
            self.show_places(ui, rect.cut_left(150.0));
            self.show_entries(ui, rect, request);
            if is_pressed || (field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter))) {
                self.confirm(request, self.typed_path());
            }
        });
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

    fn show_places(&mut self, ui: &Ui, mut rect: Rect) {
        let user = user_folders();
        let of_user = |folder: fn(&UserDirs) -> Option<&Path>| user.as_ref().and_then(folder).map(Path::to_owned);
        let places = [
            ("Up a folder", self.folder.as_deref().and_then(Path::parent).map(Path::to_owned)),
            ("Home", Some(home())),
            ("Desktop", of_user(UserDirs::desktop_dir)),
            ("Documents", of_user(UserDirs::document_dir)),
            ("Downloads", of_user(UserDirs::download_dir)),
            ("Music", of_user(UserDirs::audio_dir)),
        ];
        let mut line = || {
            let row = rect.cut_top(LINE);
            rect.min.y = row.bottom();
            row
        };
        let mut entered = None;
        for (name, folder) in places.into_iter().filter_map(|(name, folder)| Some((name, folder?))) {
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
        if let Some(folder) = entered {
            self.enter(folder);
        }
    }

    fn show_entries(&mut self, ui: &mut Ui, rect: Rect, request: FileRequest) {
        well(ui, rect);
        if self.entries.is_empty() {
            label(ui, rect, Align2::CENTER_CENTER, "There is nothing to choose in this folder.", theme::CAPTION);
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
                    let (path, text) =
                        (folder.join(name), format!("{}{}", name.display(), if *is_file { "" } else { "/" }));
                    let response = menu_row(ui, row, &text, "", (path == typed).then_some(theme::BRAND));
                    if response.clicked() {
                        clicked = Some((path, *is_file, response.double_clicked()));
                    }
                }
            },
        );
        match clicked {
            // The second half of a double-click on a folder lands on whatever has taken its place.
            Some((path, false, false)) => self.enter(path),
            Some((path, true, true)) if path.to_string_lossy() == self.path => self.confirm(request, path),
            Some((path, true, false)) => {
                (self.path, self.problem, self.warned_of) = (path.display().to_string(), None, None);
            }
            _ => {}
        }
    }

    /// File managers put quotes around a path that they copy.
    fn typed_path(&self) -> PathBuf {
        let path = Path::new(self.path.trim().trim_matches(['"', '\'']));
        path.strip_prefix("~")
            .map_or_else(|_| self.folder.clone().unwrap_or_default().join(path), |rest| home().join(rest))
    }

    fn enter(&mut self, folder: PathBuf) {
        let suggestion = match self.request.map(|request| request.goal) {
            Some(Goal::Write(name) | Goal::MakeFolder(name)) => name,
            _ => "",
        };
        let listing = self.request.map_or(Ok(Vec::new()), |request| request.list(&folder));
        self.problem = listing.as_ref().err().map(|cause| format!("Cannot list {}: {cause}.", folder.display()));
        self.entries = listing.unwrap_or_default();
        self.path = folder.join(suggestion).display().to_string();
        (self.folder, self.warned_of, self.wants_focus) = (Some(folder), None, true);
    }

    fn confirm(&mut self, request: FileRequest, mut path: PathBuf) {
        if path.is_dir() {
            self.enter(path);
            if let Goal::MakeFolder(_) = request.goal {
                self.problem = Some("That folder exists already. Name a new one.".to_owned());
            }
            return;
        }
        // Only a file of the kind that is written can ever be replaced, and so never a recording.
        if let Goal::Write(name) = request.goal
            && let Some(extension) = Path::new(name).extension()
            && !path.extension().is_some_and(|typed| typed.eq_ignore_ascii_case(extension))
        {
            path.add_extension(extension);
        }
        let name = path.file_name().unwrap_or_default().display();
        self.problem = match request.goal {
            Goal::ReadAudio | Goal::ReadCapture if !path.is_file() => {
                Some(format!("There is no file {}. Check the path.", path.display()))
            }
            Goal::MakeFolder(_) if path.exists() => Some(format!("“{name}” exists already. Name a new folder.")),
            Goal::Write(_) if path.exists() && self.warned_of.replace(path.clone()).as_ref() != Some(&path) => {
                Some(format!("“{name}” exists already. Replace it?"))
            }
            _ => None,
        };
        self.wants_focus = true;
        if self.problem.is_none() {
            self.choose(request, path);
        }
    }
}

/// The library's tests have none.
fn user_folders() -> Option<UserDirs> {
    UserDirs::new().filter(|_| !cfg!(test))
}

fn home() -> PathBuf {
    user_folders().map_or_else(|| PathBuf::from("/"), |user| user.home_dir().to_owned())
}
