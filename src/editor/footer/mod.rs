//! The bar at the bottom: the player's rig and meters, the latest notice, and the window's zoom and size.

mod meters;
mod starts;

use egui::{Align2, CursorIcon, Id, LayerId, Order, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, vec2};

use super::edits::param;
use super::instance::Instance;
use super::live::{EXPECTED_PEAK_DB, Heard, Recorder};
use super::size::{LARGEST_SIZE, SMALLEST_SIZE};
use super::widgets::{Button, Control, Cut, Icon, ROW, describe, field, label, menu, paint_text, signed};
use super::{theme, zoom_menu};
use crate::dsp::level::db_from_gain;

const AUDIO_FAILURE: &str =
    "A fault stopped the effects, so the sound passes through dry. Save the project and open it again.";
const LISTENING_SECONDS: f32 = 4.0;
/// The playing is cut into so many spans, and judged by their peaks.
const SPANS: usize = 8;

#[derive(Default)]
pub(super) struct Footer {
    /// While the input level is being set.
    listening: Option<Recorder>,
}

impl Footer {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        instance: &mut Instance,
        has_audio_failed: bool,
        offers_starts: bool,
    ) {
        ui.painter().rect_filled(rect, 0.0, theme::PANEL);
        ui.painter().hline(rect.x_range(), rect.top() + 0.5, theme::EDGE);
        let mut row = rect.shrink2(vec2(12.0, 0.0)).middle(ROW);
        row.max.x -= 10.0;
        for (id, label, place) in
            [("input.level", "Input", row.cut_left(112.0)), ("output.level", "Output", row.cut_right(122.0))]
        {
            let change = field(ui, place, &Control { label, ..instance.edits.control(param(id)) });
            instance.edits.apply(param(id), change);
        }
        instance.edits.bind(ui, row.cut_left(76.0), param("input.channel"), menu);
        let button = Button::new("Set level", "Sets the input level from a few seconds of your playing.");
        if button.latched(self.listening.is_some(), theme::GOOD).show(ui, row.cut_left(76.0)) {
            self.listening = self.listening.is_none().then(|| Recorder::new(&instance.live, LISTENING_SECONDS));
        }
        self.listen(instance);
        meters::show(ui, row.cut_left(104.0).middle(28.0), &instance.live);
        let text = zoom_menu::percent(ui.ctx().zoom_factor());
        let zoom = Button::new(&text, "Makes everything larger or smaller, in every project.").named("Zoom");
        zoom_menu::show(&zoom.respond(ui, row.cut_right(50.0)), instance);

        let mut room = row.middle(32.0);
        if has_audio_failed {
            label(ui, room, Align2::LEFT_CENTER, AUDIO_FAILURE, theme::CAPTION.colored(theme::WARNING));
        } else if let Some(recorder) = &self.listening {
            let status = recorder.status(&instance.live, "Play for a few seconds, as firmly as you usually do.");
            label(ui, room, Align2::LEFT_CENTER, &status, theme::CAPTION.colored(theme::GOOD));
        } else if let Some(notice) = &instance.notice {
            let dismiss = Button::new("", "Dismisses this.").named("Dismiss").icon(Icon::Cross);
            let is_dismissed = notice.is_problem && dismiss.show(ui, room.cut_left(22.0).middle(22.0));
            let color = if notice.is_problem { theme::WARNING } else { theme::MUTED };
            label(ui, room, Align2::LEFT_CENTER, &notice.text, theme::CAPTION.colored(color));
            instance.notice.take_if(|_| is_dismissed);
        } else if offers_starts && !instance.edits.settings().on.contains(&true) {
            starts::show(ui, room, instance);
        }
        instance.wanted_size = resize_corner(ui).or(instance.wanted_size);
    }

    fn listen(&mut self, instance: &mut Instance) {
        let Some(mut recorder) = self.listening.take() else { return };
        match recorder.listen(&instance.live) {
            Heard::NotYet => self.listening = Some(recorder),
            Heard::Broken => instance.complain(Recorder::BROKEN),
            Heard::Enough => {
                let (level, settings) = (param("input.level"), instance.edits.settings());
                // Bypass leaves the input as it comes.
                let applied_db = if settings.bypass { 0.0 } else { settings.input_db };
                let wanted_db =
                    (applied_db + EXPECTED_PEAK_DB - firm_peak_db(&recorder.into_sound().channels[0])).round();
                instance.edits.set(level, wanted_db);
                let set_db = instance.edits.values().get(level);
                if set_db == wanted_db {
                    instance.announce(format!("The input level is now {} dB", signed(set_db.into(), 0)));
                } else {
                    let cure = if wanted_db > set_db { "raise" } else { "lower" };
                    instance.complain(format!("The input level is at its limit; {cure} the gain on your interface"));
                }
            }
        }
    }
}

/// The mean of the two highest peaks, so that one stray note counts for less, unless it was the only one.
fn firm_peak_db(samples: &[f32]) -> f32 {
    let peak = |span: &[f32]| span.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let mut peaks: Vec<f32> = samples.chunks(samples.len() / SPANS + 1).map(peak).collect();
    peaks.sort_by(|a, b| b.total_cmp(a));
    db_from_gain(peaks.iter().take(2).sum::<f32>() / 2.0)
}

/// Many hosts give a plugin's window no frame to drag. Returns the new size, with the zoom, on the drop, because
/// hosts answer too late to follow a drag.
fn resize_corner(ui: &Ui) -> Option<Vec2> {
    let (window, id) = (ui.ctx().content_rect(), Id::unique("resize"));
    let corner = Rect::from_min_max(window.max - Vec2::splat(18.0), window.max);
    let response = ui.interact(corner, id, Sense::DRAG).on_hover_and_drag_cursor(CursorIcon::ResizeNwSe);
    describe(&response, Role::Splitter, "Window size", "Drag to resize the window.", None);
    for reach in [5.0, 9.0, 13.0] {
        let ends = [vec2(reach, 3.0), vec2(3.0, reach)].map(|offset| corner.max - offset);
        ui.painter().line_segment(ends, Stroke::new(1.0, theme::FAINT));
    }
    if let Some(moved) = response.total_drag_delta().filter(|_| response.dragged()) {
        let zoom = ui.ctx().zoom_factor();
        let size = (window.size() + moved).round().clamp(SMALLEST_SIZE, (LARGEST_SIZE / zoom).floor());
        ui.data_mut(|data| data.insert_temp(id, (size * zoom).round()));
        let painter = ui.ctx().layer_painter(LayerId::new(Order::Tooltip, id));
        painter.rect_filled(window, 0.0, theme::WELL.gamma_multiply(0.6));
        painter.rect_stroke(Rect::from_min_size(window.min, size), 0.0, (2.0, theme::BRAND), StrokeKind::Inside);
        paint_text(
            &painter,
            window.center(),
            Align2::CENTER_CENTER,
            &format!("{} × {}", size.x, size.y),
            theme::ANSWER,
        );
        return None;
    }
    ui.data_mut(|data| data.remove_temp::<Vec2>(id))
}
