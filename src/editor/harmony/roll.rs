//! The wavelet picture as a piano roll, with the chords above it and the melody on it.

use std::ops::Range;
use std::sync::Arc;

use egui::{Align2, Color32, ColorImage, Rect, Stroke, StrokeKind, TextureHandle, TextureOptions, Ui, pos2, vec2};

use crate::analysis::harmony::Harmony;
use crate::dsp::pitch::note_name;
use crate::editor::theme;
use crate::editor::widgets::{Axis, Cut, Graph, Zoom, paint_text, well};

const LEAST_KEYS: i32 = 36;
const OVER_THE_MELODY: i32 = 7;
/// Of a cell's 255. A key that never gets this loud may be left out of the picture.
const LOUD: u8 = 160;
/// Each key is drawn this many pixels tall, so that smoothing blurs time but hardly pitch.
const ROWS_A_KEY: usize = 6;
const BLACK_KEYS: [i32; 5] = [1, 3, 6, 8, 10];
const KEYBOARD_WIDTH: f32 = 16.0;

pub(super) struct Roll {
    /// The MIDI numbers that the picture spans.
    keys: Range<i32>,
    image: Arc<ColorImage>,
    /// It belongs to one window.
    texture: Option<TextureHandle>,
    zoom: Zoom,
}

impl Roll {
    pub(super) fn new(harmony: &Harmony) -> Self {
        let roll = &harmony.piano_roll;
        let all = roll.lowest_midi..roll.lowest_midi + roll.columns.first().map_or(0, |column| column.len() as i32);
        let cell = |column: usize, midi: i32| roll.columns[column][(midi - all.start) as usize];
        let loud = all.clone().filter(|&midi| (0..roll.columns.len()).any(|column| cell(column, midi) >= LOUD));
        // What lies far above the melody is only overtones.
        let melody = || harmony.melody.iter().map(|note| i32::from(note.midi));
        let ceiling = melody().max().map_or(all.end, |highest| highest + OVER_THE_MELODY);
        let used: Vec<i32> = loud.filter(|&midi| midi <= ceiling).chain(melody()).collect();
        let (low, high) = (used.iter().copied().min().unwrap_or(60), used.iter().copied().max().unwrap_or(60));
        let margin = ((LEAST_KEYS - (high - low)) / 2).max(3);
        let keys = (low - margin).max(all.start)..(high + margin + 1).min(all.end);

        let rows = keys.clone().rev().flat_map(|midi| [midi; ROWS_A_KEY]);
        let pixels =
            rows.flat_map(|midi| (0..roll.columns.len()).map(move |column| heat(cell(column, midi)))).collect();
        let image = Arc::new(ColorImage::new([roll.columns.len(), keys.len() * ROWS_A_KEY], pixels));
        Self { keys, image, texture: None, zoom: Zoom::default() }
    }

    pub(super) fn show(&mut self, ui: &Ui, mut rect: Rect, harmony: &Harmony) {
        let (lane, seconds) = (rect.cut_top(40.0), harmony.duration_s as f32);
        let (bottom, top) = (self.keys.start as f32 - 0.5, self.keys.end as f32 - 0.5);
        let span = self.zoom.span(0.0..seconds);
        let across = if span.end < 120.0 { Axis::linear(span, " s") } else { Axis::bare(span).marked(clock) };
        let up = Axis::bare(bottom..top).every(12.0).marked(|midi| note_name(midi as i32));
        let mut graph = Graph::beside(ui, rect, "Piano roll", across, up, KEYBOARD_WIDTH);
        graph.legend(ui, &[("Sound", theme::CONTRAST), ("Melody", theme::BRAND)]);
        for midi in self.keys.clone() {
            let row = Rect::from_two_pos(
                graph.pos(graph.x.min, midi as f32 - 0.5),
                graph.pos(graph.x.max, midi as f32 + 0.5),
            );
            let is_black = BLACK_KEYS.contains(&midi.rem_euclid(12));
            let key = row.with_min_x(row.left() - KEYBOARD_WIDTH).with_max_x(row.left() - 2.0).shrink2(vec2(0.0, 0.4));
            ui.painter().rect_filled(key, 1.0, if is_black { theme::RAISED } else { theme::MUTED });
            graph.painter.rect_filled(row, 0.0, theme::TEXT.gamma_multiply(if is_black { 0.0 } else { 0.025 }));
        }
        graph.painter.set_clip_rect(graph.rect);

        let is_uploaded =
            |texture: &TextureHandle| ui.data(|data| data.get_temp(egui::Id::unique("roll"))) == Some(texture.id());
        self.texture.take_if(|texture| !is_uploaded(texture));
        let texture = self
            .texture
            .get_or_insert_with(|| ui.ctx().load_texture("roll", Arc::clone(&self.image), TextureOptions::LINEAR));
        ui.data_mut(|data| data.insert_temp(egui::Id::unique("roll"), texture.id()));
        let covered = self.image.width() as f32 * harmony.piano_roll.seconds_per_column as f32;
        let part = Rect::from_min_max(pos2(graph.x.min / covered, 0.0), pos2(graph.x.max / covered, 1.0));
        graph.painter.image(texture.id(), graph.rect, part, Color32::WHITE);

        let is_shown = |start_s: f64, end_s: f64| end_s as f32 > graph.x.min && (start_s as f32) < graph.x.max;
        for note in harmony.melody.iter().filter(|note| is_shown(note.start_s, note.end_s)) {
            let midi = f32::from(note.midi);
            let bar = Rect::from_two_pos(
                graph.pos(note.start_s as f32, midi - 0.5),
                graph.pos(note.end_s as f32, midi + 0.5),
            );
            if bar.width() < 4.0 {
                graph.painter.vline(bar.left(), bar.y_range(), Stroke::new(1.5, theme::BRAND));
                continue;
            }
            graph.painter.rect(bar, 2.5, theme::BRAND, Stroke::new(1.0, theme::WELL), StrokeKind::Outside);
            if bar.width() > 24.0 && graph.rect.contains(bar.center()) {
                graph.tag(0.5 * (note.start_s + note.end_s) as f32, midi, &note_name(note.midi.into()), theme::TEXT);
            }
        }
        chords(ui, lane, &graph, harmony);
        self.zoom.steer(ui, &graph, "Piano roll zoom", 1.0, seconds);
    }
}

fn clock(seconds: f32) -> String {
    let tenths = (10.0 * seconds).round() as u32;
    format!("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10).trim_end_matches(".0").to_owned()
}

/// Faint cells fade out altogether, so that the keys show through.
fn heat(cell: u8) -> Color32 {
    let level = f32::from(cell) / 255.0;
    theme::CONTRAST.lerp_to_gamma(Color32::WHITE, 0.6 * level.powi(8)).gamma_multiply(level.powi(2))
}

fn chords(ui: &Ui, lane: Rect, graph: &Graph, harmony: &Harmony) {
    well(ui, lane);
    paint_text(
        ui.painter(),
        lane.left_center() + vec2(10.0, 0.0),
        Align2::LEFT_CENTER,
        "Chords",
        theme::CAPTION.strong(),
    );
    for (chord, triad) in harmony.chords.iter().filter_map(|chord| Some((chord, chord.triad?))) {
        let [left, right] =
            [chord.start_s, chord.end_s].map(|time| graph.rect.x_range().clamp(graph.pos(time as f32, 0.0).x));
        if right - left < 0.5 {
            continue;
        }
        let gap = (0.1 * (right - left)).min(1.0);
        let block = Rect::from_x_y_ranges(left + gap..=right - gap, lane.shrink(5.0).y_range());
        let color = if triad.is_minor { theme::VIOLET } else { theme::GOOD };
        ui.painter().rect_filled(block, 4.0, theme::WELL.lerp_to_gamma(color, 0.22));
        let symbol = triad.symbol();
        if block.width() > 9.0 * symbol.len() as f32 + 2.0 {
            paint_text(
                ui.painter(),
                block.center(),
                Align2::CENTER_CENTER,
                &symbol,
                theme::BODY.strong().colored(color),
            );
            graph.painter.vline(left, graph.rect.y_range(), Stroke::new(1.0, theme::TEXT.gamma_multiply(0.1)));
        }
    }
}
