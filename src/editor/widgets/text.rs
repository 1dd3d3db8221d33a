//! Words and numbers on the screen.

use egui::text::LayoutJob;
use egui::{Align2, Id, Painter, Pos2, Rect, Role, Sense, Ui, WidgetInfo};

use crate::editor::theme::{self, Type};

/// For a mark in a picture, or the face of a control that names itself to screen readers.
pub(crate) fn paint_text(painter: &Painter, at: Pos2, align: Align2, text: &str, style: Type) -> Rect {
    painter.text(at, align, text, style.font(), style.color)
}

/// Takes as many lines as fit, and ends with an ellipsis if that is too few. Returns where it is, and if it was cut.
pub(crate) fn fit_text(ui: &Ui, rect: Rect, align: Align2, text: &str, style: Type) -> (Rect, bool) {
    let mut job = LayoutJob::simple(text.to_owned(), style.font(), style.color, rect.width().max(1.0));
    job.wrap.max_rows = ((rect.height() / (1.2 * style.size)) as usize).max(1);
    job.wrap.break_anywhere = job.wrap.max_rows == 1;
    job.halign = align.x();
    let galley = ui.painter().layout_job(job);
    let (place, is_cut) = (align.align_size_within_rect(galley.size(), rect), galley.elided);
    ui.painter().galley(place.min - galley.rect.min.to_vec2(), galley, style.color);
    (place, is_cut)
}

/// Text that screen readers find. What does not fit shows in a tooltip. Returns where it is.
pub(crate) fn label(ui: &Ui, rect: Rect, align: Align2, text: &str, style: Type) -> Rect {
    let (place, is_cut) = fit_text(ui, rect, align, text, style);
    let id = Id::unique((ui.layer_id(), text, rect.min.x as i32, rect.min.y as i32));
    let response = ui.interact(place, id, Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    if is_cut {
        response.on_hover_text(text);
    }
    place
}

/// A large value with its name above and a remark below.
pub(crate) fn figure(ui: &Ui, rect: Rect, name: &str, value: &str, remark: &str) {
    let line = |top: f32, height: f32| {
        let top = rect.center().y + top;
        rect.with_min_y(top).with_max_y(top + height)
    };
    label(ui, line(-31.0, 14.0), Align2::LEFT_CENTER, name, theme::CAPTION);
    label(ui, line(-15.0, 30.0), Align2::LEFT_CENTER, value, theme::FIGURE);
    label(ui, line(17.0, 14.0), Align2::LEFT_CENTER, remark, theme::CAPTION);
}

/// An error's text, with a capital and a full stop unless it asks something.
pub(crate) fn sentence(text: impl ToString) -> String {
    let text = text.to_string();
    let mut letters = text.trim_end_matches('.').chars();
    let stop = (!text.ends_with('?')).then_some('.');
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(stop).collect()
}

/// With a plus or a true minus, unless it rounds to zero.
pub(crate) fn signed(value: f64, decimals: usize) -> String {
    let size = format!("{:.decimals$}", value.abs());
    let is_zero = size.chars().all(|digit| matches!(digit, '0' | '.'));
    format!("{}{size}", if is_zero { "" } else { ["+", "−"][usize::from(value < 0.0)] })
}

/// Such as `1.25 × 10⁻⁴`.
pub(crate) fn scientific(value: f64) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let text = format!("{value:.2e}");
    let Some((digits, power)) = text.split_once('e').filter(|_| value != 0.0) else { return "0".to_owned() };
    let power: String =
        power.chars().map(|sign| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize])).collect();
    format!("{} × 10{power}", digits.replace('-', "−"))
}
