//! The frame, scales and marks of every picture.

use std::ops::Range;

use egui::{Align2, Color32, Id, Mesh, Painter, Pos2, Rect, Role, Sense, Shape, Stroke, Ui, pos2, vec2};

use super::{describe, label, paint_text, well};
use crate::editor::theme;

type Format = Box<dyn Fn(f32) -> String>;

pub(crate) struct Axis {
    pub min: f32,
    pub max: f32,
    is_logarithmic: bool,
    /// Between marks, where round numbers will not do.
    step: Option<f32>,
    /// An axis without one has no marks.
    format: Option<Format>,
}

impl Axis {
    pub(crate) fn bare(span: Range<f32>) -> Self {
        let max = if span.end > span.start { span.end } else { span.start + 1.0 };
        Self { min: span.start, max, is_logarithmic: false, step: None, format: None }
    }

    pub(crate) fn linear(span: Range<f32>, unit: &'static str) -> Self {
        Self::bare(span).marked(move |value| format!("{}{unit}", plain(value)))
    }

    pub(crate) fn logarithmic(span: Range<f32>) -> Self {
        Self { is_logarithmic: true, ..Self::linear(span, "") }
    }

    pub(crate) fn hertz(span: Range<f32>) -> Self {
        Self::logarithmic(span).marked(|hz| if hz < 1e3 { plain(hz) } else { format!("{}k", plain(hz / 1e3)) })
    }

    /// A linear axis around `values`, with a margin, that spans at least `least`.
    pub(crate) fn around(values: impl Iterator<Item = f32>, least: f32, unit: &'static str) -> Self {
        let bounds = values.filter(|value| value.is_finite()).map(|value| (value, value));
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let (middle, reach) = (0.5 * (low + high), 0.6 * (high - low).max(least));
        Self::linear(middle - reach..middle + reach, unit)
    }

    pub(crate) fn marked(self, format: impl Fn(f32) -> String + 'static) -> Self {
        Self { format: Some(Box::new(format)), ..self }
    }

    pub(crate) fn every(self, step: f32) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Far outside the axis, it stops, so that infinities can be drawn.
    fn share(&self, value: f32) -> f32 {
        let share = match self.is_logarithmic {
            true => (value / self.min).ln() / (self.max / self.min).ln(),
            false => (value - self.min) / (self.max - self.min),
        };
        if share.is_nan() { -1.0 } else { share.clamp(-50.0, 50.0) }
    }

    pub(crate) fn at(&self, share: f32) -> f32 {
        match self.is_logarithmic {
            true => self.min * (self.max / self.min).powf(share),
            false => self.min + share * (self.max - self.min),
        }
    }

    /// About `most` of them at most.
    fn marks(&self, most: f32) -> Vec<(f32, String)> {
        let Some(format) = &self.format else { return Vec::new() };
        let values: Vec<f32> = if self.is_logarithmic {
            let decades = self.min.log10().floor() as i32..=self.max.log10().ceil() as i32;
            let digits: &[f32] = if 3.0 * (self.max / self.min).log10() <= most { &[1.0, 2.0, 5.0] } else { &[1.0] };
            decades.flat_map(|decade| digits.iter().map(move |digit| digit * 10_f32.powi(decade))).collect()
        } else {
            let least = (self.max - self.min) / most.max(2.0);
            let round = [1.0, 2.0, 5.0, 10.0].map(|digit| digit * 10_f32.powf(least.log10().floor()));
            let step = self.step.or(round.into_iter().find(|&step| step >= least)).unwrap_or(least);
            ((self.min / step).ceil() as i64..=(self.max / step) as i64).map(|count| count as f32 * step).collect()
        };
        let is_inside = |value: &f32| (-1e-4..=1.0001).contains(&self.share(*value));
        values.into_iter().filter(is_inside).map(|value| (value, format(value))).collect()
    }
}

fn plain(value: f32) -> String {
    let decimals = if value.abs() < 10.0 { 4 } else { 2 };
    format!("{:.decimals$}", value + 0.0).trim_end_matches('0').trim_end_matches('.').replace('-', "−")
}

pub(crate) struct Graph {
    /// Clipped to `rect`.
    pub painter: Painter,
    /// Inside the scales.
    pub rect: Rect,
    pub x: Axis,
    pub y: Axis,
    /// The line above the picture, to the right of its title.
    heading: Rect,
}

impl Graph {
    pub(crate) fn new(ui: &Ui, frame: Rect, title: &str, x: Axis, y: Axis) -> Self {
        Self::beside(ui, frame, title, x, y, 0.0)
    }

    /// With a gutter between the upright scale and the picture.
    pub(crate) fn beside(ui: &Ui, frame: Rect, title: &str, x: Axis, y: Axis, gutter: f32) -> Self {
        well(ui, frame);
        let response = ui.interact(frame, Id::unique(("graph", title)), Sense::hover());
        describe(&response, Role::Image, if title.is_empty() { "Picture" } else { title }, "", None);
        let margin =
            |axis: &Axis, with_marks: f32, without: f32| if axis.format.is_some() { with_marks } else { without };
        let rect = Rect::from_min_max(
            frame.min + vec2(margin(&y, 46.0, 1.0) + gutter, 28.0),
            frame.max - vec2(margin(&y, 10.0, 1.0), margin(&x, 20.0, 6.0)),
        );
        let (painter, line) = (ui.painter(), frame.shrink2(vec2(10.0, 0.0)).with_max_y(frame.top() + 26.0));
        let title = paint_text(painter, line.left_center(), Align2::LEFT_CENTER, title, theme::CAPTION.strong());
        let heading = line.with_min_x(title.right() + 12.0);
        let graph = Self { painter: ui.painter_at(rect.expand(1.0)), rect, x, y, heading };
        for (value, text) in graph.x.marks(rect.width() / 56.0) {
            let x = graph.pos(value, 0.0).x;
            painter.vline(x, rect.y_range(), Stroke::new(1.0, theme::GRID));
            if (x - frame.left()).min(frame.right() - x) > 3.3 * text.chars().count() as f32 + 2.0 {
                paint_text(painter, pos2(x, rect.bottom() + 4.0), Align2::CENTER_TOP, &text, theme::TICK);
            }
        }
        for (value, text) in graph.y.marks(rect.height() / 26.0) {
            let y = graph.pos(0.0, value).y;
            painter.hline(rect.x_range(), y, Stroke::new(1.0, if value == 0.0 { theme::RAISED } else { theme::GRID }));
            let at = pos2(rect.left() - gutter - 5.0, y.min(rect.bottom() - 3.0));
            paint_text(painter, at, Align2::RIGHT_CENTER, &text, theme::TICK);
        }
        graph
    }

    pub(crate) fn pos(&self, x: f32, y: f32) -> Pos2 {
        self.rect.lerp_inside(vec2(self.x.share(x), 1.0 - self.y.share(y)))
    }

    pub(crate) fn value_at(&self, pos: Pos2) -> [f32; 2] {
        let share = (pos - self.rect.min) / self.rect.size();
        [self.x.at(share.x), self.y.at(1.0 - share.y)]
    }

    /// `function` across the whole width.
    pub(crate) fn sample(&self, mut function: impl FnMut(f32) -> f32) -> Vec<[f32; 2]> {
        let steps = (self.rect.width() / 1.5).clamp(2.0, 900.0) as usize;
        (0..=steps).map(|step| self.x.at(step as f32 / steps as f32)).map(|x| [x, function(x)]).collect()
    }

    /// The highest of `values`, which lie `step` apart from 0 on, around each point across the whole width.
    pub(crate) fn peaks(&self, values: &[f32], step: f32) -> Vec<[f32; 2]> {
        let mut from = None;
        self.sample(|x| {
            let (place, last) = (x / step, from.replace(x / step).unwrap_or(x / step));
            let at = |index: usize| values.get(index).copied().unwrap_or(0.0);
            let between = egui::lerp(at(place as usize)..=at(place as usize + 1), place.fract());
            (last.ceil() as usize..=(place as usize).min(values.len())).map(at).fold(between, f32::max)
        })
    }

    /// In segments where it is jagged, because the joints of one long line would overshoot there.
    pub(crate) fn line(&self, points: &[[f32; 2]], width: f32, color: Color32) {
        let points: Vec<Pos2> = points.iter().map(|&[x, y]| self.pos(x, y)).collect();
        let mut start = 0;
        for end in 1..points.len() {
            let turns_back = |next: &Pos2| (points[end] - points[end - 1]).dot(*next - points[end]) <= 0.0;
            if points.get(end + 1).is_none_or(turns_back) {
                self.painter.line(points[start..=end].to_vec(), Stroke::new(width, color));
                start = end;
            }
        }
    }

    /// Tints what lies between the points and the height `base`, more deeply further from it.
    pub(crate) fn fill(&self, points: &[[f32; 2]], base: f32, color: Color32) {
        let (mut mesh, base) = (Mesh::default(), self.rect.y_range().clamp(self.pos(0.0, base).y));
        let reach = (base - self.rect.top()).max(self.rect.bottom() - base);
        for (index, &[x, y]) in (0..).zip(points) {
            let point = self.pos(x, y);
            let y = self.rect.y_range().clamp(point.y);
            mesh.colored_vertex(pos2(point.x, y), color.gamma_multiply(0.05 + 0.3 * (y - base).abs() / reach));
            mesh.colored_vertex(pos2(point.x, base), color.gamma_multiply(0.05));
            if index > 0 {
                mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
            }
        }
        self.painter.add(mesh);
    }

    /// The main curve of a picture: a line over its tint.
    pub(crate) fn curve(&self, points: &[[f32; 2]], base: f32, color: Color32) {
        self.fill(points, base, color);
        self.line(points, 1.8, color);
    }

    pub(crate) fn dot(&self, x: f32, y: f32, color: Color32) {
        self.painter.circle(self.pos(x, y), 3.2, color, Stroke::new(1.0, theme::WELL));
    }

    pub(crate) fn ring(&self, x: f32, y: f32, color: Color32) {
        self.painter.circle(self.pos(x, y), 2.8, theme::WELL, Stroke::new(1.2, color));
    }

    pub(crate) fn stem(&self, x: f32, base: f32, y: f32, color: Color32) {
        self.painter.line_segment([self.pos(x, base), self.pos(x, y)], Stroke::new(1.5, color));
        self.dot(x, y, color);
    }

    pub(crate) fn dashed(&self, from: [f32; 2], to: [f32; 2], color: Color32) {
        let ends = [from, to].map(|[x, y]| self.rect.expand(4.0).clamp(self.pos(x, y)));
        self.painter.extend(Shape::dashed_line(&ends, Stroke::new(1.0, color), 4.0, 4.0));
    }

    pub(crate) fn upright(&self, x: f32, color: Color32) {
        self.dashed([x, self.y.min], [x, self.y.max], color);
    }

    /// Tints the whole height between two places.
    pub(crate) fn band(&self, from: f32, to: f32, color: Color32) -> Rect {
        let band = Rect::from_x_y_ranges(self.pos(from, 0.0).x..=self.pos(to, 0.0).x, self.rect.y_range());
        self.painter.rect_filled(band, 0.0, color);
        band
    }

    /// Words just above a point, kept inside the picture.
    pub(crate) fn tag(&self, x: f32, y: f32, text: &str, color: Color32) {
        let galley = self.painter.layout_no_wrap(text.to_owned(), theme::TICK.font(), color);
        let (point, size) = (self.pos(x, y), galley.size());
        if self.rect.x_range().contains(point.x) {
            let corner = point - vec2(0.5 * size.x, size.y + 5.0);
            self.painter.galley(corner.min(self.rect.max - size).max(self.rect.min), galley, color);
        }
    }

    pub(crate) fn legend(&self, ui: &Ui, entries: &[(&str, Color32)]) {
        let mut right = self.heading.right_center();
        for &(text, color) in entries.iter().rev() {
            let left = paint_text(ui.painter(), right, Align2::RIGHT_CENTER, text, theme::TICK.colored(theme::MUTED));
            ui.painter().circle_filled(left.left_center() - vec2(7.0, 0.0), 3.0, color);
            right.x = left.left() - 22.0;
        }
    }

    /// In place of a legend.
    pub(crate) fn remark(&self, ui: &Ui, text: &str, color: Color32) {
        label(ui, self.heading, Align2::RIGHT_CENTER, text, theme::CAPTION.colored(color));
    }

    /// What to do while there is nothing to draw.
    pub(crate) fn hint(&self, ui: &Ui, text: &str) {
        label(ui, self.rect.shrink2(vec2(16.0, 0.0)), Align2::CENTER_CENTER, text, theme::BODY.colored(theme::MUTED));
    }
}
