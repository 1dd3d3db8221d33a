//! The stages that act on level.

use std::f32::consts::TAU;

use egui::{Rect, Ui};

use super::spectra::response_graph;
use crate::dsp::level::gain_from_db;
use crate::editor::live::{EXPECTED_PEAK_DB, HISTORY_SECONDS, Live, MOMENT_SECONDS, Moment};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph, signed};
use crate::effects::compressor::CompressorSettings;
use crate::effects::drive::DriveSettings;
use crate::effects::gate::GateSettings;
use crate::engine::StageId;

/// Under this, the Drive's picture shows a typical note in place of the input.
const AUDIBLE_DB: f32 = -50.0;

fn history(live: &Live, level: impl Fn(&Moment) -> f32) -> Vec<[f32; 2]> {
    live.history.iter().enumerate().map(|(age, moment)| [-(age as f32) * MOMENT_SECONDS, level(moment)]).collect()
}

/// The input's level, scrolling to the left.
fn history_graph(ui: &Ui, rect: Rect, live: &Live, floor_db: f32) -> Graph {
    let (across, up) = (Axis::linear(-HISTORY_SECONDS..0.0, " s"), Axis::linear(floor_db..0.0, " dB"));
    let graph = Graph::new(ui, rect, "The last five seconds", across, up);
    let input = history(live, |moment| moment.input_db);
    graph.fill(&input, floor_db, theme::MUTED);
    graph.line(&input, 1.0, theme::FAINT);
    if live.history.iter().all(|moment| moment.input_db <= floor_db) {
        graph.hint(ui, "Play, and your level appears here.");
    }
    graph
}

pub(super) fn gate(ui: &Ui, rect: Rect, live: &Live, gate: &GateSettings) {
    let (accent, graph) = (theme::accent(StageId::Gate), history_graph(ui, rect, live, -96.0));
    graph.curve(&history(live, |moment| moment.input_db + moment.gate_db), -96.0, accent);
    for (db, color) in [(gate.closing_db(), theme::WARNING), (gate.threshold_db, theme::GOOD)] {
        graph.dashed([-HISTORY_SECONDS, db], [0.0, db], color);
    }
    graph.legend(
        ui,
        &[("Input", theme::FAINT), ("Let through", accent), ("Opens", theme::GOOD), ("Closes", theme::WARNING)],
    );
}

pub(super) fn compressor(ui: &Ui, mut rect: Rect, live: &Live, compressor: &CompressorSettings) {
    let (accent, span) = (theme::accent(StageId::Compressor), || Axis::linear(-60.0..0.0, " dB"));
    let graph = Graph::new(ui, rect.cut_left(0.36 * rect.width()), "Level out against level in", span(), span());
    graph.dashed([-60.0, -60.0], [0.0, 0.0], theme::HOVERED);
    graph.curve(&graph.sample(|db| compressor.output_db(db)), -60.0, accent);
    if live.input_db > -60.0 {
        graph.dot(live.input_db, compressor.output_db(live.input_db), theme::TEXT);
    }
    let graph = history_graph(ui, rect, live, -60.0);
    graph.curve(&history(live, |moment| moment.compressor_db), 0.0, accent);
    let now_db = live.history.front().map_or(0.0, |moment| moment.compressor_db);
    graph.legend(ui, &[("Input", theme::FAINT), (&format!("Gain {} dB", signed(now_db.into(), 0)), accent)]);
}

pub(super) fn drive(ui: &Ui, rect: Rect, live: &mut Live, drive: &DriveSettings) {
    const REACH: f32 = 0.5;
    let (accent, [curve, wave, tone]) = (theme::accent(StageId::Drive), rect.columns());
    let peak = gain_from_db(if live.input_db > AUDIBLE_DB { live.input_db } else { EXPECTED_PEAK_DB }).min(REACH);
    let height = 1.25 * drive.transfer(REACH).abs().max(drive.transfer(-REACH).abs()).max(0.05);
    let axes = |graph: &Graph| graph.dashed([graph.x.min, 0.0], [graph.x.max, 0.0], theme::HOVERED);

    let graph = Graph::new(ui, curve, "Transfer curve", Axis::bare(-REACH..REACH), Axis::bare(-height..height));
    graph.band(-peak, peak, theme::TEXT.gamma_multiply(0.035));
    axes(&graph);
    graph.upright(0.0, theme::HOVERED);
    graph.curve(&graph.sample(|input| drive.transfer(input)), 0.0, accent);
    [-peak, peak].into_iter().for_each(|input| graph.dot(input, drive.transfer(input), theme::TEXT));

    let height = height.max(1.1 * gain_from_db(EXPECTED_PEAK_DB));
    let graph = Graph::new(ui, wave, "A sine at your level", Axis::bare(0.0..2.0), Axis::bare(-height..height));
    axes(&graph);
    graph.line(&graph.sample(|turns| peak * (TAU * turns).sin()), 1.0, theme::FAINT);
    graph.curve(&graph.sample(|turns| drive.transfer(peak * (TAU * turns).sin())), 0.0, accent);
    graph.legend(ui, &[("In", theme::FAINT), ("Out", accent)]);

    let graph = response_graph(ui, tone, "Low cut and tone", live, -24.0..18.0);
    graph.curve(&graph.sample(|hz| drive.response_db(hz)), -24.0, accent);
}
