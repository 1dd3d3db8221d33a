//! The plugin instance, as every view sees it.

use std::sync::Arc;

use egui::{Ui, Vec2};

use super::edits::Edits;
use super::file_dialog::FileDialog;
use super::history::{Direction, History};
use super::live::Live;
use super::preferences::Preferences;
use super::sound::{self, Origin};
use super::widgets::sentence;
use super::worker::Worker;
use crate::capture::Capture;
use crate::effects::response::Response;
use crate::engine::{ResponseStage, StageId, TapReader};
use crate::output_file::WriteError;
use crate::presets::Preset;
use crate::state::HostParams;
use crate::user_folder;

/// How long good news stays in the footer. Problems stay until they are dismissed.
const NEWS_SECONDS: f64 = 6.0;

pub(super) struct Instance {
    pub params: Arc<HostParams>,
    pub has_aux: bool,
    pub edits: Edits,
    pub history: History,
    pub preferences: Preferences,
    pub live: Live,
    pub worker: Worker,
    pub files: FileDialog,
    pub notice: Option<Notice>,
    /// For the window to take up. It includes the zoom.
    pub wanted_size: Option<Vec2>,
    /// The player's, as far as the screen has room for it.
    pub zoom: f32,
    pub screen_room: Vec2,
    /// For the Play view to take up, after a new file and after a whole new sound.
    pub wanted_stage: Option<StageId>,
    pub wants_stage_in_use: bool,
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
            history: History::default(),
            preferences: Preferences::in_folder(user_folder::find().as_deref()),
            live: Live::new(taps),
            worker: Worker::default(),
            files: FileDialog::default(),
            notice: None,
            wanted_size: None,
            zoom: 1.0,
            screen_room: Vec2::INFINITY,
            wanted_stage: None,
            wants_stage_in_use: false,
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
        // Hosts load state to undo, too, so only a project's first frame chooses the stage.
        self.wants_stage_in_use |= self.loads.is_none();
        self.is_freshly_loaded = std::mem::replace(&mut self.loads, loads) != loads;
        if self.is_freshly_loaded {
            self.history.restart(&mut self.edits);
        }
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

    /// The change holds for this instance even if it cannot be kept.
    pub(super) fn change_preferences(&mut self, change: impl FnOnce(&mut Preferences) -> Result<(), WriteError>) {
        if let Err(problem) = change(&mut self.preferences) {
            self.complain(problem);
        }
    }

    pub(super) fn go(&mut self, direction: Direction) {
        let verb = if direction == Direction::Undo { "Undid" } else { "Redid" };
        if let Some(news) = self.history.go(&mut self.edits, direction).map(|step| format!("{verb} {step}")) {
            self.announce(news);
        }
    }

    pub(super) fn load_preset(&mut self, preset: Preset, origin: Origin) {
        self.notice = None;
        if !preset.about.is_empty() {
            self.announce(&preset.about);
        }
        let problems: Vec<String> = preset.values.target_problems().map(sentence).collect();
        if !problems.is_empty() {
            self.complain(problems.join(" "));
        }
        self.history.name_step(format!("loading “{}”", preset.name));
        sound::load(&mut self.edits, preset, origin);
        self.wants_stage_in_use = true;
    }

    /// As `play_response`.
    pub(super) fn play_capture(&mut self, capture: Capture) {
        self.announce(format!("Amp now plays “{}”", capture.name()));
        self.history.name_step(format!("loading “{}”", capture.name()));
        self.params.stored.set_capture(Some(capture));
        let mut values = self.edits.values().clone();
        values.play_capture();
        self.wanted_stage = Some(StageId::Amp);
        self.edits.set_all(&values);
    }

    /// Loads the response, chooses it and switches its stage on.
    pub(super) fn play_response(&mut self, stage: ResponseStage, response: Response) {
        self.announce(format!("{} now plays “{}”", stage.id().name(), response.name()));
        self.history.name_step(format!("loading “{}”", response.name()));
        self.params.stored.set_response(stage, Some(response));
        let mut values = self.edits.values().clone();
        values.play_custom(stage);
        self.wanted_stage = Some(stage.id());
        self.edits.set_all(&values);
    }
}
