//! The partial lab: the note as one channel for each partial.

mod controls;
mod pictures;
mod split;

use std::path::PathBuf;
use std::sync::Arc;

use controls::{Rebuild, Strip};
use egui::{Align2, Rect, Ui, vec2};
use split::{Changes, Split};

use super::measurement::Measured;
use crate::analysis::tone::lab::{Family, Prototype};
use crate::editor::file_dialog::{FileRequest, Goal};
use crate::editor::instance::Instance;
use crate::editor::widgets::{Button, Cut, Icon, ROW, label, pick};
use crate::editor::worker::Task;
use crate::editor::{recording, theme};

const EXPORT: FileRequest =
    FileRequest { title: "Export the channels to a new folder", goal: Goal::MakeFolder("channels") };
const FAMILIES: [(&str, Family); 2] = [("Steep", Family::Emqf), ("Gentle", Family::Butterworth)];

#[derive(Default)]
pub(super) struct LabPage {
    /// What the latest split was started from.
    started: Option<(Arc<Measured>, Family)>,
    splitting: Task<Split>,
    split: Option<Arc<Split>>,
    family: Family,
    /// By channel.
    strips: Vec<Strip>,
    rebuild: Rebuild,
    chosen: usize,
    rendering: Task<Vec<f32>>,
    exporting: Task<PathBuf>,
}

impl LabPage {
    pub(super) fn update(&mut self, instance: &mut Instance, measured: Option<&Arc<Measured>>) {
        if let Some(((before, _), now)) = self.started.as_ref().zip(measured)
            && !Arc::ptr_eq(before, now)
        {
            // Edits outlast a new measurement of the same recording.
            if !Arc::ptr_eq(&before.recording, &now.recording) {
                (self.strips, self.rebuild) = Default::default();
            }
            (self.started, self.splitting, self.split) = Default::default();
        }
        if let Some(split) = self.splitting.finished() {
            self.chosen = if self.strips.is_empty() { 1 } else { self.chosen }.min(split.channels.len() - 1);
            self.strips.resize(split.channels.len(), Strip::default());
            self.split = Some(Arc::new(split));
        }
        if let Some(clip) = self.rendering.finished() {
            instance.live.taps.audition(clip);
        }
        if let Some((folder, (split, changes))) =
            instance.files.answer(EXPORT).and_then(|folder| Some((folder, self.edited()?)))
        {
            self.exporting.start(&mut instance.worker, "Exporting", move |progress| {
                split.export(&changes, &folder, progress).map(|()| folder)
            });
        }
        if let Some(folder) = self.exporting.finished() {
            instance.announce(recording::saved(&folder));
        }
    }

    fn edited(&self) -> Option<(Arc<Split>, Changes)> {
        let resynthesis = self.rebuild.resynthesis(self.started.as_ref()?.0.tone.model);
        Some((self.split.clone()?, Changes { edits: self.strips.iter().map(Strip::edit).collect(), resynthesis }))
    }

    pub(super) fn show(&mut self, ui: &mut Ui, mut rect: Rect, instance: &mut Instance, measured: &Arc<Measured>) {
        if self.started.as_ref().is_none_or(|(_, family)| *family != self.family) {
            let (measured, prototype) = (Arc::clone(measured), Prototype { family: self.family, order: None });
            self.started = Some((Arc::clone(&measured), self.family));
            self.splitting
                .start(&mut instance.worker, "Splitting", move |progress| Split::new(&measured, prototype, progress));
        }
        let Some((split, changes)) = self.edited() else {
            let place = Rect::from_center_size(rect.center(), vec2(320.0, 32.0));
            if !self.splitting.show(ui, place)
                && Button::new("Split the note", "Makes a channel of each partial.").show(ui, place)
            {
                self.started = None;
            }
            return;
        };
        let mut column = rect.cut_right(270.0);
        self.show_actions(ui, rect.cut_bottom(ROW + 4.0), instance, &split, &changes);
        rect.max.x -= 4.0;
        pictures::channels(ui, rect.cut_top(0.46 * rect.height()), &split, &changes.edits, &mut self.chosen);
        let channel = &split.channels[self.chosen];
        pictures::envelope(ui, rect, &split, channel);

        let mut title = column.cut_top(ROW);
        if Button::new("To all", "Gives every channel this one's edits.").show(ui, title.cut_right(64.0)) {
            self.strips = vec![self.strips[self.chosen]; self.strips.len()];
        }
        label(ui, title, Align2::LEFT_CENTER, &pictures::name(channel), theme::TITLE);
        self.strips[self.chosen].show(ui, &mut column, self.rebuild.is_on && !channel.is_outer);
        ui.painter().hline(column.x_range(), column.cut_top(4.0).top(), theme::EDGE);
        label(ui, column.cut_top(22.0), Align2::LEFT_CENTER, "The whole note", theme::TITLE);
        self.rebuild.show(ui, &mut column, measured.tone.model);
        let mut row = column.cut_top(ROW);
        label(ui, row.cut_left(80.0), Align2::LEFT_CENTER, "Crossovers", theme::CAPTION);
        let help = "Steep ones are elliptic and leak least; gentle ones are Butterworth and ring least.";
        pick(ui, row, "Crossovers", help, &FAMILIES, &mut self.family);
        if Button::new("Undo all edits", "Goes back to the recording.").show(ui, column.cut_bottom(ROW + 4.0)) {
            self.strips.fill(Strip::default());
            self.rebuild = Rebuild::default();
        }
    }

    fn show_actions(
        &mut self,
        ui: &mut Ui,
        mut row: Rect,
        instance: &mut Instance,
        split: &Arc<Split>,
        changes: &Changes,
    ) {
        let is_playing = instance.live.taps.audition_samples_left() > 0;
        let listeners = [
            ("Channel", "Plays this channel through the plugin's output, raised if it is faint.", Some(self.chosen)),
            ("Sum", "Plays all channels together through the plugin's output.", None),
        ];
        for (text, help, only) in listeners {
            if !Button::new(text, help).icon(Icon::Play).show(ui, row.cut_left(88.0)) {
                continue;
            }
            if instance.live.is_running {
                let (split, changes, rate) = (Arc::clone(split), changes.clone(), instance.live.rate());
                self.rendering.start(&mut instance.worker, "Rendering", move |progress| {
                    split.clip(&changes, only, rate, progress)
                });
            } else {
                self.rendering.fail("the host is running no audio; start it, and monitor this track");
            }
        }
        let stop = Button::new("", "Stops the sound.").named("Stop listening").icon(Icon::Stop);
        if stop.enabled(is_playing).show(ui, row.cut_left(32.0)) {
            instance.live.taps.audition(Vec::new());
        }
        if Button::new("Export…", "Writes every channel and their sum, as edited, as WAV files.")
            .show(ui, row.cut_left(80.0))
        {
            self.rendering.clear();
            instance.files.ask(EXPORT);
        }
        let _ = self.splitting.show(ui, row) || self.rendering.show(ui, row) || self.exporting.show(ui, row);
    }
}
