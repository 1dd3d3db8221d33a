//! The plugin instance, as every view sees it.

use std::sync::Arc;

use egui::{Ui, Vec2};

use super::edits::Edits;
use super::file_dialog::FileDialog;
use super::live::Live;
use super::widgets::sentence;
use super::worker::Worker;
use crate::effects::response::Response;
use crate::engine::{ResponseStage, TapReader};
use crate::state::HostParams;

/// How long good news stays in the footer. Problems stay until they are dismissed.
const NEWS_SECONDS: f64 = 6.0;

pub(super) struct Instance {
    pub params: Arc<HostParams>,
    pub has_aux: bool,
    pub edits: Edits,
    pub live: Live,
    pub worker: Worker,
    pub files: FileDialog,
    pub notice: Option<Notice>,
    /// For the window to take up.
    pub wanted_size: Option<Vec2>,
    /// Whether the host has loaded a project since the last frame. It is true in the first frame too.
    pub is_freshly_loaded: bool,
    loads: Option<u64>,
    now: f64,
}

pub(super) struct Notice {
    pub text: String,
    pub is_problem: bool,
    since: f64,
}

impl Instance {
    pub(super) fn new(params: Arc<HostParams>, taps: TapReader, has_aux: bool) -> Self {
        Self {
            edits: Edits::new(Arc::clone(&params)),
            params,
            has_aux,
            live: Live::new(taps),
            worker: Worker::default(),
            files: FileDialog::default(),
            notice: None,
            wanted_size: None,
            is_freshly_loaded: false,
            loads: None,
            now: 0.0,
        }
    }

    pub(super) fn begin_frame(&mut self, ui: &Ui) {
        self.now = ui.input(|input| input.time);
        self.edits.begin_frame(ui);
        self.live.listen(self.now, self.edits.settings());
        self.edits.motion_levels =
            if self.live.is_running { self.live.snapshot.motion_levels } else { Default::default() };
        let loads = Some(self.params.stored.loads());
        self.is_freshly_loaded = std::mem::replace(&mut self.loads, loads) != loads;
        self.notice.take_if(|notice| !notice.is_problem && self.now - notice.since > NEWS_SECONDS);
        let problems = self.params.stored.take_problems();
        if !problems.is_empty() {
            self.complain(problems.join(" "));
        }
    }

    pub(super) fn announce(&mut self, news: impl ToString) {
        self.notice = Some(Notice { text: sentence(news), is_problem: false, since: self.now });
    }

    pub(super) fn complain(&mut self, problem: impl ToString) {
        self.notice = Some(Notice { text: sentence(problem), is_problem: true, since: self.now });
    }

    /// Loads the response, chooses it and switches its stage on.
    pub(super) fn play_response(&mut self, stage: ResponseStage, response: Response) {
        self.announce(format!("{} now plays “{}”", stage.id().name(), response.name()));
        self.params.stored.set_response(stage, Some(response));
        let mut values = self.edits.values().clone();
        values.play_custom(stage);
        self.edits.set_all(&values);
    }
}
