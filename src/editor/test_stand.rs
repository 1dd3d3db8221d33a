//! The editor, a running engine and a host that writes down what it is told, for the tests and the benchmark.

use std::sync::{Arc, Mutex};

use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};

use super::app::App;
use super::preferences::Preferences;
use crate::dsp::stage::{Clock, Format};
use crate::engine::{self, Engine, Outputs, Parcel, Receiver};
use crate::params;
use crate::state::HostParams;

pub(crate) const RATE: f32 = 48_000.0;

/// The parameters' IDs, as their gestures begin and end.
#[derive(Default)]
pub(super) struct Gestures {
    pub open: Vec<&'static str>,
    pub ended: Vec<&'static str>,
}

/// It panics at any call that is out of order.
pub(super) struct Host {
    pub params: Arc<HostParams>,
    pub gestures: Mutex<Gestures>,
}

impl Host {
    fn id(&self, pointer: ParamPtr) -> &'static str {
        &params::all().iter().find(|param| self.params.get(param).as_ptr() == pointer).expect("it is one of ours").id
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        let (id, mut gestures) = (self.id(pointer), self.gestures.lock().unwrap());
        assert!(!gestures.open.contains(&id), "{id} was begun twice");
        gestures.open.push(id);
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, normalized: f32) {
        let id = self.id(pointer);
        assert!(self.gestures.lock().unwrap().open.contains(&id), "{id} was set outside a gesture");
        // SAFETY: `id` has found that the pointer leads into `self.params`, which is alive.
        unsafe { pointer._internal_set_normalized_value(normalized) };
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        let (id, mut gestures) = (self.id(pointer), self.gestures.lock().unwrap());
        let place = gestures.open.iter().position(|open| *open == id).expect("only a begun gesture can end");
        gestures.open.remove(place);
        gestures.ended.push(id);
    }

    fn get_state(&self) -> PluginState {
        panic!("the editor has no need of the whole state")
    }

    fn set_state(&self, _: PluginState) {
        panic!("this would deserialise on the audio thread")
    }

    fn request_restart(&self) {
        panic!("nothing in the editor needs a restart")
    }
}

pub(crate) struct TestStand {
    pub(super) app: App,
    pub(super) host: Arc<Host>,
    pub(super) engine: Engine,
    mailboxes: [Receiver<Parcel>; 3],
}

impl TestStand {
    pub(crate) fn new(has_aux: bool) -> Self {
        let (params, (mut taps, reader)) = (Arc::new(HostParams::default()), engine::taps());
        let outputs = if has_aux { Outputs::Aux } else { Outputs::MainOnly };
        let mut engine = Engine::new(Format::new(RATE, 1), outputs, &params.values().settings());
        (taps.is_watched, taps.live_auxes) = (true, std::array::from_fn(|_| has_aux));
        engine.taps = Some(Box::new(taps));
        let mailboxes = params.stored.connect(Format::new(RATE, 1));
        let (mut app, host) =
            (App::new(Arc::clone(&params), reader, has_aux), Host { params, gestures: Mutex::default() });
        let host = Arc::new(host);
        app.instance.preferences = Preferences::in_folder(None);
        app.open(GuiContext::new(host.clone()));
        Self { app, host, engine, mailboxes }
    }

    /// Runs audio through the engine, in place.
    pub(crate) fn process(&mut self, samples: &mut [f32]) {
        self.engine.configure(&self.host.params.values().settings());
        self.mailboxes.iter_mut().filter_map(Receiver::receive).for_each(|parcel| self.engine.swap(parcel));
        self.engine.process(&mut [samples], Clock::default(), &mut |_| {});
    }

    pub(crate) fn show(&mut self, ui: &mut egui::Ui) {
        self.app.show(ui);
    }

    pub(crate) fn is_working(&self) -> bool {
        self.app.instance.worker.is_busy()
    }

    /// Every stage and page, by the name that `turn_to` takes.
    pub(crate) fn pages() -> Vec<&'static str> {
        let stages = engine::StageId::ALL.map(engine::StageId::id).into_iter();
        let pages = super::tone::PAGES.map(|page| page.1).into_iter().chain(super::acoustics::PAGES.map(|page| page.1));
        stages.chain(pages).chain(["Harmony", "motion"]).collect()
    }

    pub(crate) fn turn_to(&mut self, name: &str) {
        use super::header::View;
        let app = &mut self.app;
        app.play.is_motion_open = name == "motion";
        app.view = if app.play.is_motion_open { View::Play } else { View::Harmony };
        if let Some(stage) = engine::StageId::ALL.into_iter().find(|stage| stage.id() == name) {
            (app.view, app.play.open) = (View::Play, stage);
        } else if let Some((page, ..)) = super::tone::PAGES.into_iter().find(|page| page.1 == name) {
            (app.view, app.tone.page) = (View::Tone, page);
        } else if let Some((page, ..)) = super::acoustics::PAGES.into_iter().find(|page| page.1 == name) {
            (app.view, app.acoustics.page) = (View::Acoustics, page);
        }
    }

    /// The next frames start the work.
    pub(crate) fn load_examples(&mut self) {
        for sources in [&mut self.app.tone.sources, &mut self.app.harmony.sources, &mut self.app.acoustics.sources] {
            sources.chosen = Some(super::recording::Source::Example);
        }
    }

    /// A context with the editor's fonts, and the window's usual size.
    #[cfg(feature = "benchmarks")]
    pub(crate) fn context() -> (egui::Context, egui::Vec2) {
        let context = egui::Context::default();
        super::theme::install(&context);
        (context, super::size::USUAL_SIZE)
    }
}
