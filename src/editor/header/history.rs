//! The buttons for undo, redo and A/B.

use egui::{Rect, Ui};

use crate::editor::history::{Direction, Side};
use crate::editor::instance::Instance;
use crate::editor::widgets::{Button, Cut, Icon, tabs};

pub(super) const WIDTH: f32 = 166.0;

const COMMAND: &str = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };
const SIDES: [(Side, &str, &str); 2] = [
    (Side::A, "A", "One of two sounds to compare. A project keeps the one that is playing."),
    (Side::B, "B", "The other of two sounds to compare. It starts as a copy of A."),
];

pub(super) fn show(ui: &Ui, mut rect: Rect, instance: &mut Instance) {
    let arrows = rect.cut_left(58.0);
    let buttons = [(Direction::Undo, "Undo", Icon::Undo, "Z"), (Direction::Redo, "Redo", Icon::Redo, "Shift+Z")];
    for (index, (direction, name, icon, key)) in buttons.into_iter().enumerate() {
        let step = instance.history.next(direction);
        let help = match step {
            Some(step) => format!("{name}es {step} ({COMMAND}+{key})."),
            None => format!("There is nothing to {}.", name.to_lowercase()),
        };
        if Button::new("", &help).named(name).icon(icon).enabled(step.is_some()).show(ui, arrows.cell(index, 2, 1, 2.0))
        {
            instance.go(direction);
        }
    }

    let mut side = instance.history.side();
    tabs(ui, rect.cut_left(54.0), "sound", &SIDES, &mut side);
    if side != instance.history.side() {
        instance.history.switch_sides(&mut instance.edits);
        instance.announce(format!("Sound {} is playing", side.name()));
        instance.wants_stage_in_use = true;
    }
    let (this, other) = (side.name(), side.other().name());
    let (text, name, help) =
        (format!("{this}→{other}"), format!("Copy {this} to {other}"), format!("Copies this sound to {other}."));
    if Button::new(&text, &help).named(&name).show(ui, rect.with_min_x(rect.left() - 6.0)) {
        instance.history.copy_to_other_side(&instance.edits);
        instance.announce(format!("{other} is now a copy of {this}"));
    }
}
