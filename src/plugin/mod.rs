//! The VST3 and CLAP plugins.

mod identity;
mod processor;
mod remote_controls;
#[cfg(feature = "standalone")]
mod standalone;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use nice_plug::plugin::PluginState;
use nice_plug::prelude::*;
#[cfg(feature = "standalone")]
pub use standalone::run_standalone;

use crate::dsp::stage::{Clock, Format};
use crate::editor;
use crate::engine::{self, Outputs, Taps};
use crate::partials::KeyEvent;
use crate::state::{HostParams, repair_params};
use processor::Processor;

/// Aliquot Multi has the aux outputs. Otherwise the two are the same.
pub(crate) struct Aliquot<const MULTI: bool> {
    params: Arc<HostParams>,
    editor: editor::Handle,
    /// From the first activation on. It holds the taps from then.
    processor: Option<Box<Processor>>,
    taps: Option<Box<Taps>>,
    is_mono_to_stereo: bool,
}

impl<const MULTI: bool> Default for Aliquot<MULTI> {
    fn default() -> Self {
        let (params, (taps, tap_reader)) = (Arc::new(HostParams::default()), engine::taps());
        Self {
            editor: editor::Handle::new(Arc::clone(&params), tap_reader, MULTI),
            params,
            processor: None,
            taps: Some(Box::new(taps)),
            is_mono_to_stereo: false,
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

    type Editor = editor::Window;
    type SysExMessage = ();
    // The framework's worker is shared by all instances, and dies if one is removed with tasks queued.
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
        let mut processor = Processor::new(format, if MULTI { Outputs::Aux } else { Outputs::MainOnly }, &self.params);
        processor.engine.taps = taps;
        processor.engine.reset();
        self.processor = Some(Box::new(processor));
        true
    }

    fn reset(&mut self) {
        if let Some(processor) = &mut self.processor {
            processor.engine.reset();
        }
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(processor) = &mut self.processor else { return ProcessStatus::Normal };
        processor.catch_up(&self.params);
        if let Some(taps) = &mut processor.engine.taps {
            taps.is_watched = self.editor.is_open();
            for (is_live, bus) in taps.live_auxes.iter_mut().zip(aux.outputs.iter_mut()) {
                *is_live = bus.as_slice().iter().any(|channel| !channel.is_empty());
            }
        }
        let (length, main) = (buffer.samples(), buffer.as_slice());
        if let (true, [left, right]) = (self.is_mono_to_stereo, &mut *main) {
            right.iter_mut().zip(left.iter()).for_each(|(right, left)| *right = *left);
        }
        let transport = context.transport();
        let clock = Clock::new(transport.tempo, transport.pos_beats().filter(|_| transport.playing));
        let mut start = 0;
        while let Some(event) = context.next_event() {
            if let Some(key_event) = key_event(event) {
                let end = (event.timing() as usize).clamp(start, length);
                processor.run(main, aux.outputs, start..end, clock);
                processor.engine.handle_key(key_event);
                start = end;
            }
        }
        processor.run(main, aux.outputs, start..length, clock);
        ProcessStatus::Tail(processor.tail_samples())
    }
}

fn key_event(event: NoteEvent<()>) -> Option<KeyEvent> {
    match event {
        NoteEvent::NoteOn { key, .. } => key.number().map(KeyEvent::Down),
        NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
            Some(key.number().map_or(KeyEvent::AllUp, KeyEvent::Up))
        }
        _ => None,
    }
}
