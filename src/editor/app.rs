//! One frame of the whole window.

use std::sync::Arc;
use std::time::Duration;

use egui::{Ui, UiBuilder};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::KeyCapture;

use super::acoustics::AcousticsView;
use super::footer::Footer;
use super::harmony::HarmonyView;
use super::header::{Header, View};
use super::instance::Instance;
use super::keys::Keys;
use super::play::PlayView;
use super::size::SMALLEST_SIZE;
use super::tone::ToneView;
use super::widgets::{Cut, GAP};
use super::{drops, failure, theme};
use crate::engine::TapReader;
use crate::engine::motion::Source;
use crate::state::HostParams;

/// While there is sound or work to show, and while there is none. A frame that changes nothing is not painted.
const BUSY_FRAME: Duration = Duration::from_millis(25);
const IDLE_FRAME: Duration = Duration::from_millis(120);
/// A recording goes on in a hidden window, so this is less than the taps hold.
const HIDDEN_FRAME: Duration = Duration::from_millis(500);

/// It keeps its results while the window is closed.
pub(super) struct App {
    pub instance: Instance,
    pub view: View,
    pub header: Header,
    footer: Footer,
    keys: Keys,
    pub play: PlayView,
    pub tone: ToneView,
    pub harmony: HarmonyView,
    pub acoustics: AcousticsView,
    pub has_audio_failed: bool,
    /// The message of a panic in the last frame.
    failure: Option<String>,
}

impl App {
    pub(super) fn new(params: Arc<HostParams>, taps: TapReader, has_aux: bool) -> Self {
        Self {
            instance: Instance::new(params, taps, has_aux),
            view: View::default(),
            header: Header::default(),
            footer: Footer::default(),
            keys: Keys::default(),
            play: PlayView::default(),
            tone: ToneView::default(),
            harmony: HarmonyView::default(),
            acoustics: AcousticsView::default(),
            has_audio_failed: false,
            failure: None,
        }
    }

    pub(super) fn open(&mut self, host: GuiContext) {
        self.instance.edits.connect(Some(host));
        self.instance.live.restart();
        self.instance.notice = None;
    }

    /// Work on the worker goes on, but a recording has nothing more to hear.
    pub(super) fn close(&mut self) {
        self.instance.edits.connect(None);
        self.instance.live.restart();
        self.instance.files.close();
        self.header.presets.close();
    }

    pub(super) fn wanted_keys(&self, context: &egui::Context) -> KeyCapture {
        self.keys.wanted(context, &self.instance, self.header.presets.leaves_space_to_host())
    }

    pub(super) fn show(&mut self, ui: &mut Ui) {
        self.show_guarded(ui, Self::show_views);
    }

    pub(super) fn show_guarded(&mut self, ui: &mut Ui, views: impl FnOnce(&mut Self, &mut Ui)) {
        match &self.failure {
            None => self.failure = failure::of(|| views(self, ui)),
            Some(cause) => {
                self.instance.edits.release();
                if failure::show(ui, cause) {
                    (self.failure, self.view) = (None, View::Play);
                    self.instance.live.restart();
                }
            }
        }
        let is_hidden = ui.input(|input| input.viewport().occluded == Some(true));
        let is_moving = self.instance.live.is_running && self.instance.edits.settings().motion.follows(Source::Lfo);
        let is_busy = self.instance.live.is_sounding() || is_moving || self.instance.worker.is_busy();
        ui.ctx().request_repaint_after(match (is_hidden, is_busy) {
            (true, _) => HIDDEN_FRAME,
            (false, true) => BUSY_FRAME,
            (false, false) => IDLE_FRAME,
        });
    }

    fn show_views(&mut self, ui: &mut Ui) {
        let screen = ui.ctx().content_rect();
        let mut rect = screen.with_max_x(screen.right().max(SMALLEST_SIZE.x));
        rect.max.y = rect.max.y.max(SMALLEST_SIZE.y);
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect));
        ui.set_clip_rect(screen);
        ui.painter().rect_filled(rect, 0.0, theme::BACKDROP);

        let instance = &mut self.instance;
        instance.begin_frame(ui);
        // Trying presets is one step, so that one undo leads back to the player's own sound.
        if !self.header.presets.is_browsing() {
            instance.history.record(&mut instance.edits);
        }
        self.keys.update(ui.ctx(), instance);
        self.play.update(instance);
        self.tone.update(instance);
        self.harmony.update(instance);
        self.acoustics.update(instance);

        self.header.show(ui, rect.cut_top(52.0), instance, &mut self.view);
        self.footer.show(ui, rect.cut_bottom(38.0), instance, self.has_audio_failed, self.view == View::Play);
        let rect = rect.shrink2(egui::vec2(1.5 * GAP, 2.0));
        match self.view {
            View::Play => self.play.show(ui, rect, instance),
            View::Tone => self.tone.show(ui, rect, instance),
            View::Harmony => self.harmony.show(ui, rect, instance),
            View::Acoustics => self.acoustics.show(ui, rect, instance),
        }
        if self.play.show_motion_menu(ui, instance) {
            self.view = View::Play;
        }
        instance.files.show(ui, &mut instance.preferences, &mut instance.worker);
        let uses = match self.view {
            View::Play => PlayView::file_requests(),
            View::Tone => vec![self.tone.sources.request()],
            View::Harmony => vec![self.harmony.sources.request()],
            View::Acoustics => vec![self.acoustics.sources.request()],
        };
        drops::show(ui, rect, instance, &uses);
        instance.edits.end_frame(ui);
    }
}
