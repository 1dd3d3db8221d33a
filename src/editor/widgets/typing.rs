//! Text fields, and values that turn into one.

use egui::text::{CCursor, CCursorRange};
use egui::{Align2, CursorIcon, Id, Key, Rect, Response, Role, Sense, TextEdit, Ui, UiBuilder, vec2};

use super::text::fit_text;
use super::{Change, Control, describe};
use crate::editor::theme::{self, Type};

pub(crate) fn text_field(ui: &mut Ui, rect: Rect, name: &str, text: &mut String) -> Response {
    let edit = TextEdit::singleline(text).id(field_id(name)).char_limit(4096).align(Align2::LEFT_CENTER);
    let edit = edit.margin(vec2(6.0, 1.0)).desired_width(rect.width()).min_size(rect.size());
    ui.new_child(UiBuilder::new().max_rect(rect)).add(edit).accessible_name(name)
}

/// Gives a field the focus and selects its text, once, if `is_wanted`. Call it just before the field is drawn.
pub(crate) fn focus_and_select(ui: &Ui, name: &str, text: &str, is_wanted: &mut bool) {
    if !*is_wanted {
        return;
    }
    // The click that opened the field would take the focus away again.
    if ui.is_sizing_pass() || ui.input(|input| input.pointer.any_click()) {
        return ui.ctx().request_repaint();
    }
    *is_wanted = false;
    let mut state = TextEdit::load_state(ui.ctx(), field_id(name)).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), field_id(name));
    ui.memory_mut(|memory| memory.request_focus(field_id(name)));
}

fn field_id(name: &str) -> Id {
    Id::unique(("field", name))
}

/// A control's value as `text`. A click lets the player type another.
pub(super) fn readout(ui: &mut Ui, rect: Rect, control: &Control, text: &str, style: Type) -> Option<Change> {
    let (id, name) = (control.id().with("typing"), format!("{} value", control.name));
    let Some((mut typed, mut wants_focus)) = ui.data(|data| data.get_temp::<(String, bool)>(id)) else {
        let response = ui.interact(rect, id, Sense::CLICK).on_hover_cursor(CursorIcon::Text);
        describe(&response, Role::Button, &name, "Click to type a value.", None);
        if response.hovered() {
            ui.painter().rect_filled(rect, 4.0, theme::RAISED);
        }
        fit_text(ui, rect, Align2::CENTER_CENTER, text, style);
        if response.clicked() {
            ui.data_mut(|data| data.insert_temp(id, (control.kind.show(control.value), true)));
            ui.ctx().request_repaint();
        }
        return None;
    };
    // On a layer of its own, because it may be wider than its control.

    let place = Rect::from_center_size(rect.center(), rect.size().max(vec2(72.0, 20.0)));
    let area = egui::Area::new(id.with("layer")).fixed_pos(place.min).default_size(place.size());
    let area = area.order(ui.layer_id().order.max(egui::Order::Middle));
    let response = area.fade_in(false).show(ui.ctx(), |ui| {
        ui.set_min_size(place.size());
        focus_and_select(ui, &name, &typed, &mut wants_focus);
        text_field(ui, place, &name, &mut typed)
    });
    let response = response.inner;
    let value = control.kind.parse(&typed);
    if value.is_none() && !typed.is_empty() {
        response.show_tooltip_text(format!("It takes {}.", control.kind.describe()));
        if ui.input(|input| input.key_pressed(Key::Enter)) {
            response.request_focus();
        }
    }
    if wants_focus || ui.memory(|memory| memory.has_focus(response.id)) {
        ui.data_mut(|data| data.insert_temp(id, (typed, wants_focus)));
        return None;
    }
    ui.data_mut(|data| data.remove::<(String, bool)>(id));
    let is_meant = response.lost_focus() && !ui.input(|input| input.key_pressed(Key::Escape));
    value.filter(|_| is_meant && typed != control.kind.show(control.value)).map(Change::Set)
}
