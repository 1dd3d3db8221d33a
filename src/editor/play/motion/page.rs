//! The four slots, one to a row. An unused one shows only the way to use it.

use egui::{Align2, Rect, Ui, vec2};

use super::trace::Trace;
use super::{PURPOSE, aim, chooser, clear, of_slot, slot_params};
use crate::editor::edits::{Edits, param};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{
    Button, Control, Cut, GAP, Icon, ROW, captioned_menu, field, knob, label, segments, sentence,
};
use crate::engine::motion::SLOTS;
use crate::params::{Kind, Param, Target};

const TALLEST_ROW: f32 = 116.0;
const KNOB_WIDTH: f32 = 98.0;
/// The amount, and as many as any source has.
const KNOBS: usize = 4;

#[derive(Default)]
pub(in crate::editor::play) struct MotionPage {
    traces: [Trace; SLOTS],
}

impl MotionPage {
    pub(in crate::editor::play) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let (edits, mut heading) = (&mut instance.edits, rect.cut_top(28.0));
        edits.bind(ui, heading.cut_right(180.0).middle(ROW), param("motion.pedal"), field);
        let name = label(ui, heading, Align2::LEFT_CENTER, "Motion", theme::TITLE);
        let about = format!("{PURPOSE} Right-click one to start from there.");
        label(ui, heading.with_min_x(name.right() + 12.0), Align2::LEFT_CENTER, &about, theme::CAPTION);
        rect.set_height(rect.height().min(SLOTS as f32 * TALLEST_ROW));
        for slot in 0..SLOTS {
            let row = rect.cell(slot, 1, SLOTS, 0.0);
            ui.painter().hline(row.x_range(), row.top() + 0.5, theme::EDGE);
            self.show_slot(ui, row.shrink2(vec2(0.0, 6.0)).translate(vec2(0.0, 2.0)), edits, slot);
        }
    }

    fn show_slot(&mut self, ui: &mut Ui, mut rect: Rect, edits: &mut Edits, slot: usize) {
        let (number, target) = ((slot + 1).to_string(), edits.values().targets[slot].clone());
        label(ui, rect.cut_left(12.0), Align2::LEFT_CENTER, &number, theme::BODY.strong().colored(theme::FAINT));
        let mut choices = rect.cut_left(310.0).middle(if target.param().is_some() { 2.0 * ROW + GAP } else { ROW });
        let mut first = choices.cut_top(ROW);
        let name = format!("Clear slot {number}");
        let button = Button::new("", "Stops the movement, and frees the slot.").named(&name).icon(Icon::Cross);
        if target != Target::Nothing && button.show(ui, first.cut_right(ROW)) {
            clear(edits, slot);
        }
        if let Some(chosen) = chooser::show(ui, first, edits, slot) {
            aim(edits, slot, chosen, edits.settings().motion.slots[slot].source);
        }
        if let Some(problem) = target.problem(slot) {
            let style = theme::CAPTION.colored(theme::WARNING);
            label(ui, rect.shrink2(vec2(GAP, 0.0)), Align2::LEFT_CENTER, &sentence(problem), style);
        }
        if let Some(target) = target.param() {
            controls(ui, choices, rect.cut_left(KNOBS as f32 * KNOB_WIDTH), edits, slot, target);
            self.traces[slot].show(ui, rect, edits, slot, target);
        }
    }
}

/// In the colour of what they move.
fn controls(ui: &mut Ui, sources: Rect, knobs: Rect, edits: &mut Edits, slot: usize, target: &'static Param) {
    let (accent, source) = (edits.control(target).accent, of_slot(slot, "source"));
    edits.apply(source, segments(ui, sources, &Control { accent, ..edits.control(source) }));
    let shown: Vec<_> = slot_params(slot).filter(|&param| param != source && param.is_used(edits.settings())).collect();
    for (index, param) in shown.into_iter().enumerate() {
        let label = param.label.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let widget = if matches!(param.kind, Kind::Choice(_)) { captioned_menu } else { knob };
        let change = widget(ui, knobs.cell(index, KNOBS, 1, 0.0), &Control { label, accent, ..edits.control(param) });
        edits.apply(param, change);
    }
}
