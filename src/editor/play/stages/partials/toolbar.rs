//! The line under the mixer: what its faders stand for, and edits of all strips in one step.

use egui::{Align2, Rect, Ui, vec2};

use super::rows::{Row, STRIP_PARAMS};
use crate::editor::edits::{Edits, param};
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, field, label, tabs};
use crate::engine::StageId;
use crate::params::{Values, switch_of};
use crate::partials::{AUX_BUSES, Route, SINGLE_PARTIALS};

/// The aux that a strip goes to, counted from 0.
type Plan = fn(usize) -> Option<usize>;

const PLANS: [(&str, &str, Plan); 2] = [
    ("1–8 to aux", "Routes partials 1 to 8 to aux outputs 1 to 8.", |strip| (strip < AUX_BUSES).then_some(strip)),
    ("Odd / even", "Routes odd partials to aux 1, and even ones to aux 2.", |strip| {
        (strip < SINGLE_PARTIALS).then_some(strip % 2)
    }),
];

const HINT: &str = "Drag across the faders to paint them.";
const HINT_WIDTH: f32 = 215.0;

pub(super) fn show(ui: &mut Ui, mut rect: Rect, instance: &mut Instance, row: &mut Row) {
    let edits = &mut instance.edits;
    show_tabs(ui, rect.cut_left(196.0), edits.values(), row);
    for &(text, help, value_of) in row.shapes() {
        if button(ui, &mut rect, text, help) {
            edit(edits, |values| row.fill(values, value_of));
        }
    }
    let is_gain = *row == Row::Gain;
    let help =
        if is_gain { "Puts every strip at 0 dB on Main, with no mute or solo." } else { "Puts these faders at 0." };
    if button(ui, &mut rect, "Reset", help) {
        let switches = STRIP_PARAMS.iter().flat_map(|strip| [strip.route, strip.mute, strip.solo]);
        let mut values = edits.values().clone();
        row.params().chain(switches.filter(|_| is_gain)).for_each(|param| values.set(param, param.default));
        edits.set_all(&values);
    }
    if *row == Row::Delay {
        edits.bind(ui, rect.cut_right(126.0), param("partials.echo"), field);
    }
    for (text, help, plan) in PLANS.into_iter().rev().filter(|_| is_gain && instance.has_aux) {
        if Button::new(text, help).show(ui, rect.cut_right(84.0)) {
            edit(edits, |values| route(values, plan));
        }
    }
    if rect.width() > HINT_WIDTH {
        label(ui, rect, Align2::RIGHT_CENTER, HINT, theme::CAPTION.colored(theme::FAINT));
    }
}

/// A dot marks each row that is not neutral, since only one is seen.
fn show_tabs(ui: &Ui, rect: Rect, values: &Values, row: &mut Row) {
    tabs(ui, rect, "faders", &Row::TABS, row);
    for (index, (row, ..)) in Row::TABS.into_iter().enumerate() {
        if row.params().any(|param| values.get(param) != param.default) {
            let corner = rect.shrink(2.0).cell(index, Row::TABS.len(), 1, 2.0).right_top();
            ui.painter().circle_filled(corner + vec2(-4.0, 4.0), 2.0, theme::BRAND);
        }
    }
}

fn button(ui: &Ui, line: &mut Rect, text: &str, help: &str) -> bool {
    let place = line.cut_left(6.5 * text.len() as f32 + 17.0);
    line.min.x -= 4.0;
    Button::new(text, help).show(ui, place)
}

fn edit(edits: &mut Edits, change: impl FnOnce(&mut Values)) {
    let mut values = edits.values().clone();
    change(&mut values);
    values.set(switch_of(StageId::Partials), 1.0);
    edits.set_all(&values);
}

fn route(values: &mut Values, plan: Plan) {
    for (strip, params) in STRIP_PARAMS.iter().enumerate() {
        let aux = plan(strip).and_then(|aux| params.route.parse(&format!("Aux {}", aux + 1)).ok());
        values.set(params.route, aux.unwrap_or(params.route.default));
    }
}

/// What becomes of a strip whose aux does not exist, or is switched off.
pub(super) fn aux_warning(instance: &Instance) -> Option<String> {
    let (strips, live) = (&instance.edits.settings().partials.strips, &instance.live);
    let mut used = (0..AUX_BUSES).filter(|&aux| strips.iter().any(|strip| strip.route == Route::Aux(aux)));
    if !instance.has_aux {
        return used.next().map(|_| "Separate outputs need Aliquot Multi. Here an aux plays as Direct.".to_owned());
    }
    let lost = used.filter(|&aux| live.is_running && !live.snapshot.live_auxes[aux]);
    let lost = lost.map(|aux| (aux + 1).to_string()).collect::<Vec<_>>().join(", ");
    (!lost.is_empty()).then(|| format!("The host has aux {lost} switched off, so what goes there is lost."))
}
