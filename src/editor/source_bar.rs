//! How an analysis view gets its sound: Record, a file or the example. It also draws the view's empty state.

use egui::{Align2, Rect, Stroke, Ui, vec2};

use super::file_dialog::{FileRequest, Goal};
use super::instance::Instance;
use super::live::{Heard, Recorder};
use super::recording::Source;
use super::theme;
use super::widgets::{Button, Cut, Icon, card, label};
use super::worker::Task;
use crate::audio_file::FORMATS;

pub(super) const BAR_HEIGHT: f32 = 32.0;

/// What a view wants to hear, in its own words.
pub(super) struct Invitation {
    pub headline: &'static str,
    pub explanation: &'static str,
    /// While Record waits for a sound.
    pub prompt: &'static str,
    pub dialog_title: &'static str,
    pub longest_recording_seconds: f32,
    /// The height of a bar in the empty state's drawing, from 0 to 1 both ways.
    pub drawing: fn(f32) -> f32,
}

pub(super) struct SourceBar {
    invitation: &'static Invitation,
    recorder: Option<Recorder>,
    /// For `take`.
    pub chosen: Option<Source>,
}

impl SourceBar {
    pub(super) fn new(invitation: &'static Invitation) -> Self {
        Self { invitation, recorder: None, chosen: None }
    }

    pub(super) fn request(&self) -> FileRequest {
        FileRequest { title: self.invitation.dialog_title, goal: Goal::ReadAudio }
    }

    /// Once a frame, whichever view is open. Returns a new sound, if there is one.
    pub(super) fn take<T: Send + 'static>(&mut self, instance: &mut Instance, task: &mut Task<T>) -> Option<Source> {
        match self.recorder.as_mut().map(|recorder| recorder.listen(&instance.live)) {
            Some(Heard::Enough) => self.stop(),
            Some(Heard::Broken) => {
                self.stop();
                match self.chosen {
                    Some(_) => {
                        instance.complain("the recording was interrupted, so it holds only what came before that")
                    }
                    None => task.fail(Recorder::BROKEN),
                }
            }
            _ => {}
        }
        let source = self.chosen.take().or_else(|| instance.files.answer(self.request()).map(Source::File))?;
        self.recorder = None;
        Some(source)
    }

    fn stop(&mut self) {
        let heard = self.recorder.take().filter(|recorder| recorder.seconds().is_some());
        self.chosen = heard.map(|recorder| Source::Input(recorder.into_sound()));
    }

    /// `name` is that of the sound on show.
    pub(super) fn show<T: Send + 'static>(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        instance: &mut Instance,
        task: &mut Task<T>,
        name: Option<&str>,
    ) {
        let places = [92.0, 70.0, 76.0].map(|width| rect.cut_left(width));
        self.buttons(ui, places, ["Record", "Stop", "Open…", "Example"], false, instance);
        rect.min.x += 4.0;
        if let Some(recorder) = &self.recorder {
            task.clear();
            let status = recorder.status(&instance.live, self.invitation.prompt);
            label(ui, rect, Align2::LEFT_CENTER, &status, theme::BODY.colored(theme::BRAND));
        } else if !task.show(ui, rect) {
            label(
                ui,
                rect.middle(16.0),
                Align2::LEFT_CENTER,
                name.unwrap_or_default(),
                theme::BODY.colored(theme::MUTED),
            );
        }
    }

    fn buttons(&mut self, ui: &Ui, places: [Rect; 3], texts: [&str; 4], is_main: bool, instance: &mut Instance) {
        let [start, stop, open, example] = texts;
        if self.recorder.is_some() {
            if Button::new(stop, "Ends the recording.").icon(Icon::Stop).filled(theme::ALARM).show(ui, places[0]) {
                self.stop();
            }
        } else {
            let button = Button::new(start, "Records the clean input, from the first sound on.").icon(Icon::Record);
            if if is_main { button.filled(theme::BRAND) } else { button }.show(ui, places[0]) {
                self.recorder = Some(Recorder::new(&instance.live, self.invitation.longest_recording_seconds));
            }
        }
        if Button::new(open, &format!("Reads a {FORMATS} file.")).show(ui, places[1]) {
            instance.files.ask(self.request());
        }
        if Button::new(example, "Shows the view at work on a synthesised sound.").show(ui, places[2]) {
            self.chosen = Some(Source::Example);
        }
    }

    pub(super) fn show_empty(&mut self, ui: &Ui, rect: Rect, instance: &mut Instance) {
        const BARS: usize = 48;
        let mut column = Rect::from_center_size(card(ui, rect).center(), vec2(500.0, 280.0));
        let drawing = column.cut_top(96.0).shrink2(vec2(100.0, 8.0));
        let heard = self.recorder.as_ref().map(Recorder::progress);
        for share in (0..BARS).map(|bar| bar as f32 / (BARS - 1) as f32) {
            let (x, height) = (drawing.left() + share * drawing.width(), (self.invitation.drawing)(share).max(0.03));
            let color = match heard {
                Some(heard) if share >= heard => theme::HOVERED,
                _ => theme::PANEL.lerp_to_gamma(theme::BRAND, 0.3 + 0.7 * height),
            };
            ui.painter().vline(x, drawing.middle(height * drawing.height()).y_range(), Stroke::new(3.0, color));
        }
        let headline = if heard.is_some() { self.invitation.prompt } else { self.invitation.headline };
        label(ui, column.cut_top(36.0).expand2(vec2(200.0, 0.0)), Align2::CENTER_CENTER, headline, theme::FIGURE);
        label(
            ui,
            column.cut_top(52.0),
            Align2::CENTER_TOP,
            self.invitation.explanation,
            theme::BODY.colored(theme::MUTED),
        );
        let places = column.cut_top(36.0).shrink2(vec2(30.0, 0.0)).columns();
        self.buttons(
            ui,
            places,
            ["Start recording", "Stop recording", "Open a file…", "Try the example"],
            true,
            instance,
        );
    }
}
