//! The buttons that load a file into a stage, step through the others in its folder, and remove it.

use std::path::{Path, PathBuf};

use egui::{Rect, Ui};

use crate::editor::file_dialog::{FileRequest, list_order};
use crate::editor::instance::Instance;
use crate::editor::widgets::{Button, Cut, Icon, ROW};
use crate::editor::worker::{Outcome, Task};

pub(super) struct FileKind<T> {
    /// Such as "response".
    pub noun: &'static str,
    pub help: &'static str,
    pub request: FileRequest,
    /// The project keeps the last file's path here, so that the arrows work when it is opened again.
    pub path_field: &'static str,
    pub load: fn(&Path) -> Outcome<T>,
}

pub(super) struct FileRow<T> {
    loading: Task<(PathBuf, Outcome<T>)>,
    /// The presses of Next, less those of Previous, that `loading` is for.
    steps: isize,
    /// A file that is on its way, or was refused. The arrows go on from there, so a bad file does not stop them.
    tried: Option<PathBuf>,
    /// When an undo, a preset or the other of A and B replaces this, what was tried since no longer matters.
    playing: Option<T>,
}

impl<T> Default for FileRow<T> {
    fn default() -> Self {
        Self { loading: Task::default(), steps: 0, tried: None, playing: None }
    }
}

impl<T: Clone + PartialEq + Send + 'static> FileRow<T> {
    /// Returns a file that has just been read.
    pub(super) fn update(&mut self, instance: &mut Instance, kind: &FileKind<T>, playing: Option<T>) -> Option<T> {
        if instance.is_freshly_loaded || playing != self.playing {
            *self = Self::default();
        }
        self.playing = playing;
        if let Some(path) = instance.files.answer(kind.request) {
            (self.tried, self.steps) = (Some(path.clone()), 0);
            self.start(instance, kind, || Ok(path));
        }
        let (path, file) = self.loading.finished()?;
        (self.tried, self.steps) = (Some(path.clone()), 0);
        let file = file.map_err(|problem| self.loading.fail(problem)).ok()?;
        instance.params.stored.set_field(kind.path_field, path.to_string_lossy().into_owned());
        (self.tried, self.playing) = (None, Some(file.clone()));
        Some(file)
    }

    /// `loaded` is the name of the stage's present file, without its extension. Returns whether to remove that.
    pub(super) fn show(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        instance: &mut Instance,
        kind: &FileKind<T>,
        loaded: Option<&str>,
    ) -> bool {
        let noun = kind.noun;
        let last = self.tried.clone().or_else(|| instance.params.stored.field(kind.path_field).map(PathBuf::from));
        for (word, icon, step) in [("Previous", Icon::Previous, -1), ("Next", Icon::Next, 1)] {
            let name = format!("{word} {noun}");
            let help = format!("Loads the {} file in the folder that you last loaded from.", word.to_lowercase());
            let arrow = Button::new("", &help).named(&name).icon(icon).enabled(last.is_some());
            if let (true, Some(last)) = (arrow.show(ui, rect.cut_left(ROW)), last.clone()) {
                self.steps = step + if self.loading.is_running() { self.steps } else { 0 };
                let (request, steps) = (kind.request, self.steps);
                let playing = loaded.filter(|_| self.tried.is_none()).map(str::to_owned);
                self.start(instance, kind, move || neighbour(request, &last, playing.as_deref(), steps));
            }
        }
        let (name, help) = (format!("Remove {noun}"), format!("Removes the {noun} from this project."));
        let remove = Button::new("", &help).named(&name).icon(Icon::Cross);
        let is_removed = loaded.is_some() && remove.show(ui, rect.cut_right(ROW));
        if is_removed {
            *self = Self::default();
        }
        if Button::new(&format!("Load {noun}…"), kind.help).show(ui, rect) {
            instance.files.ask(kind.request);
        }
        is_removed
    }

    /// Draws the progress or the problem, and returns whether there is either.
    pub(super) fn show_status(&mut self, ui: &mut Ui, rect: Rect) -> bool {
        self.loading.show(ui, rect)
    }

    fn start(
        &mut self,
        instance: &mut Instance,
        kind: &FileKind<T>,
        find: impl FnOnce() -> Outcome<PathBuf> + Send + 'static,
    ) {
        let load = kind.load;
        self.loading.start(&mut instance.worker, "Loading", move |_| find().map(|path| (path.clone(), load(&path))));
    }
}

/// In the folder of `last`, round and round. After an undo or a preset, the place is that of the file that is `playing`.
fn neighbour(request: FileRequest, last: &Path, playing: Option<&str>, steps: isize) -> Outcome<PathBuf> {
    let folder = last.parent().unwrap_or(last);
    let entries = request.list(folder).map_err(|cause| format!("cannot list {}: {cause}", folder.display()))?;
    let files: Vec<PathBuf> = entries.iter().filter(|entry| entry.0).map(|(_, name)| folder.join(name)).collect();
    let is_playing = |path: &&Path| path.file_stem().is_some_and(|stem| playing == Some(&stem.to_string_lossy()));
    let from = [last].into_iter().chain(files.iter().map(PathBuf::as_path)).find(is_playing).unwrap_or(last);
    // By order and not by index, since that file may have gone.
    let order = |path: &Path| list_order(path.file_name().unwrap_or_default());
    let place = match steps {
        1.. => files.partition_point(|path| order(path) <= order(from)) as isize - 1,
        _ => files.partition_point(|path| order(path) < order(from)) as isize,
    };
    let place = (place + steps).checked_rem_euclid(files.len() as isize);
    Ok(files[place.ok_or_else(|| format!("there is nothing left to load in {}", folder.display()))? as usize].clone())
}
