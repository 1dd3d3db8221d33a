//! What a model must be before anything is built from it. nam-rs checks the number of weights and the names of things,
//! but takes sizes on trust: a wrong one would exhaust the memory, or panic in the middle of a song.
//!
//! The limits count work and never time it, so a project that opens on one machine opens on all.

use nam_rs::{Error, LstmConfig, ModelConfig, NamModel, WaveNetConfig};
use serde_json::json;

use super::network::has_kernel;
use super::{CaptureError, Description, one_line};

const RATES: std::ops::RangeInclusive<u32> = 8_000..=192_000;

/// Trained weights stay below about 100.
const LARGEST_WEIGHT: f32 = 1e6;

const MOST_LAYERS: usize = 128;
const MOST_CHANNELS: usize = 128;
/// The samples that a WaveNet looks back over.
const LONGEST_REACH: usize = 65_536;

/// What our kernels keep up with at 48 kHz. Each weight is one multiplication a sample.
pub(super) const MOST_WEIGHTS: usize = 150_000;
/// Of all channels of all layers.
const MOST_PAST_SAMPLES: usize = 1_000_000;

/// nam-rs is many times slower and always plays both sides of a stereo track, so each side has to fit in well under half
/// of a sample's time. It pays for each layer and each channel however few their weights, and copies all of its past for
/// each block.
pub(super) const NAM_RS_WEIGHTS: usize = 8_000;
const NAM_RS_LAYERS: usize = 40;
const NAM_RS_CHANNELS: usize = 256;
const NAM_RS_PAST_SAMPLES: usize = 50_000;
/// nam-rs plays an LSTM sample by sample, so a unit counts as this many channels.
const LSTM_UNIT_CHANNELS: usize = 8;

#[derive(Default)]
struct Size {
    weights: usize,
    layers: usize,
    /// Of all layers together.
    channels: usize,
    reach: usize,
    past_samples: usize,
}

/// The config must have passed [`super::raw_config::check`].
pub(super) fn checked_model(description: &Description, weights: Vec<f32>) -> Result<NamModel, CaptureError> {
    let Description { architecture, config, rate, .. } = description;
    if !["WaveNet", "LSTM"].contains(&&**architecture) {
        return Err(CaptureError::Unsupported(format!("the architecture {:?}", one_line(architecture))));
    }
    if !RATES.contains(rate) {
        return Err(CaptureError::Rate(f64::from(*rate)));
    }
    let shape = json!({"version": "", "architecture": architecture, "config": config, "weights": []});
    let shape: NamModel = serde_json::from_value(shape).map_err(|error| damaged(&error.to_string()))?;
    let model = NamModel { weights, ..shape };

    let mut size = Size::default();
    size.add(&model)?;
    let pace = (f64::from(*rate) / nam_rs::DEFAULT_SAMPLE_RATE).max(1.0);
    let at_pace = |most: usize| (most as f64 / pace) as usize;
    if has_kernel(&model) {
        at_most("weights", size.weights, at_pace(MOST_WEIGHTS))?;
        at_most("samples of memory", size.past_samples, MOST_PAST_SAMPLES)?;
    } else {
        at_most("weights", size.weights, at_pace(NAM_RS_WEIGHTS))?;
        at_most("layers", size.layers, at_pace(NAM_RS_LAYERS))?;
        at_most("channels in all", size.channels, at_pace(NAM_RS_CHANNELS))?;
        at_most("samples of memory", size.past_samples, NAM_RS_PAST_SAMPLES)?;
    }
    nam_rs::Model::from_nam(&model).map_err(|error| match error {
        Error::UnsupportedActivation(name) => {
            CaptureError::Unsupported(format!("the activation {:?}", one_line(&name)))
        }
        Error::UnsupportedFeature(feature) => {
            CaptureError::Unsupported(format!("a rare feature ({})", one_line(&feature)))
        }
        Error::WeightCountMismatch { expected, found } => {
            damaged(&format!("it has {found} weights and needs {expected}"))
        }
        other => damaged(&other.to_string()),
    })?;
    Ok(model)
}

impl Size {
    fn add(&mut self, model: &NamModel) -> Result<(), CaptureError> {
        if !model.weights.iter().all(|weight| weight.is_finite()) {
            return Err(CaptureError::NotFinite);
        }
        if model.weights.iter().any(|weight| weight.abs() > LARGEST_WEIGHT) {
            return Err(CaptureError::BlowsUp);
        }
        self.weights += model.weights.len();
        match &model.config {
            ModelConfig::WaveNet(config) => self.add_wavenet(config),
            ModelConfig::Lstm(config) => self.add_lstm(config),
            ModelConfig::Slimmable(_) => Err(CaptureError::Unsupported("a container inside a model".to_owned())),
        }
    }

    fn add_lstm(&mut self, config: &LstmConfig) -> Result<(), CaptureError> {
        single_input(config.input_size)?;
        width(config.hidden_size)?;
        if config.num_layers == 0 {
            return Err(damaged("it has no layers"));
        }
        self.add_layers(config.num_layers)?;
        self.channels += LSTM_UNIT_CHANNELS * config.hidden_size * config.num_layers;
        Ok(())
    }

    fn add_wavenet(&mut self, config: &WaveNetConfig) -> Result<(), CaptureError> {
        single_input(config.in_channels)?;
        let mut inputs = 1;
        for array in &config.layers {
            let head_inputs = array.head1x1.out_channels.filter(|_| array.head1x1.active).unwrap_or(array.bottleneck);
            let widths = [array.channels, array.bottleneck, array.head_size, array.condition_size, head_inputs];
            widths.into_iter().try_for_each(width)?;
            if config.condition_dsp.is_none() {
                single_input(array.condition_size)?;
            }
            let lacks_head1x1 = array.head1x1_post_film.active && !array.head1x1.active;
            if array.input_size != std::mem::replace(&mut inputs, array.channels) || lacks_head1x1 {
                return Err(damaged("its layers do not fit together"));
            }
            for (&taps, &dilation) in array.kernel_sizes.iter().zip(&array.dilations) {
                self.add_convolution(array.channels, taps, dilation)?;
                self.channels += array.bottleneck.max(head_inputs).saturating_sub(array.channels);
            }
            self.add_convolution(head_inputs, array.head_kernel_size, 1)?;
        }
        if let Some(head) = &config.post_stack_head {
            [head.channels, head.out_channels].into_iter().try_for_each(width)?;
            head.kernel_sizes.iter().try_for_each(|&taps| self.add_convolution(head.channels, taps, 1))?;
        }
        config.condition_dsp.as_ref().map_or(Ok(()), |condition| self.add(condition))
    }

    fn add_convolution(&mut self, channels: usize, taps: usize, dilation: usize) -> Result<(), CaptureError> {
        let reach = taps.checked_sub(1).ok_or_else(|| damaged("a layer has no taps"))?.saturating_mul(dilation);
        self.reach = self.reach.saturating_add(reach);
        at_most("samples of reach", self.reach, LONGEST_REACH)?;
        self.past_samples += channels * reach;
        self.channels += channels;
        self.add_layers(1)
    }

    fn add_layers(&mut self, count: usize) -> Result<(), CaptureError> {
        self.layers = self.layers.saturating_add(count);
        layers(self.layers)
    }
}

pub(super) fn layers(so_far: usize) -> Result<(), CaptureError> {
    at_most("or more layers", so_far, MOST_LAYERS)
}

pub(super) fn at_most(what: &'static str, found: usize, most: usize) -> Result<(), CaptureError> {
    if found > most { Err(CaptureError::TooHeavy { what, found, most }) } else { Ok(()) }
}

fn width(channels: usize) -> Result<(), CaptureError> {
    if channels == 0 { Err(damaged("a layer has no channels")) } else { at_most("channels", channels, MOST_CHANNELS) }
}

fn single_input(inputs: usize) -> Result<(), CaptureError> {
    if inputs == 1 { Ok(()) } else { Err(CaptureError::Unsupported(format!("{inputs} inputs"))) }
}

pub(super) fn damaged(cause: &str) -> CaptureError {
    CaptureError::Damaged(one_line(cause))
}
