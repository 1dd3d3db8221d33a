//! Long work, off the window's thread. A thread lasts only as long as its job, so an idle instance has none.

use std::error::Error;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread::{self, JoinHandle};

use egui::{Align2, Rect, Ui, vec2};

use super::theme;
use super::widgets::{Button, Cut, label, sentence};
use crate::analysis::Progress;

pub(super) type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

#[derive(Default)]
pub(super) struct Worker {
    threads: Vec<(Progress, JoinHandle<()>)>,
    is_stopped: bool,
}

impl Worker {
    pub(super) fn is_busy(&self) -> bool {
        self.threads.iter().any(|(_, thread)| !thread.is_finished())
    }

    /// Cancels every job, waits for them, and takes no more.
    pub(super) fn stop(&mut self) {
        self.is_stopped = true;
        self.threads.iter().for_each(|(progress, _)| progress.cancel());
        self.threads.drain(..).for_each(|(_, thread)| drop(thread.join()));
    }

    /// A job that cannot start is dropped, which its task takes for a failure.
    fn run(&mut self, progress: Progress, job: impl FnOnce() + Send + 'static) {
        self.threads.retain(|(_, thread)| !thread.is_finished());
        if !self.is_stopped {
            let thread = thread::Builder::new().name("aliquot-worker".to_owned()).spawn(job);
            self.threads.extend(thread.ok().map(|thread| (progress, thread)));
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}

/// A place for one job at a time, and for the reason why the last one failed.
pub(super) struct Task<T> {
    job: Option<Job<T>>,
    problem: Option<String>,
}

struct Job<T> {
    doing: &'static str,
    progress: Progress,
    outcome: Receiver<Outcome<T>>,
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl<T> Default for Task<T> {
    fn default() -> Self {
        Self { job: None, problem: None }
    }
}

impl<T: Send + 'static> Task<T> {
    /// Cancels the job before it. `doing` is a word such as "Measuring".
    pub(super) fn start(
        &mut self,
        worker: &mut Worker,
        doing: &'static str,
        work: impl FnOnce(&Progress) -> Outcome<T> + Send + 'static,
    ) {
        let (progress, (sender, outcome)) = (Progress::default(), mpsc::channel());
        *self = Self { job: Some(Job { doing, progress: progress.clone(), outcome }), problem: None };
        worker.run(progress.clone(), move || drop(sender.send(work(&progress))));
    }

    /// The result, once.
    pub(super) fn finished(&mut self) -> Option<T> {
        let outcome = match self.job.as_ref()?.outcome.try_recv() {
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err("the work stopped without a result; try again".into()),
            Ok(outcome) => outcome,
        };
        self.job = None;
        outcome.map_err(|problem| self.fail(problem)).ok()
    }

    pub(super) fn fail(&mut self, problem: impl ToString) {
        self.problem = Some(sentence(problem));
    }

    pub(super) fn clear(&mut self) {
        *self = Self::default();
    }

    pub(super) fn is_running(&self) -> bool {
        self.job.is_some()
    }

    /// Draws the progress or the problem, and returns whether there is either.
    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect) -> bool {
        if let Some(job) = &self.job {
            label(ui, rect.cut_left(76.0), Align2::LEFT_CENTER, job.doing, theme::BODY);
            let bar = rect.cut_left((rect.width() - 72.0).clamp(0.0, 160.0)).middle(4.0);
            ui.painter().rect_filled(bar, 2.0, theme::RAISED);
            let done = vec2(bar.width() * job.progress.fraction().max(0.03), bar.height());
            ui.painter().rect_filled(Rect::from_min_size(bar.min, done), 2.0, theme::BRAND);
            let name = format!("Cancel {}", job.doing.to_lowercase());
            if Button::new("Cancel", "Stops this work.").named(&name).show(ui, rect.cut_left(64.0).middle(24.0)) {
                self.job = None;
            }
        } else if let Some(problem) = &self.problem {
            label(ui, rect, Align2::LEFT_CENTER, problem, theme::BODY.colored(theme::WARNING));
        }
        self.job.is_some() || self.problem.is_some()
    }
}
