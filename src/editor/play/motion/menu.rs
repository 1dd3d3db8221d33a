//! The menu that a right-click on a knob, fader or field opens. It stands beside the control, so that the ring shows.

use egui::{Align2, Id, Popup, PopupCloseBehavior, Rect, RectAlign, Sense, Ui, vec2};

use super::{aim, clear, free_slot, of_slot};
use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::editor::widgets::{Control, Cut, MenuRequest, field, label, menu_row};
use crate::engine::motion::{SLOTS, Source};
use crate::params::{self, Param, SOURCES};

const WIDTH: f32 = 230.0;
const LINE: f32 = 26.0;

/// By `Source`.
const HELP: [&str; SOURCES.len()] = [
    "By how hard you play.",
    "At each new note, and back over a set time.",
    "By the lowest note that sounds.",
    "To and fro, freely or in time with the song.",
    "By Motion Pedal, for an expression pedal or an automation lane.",
];

/// Returns whether the player asked for Motion's page.
pub(in crate::editor::play) fn show(ui: &Ui, edits: &mut Edits) -> bool {
    let (id, context) = (Id::unique("motion menu"), ui.ctx());
    let Some(request) = MenuRequest::latest(ui) else { return false };
    let Some(target) = params::all().iter().find(|param| param.name == request.control) else { return false };
    // A value that is being typed stands on a layer of its own.
    let stays = request.is_new(ui) || context.text_edit_focused();
    let popup = Popup::new(id, context.clone(), request.rect, ui.layer_id())
        .align(RectAlign::RIGHT_START)
        .open_memory(request.is_new(ui).then_some(true.into()))
        .close_behavior(if stays { PopupCloseBehavior::IgnoreClicks } else { PopupCloseBehavior::CloseOnClickOutside })
        .accessible_name(format!("{} menu", target.name));
    let wants_page = popup.show(|ui| contents(ui, edits, target)).is_some_and(|shown| shown.inner);
    if wants_page {
        Popup::close_id(context, id);
    }
    wants_page
}

fn contents(ui: &mut Ui, edits: &mut Edits, target: &'static Param) -> bool {
    let (title, row) = (format!("Move {} by", target.name), line(ui));
    label(ui, row.shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, &title, theme::CAPTION);
    for &(name, source) in SOURCES {
        source_row(ui, edits, target, name, source);
    }
    let rule = ui.allocate_exact_size(vec2(WIDTH, 9.0), Sense::hover()).0;
    ui.painter().hline(rule.x_range(), rule.center().y, (1.0, theme::HOVERED));
    let text = if free_slot(edits).is_some() { "Open Motion" } else { "All four slots are in use: open Motion" };
    let row = line(ui);
    menu_row(ui, row, text, "Shows all four slots, with their times and rates.", None).clicked()
}

fn source_row(ui: &mut Ui, edits: &mut Edits, target: &'static Param, name: &str, source: Source) {
    let (mut row, slots) = (line(ui), edits.settings().motion.slots);
    let is_own = |&slot: &usize| slots[slot].follows(source) && edits.values().targets[slot].param() == Some(target);
    match ((0..SLOTS).find(is_own), free_slot(edits)) {
        (Some(slot), _) => {
            let (amount, spoken) = (of_slot(slot, "amount"), format!("{name} amount"));
            let control = Control { name: &spoken, label: "Amount", ..edits.control(amount) };
            edits.apply(amount, field(ui, row.cut_right(124.0).middle(24.0), &control));
            if menu_row(ui, row, name, "Click to stop it.", Some(edits.control(target).accent)).clicked() {
                clear(edits, slot);
            }
        }
        (None, Some(slot)) => {
            if menu_row(ui, row, name, HELP[source as usize], None).clicked() {
                aim(edits, slot, target, source);
            }
        }
        (None, None) => {
            label(ui, row.shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, name, theme::BODY.colored(theme::FAINT));
        }
    }
}

fn line(ui: &mut Ui) -> Rect {
    ui.allocate_exact_size(vec2(WIDTH, LINE), Sense::hover()).0
}
