//! A stage's controls, laid out as their declarations say. Those that its mode ignores are left out.

use egui::{Align2, Rect, Ui, vec2};

use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::editor::widgets::{
    Control, Cut, FaderRow, GAP, ROW, Widget, captioned_menu, field, knob, label, menu, paint_text, segments, switch,
    well,
};
use crate::engine::StageId;
use crate::params::{self, Kind, Param, Place, switch_of};

const KNOB_WIDTH: f32 = 100.0;

fn placed(edits: &Edits, stage: StageId, places: &[Place]) -> Vec<&'static Param> {
    let of_stage = params::all().iter().filter(|param| param.stage == Some(stage));
    of_stage.filter(|param| places.contains(&param.layout.place) && param.is_used(edits.settings())).collect()
}

/// The switch, the name and the modes.
pub(super) fn heading(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, stage: StageId) {
    edits.bind(ui, rect.cut_left(36.0), switch_of(stage), switch);
    for param in placed(edits, stage, &[Place::Heading, Place::LabelledHeading, Place::HeadingMenu]).into_iter().rev() {
        let (width, widget): (f32, Widget) = match param.kind.choices() {
            Some(names) => {
                let longest = 6.2 * names.iter().map(|name| name.len()).max().unwrap_or(0) as f32;
                match param.layout.place {
                    Place::HeadingMenu => ((longest + 39.0).round(), menu),
                    _ => (names.len() as f32 * (longest + 18.0), segments),
                }
            }
            None => (126.0, field),
        };
        edits.bind(ui, rect.cut_right(width).middle(ROW), param, widget);
        if param.layout.place != Place::Heading {
            let width = 5.0 * param.label.len() as f32 + 17.0;
            label(ui, rect.cut_right(width), Align2::RIGHT_CENTER, &param.label, theme::CAPTION);
        }
    }
    let name = label(ui, rect, Align2::LEFT_CENTER, stage.name(), theme::TITLE);
    let about = if edits.settings().on[stage as usize] { "" } else { "Off. " }.to_owned() + stage.purpose();
    label(ui, rect.with_min_x(name.right() + 12.0), Align2::LEFT_CENTER, &about, theme::CAPTION);
}

pub(super) fn knobs(ui: &mut Ui, rect: Rect, edits: &mut Edits, stage: StageId) {
    let shown = placed(edits, stage, &[Place::Knobs]);
    let row =
        Rect::from_center_size(rect.center(), vec2(rect.width().min(KNOB_WIDTH * shown.len() as f32), rect.height()));
    for (index, &param) in shown.iter().enumerate() {
        let cell = row.cell(index, shown.len(), 1, 0.0);
        let text = param.layout.short_label.as_ref().unwrap_or(&param.label);
        let widget = if matches!(param.kind, Kind::Choice(_)) { captioned_menu } else { knob };
        let change = widget(ui, cell, &Control { label: text, ..edits.control(param) });
        edits.apply(param, change);
        if index > 0 && param.layout.has_divider {
            ui.painter().vline(cell.left(), cell.shrink(8.0).y_range(), theme::EDGE);
        }
    }
}

/// On a piece cut from `rect`, if any are in use.
pub(super) fn faders(ui: &mut Ui, rect: &mut Rect, edits: &mut Edits, stage: StageId, title: &str) {
    let shown = placed(edits, stage, &[Place::Faders]);
    if shown.is_empty() {
        return;
    }
    let frame = rect.cut_right(300.0);
    well(ui, frame);
    paint_text(ui.painter(), frame.min + vec2(10.0, 13.0), Align2::LEFT_CENTER, title, theme::CAPTION.strong());
    let area = frame.shrink(GAP).with_min_y(frame.top() + 28.0);
    let fader = |(index, &param)| (area.cell(index, shown.len(), 1, 0.0), edits.control(param));
    let changes = FaderRow { faders: shown.iter().enumerate().map(fader).collect() }.show(ui);
    shown.iter().zip(changes).for_each(|(param, change)| edits.apply(param, change));
}
