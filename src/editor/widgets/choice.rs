//! One of several.

use egui::{Align2, Color32, Popup, Rect, Role, ScrollArea, Sense, Ui, vec2};

use super::text::fit_text;
use super::{Change, Control, Cut, Icon, ROW, describe, sense_click, well};
use crate::editor::theme;
use crate::params::Kind;

/// Pages side by side, each with its name and its help.
pub(crate) fn tabs<T: Copy + PartialEq>(ui: &Ui, rect: Rect, group: &str, pages: &[(T, &str, &str)], open: &mut T) {
    well(ui, rect);
    for (index, &(page, text, help)) in pages.iter().enumerate() {
        let cell = rect.shrink(2.0).cell(index, pages.len(), 1, 2.0);
        let response = sense_click(ui, cell, &format!("{text} {group}"));
        describe(&response, Role::Tab, &format!("{text} {group}"), help, Some(page == *open));
        segment(ui, cell, text, (page == *open).then_some(theme::TEXT), response.hovered());
        if response.clicked() {
            *open = page;
        }
    }
}

fn segment(ui: &Ui, rect: Rect, text: &str, chosen: Option<Color32>, is_hovered: bool) {
    if let Some(color) = chosen {
        ui.painter().rect_filled(rect, 4.5, theme::RAISED.lerp_to_gamma(color, 0.1));
    }
    let style = if rect.height() > ROW { theme::BODY.strong() } else { theme::CAPTION };
    let ink = chosen.unwrap_or(if is_hovered { theme::TEXT } else { theme::MUTED });
    fit_text(ui, rect.middle(16.0), Align2::CENTER_CENTER, text, style.colored(ink));
}

/// All choices in a row.
pub(crate) fn segments(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    grid(ui, rect, control, control.kind.choices().map_or(1, <[_]>::len))
}

/// All choices in two columns.
pub(crate) fn chips(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    grid(ui, rect, control, 2)
}

fn grid(ui: &mut Ui, rect: Rect, control: &Control, columns: usize) -> Option<Change> {
    let names = control.kind.choices().unwrap_or_default();
    let (_, mut change) = control.handle(ui, rect, Role::RadioGroup, 200.0);
    well(ui, rect);
    for (index, text) in names.iter().enumerate() {
        let cell = rect.shrink(2.0).cell(index, columns, names.len().div_ceil(columns), 2.0);
        let (name, is_chosen) = (format!("{} {text}", control.name), index == control.value as usize);
        let response = sense_click(ui, cell, &name);
        describe(&response, Role::RadioButton, &name, control.help, Some(is_chosen));
        segment(ui, cell, text, is_chosen.then_some(control.accent), response.hovered());
        // A double-click resets only on what was chosen already, so that a hasty choice still stands.
        let was_chosen = control.id().with("was chosen");
        if response.double_clicked() && ui.data(|data| data.get_temp(was_chosen)) == Some(Some(index)) {
            change = Some(Change::Set(control.default));
        } else if response.clicked() {
            ui.data_mut(|data| data.insert_temp(was_chosen, is_chosen.then_some(index)));
            change = Some(Change::Set(index as f32));
        }
    }
    change
}

/// The choice, with the others in a list that drops down. A narrow one is lit when it is off its default.
pub(crate) fn menu(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    let (response, mut change) = control.handle(ui, rect, Role::ComboBox, 200.0);
    let fill = if response.hovered() { theme::HOVERED } else { theme::RAISED };
    if rect.height() < 20.0 {
        let is_moved = control.value != control.default;
        ui.painter().rect_filled(rect, 3.0, fill.lerp_to_gamma(control.accent, if is_moved { 0.22 } else { 0.0 }));
        let style = theme::TICK.colored(if is_moved { control.accent } else { theme::MUTED });
        fit_text(ui, rect, Align2::CENTER_CENTER, &control.text(), style);
    } else {
        ui.painter().rect_filled(rect, 6.0, fill);
        let room = rect.with_min_x(rect.left() + 8.0).with_max_x(rect.right() - 18.0);
        fit_text(ui, room, Align2::LEFT_CENTER, &control.text(), theme::CAPTION.colored(theme::TEXT));
        Icon::Down.paint(ui.painter(), rect.right_center() - vec2(11.0, 0.0), theme::MUTED);
    }
    Popup::menu(&response).accessible_name(format!("{} choices", control.name)).gap(4.0).show(|ui| {
        ui.set_width(rect.width().max(110.0));
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for (index, text) in control.kind.choices().unwrap_or_default().iter().enumerate() {
                let (row, _) = ui.allocate_exact_size(vec2(ui.available_width(), 23.0), Sense::hover());
                if menu_row(ui, row, text, "", (index == control.value as usize).then_some(control.accent)).clicked() {
                    change = Some(Change::Set(index as f32));
                }
            }
        });
    });
    change
}

/// A menu that stands in a row of knobs.
pub(crate) fn captioned_menu(ui: &mut Ui, rect: Rect, control: &Control) -> Option<Change> {
    fit_text(ui, rect.with_max_y(rect.top() + 16.0), Align2::CENTER_TOP, control.label, theme::CAPTION);
    menu(ui, rect.shrink2(vec2(3.0, 0.0)).middle(ROW), control)
}

/// One line of a list.
pub(crate) fn menu_row(ui: &Ui, rect: Rect, text: &str, help: &str, chosen: Option<Color32>) -> egui::Response {
    row(ui, rect, text, rect.width(), help, chosen)
}

/// One with a second column, from `width` on.
pub(crate) fn remarked_row(
    ui: &Ui,
    rect: Rect,
    [text, remark]: [&str; 2],
    width: f32,
    chosen: Option<Color32>,
) -> egui::Response {
    let response = row(ui, rect, text, width, "", chosen);
    let place = rect.shrink2(vec2(6.0, 0.0)).with_min_x(rect.left() + width).middle(16.0);
    let ink = if response.hovered() || chosen.is_some() { theme::MUTED } else { theme::FAINT };
    fit_text(ui, place, Align2::LEFT_CENTER, remark, theme::CAPTION.colored(ink));
    response
}

fn row(ui: &Ui, rect: Rect, text: &str, width: f32, help: &str, chosen: Option<Color32>) -> egui::Response {
    let response = sense_click(ui, rect, &format!("{text} at {:?}", rect.min));
    describe(&response, Role::MenuItem, text, help, Some(chosen.is_some()));
    if response.hovered() || chosen.is_some() {
        ui.painter().rect_filled(rect, 4.0, if response.hovered() { theme::HOVERED } else { theme::RAISED });
    }
    let style = theme::BODY.colored(chosen.unwrap_or(theme::TEXT));
    fit_text(ui, rect.with_max_x(rect.left() + width).shrink2(vec2(8.0, 0.0)), Align2::LEFT_CENTER, text, style);
    response
}

/// A setting of the editor's own, as a row of segments. The first choice is its default.
pub(crate) fn pick<T: Copy + PartialEq>(
    ui: &mut Ui,
    rect: Rect,
    name: &str,
    help: &str,
    choices: &[(&'static str, T)],
    value: &mut T,
) {
    let kind = Kind::Choice(choices.iter().map(|(text, _)| *text).collect());
    let index = choices.iter().position(|(_, choice)| choice == value).unwrap_or(0);
    if let Some(index) = Control::local(name, help, &kind, 0.0).edit(ui, rect, segments, index as f32) {
        *value = choices[index as usize].1;
    }
}
