//! The chain as a row of pedals: click to open, the light to switch, drag to reorder.

use egui::{Align2, Color32, CursorIcon, Id, Painter, Rect, Role, Sense, Stroke, StrokeKind, Ui, pos2, vec2};

use super::face::{Face, Pen};
use super::stages::Faces;
use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::editor::widgets::{GAP, describe, light, paint_text, sense_click};
use crate::engine::StageId;
use crate::params::switch_of;

const SLIDE_SECONDS: f32 = 0.12;
/// The least room between a pedal's edge and its name.
const NAME_MARGIN: f32 = 5.0;

/// The pedals are equally wide, but for those whose names need more in a narrow window.
struct Row {
    start: f32,
    gap: f32,
    /// By `StageId`.
    widths: [f32; StageId::COUNT],
}

impl Row {
    fn new(ui: &Ui, rect: Rect) -> Self {
        let (style, count) = (theme::CAPTION, StageId::COUNT as f32);
        let needs = StageId::ALL.map(|stage| {
            ui.painter().layout_no_wrap(stage.name().to_owned(), style.font(), style.color).size().x + 2.0 * NAME_MARGIN
        });
        let gap = (0.08 * rect.width() / count).round().min(GAP);
        let mut sorted = needs;
        sorted.sort_by(|a, b| b.total_cmp(a));
        let (mut room, mut sharers) = (rect.width() - gap * (count - 1.0), count);
        for need in sorted {
            if need * sharers > room && sharers > 1.0 {
                (room, sharers) = (room - need, sharers - 1.0);
            }
        }
        Self { start: rect.left(), gap, widths: needs.map(|need| need.max(room / sharers)) }
    }

    /// Of the pedal that follows these.
    fn left<'a>(&self, ahead: impl Iterator<Item = &'a StageId>) -> f32 {
        self.start + ahead.map(|&stage| self.widths[stage as usize] + self.gap).sum::<f32>()
    }
}

fn id(stage: StageId) -> Id {
    Id::unique(("pedal", stage))
}

pub(super) fn show(ui: &mut Ui, rect: Rect, edits: &mut Edits, faces: &Faces, open: &mut Option<StageId>) {
    let row = Row::new(ui, rect);
    let mut order = edits.settings().order();
    let (context, pointer) = (ui.ctx().clone(), ui.input(|input| input.pointer.latest_pos()));
    let is_carried = |stage: &StageId| [context.dragged_id(), context.drag_stopped_id()].contains(&Some(id(*stage)));
    let mut carried = None;
    if let Some((from, pointer)) = order.iter().position(is_carried).zip(pointer) {
        let grip = id(order[from]).with("grip");
        if let Some(origin) = ui.input(|input| input.pointer.press_origin()) {
            ui.data_mut(|data| data.insert_temp(grip, origin.x - row.left(order[..from].iter())));
        }
        let left = pointer.x - ui.data(|data| data.get_temp::<f32>(grip)).unwrap_or(0.0);
        let left = left.clamp(rect.left(), rect.right() - row.widths[order[from] as usize]);
        let others = order.iter().filter(|&&stage| stage != order[from]);
        let distance = |place: &usize| (row.left(others.clone().take(*place)) - left).abs();
        let to = (0..StageId::COUNT).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(from);
        carried = Some((order[from], left));
        if from < to {
            order[from..=to].rotate_left(1)
        } else {
            order[to..=from].rotate_right(1)
        }
        // The chain changes once, on the drop, so that the sound does not stumble through every place on the way.
        if context.drag_stopped_id().is_some() && from != to {
            let mut values = edits.values().clone();
            values.set_order(&order);
            edits.set_all(&values);
        }
    }

    ui.painter().hline(rect.x_range(), rect.center().y, Stroke::new(3.0, theme::HOVERED));
    let mut pedals: Vec<(usize, StageId)> = order.into_iter().enumerate().collect();
    pedals.sort_by_key(|(_, stage)| is_carried(stage));
    for (place, stage) in pedals {
        let held = carried.filter(|(carried, _)| *carried == stage).map(|(_, left)| left);
        let (home, pitch) = (row.left(order[..place].iter()), rect.width() / StageId::COUNT as f32);
        // It slides by places and not by pixels, so that a resize moves it at once.
        let (target, seconds) =
            held.map_or((place as f32, SLIDE_SECONDS), |left| (place as f32 + (left - home) / pitch, 0.0));
        let sliding = context.animate_value_with_time(id(stage), target, seconds) - place as f32;
        let body = rect.with_min_x(home.round()).with_max_x((home + row.widths[stage as usize]).round());
        let body = body.translate(vec2(sliding * pitch, if held.is_some() { -3.0 } else { 0.0 }));
        pedal(ui, body, edits, stage, &*faces[stage as usize], open);
    }
}

/// Points from the open pedal to its panel.
pub(super) fn paint_tip(painter: &Painter, pedal: Rect, color: Color32) {
    let tip = [(-6.0, -0.5), (6.0, -0.5), (0.0, 5.5)].map(|(x, y)| pedal.center_bottom() + vec2(x, y));
    painter.add(egui::Shape::convex_polygon(tip.to_vec(), color, Stroke::NONE));
}

fn pedal(ui: &Ui, rect: Rect, edits: &mut Edits, stage: StageId, face: &dyn Face, open: &mut Option<StageId>) {
    let (accent, is_on) = (theme::accent(stage), edits.settings().on[stage as usize]);
    let body = ui.interact(rect, id(stage), Sense::CLICK | Sense::DRAG);
    let help = format!("{} Click to open, drag to reorder.", stage.purpose());
    describe(&body, Role::Tab, &format!("{} pedal", stage.name()), &help, Some(*open == Some(stage)));
    if body.clicked() || body.drag_started() {
        *open = Some(stage);
    }
    if body.dragged() {
        ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
    }
    let lamp = Rect::from_center_size(pos2(rect.center().x, rect.bottom() - 14.0), vec2(36.0, 18.0));
    let name = format!("{} light", stage.name());
    let switch = sense_click(ui, lamp.expand(3.0), &name);
    describe(&switch, Role::Switch, &name, if is_on { "Switches it off." } else { "Switches it on." }, Some(is_on));
    if switch.clicked() {
        edits.set(switch_of(stage), f32::from(!is_on));
    }

    let (painter, on) = (ui.painter(), ui.ctx().animate_bool_with_time(switch.id, is_on, SLIDE_SECONDS));
    let fill = theme::PANEL.lerp_to_gamma(accent, 0.2 * on);
    let fill = fill.lerp_to_gamma(Color32::WHITE, if body.contains_pointer() { 0.04 } else { 0.0 });
    let edge = match *open == Some(stage) {
        true => Stroke::new(1.5, accent),
        false => Stroke::new(1.0, theme::EDGE.color.lerp_to_gamma(accent, 0.3 * on)),
    };
    painter.rect(rect, 8.0, fill, edge, StrokeKind::Inside);
    if *open == Some(stage) {
        paint_tip(painter, rect, accent);
    }
    let style = theme::CAPTION.colored(theme::MUTED.lerp_to_gamma(theme::TEXT, on));
    let text = paint_text(painter, pos2(rect.center().x, lamp.top() - 4.0), Align2::CENTER_BOTTOM, stage.name(), style);
    let space = rect.with_min_y(rect.top() + 4.0).with_max_y(text.top());
    let emblem = Rect::from_center_size(space.center(), vec2(38.0, (space.height() - 12.0).min(24.0)));
    face.emblem(&Pen { painter, rect: emblem, color: accent.lerp_to_gamma(theme::HOVERED, 0.55 * (1.0 - on)) });
    painter.rect_filled(lamp, 9.0, if switch.hovered() { theme::HOVERED } else { theme::WELL });
    light(painter, lamp.center(), accent, on);
}
