//! The recording, with the segment that is measured and a second one to compare.

use egui::{Align2, Color32, CursorIcon, Id, Rect, Role, Sense, Stroke, Ui, vec2};

use super::measurement::{Measured, Meter};
use crate::analysis::tone::Segment;
use crate::dsp::pitch::cents;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Button, Cut, Graph, describe, label, scientific, signed};

const SHORTEST_SECONDS: f64 = 0.05;

pub(super) fn show(ui: &mut Ui, rect: Rect, meter: &mut Meter, measured: &Measured) {
    let (recording, tone) = (&measured.recording, &measured.tone);
    let seconds = recording.seconds();
    let peak = 1.05 * recording.outline.iter().fold(1e-6, |peak: f32, &other| peak.max(other));
    let graph = Graph::new(ui, rect, "Waveform", Axis::linear(0.0..seconds as f32, " s"), Axis::bare(-peak..peak));
    let upper = graph.peaks(&recording.outline, seconds as f32 / recording.outline.len() as f32);
    for side in [upper.iter().map(|&[time, peak]| [time, -peak]).collect(), upper] {
        graph.fill(&side, 0.0, theme::TEXT);
        graph.line(&side, 1.0, theme::MUTED);
    }

    let lanes = 1 + usize::from(meter.second_segment.is_some());
    let first = meter.settings.segment.unwrap_or(tone.segment);
    if let Some(moved) = drag(ui, &graph, graph.rect.cell(0, 1, lanes, 0.0), "Segment", first, theme::BRAND) {
        meter.settings.segment = moved;
    }
    if let Some(second) = meter.second_segment
        && let Some(moved) = drag(ui, &graph, graph.rect.cell(1, 1, 2, 0.0), "Second segment", second, theme::CONTRAST)
    {
        meter.second_segment = Some(moved.unwrap_or(following(first, seconds)));
    }

    let mut line = Rect::from_min_max(rect.min + vec2(84.0, 3.0), rect.right_top() + vec2(-4.0, 25.0));
    let compare = Button::new("Compare", "Measures a second segment too, such as the same note later or another note.");
    if compare.latched(meter.second_segment.is_some(), theme::CONTRAST).show(ui, line.cut_right(76.0)) {
        meter.second_segment = meter.second_segment.is_none().then(|| following(first, seconds));
    }
    if !meter.comparing.show(ui, line) {
        let (text, color) = match &meter.compared {
            Some(other) => {
                let cents = signed(cents(other.model.f0_hz, tone.model.f0_hz), 1);
                let (hz, b) = (other.model.f0_hz, scientific(other.model.b));
                (format!("Second segment: f0 {hz:.2} Hz ({cents}¢), B {b}"), theme::CONTRAST)
            }
            None => ("Drag the segment or its ends to measure elsewhere".to_owned(), theme::FAINT),
        };
        label(ui, line, Align2::RIGHT_CENTER, &text, theme::CAPTION.colored(color));
    }
}

/// As long as `first` and just after it, as far as the recording allows.
fn following(first: Segment, seconds: f64) -> Segment {
    let end_s = (first.end_s + first.seconds()).min(seconds);
    Segment { start_s: (end_s - first.seconds()).max(0.0), end_s }
}

/// Returns the segment if it was moved, or `Some(None)` if it was reset.
fn drag(ui: &Ui, graph: &Graph, lane: Rect, name: &str, segment: Segment, color: Color32) -> Option<Option<Segment>> {
    let band = graph.band(segment.start_s as f32, segment.end_s as f32, color.gamma_multiply(0.13));
    let body = Rect::from_x_y_ranges(band.x_range(), lane.y_range());
    let grip = |x: f32| Rect::from_x_y_ranges(x - 5.0..=x + 5.0, lane.y_range());
    let (Segment { start_s, end_s }, seconds, mut result) = (segment, f64::from(graph.x.max), None);
    for (part, place) in [("", body), (" start", grip(band.left())), (" end", grip(band.right()))] {
        let response = ui.interact(place, Id::unique((name, part)), Sense::CLICK | Sense::DRAG);
        describe(
            &response,
            Role::Splitter,
            &format!("{name}{part}"),
            "Drag to move it; double-click to reset it.",
            None,
        );
        let shift = seconds * f64::from(response.drag_delta().x / graph.rect.width());
        if response.double_clicked() {
            result = Some(None);
        } else if shift != 0.0 {
            let both = shift.min(seconds - end_s).max(-start_s);
            result = Some(Some(match part {
                " start" => Segment { start_s: (start_s + shift).min(end_s - SHORTEST_SECONDS).max(0.0), end_s },
                " end" => Segment { start_s, end_s: (end_s + shift).max(start_s + SHORTEST_SECONDS).min(seconds) },
                _ => Segment { start_s: start_s + both, end_s: end_s + both },
            }));
        }
        if !part.is_empty() {
            graph.painter.vline(place.center().x, band.y_range(), Stroke::new(1.0, color));
            ui.painter().rect_filled(Rect::from_center_size(place.center(), vec2(5.0, 18.0)), 2.5, color);
        }
        response.on_hover_and_drag_cursor(if part.is_empty() {
            CursorIcon::Grab
        } else {
            CursorIcon::ResizeHorizontal
        });
    }
    result
}
