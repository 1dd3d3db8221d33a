//! Routes for the whole mixer in one step, and where an aux really goes.

use egui::{Align2, Rect, Ui};

use super::mixer::STRIP_PARAMS;
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Button, Cut, label};
use crate::engine::StageId;
use crate::params::switch_of;
use crate::partials::{AUX_BUSES, Route, SINGLE_PARTIALS};

/// The aux that a strip goes to, counted from 0.
type Plan = fn(usize) -> Option<usize>;

const PLANS: [(&str, &str, Plan); 2] = [
    ("1–8 to aux", "Routes partials 1 to 8 to aux outputs 1 to 8.", |strip| (strip < AUX_BUSES).then_some(strip)),
    ("Odd / even", "Routes odd partials to aux 1, and even ones to aux 2.", |strip| {
        (strip < SINGLE_PARTIALS).then_some(strip % 2)
    }),
];

pub(super) fn show(ui: &Ui, mut rect: Rect, instance: &mut Instance) {
    for (text, help, plan) in PLANS {
        if Button::new(text, help).show(ui, rect.cut_left(88.0)) {
            let mut values = instance.edits.values().clone();
            for (strip, params) in STRIP_PARAMS.iter().enumerate() {
                let aux = plan(strip).and_then(|aux| params.route.parse(&format!("Aux {}", aux + 1)).ok());
                values.set(params.route, aux.unwrap_or(params.route.default));
            }
            values.set(switch_of(StageId::Partials), 1.0);
            instance.edits.set_all(&values);
        }
    }
    if Button::new("Reset mixer", "Puts every strip at 0 dB on Main, with no mute or solo.")
        .show(ui, rect.cut_left(92.0))
    {
        let mut values = instance.edits.values().clone();
        for param in STRIP_PARAMS.iter().flat_map(|strip| [strip.gain, strip.route, strip.mute, strip.solo]) {
            values.set(param, param.default);
        }
        instance.edits.set_all(&values);
    }
    let (text, color) = match warning(instance) {
        Some(warning) => (warning, theme::WARNING),
        None => ("Drag across the faders to paint them.".to_owned(), theme::FAINT),
    };
    label(ui, rect.middle(30.0), Align2::RIGHT_CENTER, &text, theme::CAPTION.colored(color));
}

fn warning(instance: &Instance) -> Option<String> {
    let (strips, live) = (&instance.edits.settings().partials.strips, &instance.live);
    let mut used = (0..AUX_BUSES).filter(|&aux| strips.iter().any(|strip| strip.route == Route::Aux(aux)));
    if !instance.has_aux {
        return used.next().map(|_| "Separate outputs need Aliquot Multi. Here an aux plays as Direct.".to_owned());
    }
    let lost = used.filter(|&aux| live.is_running && !live.snapshot.live_auxes[aux]);
    let lost = lost.map(|aux| (aux + 1).to_string()).collect::<Vec<_>>().join(", ");
    (!lost.is_empty()).then(|| format!("The host has aux {lost} switched off, so what goes there is lost."))
}
