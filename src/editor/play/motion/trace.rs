//! A slot's last few seconds, between the values that it takes its target to.

use std::collections::VecDeque;

use egui::{Align2, Pos2, Rect, Stroke, Ui, pos2, vec2};

use crate::editor::edits::Edits;
use crate::editor::theme;
use crate::editor::widgets::{Control, Cut, label, well};
use crate::params::Param;

const SECONDS: f64 = 4.0;
/// After so long without a frame, the page was closed.
const BREAK_SECONDS: f64 = 0.5;

/// Times and the source's levels. The newest is first.
#[derive(Default)]
pub(super) struct Trace(VecDeque<(f64, f32)>);

impl Trace {
    pub(super) fn show(&mut self, ui: &Ui, rect: Rect, edits: &Edits, slot: usize, target: &'static Param) {
        let (now, settings) = (ui.input(|input| input.time), edits.settings().motion.slots[slot]);
        let is_broken = self.0.front().is_some_and(|&(time, _)| now - time > BREAK_SECONDS);
        self.0.retain(|&(time, _)| !is_broken && now - time < SECONDS);
        self.0.push_front((now, edits.motion_level(slot)));

        well(ui, rect);
        let (mut inside, control) = (rect.shrink2(vec2(9.0, 6.0)), edits.control(target));
        let value_at = |level: f32| control.value_at(control.position(control.value) + level * settings.amount);
        let [from, to] =
            [settings.source.bottom(), 1.0].map(|level| Control { value: value_at(level), ..control }.text());
        let (words, color) = match target.stage {
            Some(stage) if !edits.settings().on[stage as usize] => (format!("{} is off", stage.name()), theme::WARNING),
            _ if !target.is_used(edits.settings()) => {
                (format!("{} ignores it at present", target.group), theme::WARNING)
            }
            _ => (format!("{from} to {to}"), theme::MUTED),
        };
        label(ui, inside.cut_top(14.0), Align2::LEFT_CENTER, &words, theme::CAPTION.colored(color));

        let (area, bottom) = (inside.with_max_y(inside.bottom() - 2.0), settings.source.bottom());
        let y = |level: f32| area.bottom() - area.height() * ((level - bottom) / (1.0 - bottom)).max(0.0);
        let point =
            |&(time, level): &(f64, f32)| pos2(area.right() - area.width() * ((now - time) / SECONDS) as f32, y(level));
        let points: Vec<Pos2> = self.0.iter().map(point).collect();
        ui.painter().hline(area.x_range(), y(0.0), Stroke::new(1.0, theme::RAISED));
        ui.painter().circle_filled(points[0], 2.5, control.accent);
        ui.painter().line(points, Stroke::new(1.5, control.accent));
    }
}
