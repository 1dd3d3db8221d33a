//! The rare shapes, played by nam-rs.

use nam_rs::{Model, ModelConfig, NamModel};

pub(super) struct General {
    model: Model,
    has_lstm: bool,
    /// nam-rs resets to zeros and not to rest. This is the thump that it then makes, to be taken out.
    thump: Vec<f32>,
    since_reset: usize,
}

fn has_lstm(model: &NamModel) -> bool {
    match &model.config {
        ModelConfig::WaveNet(config) => config.condition_dsp.as_deref().is_some_and(has_lstm),
        _ => true,
    }
}

impl General {
    pub(super) fn new(model: &NamModel) -> Self {
        let has_lstm = has_lstm(model);
        let model = Model::from_nam(model).expect("it was built once when it was checked");
        Self { model, has_lstm, thump: Vec::new(), since_reset: 0 }
    }

    /// `None` if it never quite forgets.
    pub(super) fn memory(&self) -> Option<usize> {
        (!self.has_lstm).then(|| self.model.receptive_field())
    }

    /// `awakening` is what it has made of silence since it was new.
    pub(super) fn note_rest(&mut self, awakening: &[f32]) {
        self.thump = awakening.iter().map(|sample| sample - awakening[awakening.len() - 1]).collect();
        self.since_reset = self.thump.len();
    }

    pub(super) fn return_to_rest(&mut self) {
        self.model.reset();
        self.since_reset = 0;
    }

    pub(super) fn process(&mut self, samples: &mut [f32]) {
        self.model.process_buffer(samples);
        samples.iter_mut().zip(&self.thump[self.since_reset..]).for_each(|(sample, thump)| *sample -= thump);
        self.since_reset = self.thump.len().min(self.since_reset + samples.len());
    }
}
