//! Files that are dragged onto the window. Only the patched framework passes them on.

use std::path::{Path, PathBuf};

use egui::{Align2, Area, Id, Order, Rect, StrokeKind, Ui};

use super::file_dialog::FileRequest;
use super::instance::Instance;
use super::sound::Origin;
use super::theme;
use super::widgets::{Cut, GAP, label};
use crate::audio_file::FORMATS;
use crate::presets;

/// `uses` are the open view's, and a drop answers one as its dialog would. Where several take the file, each gets a
/// part of the window.
pub(super) fn show(ui: &Ui, rect: Rect, instance: &mut Instance, uses: &[FileRequest]) {
    let (hovered, dropped, pointer) = ui.input(|input| {
        let hovered: Vec<PathBuf> = input.raw.hovered_files.iter().filter_map(|file| file.path.clone()).collect();
        let dropped: Vec<PathBuf> = input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect();
        (hovered, dropped, input.pointer.latest_pos().unwrap_or(rect.center()))
    });
    let paths = if dropped.is_empty() { &hovered } else { &dropped };
    let Some(path) = paths.first() else { return };
    let uses: Vec<FileRequest> = match instance.files.asked() {
        Some(request) => [request].into_iter().filter(|request| request.takes(path)).collect(),
        None => uses.iter().copied().filter(|request| request.takes(path)).collect(),
    };
    let aimed = (((pointer.x - rect.left()) / rect.width() * uses.len() as f32) as usize).min(uses.len().max(1) - 1);
    let name = path.file_name().unwrap_or_default().display();
    let refusal = match paths.len() {
        1 if is_preset(path) || !uses.is_empty() => None,
        1 => Some(format!("“{name}” is of no use here. Drop a preset, a capture in Play, or a {FORMATS} file.")),
        _ => Some("Drop one file at a time.".to_owned()),
    };
    if dropped.is_empty() {
        match &refusal {
            Some(refusal) => cover(ui, rect, &[refusal], None),
            None if is_preset(path) => cover(ui, rect, &["Load this preset"], Some(0)),
            None => cover(ui, rect, &uses.iter().map(|request| request.title).collect::<Vec<_>>(), Some(aimed)),
        }
    } else if let Some(refusal) = refusal {
        instance.complain(refusal);
    } else if is_preset(path) {
        match presets::load(path) {
            Ok(preset) => instance.load_preset(preset, Origin::Dropped),
            Err(problem) => instance.complain(problem),
        }
    } else {
        instance.files.choose(uses[aimed], path.clone());
        instance.files.remember_folder(&mut instance.preferences);
    }
}

fn is_preset(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(presets::EXTENSION))
}

fn cover(ui: &Ui, rect: Rect, texts: &[&str], aimed: Option<usize>) {
    let area = Area::new(Id::unique("drop")).order(Order::Tooltip).fixed_pos(rect.min).default_size(rect.size());
    area.fade_in(false).interactable(false).show(ui.ctx(), |ui| {
        ui.set_min_size(rect.size());
        ui.painter().rect_filled(rect, 0.0, theme::BACKDROP.gamma_multiply(0.94));
        for (index, text) in texts.iter().enumerate() {
            let zone = rect.shrink(GAP).cell(index, texts.len(), 1, GAP);
            let color = if aimed == Some(index) { theme::BRAND } else { theme::FAINT };
            ui.painter().rect(zone, 10.0, color.gamma_multiply(0.08), (2.0, color), StrokeKind::Inside);
            label(ui, zone.shrink(40.0), Align2::CENTER_CENTER, text, theme::TITLE.colored(color));
        }
    });
}
