//! The CLAP side of the framework patch. `cargo test` cannot reach it, because it builds the unpatched framework.

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use clack_extensions::tail::{PluginTail, TailLength};
use clack_host::prelude::*;

const SAMPLES: usize = 64;

/// Gives Aliquot Multi only its main port. The plugin turns a NaN into silence, which shows that it ran.
pub fn plays_without_its_aux_ports(bundle: &Path) -> Result<()> {
    // SAFETY: It is our own plugin, which was built a moment ago.
    let entry = unsafe { PluginEntry::load(bundle) }?;
    let host = HostInfo::new("xtask", "Aliquot", "", "1")?;
    let mut instance = PluginInstance::<()>::new(|_| (), |_| (), &entry, c"aliquot.multi", &host)?;
    let configuration =
        PluginAudioConfiguration { sample_rate: 48_000.0, min_frames_count: 1, max_frames_count: SAMPLES as u32 };
    let mut processor =
        instance.activate(|_, _| (), configuration)?.start_processing().map_err(|error| anyhow!("{error}"))?;

    let tail: PluginTail = instance.plugin_handle().get_extension().context("the CLAP plugin has no tail")?;
    let first_tail = tail.get(&processor.plugin_handle());
    let (mut input, mut output) = ([[f32::NAN; SAMPLES], [0.5; SAMPLES]], [[1.0; SAMPLES]; 2]);
    let (mut input_ports, mut output_ports) = (AudioPorts::with_capacity(2, 1), AudioPorts::with_capacity(2, 1));
    let inputs = AudioPortBufferType::f32_input_only(input.iter_mut().map(InputChannel::variable));
    let outputs = AudioPortBufferType::f32_output_only(output.iter_mut().map(|channel| channel.as_mut_slice()));
    processor.process(
        &input_ports.with_input_buffers([AudioPortBuffer { latency: 0, channels: inputs }]),
        &mut output_ports.with_output_buffers([AudioPortBuffer { latency: 0, channels: outputs }]),
        &InputEvents::empty(),
        &mut OutputEvents::void(),
        None,
        None,
    )?;
    instance.deactivate(processor.stop_processing());
    ensure!(output == [[0.0; SAMPLES], [0.5; SAMPLES]], "the CLAP plugin did not run without its aux ports");
    ensure!(first_tail == TailLength::Infinite, "the CLAP plugin denied having a tail before it had run");
    println!("The CLAP plugin plays without its aux ports.");
    Ok(())
}
