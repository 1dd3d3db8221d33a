//! The VST3 and CLAP plugins.

mod guard;
mod identity;
mod processor;
mod remote_controls;
#[cfg(any(test, feature = "standalone"))]
mod standalone;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use nice_plug::plugin::PluginState;
use nice_plug::prelude::*;
#[cfg(feature = "standalone")]
pub use standalone::application::run_standalone;

use crate::dsp::stage::Format;
use crate::editor;
use crate::engine::{self, Outputs, Taps};
use crate::state::{HostParams, repair_params};
use guard::Guard;
use processor::Processor;

/// Aliquot Multi has the aux outputs. Otherwise the two are the same.
pub(crate) struct Aliquot<const MULTI: bool> {
    params: Arc<HostParams>,
    editor: editor::Handle,
    /// From the first activation on. It holds the taps from then.
    processor: Option<Box<Processor>>,
    taps: Option<Box<Taps>>,
    is_mono_to_stereo: bool,
    guard: Guard,
}

impl<const MULTI: bool> Default for Aliquot<MULTI> {
    fn default() -> Self {
        #[cfg(feature = "standalone")]
        let params = standalone::application::take_prepared_params().unwrap_or_default();
        #[cfg(not(feature = "standalone"))]
        let params = Arc::new(HostParams::default());
        let (taps, tap_reader) = engine::taps();
        Self {
            editor: editor::Handle::new(Arc::clone(&params), tap_reader, MULTI),
            params,
            processor: None,
            taps: Some(Box::new(taps)),
            is_mono_to_stereo: false,
            guard: Guard::default(),
        }
    }
}

impl<const MULTI: bool> Plugin for Aliquot<MULTI> {
    const NAME: &'static str = if MULTI { "Aliquot Multi" } else { "Aliquot" };
    const VENDOR: &'static str = "Aliquot";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        if MULTI { identity::MULTI_LAYOUTS } else { identity::PLAIN_LAYOUTS };
    // Asking for controllers too would add 2,080 parameters to the VST3 plugin, which stalls hosts.
    const MIDI_INPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    // Beyond so many in one block, the framework allocates. A host may send several points for every parameter.
    const INPUT_EVENT_CAPACITY: usize = 4096;

    type Editor = editor::Window;
    type SysExMessage = ();
    // The framework's worker is shared by all instances, so long work has threads of its own.
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.params.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        self.editor.window()
    }

    fn filter_state(state: &mut PluginState) {
        repair_params(state);
    }

    fn activate(&mut self, layout: &AudioIOLayout, config: &BufferConfig, _: &mut impl ActivateContext<Self>) -> bool {
        let [inputs, outputs] =
            [layout.main_input_channels, layout.main_output_channels].map(|count| count.map_or(0, NonZeroU32::get));
        self.is_mono_to_stereo = inputs < outputs;
        let format = Format::new(config.sample_rate, outputs as usize);
        let taps = self.taps.take().or_else(|| self.processor.take()?.engine.taps.take());
        self.guard = Guard::default();
        self.processor = self.guard.attempt(|| {
            let outputs = if MULTI { Outputs::Aux } else { Outputs::MainOnly };
            let mut processor = Box::new(Processor::new(format, outputs, &self.params));
            processor.engine.taps = taps;
            processor.engine.reset();
            processor
        });
        true
    }

    fn reset(&mut self) {
        if let Some(processor) = &mut self.processor {
            self.guard.attempt(|| processor.engine.reset());
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (length, main, mut tail) = (buffer.samples(), buffer.as_slice(), 0);
        if let (true, [left, right]) = (self.is_mono_to_stereo, &mut *main) {
            right.iter_mut().zip(left.iter()).for_each(|(right, left)| *right = *left);
        }
        if let Some(processor) = &mut self.processor {
            self.guard.play(main, aux.outputs, |main, aux| {
                processor.catch_up(&self.params);
                processor.tell_taps(self.editor.is_open(), aux);
                processor.play(main, aux, length, &self.params, context);
                tail = processor.tail_samples();
            });
        }
        self.editor.set_audio_failed(self.guard.has_tripped());
        ProcessStatus::Tail(tail)
    }
}
