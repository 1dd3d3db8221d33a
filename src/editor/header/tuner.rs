//! The tuner.

use egui::{Align2, Id, Rect, Role, Sense, Stroke, Ui, pos2, vec2};

use crate::dsp::pitch::note_name;
use crate::editor::live::Live;
use crate::editor::theme;
use crate::editor::widgets::{Cut, describe, paint_text, signed, well};

const IN_TUNE_CENTS: f64 = 2.5;

pub(super) fn show(ui: &Ui, rect: Rect, live: &Live) {
    well(ui, rect);
    let (painter, mut scale) = (ui.painter(), rect.shrink2(vec2(8.0, 0.0)));
    let heard = live.tuner.midi.map(|midi| (note_name(midi.round() as i32), 100.0 * (midi - midi.round())));
    let (name, amount) = (scale.cut_left(34.0), scale.cut_right(24.0));
    for mark in -4..=4 {
        let (x, reach) = (scale.center().x + mark as f32 * scale.width() / 8.0, if mark == 0 { 8.0 } else { 3.0 });
        let color = if mark == 0 { theme::FAINT } else { theme::HOVERED };
        painter.vline(x, rect.center().y - reach..=rect.center().y + reach, Stroke::new(1.0, color));
    }
    let mut spoken = "Tuner: no note".to_owned();
    if let Some((note, cents)) = heard {
        let color = if cents.abs() <= IN_TUNE_CENTS { theme::GOOD } else { theme::BRAND };
        let text = format!("{}¢", signed(cents, 0));
        paint_text(painter, name.left_center(), Align2::LEFT_CENTER, &note, theme::TITLE.colored(color));
        paint_text(painter, amount.right_center(), Align2::RIGHT_CENTER, &text, theme::CAPTION.colored(theme::TEXT));
        // The scale is widest around the middle, where tuning is done.
        let swing = (cents.abs() / 50.0).powf(0.7).copysign(cents) as f32;
        let needle = pos2(scale.center().x + 0.5 * swing * scale.width(), rect.center().y);
        painter.rect_filled(Rect::from_center_size(needle, vec2(3.0, 18.0)), 1.5, color);
        spoken = format!("Tuner: {note} {text}");
    } else {
        paint_text(painter, name.left_center(), Align2::LEFT_CENTER, "Tuner", theme::TICK);
    }
    let help = "Play one string. The tuner listens to the clean input, with A4 at 440 Hz.";
    describe(&ui.interact(rect, Id::unique("tuner"), Sense::hover()), Role::Meter, &spoken, help, None);
}
