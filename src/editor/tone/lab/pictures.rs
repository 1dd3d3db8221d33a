//! The channels side by side, and one channel's envelope.

use egui::{Rect, Role, Ui};

use super::split::Split;
use crate::analysis::tone::lab::{Channel, Edit};
use crate::dsp::level::db_from_gain;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Graph, describe, sense_click};

const DEPTH_DB: f32 = 72.0;

pub(super) fn name(channel: &Channel) -> String {
    match channel.index {
        0 => "Below partial 1".to_owned(),
        _ if channel.is_outer => "Above the partials".to_owned(),
        n => format!("Partial {n}"),
    }
}

fn peak_db(channel: &Channel) -> f32 {
    db_from_gain(channel.envelope.peak().1 as f32).max(-140.0)
}

/// A click chooses one.
pub(super) fn channels(ui: &Ui, rect: Rect, split: &Split, edits: &[Edit], chosen: &mut usize) {
    let top_db = split.channels.iter().map(peak_db).fold(-100.0, f32::max) + 6.0;
    let floor_db = top_db - DEPTH_DB;
    let across = Axis::linear(-0.5..split.channels.len() as f32 - 0.5, "");
    let graph = Graph::new(ui, rect, "Channels: click one", across, Axis::linear(floor_db..top_db, " dB"));
    for (channel, edit) in split.channels.iter().zip(edits) {
        let place = channel.index as f32;
        let column = Rect::from_two_pos(graph.pos(place - 0.5, top_db), graph.pos(place + 0.5, floor_db));
        let response = sense_click(ui, column, &name(channel));
        describe(&response, Role::RadioButton, &name(channel), "", Some(channel.index == *chosen));
        if response.clicked() {
            *chosen = channel.index;
        }
        if channel.index == *chosen || response.hovered() {
            graph.painter.rect_filled(column, 2.0, theme::TEXT.gamma_multiply(0.07));
        }
        let bar = |db: f32| {
            Rect::from_two_pos(graph.pos(place - 0.34, db.max(floor_db + 1.0)), graph.pos(place + 0.34, floor_db))
        };
        let color = match () {
            _ if channel.index == *chosen => theme::BRAND,
            _ if *edit != Edit::default() => theme::CONTRAST,
            _ if channel.has_phantom => theme::VIOLET,
            _ => theme::FAINT,
        };
        graph.painter.rect_filled(bar(peak_db(channel)), 1.5, theme::RAISED);
        graph.painter.rect_filled(bar(peak_db(channel) + db_from_gain(edit.gain)), 1.5, color);
    }
    graph.legend(ui, &[("Chosen", theme::BRAND), ("Edited", theme::CONTRAST), ("Holds a phantom", theme::VIOLET)]);
}

pub(super) fn envelope(ui: &Ui, rect: Rect, split: &Split, channel: &Channel) {
    let (top_db, (low_hz, high_hz)) = (peak_db(channel) + 6.0, split.bank.edges_hz(channel.index));
    let beats = if channel.beats { ", beating" } else { "" };
    let title = format!("Envelope, {low_hz:.0} to {high_hz:.0} Hz{beats}");
    let up = Axis::linear(top_db - DEPTH_DB..top_db, " dB");
    let graph = Graph::new(ui, rect, &title, Axis::linear(0.0..split.seconds as f32, " s"), up);
    let in_db = |amplitude: f64| db_from_gain(amplitude as f32).max(graph.y.min - 3.0);
    graph.curve(&graph.sample(|time| in_db(channel.envelope.at(time.into()))), graph.y.min, theme::BRAND);
    if let Some(fit) = channel.fit {
        graph.line(&graph.sample(|time| in_db(fit.at(time.into()))), 1.3, theme::TEXT);
        let error = format!("Fit, with an error of {:.0} dB", fit.error_db).replace('-', "−");
        graph.legend(ui, &[("Measured", theme::BRAND), (&error, theme::TEXT)]);
    }
}
