//! Space: the scene from above, beside what reaches each side.

mod plan;

use egui::{Color32, Rect, Ui};

use crate::dsp::level::db_from_gain;
use crate::dsp::stage::Clock;
use crate::editor::instance::Instance;
use crate::editor::live::Live;
use crate::editor::play::face::{Face, Pen};
use crate::editor::play::graphs::{response_graph, time_axis};
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph};
use crate::effects::space::binaural::{gain_at, path_to_ear};
use crate::effects::space::image::Gains;
use crate::effects::space::rotary::Cabinet;
use crate::effects::space::{Scene, SpaceMode, SpaceSettings};
use crate::engine::StageId;
use plan::Plan;

/// Of the right side, or of the drum. The left side and the horn have the stage's colour.
const SECOND: Color32 = theme::CONTRAST;

#[derive(Default)]
pub(super) struct Space;

impl Face for Space {
    fn emblem(&self, pen: &Pen) {
        let orbit = |x: f32| 0.75 * (1.0 - (2.0 * x - 1.0).powi(2)).max(0.0).sqrt();
        pen.faint_wave(orbit);
        pen.wave(|x| -orbit(x));
        pen.painter.circle_filled(pen.rect.center(), 3.5, pen.color);
    }

    fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance) {
        let (live, space) = (&mut instance.live, &instance.edits.settings().space);
        let at_start = || Scene::at_start(space, Clock::new(Some(live.bpm()), None));
        let scene = live.snapshot.space.filter(|_| live.is_running).unwrap_or_else(at_start);
        let accent = theme::accent(StageId::Space);
        let plan = Plan::new(ui, rect.cut_left((1.15 * rect.height()).min(0.42 * rect.width())), accent);
        match space.mode {
            SpaceMode::Pan => {
                plan.speakers(ui, &scene);
                sweep_graph(ui, rect, space, &scene, space.pace.hz(live.bpm()), accent);
            }
            SpaceMode::Rotary => {
                plan.cabinet(ui, &scene);
                beam_graph(ui, rect, &scene, accent);
            }
            SpaceMode::Binaural => {
                plan.head(ui, space, &scene);
                ear_graph(ui, rect, live, &scene, accent);
            }
        }
    }
}

fn sweep_graph(ui: &Ui, rect: Rect, space: &SpaceSettings, scene: &Scene, hz: f32, accent: Color32) {
    let (across, per_second) = time_axis(1.0 / hz);
    let graph = Graph::new(ui, rect, "Gain over one cycle", across, Axis::linear(0.0..1.6, ""));
    let gain = |scene: &Scene, side: usize| Gains::panned(scene.swept_position()).sides[side];
    for (side, color) in [(1, SECOND), (0, accent)] {
        graph.curve(&graph.sample(|time| gain(&scene.at_cycle(space, hz * time / per_second, hz), side)), 0.0, color);
        graph.dot(scene.cycle * per_second / hz, gain(scene, side), color);
    }
    graph.legend(ui, &[("Left", accent), ("Right", SECOND)]);
}

fn beam_graph(ui: &Ui, rect: Rect, scene: &Scene, accent: Color32) {
    const FLOOR_DB: f32 = -24.0;
    let (across, up) = (Axis::linear(-180.0..180.0, "°").every(45.0), Axis::linear(FLOOR_DB..12.0, " dB"));
    let (graph, cabinet) = (Graph::new(ui, rect, "Level as each rotor turns", across, up), Cabinet::new(scene));
    for (rotor, color) in [(1, SECOND), (0, accent)] {
        let level = |degrees: f32, side| db_from_gain(cabinet.beams(degrees / 360.0, side)[rotor]);
        let now = 360.0 * (scene.rotor_turns[rotor] - scene.rotor_turns[rotor].round());
        graph.line(&graph.sample(|degrees| level(degrees, 1)), 1.0, color.gamma_multiply(0.45));
        graph.curve(&graph.sample(|degrees| level(degrees, 0)), FLOOR_DB, color);
        graph.dot(now, level(now, 0), color);
    }
    graph.legend(ui, &[("Horn, left", accent), ("Drum, left", SECOND), ("Thin: right", theme::FAINT)]);
}

fn ear_graph(ui: &Ui, rect: Rect, live: &mut Live, scene: &Scene, accent: Color32) {
    let graph = response_graph(ui, rect, "Response at each ear", live, -30.0..18.0);
    for (side, color) in [(1, SECOND), (0, accent)] {
        let path = path_to_ear(scene, side);
        graph.line(&graph.sample(|hz| db_from_gain(gain_at(&path, hz))), 1.8, color);
    }
    graph.legend(ui, &[("Left", accent), ("Right", SECOND)]);
}
