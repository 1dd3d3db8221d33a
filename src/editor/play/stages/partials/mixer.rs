//! Sixteen partials, the upper ones and the residual, each with a level, a fader, mute, solo and a route.

use egui::{Align2, Rect, Ui, vec2};

use super::rows::{Row, STRIP_PARAMS};
use crate::dsp::level::db_from_gain;
use crate::editor::instance::Instance;
use crate::editor::theme;
use crate::editor::widgets::{Control, Cut, FaderRow, fader_y, menu, paint_text, toggle, well};
use crate::partials::{RESIDUAL, Reading, Route, SINGLE_PARTIALS, STRIPS, UPPER};

const METER_FLOOR_DB: f32 = -80.0;
const METER_FALL_DB_A_SECOND: f32 = 60.0;
/// Bins this near a partial belong to it.
const PARTIAL_BINS: f32 = 2.5;

#[derive(Default)]
pub(super) struct Mixer {
    /// From 0 to 1.
    meters: [f32; STRIPS],
    pub row: Row,
}

impl Mixer {
    pub(super) fn show(&mut self, ui: &mut Ui, rect: Rect, instance: &mut Instance, readings: &[Reading]) {
        well(ui, rect);
        let (levels, settings) = (levels(instance, readings), instance.edits.settings().partials);
        let fall = ui.input(|input| input.unstable_dt) * METER_FALL_DB_A_SECOND / -METER_FLOOR_DB;
        let (edits, mut faders) = (&mut instance.edits, Vec::new());
        for (strip, params) in STRIP_PARAMS.iter().enumerate() {
            let column = rect.shrink(1.0).cell(strip, STRIPS, 1, 0.0);
            if strip == UPPER {
                ui.painter().vline(column.left(), column.y_range(), theme::EDGE);
            }
            let is_heard = settings.is_heard(strip);
            let name = match strip {
                UPPER => "Upper".to_owned(),
                RESIDUAL => "Resid.".to_owned(),
                _ => (strip + 1).to_string(),
            };
            let style = if strip < UPPER { theme::CAPTION.strong() } else { theme::TICK };
            let style = style.colored(if is_heard { theme::TEXT } else { theme::FAINT });
            paint_text(ui.painter(), column.center_top() + vec2(0.0, 12.0), Align2::CENTER_CENTER, &name, style);

            let inside = column.shrink2(vec2((0.5 * column.width() - 22.0).max(2.0), 5.0));
            let buttons = inside.with_min_y(inside.bottom() - 35.0);
            let (switches, route) = (buttons.cell(0, 1, 2, 3.0), buttons.cell(1, 1, 2, 3.0));
            for (index, param, label, accent) in
                [(0, params.mute, "M", theme::ALARM), (1, params.solo, "S", theme::GOOD)]
            {
                let change =
                    toggle(ui, switches.cell(index, 2, 1, 2.0), &Control { label, accent, ..edits.control(param) });
                edits.apply(param, change);
            }
            let accent = if settings.strips[strip].route == Route::Direct { theme::VIOLET } else { theme::CONTRAST };
            edits.apply(params.route, menu(ui, route, &Control { accent, ..edits.control(params.route) }));

            let fader = column.with_min_y(column.top() + 20.0).with_max_y(buttons.top() - 2.0);
            let db = db_from_gain(levels[strip]) + settings.strips[strip].gain_db;
            self.meters[strip] = (self.meters[strip] - fall).max(1.0 - db / METER_FLOOR_DB).clamp(0.0, 1.0);
            let accent = if is_heard { theme::BRAND } else { theme::FAINT };
            let bar = |level: f32| {
                let x = fader.center().x;
                Rect::from_x_y_ranges(x - 6.0..=x + 6.0, fader_y(fader, level)..=fader_y(fader, 0.0))
            };
            ui.painter().rect_filled(bar(1.0), 2.0, theme::BACKDROP.lerp_to_gamma(theme::PANEL, 0.6));
            if self.meters[strip] > 0.0 {
                let strength = if self.row == Row::Gain { 0.6 } else { 0.2 };
                ui.painter().rect_filled(bar(self.meters[strip]), 2.0, accent.gamma_multiply(strength));
            }
            faders.extend(self.row.param(strip).map(|param| (fader, Control { accent, ..edits.control(param) })));
        }
        for (param, change) in self.row.params().zip(FaderRow { faders }.show(ui)) {
            edits.apply(param, change);
        }
    }
}

/// Each strip's amplitude before its fader. The residual's is what the input's spectrum holds away from the partials.
fn levels(instance: &mut Instance, readings: &[Reading]) -> [f32; STRIPS] {
    let mut powers = [0.0; STRIPS];
    let (amplitudes, step_hz) = instance.live.input.amplitudes();
    // A Hann window spreads a sine's power over one and a half bins.
    let mut rest: Vec<f32> = amplitudes.iter().map(|amplitude| amplitude * amplitude / 1.5).collect();
    for reading in readings {
        for (index, partial) in reading.partials.iter().enumerate().filter(|(_, partial)| partial.hz > 0.0) {
            powers[index.min(SINGLE_PARTIALS)] += (reading.lock * partial.amplitude).powi(2);
            let first = (partial.hz / step_hz - PARTIAL_BINS).ceil() as usize;
            let bins = rest.iter_mut().skip(first).take((2.0 * PARTIAL_BINS) as usize);
            bins.for_each(|power| *power *= (1.0 - reading.lock).powi(2));
        }
    }
    powers[RESIDUAL] = rest.iter().sum();
    powers.map(f32::sqrt)
}
