//! A stage's controls, laid out from the parameter table. Those that its mode ignores are left out.

use egui::{Align2, Rect, Ui, vec2};

use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::editor::widgets::{
    Control, Cut, FaderRow, GAP, ROW, captioned_menu, field, knob, label, menu, paint_text, segments, switch, well,
};
use crate::engine::StageId;
use crate::params::{self, Kind, Param, switch_of};

const KNOB_WIDTH: f32 = 100.0;

/// Where on the panel a parameter goes.
#[derive(PartialEq)]
enum Place {
    Heading,
    Knobs,
    Steps,
    Elsewhere,
}

fn place(param: &Param) -> Place {
    match param.id.split_once('.').unwrap_or_default() {
        (_, "mode" | "type" | "quality") | ("drive", "shape") | ("partials", "source" | "range" | "note") => {
            Place::Heading
        }
        (_, "on" | "voicing") | ("partials", _) => Place::Elsewhere,
        ("filter", name) if name.ends_with(|last: char| last.is_ascii_digit()) => Place::Steps,
        _ => Place::Knobs,
    }
}

fn placed(edits: &Edits, stage: StageId, wanted: Place) -> Vec<&'static Param> {
    let of_stage = params::all().iter().filter(|param| param.stage == Some(stage));
    of_stage.filter(|param| place(param) == wanted && param.is_used(edits.settings())).collect()
}

/// The switch, the name and the modes.
pub(super) fn heading(ui: &mut Ui, mut rect: Rect, edits: &mut Edits, stage: StageId) {
    edits.bind(ui, rect.cut_left(36.0), switch_of(stage), switch);
    for param in placed(edits, stage, Place::Heading).into_iter().rev() {
        match param.kind.choices() {
            _ if param.id == "partials.range" => {
                edits.bind(ui, rect.cut_right(76.0).middle(ROW), param, menu);
                label(ui, rect.cut_right(42.0), Align2::RIGHT_CENTER, &param.label, theme::CAPTION);
            }
            Some(names) => {
                let longest = names.iter().map(|name| name.len()).max().unwrap_or(0) as f32;
                let width = names.len() as f32 * (6.2 * longest + 18.0);
                edits.bind(ui, rect.cut_right(width).middle(ROW), param, segments);
                if param.id == "drive.quality" {
                    label(ui, rect.cut_right(52.0), Align2::RIGHT_CENTER, &param.label, theme::CAPTION);
                }
            }
            None => edits.bind(ui, rect.cut_right(126.0).middle(ROW), param, field),
        }
    }
    let name = label(ui, rect, Align2::LEFT_CENTER, stage.name(), theme::TITLE);
    let about = if edits.settings().on[stage as usize] { "" } else { "Off. " }.to_owned() + stage.purpose();
    label(ui, rect.with_min_x(name.right() + 12.0), Align2::LEFT_CENTER, &about, theme::CAPTION);
}

pub(super) fn knobs(ui: &mut Ui, rect: Rect, edits: &mut Edits, stage: StageId) {
    let shown = placed(edits, stage, Place::Knobs);
    let row =
        Rect::from_center_size(rect.center(), vec2(rect.width().min(KNOB_WIDTH * shown.len() as f32), rect.height()));
    for (index, &param) in shown.iter().enumerate() {
        let cell = row.cell(index, shown.len(), 1, 0.0);
        let text = param.label.replace("Frequency", "Freq");
        let widget = if matches!(param.kind, Kind::Choice(_)) { captioned_menu } else { knob };
        let change = widget(ui, cell, &Control { label: &text, ..edits.control(param) });
        edits.apply(param, change);
        // Each of the EQ's bands starts with its gain.
        if index > 0 && (param.id.ends_with("_gain") || param.label == "Level") {
            ui.painter().vline(cell.left(), cell.shrink(8.0).y_range(), theme::EDGE);
        }
    }
}

/// The Filter's pattern, on a piece cut from `rect` if there is one.
pub(super) fn steps(ui: &mut Ui, rect: &mut Rect, edits: &mut Edits, stage: StageId) {
    let shown = placed(edits, stage, Place::Steps);
    if shown.is_empty() {
        return;
    }
    let frame = rect.cut_right(300.0);
    well(ui, frame);
    paint_text(ui.painter(), frame.min + vec2(10.0, 13.0), Align2::LEFT_CENTER, "Steps", theme::CAPTION.strong());
    let area = frame.shrink(GAP).with_min_y(frame.top() + 28.0);
    let fader = |(index, &param)| (area.cell(index, shown.len(), 1, 0.0), edits.control(param));
    let changes = FaderRow { faders: shown.iter().enumerate().map(fader).collect() }.show(ui);
    shown.iter().zip(changes).for_each(|(param, change)| edits.apply(param, change));
}
