//! The stages that act on frequency, each over the live spectrum of the output.

use std::ops::Range;

use egui::{Align2, CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, Vec2};

use crate::dsp::level::db_from_gain;
use crate::dsp::pitch::hz_from_midi;
use crate::editor::edits::param;
use crate::editor::instance::Instance;
use crate::editor::live::Live;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Change, Graph, describe, paint_text};
use crate::effects::filter::{FilterMode, FilterSettings};
use crate::effects::octave::OctaveSettings;
use crate::engine::StageId;

const AUDIBLE_HZ: Range<f32> = 20.0..20_000.0;
/// The live spectrum fills a picture's height with this much level under full scale.
const SPECTRUM_DEPTH_DB: f32 = 90.0;

pub(super) fn frequencies() -> Vec<f32> {
    (0..=400).map(|step| Axis::hertz(AUDIBLE_HZ).at(step as f32 / 400.0)).collect()
}

pub(super) fn response_graph(ui: &Ui, rect: Rect, title: &str, live: &mut Live, gains_db: Range<f32>) -> Graph {
    let graph = Graph::new(ui, rect, title, Axis::hertz(AUDIBLE_HZ), Axis::linear(gains_db, " dB"));
    let (amplitudes, step_hz) = live.output.amplitudes();
    let height = |amplitude: f32| graph.y.at((1.0 + db_from_gain(amplitude) / SPECTRUM_DEPTH_DB).max(-0.02));
    let points: Vec<_> = graph.peaks(amplitudes, step_hz).into_iter().map(|[hz, peak]| [hz, height(peak)]).collect();
    graph.fill(&points, graph.y.min, theme::MUTED);
    graph.line(&points, 1.0, theme::HOVERED);
    graph
}

/// Past the Nyquist frequency, a filter's formula mirrors itself.
fn below_nyquist(hz: f32, rate: f32) -> f32 {
    hz.min(0.499 * rate)
}

pub(super) fn octave(ui: &Ui, rect: Rect, live: &mut Live, octave: &OctaveSettings) {
    const FLOOR_DB: f32 = -48.0;
    let accent = theme::accent(StageId::Octave);
    let graph = response_graph(ui, rect, "Voices", live, FLOOR_DB..18.0);
    let tone_db = |hz: f32| -10.0 * (1.0 + (hz / octave.tone_hz).powi(4)).log10();
    graph.line(&graph.sample(tone_db), 1.2, accent.gamma_multiply(0.5));
    let hz = hz_from_midi(live.tuner.midi.unwrap_or(57.0)) as f32;
    let [down2, down1, up1, up2] = octave.voices_db;
    let voices = [
        ("Down 2", 0.25, down2),
        ("Down 1", 0.5, down1),
        ("Dry", 1.0, octave.dry_db),
        ("Up 1", 2.0, up1),
        ("Up 2", 4.0, up2),
    ];
    for (name, ratio, db) in voices {
        let (hz, is_dry) = ((ratio * hz).max(AUDIBLE_HZ.start), ratio == 1.0);
        let db = (db + if is_dry { 0.0 } else { tone_db(hz) }).max(FLOOR_DB + 0.7);
        let color = if is_dry { theme::TEXT } else { accent };
        let bar = Rect::from_two_pos(graph.pos(hz, db), graph.pos(hz, FLOOR_DB)).expand2(Vec2::X * 9.0);
        graph.painter.rect_filled(bar, 3.0, color.gamma_multiply(0.4));
        graph.painter.hline(bar.x_range(), bar.top(), Stroke::new(2.5, color));
        if ratio * hz_from_midi(live.tuner.midi.unwrap_or(57.0)) as f32 >= AUDIBLE_HZ.start {
            graph.tag(hz, db, name, color);
        }
    }
    graph.legend(ui, &[("Output", theme::FAINT), ("Tone", accent)]);
}

pub(super) fn filter(ui: &Ui, rect: Rect, live: &mut Live, filter: &FilterSettings) {
    let (accent, rate) = (theme::accent(StageId::Filter), live.rate());
    let graph = response_graph(ui, rect, "Frequency response", live, -36.0..24.0);
    let response = |cutoff_hz: f32| graph.sample(|hz| filter.db_at(below_nyquist(hz, rate), cutoff_hz, rate));
    let [heel, toe] = [0.0, 1.0].map(|position| filter.cutoff_at(position));
    graph.band(heel.min(toe), heel.max(toe), accent.gamma_multiply(0.045));
    [heel, toe].into_iter().for_each(|end| graph.line(&response(end), 1.0, accent.gamma_multiply(0.3)));
    let at_rest = filter.cutoff_at(if filter.mode == FilterMode::Pedal { filter.pedal } else { 0.0 });
    let cutoff_hz = live.snapshot.filter_cutoff_hz.filter(|_| live.is_running).unwrap_or(at_rest);
    graph.curve(&response(cutoff_hz), -36.0, accent);
    graph.remark(ui, &format!("At {cutoff_hz:.0} Hz, in a sweep from {heel:.0} to {toe:.0} Hz"), theme::MUTED);
}

pub(super) fn cab(ui: &Ui, rect: Rect, live: &mut Live, gains_db: &[f32]) {
    let graph = response_graph(ui, rect, "Frequency response", live, -42.0..18.0);
    let points: Vec<_> = frequencies().into_iter().zip(gains_db).map(|(hz, &db)| [hz, db]).collect();
    // In the bass, several frequencies share one bin of the transform, which would draw as steps.
    let smooth = |five: &[[f32; 2]]| [five[2][0], five.iter().map(|point| point[1]).sum::<f32>() / 5.0];
    graph.curve(&points.windows(5).map(smooth).collect::<Vec<_>>(), -42.0, theme::accent(StageId::Cab));
}

pub(super) fn eq(ui: &Ui, rect: Rect, instance: &mut Instance) {
    let (accent, rate, edits) = (theme::accent(StageId::Eq), instance.live.rate(), &mut instance.edits);
    let graph = response_graph(ui, rect, "Frequency response", &mut instance.live, -27.0..27.0);
    let eq = edits.settings().eq;
    graph.curve(&graph.sample(|hz| eq.db_at(below_nyquist(hz, rate), rate)), 0.0, accent);
    graph.remark(ui, "Drag a band", theme::FAINT);
    for (band, mark) in [("low", "L"), ("low_mid", "LM"), ("high_mid", "HM"), ("high", "H")] {
        let [frequency, gain] = ["frequency", "gain"].map(|name| param(&format!("eq.{band}_{name}")));
        let centre = graph.pos(edits.values().get(frequency), edits.values().get(gain));
        let place = Rect::from_center_size(centre, Vec2::splat(24.0));
        let handle = ui.interact(place, Id::unique(("band", band)), Sense::CLICK | Sense::DRAG);
        let name = gain.name.replace("Gain", "band");
        describe(&handle, Role::Button, &name, "Drag to set its frequency and gain; double-click to flatten it.", None);
        if handle.double_clicked() {
            edits.set(gain, gain.default);
        } else if handle.dragged() {
            let fineness = if ui.input(|input| input.modifiers.shift) { 0.1 } else { 1.0 };
            let [hz, db] = graph.value_at(centre + fineness * handle.drag_delta());
            edits.apply(frequency, (handle.drag_delta().x != 0.0).then_some(Change::Dragged(hz)));
            edits.apply(gain, (handle.drag_delta().y != 0.0).then_some(Change::Dragged(db)));
        }
        let fill = if handle.hovered() || handle.dragged() { theme::TEXT } else { accent };
        ui.painter().circle(centre, 11.0, fill, Stroke::new(2.0, theme::WELL));
        paint_text(ui.painter(), centre, Align2::CENTER_CENTER, mark, theme::TICK.strong().colored(theme::WELL));
        handle.on_hover_cursor(CursorIcon::Grab);
    }
}
