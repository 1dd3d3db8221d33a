//! The multifractal spectrum, and several responses compared by its descriptors.

use egui::{Align2, Color32, Rect, Ui, vec2};

use super::Measured;
use crate::analysis::room::{Descriptors, Form, Room};
use crate::editor::theme;
use crate::editor::widgets::{
    Axis, Button, Control, Cut, Graph, Icon, ROW, label, menu, menu_row, pick, sentence, signed, well,
};
use crate::params::Kind;

const FORMS: [(&str, Form); 3] = [("Signed", Form::Signed), ("Absolute", Form::Absolute), ("Squared", Form::Squared)];
const PARTS: [(&str, Color32); 3] = [("Whole", theme::MUTED), ("Early", theme::BRAND), ("Late", theme::CONTRAST)];
/// What an axis can show, after the late part's descriptors.
const FIGURES: [&str; 3] = ["T30", "EDT", "C80"];

pub(super) struct TexturePage {
    /// Across and up, as indices into the descriptors and then `FIGURES`.
    axes: [f32; 2],
}

impl Default for TexturePage {
    /// The left area and the area ratio, which are the two that have been seen to follow the walls' diffusion.
    fn default() -> Self {
        Self { axes: [1.0, 4.0] }
    }
}

impl TexturePage {
    pub(super) fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        rooms: &mut Vec<Measured>,
        chosen: &mut usize,
        form: &mut Form,
    ) {
        let (mut left, side) = (rect.cut_left(0.42 * rect.width()), rect.cut_right(170.0));
        let mut row = left.cut_bottom(ROW);
        pick(ui, row.cut_left(222.0), "Form", "What is done to the samples before they are measured.", &FORMS, form);
        label(ui, row, Align2::RIGHT_CENTER, "All of this is experimental.", theme::CAPTION.colored(theme::FAINT));
        spectrum(ui, left, &rooms[*chosen].room);
        self.compare(ui, rect, rooms, *chosen);
        list(ui, side, rooms, chosen);
    }

    fn compare(&mut self, ui: &mut Ui, mut rect: Rect, rooms: &[Measured], chosen: usize) {
        let kind = Kind::Choice(Descriptors::NAMES.into_iter().chain(FIGURES).collect());
        let places = rect.cut_bottom(ROW).columns::<2>();
        for (index, (name, mut place)) in ["Across", "Up"].into_iter().zip(places).enumerate() {
            label(ui, place.cut_left(42.0), Align2::RIGHT_CENTER, name, theme::CAPTION);
            let control = Control::local(
                name,
                "A descriptor of the late part, or a standard figure.",
                &kind,
                Self::default().axes[index],
            );
            self.axes[index] = control.edit(ui, place, menu, self.axes[index]).unwrap_or(self.axes[index]);
        }
        let place = |room: &Room| {
            let late = room.multifractal.late.as_ref().map_or([None; 6], |late| late.descriptors.values().map(Some));
            let values = [&late[..], &[room.broadband.t30_s, room.broadband.edt_s, room.broadband.c80_db]].concat();
            Some([values[self.axes[0] as usize]?, values[self.axes[1] as usize]?])
        };
        let points: Vec<_> =
            rooms.iter().enumerate().filter_map(|(index, measured)| Some((index, place(&measured.room)?))).collect();
        let [across, up] = [0, 1].map(|axis| Axis::around(points.iter().map(|(_, point)| point[axis]), 0.2, ""));
        let graph = Graph::new(ui, rect, "Comparison", across, up);
        for (index, [x, y]) in points {
            let color = if index == chosen { theme::BRAND } else { theme::MUTED };
            graph.painter.circle_filled(graph.pos(x, y), 4.5, color);
            graph.tag(x, y, &(index + 1).to_string(), color);
        }
        if rooms.len() < 2 {
            graph.remark(ui, "Open more responses to compare", theme::MUTED);
        }
    }
}

fn spectrum(ui: &Ui, mut rect: Rect, room: &Room) {
    let parts = [&room.multifractal.whole, &room.multifractal.early, &room.multifractal.late];
    let table = rect.cut_bottom(92.0);
    if let Some(reason) = room.experimental_reason() {
        label(
            ui,
            rect.cut_bottom(14.0),
            Align2::LEFT_CENTER,
            &sentence(reason),
            theme::CAPTION.colored(theme::WARNING),
        );
    }
    let alphas = parts.into_iter().flatten().flat_map(|part| part.points.iter().map(|point| point[0]));
    let lowest =
        parts.into_iter().flatten().flat_map(|part| &part.points).map(|point| point[1]).fold(0.5, f32::min).max(0.0);
    let graph = Graph::new(
        ui,
        rect,
        "Multifractal spectrum, f(α)",
        Axis::around(alphas, 0.1, ""),
        Axis::linear(lowest..1.05, ""),
    );
    graph.legend(ui, &PARTS);
    well(ui, table);
    let cell = |row: usize, column: usize| {
        table.shrink2(vec2(8.0, 4.0)).with_min_x(table.left() + 44.0).cell(6 * row + column, 6, 4, 0.0)
    };
    for (column, name) in Descriptors::NAMES.into_iter().enumerate() {
        label(ui, cell(0, column), Align2::RIGHT_CENTER, name, theme::TICK.colored(theme::MUTED));
    }
    for (row, (part, (name, color))) in (1..).zip(parts.into_iter().zip(PARTS)) {
        label(
            ui,
            cell(row, 0).with_min_x(table.left() + 10.0),
            Align2::LEFT_CENTER,
            name,
            theme::CAPTION.colored(color),
        );
        let Some(part) = part else { continue };
        graph.line(&part.points, 1.8, color);
        for (column, value) in part.descriptors.values().into_iter().enumerate() {
            let text = signed(value.into(), 2).replace('+', "");
            label(ui, cell(row, column), Align2::RIGHT_CENTER, &text, theme::CAPTION.colored(theme::TEXT));
        }
    }
}

fn list(ui: &Ui, rect: Rect, rooms: &mut Vec<Measured>, chosen: &mut usize) {
    well(ui, rect);
    let (mut rect, mut removed) = (rect.shrink(4.0), None);
    for (index, measured) in rooms.iter().enumerate() {
        let (mut row, name) = (rect.cut_top(24.0), format!("Remove response {}", index + 1));
        if Button::new("", &name).named(&name).icon(Icon::Cross).show(ui, row.cut_right(18.0).middle(18.0)) {
            removed = Some(index);
        }
        let text = format!("{}  {}", index + 1, measured.name);
        if menu_row(ui, row, &text, &measured.name, (index == *chosen).then_some(theme::BRAND)).clicked() {
            *chosen = index;
        }
    }
    if let Some(index) = removed {
        rooms.remove(index);
        *chosen = (*chosen - usize::from(index < *chosen)).min(rooms.len().saturating_sub(1));
    }
}
