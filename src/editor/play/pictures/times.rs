//! The stages that act in time.

use egui::{Rect, Ui};

use crate::dsp::level::{db_from_gain, gain_from_db};
use crate::editor::live::{Live, MOMENT_SECONDS};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph};
use crate::effects::delay::{DelaySettings, Repeat};
use crate::effects::modulation::ModulationSettings;
use crate::effects::room::RoomSettings;
use crate::effects::tremolo::{TremoloMode, TremoloSettings};
use crate::engine::StageId;

pub(super) const ROOM_STEP_SECONDS: f32 = 0.004;
const MOST_REPEATS: usize = 48;
/// An oscillator's picture scrolls up to this rate. Any faster, and it would only flicker.
const FASTEST_SCROLL_HZ: f32 = 2.5;

/// Time in the unit that suits it, and how many of that unit make a second.
fn time_axis(seconds: f32) -> (Axis, f32) {
    if seconds < 1.5 { (Axis::linear(0.0..1e3 * seconds, " ms"), 1e3) } else { (Axis::linear(0.0..seconds, " s"), 1.0) }
}

/// How many cycles an oscillator's picture has scrolled.
fn scrolled(ui: &Ui, live: &Live, hz: f32) -> f32 {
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
fn playing(graph: &Graph, live: &Live, per_second: f32, height: impl Fn(f32) -> f32) {
    let ages = live.history.iter().enumerate();
    let points: Vec<_> =
        ages.map(|(age, moment)| [age as f32 * MOMENT_SECONDS * per_second, height(moment.input_db)]).collect();
    graph.fill(&points, height(f32::NEG_INFINITY), theme::MUTED.gamma_multiply(0.35));
}

pub(super) fn tremolo(ui: &Ui, rect: Rect, live: &Live, tremolo: &TremoloSettings) {
    let (accent, hz) = (theme::accent(StageId::Tremolo), tremolo.pace.hz(live.bpm()));
    let ((across, per_second), start) = (time_axis(3.0 / hz), scrolled(ui, live, hz));
    let top = 1.12 * gain_from_db(tremolo.level_db).max(1.0);
    let bottom = if tremolo.mode == TremoloMode::Ring { -1.3 * top } else { 0.0 };
    let title =
        if tremolo.mode == TremoloMode::Harmonic { "Gain of the bass; the treble does the opposite" } else { "Gain" };
    let graph = Graph::new(ui, rect, title, across, Axis::linear(bottom..top.max(-bottom), ""));
    let side = |side| graph.sample(|time| tremolo.gain_at(side, (start + hz * time / per_second).fract(), live.bpm()));
    if tremolo.width > 0.0 {
        graph.line(&side(1), 1.4, theme::MUTED);
        graph.legend(ui, &[("Left", accent), ("Right", theme::MUTED)]);
    }
    graph.curve(&side(0), 0.0, accent);
}

pub(super) fn modulation(ui: &Ui, rect: Rect, live: &Live, modulation: &ModulationSettings) {
    const CYCLES: f32 = 3.0;
    let (accent, hz) = (theme::accent(StageId::Modulation), modulation.pace.hz(live.bpm()));
    let ((across, per_second), start) = (time_axis(CYCLES / hz), scrolled(ui, live, hz));
    // The scale holds the deepest sweep, so that Depth shows.
    let deepest = ModulationSettings { depth: 1.0, ..*modulation };
    let voices = 0..modulation.voice_count();
    let sweep = |voice| (0..160).map(move |step| deepest.delay_ms(voice, 0, step as f32 / 16.0));
    let up = Axis::around(voices.clone().flat_map(sweep), 0.5, " ms");
    let graph = Graph::new(ui, rect, "Delay of each voice", across, up);
    for (side, width, color) in [(1, 1.0, theme::FAINT), (0, 1.8, accent)] {
        for voice in voices.clone() {
            graph.line(
                &graph.sample(|time| modulation.delay_ms(voice, side, start + hz * time / per_second)),
                width,
                color,
            );
        }
    }
    graph.legend(ui, &[("Left", accent), ("Right", theme::FAINT)]);
}

pub(super) fn delay(ui: &Ui, rect: Rect, live: &Live, delay: &DelaySettings) {
    const DEPTH_DB: f32 = 60.0;
    let (accent, spacing) = (theme::accent(StageId::Delay), delay.seconds(live.bpm()));
    let repeats: Vec<Repeat> = delay.repeats(live.bpm()).take(MOST_REPEATS).collect();
    let (across, per_second) = time_axis(spacing * (repeats.len().max(4) as f32 + 0.6));
    let across = Axis::linear(-0.02 * across.max..across.max, if per_second > 1.0 { " ms" } else { " s" });
    let up = Axis::bare(-1.08..1.08).marked(|side| ["Right", "", "Left"][(side + 1.0) as usize].to_owned()).every(1.0);
    let graph = Graph::new(ui, rect, "Echoes", across, up);
    let height = |db: f32| (1.0 + db / DEPTH_DB).max(0.0);
    [1.0, -1.0].into_iter().for_each(|side| playing(&graph, live, per_second, |db| side * height(db)));
    let dry = Repeat { seconds: 0.0, gain: delay.dry_and_wet()[0], pan: 0.0 };
    for (index, repeat) in [dry].iter().chain(&repeats).enumerate() {
        let color = if index == 0 {
            theme::TEXT
        } else if repeat.gain < 0.0 {
            theme::VIOLET
        } else {
            accent
        };
        for side in [1.0_f32, -1.0] {
            let gain = repeat.gain.abs() * (1.0 - side * repeat.pan).min(1.0);
            let level = height(db_from_gain(gain));
            if level > 0.0 {
                let time = repeat.seconds * per_second;
                graph.line(&[[time, 0.0], [time, side * level]], 9.0, color.gamma_multiply(0.16));
                graph.stem(time, 0.0, side * level, color);
            }
        }
    }
    let every = format!("Every {:.*} ms", usize::from(spacing < 0.1), 1e3 * spacing);
    let legend = [("Dry", theme::TEXT), (every.as_str(), accent), ("Inverted", theme::VIOLET)];
    graph.legend(ui, &legend[..2 + usize::from(delay.feedback < 0.0)]);
}

pub(super) fn room(ui: &Ui, rect: Rect, live: &Live, room: &RoomSettings, envelope_db: &[f32]) {
    const FLOOR_DB: f32 = -60.0;
    let (accent, pre_delay) = (theme::accent(StageId::Room), room.pre_delay_seconds(live.bpm()));
    let audible = envelope_db.iter().rposition(|&db| db > FLOOR_DB).map_or(0, |last| last + 1);
    let (across, per_second) = time_axis((1.08 * (pre_delay + audible as f32 * ROOM_STEP_SECONDS)).max(0.1));
    let graph = Graph::new(ui, rect, "Decay", across, Axis::linear(FLOOR_DB..3.0, " dB"));
    playing(&graph, live, per_second, |db| db.max(FLOOR_DB));
    let heights: Vec<f32> = envelope_db.iter().map(|db| (db - FLOOR_DB).max(0.0)).collect();
    let peaks = graph.peaks(&heights, ROOM_STEP_SECONDS * per_second).into_iter();
    let delayed = peaks.map(|[time, height]| [time + pre_delay * per_second, height + FLOOR_DB]);
    let points: Vec<_> = [[pre_delay * per_second, FLOOR_DB]].into_iter().chain(delayed).collect();
    graph.fill(&points, FLOOR_DB, accent);
    graph.line(&points, 1.2, accent);
    graph
        .legend(ui, &[("Your playing", theme::FAINT), (&format!("The room, after {:.0} ms", 1e3 * pre_delay), accent)]);
}
