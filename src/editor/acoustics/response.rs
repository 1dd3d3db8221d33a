//! The early response with its reflections, the decay curve, and the figures by octave.

use egui::{Align2, Color32, Rect, Stroke, Ui, vec2};

use crate::analysis::room::{Detector, Figures, Octave, Room};
use crate::dsp::level::gain_from_db;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph, label, paint_text, pick, sentence, signed, well};

const DETECTORS: [(&str, Detector); 2] = [("Spectrogram", Detector::Spectrogram), ("Waveform", Detector::Waveform)];

/// A reflection under this gets a finer mark.
const WEAK_DB: f32 = -20.0;

type Row = (&'static str, fn(&Figures) -> Option<f32>, usize);
/// With the decimals that each is shown to.
const ROWS: [Row; 5] = [
    ("T30, s", |figures| figures.t30_s, 2),
    ("T20, s", |figures| figures.t20_s, 2),
    ("EDT, s", |figures| figures.edt_s, 2),
    ("C50, dB", |figures| figures.c50_db, 1),
    ("C80, dB", |figures| figures.c80_db, 1),
];
/// The first rows are decay times.
const TIME_ROWS: usize = 3;

pub(super) fn show(ui: &mut Ui, mut rect: Rect, room: &Room, detector: &mut Detector) {
    let early = rect.cut_top(0.48 * rect.height());
    reflections(ui, early, room);
    let help = "Looks for reflections by the Hölder exponents of a spectrogram, or of the waveform.";
    let mut line = Rect::from_min_size(early.min + vec2(120.0, 3.0), vec2(300.0, 22.0));
    label(ui, line.cut_left(112.0), Align2::RIGHT_CENTER, "Find reflections in", theme::CAPTION.colored(theme::FAINT));
    pick(ui, line, "Detector", help, &DETECTORS, detector);
    octaves(ui, rect.cut_right(0.54 * rect.width()), room);

    let seconds = room.decay_curve.last().map_or(1.0, |point| 1.03 * point[0]);
    let graph = Graph::new(ui, rect, "Decay curve", Axis::linear(0.0..seconds, " s"), Axis::linear(-70.0..0.0, " dB"));
    graph.curve(&room.decay_curve, -70.0, theme::BRAND);
    for db in [-5.0, -35.0] {
        graph.dashed([0.0, db], [seconds, db], theme::FAINT);
    }
    if let Some(range_db) = room.broadband.range_db {
        graph.remark(ui, &format!("{range_db:.0} dB down to the noise"), theme::MUTED);
    }
}

/// A square-root scale, on which the tail shows beside the direct sound.
fn raised(sample: f32) -> f32 {
    sample.abs().sqrt().copysign(sample)
}

fn reflections(ui: &Ui, rect: Rect, room: &Room) {
    let marks = room
        .reflections
        .iter()
        .map(|reflection| reflection.ms)
        .chain(room.boundary.map(|boundary| boundary.spread_ms()[1]));
    let end_ms = (1.15 * marks.chain(room.echo_density_ms).fold(80.0, f32::max)).min(300.0);
    let peak = room.waveform.iter().map(|[_, low, high]| high.max(-low)).fold(1.0, f32::max);
    let across = Axis::linear(-0.02 * end_ms..end_ms, " ms");
    let graph = Graph::new(ui, rect, "Early response", across, Axis::bare(-0.85 * raised(peak)..1.08 * raised(peak)));
    if let Some(boundary) = room.boundary {
        let [from, to] = boundary.spread_ms();
        graph.band(from, to, theme::CONTRAST.gamma_multiply(0.055));
        graph.line(&[[boundary.ms, graph.y.min], [boundary.ms, graph.y.max]], 1.5, theme::CONTRAST);
    }
    room.echo_density_ms.into_iter().for_each(|ms| graph.upright(ms, theme::VIOLET));
    let width =
        (graph.rect.width() * room.waveform.last().map_or(0.0, |last| last[0]) / end_ms / room.waveform.len() as f32)
            .max(1.0);
    for &[ms, low, high] in room.waveform.iter().take_while(|[ms, ..]| *ms <= end_ms) {
        let ends = [graph.pos(ms, raised(low)) + vec2(0.0, 0.5), graph.pos(ms, raised(high)) - vec2(0.0, 0.5)];
        graph.painter.line_segment(ends, Stroke::new(width, theme::FAINT));
    }
    for reflection in &room.reflections {
        let height = raised(gain_from_db(reflection.db));
        if reflection.db > WEAK_DB {
            graph.stem(reflection.ms, 0.0, height, theme::BRAND)
        } else {
            graph.line(&[[reflection.ms, 0.0], [reflection.ms, height]], 1.0, theme::BRAND)
        }
    }

    let pointed = ui.ctx().pointer_hover_pos().filter(|_| ui.rect_contains_pointer(graph.rect));
    let distance =
        |ms: f32| pointed.map(|pointer| (graph.pos(ms, 0.0).x - pointer.x).abs()).filter(|&points| points < 20.0);
    let near = room.reflections.iter().filter_map(|reflection| Some((distance(reflection.ms)?, reflection)));
    if let Some((_, reflection)) = near.min_by(|a, b| a.0.total_cmp(&b.0)) {
        let text = format!("{:.1} ms, {} dB", reflection.ms, signed(reflection.db.into(), 1));
        graph.tag(reflection.ms, raised(gain_from_db(reflection.db)), &text, theme::TEXT);
    }
    let count = format!("Reflections: {}", room.reflections.len());
    graph.legend(
        ui,
        &[(&count, theme::BRAND), ("Their end, with its spread", theme::CONTRAST), ("Dense as noise", theme::VIOLET)],
    );
}

/// The most pressing thing to say about the table.
fn remark(room: &Room) -> (String, Color32) {
    if let Some(doubt) = room.broadband.warning.as_ref().or(room.broadband.reason.as_ref()) {
        return (sentence(doubt), theme::WARNING);
    }
    let source = room.source().map_or(String::new(), |source| sentence(source) + " ");
    let about = |octave: &Octave| {
        let doubt = octave.figures.reason.as_ref().or(octave.figures.warning.as_ref())?;
        Some((format!("{source}At {} Hz, {doubt}.", octave.hz), theme::MUTED))
    };
    room.octaves.iter().find_map(about).unwrap_or((format!("{source}These follow ISO 3382."), theme::FAINT))
}

fn octaves(ui: &Ui, rect: Rect, room: &Room) {
    well(ui, rect);
    let mut table = rect.shrink2(vec2(10.0, 2.0));
    let (remark, color) = remark(room);
    label(ui, table.cut_bottom(32.0), Align2::LEFT_CENTER, &remark, theme::CAPTION.colored(color));
    table.max.y += 8.0;
    let names = table.cut_left(64.0);
    let line = |column: Rect, row: usize| column.cell(row, 1, ROWS.len() + 1, 0.0);
    paint_text(ui.painter(), line(names, 0).left_center(), Align2::LEFT_CENTER, "By octave", theme::CAPTION.strong());
    for (row, (name, ..)) in (1..).zip(ROWS) {
        ui.painter().hline(rect.shrink(10.0).x_range(), line(names, row).top(), Stroke::new(1.0, theme::GRID));
        label(ui, line(names, row), Align2::LEFT_CENTER, name, theme::CAPTION);
    }
    for (index, octave) in room.octaves.iter().enumerate() {
        let column = table.cell(index, room.octaves.len(), 1, 0.0);
        let band = if octave.hz < 1000 { octave.hz.to_string() } else { format!("{}k", octave.hz / 1000) };
        label(ui, line(column, 0), Align2::RIGHT_CENTER, &band, theme::CAPTION.strong());
        for (row, (_, figure, decimals)) in (1..).zip(ROWS) {
            let mut text = figure(&octave.figures)
                .map_or("–".to_owned(), |value| signed(value.into(), decimals).replace('+', ""));
            let mark = octave.mark(figure(&octave.figures)).filter(|_| row <= TIME_ROWS);
            text.extend(mark);
            let color = if mark.is_some() { theme::MUTED } else { theme::TEXT };
            label(ui, line(column, row), Align2::RIGHT_CENTER, &text, theme::CAPTION.colored(color));
        }
    }
}
