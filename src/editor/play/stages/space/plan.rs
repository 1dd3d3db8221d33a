//! The listener, the source and the microphones, seen from above.

use egui::{Color32, Pos2, Rect, Shape, Stroke, Ui, Vec2, vec2};

use super::SECOND;
use crate::dsp::lfo::cosine_and_sine;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph, light};
use crate::effects::space::binaural::path_to_ear;
use crate::effects::space::params::DISTANCES;
use crate::effects::space::{Scene, SpaceSettings};

const OUTLINE: Stroke = Stroke { width: 1.4, color: theme::FAINT };
const GUIDE: Stroke = Stroke { width: 1.0, color: theme::RAISED };

/// Places are in radii from the middle: to the right, and up.
pub(super) struct Plan {
    graph: Graph,
    radius: f32,
    accent: Color32,
}

/// So many turns to the right of straight up.
fn toward(turns: f32) -> Vec2 {
    let [up, rightward] = cosine_and_sine(turns);
    vec2(rightward, up)
}

/// Distances are drawn by their logarithm, from `nearest` out to the edge.
fn reach(metres: f32, nearest: f32) -> f32 {
    nearest + (1.0 - nearest) * (metres / DISTANCES.min).log(DISTANCES.max / DISTANCES.min)
}

impl Plan {
    pub(super) fn new(ui: &Ui, frame: Rect, accent: Color32) -> Self {
        let graph = Graph::new(ui, frame, "From above", Axis::bare(0.0..1.0), Axis::bare(0.0..1.0));
        Self { radius: 0.5 * graph.rect.size().min_elem() - 12.0, graph, accent }
    }

    pub(super) fn speakers(&self, ui: &Ui, scene: &Scene) {
        let listener = vec2(0.0, -0.65);
        let place = |position: f32| listener + 1.35 * toward(position / 10.0);
        self.graph.painter.line(self.trace(|share| place(2.0 * share - 1.0)), GUIDE);
        let [left, right] = scene.sweep_ends();
        self.track(|share| place(left + share * (right - left)));
        for (position, color) in [(-1.0, self.accent), (1.0, SECOND)] {
            let (front, back) = (place(position), toward(position / 10.0));
            let corner = |(across, deep): (f32, f32)| self.at(front + across * back.rot90() + deep * back);
            let corners = [(-0.13, 0.07), (0.13, 0.07), (0.09, 0.24), (-0.09, 0.24)].map(corner);
            self.graph.painter.add(Shape::convex_polygon(corners.to_vec(), theme::PANEL, Stroke::new(1.4, color)));
        }
        self.listener(listener);
        self.source(place(scene.swept_position()));
        let remark = match (100.0 * scene.swept_position()).round() {
            0.0 => "In the middle".to_owned(),
            percent => format!("{}% {}", percent.abs(), if percent < 0.0 { "left" } else { "right" }),
        };
        self.graph.remark(ui, &remark, theme::MUTED);
    }

    pub(super) fn cabinet(&self, ui: &Ui, scene: &Scene) {
        let (painter, middle) = (&self.graph.painter, self.at(Vec2::ZERO));
        let distance = reach(scene.distance, 0.68);
        painter.circle_stroke(middle, distance * self.radius, GUIDE);
        let body = Rect::from_center_size(middle, Vec2::splat(0.9 * self.radius));
        painter.rect(body, 0.1 * self.radius, theme::PANEL, OUTLINE, egui::StrokeKind::Inside);

        let [horn, drum] = scene.rotor_turns;
        painter.circle_stroke(middle, 0.39 * self.radius, Stroke::new(1.0, SECOND.gamma_multiply(0.35)));
        painter.line(self.trace(|share| 0.39 * toward(drum + 0.25 * (share - 0.5))), Stroke::new(4.0, SECOND));
        // The second horn is only a counterweight.
        for (turns, color) in [(horn + 0.5, theme::HOVERED), (horn, self.accent)] {
            let flare = [Vec2::ZERO, 0.34 * toward(turns - 0.05), 0.34 * toward(turns + 0.05)];
            painter.add(Shape::convex_polygon(flare.map(|place| self.at(place)).to_vec(), color, Stroke::NONE));
        }
        painter.circle(middle, 0.05 * self.radius, theme::RAISED, OUTLINE);

        for outward in [-0.5, 0.5].map(|side| toward(side * scene.spread)) {
            let tip = self.at(distance * outward);
            painter.line_segment([tip, self.at((distance + 0.11) * outward)], Stroke::new(3.0, theme::FAINT));
            painter.circle_filled(tip, 5.0, theme::TEXT);
        }
        let [horn_hz, drum_hz] = scene.rotor_hz;
        self.graph.remark(ui, &format!("Horn {horn_hz:.1} Hz, drum {drum_hz:.1} Hz"), theme::MUTED);
    }

    pub(super) fn head(&self, ui: &Ui, space: &SpaceSettings, scene: &Scene) {
        const NEAREST: f32 = 0.5;
        for metres in [DISTANCES.min, 1.0, DISTANCES.max] {
            self.graph.painter.circle_stroke(self.at(Vec2::ZERO), reach(metres, NEAREST) * self.radius, GUIDE);
        }
        let place = |scene: &Scene| reach(scene.distance, NEAREST) * Vec2::from(scene.direction);
        self.listener(Vec2::ZERO);
        self.track(|cycle| place(&scene.at_cycle(space, cycle, 1.0)));
        self.source(place(scene));
        let lead_ms = 1e3 * (path_to_ear(scene, 0).seconds - path_to_ear(scene, 1).seconds);
        let remark = match lead_ms.abs() {
            ..0.005 => "Both ears at once".to_owned(),
            ms => format!("{} ear first by {ms:.2} ms", if lead_ms > 0.0 { "Right" } else { "Left" }),
        };
        self.graph.remark(ui, &remark, theme::MUTED);
    }

    fn listener(&self, place: Vec2) {
        const SIZE: f32 = 0.17;
        let painter = &self.graph.painter;
        for (side, color) in [(-SIZE, self.accent), (SIZE, SECOND)] {
            painter.add(Shape::ellipse_filled(
                self.at(place + vec2(side, 0.0)),
                vec2(0.035, 0.06) * self.radius,
                color,
            ));
        }
        let nose = [vec2(-0.3, 0.9), vec2(0.0, 1.3), vec2(0.3, 0.9)].map(|corner| self.at(place + SIZE * corner));
        painter.add(Shape::convex_polygon(nose.to_vec(), theme::PANEL, OUTLINE));
        painter.circle(self.at(place), SIZE * self.radius, theme::PANEL, OUTLINE);
    }

    /// In segments, because a sweep turns back on itself.
    fn track(&self, place: impl Fn(f32) -> Vec2) {
        let stroke = Stroke::new(2.0, theme::WELL.lerp_to_gamma(self.accent, 0.55));
        for &ends in self.trace(place).array_windows() {
            self.graph.painter.line_segment(ends, stroke);
        }
    }

    fn source(&self, place: Vec2) {
        light(&self.graph.painter, self.at(place), theme::TEXT, 1.0);
    }

    /// `place` runs from 0 to 1.
    fn trace(&self, place: impl Fn(f32) -> Vec2) -> Vec<Pos2> {
        (0..=96).map(|step| self.at(place(step as f32 / 96.0))).collect()
    }

    fn at(&self, place: Vec2) -> Pos2 {
        self.graph.rect.center() + self.radius * vec2(place.x, -place.y)
    }
}
