//! A small CLAP host. Every `process` and `reset` runs under the allocation guard.

use std::ffi::CString;

use assert_no_alloc::assert_no_alloc;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::event_types::{NoteOffEvent, NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags};
use clack_host::events::{EventFlags, Match};
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

use crate::params;
use crate::testing::RATE;

/// The largest block that the host announces. Some tests break that promise.
const ANNOUNCED_BLOCK: u32 = 512;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Stereo,
    Mono,
    MonoToStereo,
    MultiStereo,
    MultiMono,
}

pub(super) fn entry() -> PluginEntry {
    // SAFETY: It is this crate's own entry point.
    unsafe { PluginEntry::load_from_raw(&crate::plugin::identity::clap_entry, c"Aliquot.clap") }.unwrap()
}

/// The main thread's part.
pub(super) struct Host {
    pub instance: PluginInstance<()>,
    pub audio: Audio,
}

/// The audio thread's part.
pub(super) struct Audio {
    processor: Option<StartedPluginAudioProcessor<()>>,
    inputs: usize,
    /// The channels of each output port.
    outputs: Vec<usize>,
    /// Delivered with the next block.
    events: EventBuffer,
    pub block: usize,
    pub tempo: Option<f64>,
}

impl Host {
    pub(super) fn new(layout: Layout, settings: &str) -> Self {
        let (id, configuration, inputs, outputs) = match layout {
            Layout::Stereo => (c"aliquot.plain", 0, 2, vec![2]),
            Layout::Mono => (c"aliquot.plain", 1, 1, vec![1]),
            Layout::MonoToStereo => (c"aliquot.plain", 2, 1, vec![2]),
            Layout::MultiStereo => (c"aliquot.multi", 0, 2, vec![2; 9]),
            Layout::MultiMono => (c"aliquot.multi", 1, 1, [vec![1], vec![2; 8]].concat()),
        };
        let info = HostInfo::new("Tests", "Aliquot", "", "1").unwrap();
        let mut host = Self {
            instance: PluginInstance::new(|_| (), |_| (), &entry(), id, &info).unwrap(),
            audio: Audio { processor: None, inputs, outputs, events: EventBuffer::new(), block: 256, tempo: None },
        };
        let layouts: PluginAudioPortsConfig = host.extension();
        layouts.select(&host.instance.plugin_handle(), ClapId::new(configuration)).unwrap();
        host.activate(RATE);
        host.set_at(0, settings);
        host
    }

    pub(super) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&mut self) -> E {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    /// Deactivates first, if need be.
    pub(super) fn activate(&mut self, rate: f32) {
        self.deactivate();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate.into(),
            min_frames_count: 1,
            max_frames_count: ANNOUNCED_BLOCK,
        };
        self.audio.processor = self.instance.activate(|_, _| (), configuration).unwrap().start_processing().ok();
    }

    fn deactivate(&mut self) {
        if let Some(processor) = self.audio.processor.take() {
            self.instance.deactivate(processor.stop_processing());
        }
    }

    /// Automates settings such as `drive.gain=24`, at this sample of the next block. The plugin reads the text.
    pub(super) fn set_at(&mut self, sample: u32, settings: &str) {
        let extension: PluginParams = self.extension();
        for (id, text) in settings.split_whitespace().map(|setting| setting.split_once('=').unwrap()) {
            let id = self.clap_id(id);
            let value = extension.text_to_value(&self.instance.plugin_handle(), id, &CString::new(text).unwrap());
            self.automate(sample, id, value.unwrap());
        }
    }

    /// Takes the value as CLAP has it: a share of the range, or a step.
    pub(super) fn automate(&mut self, sample: u32, id: ClapId, value: f64) {
        self.audio.events.push(&ParamValueEvent::new(sample, id, Pckn::match_all(), value));
    }

    pub(super) fn shown(&mut self, id: &str) -> String {
        let (extension, id, mut text) = (self.extension::<PluginParams>(), self.clap_id(id), [0; 64]);
        let plugin = self.instance.plugin_handle();
        let value = extension.get_value(&plugin, id).unwrap();
        String::from_utf8(extension.value_to_text(&plugin, id, value, &mut text).unwrap().to_vec()).unwrap()
    }

    pub(super) fn clap_id(&mut self, id: &str) -> ClapId {
        let (extension, index) = (self.extension::<PluginParams>(), params::find(id).unwrap().host_index as u32);
        extension.get_info(&self.instance.plugin_handle(), index, &mut ParamInfoBuffer::new()).unwrap().id
    }

    pub(super) fn play(&mut self, input: &[f32]) -> Vec<Vec<f32>> {
        self.audio.play(input)
    }

    pub(super) fn save(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.extension::<PluginState>().save(&self.instance.plugin_handle(), &mut bytes).unwrap();
        bytes
    }

    /// Whether the plugin accepted it.
    pub(super) fn load(&mut self, bytes: &[u8]) -> bool {
        load(&mut self.instance, bytes)
    }
}

pub(super) fn load(instance: &mut PluginInstance<()>, mut bytes: &[u8]) -> bool {
    let plugin = instance.plugin_handle();
    plugin.get_extension::<PluginState>().unwrap().load(&plugin, &mut bytes).is_ok()
}

impl Drop for Host {
    fn drop(&mut self) {
        self.deactivate();
    }
}

impl Audio {
    pub(super) fn processor(&mut self) -> &mut StartedPluginAudioProcessor<()> {
        self.processor.as_mut().unwrap()
    }

    pub(super) fn reset(&mut self) {
        assert_no_alloc(|| self.processor().reset());
    }

    pub(super) fn press(&mut self, sample: u32, key: u16) {
        self.events.push(&NoteOnEvent::new(sample, Pckn::new(0_u16, 0_u16, key, Match::All), 0.8));
    }

    pub(super) fn release_all(&mut self, sample: u32) {
        self.events.push(&NoteOffEvent::new(sample, Pckn::match_all(), 0.0));
    }

    /// Feeds every input alike, and returns all channels of all ports.
    pub(super) fn play(&mut self, input: &[f32]) -> Vec<Vec<f32>> {
        let mut played = vec![Vec::new(); self.outputs.iter().sum()];
        for block in input.chunks(self.block) {
            played.iter_mut().zip(self.process(block)).for_each(|(all, block)| all.extend(block));
        }
        played
    }

    pub(super) fn process(&mut self, block: &[f32]) -> Vec<Vec<f32>> {
        let mut inputs = vec![block.to_vec(); self.inputs];
        // Hosts hand over buffers that still hold something else.
        let mut outputs: Vec<_> = self.outputs.iter().map(|&channels| vec![vec![9.0; block.len()]; channels]).collect();
        let (mut input_ports, mut output_ports) = (AudioPorts::with_capacity(2, 1), AudioPorts::with_capacity(18, 9));
        let channels = AudioPortBufferType::f32_input_only(inputs.iter_mut().map(InputChannel::variable));
        let input_buffers = input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels }]);
        let mut output_buffers = output_ports.with_output_buffers(outputs.iter_mut().map(|port| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_output_only(port.iter_mut().map(Vec::as_mut_slice)),
        }));
        let (transport, processor) = (self.tempo.map(transport), self.processor.as_mut().unwrap());
        let (events, mut replies) = (self.events.as_input(), OutputEvents::void());
        assert_no_alloc(|| {
            processor.process(&input_buffers, &mut output_buffers, &events, &mut replies, None, transport.as_ref())
        })
        .unwrap();
        self.events.clear();
        outputs.concat()
    }
}

fn transport(tempo: f64) -> TransportEvent {
    TransportEvent {
        header: EventHeader::new_core(0, EventFlags::empty()),
        flags: TransportFlags::HAS_TEMPO,
        tempo,
        tempo_inc: 0.0,
        song_pos_beats: BeatTime::from_int(0),
        song_pos_seconds: SecondsTime::from_int(0),
        loop_start_beats: BeatTime::from_int(0),
        loop_end_beats: BeatTime::from_int(0),
        loop_start_seconds: SecondsTime::from_int(0),
        loop_end_seconds: SecondsTime::from_int(0),
        bar_start: BeatTime::from_int(0),
        bar_number: 0,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}
