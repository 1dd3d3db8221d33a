//! One channel of a model at its own rate: on our kernels where they know its shape, and otherwise on nam-rs.

mod activation;
mod general;
mod lstm;
mod plan;
mod wavenet;

use fearless_simd::Level;
use nam_rs::{ModelConfig, NamModel};

use general::General;
use lstm::Lstm;
use plan::Plan;
use wavenet::WaveNet;

/// An LSTM never quite forgets. The reference player gives it this long to settle.
const SETTLING_SECONDS: f32 = 0.5;

pub(super) fn has_kernel(model: &NamModel) -> bool {
    match &model.config {
        ModelConfig::WaveNet(config) => Plan::suits(config),
        ModelConfig::Lstm(_) => true,
        ModelConfig::Slimmable(_) => false,
    }
}

pub(crate) struct Network {
    kernel: Kernel,
    /// After so many samples, what came before them no longer matters.
    pub(super) memory: usize,
    /// What silence comes out as.
    pub(super) resting_output: f32,
}

enum Kernel {
    WaveNet(WaveNet),
    Lstm(Lstm),
    General(General),
}

impl Network {
    /// As after a long silence. The model must have passed the `limits`.
    pub(crate) fn at_rest(model: &NamModel, rate: u32, simd: Level) -> Self {
        Self::at_rest_like(None, model, rate, simd)
    }

    /// Where it can, it copies the state of `twin`, a network of the same model at rest, and so need not play silence.
    pub(super) fn at_rest_like(twin: Option<&Self>, model: &NamModel, rate: u32, simd: Level) -> Self {
        let settling = (SETTLING_SECONDS * rate as f32) as usize;
        let (kernel, memory) = match &model.config {
            ModelConfig::WaveNet(config) if Plan::suits(config) => {
                let plan = Plan::new(config, &model.weights);
                let memory = plan.reach + 1;
                (Kernel::WaveNet(WaveNet::new(plan, simd)), memory)
            }
            ModelConfig::Lstm(config) => (Kernel::Lstm(Lstm::new(config, &model.weights, simd)), settling),
            _ => {
                let general = General::new(model);
                let memory = general.memory().unwrap_or(settling);
                (Kernel::General(general), memory)
            }
        };
        let (mut network, mut awakening) = (Self { kernel, memory, resting_output: 0.0 }, Vec::new());
        if let Some(twin) = twin.filter(|twin| twin.is_on_kernel()) {
            network.take_state(twin);
            network.resting_output = twin.resting_output;
        } else {
            awakening.resize(memory, 0.0);
            network.process(&mut awakening);
            network.resting_output = awakening[memory - 1];
        }
        match &mut network.kernel {
            Kernel::WaveNet(wavenet) => wavenet.note_rest(),
            Kernel::Lstm(lstm) => lstm.note_rest(),
            Kernel::General(general) => general.note_rest(&awakening),
        }
        network
    }

    pub(crate) fn process(&mut self, samples: &mut [f32]) {
        match &mut self.kernel {
            Kernel::WaveNet(wavenet) => wavenet.process(samples),
            Kernel::Lstm(lstm) => lstm.process(samples),
            Kernel::General(general) => general.process(samples),
        }
    }

    pub(super) fn return_to_rest(&mut self) {
        match &mut self.kernel {
            Kernel::WaveNet(wavenet) => wavenet.return_to_rest(),
            Kernel::Lstm(lstm) => lstm.return_to_rest(),
            Kernel::General(general) => general.return_to_rest(),
        }
    }

    /// nam-rs keeps its state to itself, so it can neither `take_state` nor be at rest at once.
    pub(super) fn is_on_kernel(&self) -> bool {
        !matches!(self.kernel, Kernel::General(_))
    }

    /// Goes on as if it had heard what `twin` has.
    pub(super) fn take_state(&mut self, twin: &Self) {
        match (&mut self.kernel, &twin.kernel) {
            (Kernel::WaveNet(wavenet), Kernel::WaveNet(twin)) => wavenet.take_state(twin),
            (Kernel::Lstm(lstm), Kernel::Lstm(twin)) => lstm.take_state(twin),
            _ => {}
        }
    }
}
