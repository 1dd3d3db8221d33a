//! A slot's target, with all that it could be in a list that drops down: the stages, beside one stage's controls.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, Role, ScrollArea, Sense, Ui, UiBuilder, vec2};

use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::editor::widgets::{Cut, Icon, describe, fit_text, menu_row, sense_click};
use crate::params::{self, Param, Target};

const LINE: f32 = 21.0;

/// Returns the player's choice.
pub(super) fn show(ui: &Ui, rect: Rect, edits: &Edits, slot: usize) -> Option<&'static Param> {
    let (name, target) = (format!("Motion Target {}", slot + 1), &edits.values().targets[slot]);
    let response = sense_click(ui, rect, &name);
    describe(&response, Role::ComboBox, &name, "The control that this slot moves.", None);
    let (text, style) = match target {
        Target::Nothing => ("Choose a control", theme::BODY.colored(theme::MUTED)),
        Target::Param(param) => (param.name.as_str(), theme::BODY.strong().colored(edits.control(param).accent)),
        Target::Unknown(id) => (id.as_str(), theme::BODY.colored(theme::WARNING)),
    };
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_value(text));
    ui.painter().rect_filled(rect, 6.0, if response.hovered() { theme::HOVERED } else { theme::RAISED });
    fit_text(
        ui,
        rect.with_min_x(rect.left() + 10.0).with_max_x(rect.right() - 20.0).middle(16.0),
        Align2::LEFT_CENTER,
        text,
        style,
    );
    Icon::Down.paint(ui.painter(), rect.right_center() - vec2(12.0, 0.0), theme::MUTED);

    let open_group = response.id.with("group");
    if response.clicked() {
        ui.data_mut(|data| data.insert_temp(open_group, target.param().map_or("Partials", |param| param.group)));
    }
    let popup = Popup::menu(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside).gap(4.0);
    let shown = popup.accessible_name(format!("{name} choices")).show(|ui| {
        let mut group = ui.data(|data| data.get_temp(open_group)).unwrap_or_default();
        let chosen = lists(ui, edits, &mut group, target.param());
        ui.data_mut(|data| data.insert_temp(open_group, group));
        chosen.inspect(|_| ui.close())
    });
    shown?.inner
}

fn lists(ui: &mut Ui, edits: &Edits, open: &mut &'static str, present: Option<&Param>) -> Option<&'static Param> {
    let mut movable: Vec<&'static Param> = params::all().iter().filter(|param| param.lever.is_some()).collect();
    // The output comes last, as in the chain.
    movable.sort_by_key(|param| param.stage.is_none());
    let groups: Vec<&[&Param]> = movable.chunk_by(|a, b| a.group == b.group).collect();
    let (mut rect, _) = ui.allocate_exact_size(vec2(300.0, LINE * groups.len() as f32), Sense::hover());
    let stages = rect.cut_left(110.0);
    ui.painter().vline(stages.right() + 4.0, rect.y_range(), (1.0, theme::HOVERED));
    for (index, first) in groups.iter().map(|group| group[0]).enumerate() {
        let accent = (first.group == *open).then_some(edits.control(first).accent);
        if menu_row(ui, stages.cell(index, 1, groups.len(), 0.0), first.group, "", accent).clicked() {
            *open = first.group;
        }
    }
    let mut controls: Vec<&'static Param> = movable.iter().copied().filter(|param| param.group == *open).collect();
    // Each row of faders stays together, behind the knobs.
    controls.sort_by_key(|param| param.layout.remote_page);
    let mut chosen = None;
    ScrollArea::vertical().id_salt(*open).show(&mut ui.new_child(UiBuilder::new().max_rect(rect)), |ui| {
        for param in controls {
            let (row, _) = ui.allocate_exact_size(vec2(rect.width(), LINE), Sense::hover());
            let accent = (present == Some(param)).then_some(edits.control(param).accent);
            if menu_row(ui, row, &param.label, param.help, accent).clicked() {
                chosen = Some(param);
            }
        }
    });
    chosen
}
