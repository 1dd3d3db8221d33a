//! The Acoustics view: what an impulse response holds.

mod response;
mod texture;

use std::sync::Arc;

use egui::{Rect, Ui};
use texture::TexturePage;

use super::instance::Instance;
use super::recording::{self, Source};
use super::source_bar::{BAR_HEIGHT, Invitation, SourceBar};
use super::widgets::{Button, Cut, card, figure, signed, tabs};
use super::worker::{Outcome, Task};
use super::{examples, theme};
use crate::analysis::Progress;
use crate::analysis::room::{self, Room, Settings};
use crate::audio_file::Audio;
use crate::audio_file::Reader;
use crate::effects::response::Response;
use crate::engine::ResponseStage;

const INVITATION: Invitation = Invitation {
    headline: "What does this room hold?",
    explanation: "Open an impulse response, or record a clap through a microphone. You get its decay times, its clarity and its \
                  early reflections, and can play through it.",
    prompt: "Clap once or a few times, and keep still.",
    dialog_title: "Open an impulse response",
    longest_recording_seconds: 5.0,
    drawing: |share| (-3.0 * share).exp() * if share > 0.4 || (47.0 * share).round() % 5.0 == 0.0 { 1.0 } else { 0.12 },
};
/// No room rings for longer, and this much of a song is enough to tell that it is one.
const LONGEST_SECONDS: f64 = 60.0;
/// Each is kept in memory, and a microphone is seldom on a later one.
const MOST_CHANNELS: usize = 8;
/// The oldest makes way for one more.
const MOST_ROOMS: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Page {
    Response,
    Texture,
}

pub(super) const PAGES: [(Page, &str, &str); 2] = [
    (Page::Response, "Response", "The reflections, the decay and the standard figures."),
    (Page::Texture, "Compare", "The multifractal spectrum, and your responses side by side."),
];

struct Measured {
    name: String,
    audio: Arc<Audio>,
    settings: Settings,
    room: Room,
}

impl Measured {
    fn new(name: String, audio: Arc<Audio>, settings: Settings, progress: &Progress) -> Outcome<Self> {
        let room = room::analyse(&audio.channels, audio.rate, settings, progress);
        Ok(Self { room: room.map_err(|reason| recording::about(&name, reason))?, name, audio, settings })
    }

    fn load(source: Source, settings: Settings, progress: &Progress) -> Outcome<Self> {
        let name = source.name();
        let audio = match source {
            Source::Input(audio) => audio,
            Source::Example => examples::room(),
            Source::File(path) => {
                recording::read(Reader::open(&path)?, LONGEST_SECONDS, &progress.part(0.0, 0.2), |block| {
                    block[..block.len().min(MOST_CHANNELS)].to_vec()
                })?
            }
        };
        Self::new(name, Arc::new(audio), settings, &progress.part(0.2, 1.0))
    }
}

pub(super) struct AcousticsView {
    pub page: Page,
    pub sources: SourceBar,
    task: Task<Vec<Measured>>,
    rooms: Vec<Measured>,
    chosen: usize,
    /// All rooms are measured alike, so that they can be compared.
    settings: Settings,
    texture: TexturePage,
}

impl Default for AcousticsView {
    fn default() -> Self {
        let (task, rooms, chosen, settings, texture) = Default::default();
        Self { page: Page::Response, sources: SourceBar::new(&INVITATION), task, rooms, chosen, settings, texture }
    }
}

impl AcousticsView {
    pub(super) fn update(&mut self, instance: &mut Instance) {
        if let Some(source) = self.sources.take(instance, &mut self.task) {
            let settings = self.rooms.first().map_or(self.settings, |first| first.settings);
            self.task.start(&mut instance.worker, "Measuring", move |progress| {
                Ok(vec![Measured::load(source, settings, progress)?])
            });
        }
        for measured in self.task.finished().unwrap_or_default() {
            if let Some(known) = self.rooms.iter_mut().find(|known| Arc::ptr_eq(&known.audio, &measured.audio)) {
                *known = measured;
            } else if self.rooms.is_empty() || measured.settings == self.rooms[0].settings {
                self.rooms.retain(|known| known.audio != measured.audio);
                self.rooms.drain(..usize::from(self.rooms.len() == MOST_ROOMS));
                self.chosen = self.rooms.len();
                self.rooms.push(measured);
            }
        }
        // A change of method that was cancelled is taken back.
        if let Some(first) = self.rooms.first().filter(|_| !self.task.is_running()) {
            self.settings = first.settings;
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let mut bar = rect.cut_top(BAR_HEIGHT);
        if !self.rooms.is_empty() {
            tabs(ui, bar.cut_right(190.0), "page", &PAGES, &mut self.page);
        }
        let name = self.rooms.get(self.chosen).map(|measured| measured.name.as_str());
        self.sources.show(ui, bar, instance, &mut self.task, name);
        if self.rooms.is_empty() {
            return self.sources.show_empty(ui, rect, instance);
        }
        self.show_answer(ui, rect.cut_top(96.0), instance);
        let (rect, before) = (card(ui, rect), self.settings);
        match self.page {
            Page::Response => response::show(ui, rect, &self.rooms[self.chosen].room, &mut self.settings.detector),
            Page::Texture => self.texture.show(ui, rect, &mut self.rooms, &mut self.chosen, &mut self.settings.form),
        }
        if self.settings != before {
            let rooms: Vec<_> = self.rooms.iter().map(|known| (known.name.clone(), Arc::clone(&known.audio))).collect();
            let (settings, share) = (self.settings, 1.0 / rooms.len() as f32);
            self.task.start(&mut instance.worker, "Measuring", move |progress| {
                let part = |index: usize| progress.part(index as f32 * share, (index + 1) as f32 * share);
                rooms
                    .into_iter()
                    .enumerate()
                    .map(|(index, (name, audio))| Measured::new(name, audio, settings, &part(index)))
                    .collect()
            });
        }
    }

    fn show_answer(&mut self, ui: &Ui, rect: Rect, instance: &mut Instance) {
        let (Measured { name, audio, room, .. }, mut rect) = (&self.rooms[self.chosen], card(ui, rect));
        let button = Button::new("Use in Room", "Loads this response into the Room stage, and switches it on.");
        if button.filled(theme::BRAND).show(ui, rect.cut_right(120.0).middle(32.0)) {
            match Response::from_recording(name, audio.rate, room.response_in(&audio.channels)) {
                Ok(response) => instance.play_response(ResponseStage::Room, response),
                Err(problem) => self.task.fail(recording::about(name, problem)),
            }
        }
        rect.min.x += 12.0;
        let (boundary, figures) = (rect.cut_right(200.0), &room.broadband);
        let seconds = |value: Option<f32>| value.map(|seconds| format!("{seconds:.2} s"));
        let decibels = |value: Option<f32>| value.map(|db| format!("{} dB", signed(db.into(), 1)));
        let standard = [
            ("T30", seconds(figures.t30_s), "decay time"),
            ("T20", seconds(figures.t20_s), "from its first 20 dB"),
            ("EDT", seconds(figures.edt_s), "early decay"),
            ("C50", decibels(figures.c50_db), "clarity of speech"),
            ("C80", decibels(figures.c80_db), "clarity of music"),
        ];
        for ((name, value, remark), cell) in standard.into_iter().zip(rect.columns::<5>()) {
            figure(ui, cell, name, value.as_deref().unwrap_or("–"), remark);
        }
        ui.painter().vline(boundary.left() - 10.0, boundary.shrink(4.0).y_range(), theme::EDGE);
        let (value, remark) = room.boundary.map_or(("–".to_owned(), "experimental".to_owned()), |boundary| {
            let [from, to] = boundary.spread_ms();
            (format!("{:.0} ms", boundary.ms), format!("{from:.0} to {to:.0} ms; experimental"))
        });
        figure(ui, boundary, "End of the early reflections", &value, &remark);
    }
}
