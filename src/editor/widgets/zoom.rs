//! A closer look along a graph's horizontal axis.

use std::ops::Range;

use egui::{Id, Role, Sense, Ui};

use super::control::wheel_notches;
use super::{Graph, describe};

/// What one notch of the wheel leaves of the span.
const STEP: f32 = 0.8;

/// The part that is shown, unless it is the usual one.
#[derive(Default)]
pub(crate) struct Zoom(Option<Range<f32>>);

impl Zoom {
    pub(crate) fn span(&self, usual: Range<f32>) -> Range<f32> {
        self.0.clone().unwrap_or(usual)
    }

    /// The span stays between 0 and `end`, and no shorter than `shortest`.
    pub(crate) fn steer(&mut self, ui: &Ui, graph: &Graph, name: &str, shortest: f32, end: f32) {
        let response = ui.interact(graph.rect, Id::unique(name), Sense::CLICK | Sense::DRAG);
        describe(&response, Role::ScrollView, name, "Scroll to zoom, drag to move, double-click to go back.", None);
        let notches = if response.contains_pointer() { wheel_notches(ui) } else { 0.0 };
        if response.double_clicked() {
            self.0 = None;
        } else if notches != 0.0 || response.dragged() {
            let (start, length) = (graph.x.min, graph.x.max - graph.x.min);
            let pivot =
                response.hover_pos().map_or(0.5, |pointer| (pointer.x - graph.rect.left()) / graph.rect.width());
            let zoomed = (length * STEP.powf(notches)).max(shortest).min(end);
            let start = start + pivot * (length - zoomed) - length * response.drag_delta().x / graph.rect.width();
            let start = start.min(end - zoomed).max(0.0);
            self.0 = Some(start..start + zoomed);
        }
    }
}
