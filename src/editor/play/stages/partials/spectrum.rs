//! The live spectrum, scaled to the lowest note so that each of its partials stands above its strip.

use egui::{Align2, Color32, Rect, Stroke, Ui, vec2};

use crate::dsp::level::db_from_gain;
use crate::dsp::stiff_string::stretch_ratio;
use crate::editor::instance::Instance;
use crate::editor::live::Spectrum;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph, label, light, scientific};
use crate::engine::StageId;
use crate::partials::{Reading, SINGLE_PARTIALS, STRIPS};

const FLOOR_DB: f32 = -94.0;
const TOP_DB: f32 = -12.0;
const NAME_WIDTH: f32 = 42.0;

pub(super) fn show(ui: &Ui, rect: Rect, instance: &mut Instance, notes: &[(&Reading, Color32)], f0_hz: f32) {
    let across = Axis::bare(0.5 * f0_hz..(STRIPS as f32 + 0.5) * f0_hz);
    let graph = Graph::new(ui, rect, "", across, Axis::bare(FLOOR_DB..TOP_DB));
    for n in 1..=SINGLE_PARTIALS {
        graph.painter.vline(graph.pos(n as f32 * f0_hz, 0.0).x, graph.rect.y_range(), Stroke::new(1.0, theme::GRID));
    }
    let trace = |spectrum: &mut Spectrum| {
        let (amplitudes, step_hz) = spectrum.amplitudes();
        let points = graph.peaks(amplitudes, step_hz).into_iter();
        points.map(|[hz, amplitude]| [hz, db_from_gain(amplitude).max(FLOOR_DB - 3.0)]).collect::<Vec<_>>()
    };
    let (input, output) = (trace(&mut instance.live.input), trace(&mut instance.live.output));
    graph.fill(&input, FLOOR_DB, theme::MUTED);
    graph.fill(&output, FLOOR_DB, theme::BRAND);
    graph.line(&output, 1.0, theme::BRAND.gamma_multiply(0.6));
    graph.legend(ui, &[("Played", theme::MUTED), ("Stretched", theme::BRAND)]);

    for &(reading, color) in notes {
        for partial in reading.partials.iter().filter(|partial| partial.hz > 0.0) {
            let db = db_from_gain(partial.amplitude).clamp(FLOOR_DB + 4.0, TOP_DB - 3.0);
            mark(&graph, [partial.hz, partial.stretched_hz], db, color, reading.lock);
        }
    }
    let settings = instance.edits.settings();
    // With no note, an ideal string shows where Stretch and Tune would send its partials.
    for n in (1..=STRIPS).filter(|_| notes.is_empty()) {
        let (hz, ratio) = (n as f32 * f0_hz, stretch_ratio(settings.partials.stretch.into(), n) as f32);
        let ratio = ratio * (settings.partials.strips[n - 1].tune_cents / 1200.0).exp2();
        mark(&graph, [hz, hz * ratio], -24.0 - 3.0 * n as f32, theme::BRAND, 0.45);
    }
    let takes_chords = settings.on[StageId::Partials as usize] && !settings.partials.is_solo();
    name_notes(
        ui,
        Rect::from_min_size(rect.min + vec2(30.0, 2.0), vec2(rect.width() - 190.0, 24.0)),
        notes,
        takes_chords,
    );
}

fn name_notes(ui: &Ui, mut line: Rect, notes: &[(&Reading, Color32)], takes_chords: bool) {
    let lock = notes.iter().map(|(reading, _)| reading.lock).fold(0.0, f32::max);
    light(ui.painter(), line.left_center() - vec2(14.0, 0.0), theme::GOOD, lock);
    let (status, color) = match notes {
        [] if takes_chords => ("Play a note or a chord to see its partials".to_owned(), theme::MUTED),
        [] => ("Play a single note to see its partials".to_owned(), theme::MUTED),
        [(reading, _)] => (
            format!("Locked on {}     {:.1} Hz     B {}", reading.name(), reading.f0_hz, scientific(reading.b.into())),
            theme::TEXT,
        ),
        _ => {
            let width = NAME_WIDTH.min(line.width() / notes.len() as f32);
            for &(reading, color) in notes {
                label(
                    ui,
                    line.cut_left(width),
                    Align2::LEFT_CENTER,
                    &reading.name(),
                    theme::BODY.strong().colored(color),
                );
            }
            return;
        }
    };
    label(ui, line, Align2::LEFT_CENTER, &status, theme::CAPTION.colored(color));
}

fn mark(graph: &Graph, [hz, stretched_hz]: [f32; 2], db: f32, color: Color32, strength: f32) {
    let [played, stretched] = [theme::MUTED, color].map(|color| theme::WELL.lerp_to_gamma(color, strength));
    graph.line(&[[hz, db], [stretched_hz, db]], 1.0, played.gamma_multiply(0.5));
    graph.ring(hz, db, played);
    graph.stem(stretched_hz, FLOOR_DB, db, stretched);
}
