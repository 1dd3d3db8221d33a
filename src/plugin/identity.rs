//! What hosts know the two plugins by. None of it may ever change.

use nice_plug::prelude::*;

use super::Aliquot;
use crate::partials::AUX_BUSES;

const fn layout(name: &'static str, inputs: u32, outputs: u32, has_aux: bool) -> AudioIOLayout {
    const AUX_PORTS: [NonZeroU32; AUX_BUSES] = [new_nonzero_u32(2); AUX_BUSES];
    const AUX_NAMES: [&str; AUX_BUSES] = ["Aux 1", "Aux 2", "Aux 3", "Aux 4", "Aux 5", "Aux 6", "Aux 7", "Aux 8"];
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(inputs),
        main_output_channels: NonZeroU32::new(outputs),
        aux_input_ports: &[],
        aux_output_ports: if has_aux { &AUX_PORTS } else { &[] },
        names: PortNames {
            layout: Some(name),
            // The framework would give this name to the main output too, and JACK refuses two ports of one name.
            main_input: None,
            main_output: Some("Main"),
            aux_inputs: &[],
            aux_outputs: if has_aux { &AUX_NAMES } else { &[] },
        },
    }
}

pub(super) const MULTI_LAYOUTS: &[AudioIOLayout] = &[layout("Stereo", 2, 2, true), layout("Mono", 1, 1, true)];
pub(super) const PLAIN_LAYOUTS: &[AudioIOLayout] =
    &[layout("Stereo", 2, 2, false), layout("Mono", 1, 1, false), layout("Mono to stereo", 1, 2, false)];

impl<const MULTI: bool> ClapPlugin for Aliquot<MULTI> {
    const CLAP_ID: &'static str = if MULTI { "aliquot.multi" } else { "aliquot.plain" };
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::MultiEffects, ClapFeature::Stereo, ClapFeature::Mono];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        super::remote_controls::declare(&self.params, context);
    }
}

impl<const MULTI: bool> Vst3Plugin for Aliquot<MULTI> {
    const VST3_CLASS_ID: [u8; 16] = if MULTI { *b"AliquotPartMulti" } else { *b"AliquotPartPlain" };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Distortion, Vst3SubCategory::PitchShift];
}

// Multi comes first, because some hosts open only a bundle's first plugin.
nice_export_clap!(Aliquot<true>, Aliquot<false>);
nice_export_vst3!(Aliquot<true>, Aliquot<false>);
