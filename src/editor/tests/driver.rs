//! A hand on the mouse and a string to pluck.

use std::path::{Path, PathBuf};

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect, Role, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use tempfile::TempDir;

use super::canvas::Canvas;
use crate::audio_file::write_wav;
use crate::editor::edits::param;
use crate::editor::preferences::Preferences;
use crate::editor::test_stand::{RATE, TestStand};
use crate::editor::{size, theme};
use crate::presets::Library;

const FRAME_SECONDS: f32 = 0.05;

pub(super) struct Driver {
    pub harness: Harness<'static, TestStand>,
    canvas: Canvas,
    /// For files, and for the user's presets and settings.
    folder: TempDir,
}

impl Driver {
    /// On plain Aliquot.
    pub(super) fn new() -> Self {
        Self::on(TestStand::new(false), size::USUAL_SIZE, 1.0)
    }

    pub(super) fn on(mut stand: TestStand, size: Vec2, scale: f32) -> Self {
        let (canvas, folder) = (Canvas::default(), TempDir::new().unwrap());
        stand.app.header.presets.library = Some(Library { folder: folder.path().join("presets") });
        stand.app.instance.preferences = Preferences::in_folder(Some(folder.path()));
        let builder = Harness::builder().with_size(size).with_pixels_per_point(scale).with_step_dt(FRAME_SECONDS);
        let builder = builder.with_context_setup(theme::install).renderer(canvas.clone());
        Self { harness: builder.build_ui_state(|ui, stand| stand.show(ui), stand), canvas, folder }
    }

    pub(super) fn stand(&mut self) -> &mut TestStand {
        self.harness.state_mut()
    }

    pub(super) fn share_preferences_of(&mut self, other: &Self) {
        self.stand().app.instance.preferences = Preferences::in_folder(Some(other.folder.path()));
    }

    pub(super) fn wanted_keys(&self) -> nice_plug_egui::KeyCapture {
        self.harness.state().app.wanted_keys(&self.harness.ctx)
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(super) fn wav(&self, name: &str, samples: &[f32]) -> PathBuf {
        write_wav(&self.path(name), RATE as u32, &[samples]).unwrap();
        self.path(name)
    }

    /// As the host has it.
    pub(super) fn value(&self, id: &str) -> f32 {
        self.harness.state().host.params.values().get(param(id))
    }

    /// As the host's automation would. It takes `ID=VALUE` pairs between spaces.
    pub(super) fn automate(&mut self, settings: &str) {
        self.harness.step();
        let params = &self.stand().host.params;
        let mut values = params.values();
        settings.split_whitespace().for_each(|setting| _ = values.assign(setting).unwrap());
        params.set_values(&values);
        self.harness.run_steps(2);
        self.gestures();
    }

    /// The gestures since the last call, by parameter. None may be open.
    pub(super) fn gestures(&mut self) -> Vec<&'static str> {
        let mut gestures = self.stand().host.gestures.lock().unwrap();
        assert_eq!(gestures.open, [""; 0], "these gestures were left open");
        gestures.ended.sort_unstable();
        std::mem::take(&mut gestures.ended)
    }

    /// With a frame for each piece of it. Returns the output.
    pub(super) fn play(&mut self, input: &[f32]) -> Vec<f32> {
        let mut samples = input.to_vec();
        for piece in samples.chunks_mut((FRAME_SECONDS * RATE) as usize) {
            self.stand().process(piece);
            self.harness.step();
        }
        samples
    }

    /// Until the worker has nothing left to do.
    pub(super) fn settle(&mut self) {
        self.harness.run_steps(2);
        for _ in 0..4 {
            while self.stand().is_working() {
                std::thread::sleep(std::time::Duration::from_millis(2));
            }
            self.harness.step();
        }
    }

    pub(super) fn turn_to(&mut self, page: &str) {
        self.stand().turn_to(page);
        self.settle();
    }

    /// Everything that a screen reader would find.
    pub(super) fn words(&self) -> Vec<String> {
        let nodes =
            self.harness.root().children_recursive().filter(|node| node.accesskit_node().role() != Role::TextRun);
        nodes.filter_map(|node| node.accesskit_node().label().or(node.value())).collect()
    }

    pub(super) fn shows(&self, text: &str) -> bool {
        self.words().iter().any(|words| words.contains(text))
    }

    #[track_caller]
    pub(super) fn expect(&self, text: &str) {
        assert!(self.shows(text), "{text:?} is not among {:?}", self.words());
    }

    /// Of the control with this name, or else of the text.
    #[track_caller]
    pub(super) fn rect(&self, name: &str) -> Rect {
        let found =
            self.harness.query_all_by_label(name).max_by_key(|node| node.accesskit_node().role() != Role::Label);
        found.unwrap_or_else(|| panic!("{name:?} is not among {:?}", self.words())).rect()
    }

    pub(super) fn button(&mut self, pos: Pos2, pressed: bool) {
        self.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }

    /// Long enough after the last not to make a double-click with it.
    fn reach(&mut self, pos: Pos2) {
        let time = self.harness.ctx.input(|input| input.time);
        self.harness.input_mut().time = Some(time + 1.0);
        self.harness.hover_at(pos);
        self.harness.step();
        self.harness.input_mut().time = None;
    }

    #[track_caller]
    pub(super) fn click(&mut self, name: &str) {
        self.click_at(self.rect(name).center(), 1);
    }

    pub(super) fn click_at(&mut self, pos: Pos2, times: usize) {
        self.reach(pos);
        [true, false].repeat(times).into_iter().for_each(|pressed| self.button(pos, pressed));
        self.react();
    }

    /// The file dialog waits for the worker at every step.
    fn react(&mut self) {
        let was_asking = self.stand().app.instance.files.asked().is_some();
        self.harness.run_steps(3);
        if was_asking || self.stand().app.instance.files.asked().is_some() {
            self.settle();
        }
    }

    /// Leaves the button down.
    pub(super) fn hold_and_move(&mut self, from: Pos2, to: Pos2) {
        self.reach(from);
        self.button(from, true);
        (1..=4).for_each(|step| self.harness.hover_at(from.lerp(to, step as f32 / 4.0)));
        self.harness.step();
    }

    pub(super) fn drag(&mut self, from: Pos2, to: Pos2) {
        self.hold_and_move(from, to);
        self.button(to, false);
        self.harness.run_steps(2);
    }

    pub(super) fn wheel(&mut self, pos: Pos2, notches: i32) {
        self.reach(pos);
        for _ in 0..notches.abs() {
            let (unit, delta) = (MouseWheelUnit::Line, Vec2::Y * notches.signum() as f32);
            let (phase, source) = (egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
            self.harness.event(Event::MouseWheel { unit, delta, modifiers: Modifiers::NONE, phase, source });
        }
        self.harness.step();
        self.reach(pos);
    }

    /// Into the field that has the focus, and then Enter.
    pub(super) fn enter(&mut self, text: &str) {
        self.harness.event(Event::Text(text.to_owned()));
        self.harness.key_press(Key::Enter);
        self.react();
    }

    pub(super) fn type_value(&mut self, control: &str, text: &str) {
        self.click(&format!("{control} value"));
        self.enter(text);
    }

    /// Presses a button that asks for a file, and answers.
    pub(super) fn choose_file(&mut self, button: &str, path: &Path) {
        self.click(button);
        self.enter(&path.display().to_string());
        self.settle();
    }

    pub(super) fn save_picture(&self, path: &Path) {
        self.canvas.save(&self.harness.ctx, self.harness.output(), path);
    }
}
