//! What the pictures of several stages share: graphs over the live level, the live spectrum and time.

use std::ops::Range;

use egui::{Rect, Ui};

use crate::dsp::level::db_from_gain;
use crate::editor::live::{HISTORY_SECONDS, Live, MOMENT_SECONDS, Moment};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph};

pub(super) const AUDIBLE_HZ: Range<f32> = 20.0..20_000.0;
/// The live spectrum fills a picture's height with this much level under full scale.
const SPECTRUM_DEPTH_DB: f32 = 90.0;
/// An oscillator's picture scrolls up to this rate. Any faster, and it would only flicker.
const FASTEST_SCROLL_HZ: f32 = 2.5;

pub(super) fn history(live: &Live, level: impl Fn(&Moment) -> f32) -> Vec<[f32; 2]> {
    live.history.iter().enumerate().map(|(age, moment)| [-(age as f32) * MOMENT_SECONDS, level(moment)]).collect()
}

/// The input's level, scrolling to the left.
pub(super) fn history_graph(ui: &Ui, rect: Rect, live: &Live, floor_db: f32) -> Graph {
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
pub(super) fn below_nyquist(hz: f32, rate: f32) -> f32 {
    hz.min(0.499 * rate)
}

/// Time in the unit that suits it, and how many of that unit make a second.
pub(super) fn time_axis(seconds: f32) -> (Axis, f32) {
    if seconds < 1.5 { (Axis::linear(0.0..1e3 * seconds, " ms"), 1e3) } else { (Axis::linear(0.0..seconds, " s"), 1.0) }
}

/// How many cycles an oscillator's picture has scrolled.
pub(super) fn scrolled(ui: &Ui, live: &Live, hz: f32) -> f32 {
    let id = egui::Id::unique("scrolled cycles");
    let step =
        if live.is_sounding() && hz <= FASTEST_SCROLL_HZ { hz * ui.input(|input| input.unstable_dt) } else { 0.0 };
    ui.data_mut(|data| {
        let cycles = data.get_temp_mut_or_default::<f32>(id);
        *cycles = (*cycles + step) % 1024.0;
        *cycles
    })
}

/// What was played, running to the right as it ages, through the echoes that it is setting off.
pub(super) fn playing(graph: &Graph, live: &Live, per_second: f32, height: impl Fn(f32) -> f32) {
    let ages = live.history.iter().enumerate();
    let points: Vec<_> =
        ages.map(|(age, moment)| [age as f32 * MOMENT_SECONDS * per_second, height(moment.input_db)]).collect();
    graph.fill(&points, height(f32::NEG_INFINITY), theme::MUTED.gamma_multiply(0.35));
}
