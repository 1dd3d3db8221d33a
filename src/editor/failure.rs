//! The last guard of the window: a panic in a frame becomes a page that says so.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use egui::{Align2, Rect, Ui, vec2};

use super::theme;
use super::widgets::{Button, Cut, ROW, label};

/// Returns the panic's message, if there was one.
pub(super) fn of(frame: impl FnOnce()) -> Option<String> {
    catch_unwind(AssertUnwindSafe(frame)).err().map(message)
}

fn message(panic: Box<dyn Any + Send>) -> String {
    let fixed = panic.downcast_ref::<&str>().copied();
    fixed.or(panic.downcast_ref::<String>().map(String::as_str)).unwrap_or("no cause was given").to_owned()
}

/// Returns whether the player wants to go on.
pub(super) fn show(ui: &mut Ui, cause: &str) -> bool {
    let window = ui.ctx().content_rect();
    ui.painter().rect_filled(window, 0.0, theme::BACKDROP);
    let mut rect = Rect::from_center_size(window.center(), vec2(640.0, 150.0));
    for (text, style) in [
        ("The editor ran into a fault.", theme::BODY.colored(theme::WARNING)),
        ("The sound goes on, and the project can be saved as usual.", theme::BODY),
        (cause, theme::CAPTION),
    ] {
        label(ui, rect.cut_top(32.0), Align2::CENTER_CENTER, text, style);
    }
    let place = Rect::from_center_size(rect.center(), vec2(120.0, ROW));
    Button::new("Try again", "Returns to the Play view.").show(ui, place)
}
